//! The library's public types. Whatever is here is promised for good, so there is little of it.

mod compiled;
mod error;
mod grammar;
mod lazy;
mod lines;
mod matches;
mod regex;
mod tree;

pub use error::{Error, ErrorKind};
pub use grammar::{Grammar, GrammarBuilder};
pub use matches::{Captures, Match, Matches};
pub use regex::{Regex, RegexBuilder};
pub use tree::Tree;
