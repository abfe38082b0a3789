//! From patterns or a grammar to "which lines of this block match?" and "where?".
//!
//! A [`Matcher`] is immutable and shared. Each thread asks it for a [`Scratch`], which holds all
//! that a search changes. Each folder here uses only those below it.
//!
//! | folder | its job |
//! |---|---|
//! | [`source`] | code with holes, `--within`, and a grammar's rules as groups |
//! | [`plan`] | decides what runs, as a value that is also printed for people |
//! | [`spans`] | finds the matches in a line, when they are to be shown |
//! | [`filter`] | prefilters, which skip the lines that cannot match |
//! | [`lines`] | selects lines a block at a time, and combines such selectors |
//! | [`required`] | the text that a file must hold, for an index |
//! | [`tree`] | rewrites syntax trees into simpler or looser ones |

mod compiled;
mod config;
mod cut_points;
mod error;
mod filter;
mod lines;
mod onward;
mod plan;
mod required;
mod rewritten;
mod routes;
mod scratch;
mod source;
mod source_file;
mod spans;
#[cfg(test)]
mod tests;
mod tree;

pub use compiled::Matcher;
pub use config::{Config, DEFAULT_CACHE, Engine};
pub use cut_points::{Cut, CutFinder, Past};
pub use error::Error;
pub use lines::LineMatches;
pub use required::{Case, Required};
pub use routes::Routes;
pub use scratch::Scratch;
pub use source::rule_captures;
pub use spans::{Cursor, Found, Wanted};
pub use tree::Polarity;
