//! `--diff` and `--write`: a file with its matches replaced.
//!
//! A [`Rewriter`] turns a file's bytes into new ones. [`patch()`] and [`OldFile::replace`] both take
//! those, so what `--diff` shows is what `--write` does.

mod file;
mod patch;
mod text;

pub use file::OldFile;
pub use patch::patch;
pub use text::Rewriter;

use std::io;

/// Why a file stays as it is.
fn left_alone(reason: impl std::fmt::Display) -> io::Error {
    io::Error::other(format!("left alone: {reason}"))
}
