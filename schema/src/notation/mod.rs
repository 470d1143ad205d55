//! The spec's Python notation. It is parsed and evaluated here, and never executed.

mod built_in;
mod classes;
mod evaluate;
mod expression;
mod markdown;
mod statements;
mod tables;
mod tokens;

pub(crate) use built_in::{Value, is_built_in, names as built_in_names};
pub(crate) use evaluate::{Evaluator, Failure, Names};
pub(crate) use expression::parse_expression;
pub(crate) use markdown::parse_document;
pub(crate) use statements::{Body, Definition, Module};

/// What is wrong in a file, and on which line.
#[derive(Debug, Clone)]
pub(crate) struct SyntaxError {
    pub line: usize,
    pub message: String,
}

impl SyntaxError {
    fn new(line: usize, message: impl Into<String>) -> Self {
        Self { line, message: message.into() }
    }
}
