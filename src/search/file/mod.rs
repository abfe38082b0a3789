//! Searches one file, several blocks at a time.
//!
//! Each block passes through three steps. Only the second depends on the blocks before it, so only
//! there do threads wait for one another, and it is short:
//!
//! 1. [`select`] finds the lines that match, numbered from the block's start.
//! 2. In the order of the blocks, the file's [`state`] numbers them from the file's start, applies
//!    `-m`, adds [`context`], and notes whether the file is binary.
//! 3. [`emit`] finds the matches in the lines that are to be shown, and the [`outlet`] hands them to the format.
//!
//! The [`searcher`] takes a block through these steps, and the [`sequence`] keeps blocks in order.
//! A [`long_line`] that lies in several blocks is put together between the first two steps, and then passes
//! for a block of its own. Its matches may be printed by several threads, a [`share`] each.

mod context;
mod emit;
mod long_line;
mod open_file;
mod outlet;
mod searcher;
mod select;
mod sequence;
mod share;
mod state;

pub use searcher::{BlockTask, FileSearcher, Opened};
