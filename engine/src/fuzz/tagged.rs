//! A fuzz input's first line, which says what the rest is.
//!
//! A name, unlike an index, keeps its meaning as the catalogue grows.

use std::borrow::Cow;

use sszdiff_codecs::Operation;
use sszdiff_corpus_generator::{fill_from, input_rng};
use sszdiff_reference::View;
use sszdiff_schema::NamedType;

use crate::probe::Probe;

const SSZ_TAG: &str = "sszdiff:";
const FILL_TAG: &str = "sszdiff-fill:";
const PROBE_TAG: &str = "sszdiff-probe:";

/// What follows the first line.
#[derive(Clone, Copy)]
pub(super) enum Contents {
    Ssz,
    /// The choices from which a valid value is built.
    Choices,
    /// SSZ, of which the probe that this seed draws is asked.
    Probed {
        operation: Operation,
        seed: u32,
    },
}

impl Contents {
    pub fn first_line(self, type_name: &str) -> String {
        match self {
            Self::Ssz => format!("{SSZ_TAG}{type_name}\n"),
            Self::Choices => format!("{FILL_TAG}{type_name}\n"),
            Self::Probed { operation, seed } => {
                format!("{PROBE_TAG}{}:{seed}:{type_name}\n", operation.name())
            }
        }
    }

    fn parse(line: &str) -> Option<(Self, &str)> {
        if let Some(type_name) = line.strip_prefix(SSZ_TAG) {
            return Some((Self::Ssz, type_name));
        }
        if let Some(type_name) = line.strip_prefix(FILL_TAG) {
            return Some((Self::Choices, type_name));
        }
        let mut words = line.strip_prefix(PROBE_TAG)?.splitn(3, ':');
        let operation = Operation::from_name(words.next()?)?;
        let seed = words.next()?.parse().ok()?;
        Some((Self::Probed { operation, seed }, words.next()?))
    }
}

/// A fuzz input that names its type.
pub struct Tagged<'a> {
    /// As the catalogue names it.
    pub type_name: &'a str,
    pub(super) contents: Contents,
    pub(super) payload: &'a [u8],
}

impl<'a> Tagged<'a> {
    /// `None` for an input of plain SSZ.
    pub fn parse(input: &'a [u8]) -> Option<Self> {
        let end = input.iter().position(|byte| *byte == b'\n')?;
        let (contents, type_name) = Contents::parse(std::str::from_utf8(&input[..end]).ok()?)?;
        Some(Self { type_name, contents, payload: &input[end + 1..] })
    }

    /// The bytes that the codecs are given.
    pub fn ssz(&self, ty: &NamedType) -> Cow<'a, [u8]> {
        match self.contents {
            Contents::Choices => fill_from(&ty.ty, self.payload).into(),
            Contents::Ssz | Contents::Probed { .. } => self.payload.into(),
        }
    }

    /// The probe that is asked in place of the usual checks, as [`Checker::replay`](crate::Checker::replay) takes it.
    pub fn probe(&self, ty: &NamedType) -> Option<serde_json::Value> {
        let Contents::Probed { operation, seed } = self.contents else { return None };
        let view = View::new(&ty.ty, self.payload).ok()?;
        let probe = Probe::draw(operation, view, &mut input_rng(seed.into(), 0))?;
        serde_json::to_value(probe).ok()
    }
}
