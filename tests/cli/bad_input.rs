use crate::Sandbox;

#[test]
fn wrong_usage_is_exit_2_with_the_cause() {
    let sandbox = Sandbox::new();
    sandbox.write("broken.py", "class A(Container):\n    x: Uint65\n");
    sandbox.write("preset.yaml", "SLOTS_PER_EPOCH: 2**2**40\n");
    sandbox.write("known.toml", "[[known]]\ncodec = 1\n");
    sandbox.write("empty/file", "");
    std::fs::File::create(sandbox.path("huge.ssz")).unwrap().set_len(1 << 31).unwrap();
    for (line, cause) in [
        ("run --types BeaconVot", "did you mean `ssv.BeaconVote`?"),
        ("run --codecs libsz", "did you mean `libssz`?"),
        ("run --codecs remerkleable", "run `sszdiff setup remerkleable`"),
        ("run --codecs ethereum_ssz@0.10.0", "run `sszdiff setup ethereum_ssz@0.10.0`"),
        ("setup 'ssz_rs@1\"; x'", "is no version"),
        ("run --codecs cmd:./missing", "cannot run ./missing"),
        ("run --schema broken.py", "broken.py:2: unknown name `Uint65`; did you mean `Uint64`?"),
        ("types --preset preset.yaml", "preset.yaml:1: a number has at most 512 bits"),
        ("types --preset minimall", "did you mean `minimal`?"),
        ("run --known known.toml", "known.toml:2"),
        ("run --types BeaconVote --report-dir empty/file/x", "cannot write empty/file/x"),
        ("run --types shape.ProgressiveBits --codecs ssz_rs", "nothing to compare"),
        ("run --types BeaconVote --duration 0s", "nothing was compared"),
        ("run --types BeaconVote --large 1%", "no chosen type is a beacon state"),
        ("run --mix 0,0,0", "not all zero"),
        ("run --shard 3/3 --seed 1", "I counts from 0"),
        ("run --shard 0/3", "share a --seed"),
        ("vectors empty", "nothing to compare"),
        ("replay empty", "neither an issue folder nor a report folder"),
        ("check BeaconVote --hex 0xabc", "3 hex digits"),
        ("check BeaconVote huge.ssz", "an input has at most"),
        ("check BeaconVote", "is no file"),
    ] {
        let ran = sandbox.run(line, 2);
        assert!(ran.err.contains(cause), "{line}: {}", ran.err);
    }
}

#[test]
fn check_reads_every_form_of_an_input() {
    let sandbox = Sandbox::new();
    sandbox.write("a.ssz", [1, 2, 0xab]);
    sandbox.write("a.ssz_snappy", snap::raw::Encoder::new().compress_vec(&[1, 2, 0xab]).unwrap());
    sandbox.write(
        "a.hex",
        "\u{feff}0x01 02\tAB\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>(),
    );
    for input in ["a.ssz", "a.ssz_snappy", "a.hex", "--hex '0X01 02AB'"] {
        let answer = sandbox.run(&format!("check shape.Pair {input} --json --value"), 0).json();
        assert_eq!(answer["value"].to_string(), r#"{"flag":true,"number":"43778"}"#);
        assert_eq!(answer["field_roots"]["number"], format!("0x02ab{}", "00".repeat(30)));
        assert_eq!(
            (&answer["codecs"]["libssz"]["agrees"], &answer["violation"]),
            (&true.into(), &().into())
        );
    }
}

#[test]
fn check_gives_the_specs_answer_where_no_codec_has_the_type() {
    let answer = Sandbox::new().run("check 'List[Boolean, 77]' --hex 0002 --json", 0).json();
    assert_eq!(
        (&answer["violation"]["path"], &answer["violation"]["offset"]),
        (&"[1]".into(), &1.into())
    );
    assert!(answer["codecs"].as_object().unwrap().values().all(|codec| codec["agrees"].is_null()));
}

#[test]
fn every_subcommand_has_an_example() {
    let sandbox = Sandbox::new();
    let help = sandbox.run("--help", 0).out;
    let lines = help
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .take_while(|line| !line.is_empty());
    let names: Vec<_> = lines
        .filter_map(|line| line.split_whitespace().next())
        .filter(|name| *name != "help")
        .collect();
    assert!(names.len() >= 14, "{names:?}");
    for name in names {
        assert!(
            sandbox
                .run(&format!("{name} --help"), 0)
                .out
                .contains(&format!("Example:\n  sszdiff {name}")),
            "{name}"
        );
    }
    assert!(sandbox.run("completions bash", 0).out.contains("--max-data-len"));
}

#[test]
fn a_part_that_is_too_large_to_generate_is_refused_wherever_it_lies() {
    let sandbox = Sandbox::new();
    for ty in ["List[Vector[uint8, 2**31], 4]", "Union[None, Vector[uint8, 2**31]]"] {
        for command in ["run --iterations 10", "corpus --out corpus"] {
            let error = sandbox.run(&format!("{command} --types '{ty}'"), 2).err;
            assert!(error.contains("2147483648"), "{command} {ty}: {error}");
        }
    }
}
