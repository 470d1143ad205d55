//! Reading the spec's notation.

use sszdiff_schema::{Catalogue, Preset, Type, text};

fn catalogue(file: &str, source: &str) -> Result<Catalogue, String> {
    let mut catalogue = Catalogue::new(Preset::mainnet());
    catalogue.add_schema(file, source).map_err(|error| error.to_string())?;
    Ok(catalogue)
}

fn defined(source: &str, name: &str) -> Type {
    catalogue("user.py", source).unwrap().resolve(name).unwrap().ty
}

fn refusal(source: &str) -> String {
    catalogue("user.py", source).err().expect(source)
}

const CLASS_SPELLING: &str = r#"
"""Notes."""
from ssz import *
MAX_NOTES = 2**4

class Notes(List[Bytes32]):
    LIMIT = MAX_NOTES  # a comment

def helper(x):
    class Hidden(Nothing): pass
    return f"{x!r} ]"

@dataclass
class Store:
    blocks: dict[Root, "Block"]

class Memo(ProgressiveContainer):
    """A docstring with 'quotes'."""
    ACTIVE_FIELDS = active_fields(width=3, gaps=(1,))
    notes: Notes
    seen: BitList[64]

class Either(CompatibleUnion):
    OPTIONS = {1: Memo}
"#;

const SUBSCRIPT_SPELLING: &str = "
Notes = List[Bytes32, uint64(1 << 4)]
class Memo(ProgressiveContainer(active_fields=[1, 0] + [1] * 1)):
\tnotes: Notes
\tseen: Bitlist[64]
Either = CompatibleUnion({1: Memo})
";

#[test]
fn both_spellings_give_the_same_type() {
    let (first, second) =
        (defined(CLASS_SPELLING, "Either"), defined(SUBSCRIPT_SPELLING, "Either"));
    assert_eq!(first.to_schema(), second.to_schema());
    assert!(
        first
            .to_schema()
            .contains("active_fields=[1, 0, 1])):\n    notes: List[ByteVector[32], 16]")
    );
}

#[test]
fn markdown_gives_its_python_blocks_and_keeps_line_numbers() {
    let page = "# Title\n\n```sh\nclass Not(Python\n```\n\n- item\n  ```python\n  class A(Container):\n      x: Uint8\n  ```\n";
    assert_eq!(catalogue("a.md", page).unwrap().resolve("A").unwrap().ty.fixed_size(), Some(1));
    let error = catalogue("a.md", &page.replace("Uint8", "Uint9")).err().unwrap();
    assert!(error.starts_with("a.md:10: unknown name `Uint9`; did you mean `Uint8`?"), "{error}");
}

#[test]
fn encodings_and_line_ends_read_alike() {
    let windows = format!("\u{feff}{}", CLASS_SPELLING.replace('\n', "\r\n"));
    let little: Vec<u8> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let big: Vec<u8> = windows.encode_utf16().flat_map(u16::to_be_bytes).collect();
    for bytes in [windows.as_bytes(), &little, &big, &little[2..]] {
        assert_eq!(text::decode(bytes).unwrap(), CLASS_SPELLING);
    }
    assert!(text::decode(b"a\n\xe9").unwrap_err().to_string().contains("line 2"));
}

#[test]
fn hex_reads_as_people_write_it() {
    for hex in ["0a1b", "0X0A1B\r\n", "\u{feff}0x0a\t0x1b", "0a\n1B"] {
        assert_eq!(text::parse_hex(hex).unwrap(), [0x0a, 0x1b]);
    }
    assert!(text::parse_hex("abc").unwrap_err().to_string().contains("3 hex digits"));
    assert!(text::parse_hex("zz").unwrap_err().to_string().contains("'z'"));
}

#[test]
fn arithmetic_is_pythons() {
    for (size, expected) in [
        ("2**3**2", 512),
        ("-2**2 + 7", 3),
        ("-7 // 2 + 9", 5),
        ("-7 % 4", 1),
        ("floorlog2(105)", 6),
        ("ceillog2(5)", 3),
        ("0x1_0 >> 1", 8),
        ("SLOTS_PER_EPOCH * 2", 64),
        ("config.OWN", 5),
    ] {
        assert_eq!(
            defined(
                &format!("A = ByteVector[{size}]\nconfig = Configuration(NAME='x', OWN=Uint64(5))"),
                "A"
            )
            .fixed_size(),
            Some(expected),
            "{size}"
        );
    }
}

#[test]
fn a_broken_schema_is_refused_with_line_and_cause() {
    for (source, expected) in [
        (
            "class A(Contaner):\n  x: Uint8",
            "user.py:1: unknown name `Contaner`; did you mean `Container`?",
        ),
        ("class A(Container):\n  x: Uint8\n  y Uint8", "user.py:3: expected `name: Type`"),
        ("class A(Container):\n  x: Uint8\n  y = Uint8", "user.py:3: `y = ...` means nothing here"),
        ("class A(Container):\n  x: Uint8\n   y: Uint8", "user.py:3: the indentation"),
        ("class A(Container):\n  x: Uint8\n  x: Uint8", "field `x` is declared twice"),
        ("class A(Container):\n  x: A", "`A` is defined in terms of itself"),
        (
            "class A(Container):\n  x: Uint8\nclass B(Container):\n  y: Uint8\nclass C(A, B):\n  z: Uint8",
            "only the first base of `C` may have fields",
        ),
        ("class A(Container):\n  pass", "at least one field"),
        ("class A(List[Uint8]):\n  LENGTH = 2", "did you mean `LIMIT`?"),
        ("class A(Container)\n  x: Uint8", "user.py:1: a class's first line ends in `:`"),
        ("clas A(Container):\n  x: Uint8", "user.py:1: expected `class"),
        ("A = Uint8\nA = Uint16", "user.py:2: `A` is already defined on line 1"),
        ("A = List[Uint8, 2\nB = Uint8", "user.py:1: `[` is never closed"),
        ("A = Vector[Uint8, 0]", "at least one element"),
        ("A = ByteList[8 / 2]", "write `//`"),
        ("A = ByteList[-1]", "from 0 to 2**64 - 1"),
        ("A = Union[Uint8, None]", "None can only be the first"),
        ("A = CompatibleUnion({1: Uint8, 2: Uint16})", "merkleize differently"),
        ("A = CompatibleUnion({0: Uint8})", "outside 1 to 127"),
        ("class A(ProgressiveContainer(active_fields=[1, 0])):\n  x: Uint8", "must end in 1"),
        ("A = List[BeaconBlock, 2]", "ambiguous; write one of phase0.BeaconBlock"),
        ("import os", "defines no SSZ type"),
    ] {
        assert!(refusal(source).contains(expected), "{source:?} gave {:?}", refusal(source));
    }
}

