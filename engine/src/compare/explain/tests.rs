use sszdiff_codecs::Operation::*;
use sszdiff_codecs::Operations;
use sszdiff_codecs::Status::{Crash, Panic, Rejected};
use sszdiff_schema::{Catalogue, Preset};

use super::*;

const OK: Status = Status::Ok;

fn wrong(operation: Operation, status: Status, payload: impl AsRef<[u8]>) -> WrongAnswer {
    WrongAnswer {
        operation,
        filed_as: operation,
        status,
        payload: payload.as_ref().into(),
        expected: (OK, Vec::new()),
        asked_with: Operations::NONE,
        journal_number: 0,
    }
}

/// The operations that the findings are filed under, for a value of `Uint16`.
fn findings(is_valid: bool, all: &[WrongAnswer]) -> Vec<Operation> {
    let ty = Catalogue::new(Preset::mainnet()).resolve("Uint16").unwrap().ty;
    WrongAnswers { ty: &ty, is_valid, all }.independent().iter().map(|it| it.filed_as).collect()
}

fn root_of(bytes: [u8; 2]) -> Vec<u8> {
    [&bytes[..], &[0; 30]].concat()
}

#[test]
fn a_refused_value_has_no_root_but_the_built_one_stands_in() {
    let refused = [wrong(Unmarshal, Rejected, ""), wrong(Root, Rejected, "")];
    assert_eq!(findings(true, &refused), [Unmarshal]);
    for built in [wrong(BuiltRoot, OK, [9; 32]), wrong(BuiltRoot, Rejected, "")] {
        assert_eq!(findings(true, &[&refused[..], &[built]].concat()), [Unmarshal, Root]);
    }
}

#[test]
fn a_root_follows_only_if_it_is_that_of_the_wrong_value() {
    let decoded = wrong(Unmarshal, OK, [1, 0]);
    assert_eq!(findings(true, &[decoded.clone(), wrong(Root, OK, root_of([1, 0]))]), [Unmarshal]);
    assert_eq!(findings(true, &[decoded, wrong(Root, OK, root_of([2, 0]))]), [Unmarshal, Root]);
}

#[test]
fn an_encoders_fault_explains_encodings_and_sizes_but_no_root() {
    let encoder = [
        wrong(Unmarshal, OK, [1, 2, 3]),
        wrong(Marshal, OK, [1, 2, 3]),
        wrong(Size, OK, 3u64.to_le_bytes()),
        wrong(MarshalAppend, OK, [1, 2, 3]),
    ];
    assert_eq!(findings(true, &encoder), [Marshal]);
    for root in [Root, BuiltRoot] {
        let all = [&encoder[..], &[wrong(root, OK, [9; 32])]].concat();
        assert_eq!(findings(true, &all), [Marshal, root]);
    }
    let other_size = [wrong(Marshal, OK, [1, 2, 3]), wrong(Size, OK, 4u64.to_le_bytes())];
    assert_eq!(findings(true, &other_size), [Marshal, Size]);
}

#[test]
fn a_panic_or_crash_is_explained_only_by_one_at_its_site() {
    for operation in Operation::EVERY.iter().copied() {
        for basis in row(operation).rests_on.iter() {
            for status in [Panic, Crash] {
                let failure = wrong(operation, status, "a.rs:1\nmessage");
                let is_explained = |other: WrongAnswer| {
                    let by_request = basis_explains(&other, &failure);
                    let by_value = !findings(true, &[other, failure.clone()]).contains(&operation);
                    (by_request, by_value)
                };
                assert!(is_explained(wrong(basis, status, "a.rs:1\nanother message")).0);
                for other in [
                    wrong(basis, status, "a.rs:2"),
                    wrong(basis, Rejected, ""),
                    wrong(basis, OK, []),
                ] {
                    assert!(!part_explains(&other, &failure));
                    assert_eq!(is_explained(other), (false, false), "{operation:?} {basis:?}");
                }
            }
        }
    }
    let same_site = [wrong(Unmarshal, Panic, "a.rs:1\none"), wrong(Root, Panic, "a.rs:1\ntwo")];
    assert_eq!(findings(true, &same_site), [Unmarshal]);
}

#[test]
fn a_decoder_and_a_constructor_that_take_too_long_a_list_are_two_faults() {
    let all = [wrong(Unmarshal, OK, [1]), wrong(Marshal, OK, [1]), wrong(UnmarshalStream, OK, [])];
    assert_eq!(findings(false, &all), [Unmarshal, Marshal]);
}

#[test]
fn a_fault_in_encoding_explains_no_proof_and_no_refusal() {
    let encoding = wrong(Marshal, OK, [1]);
    assert!(!basis_explains(&encoding, &wrong(Prove, OK, [1])));
    assert!(basis_explains(&encoding, &wrong(Edit, OK, [1])));
    assert!(basis_explains(&wrong(Root, OK, [1]), &wrong(Prove, OK, [1])));
    assert!(!part_explains(&encoding, &wrong(Unmarshal, Rejected, "")));
    assert!(!part_explains(&encoding, &wrong(Root, OK, [1])));
    assert!(part_explains(&encoding, &wrong(Unmarshal, OK, [1])));
}

#[test]
fn an_encoder_that_refuses_explains_only_an_empty_result_of_json() {
    let refusal = wrong(Marshal, Rejected, "");
    assert!(basis_explains(&refusal, &wrong(FromJson, OK, [])));
    assert!(!basis_explains(&refusal, &wrong(FromJson, OK, [1])));
}

#[test]
fn a_part_that_is_refused_alone_explains_a_refused_root_but_no_wrong_one() {
    let part = wrong(Unmarshal, Rejected, "");
    assert!(part_explains(&part, &wrong(Root, Rejected, "")));
    assert!(!part_explains(&part, &wrong(Root, OK, [9; 32])));
}
