//! Values in the forms that people save them in.

use std::io::Write;
use std::process::Stdio;

use serde_json::json;
use sszdiff_reference::View;
use sszdiff_schema::{Catalogue, Preset};

use crate::Sandbox;

const CHECK: &str = "check phase0.Checkpoint --codecs ethereum_ssz --json";
const FRAMES_START: &[u8] = b"\xff\x06\x00\x00sNaPpY";
/// Mainnet's.
const DENEB_DIGEST: [u8; 4] = [0x6a, 0x95, 0xa1, 0xa9];
const ELECTRA_DIGEST: [u8; 4] = [0xad, 0x53, 0x2c, 0xeb];

fn checkpoint(epoch: u8) -> Vec<u8> {
    [&[epoch, 0, 0, 0, 0, 0, 0, 0][..], &[0xab; 32]].concat()
}

fn as_json(epoch: u8) -> String {
    json!({"epoch": epoch.to_string(), "root": format!("0x{}", "ab".repeat(32))}).to_string()
}

/// A checkpoint's first leaf is its epoch.
fn epoch_in(answer: &serde_json::Value) -> u8 {
    assert_eq!(answer["field_roots"]["root"], format!("0x{}", "ab".repeat(32)), "{answer}");
    u8::from_str_radix(&answer["field_roots"]["epoch"].as_str().unwrap()[2..4], 16).unwrap()
}

fn framed(bytes: &[u8]) -> Vec<u8> {
    let mut frames = snap::write::FrameEncoder::new(Vec::new());
    frames.write_all(bytes).unwrap();
    frames.into_inner().unwrap()
}

fn gzipped(bytes: &[u8]) -> Vec<u8> {
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    gzip.write_all(bytes).unwrap();
    gzip.finish().unwrap()
}

fn archive(records: &[(u8, Vec<u8>)]) -> Vec<u8> {
    let record = |(kind, data): &(u8, Vec<u8>)| {
        [&[*kind, 0][..], &(data.len() as u32).to_le_bytes(), &[0, 0], data].concat()
    };
    b"e2\0\0\0\0\0\0".iter().copied().chain(records.iter().flat_map(record)).collect()
}

fn response_chunk(epoch: u8) -> Vec<u8> {
    [&[0, 1, 2, 3, 4, 40][..], &framed(&checkpoint(epoch))].concat()
}

fn update(digest: [u8; 4], bytes: &[u8]) -> Vec<u8> {
    [&(4 + bytes.len() as u64).to_le_bytes()[..], &digest, bytes].concat()
}

