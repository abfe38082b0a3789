//! Which files need no reading.
//!
//! An index answers one question: can this file, as it was when it was read, hold the text that a
//! pattern requires? Every other file takes the ordinary path, so an index cannot invent a line. It
//! loses none either, because a file that it does not know, or cannot vouch for, is read.
//!
//! | folder | job |
//! |---|---|
//! | [`format`] | what is stored: a catalog of the tree, and a signature of each file's n-grams |
//! | [`build`] | makes that, or brings it up to date |
//! | [`search`] | guides a walk by it, and checks that what it passes over has not changed |
//! | [`watch`] | a process that knows what has changed, and so spares those checks |
//!
//! The [`store`] is the private folder in which an index lies.

mod build;
mod changes;
mod clock;
mod format;
#[cfg(any(test, fuzzing))]
pub mod fuzzing;
mod search;
mod store;
#[cfg(test)]
mod tests;
#[cfg_attr(not(all(target_os = "linux", not(feature = "portable"))), path = "watch/unsupported.rs")]
mod watch;

pub mod commands;

pub use build::Progress;
pub use format::Census;
pub use search::{Demand, Freshness, Guided, Indexes, Position, Question, describe_question};
