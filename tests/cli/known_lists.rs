//! A user's own known list, beside the shipped one.

use serde_json::Value;
use sszdiff_reporter::KnownList;

use crate::Sandbox;

const RUN: &str =
    "run --codecs ssz_rs --types shape.ListList2 --seed 1 --iterations 1500 --workers 1 --json";

fn issue_with<'a>(run: &'a Value, cause: &str) -> &'a Value {
    run["issues"].as_array().unwrap().iter().find(|issue| issue["cause"] == cause).unwrap()
}

#[test]
fn a_file_replaces_the_shipped_list_unless_it_extends_it() {
    let sandbox = Sandbox::new();
    sandbox.write("alone.toml", "format = 2\n");
    sandbox.run(&format!("{RUN} --known alone.toml"), 1);
    sandbox.write("more.toml", "extends = 'shipped'\n");
    sandbox.run(&format!("{RUN} --known more.toml --report-dir more"), 0);
    sandbox.write("other.toml", "\nextends = 'alone.toml'\n");
    let error = sandbox.run("known list --known other.toml", 2).err;
    assert!(
        error.contains("other.toml:2: unknown variant `alone.toml`, expected `shipped`"),
        "{error}"
    );
    sandbox.write("later.toml", "format = 4\nfuture = true\n");
    assert!(sandbox.run("known list --known later.toml", 2).err.contains("reads up to 3; upgrade"));
}

#[test]
fn known_add_starts_a_short_file_and_keeps_the_meaning_of_an_old_one() {
    let sandbox = Sandbox::new();
    let run = sandbox.run(&format!("{RUN} --known none"), 1).json();
    let dir = issue_with(&run, "accepts offset-zero")["dir"].as_str().unwrap();
    let file = format!("{dir}/issue.json");
    sandbox.write(&file, sandbox.read(&file).replace("0.9.0", "0.9.1"));
    let added = sandbox.run(&format!("known add {dir} --reason seen"), 0).out;
    assert!(added.contains("only signs: offset-zero"), "{added}");
    let started = sandbox.read("known.toml");
    assert!(started.starts_with("format = 3\nextends = \"shipped\"\n\n[[known]]\n"), "{started}");
    assert_eq!(started.matches("[[known]]").count(), 1);
    let count = |file: &str| {
        sandbox
            .run(&format!("known list --known {file} --json"), 0)
            .json()
            .as_array()
            .unwrap()
            .len()
    };
    assert_eq!(count("known.toml"), KnownList::shipped().entries().len() + 1);

    sandbox.write("old.toml", "# Ours\nformat=1 # as first written\n");
    sandbox.run(&format!("known add {dir} --reason seen --to old.toml"), 0);
    assert!(sandbox.read("old.toml").starts_with("# Ours\nformat=2 # as first written\n"));
    assert_eq!(count("old.toml"), 1);
}

#[test]
fn the_fault_of_another_version_is_named_and_stays_new() {
    let sandbox = Sandbox::new();
    let entry = "codec = 'ssz_rs'\nversions = ['0.8.0']\nkind = 'unmarshal-diff'\noperation = 'unmarshal'\ncause = 'accepts offset-zero'";
    sandbox.write("k.toml", format!("[[known]]\n{entry}\nreason = 'An old fault.'\n"));
    let run = sandbox.run(&format!("{RUN} --known k.toml"), 1).json();
    let issue = issue_with(&run, "accepts offset-zero");
    assert_eq!(
        (&issue["known"], &issue["resembles"]["versions"][0]),
        (&false.into(), &"0.8.0".into())
    );
    let readme = sandbox.read(&format!("{}/README.md", issue["dir"].as_str().unwrap()));
    assert!(
        readme.contains("It matches a known fault of `ssz_rs 0.8.0`: `An old fault.`"),
        "{readme}"
    );
    assert_eq!(issue_with(&run, "ssz_rs/src/de.rs:127")["resembles"], Value::Null);
}
