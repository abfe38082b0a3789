//! What bit [`Streams`](super::Streams) run: classes of characters, and steps that move markers.

use super::classify::Test;
use crate::scan::vector::AsciiSet;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Class {
    pub(super) ascii: Test,
    pub(super) beyond_ascii: bool,
}

impl Class {
    pub fn new(contains: impl Fn(u8) -> bool, beyond_ascii: bool) -> Self {
        Self { ascii: Test::of(AsciiSet::new(contains)), beyond_ascii }
    }
}

/// A `class` is an index into [`Program::classes`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// From `min` to `max` characters of a class.
    Run {
        class: usize,
        min: usize,
        max: Option<usize>,
    },
    /// An assertion. Entry `2 * behind + ahead` says whether it holds, given which of the two
    /// neighbours are in the class.
    Look {
        class: usize,
        holds: [bool; 4],
    },
    /// `(`, `|` and `)`.
    Open,
    Or,
    Close,
}

#[derive(Clone, Debug, Default)]
pub struct Program {
    pub classes: Vec<Class>,
    pub steps: Vec<Step>,
    /// The steps go from the end of a match to its start.
    pub is_backward: bool,
    pub is_utf8: bool,
    /// No match crosses it.
    pub terminator: Option<u8>,
    /// A CR before the terminator is part of it.
    pub crlf: bool,
}
