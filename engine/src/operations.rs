//! What each operation is given, what the spec answers, and which others its answer rests on.
//! Asking, comparing and judging all read this table, and know no operation that it lacks.

use sszdiff_codecs::Operation::{self, *};
use sszdiff_codecs::Operations;
use sszdiff_corpus_generator::{Pack, Site};
use sszdiff_reporter::Kind::{self, *};

/// How the library comes by the value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Input {
    /// It decodes the bytes.
    Decoded,
    /// It decodes them into a value that already holds another.
    DecodedIntoUsed,
    /// It decodes them, and is asked only if they are valid.
    DecodedIfValid,
    /// Its constructors build it from plain form.
    Built,
    /// It makes its default value.
    Default,
    /// It gets a valid value's bytes, and a request in JSON.
    Request,
    /// It gets none: its definition of the type is read.
    Type,
}

/// The spec's answer for a valid value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Expected {
    Encoding,
    /// The buffer that was decoded, as it was.
    Unchanged,
    EncodedSize,
    PlainForm,
    HashTreeRoot,
    KeccakRoot,
    /// The root and then the encoding, in each call of each thread.
    SameInThreads,
    /// The nodes at the requested indices, and their helpers.
    Proof,
    /// Whether a given proof holds.
    Acceptance,
    /// The roots and encodings that a sequence of edits leads to.
    EditResults,
    /// The value's canonical JSON, as a value and not as text.
    Json,
    /// The encoding of the value that JSON stands for, or a refusal if it is malformed.
    ValueOfJson,
    /// Whether two values are equal.
    Equality,
    GeneralizedIndex,
    /// Bounds that admit every encoding of the type.
    Bounds,
    /// The root, and the parts at the requested paths.
    Parts,
    /// No difference from the spec's definition.
    SameDefinition,
    /// The spec has no say.
    Anything,
}

pub(crate) struct Row {
    pub operation: Operation,
    pub input: Input,
    pub expected: Expected,
    /// Of a wrong answer that is no panic, crash, hang or allocation. `None` if none is wrong.
    pub kind: Option<Kind>,
    /// The operations whose work this one repeats on the same value.
    pub rests_on: Operations,
    /// The operations, besides itself, whose work it does on the value's parts.
    pub rests_on_parts: Operations,
}

const NOTHING: &[Operation] = &[];
/// A decoded value is seen only through the encoder, which sizes and appends each part.
const CODING: &[Operation] = &[Unmarshal, Marshal, Size, MarshalAppend];
const ENCODING: &[Operation] = &[Marshal, Size, MarshalAppend];
const HASHING: &[Operation] = &[Unmarshal, Root, BuiltRoot];

const fn entry(
    operation: Operation,
    input: Input,
    expected: Expected,
    kind: Option<Kind>,
    rests_on: &[Operation],
    rests_on_parts: &[Operation],
) -> Row {
    Row {
        operation,
        input,
        expected,
        kind,
        rests_on: Operations::of(rests_on),
        rests_on_parts: Operations::of(rests_on_parts),
    }
}

