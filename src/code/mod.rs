//! Searching code by its shape, without a parser for any language.
//!
//! ```text
//! language ─ lexer ─┬─ regions ──────────────────── is this text code, a comment or a string?
//!                   └─ expression ─ pattern ─ search ─ where does `f($A, $B)` match?
//! ```
//!
//! A [`Language`] is a row of data. By it the [`lexer`] cuts a file into tokens and pairs its
//! brackets, so that a nested group is passed in one step. [`expression`] knows the little grammar
//! that most languages share: operands, their chains, and the precedence of operators.
//!
//! A [`Pattern`] is lexed in the same way. It becomes a grammar of one rule, whose terminals are
//! tokens and whose variables are the holes. A hole's neighbours in the pattern decide what it
//! derives. The [`Searcher`] runs that grammar by recursive descent from each possible start.

#[cfg(any(test, fuzzing))]
pub mod checks;
mod expression;
mod language;
mod lexer;
mod pattern;
mod regions;
mod search;
#[cfg(test)]
mod tests;

pub use language::Language;
pub use lexer::Lexed;
pub use pattern::Pattern;
pub use regions::Within;
pub use search::{Matches, Searcher};
