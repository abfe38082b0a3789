//! Vector kernels that skip text. They know bytes, not patterns.
//!
//! | kernel | finds |
//! |---|---|
//! | [`LineMap`] | where the lines of a block end, and whether it is ASCII |
//! | [`Probes`] | any of a few short sequences of byte sets |
//! | [`Streams`] | sequences, choices and runs of character classes |
//! | [`Dictionary`] | any of very many strings |
//!
//! Each is written once, over the 64-byte vectors of [`vector`]. An [`Isa`] runs it with AVX-512,
//! with AVX2 or as portable code.

mod bit_stream;
mod byte_set;
mod dictionary;
mod line_map;
mod probes;
mod read_ahead;
mod streams;
#[cfg(test)]
pub mod tests;
mod text;
mod vector;

pub use bit_stream::next_one;
pub use byte_set::ByteSet;
pub use dictionary::Dictionary;
pub use line_map::{Line, LineMap};
pub use probes::Probes;
pub use read_ahead::fault_in;
pub use streams::{Class, Program, Step, Streams};
pub use text::Text;
pub use vector::Isa;
