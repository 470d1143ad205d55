//! The kit for a child in a new language: the C example, and `codecs --verify` on broken copies of it.

use std::process::Command;

use crate::Sandbox;

const HEADER: &str = include_str!("../../examples/c-adapter/sszdiff.h");
const EXAMPLE: &str = include_str!("../../examples/c-adapter/example.c");
const VERIFY: &str = "codecs --verify cmd:./child";

fn compile(sandbox: &Sandbox, old: &str, new: &str) {
    assert!(HEADER.contains(old) || EXAMPLE.contains(old), "{old}");
    sandbox.write("sszdiff.h", HEADER.replace(old, new));
    sandbox.write("example.c", EXAMPLE.replace(old, new));
    let mut cc = Command::new("cc");
    assert!(
        cc.args(["-o", "child", "example.c"])
            .current_dir(sandbox.path(""))
            .status()
            .unwrap()
            .success()
    );
}

#[test]
fn the_c_example_is_sound_and_what_it_prints_does_no_harm() {
    let sandbox = Sandbox::new();
    compile(&sandbox, "(void)type;", "puts(\"a log line\"); fflush(stdout);");
    assert!(sandbox.run(VERIFY, 0).out.contains("keeps to the protocol"));
    let sweep = "run --sweep --codecs cmd:./child --types fulu.Checkpoint";
    sandbox.run(sweep, 0);
    compile(&sandbox, "size != CHECKPOINT_SIZE", "size < CHECKPOINT_SIZE");
    assert!(sandbox.run(sweep, 1).out.contains("accepts"));
}

#[test]
fn each_usual_mistake_of_a_new_child_is_named() {
    let sandbox = Sandbox::new();
    for (old, new, expected) in [
        (
            "int output =",
            "puts(\"starting\"); fflush(stdout); int output =",
            "where a HELO frame was due",
        ),
        ("\"marshal\\\"]", "\"encode\\\"]", "\"encode\", which is no operation"),
        ("\".Checkpoint\"", "\".Nothing\"", "no operation for any type"),
        ("\"null\"", "\"\"", "a tag that it does not know is not JSON"),
        ("at < cases.data + cases.size;", "at == cases.data;", "a frame with many cases"),
        ("return SSZDIFF_DONE", "return SSZDIFF_UNSUPPORTED", "answers with status 2"),
        ("return SSZDIFF_REFUSED", "return SSZDIFF_DONE", "too short, so status 1 is due"),
        ("input->plain.data + 8", "input->plain.data", "Its `marshal` is wrong"),
    ] {
        compile(&sandbox, old, new);
        let said = sandbox.run(VERIFY, 1).out;
        assert!(said.contains(expected), "{old}: {said}");
    }
    assert!(sandbox.run("codecs --verify fastssz", 2).err.contains("takes a command"));
}

#[test]
fn a_missing_or_old_jdk_is_one_line() {
    let sandbox = Sandbox::new();
    sandbox.write("teku/lib/teku.jar", "");
    let error = || {
        let ran =
            sandbox.command("init teku").env("JAVA_HOME", sandbox.path("jdk")).output().unwrap();
        assert_eq!(ran.status.code(), Some(2));
        String::from_utf8(ran.stderr).unwrap()
    };
    assert!(error().contains("no JDK was found") && error().lines().count() == 1, "{}", error());
    sandbox.write("jdk/bin/javac", "");
    sandbox.write("jdk/release", "JAVA_VERSION=\"17.0.15\"\n");
    assert!(error().contains("is JDK 17, and this Teku needs 21 or later"), "{}", error());
}

#[test]
#[cfg(target_os = "linux")]
fn a_child_is_replaced_only_for_memory_that_it_holds() {
    use sszdiff_codecs::{Answers, Case, ChildCodec, Codec, Limits, Operation, Operations};
    use sszdiff_schema::{Catalogue, Preset};

    let restarts_if_it_keeps = |mebibytes: usize| {
        let sandbox = Sandbox::new();
        let leak = format!(
            "static void *kept; size_t size = (size_t){mebibytes} << 20; if (!kept) kept = memset(malloc(size), 1, size);"
        );
        compile(&sandbox, "(void)type;", &leak);
        let child = ChildCodec::from_command(sandbox.path("child").to_str().unwrap()).unwrap();
        let mut session = child.session(Limits::default()).unwrap();
        session
            .bind(0, &Catalogue::new(Preset::mainnet()).resolve("fulu.Checkpoint").unwrap())
            .unwrap();
        let operations = Operations::of(&[Operation::Unmarshal]);
        let large = Case {
            type_id: 0,
            operations,
            bytes: &vec![0; 3 << 20],
            plain: &[],
            extra: &[],
            explain: true,
        };
        for _ in 0..2 {
            session.run(&[large], &mut Answers::default()).unwrap();
            session.release_memory();
        }
        session.restarts()
    };
    assert_eq!([restarts_if_it_keeps(1), restarts_if_it_keeps(530)], [0, 1]);
}