#[test]
fn limits_refuse_what_would_exhaust_time_or_memory() {
    let chain =
        |line: fn(usize) -> String| (1..300).rev().map(line).collect::<String>() + "A0 = Uint8\n";
    let doubling: String = (1..40).map(|n| format!("A{n} = Union[A{0}, A{0}]\n", n - 1)).collect();
    for (source, expected) in [
        ("A = 2**2**40".to_string(), "at most 512 bits"),
        ("A = Vector[Uint256, 2**40]".into(), "fewer than 2**32"),
        (format!("A = {}Uint8{}", "List[".repeat(5000), ", 1]".repeat(5000)), "at most 100 deep"),
        (format!("A = ByteList[1{}]", " + 1".repeat(5000)), "at most 100 deep"),
        (chain(|n| format!("A{n} = A{}\n", n - 1)), "at most 200 steps"),
        (format!("A0 = Uint8\n{doubling}"), "at most 100000 parts"),
    ] {
        assert!(refusal(&source).contains(expected), "{}", refusal(&source));
    }
}

#[test]
fn a_name_that_a_later_file_defines_again_is_noted() {
    let mut catalogue = catalogue("a.py", "MOST = 2\nA = List[Uint8, MOST]").unwrap();
    catalogue.add_schema("b.py", "MOST = 3\nB = List[Uint8, MOST]").unwrap();
    assert_eq!(
        catalogue.notes(),
        ["b.py: these replace those of a.py, in that file's types too: MOST"]
    );
}

#[test]
fn a_soft_limit_is_only_for_a_progressive_list_and_follows_the_preset() {
    let minimal = sszdiff_schema::Catalogue::new(sszdiff_schema::Preset::minimal());
    let withdrawals = minimal.resolve("gloas.Withdrawals").unwrap().ty;
    let unbounded = minimal.resolve("ProgressiveList[gloas.Withdrawal]").unwrap().ty;
    assert_eq!((withdrawals.soft_limit(), unbounded.soft_limit()), (Some(4), None));
    assert_eq!(withdrawals.structure(), unbounded.structure());
    for wrong in ["soft_limit(List[Uint8, 4], 2)", "soft_limit(ProgressiveList[Uint8])"] {
        let error = minimal.resolve(wrong).unwrap_err().to_string();
        assert!(error.contains("a soft limit is for a progressive list"), "{error}");
    }
}

#[test]
fn a_progressive_list_may_have_a_limit() {
    let mut catalogue = Catalogue::new(Preset::mainnet());
    let classes = "class Tags(ProgressiveList[Uint16]):\n    LIMIT = 2\n\
        class Open(ProgressiveList[Uint16]):\n    LIMIT = None\n\
        class Bits(ProgressiveBitList):\n    LIMIT = 3\n";
    catalogue.add_schema("tags.py", classes).unwrap();
    let ty = |name| catalogue.resolve(name).unwrap().ty;
    assert_eq!(["Tags", "Open", "Bits"].map(|name| ty(name).limit()), [Some(2), None, Some(3)]);
    assert_eq!(ty("Open").structure(), ty("ProgressiveList[Uint16]").structure());
    assert_ne!(ty("Open").structure(), ty("Tags").structure());
    for name in ["Tags", "Bits", "ProgressiveByteList[4]"] {
        let again = Catalogue::subject_of("schema.py", &ty(name).to_schema()).unwrap();
        assert_eq!(again.structure(), ty(name).structure(), "{name}");
    }
    assert!(catalogue.resolve("ProgressiveList[Uint16, 2, 3]").is_err());
}

#[test]
fn a_bare_name_that_only_heze_changes_means_the_type_before_it() {
    let named = Catalogue::new(Preset::mainnet()).resolve("ExecutionPayloadBid").unwrap();
    assert_eq!((&*named.name, &*named.ty.to_string()), ("gloas.ExecutionPayloadBid", &*named.name));
}

#[test]
fn a_users_constant_changes_the_soft_limit_in_a_forks_type() {
    let dir = tempfile::tempdir().unwrap();
    let file = dir.path().join("own.py");
    let source = "MAX_WITHDRAWALS_PER_PAYLOAD = 32\nclass Own(Container):\n  p: ExecutionPayload\n";
    std::fs::write(&file, source).unwrap();
    let catalogue = Catalogue::load_on_fork(Preset::mainnet(), Some("gloas"), &[file]).unwrap();
    let parts = catalogue.resolve("Own").unwrap().ty.with_parts();
    let limits = Vec::from_iter(parts.iter().filter_map(|part| part.soft_limit()));
    assert!(limits.contains(&32) && !limits.contains(&16), "{limits:?}");
}
