//! Where a block, or a chunk of one, may end.

use crate::matcher::CutPoints;
use memchr::{memchr2, memrchr, memrchr2};
use std::iter::successors;
use std::ops::Range;
use std::sync::Arc;

#[derive(Clone)]
pub struct Cuts {
    pub terminator: u8,
    /// A NUL ends a line too, as in GNU grep, so that a binary file has no huge ones.
    pub nul_ends_lines: bool,
    /// How many lines before a block must be at hand, to be shown as context.
    pub history: u64,
    pub boundaries: Boundaries,
}

/// The line ends at which a text may be cut.
#[derive(Clone)]
pub enum Boundaries {
    All,
    /// Matches span lines, so only those that no match crosses.
    Uncrossed(Arc<CutPoints>),
    None,
}

impl Cuts {
    /// The other byte that ends a line. If there is none, this is the terminator again.
    fn second_terminator(&self) -> u8 {
        if self.nul_ends_lines { 0 } else { self.terminator }
    }

    /// A cut at or near the end of `text`.
    pub(super) fn last(&self, text: &[u8]) -> Option<usize> {
        match &self.boundaries {
            Boundaries::All => Some(memrchr2(self.terminator, self.second_terminator(), text)? + 1),
            Boundaries::Uncrossed(finder) => finder.near_end(text).last(),
            Boundaries::None => None,
        }
    }

    /// A cut near the end of `range`, or failing that a later one, or the end of the text.
    pub fn near(&self, text: &[u8], range: Range<usize>) -> usize {
        let cut = match &self.boundaries {
            _ if range.end >= text.len() => None,
            Boundaries::All => match self.last(&text[range.clone()]) {
                Some(cut) => Some(range.start + cut),
                None => memchr2(self.terminator, self.second_terminator(), &text[range.end..])
                    .map(|at| range.end + at + 1),
            },
            // Looking is slow, and where it fails once it tends to fail again. So the steps grow.
            Boundaries::Uncrossed(finder) => successors(Some(range.len()), |len| len.checked_mul(4))
                .map_while(|len| text[range.start..].get(..len))
                .find_map(|stretch| Some(range.start + finder.near_end(stretch).next()?)),
            Boundaries::None => None,
        };
        cut.unwrap_or(text.len())
    }

    /// Where the history starts, for a block that follows `text`.
    pub(super) fn history_start(&self, text: &[u8]) -> usize {
        let mut start = text.len();
        for _ in 0..self.history {
            let Some(line_end) = start.checked_sub(1) else { break };
            start = memrchr(self.terminator, &text[..line_end]).map_or(0, |at| at + 1);
        }
        start
    }
}
