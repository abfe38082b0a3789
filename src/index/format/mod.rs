//! The files of an index, in format 1. `docs/index.md` describes it for people.
//!
//! The [`catalog`] is a picture of the tree. The [`segment`]s hold a signature for each text file,
//! which is a Bloom filter of its [`grams`]. Both are written once and never changed, in [`pages`]
//! with checksums, so a search reads and verifies only the few that it needs.
//!
//! Whatever changes the bytes of an index or their meaning needs a new [`pages::VERSION`]: the records, the
//! grams, their hashes, and the folding of case.

mod catalog;
pub mod grams;
mod pages;
mod segment;

pub use catalog::*;
#[cfg(any(test, fuzzing))]
pub use pages::PageWriter;
pub use pages::{Fault, Pages};
pub use segment::{Signature, SlabReader, write_segment};
