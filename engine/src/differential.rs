//! The short way to put your own Rust types under test.

use std::sync::Arc;

use sszdiff_codecs::{Codec, Limits, Operations, OwnType, RustCodec};
use sszdiff_corpus_generator::{Inputs, Mix};
use sszdiff_reporter::printable;
use sszdiff_schema::{Catalogue, NamedType, Preset};

use crate::ask::CodecSet;
use crate::file::Confirm;
use crate::operations::{EVERY, operations_on};
use crate::{Checker, Error, FuzzTarget};

/// Your types, each paired with an SSZ type. It is made for tests, so its methods panic on a
/// mistake, with the cause.
pub struct Differential {
    catalogue: Catalogue,
    codec: RustCodec,
    types: Vec<NamedType>,
}

#[track_caller]
fn or_panic<T>(result: Result<T, impl Into<Error>>) -> T {
    match result {
        Ok(value) => value,
        Err(error) => panic!("sszdiff: {}", error.into()),
    }
}

#[track_caller]
fn assert_no_finding(checker: &mut Checker, ty: &NamedType, bytes: &[u8], operations: Operations) {
    let batch = or_panic(checker.asker.batch_for(ty, bytes, None, operations, CodecSet::ALL));
    let checked = checker.check_one(batch, Confirm::FirstHits);
    let Some(met) = or_panic(checked).findings.pop() else { return };
    let finding = or_panic(checker.shrink(&met)).unwrap_or(met);
    let [expected, actual] = [&finding.expected, &finding.actual].map(|text| printable(text));
    let earlier = finding.probe.map_or(String::new(), |it| format!("\n  after: {it}"));
    panic!(
        "{}\n  type: {}\n  input: 0x{}\n  the spec: {expected}\n  yours: {actual}{earlier}",
        finding.signature,
        finding.ty.name,
        hex::encode(&finding.input)
    );
}

impl Differential {
    /// `name` is your library's, in messages and issue ids. The preset is mainnet.
    pub fn new(name: &str) -> Self {
        Self {
            catalogue: Catalogue::new(Preset::mainnet()),
            codec: RustCodec::new(name, "local"),
            types: Vec::new(),
        }
    }

    /// Defines types in the spec's notation, for those that the catalogue lacks.
    #[track_caller]
    pub fn schema(mut self, source: &str) -> Self {
        or_panic(self.catalogue.add_schema("schema", source));
        self
    }

    /// Adds your form of the type with this name or expression.
    #[track_caller]
    pub fn with<T: 'static>(mut self, type_name: &str, own: OwnType<T>) -> Self {
        let mut named = or_panic(self.catalogue.resolve(type_name));
        // The name is all that tells two of your types for one SSZ type apart.
        if self.types.iter().any(|earlier| earlier.name == named.name) {
            named.name += &format!(" (your type {})", self.types.len() + 1);
        }
        self.codec = self.codec.with_named(&named, own);
        self.types.push(named);
        self
    }

    /// Runs the sweep of each type, and then the same `iterations` random inputs every time. It
    /// panics on the first divergence, shrunk.
    #[track_caller]
    pub fn assert_agrees(self, iterations: u64) {
        assert!(iterations > 0, "sszdiff: no inputs would compare nothing");
        let inputs = || {
            Inputs::new(0, self.types.clone(), Mix::default(), Inputs::DEFAULT_MAX_DATA_LEN)
                .map_err(Error::Usage)
        };
        let sweep = or_panic(inputs()).with_long_tail().sweep(&vec![true; self.types.len()]);
        let inputs = or_panic(inputs());
        let mut checker =
            or_panic(Checker::new(&[Arc::new(self.codec) as Arc<dyn Codec>], Limits::default()));
        let mut bytes = Vec::new();
        for case in sweep.cases().iter().map(|sites| sweep.pack(sites.clone())) {
            let site = case.first();
            bytes.clear();
            case.write(&mut bytes);
            let operations = operations_on(site, bytes.len());
            for ty in site.types().iter().map(|index| &self.types[*index]) {
                assert_no_finding(&mut checker, ty, &bytes, operations);
            }
        }
        let mut generator = inputs.generator();
        for index in 0..iterations {
            let ty = &self.types[generator.generate(index, &mut bytes).type_index];
            assert_no_finding(&mut checker, ty, &bytes, EVERY);
        }
    }

    /// For [`fuzz_target!`](crate::fuzz_target).
    #[track_caller]
    pub fn fuzz_target(self) -> FuzzTarget {
        or_panic(FuzzTarget::new(self.types, &[Arc::new(self.codec)]))
    }
}
