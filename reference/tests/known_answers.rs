//! The reference against answers that were worked out apart from it.

use std::io::Read;

use sszdiff_reference::{Value, View};
use sszdiff_schema::{Catalogue, Preset, Type};

fn ty(name: &str) -> Type {
    Catalogue::new(Preset::mainnet()).resolve(name).unwrap().ty
}

#[test]
fn a_rejection_names_rule_path_and_offset() {
    for (name, input, rule, path, offset) in [
        ("Uint8", "", "too-short", "", 0),
        ("Uint8", "0000", "trailing-bytes", "", 1),
        ("shape.PairList2", "000000020000", "boolean-range", "[1].flag", 3),
        ("BitVector[1]", "02", "bitvector-padding", "", 0),
        ("BitList[1]", "00", "bitlist-no-delimiter", "", 0),
        ("BitList[1]", "", "bitlist-no-delimiter", "", 0),
        ("BitList[8]", "0100", "bitlist-trailing-zero", "", 1),
        ("BitList[8]", "0002", "bitlist-limit", "", 1),
        ("shape.InU16List1", "0400000001000200", "list-limit", "value", 6),
        ("shape.InU16List1", "0400000001", "partial-element", "value", 4),
        ("shape.InByteList1", "05000000ff", "offset-gap", "", 0),
        ("shape.InByteList4", "00000000", "offset-into-fixed", "", 0),
        ("shape.ListList1", "00000000", "offset-zero", "", 0),
        ("shape.ListList1", "0500000000", "offset-unaligned", "", 0),
        ("shape.ListList2", "0800000007000000", "offset-order", "", 4),
        ("shape.ListListHuge", "fcffffff", "offset-past-end", "", 0),
        ("shape.MaybeU8", "02", "union-selector", "", 0),
        ("shape.MaybeU8", "00ff", "union-none-payload", "", 1),
        ("shape.InMaybeU8", "04000000010000", "trailing-bytes", "value.data", 6),
    ] {
        let (ty, bytes) = (ty(name), hex::decode(input).unwrap());
        let violation = View::new(&ty, &bytes).unwrap_err();
        assert_eq!(
            (violation.rule.name(), &*violation.path(&ty, &bytes), violation.offset),
            (rule, path, offset),
            "{name} {input}"
        );
    }
}

/// The roots were computed with `eth-ssz-specs`, and those of classic unions with `eth-remerkleable`.
#[test]
fn roots_match_other_implementations() {
    for line in include_str!("roots.txt").lines() {
        let [name, input, root] = line.split(';').collect::<Vec<_>>()[..] else { panic!("{line}") };
        let (ty, bytes) = (ty(name), hex::decode(input).unwrap());
        assert_eq!(hex::encode(View::new(&ty, &bytes).unwrap().root()), root, "{name}");
    }
}

#[test]
fn json_is_canonical() {
    let bytes = hex::decode("070e000000051000000011000000aabb0b010201").unwrap();
    let json = View::new(&ty("shape.Interleaved"), &bytes).unwrap().to_json();
    let expected = r#"{"head":"7","first":"0xaabb","middle":"0x05","second":"0x0b","third":[{"flag":true,"number":"258"}]}"#;
    assert_eq!(json.to_string(), expected);
    let too_big = serde_json::from_str(&expected.replace("258", "65536")).unwrap();
    let error = Value::from_json(&ty("shape.Interleaved"), &too_big).unwrap_err();
    assert_eq!(error.to_string(), "at `$.third[0].number`: expected an integer of at most 16 bits");
    for lax in ["+258", "2_58"] {
        let json = serde_json::from_str(&expected.replace("258", lax)).unwrap();
        assert!(Value::from_json(&ty("shape.Interleaved"), &json).is_err(), "{lax}");
    }
}

#[test]
fn a_stream_is_read_to_its_length_and_no_further() {
    let mut stream = [1u8, 2].chain(&[3u8, 4][..]);
    assert_eq!(Value::read_from(&ty("ByteList[4]"), &mut stream, 3).unwrap().encode(), [1, 2, 3]);
    assert!(Value::read_from(&ty("ByteList[4]"), &mut stream, u64::MAX).is_err());
}

#[test]
fn each_violation_is_explained_with_its_numbers() {
    let catalogue = sszdiff_schema::Catalogue::new(sszdiff_schema::Preset::mainnet());
    let mut explained = std::collections::BTreeSet::new();
    for (name, digits, words) in [
        ("Uint16", "01", "the value has 1 bytes, but needs at least 2"),
        ("Uint16", "010203", "has 3 bytes, but its type has 2"),
        ("Vector[Boolean, 2]", "0107", "is 7 at byte 1"),
        ("BitVector[4]", "10", "past the end of its BitVector[4], in byte 0"),
        ("BitList[4]", "", "no set bit"),
        ("BitList[4]", "0100", "a zero at byte 1"),
        ("BitList[4]", "20", "has 5 bits, but its limit is 4"),
        ("List[ByteList[4], 1]", "0800000008000000", "has 2 elements, but its limit is 1"),
        ("List[Uint16, 4]", "010203", "has 3 bytes, but each element has 2"),
        ("Vector[ByteList[4], 1]", "0500000000", "is 5, but the fixed part of the value has 4"),
        ("Vector[ByteList[4], 1]", "03000000", "is 3, but the fixed part of the value has 4"),
        ("List[ByteList[4], 2]", "00000000", "is 0, but the value is not empty"),
        ("List[ByteList[4], 2]", "0500000000", "is 5, but the first offset"),
        ("List[ByteList[4], 2]", "0800000007000000", "at byte 4 is 7, which is below"),
        (
            "List[List[ByteList[4], 2], 1]",
            "040000000800000009000000",
            "at byte 8 is 9, but `[0]` has only 8",
        ),
        ("Union[None, Uint8]", "02", "the selector 2"),
        ("Union[None, Uint8]", "000102", "2 bytes follow"),
    ] {
        let (ty, bytes) = (catalogue.resolve(name).unwrap().ty, hex::decode(digits).unwrap());
        let violation = sszdiff_reference::View::new(&ty, &bytes).unwrap_err();
        let explanation = violation.explanation(&ty, &bytes);
        assert!(explanation.contains(words), "{explanation}");
        explained.insert(violation.rule);
    }
    assert_eq!(explained.len(), sszdiff_schema::Rule::ALL.len());
}
