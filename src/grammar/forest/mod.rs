//! Parse forests: how one match is derived, in the rules as their author wrote them.
//!
//! The search runs on rules that have been rewritten for speed, and only says where a match is.
//! Trees, counts and captures need the author's rules, so they parse that match again: the
//! [`parser`] builds a [`Forest`] over a [`Binary`] copy of those rules, which keeps every derivation.

mod binary;
mod captures;
#[cfg(feature = "cli")]
mod count;
mod parser;

pub use binary::{Binary, Costs, Label, Symbol, TooBig};
pub use captures::{Captures, Use};
#[cfg(feature = "cli")]
pub use count::count_parses;
pub use parser::{Forest, Keep, Node};