/// Its length and the assertion below keep an operation without a row from compiling.
#[rustfmt::skip]
static TABLE: [Row; Operation::EVERY.len()] = {
    use Expected::*;
    use Input::*;
    [
        entry(Unmarshal,       Decoded,         Encoding,     Some(UnmarshalDiff),   &[Marshal],                         CODING),
        entry(Root,            Decoded,         HashTreeRoot, Some(HtrMismatch),     &[Unmarshal],                       HASHING),
        entry(Marshal,         Built,           Encoding,     Some(MarshalMismatch), NOTHING,                            ENCODING),
        entry(Size,            Built,           EncodedSize,  Some(MarshalMismatch), &[Marshal],                         ENCODING),
        entry(BuiltRoot,       Built,           HashTreeRoot, Some(HtrMismatch),     &[Root, Marshal],                   HASHING),
        entry(DefaultRoot,     Default,         HashTreeRoot, Some(HtrMismatch),     &[Root, Marshal, BuiltRoot],        HASHING),
        entry(MarshalAppend,   Built,           Encoding,     Some(StreamMismatch),  &[Marshal],                         ENCODING),
        entry(MarshalStream,   Built,           Encoding,     Some(StreamMismatch),  &[Marshal],                         ENCODING),
        entry(UnmarshalStream, Decoded,         Encoding,     Some(StreamMismatch),  &[Unmarshal, Marshal],              CODING),
        entry(UnmarshalReuse,  DecodedIntoUsed, Encoding,     Some(UnmarshalDiff),   &[Unmarshal, Marshal],              CODING),
        entry(ReuseRoot,       DecodedIntoUsed, HashTreeRoot, Some(HtrMismatch),     &[Unmarshal, Root, UnmarshalReuse], &[Unmarshal, Root, BuiltRoot, UnmarshalReuse]),
        entry(RootStream,      Built,           HashTreeRoot, Some(StreamMismatch),  &[Root, Marshal, BuiltRoot],        HASHING),
        entry(Prove,           Request,         Proof,        Some(ProofMismatch),   &[Unmarshal, Root],                 NOTHING),
        entry(ProveMulti,      Request,         Proof,        Some(ProofMismatch),   &[Unmarshal, Root, Prove],          NOTHING),
        entry(ProveCompressed, Request,         Proof,        Some(ProofMismatch),   &[Unmarshal, Root, ProveMulti],     NOTHING),
        entry(Verify,          Request,         Acceptance,   Some(ProofMismatch),   NOTHING,                            NOTHING),
        entry(VerifyMulti,     Request,         Acceptance,   Some(ProofMismatch),   NOTHING,                            NOTHING),
        entry(RootKeccak,      Request,         KeccakRoot,   Some(HtrMismatch),     &[Unmarshal, Root],                 NOTHING),
        entry(Edit,            Request,         EditResults,  Some(HtrMismatch),     &[Unmarshal, Root, Marshal, BuiltRoot], NOTHING),
        entry(Measure,         Request,         Anything,     None,                  NOTHING,                            NOTHING),
        entry(Definition,      Type,            SameDefinition, Some(DefinitionMismatch), NOTHING,                       NOTHING),
        entry(Read,            Decoded,         PlainForm,    Some(UnmarshalDiff),   &[Unmarshal, Marshal],              CODING),
        entry(ToJson,          Request,         Json,         Some(JsonMismatch),    &[Unmarshal, Read],                 NOTHING),
        entry(FromJson,        Request,         ValueOfJson,  Some(JsonMismatch),    &[Unmarshal, Marshal],              NOTHING),
        entry(Equals,          Request,         Equality,     Some(AccessMismatch),  &[Unmarshal, Marshal, Read],        NOTHING),
        entry(PathIndex,       Request,         GeneralizedIndex, Some(ProofMismatch), NOTHING,                          NOTHING),
        entry(SizeBounds,      Request,         Bounds,       Some(MarshalMismatch), NOTHING,                            NOTHING),
        entry(PartialTree,     Request,         Parts,        Some(ProofMismatch),   &[Unmarshal, Root, Read],           NOTHING),
        entry(ProveCompact,    Request,         Proof,        Some(ProofMismatch),   &[Unmarshal, Root, ProveMulti],     NOTHING),
        entry(EditAndRead,     Request,         EditResults,  Some(AccessMismatch),  &[Unmarshal, Root, Marshal, BuiltRoot, Read, Edit, Equals], NOTHING),
        entry(TreeRoot,        DecodedIfValid,  HashTreeRoot, Some(ProofMismatch), &[Unmarshal, Root],                 &[Unmarshal, Root]),
        entry(InputKept,       DecodedIfValid,  Unchanged,  Some(UnmarshalDiff),   &[Unmarshal],                       &[Unmarshal]),
        entry(UnmarshalOwned,  DecodedIfValid,  Encoding,   Some(UnmarshalDiff),   &[Unmarshal, Marshal, InputKept],   CODING),
        entry(Threads,         Request,         SameInThreads, Some(HtrMismatch),    &[Unmarshal, Root, Marshal],        NOTHING),
    ]
};

const _: () = {
    let mut at = 0;
    while at < TABLE.len() {
        assert!(TABLE[at].operation as usize == at, "rows follow the order of the operations");
        at += 1;
    }
};

#[inline]
pub(crate) fn row(operation: Operation) -> &'static Row {
    &TABLE[operation as usize]
}

/// The operations whose row satisfies a condition, as a constant.
macro_rules! rows_where {
    ($pattern:pat $(if $guard:expr)?) => {{
        let mut chosen = [Unmarshal; TABLE.len()];
        let mut count = 0;
        let mut at = 0;
        while at < TABLE.len() {
            if matches!((TABLE[at].input, TABLE[at].expected), $pattern $(if $guard)?) {
                chosen[count] = TABLE[at].operation;
                count += 1;
            }
            at += 1;
        }
        Operations::of(chosen.split_at(count).0)
    }};
}

