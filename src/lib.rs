//! A fast grep on lazy DFAs, which also filters lines by context-free grammars.
//!
//! [`Regex`] matches a regular expression in time linear in the text, [`Grammar`] matches a
//! context-free grammar, and `run` is the whole `kgrep` program. That comes with the default feature
//! `cli`. With `default-features = false` the crate has few dependencies, and needs no C compiler.
//!
//! ```
//! let date = kgrep::Regex::new("[0-9]{4}-[0-9]{2}-[0-9]{2}")?;
//! assert_eq!(date.find("due 2031-04-09")?.map(|found| found.range()), Some(4..14));
//!
//! let call = kgrep::Grammar::new(r#""max" parens"#)?;
//! assert_eq!(call.find("x = max(a, f(b)) + 1")?.map(|found| found.range()), Some(4..16));
//! # Ok::<(), kgrep::Error>(())
//! ```

// The engines have parts that only the program uses.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod api;
mod automata;
mod code;
#[cfg(fuzzing)]
pub mod fuzzing;
mod grammar;
mod matcher;
mod scan;
mod syntax;

#[cfg(feature = "cli")]
mod cli;
#[cfg(feature = "cli")]
mod explain;
#[cfg(feature = "cli")]
mod index;
#[cfg(feature = "cli")]
mod input;
#[cfg(feature = "cli")]
mod os;
#[cfg(feature = "cli")]
mod print;
#[cfg(feature = "cli")]
mod search;
#[cfg(feature = "cli")]
mod walk;

pub use api::{
    Captures, Error, ErrorKind, Grammar, GrammarBuilder, Match, Matches, Regex, RegexBuilder, Tree,
};
#[cfg(feature = "cli")]
pub use cli::run;
pub use grammar::Notation;
pub use syntax::Syntax;

/// Makes a test of the manual's example.
#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct Manual;
