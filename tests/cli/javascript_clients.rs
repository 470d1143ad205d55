//! The habits of JavaScript clients, each on a toy. These need Node.js and its registry, so `.ci/run` runs them.

use std::process::Command;

use serde_json::Value;

use crate::Sandbox;

const WORKSPACE: &str = "javascript-workspace";
const LIMITS: &str = "packages/limits/index.js";
const TYPES: &str = "packages/types/index.js";
const TEST: &str = "test --workers 1";

pub fn with_toy(toy: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.copy_toy(toy, "");
    sandbox
}

fn installed_workspace() -> Sandbox {
    let sandbox = with_toy(WORKSPACE);
    shell(&sandbox, "npm install --prefer-offline --no-audit --no-fund");
    sandbox
}

#[track_caller]
fn shell(sandbox: &Sandbox, line: &str) -> String {
    let output = Command::new("sh").args(["-c", line]).current_dir(sandbox.path("")).output();
    let output = output.unwrap();
    let [out, err] = [&output.stdout, &output.stderr].map(|it| String::from_utf8_lossy(it));
    assert!(output.status.success(), "{line}\n{out}\n{err}");
    out.into()
}

fn append(sandbox: &Sandbox, file: &str, more: &str) {
    sandbox.write(file, sandbox.read(file) + more);
}

#[track_caller]
fn fails_saying(sandbox: &Sandbox, line: &str, words: &[&str]) {
    let error = sandbox.run(line, 2).err;
    assert!(words.iter().all(|word| error.contains(word)), "{error}");
}

/// The first issue of a test that must find one.
#[track_caller]
fn first_issue(sandbox: &Sandbox, flags: &str) -> Value {
    let _ = std::fs::remove_dir_all(sandbox.path("sszdiff-report"));
    sandbox.run(&format!("{TEST} --json {flags}"), 1).json()["issues"][0].take()
}

/// The last line of an issue's program.
fn verdict(sandbox: &Sandbox, issue: &Value) -> String {
    let said = shell(sandbox, &format!("sh {}/reproducer/run.sh", issue["dir"].as_str().unwrap()));
    said.lines().last().unwrap().into()
}

/// A sibling's limit is found, and a reproducer runs the workspace's code as it is now.
fn check_siblings(sandbox: &Sandbox) {
    let sound = sandbox.read(TYPES);
    append(sandbox, TYPES, "Checkpoint.serialize = () => new Uint8Array(1);");
    let issue = first_issue(sandbox, "--bless --types phase0.Checkpoint");
    assert_eq!(verdict(sandbox, &issue), "DIVERGES");
    sandbox.replace(LIMITS, "2048", "2047");
    let sweep = "run --sweep --workers 1 --codecs toy --types phase0.Checkpoint";
    fails_saying(sandbox, sweep, &["limits/index.js has changed"]);
    sandbox.write(TYPES, sound);
    assert_eq!(verdict(sandbox, &issue), "AGREES");
    let cause = first_issue(sandbox, "--bless --types phase0.PendingAttestation")["cause"].take();
    assert_eq!(cause, "PendingAttestation.aggregation_bits has another limit");
    sandbox.replace(LIMITS, "2047", "2048");
}

#[test]
#[ignore = "needs Node.js"]
fn an_npm_workspace_is_tested_as_it_is_installed() {
    let sandbox = &with_toy(WORKSPACE);
    // The package's own folder is then the checkout, and its sibling lies outside.
    sandbox.replace("sszdiff.toml", "\".\"", "\"packages/types\"");
    fails_saying(sandbox, "setup sszdiff.toml", &["not installed", "npm install"]);
    shell(sandbox, "npm install --prefer-offline --no-audit --no-fund");
    shell(sandbox, &format!("mv {LIMITS} unbuilt"));
    fails_saying(sandbox, "setup sszdiff.toml", &["limits/index.js", "npm run build"]);
    shell(sandbox, &format!("mv unbuilt {LIMITS}"));
    check_siblings(sandbox);

    let bless = format!("{TEST} -v --bless --types phase0.PendingAttestation");
    let builds = || sandbox.run(&bless, 0).err.contains("] running ");
    assert!(builds() && !builds());
    let library = "node_modules/@chainsafe/ssz/lib/type/bitList.js";
    sandbox.replace(library, "bitLen > this.limitBits", "bitLen > this.limitBits + 1");
    let sweep = "run --sweep --codecs toy --types phase0.Checkpoint";
    fails_saying(sandbox, sweep, &["bitList.js has changed"]);
    assert!(first_issue(sandbox, "")["cause"].as_str().unwrap().starts_with("accepts"));

    sandbox.replace(
        "packages/limits/package.json",
        " }\n",
        ", \"scripts\": {\"build\": \"tsc\"} }",
    );
    sandbox.write("packages/limits/src/index.ts", "");
    assert!(sandbox.run("setup sszdiff.toml", 0).err.contains("src/index.ts is newer"));
}

