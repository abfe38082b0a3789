//! What can go wrong on a walk. None of it ends the walk.

use std::io;
use std::path::PathBuf;

#[derive(Debug)]
pub enum Problem {
    Io(io::Error),
    /// The file is the one that output goes to.
    InputIsOutput,
    /// A link leads to a folder above it.
    Loop,
    /// An ignore file, or its line of this number, cannot be understood.
    BadRules {
        line: Option<usize>,
        cause: String,
    },
}

/// Each with the path that it is about.
pub type Problems = Vec<(PathBuf, Problem)>;

impl From<io::Error> for Problem {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}
