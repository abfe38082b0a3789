//! The library's one error type.

use crate::automata::OverBudget;
use crate::syntax::replacement::Mistake;
use crate::{grammar, matcher};
use std::fmt;

/// Why a pattern or a grammar cannot be compiled, or why a search gave up.
///
/// ```
/// let error: kgrep::Error = kgrep::Grammar::new("list = '[' item ']'").unwrap_err();
/// assert!(error.to_string().starts_with("line 1, column 12: no rule is named item"));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    message: String,
    offset: Option<usize>,
}

/// The kinds of [`Error`].
///
/// ```
/// let square = kgrep::RegexBuilder::new(r"^(a+)\1$").budget(100).build()?;
/// let error = square.is_match(&"a".repeat(999)).unwrap_err();
/// assert_eq!(error.kind(), kgrep::ErrorKind::OverBudget);
/// # Ok::<(), kgrep::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The pattern, grammar or replacement has a mistake, or passes a limit. The message says which, and where.
    Invalid,
    /// Backtracking or parsing has used up its budget of steps on a text. Other texts may still be searched.
    OverBudget,
}

impl Error {
    /// What kind of error this is.
    ///
    /// ```
    /// assert_eq!(kgrep::Regex::new("[z-a]").unwrap_err().kind(), kgrep::ErrorKind::Invalid);
    /// ```
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The byte at which the mistake lies, if it has a place. It counts in the text that has the mistake:
    /// the pattern, the replacement, the rules, or a grammar's [start](crate::GrammarBuilder::start).
    ///
    /// ```
    /// assert_eq!(kgrep::Regex::new("ab(c").unwrap_err().offset(), Some(2));
    /// ```
    pub fn offset(&self) -> Option<usize> {
        self.offset
    }

    pub(super) fn invalid(message: impl ToString) -> Self {
        Self { kind: ErrorKind::Invalid, message: message.to_string(), offset: None }
    }

    fn at(self, offset: usize) -> Self {
        Self { offset: Some(offset), ..self }
    }

    pub(super) fn of_pattern(error: matcher::Error) -> Self {
        match &error {
            matcher::Error::Syntax(syntax, _) => {
                Self::invalid(format!("at byte {}: {error}", syntax.offset)).at(syntax.offset)
            }
            _ => Self::invalid(error),
        }
    }

    pub(super) fn of_replacement(Mistake { offset, message }: Mistake) -> Self {
        Self::invalid(format!("at byte {offset} of the replacement: {message}")).at(offset)
    }

    /// `text` has the mistake, and `which_text` follows the line and column in the message.
    pub(super) fn of_grammar(error: grammar::Error, text: &str, which_text: &str) -> Self {
        let grammar::Error { line, column, message, .. } = error;
        Self::invalid(format!("line {line}, column {column}{which_text}: {message}"))
            .at(offset_of(text, line, column))
    }

    pub(super) fn of_search(_: OverBudget) -> Self {
        Self { kind: ErrorKind::OverBudget, ..Self::invalid("the search used up its budget of steps") }
    }

    pub(super) fn on_line(self, number: u64) -> Self {
        Self { message: format!("line {number}: {}", self.message), ..self }
    }
}

/// Both count from 1, and a byte-order mark is in no column.
fn offset_of(text: &str, line: usize, column: usize) -> usize {
    let unmarked = text.strip_prefix('\u{feff}').unwrap_or(text);
    let line_start: usize = unmarked.split_inclusive('\n').take(line - 1).map(str::len).sum();
    let before: usize = unmarked[line_start..].chars().take(column - 1).map(char::len_utf8).sum();
    text.len() - unmarked.len() + line_start + before
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}
