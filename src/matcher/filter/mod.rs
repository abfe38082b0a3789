//! Prefilters: each turns a regular tree into work for a kernel in [`crate::scan`].
//!
//! | prefilter | looks for |
//! |---|---|
//! | [`Sequences`] | a few [`factors`] of the pattern, by vector probes |
//! | [`Strings`] | many factors, in a [`StringTable`] |
//! | [`StreamFilter`] | the pattern's classes in their order, by bit streams |
//!
//! None rejects a line that matches. Where what it looks for is the whole pattern, it decides lines too.

mod factors;
mod sequences;
mod streams;
mod string_table;
mod strings;

pub use factors::LONGEST_FACTOR;
pub use sequences::{Scanner, Sequences};
pub use streams::StreamFilter;
pub use string_table::StringTable;
pub use strings::Strings;
