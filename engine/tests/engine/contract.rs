//! What every codec must do, whatever its language.

use std::sync::Arc;

use sszdiff_codecs::{Codec, Limits, Operation, Registry};
use sszdiff_corpus_generator::{fill, input_rng};
use sszdiff_engine::Checker;
use sszdiff_reporter::KnownList;

use crate::planted::types;

const TYPES: &str = "ssv.*,generic.*Struct,shape.In*,fulu.SignedBeaconBlock,fulu.Checkpoint";

fn fulfils_the_contract(codec: Arc<dyn Codec>) {
    let (name, version) = (codec.info().name.clone(), codec.info().version.clone());
    assert!(!version.is_empty(), "{name}");
    let mut checker = Checker::new(&[codec], Limits::default()).unwrap();
    let mut expressed = 0;
    for named in types(TYPES) {
        let offers = checker.offers(&named).unwrap()[0];
        if offers.is_empty() {
            assert_eq!(
                checker.answers(&named, &[]).unwrap()[0].agrees,
                None,
                "{name} on {}",
                named.name
            );
            continue;
        }
        expressed += 1;
        assert!(
            offers.contains(Operation::Unmarshal) && offers.contains(Operation::Marshal),
            "{name} on {}",
            named.name
        );
        let valid = (0..4).map(|index| {
            let mut bytes = Vec::new();
            fill(&named.ty, &mut input_rng(1, index), 300, &mut bytes);
            bytes
        });
        for bytes in valid.chain([vec![], vec![0xff; 5]]) {
            let checked = checker.check(&named, &bytes).unwrap();
            // A known refusal or definition stands for the answers that follow from it.
            let least = if checked.verdict.is_ok() { 2 } else { 1 };
            assert!(
                checked.comparisons >= least || !checked.findings.is_empty(),
                "{name} on {}",
                named.name
            );
            for finding in checked.findings {
                assert!(
                    KnownList::shipped().find(&finding.signature, &version).is_some(),
                    "{finding:?}"
                );
            }
        }
    }
    assert!(expressed > 0, "{name}");
}

#[test]
fn the_rust_libraries() {
    Registry::built_in().into_iter().for_each(fulfils_the_contract);
}

#[test]
fn ethereum_ssz_has_every_classic_type_on_mainnet() {
    has_every_classic_type(sszdiff_schema::Preset::mainnet());
}

#[test]
#[ignore = "builds a child"]
fn ethereum_ssz_has_every_classic_type_on_minimal() {
    has_every_classic_type(sszdiff_schema::Preset::minimal());
}

fn has_every_classic_type(preset: sszdiff_schema::Preset) {
    use sszdiff_schema::{Catalogue, Constructor::*};
    let is_built_on_demand = preset.name() == "minimal";
    let mut all = Catalogue::new(preset).all().unwrap();
    all.retain(|named| is_built_on_demand || Catalogue::is_in_first_revision(&named.name));
    let codec = Registry::default().open("ethereum_ssz", &all, sszdiff_codecs::Extend::Never);
    let mut checker = Checker::new(&[codec.unwrap()], Limits::default()).unwrap();
    for named in all {
        let is_modern = |ty: &sszdiff_schema::Type| {
            matches!(
                ty.constructor(),
                ProgressiveList | ProgressiveBitList | ProgressiveContainer | CompatibleUnion
            )
        };
        let is_expressible =
            !named.ty.with_parts().iter().any(is_modern) && !named.name.contains("NoneOrTwo");
        assert_eq!(
            !checker.offers(&named).unwrap()[0].is_empty(),
            is_expressible,
            "{}",
            named.name
        );
    }
}

/// It needs `sszdiff setup`. `SSZDIFF_CODECS` names the codecs, so that a missing one fails.
#[test]
#[ignore]
fn the_codecs_that_are_set_up() {
    for choice in Registry::split(&std::env::var("SSZDIFF_CODECS").unwrap()) {
        fulfils_the_contract(
            Registry::default().open(choice, &types(TYPES), sszdiff_codecs::Extend::Never).unwrap(),
        );
    }
}
