//! When one wrong answer explains another. Nothing else keeps a wrong answer from being a finding.
//!
//! Throughout, a panic, a crash, a hang or an allocation is explained only by one like it, at the
//! same location: no wrong value or refusal makes a sound library fail in that way.

use sszdiff_codecs::Operation::{self, BuiltRoot, FromJson, Marshal, Read, Root, Unmarshal};
use sszdiff_codecs::{Operations, Status};
use sszdiff_reference::{View, write_plain};
use sszdiff_schema::Type;

use super::wrong_answer::WrongAnswer;
use crate::operations::{Expected, row};

/// All the wrong answers that one codec gave for one input.
pub(crate) struct WrongAnswers<'a> {
    pub ty: &'a Type,
    pub is_valid: bool,
    pub all: &'a [WrongAnswer],
}

impl<'a> WrongAnswers<'a> {
    /// Those that follow from no other.
    pub fn independent(&self) -> Vec<WrongAnswer> {
        let own = self.all.iter().filter(|it| self.explanation(it).is_none());
        let mut own: Vec<WrongAnswer> = own.cloned().collect();
        // With no sound decoded value to hash, the built one shows what `root` would have shown.
        if own.iter().any(|it| it.operation == Unmarshal) {
            for built_root in own.iter_mut().filter(|it| it.operation == BuiltRoot) {
                built_root.filed_as = Root;
            }
        }
        own
    }

    /// The independent answer that `answer` follows from, or else `answer` itself.
    pub fn origin(&self, answer: &'a WrongAnswer) -> &'a WrongAnswer {
        self.explanation(answer).map_or(answer, |other| self.origin(other))
    }

    fn of(&self, operation: Operation) -> Option<&'a WrongAnswer> {
        self.all.iter().find(|it| it.operation == operation)
    }

    fn explanation(&self, answer: &WrongAnswer) -> Option<&'a WrongAnswer> {
        let mut rests_on = row(answer.operation).rests_on;
        // Where a type has no encoder, `read` shows what the decoder did.
        if answer.operation == Root && !answer.asked_with.contains(Unmarshal) {
            rests_on = rests_on | Operations::of(&[Read]);
        }
        let mut bases = rests_on.iter().filter_map(|it| self.of(it));
        bases.find(|basis| self.follows(answer, basis))
    }

    /// `basis` is of an operation that `answer`'s rests on.
    fn follows(&self, answer: &WrongAnswer, basis: &'a WrongAnswer) -> bool {
        let own = row(answer.operation);
        let other = row(basis.operation);
        let is_of_same_value = own.decodes() == other.decodes();
        if !self.is_valid {
            // That a decoder and a constructor both take a list past its limit is two faults.
            return is_of_same_value && answer.fails_like(basis);
        }
        // A fault in decoding cannot reach a value that was built.
        if !is_of_same_value && self.origin(basis).operation == Unmarshal {
            return false;
        }
        match (answer.status, basis.status) {
            (Status::Ok, Status::Ok) => self.result_follows(answer, basis),
            // The protocol has an empty result for a decoded value that the encoder refuses.
            (Status::Ok, _) => {
                basis.operation == Marshal && own.decodes() && answer.payload.is_empty()
            }
            // A hasher may refuse a value that no encoding stands for.
            (Status::Rejected, Status::Ok) => {
                is_of_same_value
                    && own.expected == Expected::HashTreeRoot
                    && self.shows_broken_value(basis)
            }
            // There was no value to work on, or the one hasher refused both values.
            (Status::Rejected, _) => is_of_same_value || own.expected == Expected::HashTreeRoot,
            _ => answer.fails_like(basis),
        }
    }

    /// Both answers are wrong results.
    fn result_follows(&self, answer: &WrongAnswer, basis: &WrongAnswer) -> bool {
        match (row(answer.operation).expected, row(basis.operation).expected) {
            (Expected::EncodedSize, Expected::Encoding) => {
                answer.payload == (basis.payload.len() as u64).to_le_bytes()
            }
            (Expected::HashTreeRoot, Expected::Encoding) => {
                let held = View::new(self.ty, &basis.payload);
                held.is_ok_and(|held| answer.payload == held.root())
                    || self.shows_broken_value(basis)
            }
            // If the round trip is right although the encoder is wrong, the decoder mirrors the
            // encoder's fault. That is one issue.
            (Expected::PlainForm, Expected::Encoding) if basis.operation == Marshal => {
                self.of(Unmarshal).is_none()
            }
            (Expected::PlainForm, Expected::Encoding) => {
                let mut held = Vec::new();
                write_plain(self.ty, &basis.payload, &mut held).is_ok() && answer.payload == held
                    || self.shows_broken_value(basis)
            }
            (own, other) => own == other && answer.payload == basis.payload,
        }
    }

    /// Whether a wrong result shows that the library holds something that is no value of the type,
    /// and so has no right root. An empty encoding may be the encoder's refusal of such a thing.
    fn shows_broken_value(&self, result: &WrongAnswer) -> bool {
        row(result.operation).expected == Expected::Encoding
            && (result.payload.is_empty() || View::new(self.ty, &result.payload).is_err())
            && !self.is_encoders_fault(result)
    }

    /// Whether a wrong encoding comes from a right value. The sign of that is an encoder that goes
    /// wrong alike on a decoded and on a built value.
    fn is_encoders_fault(&self, encoding: &WrongAnswer) -> bool {
        let decoded =
            if encoding.operation == Marshal { self.of(Unmarshal) } else { Some(encoding) };
        decoded.is_some_and(|decoded| self.origin(decoded).operation == Marshal)
    }
}

/// Whether a wrong answer for a part, tried alone, can account for one for the value that holds it.
pub(crate) fn part_explains(part: &WrongAnswer, whole: &WrongAnswer) -> bool {
    let is_same_operation = part.filed_as == whole.filed_as;
    if whole.is_failure() {
        return is_same_operation && part.fails_like(whole);
    }
    if whole.status == Status::Rejected && row(whole.operation).decodes() {
        // A fault in encoding a part cannot make the decoder refuse.
        return is_same_operation || part.operation == Unmarshal;
    }
    let is_wrong_root =
        whole.status == Status::Ok && row(whole.operation).expected == Expected::HashTreeRoot;
    if is_wrong_root && (part.filed_as, part.status) == (Unmarshal, Status::Rejected) {
        // The whole has a root, so there the part was not refused.
        return false;
    }
    is_same_operation || row(whole.operation).rests_on_parts.contains(part.filed_as)
}

/// Whether a wrong answer for a value that a probe starts from or leads to, or to a
/// plainer request, accounts for a wrong answer to the request itself.
pub(crate) fn basis_explains(basis: &WrongAnswer, request: &WrongAnswer) -> bool {
    let is_alike = match request.status {
        Status::Rejected => basis.status != Status::Ok,
        // The protocol has an empty result for a value that was read, and that the encoder refuses.
        Status::Ok if request.operation == FromJson && request.payload.is_empty() => {
            basis.operation == Marshal || basis.fails_like(request)
        }
        _ => basis.fails_like(request),
    };
    is_alike && row(request.operation).rests_on.contains(basis.filed_as)
}

#[cfg(test)]
mod tests;
