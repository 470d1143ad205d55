//! Which of a codec's wrong answers on one input are faults of their own, and which only follow
//! from another.

use sszdiff_codecs::Operation::{self, *};
use sszdiff_codecs::{Answer, Status};
use sszdiff_reporter::{Kind, printable};
use sszdiff_schema::Constructor;

use super::{Batch, Item, describe};

#[derive(Clone, Debug)]
pub(crate) struct Divergence {
    pub operation: Operation,
    pub status: Status,
    /// The first line of a panic's or a crash's payload.
    site: String,
    pub expected: String,
    pub actual: String,
    pub first_difference: Option<usize>,
}

pub(super) fn divergences(
    batch: &Batch,
    item: &Item,
    given: &[(Operation, Answer)],
) -> Vec<Divergence> {
    let wrong: Vec<_> = given
        .iter()
        .copied()
        .filter(|(operation, answer)| !batch.agrees(item, *operation, *answer))
        .collect();
    let judge = Judge { wrong: &wrong, is_valid: item.verdict.is_ok() };
    let own =
        wrong.iter().filter(|(operation, answer)| !judge.follows_from_another(*operation, *answer));
    own.map(|&(operation, answer)| {
        let expected = batch.expected(item, operation);
        let differs_at =
            || expected.payload.iter().zip(answer.payload).take_while(|(a, b)| a == b).count();
        Divergence {
            // With no sound decoded value to hash, the built one stands in for it.
            operation: if operation == BuiltRoot && judge.decoded_value_is_unsound() {
                Root
            } else {
                operation
            },
            status: answer.status,
            site: printable(
                String::from_utf8_lossy(answer.payload).lines().next().unwrap_or_default(),
            ),
            expected: describe::expected(batch, item, operation),
            actual: describe::actual(operation, answer),
            first_difference: (describe::gives_encoding(operation)
                && answer.status == expected.status)
                .then(differs_at),
        }
    })
    .collect()
}

struct Judge<'a> {
    wrong: &'a [(Operation, Answer<'a>)],
    is_valid: bool,
}

impl Judge<'_> {
    fn answer(&self, operation: Operation) -> Option<Answer<'_>> {
        self.wrong.iter().find(|(other, _)| *other == operation).map(|(_, answer)| *answer)
    }

    /// Whether `other` went wrong in the same way as `answer`.
    fn repeats(&self, other: Operation, answer: Answer) -> bool {
        fn first_line(payload: &[u8]) -> Option<&[u8]> {
            payload.split(|byte| *byte == b'\n').next()
        }
        self.answer(other).is_some_and(|other| match answer.status {
            _ if other.status != answer.status => false,
            Status::Ok => !self.is_valid || other.payload == answer.payload,
            Status::Panic | Status::Crash => {
                first_line(other.payload) == first_line(answer.payload)
            }
            _ => true,
        })
    }

    /// The decoded value is seen only through the encoder, whose faults are not the decoder's.
    fn encoder_explains(&self, answer: Answer) -> bool {
        let refused = answer.status == Status::Ok && answer.payload.is_empty();
        let encoder_failed =
            self.answer(Marshal).is_some_and(|marshal| marshal.status != Status::Ok);
        self.is_valid
            && (answer.status != Status::Rejected && self.repeats(Marshal, answer)
                || refused && encoder_failed)
    }

    fn decoded_value_is_unsound(&self) -> bool {
        self.answer(Unmarshal).is_some_and(|answer| !self.encoder_explains(answer))
    }

    fn follows_from_another(&self, operation: Operation, answer: Answer) -> bool {
        let repeats =
            |others: &[Operation]| others.iter().any(|other| self.repeats(*other, answer));
        let marshal = self.answer(Marshal);
        let could_not_build = marshal.is_some_and(|marshal| marshal.status != Status::Ok)
            && answer.status != Status::Ok;
        match operation {
            Unmarshal => self.encoder_explains(answer),
            UnmarshalStream | UnmarshalReuse => {
                repeats(&[Unmarshal]) || self.encoder_explains(answer)
            }
            Root => self.decoded_value_is_unsound(),
            Size => {
                could_not_build
                    || marshal.is_some_and(|marshal| {
                        answer.payload == (marshal.payload.len() as u64).to_le_bytes()
                    })
            }
            MarshalAppend | MarshalStream => could_not_build || repeats(&[Marshal]),
            BuiltRoot => marshal.is_some() || repeats(&[Root]) && !self.decoded_value_is_unsound(),
            DefaultRoot | RootStream => {
                could_not_build || self.decoded_value_is_unsound() || repeats(&[Root, BuiltRoot])
            }
            ReuseRoot => repeats(&[Root]) || self.answer(UnmarshalReuse).is_some(),
            _ => false,
        }
    }
}

