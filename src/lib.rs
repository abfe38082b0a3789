//! A fast grep on lazy DFAs, which also filters lines by context-free grammars.
//!
//! [`Regex`] matches a regular expression in time linear in the text, [`Grammar`] matches a
//! context-free grammar, and [`run`] is the whole `kgrep` program.
//!
//! ```
//! let date = kgrep::Regex::new("[0-9]{4}-[0-9]{2}-[0-9]{2}")?;
//! assert_eq!(date.find("due 2031-04-09")?.map(|found| found.range()), Some(4..14));
//!
//! let call = kgrep::Grammar::new(r#""max" parens"#)?;
//! assert_eq!(call.find("x = max(a, f(b)) + 1")?.map(|found| found.range()), Some(4..16));
//! # Ok::<(), kgrep::Error>(())
//! ```

mod api;
mod automata;
mod cli;
mod code;
mod explain;
#[cfg(fuzzing)]
pub mod fuzzing;
mod grammar;
mod index;
mod input;
mod matcher;
mod os;
mod print;
mod scan;
mod search;
mod syntax;
mod walk;

pub use api::{Captures, Error, ErrorKind, Grammar, GrammarBuilder, Match, Matches, Regex, RegexBuilder};
pub use cli::run;
pub use grammar::Notation;
pub use syntax::Syntax;
