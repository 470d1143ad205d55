//! The moves that vary a value in place. Some parts of the one in focus get a neutral value, which
//! the codec gets right, until one part is left and the focus moves into it.

use sszdiff_corpus_generator::{smallest, used_value};
use sszdiff_reference::{View, join};
use sszdiff_schema::{Kind, Type};

use super::case::{Case, Failure};
use super::parts::{MAX_ELEMENTS, is_tested_alone};
use super::search::{Search, pieces, without};
use super::trials::Trials;
use crate::error::Error;
use crate::operations::{Expected, row};
use crate::probe::holds_bytes;

/// The second is for faults that zeros and empty lists bring about.
pub(super) const NEUTRAL_VALUES: [fn(&Type) -> Vec<u8>; 2] = [smallest, used_value];

/// The encoding of a value like `view` that has these parts.
pub(super) fn with_parts<'a>(view: View, parts: impl Iterator<Item = View<'a>> + Clone) -> Vec<u8> {
    match view.ty().kind() {
        Kind::Union(_) => {
            parts.fold(view.bytes()[..1].into(), |start, it| [&start, it.bytes()].concat())
        }
        _ => join(parts),
    }
}

/// `case` with `part` in place of the one in focus.
pub(super) fn with_focus_as(trials: &Trials, case: &Case, part: &[u8]) -> Option<Case> {
    let mut bytes = case.question.bytes.to_vec();
    case.view().splice(&case.focus, part, &mut bytes);
    case.with_bytes(&trials.fitted(case, bytes))
}

fn all_neutral(trials: &Trials, case: &Case, neutral: fn(&Type) -> Vec<u8>) -> Option<Case> {
    let holder = case.view().descend(&case.focus);
    let is_container = matches!(holder.ty().kind(), Kind::Container(_));
    let distinct = holder.parts().take(if is_container { usize::MAX } else { 1 });
    let values: Vec<_> = distinct.map(|part| (part.ty(), neutral(part.ty()))).collect();
    let parts = values.iter().map(|(ty, bytes)| View::assume_valid(ty, bytes));
    with_focus_as(trials, case, &with_parts(holder, parts.cycle().take(holder.part_count())))
}

/// `case` with every part of the one in focus at its smallest.
pub(crate) fn all_smallest(trials: &Trials, case: &Case) -> Option<Case> {
    let part = case.view().descend(&case.focus);
    (part.part_count() > 0).then(|| all_neutral(trials, case, smallest))?
}

/// A case whose parts in focus are all neutral, and which the codec gets right.
pub(crate) struct Neutralised {
    control: Case,
    /// The parts in which the failing case differs from it.
    pub suspects: Vec<usize>,
}

impl Neutralised {
    /// `None` if the codec is wrong whatever the parts hold, or if they cannot be told apart.
    pub fn of(
        trials: &mut Trials,
        Failure { case, answer }: &Failure,
    ) -> Result<Option<Self>, Error> {
        let holder = case.view().descend(&case.focus);
        // Packed elements have no roots of their own.
        let is_hashed_whole = row(answer.operation).expected == Expected::HashTreeRoot
            && !matches!(holder.ty().kind(), Kind::Container(_))
            && holder.ty().kind().parts().all(Type::is_basic);
        if holder.part_count() == 0
            || holds_bytes(holder.ty())
            || is_hashed_whole
            || !case.focus.is_empty() && is_tested_alone(trials, holder.ty())?
        {
            return Ok(None);
        }
        for neutral in NEUTRAL_VALUES {
            if let Some(control) = all_neutral(trials, case, neutral)
                && trials.ask(&control.question)?.agrees()
            {
                let pairs = holder.parts().zip(control.view().descend(&case.focus).parts());
                let differing = pairs.enumerate().filter(|(_, (a, b))| a.bytes() != b.bytes());
                let suspects = differing.map(|(index, _)| index).collect();
                return Ok(Some(Self { control, suspects }));
            }
        }
        Ok(None)
    }

    /// `case` with only the parts at the ascending indices `kept` as they were.
    fn keeping(&self, trials: &Trials, case: &Case, kept: &[usize]) -> Option<Case> {
        let [own, neutral] = [case, &self.control].map(|it| it.view().descend(&case.focus));
        let part =
            |index| if kept.binary_search(&index).is_ok() { own } else { neutral }.part(index);
        with_focus_as(trials, case, &with_parts(own, (0..own.part_count()).map(part)))
    }

    fn halves(&self) -> [&[usize]; 2] {
        self.suspects.split_at(self.suspects.len() / 2).into()
    }

    /// All the elements of a sequence have one definition, so one half that fails says enough.
    fn offer_one_half(&self, case: &Case, search: &mut Search) -> Result<(), Error> {
        // Often every element is at fault, and the first then saves all the halving.
        let first = self.suspects.get(..1).filter(|_| self.suspects.len() > 2);
        for kept in first.into_iter().chain(self.halves()) {
            if !search.is_over() {
                let candidate = self.keeping(search.trials, case, kept);
                search.first_of(candidate)?;
            }
        }
        Ok(())
    }
}

/// Only a container has fields to name, so a value of another kind is left as it is.
pub(super) fn neutralise_half(from: &Failure, search: &mut Search) -> Result<(), Error> {
    let case = &from.case;
    let stands_for_field = case.only_field().is_some() && !search.trials.is_client();
    if !matches!(case.ty.kind(), Kind::Container(_)) || stands_for_field {
        return Ok(());
    }
    let Some(neutralised) = Neutralised::of(search.trials, from)? else { return Ok(()) };
    let suspects = &neutralised.suspects;
    if let [only] = suspects[..] {
        search.focus_on([&case.focus[..], &[only]].concat());
    } else if !matches!(case.view().descend(&case.focus).ty().kind(), Kind::Container(_)) {
        neutralised.offer_one_half(case, search)?;
    } else if !suspects.is_empty() {
        for half in neutralised.halves() {
            if let Some(candidate) = neutralised.keeping(search.trials, case, half) {
                search.piece(candidate)?;
            }
        }
        // If neither half goes wrong, the fault needs fields of both, and the others can go.
        for piece in pieces(suspects.len()).skip(3) {
            if !search.is_over() {
                let candidate = neutralised.keeping(search.trials, case, &without(suspects, piece));
                search.first_of(candidate)?;
            }
        }
    }
    Ok(())
}

/// Halves a sequence that has too many different elements for each to be taken alone.
pub(super) fn neutralise_half_of_many(from: &Failure, search: &mut Search) -> Result<(), Error> {
    let case = &from.case;
    if matches!(case.ty.kind(), Kind::Container(_)) || case.view().part_count() < MAX_ELEMENTS {
        return Ok(());
    }
    match Neutralised::of(search.trials, from)? {
        Some(it) if it.suspects.len() >= MAX_ELEMENTS => it.offer_one_half(case, search),
        _ => Ok(()),
    }
}
