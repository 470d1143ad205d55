use serde_json::json;

use crate::Sandbox;

#[test]
fn a_proof_verifies_until_it_is_changed() {
    let sandbox = Sandbox::new();
    sandbox.write("v.hex", format!("04000000{}", "0102030405060708".repeat(9)));
    let root = sandbox.run("check shape.InU64ListHuge v.hex --json", 0).json()["root"].clone();
    for flags in ["", "--compress", "--hash keccak256 --compress"] {
        let mut proof = sandbox
            .run(
                &format!(
                    "prove shape.InU64ListHuge v.hex value[4] value[5] value.__len__ --json {flags}"
                ),
                0,
            )
            .json();
        assert_eq!(proof["indices"], json!([((2u64 << 38) + 1).to_string(), "3"]));
        assert_eq!(
            (proof["root"] == root, proof["proof"][30].is_null()),
            (!flags.contains("keccak"), flags.contains("compress"))
        );
        sandbox.write("proof.json", proof.to_string());
        sandbox.run("prove --verify proof.json", 0);
        sandbox.run(&format!("prove --verify proof.json --root {}", "00".repeat(32)), 1);
        proof["leaves"][0] = proof["leaves"][1].clone();
        sandbox.write("proof.json", proof.to_string());
        sandbox.run("prove --verify proof.json", 1);
        proof["indices"][0] = "4".into();
        sandbox.write("proof.json", proof.to_string());
        assert!(
            sandbox
                .run("prove --verify proof.json", 2)
                .err
                .contains("these indices need 1 proof nodes")
        );
    }
}

#[test]
fn a_bad_path_names_its_cause() {
    let sandbox = Sandbox::new();
    sandbox.write("v.ssz", [0; 112]);
    for (paths, cause) in [
        ("sorce.epoch", "did you mean `source`?"),
        ("block_root[32]", "has no position 32"),
        ("source..epoch", "expected names"),
        ("source source.epoch", "lies below"),
    ] {
        assert!(
            sandbox.run(&format!("prove BeaconVote v.ssz {paths}"), 2).err.contains(cause),
            "{paths}"
        );
    }
}

#[test]
fn bench_times_only_what_is_right() {
    let sandbox = Sandbox::new();
    sandbox.write("v.ssz", [1; 40]);
    let results =
        &sandbox.run("bench shape.ShortRootList3 v.ssz --time 1ms --json", 0).json()[0]["codecs"];
    assert_eq!(results["libssz"]["reason"], "not timed: its root differs from the spec's");
    assert!(
        results["ethereum_ssz"]["root"]["median_ns"].is_number()
            && results["ethereum_ssz"]["clone_bytes"].is_null()
    );
    assert!(results["milhouse"]["clone_bytes"].as_f64().unwrap() > 0.0);
}

#[test]
fn a_proof_holds_only_for_the_paths_that_lead_to_its_indices() {
    let sandbox = Sandbox::new();
    sandbox.write("v.ssz", [7; 112]);
    let proof = sandbox.run("prove ssv.BeaconVote v.ssz source.epoch --json", 0).json();
    let verify = |changes: serde_json::Value, status| {
        let mut proof = proof.clone();
        proof.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
        sandbox.write("proof.json", proof.to_string());
        sandbox.run("prove --verify proof.json --json", status).json()
    };
    assert_eq!(verify(json!({}), 0)["proved"][0]["path"], "source.epoch");
    let renamed = verify(json!({"paths": {"target.epoch": "10"}}), 1);
    assert!(renamed["problem"].as_str().unwrap().contains("has index 12, not 10"), "{renamed}");
    verify(json!({"paths": {"target.epoch": "12"}}), 1);
    verify(json!({"type": "phase0.AttestationData"}), 1);
    let unknown = verify(json!({"type": "Elsewhere"}), 0);
    assert_eq!(
        (&unknown["paths_checked"], &unknown["proved"][0]["path"]),
        (&json!(false), &json!(null))
    );
}
