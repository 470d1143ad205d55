//! Values as JSON: alone, in an array, or where the beacon API's answers have them.
//!
//! A document is tried in each layout until one fits. A large document is tried on its start alone, and
//! is then read as it arrives, since a state's text is several times its encoding.

mod layouts;
mod stream;

use std::io::Read;

use layouts::{Failure, Layout};
use serde::de::IgnoredAny;
use sszdiff_schema::{Kind, Type, text};

use super::api_answers::{Envelope, error_in, from_object};
use super::forks::{Fork, Forks};
use super::{Found, MAX_TEXT_BYTES, read_at_most, resemblance};

/// A document of up to this size is held whole.
const START_BYTES: usize = 32 << 20;

pub(super) enum Document {
    Whole { text: String, version: Option<String> },
    Large { start: Vec<u8>, rest: Option<Box<dyn Read>> },
}

impl Document {
    pub fn read(mut source: Box<dyn Read>) -> Result<Self, String> {
        let mut start = Vec::new();
        let mut limited = source.by_ref().take(START_BYTES as u64);
        limited.read_to_end(&mut start).map_err(|error| error.to_string())?;
        if start.len() == START_BYTES {
            let is_utf16 = start[..4].contains(&0);
            if !is_utf16 {
                start.drain(..if start.starts_with("\u{feff}".as_bytes()) { 3 } else { 0 });
                return Ok(Self::Large { start, rest: Some(source) });
            }
            start = read_at_most(start.chain(source), MAX_TEXT_BYTES, "JSON in UTF-16")?;
        }
        let text = text::decode(&start).map_err(|error| error.to_string());
        text.and_then(Self::of_text).map_err(|cause| resemblance::explain(cause, &start, "JSON"))
    }

    pub fn of_text(text: String) -> Result<Self, String> {
        serde_json::from_str::<IgnoredAny>(&text).map_err(|error| format!("as JSON: {error}"))?;
        Ok(Self::Whole { version: from_object::<Envelope>(&text).and_then(|it| it.version), text })
    }

    pub fn fork(&self) -> Option<&str> {
        match self {
            Self::Whole { version, .. } => version.as_deref(),
            Self::Large { .. } => None,
        }
    }

    /// `forks` is asked only for an array of envelopes, of which each may be of another fork.
    pub fn values(&mut self, ty: &Type, forks: &Forks) -> Result<Vec<Found>, String> {
        match self {
            Self::Whole { text, .. } => of_whole(text, ty, forks),
            Self::Large { start, rest } => {
                let layout = layout_of_start(start, ty)?;
                let rest = rest.take().ok_or("so large a document is read as one type only")?;
                let mut whole = stream::Guarded::new(start.chain(rest), stream_limit(ty));
                let values = layout.read(&mut whole, &|_| ty).map_err(|failure| failure.cause)?;
                Ok(values.into_iter().map(Found::from).collect())
            }
        }
    }
}

fn of_whole(text: &str, ty: &Type, forks: &Forks) -> Result<Vec<Found>, String> {
    let envelopes: Vec<Envelope> = serde_json::from_str(text).unwrap_or_default();
    let stated: Vec<_> = envelopes.iter().map(|it| Fork::named(it.version.as_deref())).collect();
    let mut failures = Vec::new();
    for layout in Layout::all_for(ty) {
        let fork_of = |index| stated.get(index).copied().filter(|_| layout.has_envelopes());
        let type_of =
            |index| fork_of(index).and_then(|it| forks.stated(it)).map_or(ty, |it| &it.ty);
        match layout.read(&mut text.as_bytes(), &type_of) {
            Ok(values) => {
                let found = |(index, bytes)| Found::of(fork_of(index).unwrap_or_default(), bytes);
                return Ok(values.into_iter().enumerate().map(found).collect());
            }
            Err(failure) => failures.push(failure),
        }
    }
    Err(error_in(text).unwrap_or_else(|| Failure::most_telling(failures)))
}

fn layout_of_start(start: &[u8], ty: &Type) -> Result<Layout, String> {
    let mut failures = Vec::new();
    for layout in Layout::all_for(ty) {
        match layout.read(&mut &*start, &|_| ty) {
            Err(failure) if !failure.is_only_cut_short => failures.push(failure),
            _ => return Ok(layout),
        }
    }
    Err(resemblance::explain(Failure::most_telling(failures), start, "JSON"))
}

/// A union's payload is held as text until its selector is known.
fn stream_limit(ty: &Type) -> u64 {
    match ty.with_parts().iter().any(|part| matches!(part.kind(), Kind::Union(_))) {
        true => MAX_TEXT_BYTES as u64,
        false => stream::MAX_BYTES,
    }
}
