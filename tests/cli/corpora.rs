use std::collections::HashSet;

use serde_json::Value;

use crate::Sandbox;

fn manifest(sandbox: &Sandbox, dir: &str) -> Vec<Value> {
    serde_json::from_slice(&std::fs::read(sandbox.path(dir).join("manifest.json")).unwrap())
        .unwrap()
}

#[test]
fn a_corpus_is_reproducible_and_spares_other_files() {
    let sandbox = Sandbox::new();
    sandbox.run("corpus --out c --types BeaconVote,shape.Nested --seed 1", 0);
    let first = sandbox.files("c");
    let votes = manifest(&sandbox, "c")
        .into_iter()
        .filter(|entry| entry["type"] == "ssv.BeaconVote" && entry["class"] == "boundary");
    let sizes: HashSet<_> = votes
        .map(|entry| {
            (
                first[std::path::Path::new(entry["file"].as_str().unwrap())].len(),
                entry["valid"] == true,
            )
        })
        .collect();
    assert_eq!(sizes, HashSet::from([(111, false), (112, true), (113, false)]));

    sandbox.write("c/shape.Nested/mine", "kept");
    sandbox.run("corpus --out c --types BeaconVote --seed 2", 0);
    assert_eq!(sandbox.files("c/shape.Nested").into_values().collect::<Vec<_>>(), [b"kept"]);
    assert_eq!(sandbox.files("c").len(), manifest(&sandbox, "c").len() + 2);
    std::fs::remove_file(sandbox.path("c/shape.Nested/mine")).unwrap();
    sandbox.run("corpus --out c --types BeaconVote,shape.Nested --seed 1", 0);
    assert_eq!(sandbox.files("c"), first);
}

#[test]
fn a_manifest_that_is_foreign_or_points_outside_is_left_alone() {
    let sandbox = Sandbox::new();
    sandbox.write("precious", "kept");
    for text in [
        r#"{"other": 1}"#,
        r#"[{"file": "../precious", "type": "T", "class": "valid", "valid": true}]"#,
    ] {
        sandbox.write("c/manifest.json", text);
        assert!(
            sandbox
                .run("corpus --out c --types BeaconVote", 2)
                .err
                .contains("not the manifest of an sszdiff corpus")
        );
        assert!(sandbox.path("precious").exists() && sandbox.files("c").len() == 1);
    }
}

#[test]
fn vectors_pass_on_a_written_tree_and_fail_on_an_altered_one() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "own.py",
        "class Own(Container):\n    fn: Uint256\n    type: Union[None, BitList[3]]\n",
    );
    let types = "--schema own.py --types 'Own,List[Own, 2],generic.*16,generic.Comp*,shape.Mixed,gloas.Attestation' --preset minimal";
    sandbox.run(&format!("corpus --out t --format spec-tests {types}"), 0);
    let cases = manifest(&sandbox, "t");
    let results = sandbox.run("vectors t --json", 0).json();
    assert_eq!((&results["passed"], &results["skipped"]), (&cases.len().into(), &0.into()));
    assert!(results["codecs"]["ethereum_ssz"]["passed"].as_u64().unwrap() > 50);
    std::fs::create_dir(sandbox.path("links")).unwrap();
    for (target, link) in [("t", "links/tree"), ("links", "links/back")] {
        std::os::unix::fs::symlink(sandbox.path(target), sandbox.path(link)).unwrap();
    }
    assert_eq!(sandbox.run("vectors links --json", 0).json()["passed"], cases.len());

    let valid = cases
        .iter()
        .find(|case| case["valid"] == true && case["type"] == "gloas.Attestation")
        .unwrap();
    for companion in valid["companions"]
        .as_array()
        .unwrap()
        .iter()
        .map(|file| format!("t/{}", file.as_str().unwrap()))
    {
        let text = std::fs::read_to_string(sandbox.path(&companion)).unwrap();
        let digit = text.find("0x").unwrap() + 2;
        sandbox.write(
            &companion,
            format!(
                "{}{}{}",
                &text[..digit],
                if &text[digit..=digit] == "1" { 2 } else { 1 },
                &text[digit + 1..]
            ),
        );
        assert_eq!(sandbox.run("vectors t --json", 1).json()["failed"], 1, "{companion}");
        sandbox.write(&companion, text);
    }
}

#[test]
fn an_artifact_replays_with_or_without_its_type() {
    let sandbox = Sandbox::new();
    sandbox.write("tagged", b"sszdiff:shape.ListList1\n\0\0\0\0");
    sandbox.write("plain", b"\0\0\0\0");
    for arguments in ["tagged", "plain", "shape.ListList1 tagged", "shape.ListList1 plain"] {
        assert!(
            sandbox
                .run(&format!("check {arguments} --known none"), 1)
                .out
                .contains("ssz_rs accepts offset-zero")
        );
    }
    assert!(
        sandbox.run("check BeaconVote tagged", 2).err.contains("is an artifact of shape.ListList1")
    );
}

#[test]
fn a_store_keeps_to_its_bounds_and_evicts_only_its_own() {
    let sandbox = Sandbox::new();
    sandbox.write("store/real.ssz", [7; 112]);
    sandbox.write("store/broken.ssz_snappy", [0xff; 9]);
    let line = "run --types 'ssv.*' --codecs libssz --iterations 3000 --seed 1 --corpus store";
    let first = sandbox.run(&format!("{line} --corpus-max-entries 20"), 0).err;
    assert!(
        first.contains("warning: skipped: cannot read store/broken.ssz_snappy")
            && first.contains("\n2 starting points"),
        "{first}"
    );
    let own = || {
        sandbox
            .files("store/kept")
            .into_iter()
            .filter(|(name, _)| name.extension().is_some())
            .map(|(_, bytes)| bytes.len())
            .collect::<Vec<_>>()
    };
    assert_eq!(own().len(), 20);
    assert!(
        sandbox
            .run(&format!("{line} --corpus-max-bytes 2000"), 0)
            .err
            .contains("22 starting points")
    );
    assert!((1..=2000).contains(&own().iter().sum::<usize>()));
    assert!(
        sandbox.path("store/real.ssz").exists() && sandbox.path("store/broken.ssz_snappy").exists()
    );
    sandbox.run("merge --out merged sszdiff-report store", 0);
    assert_eq!(sandbox.files("merged/corpus/kept"), sandbox.files("store/kept"));
}

#[test]
fn the_strict_layout_keeps_all_that_runners_do_not_know_apart() {
    let sandbox = Sandbox::new();
    let types = "--types phase0.Checkpoint,shape.NoneOrTwo";
    sandbox.run(&format!("corpus --out t --format spec-tests-strict {types}"), 0);
    let files = sandbox.files("t");
    let official = Vec::from_iter(files.keys().filter(|path| path.starts_with("tests")));
    assert!(!official.is_empty());
    for path in official {
        assert!(path.starts_with("tests/mainnet/phase0/ssz_static/Checkpoint"), "{path:?}");
    }
    let values = files.iter().filter(|(path, _)| path.ends_with("value.yaml"));
    let texts = values.map(|(_, text)| String::from_utf8_lossy(text));
    let unions = Vec::from_iter(texts.filter(|text| text.contains("selector")));
    assert!(!unions.is_empty() && unions.iter().all(|text| text.contains("value")), "{unions:?}");
    let cases = files.keys().filter(|path| path.ends_with("serialized.ssz_snappy")).count();
    assert_eq!(sandbox.run("vectors t --json", 0).json()["passed"], cases);
}
