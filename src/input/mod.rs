//! From an open file to blocks of whole lines.
//!
//! A [`Source`] looks at the file's first bytes, and puts a decompressor or a decoder before it if
//! [`Decoding`] says so. Then it hands out one [`Block`] after another, each ending where [`Cuts`]
//! allows. So every block can be searched by itself, on any thread. Only a long line of a mapped file
//! may lie in several blocks.

mod block;
mod buffer;
mod compression;
mod cuts;
mod encoding;
#[cfg(fuzzing)]
pub mod fuzzing;
mod mapped;
mod patient;
mod preprocessor;
mod source;
mod stream;

pub use block::{Block, BlockText, CHUNK};
pub use buffer::{Buffer, check_memory};
pub use compression::{Compression, Unpacking};
pub use cuts::{Cuts, Edge};
pub use encoding::{Charset, CodePage, Decoding, Detection, UTF_8_MARK, is_legacy_line};
pub use patient::Patient;
pub use source::{Origin, Source};
pub use stream::Flow;
