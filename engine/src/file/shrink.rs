//! The smallest case that is still filed under a finding's signature. This is the reducer's search
//! again, with further moves and with the signature in its predicate.

use std::time::Duration;

use sszdiff_codecs::{Operation, Operations};
use sszdiff_reporter::{Finding, Kind, Signature};

use super::confirm::shows;
use super::filer::Filer;
use super::hit::Hit;
use super::judge::Judge;
use crate::ask::{Asker, CodecSet, Question};
use crate::error::Error;
use crate::operations::EVERY;
use crate::reduce::{
    Budget, Case, Failure, Trials, fewer_earlier_inputs, rank, reduce, same_fault, shrinking,
};

/// Ends the shrinking of a fault that takes seconds to show. Others spend their budget sooner.
const TIME_FOR_THE_INPUT: Duration = Duration::from_secs(4);
const TIME_FOR_EARLIER_INPUTS: Duration = Duration::from_secs(15);
/// The restarts of a child that use the budget up. One after a hang or an allocation takes far longer.
const RESTARTS_AFTER_CRASHES: u64 = 64;
const OTHER_RESTARTS: u64 = 4;

/// The result shows in a fresh codec, as it will have to when it is replayed. `None` if the finding
/// does not show again, or is of another codec than the asker's.
pub(crate) fn smallest_hit(
    asker: &mut Asker,
    judge: &mut Judge,
    finding: &Finding,
) -> Result<Option<Hit>, Error> {
    let Finding { signature, ty, input, probe, .. } = finding;
    let comes_surely =
        !signature.is_unreproduced() && signature.operation != Operation::Threads.name();
    let codec = asker.position_of(&signature.codec).filter(|_| comes_surely);
    let Some(codec) = codec else { return Ok(None) };
    let batch = asker.batch_for(ty, input, probe.as_ref(), EVERY, CodecSet::ALL)?;
    let question =
        batch.question(0, if batch.earlier.is_some() { batch.items[0].operations } else { EVERY });
    let (mut filer, _) = judge.filer(asker, codec);
    let hit = shrunk(&mut filer, question.clone(), signature)?;
    // A session gives a crash or a hang as an answer only from a fresh child.
    let is_from_fresh_codec =
        question.earlier.is_some() || matches!(signature.kind, Kind::Crash | Kind::Timeout);
    if let Some(hit) = hit {
        let alone = hit.failure.case.question.after(&[]);
        if is_from_fresh_codec
            || hit.is_of_definition()
            || shows(&mut filer.trials, &alone, hit.answer(), 1)?
        {
            return Ok(Some(hit));
        }
    }
    // The candidates have left state behind, on which the result came to depend.
    let operation =
        Operation::from_name(&signature.operation).filter(|_| question.earlier.is_none());
    let Some(operation) = operation else { return Ok(None) };
    let alone = Question { operations: Operations::of(&[operation]), ..question.after(&[]) };
    shrunk(&mut filer, alone, signature)
}

fn shrunk(
    filer: &mut Filer,
    question: Question,
    signature: &Signature,
) -> Result<Option<Hit>, Error> {
    let mut operations = question.operations;
    let case = Case::new(question, &filer.trials.asker.types);
    let Some(mut best) = hit_filed_as(filer, &case, signature)? else { return Ok(None) };
    let restarts =
        if signature.kind == Kind::Crash { RESTARTS_AFTER_CRASHES } else { OTHER_RESTARTS };
    if !case.question.earlier_inputs().is_empty() {
        filer.trials.budget = Some(Budget::new(TIME_FOR_EARLIER_INPUTS, restarts));
        let start = best.failure.clone();
        let fewer = reduce(&mut filer.trials, start, fewer_earlier_inputs, &mut same_fault)?;
        best.failure = fewer.into_iter().next().expect("a search ends in a case");
        operations = best.failure.case.question.operations;
    }
    filer.trials.budget = Some(Budget::new(TIME_FOR_THE_INPUT, restarts));
    let Filer { trials, known, wrong_roots } = filer;
    let start = standing_alone(trials, &best);
    let mut is_filed_alike = |trials: &mut Trials, case: Case, larger: &Failure| {
        if rank(&case) >= rank(&larger.case) {
            return Ok(None);
        }
        let case = if case.probe().is_none() { case.asking(operations) } else { case };
        let mut filer = Filer { trials: trials.lend(), known, wrong_roots };
        let hit = hit_filed_as(&mut filer, &case, signature);
        trials.budget = filer.trials.budget;
        // A neutral value may be larger than the one that it replaces.
        let Some(hit) = hit?.filter(|it| rank(&it.failure.case) < rank(&larger.case)) else {
            return Ok(None);
        };
        best = hit;
        Ok(Some(standing_alone(trials, &best)))
    };
    reduce(trials, start, shrinking, &mut is_filed_alike)?;
    trials.budget = None;
    Ok(Some(best))
}

/// A stored input is replayed by itself, with nothing known of where it came from.
fn standing_alone(trials: &Trials, Hit { failure, .. }: &Hit) -> Failure {
    Failure {
        case: Case::new(failure.case.question.clone(), &trials.asker.types),
        ..failure.clone()
    }
}

/// The smallest of the hits of `case` that have this signature.
fn hit_filed_as(
    filer: &mut Filer,
    case: &Case,
    signature: &Signature,
) -> Result<Option<Hit>, Error> {
    let mut hits = Vec::new();
    let wrong = filer.trials.ask(&case.question)?.independent(case);
    // Each other answer would be reduced for nothing, since it leads to another operation's signature.
    let is_own = |name: &str| name == signature.operation;
    let has_own = wrong.iter().any(|it| is_own(it.filed_as.name()));
    for answer in wrong.into_iter().filter(|it| !has_own || is_own(it.filed_as.name())) {
        hits.extend(filer.hits_of(Failure::new(case, answer), &mut Vec::new())?);
    }
    hits.retain(|hit| hit.signature == *signature);
    Ok(hits.into_iter().min_by(|a, b| rank(&a.failure.case).cmp(&rank(&b.failure.case))))
}
