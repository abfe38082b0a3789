//! How far the search of a whole text has come, so that it can pause and go on.
//!
//! It proceeds by *stretches* that grow geometrically. So it never reads much beyond the first match,
//! and a long way to the next one is taken at full speed.

use crate::automata::Budget;
use crate::matcher::config::Tuning;

pub struct Cursor {
    /// No match that is yet to be found starts before this offset.
    pub(in crate::matcher) at: usize,
    /// Where the last match ended, or else where the search began.
    pub(super) search_start: usize,
    pub(super) has_matched: bool,
    /// What is left for backtracking, once that has begun.
    pub(super) budget: Option<Budget>,
    /// The length of the last stretch.
    stretch: usize,
}

impl Cursor {
    pub fn at(at: usize) -> Self {
        Self { at, search_start: at, has_matched: false, budget: None, stretch: 0 }
    }

    /// Whether the search is over. An empty match may start at the very end of a text.
    pub fn is_past(&self, text: &[u8]) -> bool {
        self.at > text.len()
    }

    pub(in crate::matcher) fn finish(&mut self) {
        self.at = usize::MAX;
    }

    /// Goes on at the start of a line, of which no earlier match can have been a part.
    pub(in crate::matcher) fn begin_line(&mut self, at: usize) {
        *self = Self { stretch: self.stretch, ..Self::at(at) };
    }

    pub(in crate::matcher) fn has_begun(&self) -> bool {
        self.stretch > 0
    }

    /// The length of the next stretch.
    pub(in crate::matcher) fn next_stretch(&mut self, tuning: &Tuning) -> usize {
        self.stretch = (4 * self.stretch).clamp(tuning.first_stretch, tuning.longest_window);
        self.stretch
    }
}
