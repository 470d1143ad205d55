//! What a client may refuse: soft limits, and a manifest's `[only]`.

use crate::Sandbox;

const MANIFEST: &str = include_str!("../clients/requests/sszdiff.toml");
const SOURCE: &str = include_str!("../clients/requests/index.js");
const PACKAGE: &str = include_str!("../clients/requests/package.json");

#[test]
fn a_line_of_only_that_restricts_nothing_is_refused_with_its_cause() {
    let sandbox = Sandbox::new();
    let manifest = MANIFEST.replace("gloas.ExecutionRequests,gloas.SignedVoluntaryExit", "gloas.*");
    for (line, expected) in [
        ("'DepositData.signature' = 'points'", "must take any bytes: anyone can make a deposit"),
        ("'gloas.PendingDeposit.pubkey' = 'points'", "must take any bytes"),
        ("'*Request.*' = 'points'", "must take any bytes"),
        ("'DepositRequest.amount' = [1]", "must take any bytes"),
        ("'Attestation.signatur' = 'points'", "no field \"Attestation.signatur\"; did you mean"),
        ("'deneb.Attestation.signature' = 'points'", "the catalogue has no field"),
        ("'Checkpoint.root' = 'points'", "is a ByteVector[32], and a point has 48 or 96 bytes"),
        ("'Attestation.signature' = [1]", "cannot hold the numbers 1"),
        ("'Builder.version' = [1, 256]", "is a Uint8, which cannot hold the numbers 1, 256"),
        ("'Checkpoint.epoch' = []", "a field holds only \"points\", or"),
        ("'Checkpoint.epoch' = [-1]", "a field holds only \"points\", or"),
        ("'Checkpoint.epoch' = 'small'", "a field holds only \"points\", or"),
        ("Attestation.signature = 'points'", "put a key with a dot in quotes"),
    ] {
        sandbox.write("c.toml", format!("{manifest}[only]\n{line}\n"));
        let error = sandbox.run("setup c.toml", 2).err;
        assert!(error.contains("c.toml:8: ") && error.contains(expected), "{line}\n{error}");
    }
}

#[test]
#[ignore = "needs Node.js and npm's registry"]
fn a_client_may_enforce_a_soft_limit_and_no_lower_one_and_its_lock_names_restricted_fields() {
    let sandbox = Sandbox::new();
    sandbox.write("package.json", PACKAGE);
    sandbox.write("index.js", SOURCE);
    sandbox.write("sszdiff.toml", MANIFEST);
    let sweep = "run --sweep --codecs toy-requests --types gloas.ExecutionRequests --max-data-len 2048 --workers 1 --json";
    sandbox.run("setup sszdiff.toml", 0);
    let coverage = &sandbox.run(sweep, 0).json()["codecs"]["toy-requests"]["coverage"];
    assert_eq!(coverage["blocked"], 0, "{coverage}");
    let three = format!("{}{}{}", "14000000".repeat(3), "70010000".repeat(2), "00".repeat(3 * 116));
    let check = format!("check gloas.ExecutionRequests --codecs toy-requests --hex {three}");
    assert!(sandbox.run(&check, 0).out.contains("refuses it, as a client may"));

    let test = "test --types gloas.SignedVoluntaryExit --workers 1";
    sandbox.run(&format!("{test} --bless"), 0);

    sandbox.write("sszdiff.toml", format!("{MANIFEST}[only]\n'*' = 'points'"));
    sandbox.write("index.js", SOURCE.replace("CONSOLIDATIONS = 2", "CONSOLIDATIONS = 1"));
    let ran = sandbox.run(test, 2);
    let said = format!("{}{}", ran.out, ran.err);
    let expected = "`[only]` newly keeps values from gloas.SignedVoluntaryExit.signature";
    assert!(said.contains(expected), "{said}");
    sandbox.run("setup sszdiff.toml", 0);
    let issues = &sandbox.run(sweep, 1).json()["issues"];
    assert_eq!(issues.as_array().unwrap().len(), 1, "{issues}");
    assert_eq!(issues[0]["met_in"], "gloas.ExecutionRequests.consolidations");
}
