//! The third stage: from a wrong answer to the least cases that still give it.
//!
//! `search` has the one loop, `same_fault` its usual predicate, and `moves` the table of moves. The
//! other files each hold a few moves.

mod avoid;
mod case;
mod earlier;
mod moves;
mod neutral;
mod parts;
mod requests;
mod same_fault;
mod search;
mod smaller_bytes;
mod smaller_types;
mod trials;

pub(crate) use avoid::avoiding;
pub(crate) use case::{Case, Failure};
pub(crate) use moves::{fewer_earlier_inputs, locating, shrinking};
pub(crate) use neutral::{Neutralised, all_smallest};
pub(crate) use parts::{case_of_part_alone, cases_on_the_way, is_tested_alone};
pub(crate) use same_fault::same_fault;
pub(crate) use search::reduce;
pub(crate) use smaller_bytes::rank;
pub(crate) use trials::{Budget, Memory, Trials};
