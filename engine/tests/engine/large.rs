use std::collections::HashSet;

use sszdiff_codecs::Registry;
use sszdiff_corpus_generator::{
    Inputs, Large, Mix, fill, input_rng, random_indices, state, variant,
};
use sszdiff_engine::{Bounds, CorpusStore};
use sszdiff_reference::{Base, HashFunction, Merkleizer, View, helper_indices};
use sszdiff_schema::{Catalogue, Preset};

use crate::planted::{campaign, run, types};

#[test]
fn a_variants_remembered_root_is_that_of_its_bytes() {
    for name in ["phase0.BeaconState", "gloas.BeaconState"] {
        let ty = Catalogue::new(Preset::minimal()).resolve(name).unwrap().ty;
        let mut base = Base::new(ty.clone(), state(&ty, 3000, 1)).unwrap();
        let (before, mut roots) = (base.view().root(), HashSet::new());
        for index in 0..20 {
            base.with(&variant(&base, &mut input_rng(1, index)), |view, root| {
                assert_eq!(View::new(&ty, view.bytes()).unwrap().root(), root);
                roots.insert(root);
            });
        }
        assert!(roots.len() > 15 && base.view().root() == before);
    }
}

#[test]
fn threads_give_the_same_root() {
    let ty = &types("List[Checkpoint, 2**20]")[0].ty;
    let bytes: Vec<u8> = (0..40 * 70_001u32).map(|at| (at % 251) as u8).collect();
    let view = View::new(ty, &bytes).unwrap();
    assert_eq!(Merkleizer::default().parallel().root(view), view.root());
}

#[test]
fn large_inputs_lie_either_side_of_a_real_limit() {
    let inputs = Inputs::new(1, types("ssv.SSVMessage"), Mix::default(), 1000)
        .unwrap()
        .with_large(Large { one_in: 1, validators: vec![] })
        .unwrap();
    let (mut generator, mut bytes) = (inputs.generator(), Vec::new());
    let lengths: HashSet<_> =
        (0..40).map(|index| (generator.generate(index, &mut bytes), bytes.len() - 68).1).collect();
    assert!(lengths.is_superset(&HashSet::from([726_931, 726_932, 726_933])), "{lengths:?}");
}

#[test]
fn libraries_agree_on_variants_of_a_state_and_a_temporary_store_is_removed() {
    let mut campaign =
        campaign(Registry::built_in()[..1].into(), "fulu.BeaconState,BeaconVote", 1, 30);
    campaign.inputs =
        campaign.inputs.with_large(Large { one_in: 5, validators: vec![500] }).unwrap();
    let dir = campaign
        .store
        .insert(CorpusStore::temporary(Bounds::default()).unwrap())
        .dir()
        .to_path_buf();
    let totals = run(&campaign).0.totals;
    assert_eq!((totals.findings.len(), totals.codecs["ethereum_ssz"].inputs), (0, 30));
    assert!(CorpusStore::is_store(&dir));
    drop(campaign);
    assert!(!dir.exists());
}

#[test]
fn every_proof_leads_to_the_root_under_either_hash() {
    let mut proved = 0;
    for (index, named) in
        (0..).zip(types("shape.*,generic.Comp*,gloas.SignedBeaconBlock").iter().cycle().take(2000))
    {
        let (rng, mut bytes) = (&mut input_rng(2, index), Vec::new());
        fill(&named.ty, rng, 800, &mut bytes);
        let (view, hash) = (
            View::new(&named.ty, &bytes).unwrap(),
            [HashFunction::Sha256, HashFunction::Keccak256][index as usize % 2],
        );
        let indices = random_indices(view, 4, rng);
        if helper_indices(&indices).is_ok() {
            let proof = Merkleizer::new(hash).prove(view, &indices).unwrap();
            assert!(
                proof.verifies(hash, &Merkleizer::new(hash).root(view)),
                "{} {indices:?}",
                named.name
            );
            assert_eq!(
                proof
                    .compressed(hash)
                    .iter()
                    .map(|helper| helper.expand(hash).unwrap())
                    .collect::<Vec<_>>(),
                proof.helpers
            );
            proved += 1;
        }
    }
    assert!(proved > 1000);
}