impl Divergence {
    pub fn kind(&self) -> Kind {
        match (self.status, self.operation) {
            (Status::Panic, _) => Kind::Panic,
            (Status::Crash, _) => Kind::Crash,
            (Status::Timeout, _) => Kind::Timeout,
            (Status::Memory, _) => Kind::Memory,
            (_, Unmarshal | UnmarshalReuse) => Kind::UnmarshalDiff,
            (_, Marshal | Size) => Kind::MarshalMismatch,
            (_, MarshalAppend | MarshalStream | UnmarshalStream | RootStream) => {
                Kind::StreamMismatch
            }
            (_, Prove | ProveMulti | ProveCompressed | Verify | VerifyMulti) => Kind::ProofMismatch,
            _ => Kind::HtrMismatch,
        }
    }

    /// The part of the signature that tells faults of one operation apart. `constructor` is that
    /// of the innermost valid value that shows the fault.
    pub fn cause(&self, item: &Item, constructor: Constructor) -> String {
        let constructor =
            if gives_root(self.operation) { constructor } else { encoding_family(constructor) };
        match (self.status, &item.verdict) {
            (Status::Panic | Status::Crash, _) => self.site.clone(),
            (Status::Ok, Err(violation)) => format!("accepts {}", violation.rule),
            (Status::Ok, _) => format!("wrong {constructor}"),
            (Status::Rejected, _) => format!("rejects {constructor}"),
            // Several rules can lead into one unchecked loop or allocation, so the rule is left out.
            (_, Err(violation)) => {
                format!("on a malformed {}", encoding_family(violation.constructor))
            }
            (_, Ok(_)) => "on a valid input".into(),
        }
    }

    /// Whether this divergence in a part accounts for `outer`, in the value that holds the part.
    pub fn explains(&self, outer: &Self) -> bool {
        let rests_on: &[Operation] = match outer.operation {
            Unmarshal | UnmarshalStream | UnmarshalReuse if outer.status == Status::Rejected => {
                &[Unmarshal]
            }
            Unmarshal | UnmarshalStream | UnmarshalReuse => {
                &[Unmarshal, Marshal, Size, MarshalAppend]
            }
            Marshal | Size | MarshalAppend | MarshalStream => &[Marshal, Size, MarshalAppend],
            _ => &[Root, BuiltRoot, Unmarshal],
        };
        self.operation == outer.operation || rests_on.contains(&self.operation)
    }
}

fn gives_root(operation: Operation) -> bool {
    !describe::gives_encoding(operation) && operation != Size
}

/// Constructors that differ only in their roots are encoded and decoded by the same code.
fn encoding_family(constructor: Constructor) -> Constructor {
    match constructor {
        Constructor::PackedVector => Constructor::Vector,
        Constructor::PackedList | Constructor::ProgressiveList => Constructor::List,
        Constructor::ProgressiveBitList => Constructor::BitList,
        Constructor::ProgressiveContainer => Constructor::Container,
        Constructor::CompatibleUnion => Constructor::Union,
        other => other,
    }
}
