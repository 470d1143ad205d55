//! What a client's manifest may not say. Building one needs its language's tools, so `.ci/run` does that.

use crate::Sandbox;

const GO: &str = r#"name = "mine"
language = "go"
package = "example.org/mine"
version = "v1.0.0"
types = ["spec/{fork}.{name}"]
"#;

#[test]
fn a_bad_manifest_is_refused_with_its_line_and_cause() {
    let sandbox = Sandbox::new();
    let with = |old: &str, new: &str| GO.replace(old, new);
    let more = |lines: &str| format!("{GO}{lines}");
    for (manifest, expected) in [
        (more("typs = []"), "c.toml:6: unknown field `typs`"),
        (with("\"go\"", "\"nim\""), "c.toml:2: unknown variant `nim`"),
        (with("\"go\"", "\"java\""), "c.toml:3: give the folder of a built Teku as `checkout`"),
        (
            with("version = \"v1.0.0\"", ""),
            "c.toml:3: give the package's `version` or a `checkout`",
        ),
        (with("version = \"v1.0.0\"", "checkout = 'gone'"), "c.toml:4: cannot read gone"),
        (with("\"mine\"", "\"../mine\""), "c.toml:1: \"../mine\" is not a codec's name"),
        (with("\"mine\"", "\"fastssz\""), "c.toml:1: a shipped codec has this name"),
        (with("example.org/mine", "-toolexec=x"), "c.toml:3: \"-toolexec=x\" is not a package"),
        (with("{name}", "Block"), "c.toml:5: each of `types` has `{name}`"),
        (with("spec/", "a/../../"), "is not a type's path"),
        (
            more("[names]\nFork = 'F)(nil); func init() {'"),
            "c.toml:7: \"F)(nil); func init() {\" is not a type's path",
        ),
        (
            more("[names]\nChekpoint = 'C'"),
            "c.toml:7: the catalogue has no \"Chekpoint\"; did you mean",
        ),
        (more("[methods]\nroot = 'Root(); x'"), "c.toml:7: \"Root(); x\" is not an identifier"),
        (more("features = ['ssz']"), "c.toml:6: `features` has no meaning in Go"),
        (more("calls = 'views'"), "c.toml:6: `calls` is one of methods,"),
        (more("catalogue = 'fuloo.*'"), "c.toml:6: no type matches"),
        (
            with("\"go\"", "\"rust\"").replace("spec/{fork}.{name}", "{name}<{ panic!() }>"),
            "is not a type's path",
        ),
    ] {
        sandbox.write("c.toml", &manifest);
        let error = sandbox.run("setup c.toml", 2).err;
        assert!(error.contains(expected), "{manifest}\n{error}");
    }
    assert!(!sandbox.path("cache").exists());
}