fn forms_of(epoch: u8) -> Vec<(&'static str, Vec<u8>)> {
    let (bytes, text) = (checkpoint(epoch), as_json(epoch));
    vec![
        ("a.json", text.clone().into()),
        ("answer.JSON", format!(r#"{{"finalized": true, "data": {text}}}"#).into()),
        ("more.json", format!(r#"{{"data": {text}, "later": [1]}}"#).into()),
        ("a.updates", update(DENEB_DIGEST, &bytes)),
        ("value.yaml", format!("epoch: {epoch}\nroot: '0x{}'\n", "ab".repeat(32)).into()),
        ("a.ssz.gz", gzipped(&bytes)),
        ("a.json.gz", gzipped(text.as_bytes())),
        ("raw.ssz_snappy", snap::raw::Encoder::new().compress_vec(&bytes).unwrap()),
        ("framed.sz", framed(&bytes)),
        ("request.ssz_snappy", [&[40][..], &framed(&bytes)].concat()),
        ("response.ssz_snappy", response_chunk(epoch)),
        ("a.e2s", archive(&[(9, vec![1, 2, 3]), (1, framed(&bytes))])),
    ]
}

#[test]
fn every_form_gives_the_same_value() {
    let sandbox = Sandbox::new();
    for (name, contents) in forms_of(7) {
        sandbox.write(name, contents);
        let ran = sandbox.run(&format!("{CHECK} {name}"), 0);
        assert_eq!((epoch_in(&ran.json()), &ran.err[..]), (7, ""), "{name}");
    }
}

#[test]
fn standard_input_is_read_in_the_format_that_is_named() {
    let sandbox = Sandbox::new();
    let mut command = sandbox.command(&format!("{CHECK} --input-format json.gz -"));
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(&gzipped(as_json(3).as_bytes())).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!(epoch_in(&serde_json::from_slice(&output.stdout).unwrap()), 3);
}

#[test]
fn no_value_of_a_file_with_several_is_passed_over() {
    let sandbox = Sandbox::new();
    for (name, contents) in [
        ("a.json", format!(r#"{{"data": [{}, {}]}}"#, as_json(1), as_json(2)).into()),
        ("b.json", format!(r#"[{{"data": {}}}, {{"data": {}}}]"#, as_json(1), as_json(2)).into()),
        (
            "headers.json",
            format!(
                r#"{{"data": [{{"root": "0x", "header": {}}}, {{"header": {}, "canonical": true}}]}}"#,
                as_json(1),
                as_json(2)
            )
            .into(),
        ),
        ("a.ssz_snappy", [response_chunk(1), response_chunk(2)].concat()),
        ("b.ssz_snappy", [response_chunk(1), response_chunk(2), vec![3, 2], framed(b"no")].concat()),
        ("a.era", archive(&[1, 2].map(|epoch| (1, framed(&checkpoint(epoch)))))),
    ] {
        sandbox.write(name, contents);
        let all = sandbox.run(&format!("{CHECK} {name}"), 0).json();
        assert_eq!(Vec::from_iter(all.as_array().unwrap().iter().map(epoch_in)), [1, 2], "{name}");
        assert_eq!(epoch_in(&sandbox.run(&format!("{CHECK} {name} --record 2"), 0).json()), 2);
        assert!(sandbox.run(&format!("{CHECK} {name} --record 3"), 2).err.contains("last is 2"));
        let ran = sandbox.run(&format!("prove phase0.Checkpoint {name} epoch"), 2);
        assert!(ran.err.contains("pick one with --record"), "{}", ran.err);
    }
}

#[test]
fn bytes_under_another_ending_are_judged_as_given_with_a_warning() {
    let sandbox = Sandbox::new();
    for (contents, resemblance) in [
        (hex::encode(checkpoint(1)).into(), "hex"),
        (b"AQAAAAAAAACrq6urq6urq6urq6urq6urq6urq6urq6urq6urq6urqw==".to_vec(), "base64"),
        (as_json(1).into(), "JSON"),
        (gzipped(&checkpoint(1)), "gzip"),
        (framed(&checkpoint(1)), "framed snappy"),
        (archive(&[]), "an e2store archive"),
        (update(DENEB_DIGEST, &[1; 300]), "light client updates"),
    ] {
        sandbox.write("a.ssz", &contents);
        let ran = sandbox.run("check ByteList[999] a.ssz --json", 0);
        assert_eq!(ran.json()["bytes"], contents.len());
        assert!(ran.err.contains(&format!("looks like {resemblance},")), "{}", ran.err);
    }
}

#[test]
fn a_damaged_file_is_refused_with_its_cause() {
    let sandbox = Sandbox::new();
    let text = as_json(1);
    let whole = archive(&[(1, framed(&checkpoint(1)))]);
    for (name, contents, cause) in [
        ("a.json", text.replace("epoch", "epoc").into(), "epoc"),
        ("a.json", text.replace("\"1\"", "\"12abc\"").into(), "epoch"),
        ("a.json", text.replace("\"1\"", "\"18446744073709551616\"").into(), "epoch"),
        ("a.json", text.replace('{', r#"{"epoch": "2", "#).into(), "twice"),
        ("a.json", text.replacen("ab", "", 1).into(), "root"),
        ("a.json", format!("{text}{text}").into(), "trailing"),
        ("a.json", br#"{"code": 404, "message": "not found"}"#.to_vec(), "a node's error 404"),
        ("a.json", "[".repeat(100_000).into(), "as JSON"),
        ("a.yaml", "[".repeat(100_000).into(), "a.yaml"),
        ("a.yaml", b"epoch: &a 1\nroot: *a".to_vec(), "alias"),
        ("a.gz", gzipped(&checkpoint(1))[..20].to_vec(), "as gzip"),
        ("a.sz", [&[41][..], &framed(&checkpoint(1))].concat(), "states 41 bytes"),
        ("a.sz", [&[1, 2][..], &framed(b"no")].concat(), "a peer's error 1"),
        ("a.sz", [&[139, 9][..], &framed(b"slow down")].concat(), "a peer's error 139: \"slow"),
        ("a.json", format!(r#"{{"data": {text}, "data": {text}}}"#).into(), "`data` comes twice"),
        ("a.json", br#"{"data": []}"#.to_vec(), "the array holds no value"),
        ("a.json", format!(r#"[{{"data": {text}}}, {{"data": {{}}}}]"#).into(), "in `[1].data`"),
        ("a.updates", [&50u64.to_le_bytes()[..], &[0; 44]].concat(), "states 50 bytes, and 44"),
        ("a.updates", Vec::new(), "holds no update"),
        ("a.sz", [FRAMES_START, &[0, 9, 0, 0]].concat(), "a.sz"),
        ("a.sz", b"\xff\xff\xff\xff\x0f".to_vec(), "at most 1073741824 bytes"),
        ("a.e2s", whole[..whole.len() - 1].to_vec(), "ends within a record"),
        ("a.e2s", archive(&vec![(1, framed(&[0])); 65537]), "at most 65536 values"),
        ("a.e2s", archive(&[]), "holds no block"),
    ] {
        sandbox.write(name, contents);
        let error = sandbox.run(&format!("{CHECK} {name}"), 2).err;
        assert!(error.contains(cause), "{name}, {cause}: {error}");
    }
}

#[test]
fn a_corpus_takes_every_form() {
    let sandbox = Sandbox::new();
    let count = forms_of(0).len();
    for index in 0..count {
        let (name, contents) = forms_of(index as u8).swap_remove(index);
        sandbox.write(&format!("seeds/{name}"), contents);
    }
    let line = "run --types phase0.Checkpoint --corpus seeds --iterations 100 --seed 1";
    let said = sandbox.run(line, 0).err;
    assert!(said.contains(&format!("{count} starting points")), "{said}");
}

#[test]
fn a_final_error_chunk_is_a_warning() {
    let sandbox = Sandbox::new();
    sandbox.write("a.sz", [response_chunk(1), vec![139, 2], framed(b"no")].concat());
    let ran = sandbox.run(&format!("{CHECK} a.sz"), 0);
    assert_eq!(epoch_in(&ran.json()), 1);
    assert!(ran.err.contains("a.sz ends with a peer's error 139"), "{}", ran.err);
}

#[test]
fn each_value_has_its_own_fork() {
    let sandbox = Sandbox::new();
    let catalogue = Catalogue::new(Preset::mainnet());
    let block = |fork: &str, slot: u64| {
        let ty = catalogue.resolve(&format!("{fork}.SignedBeaconBlock")).unwrap().ty;
        let mut bytes = sszdiff_corpus_generator::smallest(&ty);
        bytes[100..108].copy_from_slice(&slot.to_le_bytes());
        (View::new(&ty, &bytes).unwrap().to_json(), bytes)
    };
    let (deneb_json, deneb) = block("deneb", 364_032 * 32 - 1);
    let (electra_json, electra) = block("electra", 364_032 * 32);
    let chunk = |digest: [u8; 4], bytes: &[u8]| {
        let size = [bytes.len() as u8 | 0x80, (bytes.len() >> 7) as u8];
        [&[0][..], &digest, &size, &framed(bytes)].concat()
    };
    let era = archive(&[(1, framed(&deneb)), (1, framed(&electra))]);
    let answers = json!([
        {"version": "deneb", "data": deneb_json}, {"data": electra_json, "version": "electra"},
    ]);
    for (name, contents, is_settled) in [
        ("a.sz", [chunk(DENEB_DIGEST, &deneb), chunk(ELECTRA_DIGEST, &electra)].concat(), true),
        (
            "a.updates",
            [update(DENEB_DIGEST, &deneb), update(ELECTRA_DIGEST, &electra)].concat(),
            true,
        ),
        ("a.json", answers.to_string().into(), true),
        ("mainnet-01422-00000000.era", era.clone(), true),
        ("devnet.sz", [chunk([1; 4], &deneb), chunk([2; 4], &electra)].concat(), false),
        ("devnet.era", era, false),
    ] {
        sandbox.write(name, contents);
        let ran =
            sandbox.run(&format!("check deneb.SignedBeaconBlock {name} --codecs libssz --json"), 0);
        let all = ran.json();
        assert_eq!((&all[0]["valid"], &all[1]["valid"]), (&json!(true), &json!(true)), "{name}");
        assert_eq!(all[0]["type"], "deneb.SignedBeaconBlock");
        assert_eq!(all[1]["type"], "electra.SignedBeaconBlock");
        assert_eq!(ran.err.contains("nearest that fits"), !is_settled, "{name}: {}", ran.err);
    }
    // A stated fork holds even where another would fit.
    sandbox.write("a.sz", chunk(ELECTRA_DIGEST, &deneb));
    assert_eq!(sandbox.run("check deneb.SignedBeaconBlock a.sz --json", 0).json()["valid"], false);
    let refused = sandbox.run("prove deneb.SignedBeaconBlock a.json --record 2 signature", 2);
    assert!(refused.err.contains("is a electra.SignedBeaconBlock"), "{}", refused.err);
}

#[test]
fn a_large_document_is_read_as_it_arrives() {
    let sandbox = Sandbox::new();
    let large = |epoch: &str| {
        let padding = " ".repeat(33 << 20);
        as_json(5).replace("\"5\"", &format!("{padding}{epoch}"))
    };
    sandbox
        .write("a.json", format!("\u{feff}{{\"version\": \"deneb\", \"data\": {}}}", large("5")));
    assert_eq!(epoch_in(&sandbox.run(&format!("{CHECK} a.json"), 0).json()), 5);
    sandbox.write("a.json", large("true"));
    assert!(sandbox.run(&format!("{CHECK} a.json"), 2).err.contains("at `$.epoch`"));
}
