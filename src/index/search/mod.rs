//! Guides a search by an index.
//!
//! A search brings a [`Question`]. For each folder that it names, [`Indexes`] finds the index around
//! it, and opens a [`guide`] that has asked the signatures for the [`candidates`] and a watcher for
//! the [`changes`](super::changes). A [`Position`] in that index then lists folders in the walk's place, and leaves
//! out the files that cannot match and have not changed.

mod candidates;
mod file_set;
mod guide;
mod indexes;
mod position;
mod question;

pub use indexes::{Freshness, Indexes};
pub use position::{Guided, Position};
pub use question::{Demand, Question, describe_question};
#[cfg(test)]
pub use {candidates::candidates, question::Formula};
