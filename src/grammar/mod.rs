//! Grammars as a matcher.
//!
//! ```text
//! text ─ notation ─┬─ skip ─┬─ regular ─┬─────────────────────── patterns for the lazy DFA, or an NFA
//!                  │        │           └─ network ─ earley ─── where the matches are
//!                  │        └─ normal ─ cyk ─────────────────── the same, by the textbook
//!                  ├─ forest ────────────────────────────────── how one match was derived
//!                  └─ sensitive ─────────────────────────────── matches, if the rules are not context-free
//! ```
//!
//! Parsing takes n³ steps at worst, so most lines must never be parsed. Two regular supersets, a
//! [coarse](Grammar::coarse_superset) and a [close](Grammar::superset) one, reject lines. A regular
//! [`subset`](Grammar::subset) accepts them, and [`Earley`] decides what is left.
//!
//! A [`Grammar`] never changes. Each parser is the mutable half of a search, for one thread.

mod cyk;
mod earley;
mod error;
mod expr;
pub mod forest;
mod horn;
mod language;
mod network;
mod normal;
mod notation;
#[cfg(test)]
pub mod random;
mod regular;
mod sensitive;
mod skip;
#[cfg(test)]
mod tests;

pub use cyk::Cyk;
pub use earley::Earley;
pub use error::Error;
pub use expr::Expr;
pub use language::{Grammar, NoAutomaton};
pub use normal::{Cfg, MAX_SYMBOLS, NoNormalForm, Symbol, Variable};
pub use notation::{Notation, Source, is_plain_in_textbook};
pub use regular::MAX_STATES;
pub use sensitive::Sensitive;
