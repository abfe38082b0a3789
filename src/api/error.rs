//! The library's one error type.

use crate::automata::OverBudget;
use crate::{grammar, matcher};
use std::fmt;

/// Why a pattern or a grammar cannot be compiled, or why a search gave up.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

/// The kinds of [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The pattern or grammar has a mistake, or passes a limit. The message says which, and where.
    Invalid,
    /// Backtracking or parsing has used up its budget of steps on a text. Other texts may still be searched.
    OverBudget,
}

impl Error {
    /// What kind of error this is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    pub(super) fn of_pattern(error: matcher::Error) -> Self {
        let message = match &error {
            matcher::Error::Syntax(syntax, _) => format!("at byte {}: {error}", syntax.offset),
            _ => error.to_string(),
        };
        Self { kind: ErrorKind::Invalid, message }
    }

    /// `which_text` follows the line and column in the message.
    pub(super) fn of_grammar(error: grammar::Error, which_text: &str) -> Self {
        let grammar::Error { line, column, message, .. } = error;
        Self {
            kind: ErrorKind::Invalid,
            message: format!("line {line}, column {column}{which_text}: {message}"),
        }
    }

    pub(super) fn of_search(_: OverBudget) -> Self {
        Self { kind: ErrorKind::OverBudget, message: "the search used up its budget of steps".into() }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}
