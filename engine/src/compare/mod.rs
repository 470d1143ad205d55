//! The second stage: which of a codec's answers are wrong, and which of those follow from another.

mod answers;
mod describe;
mod explain;
mod wrong_answer;

pub(crate) use answers::{Disagreement, Standing, allowed_refusals, compare, standing};
pub(crate) use describe::describe;
pub(crate) use explain::{WrongAnswers, basis_explains, part_explains};
pub(crate) use wrong_answer::WrongAnswer;