/// A larger case of the sweep gets fewer operations, and so do the values that the judge makes of it.
pub(crate) const MAX_FULLY_CHECKED_BYTES: usize = Pack::MAX_FULLY_CHECKED_BYTES;

pub(crate) const EVERY: Operations = Operations::of(Operation::EVERY);
/// What is asked of a malformed input. A codec gets a [stand-in](DECODING_STAND_INS) only if it needs it.
pub(crate) const DECODING: Operations = rows_where!(
    (Input::Decoded | Input::DecodedIntoUsed, Expected::Encoding)
        | (Input::Decoded | Input::Type, _)
);
/// What is asked of every valid input.
pub(crate) const ON_VALID: Operations =
    rows_where!((input, _) if !matches!(input, Input::Default | Input::Request));
/// The others get no plain form, which is as large as the input.
pub(crate) const WITH_PLAIN_FORM: Operations =
    rows_where!((Input::Built | Input::Default, _) | (_, Expected::PlainForm));
/// What is asked of a default value besides.
pub(crate) const ON_DEFAULT: Operations = rows_where!((Input::Default, _));
pub(crate) const REUSING: Operations = rows_where!((Input::DecodedIntoUsed, _));
pub(crate) const ROOTS: Operations = rows_where!((_, Expected::HashTreeRoot));
/// The requests that are judged.
pub(crate) const PROBES: Operations =
    rows_where!((Input::Request, expected) if !matches!(expected, Expected::Anything));

/// A decoded value is seen through the encoder, so `marshal` is needed to tell which of them is wrong.
pub(crate) const ROUND_TRIP: Operations = Operations::of(&[Unmarshal, Marshal, Definition]);

/// They show whether a decoder accepts an input where the type has no `unmarshal`.
pub(crate) const DECODING_STAND_INS: Operations = Operations::of(&[Read, Root]);

/// The plainest of `offered` that shows whether a codec takes a value. A client's type may only
/// decode, only encode or only hash.
pub(crate) fn taking(offered: Operations) -> Operation {
    let plainest_first = [Unmarshal, Read, Root, Marshal, BuiltRoot, Size];
    plainest_first.into_iter().find(|it| offered.contains(*it)).unwrap_or(Unmarshal)
}

/// The one of `offered` that shows a value's root.
pub(crate) fn hashing(offered: Operations) -> Operation {
    if !offered.contains(Root) && offered.contains(BuiltRoot) { BuiltRoot } else { Root }
}

/// `wanted`, and what stands in for its `unmarshal` and its `root` where a codec offers only `offered`.
pub(crate) fn with_stand_ins(wanted: Operations, offered: Operations) -> Operations {
    let root = wanted.contains(Root).then(|| hashing(offered));
    wanted | root.into_iter().chain([taking(offered)]).collect()
}

/// `operations` with all that they rest on, which tell whether a wrong answer is their own.
pub(crate) fn with_bases(operations: Operations) -> Operations {
    operations.iter().fold(operations, |all, it| all | with_bases(row(it).rests_on))
}

/// What is asked of a sweep's case of `size` bytes.
pub(crate) fn operations_on(site: &Site, size: usize) -> Operations {
    let is_small = size <= MAX_FULLY_CHECKED_BYTES;
    if site.is_for_every_name() || site.is_whole_value() && is_small {
        return EVERY;
    }
    if is_small && !site.is_long_list() && !site.has_many_parts() {
        // The rest of such a case is empty, so whatever a used value keeps would show at every site.
        return EVERY.without(REUSING);
    }
    let coding =
        if site.is_long_list() { Operations::of(&[Unmarshal, Definition]) } else { ROUND_TRIP };
    // A state has hundreds of sites, and one root of a full list of transactions takes 27 million hashes.
    if site.has_root_shown_elsewhere() { coding } else { coding | Operations::of(&[Root]) }
}

impl Row {
    pub fn decodes(&self) -> bool {
        matches!(self.input, Input::Decoded | Input::DecodedIntoUsed | Input::DecodedIfValid)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_operation_rests_on_itself_through_others() {
        for start in Operation::EVERY {
            let mut reached = row(*start).rests_on;
            for _ in Operation::EVERY {
                reached = reached.iter().fold(reached, |all, next| all | row(next).rests_on);
            }
            assert!(!reached.contains(*start), "{start:?}");
        }
    }

    #[test]
    fn every_judged_operation_is_asked_of_some_input() {
        let judged: Operations = EVERY.iter().filter(|it| row(*it).kind.is_some()).collect();
        assert_eq!(ON_VALID | ON_DEFAULT | PROBES, judged);
    }
}
