//! One test binary, since each would link every generated struct.

mod campaigns;
mod contract;
mod faults;
mod fixed_inputs;
mod fuzzing;
mod judging;
mod known;
mod large;
mod operations;
mod pairs;
mod planted;
mod reducing;
mod refusals;
mod sweeping;