#[test]
#[ignore = "needs Node.js"]
fn pnpm_and_yarn_workspaces_are_tested_as_they_are_installed() {
    let yarn = "YARN_ENABLE_TELEMETRY=0 YARN_ENABLE_IMMUTABLE_INSTALLS=0 YARN_NPM_REGISTRY_SERVER=$(npm config get registry)";
    for (file, text, install) in [
        (
            "pnpm-workspace.yaml",
            "packages: ['packages/*']",
            "npx --yes pnpm@10.34.10 install".into(),
        ),
        (
            "yarn.lock",
            "",
            format!("{yarn} npx --yes --package @yarnpkg/cli-dist@4.18.1 yarn install"),
        ),
    ] {
        let sandbox = &with_toy(WORKSPACE);
        sandbox.write(file, text);
        sandbox.replace("packages/types/package.json", "^1.0.0", "workspace:^");
        fails_saying(sandbox, "setup sszdiff.toml", &[&format!("{} install", &file[..4])]);
        shell(sandbox, &format!("{install} && mv {LIMITS} unbuilt"));
        fails_saying(sandbox, "setup sszdiff.toml", &["limits/index.js is missing", "run build"]);
        shell(sandbox, &format!("mv unbuilt {LIMITS}"));
        check_siblings(sandbox);
    }
}

#[test]
#[ignore = "needs Node.js"]
fn a_checkout_that_is_not_installed_gets_the_versions_of_its_lock_file() {
    let sandbox = &with_toy("javascript");
    sandbox.replace("package.json", "1.9.3", "1.8.1");
    shell(sandbox, "npm install --package-lock-only --prefer-offline --no-audit --no-fund");
    for file in ["package.json", "package-lock.json"] {
        sandbox.replace(file, "ssz\": \"1.8.1", "ssz\": \"^1.8.1");
    }
    // The root is wrong with the locked release alone.
    append(
        sandbox,
        "fulu.js",
        r#"import { readFileSync } from "node:fs";
        const { version } = JSON.parse(readFileSync(new URL("../package.json", import.meta.resolve("@chainsafe/ssz"))));
        if (version === "1.8.1") Checkpoint.hashTreeRoot = () => new Uint8Array(32);"#,
    );
    let issue = first_issue(sandbox, "--bless --types fulu.Checkpoint");
    assert_eq!(verdict(sandbox, &issue), "DIVERGES");
    assert!(!sandbox.path("node_modules").exists());
}

#[test]
#[ignore = "needs Node.js"]
fn what_a_client_prints_does_not_reach_the_protocol() {
    let sandbox = &installed_workspace();
    append(
        sandbox,
        TYPES,
        r#"import { writeSync } from "node:fs";
        const print = () => { console.log("log"); process.stdout.write("write"); writeSync(1, "x".repeat(100000)); };
        print();
        const decode = Checkpoint.deserialize.bind(Checkpoint);
        Checkpoint.deserialize = (bytes) => (print(), decode(bytes));"#,
    );
    sandbox.run(&format!("{TEST} --bless --types phase0.Checkpoint"), 0);
}

