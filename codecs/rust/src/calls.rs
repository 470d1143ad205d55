//! Requests that few libraries answer: JSON, a branch to verify, and the steps of an edit.
//!
//! These serve sszdiff's own crates, and are no part of the public interface.

use serde_json::Value;

/// Which of the requests a library answers for a type.
#[derive(Clone, Copy, Debug, Default)]
pub struct Answered {
    pub json: bool,
    pub branches: bool,
    pub steps: bool,
}

/// A request on the value that a subject holds.
#[derive(Clone, Copy)]
pub enum Call<'a> {
    /// Gives the JSON text.
    ToJson,
    /// Replaces the value.
    FromJson(&'a Value),
    /// Is refused unless the branch holds. It needs no value.
    Verify(&'a Branch),
    /// Applies pending updates.
    Commit,
    Step(Step<'a>),
}

/// The arguments of the spec's `is_valid_merkle_branch`.
pub struct Branch {
    pub leaf: [u8; 32],
    pub nodes: Vec<[u8; 32]>,
    pub depth: usize,
    pub index: usize,
    pub root: [u8; 32],
}

/// A step of the protocol's `edit-and-read`.
#[derive(Clone, Copy)]
pub struct Step<'a> {
    pub path: &'a [usize],
    pub action: Action<'a>,
    /// Chooses among the library's calls that do the same.
    pub way: usize,
}

/// What is done to the part at the end of a path. New values come in plain form.
#[derive(Clone, Copy)]
pub enum Action<'a> {
    Change(Change<'a>),
    Read(Reading),
    SetBit(usize, bool),
    SliceTo(usize),
    SliceFrom(usize),
    Rebase,
    RebaseOn(&'a [u8]),
    AppendPastLimit(&'a [u8]),
    SetPastEnd(usize, &'a [u8]),
    SetBitPastEnd(usize),
}

#[derive(Clone, Copy)]
pub enum Reading {
    Whole,
    All,
    Range(usize, usize),
    Iterate(usize),
    Bits,
    PastEnd(usize),
}

/// The bytes for the result, or the library's refusal. `None` if it has no such call.
pub type Called = Option<Outcome<Vec<u8>>>;

/// A result, or the library's own reason for refusing.
pub type Outcome<T> = Result<T, String>;

/// An edit to the part at the end of a path. New values come in plain form.
#[derive(Clone, Copy, Debug)]
pub enum Change<'a> {
    /// Replaces the part.
    Set(&'a [u8]),
    /// Adds an element to the list.
    Append(&'a [u8]),
    /// Removes the list's last element.
    Pop,
}
