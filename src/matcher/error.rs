//! Why a matcher could not be made.

use crate::automata::TooBig;
use crate::syntax;
use std::fmt;

#[derive(Debug)]
pub enum Error {
    /// With the pattern that it points into.
    Syntax(syntax::Error, Vec<u8>),
    TooBig(String),
    /// The engine that was forced cannot run this, for the reason given.
    WrongEngine(&'static str),
}

impl From<TooBig> for Error {
    fn from(error: TooBig) -> Self {
        Self::TooBig(error.to_string())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Syntax(error, _) => error.kind.fmt(f),
            Self::TooBig(message) => f.write_str(message),
            Self::WrongEngine(reason) => f.write_str(reason),
        }
    }
}
