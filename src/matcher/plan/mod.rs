//! Decides once what a search runs.
//!
//! A [`pattern`], a [`list`] of strings and a [`grammar`] are each a [`Language`], which gives its
//! [`Plan`]. That one value is [`run`] by each thread, and [described](describe) for `--explain`
//! and `--stats`. So they cannot disagree.

mod describe;
mod grammar;
mod language;
mod list;
mod pattern;
mod regular;
mod run;
mod sensitive;

pub use grammar::compile_grammar;
pub use language::{Language, Plan, Traits};

use super::config::Config;
use super::error::Error;

pub fn compile_patterns(patterns: &[impl AsRef<[u8]>], config: &Config) -> Result<Box<dyn Language>, Error> {
    Ok(match list::List::from_patterns(patterns, config) {
        Some(list) => Box::new(list),
        None => Box::new(pattern::Pattern::parse(patterns, config)?),
    })
}