#[test]
#[ignore = "needs Node.js"]
fn expressions_take_the_place_of_the_usual_calls() {
    let sandbox = &installed_workspace();
    let manifest = sandbox.read("sszdiff.toml");
    let with =
        |line: &str| sandbox.write("sszdiff.toml", format!("{manifest}[expressions.'*']\n{line}"));
    for (line, words) in [
        ("root = 'client.cachedRoot({type}, value'", ["`root` expression", "does not parse"]),
        ("root = 'cachedRoot({type}, value)'", ["`root` expression", "cachedRoot is not defined"]),
        ("marshal = '{type}.toJson(value)'", ["`marshal` expression", "Uint8Array"]),
        (
            "unmarshal = '{type}.deserializeToViewDU(bytes)'",
            ["`unmarshal` expression", "plain value"],
        ),
    ] {
        with(line);
        fails_saying(sandbox, "setup sszdiff.toml", &words);
    }
    with("root = 'client.cachedRoot({type}, value) // as in production'");
    sandbox.run(&format!("{TEST} --bless --types phase0.Checkpoint"), 0);
    sandbox.replace(TYPES, "toViewDU(value)", "defaultViewDU()");
    let issue = first_issue(sandbox, "");
    assert_eq!((&issue["kind"], &*verdict(sandbox, &issue)), (&"htr-mismatch".into(), "DIVERGES"));

    // A type that only decodes is still sent malformed input, and one that only hashes is still hashed.
    with("marshal = ''\nroot = ''");
    append(sandbox, TYPES, "const decode = Checkpoint.deserialize.bind(Checkpoint);");
    append(sandbox, TYPES, "Checkpoint.deserialize = (bytes) => decode(bytes.subarray(0, 40));");
    let issue = first_issue(sandbox, "--bless");
    assert!(issue["cause"].as_str().unwrap().starts_with("accepts"), "{issue}");
    assert_eq!(verdict(sandbox, &issue), "DIVERGES");
    with("unmarshal = ''\nmarshal = ''\nroot = 'client.cachedRoot({type}, value)'");
    assert_eq!(first_issue(sandbox, "--bless")["operation"], "built-root");
}

#[test]
#[ignore = "needs Node.js"]
fn types_come_from_a_schema_and_a_dependency_with_fields_of_other_names() {
    let sandbox = &installed_workspace();
    let schema = "class Vote(Container):\n    source: uint64\n    target: uint64\n\nclass Slot(Container):\n    number: uint64\n";
    sandbox.write("types.py", schema);
    sandbox.write(
        "sszdiff.toml",
        r#"name = "toy"
        language = "javascript"
        package = "@toy/types"
        checkout = "."
        schema = ["types.py"]
        types = ["@toy/votes:{name}"]
        fields = { "Vote.source" = "from" }
        expressions.Slot = { unmarshal = "{type}.parse(bytes)", marshal = "value.toBytes()" }"#,
    );
    sandbox.run(&format!("{TEST} --bless"), 0);
    let lock = sandbox.read("sszdiff.lock");
    assert!(lock.contains("@toy/votes:Vote") && lock.contains("@toy/votes:Slot"), "{lock}");
    let votes = "packages/votes/index.js";
    sandbox.replace(votes, "length !== 8", "length < 8");
    assert_eq!(verdict(sandbox, &first_issue(sandbox, "--types Slot")), "DIVERGES");
    sandbox.replace(
        votes,
        "from: Uint64, \"to-slot\": Uint64",
        "\"to-slot\": Uint64, from: Uint64",
    );
    let issue = first_issue(sandbox, "--types Vote");
    assert!(issue["cause"].as_str().unwrap().starts_with("Vote."), "{issue}");
}

#[test]
#[ignore = "needs Node.js"]
fn a_module_that_cannot_be_loaded_is_not_taken_for_one_that_the_package_lacks() {
    let sandbox = &installed_workspace();
    let exports = r#"{ ".": "./index.js", "./phase0": "./phase0.js" }"#;
    sandbox.replace("packages/types/package.json", r#"{ "import": "./index.js" }"#, exports);
    sandbox.write("packages/types/phase0.js", "import '@toy/types/hidden';\n");
    let manifest = sandbox.read("sszdiff.toml");
    let types = manifest.lines().find(|line| line.starts_with("types = [")).unwrap();
    let with_module = types.replace("types = [", r#"types = ["@toy/types/{fork}:{name}", "#);
    sandbox.replace("sszdiff.toml", types, &with_module);
    fails_saying(sandbox, &format!("{TEST} --bless"), &["hidden"]);
}

#[test]
#[ignore = "needs Node.js"]
fn init_finds_the_package_with_the_types_and_its_preset_variable() {
    let sandbox = &installed_workspace();
    std::fs::remove_file(sandbox.path("sszdiff.toml")).unwrap();
    sandbox.run("init", 0);
    let manifest: toml::Table = sandbox.read("sszdiff.toml").parse().unwrap();
    assert_eq!(manifest["package"].as_str(), Some("@toy/types"));
    assert_eq!(manifest["preset_variable"].as_str(), Some("TOY_PRESET"));
    sandbox.run(&format!("{TEST} --bless --preset minimal --types fulu.SyncAggregate"), 0);
}
