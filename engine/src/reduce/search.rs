//! The one search, which both finds the part at fault and shrinks an input.

use super::case::{Case, Failure};
use super::trials::Trials;
use crate::error::Error;

/// A way to make a failure's case smaller. It offers its candidates to the search.
pub(crate) type Move = fn(&Failure, &mut Search) -> Result<(), Error>;

/// The moves for a failure, in the order in which they are tried.
pub(crate) type Moves = fn(&Failure, &Trials) -> &'static [Move];

/// Gives a candidate's failure, if that is the fault of the failure that the candidate was made from.
type StillFails<'a> = dyn FnMut(&mut Trials, Case, &Failure) -> Result<Option<Failure>, Error> + 'a;

/// The least cases that still fail as `start` does. There are several if a move has split it into
/// pieces of which more than one fails.
pub(crate) fn reduce(
    trials: &mut Trials,
    start: Failure,
    moves: Moves,
    still_fails: &mut StillFails,
) -> Result<Vec<Failure>, Error> {
    let mut open = vec![start];
    let mut least = Vec::new();
    while let Some(failure) = open.pop() {
        let moves = moves(&failure, trials);
        let mut search = Search { trials, still_fails, from: &failure, smaller: Vec::new() };
        for next_move in moves {
            if search.is_over() {
                break;
            }
            next_move(&failure, &mut search)?;
        }
        let smaller = search.smaller;
        if smaller.is_empty() {
            least.push(failure);
        }
        open.extend(smaller.into_iter().rev());
    }
    Ok(least)
}

/// The search for cases that are smaller than one failure's.
pub(crate) struct Search<'s, 't, 'f> {
    pub trials: &'s mut Trials<'t>,
    still_fails: &'s mut StillFails<'f>,
    from: &'s Failure,
    smaller: Vec<Failure>,
}

impl Search<'_, '_, '_> {
    /// Whether a smaller case has been found, or the budget is spent.
    pub fn is_over(&self) -> bool {
        !self.smaller.is_empty() || self.trials.is_spent()
    }

    /// Tries alternatives, up to the first that still fails.
    pub fn first_of(&mut self, cases: impl IntoIterator<Item = Case>) -> Result<(), Error> {
        let mut cases = cases.into_iter();
        while !self.is_over()
            && let Some(case) = cases.next()
        {
            self.piece(case)?;
        }
        Ok(())
    }

    /// Tries one of several pieces of the case. Each piece that still fails is reduced further.
    pub fn piece(&mut self, case: Case) -> Result<(), Error> {
        if !self.trials.is_spent() {
            self.smaller.extend((self.still_fails)(self.trials, case, self.from)?);
        }
        Ok(())
    }

    /// Goes on with the same question and answer, of which more is now known.
    pub fn focus_on(&mut self, steps: Vec<usize>) {
        let mut failure = self.from.clone();
        failure.case.focus = steps;
        self.smaller.push(failure);
    }
}

/// A range is cut into no more pieces than this.
const MAX_PIECES: usize = 64;

/// The whole, then halves, quarters and so on of `0..length`.
pub(super) fn pieces(length: usize) -> impl Iterator<Item = std::ops::Range<usize>> {
    let widths =
        std::iter::successors(Some(length), |width| (*width > 1).then(|| width.div_ceil(2)));
    let widths = widths.filter(move |width| *width > 0 && length / width <= MAX_PIECES);
    widths.flat_map(move |width| {
        (0..length).step_by(width).rev().map(move |start| start..length.min(start + width))
    })
}

pub(super) fn without<T: Clone>(items: &[T], piece: std::ops::Range<usize>) -> Vec<T> {
    [&items[..piece.start], &items[piece.end..]].concat()
}
