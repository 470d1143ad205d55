//! The moves on a case's earlier inputs.

use sszdiff_codecs::Operation::{Marshal, Root, Unmarshal};
use sszdiff_codecs::Operations;

use super::case::{Case, Failure};
use super::search::{Search, pieces, without};
use crate::ask::Question;
use crate::error::Error;

/// Only this many earlier inputs are made smaller one by one.
const MAX_SIMPLIFIED: usize = 4;

fn after(case: &Case, earlier: &[Question]) -> Case {
    Case { question: case.question.after(earlier), ..case.clone() }
}

pub(super) fn drop_all_earlier(from: &Failure, search: &mut Search) -> Result<(), Error> {
    search.first_of([after(&from.case, &[])])
}

pub(super) fn drop_some_earlier(from: &Failure, search: &mut Search) -> Result<(), Error> {
    let earlier = from.case.question.earlier_inputs();
    let fewer = pieces(earlier.len()).skip(1).map(|piece| without(earlier, piece));
    search.first_of(fewer.map(|fewer| after(&from.case, &fewer)))
}

/// Any operation may suffer from what the earlier inputs left behind. With the plainest that does,
/// the fault is one issue.
pub(super) fn plainest_operation(from: &Failure, search: &mut Search) -> Result<(), Error> {
    let plainer = [Unmarshal, Root, Marshal].into_iter();
    for operation in plainer.take_while(|plain| *plain != from.answer.operation) {
        let case = from.case.asking(Operations::of(&[operation]));
        if !search.is_over() && search.trials.ask(&case.question.after(&[]))?.agrees() {
            search.first_of([case])?;
        }
    }
    Ok(())
}

/// Asks less of one earlier input, or cuts bytes out of it.
pub(super) fn simplify_earlier(from: &Failure, search: &mut Search) -> Result<(), Error> {
    let earlier = from.case.question.earlier_inputs();
    if earlier.len() > MAX_SIMPLIFIED {
        return Ok(());
    }
    for (position, input) in earlier.iter().enumerate() {
        let alone = input.operations.iter().filter(|_| input.operations.len() > 1);
        let alone = alone.map(|it| Question { operations: Operations::of(&[it]), ..input.clone() });
        // A request fits only the value that it was made for.
        let cuts = pieces(input.bytes.len()).filter(|_| input.probe.is_none());
        let cut =
            cuts.map(|it| Question { bytes: without(&input.bytes, it).into(), ..input.clone() });
        for simpler in alone.chain(cut) {
            if search.is_over() {
                return Ok(());
            }
            let types = &search.trials.asker.types;
            if simpler.is_valid(types) == input.is_valid(types) {
                let mut changed = earlier.to_vec();
                changed[position] = simpler;
                search.first_of([after(&from.case, &changed)])?;
            }
        }
    }
    Ok(())
}
