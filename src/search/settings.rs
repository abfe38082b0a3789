//! What a search is to find out, and how it treats its inputs.

use crate::input::Decoding;
use crate::matcher::Wanted;
use crate::walk;

/// How much a search must find out about each file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    /// Nothing: it is not even opened.
    Name,
    /// Whether a line is selected. If one is, the whole search ends.
    AnyAtAll,
    /// Whether a line is selected.
    Any,
    Count,
    /// The selected lines, and perhaps the matches in them.
    Lines(Option<Wanted>),
}

/// What becomes of a file that holds a NUL.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    /// Its lines count, but are not shown.
    Hide,
    Skip,
    /// Its lines are shown, and its summary says where the NUL is.
    Note,
    Text,
}

/// How many lines are shown around each selected one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Context {
    pub before: u64,
    pub after: u64,
}

pub struct Settings {
    pub goal: Goal,
    pub invert: bool,
    pub max_count: Option<u64>,
    /// Even with no lines of context, there is a separator between groups.
    pub context: Option<Context>,
    pub binary: Binary,
    /// The same, for a file that a code search has found.
    pub binary_in_code: Binary,
    /// A line that is not UTF-8 is treated as binary.
    pub hides_invalid_lines: bool,
    /// Reads standard input to its end even when the answer is known, to spare its writer a SIGPIPE.
    pub drains_stdin: bool,
    /// The format needs [`FileInfo::len`](super::FileInfo::len).
    pub wants_len: bool,
    pub decoding: Decoding,
    pub walk: walk::Options,
    /// Zero is one for each core.
    pub threads: usize,
    /// Without it, no index is used.
    pub index: Option<IndexUse>,
}

#[derive(Clone, Copy)]
pub struct IndexUse {
    /// Somebody will see the [`Totals`](super::Totals), so they must count the files that are not read.
    pub needs_totals: bool,
    /// If output goes to a file that must not be searched: when that last changed.
    pub output_changed: Option<i128>,
}

impl Settings {
    pub(super) fn shows_lines(&self) -> bool {
        matches!(self.goal, Goal::Lines(_))
    }

    /// A file is done with once this many of its lines are selected.
    pub(super) fn enough_lines(&self) -> u64 {
        let most = self.max_count.unwrap_or(u64::MAX);
        if matches!(self.goal, Goal::Any | Goal::AnyAtAll) { most.min(1) } else { most }
    }
}
