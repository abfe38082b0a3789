//! Whole automata and grammars, for people.
//!
//! A search builds only the states that its text reaches. A view builds them all, so each
//! construction here has a limit, and past it returns an [`Error`] that names it. A view is
//! returned whole, in the [`Form`] asked for, and ends in a newline unless it is empty.

mod cut;
mod diagram;
mod error;
mod examples;
mod grammar;
mod pattern;
mod plan;
mod pump;
mod quote;

pub use error::{Error, Limit};
pub use grammar::{GrammarView, LineExplainer, LineView, grammar_view};
pub use pattern::{PatternView, Query, Subject, compare, pattern_view, write_ere};
pub use plan::plan;
pub use pump::Pump;

/// Who a view is written for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Form {
    /// A person at a terminal.
    #[default]
    Text,
    /// Graphviz.
    Dot,
    /// A program: one JSON object on one line.
    Json,
}
