//! What a search is to find out, and how it treats its inputs.

use crate::input::Decoding;
use crate::matcher::Wanted;
use crate::walk;
use ignore::overrides::Override;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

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
    /// How many lines are selected, and how many matches they have.
    Matches,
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

/// How a file is found to be binary, and what follows from that. Programs differ in ways that show.
#[derive(Clone, Copy, Debug)]
pub struct NulRules {
    /// A file is binary from the start of the first stretch of this length that has a NUL.
    pub chunk_len: usize,
    /// Beyond a stored file's first chunk, a NUL counts only in a selected line.
    pub checks_only_selected_lines: bool,
    /// In a file that is skipped, lines before the NUL count even if they are not shown.
    pub keeps_earlier_lines: bool,
}

/// A program that reads some of the files for the search.
pub struct Preprocessor {
    pub program: PathBuf,
    /// If there are any, it gets only the files that they let through.
    pub globs: Override,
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
    /// The context takes in every line, even of a file with no selected one.
    pub shows_all_lines: bool,
    /// A line beyond `max_count` that is shown as context counts as selected if it matches.
    pub selects_in_last_context: bool,
    /// A file ends at the first line that is not selected, after one that is.
    pub stops_after_first_run: bool,
    pub nuls: NulRules,
    pub binary: Binary,
    /// The same, for a file that a code search has found.
    pub binary_in_code: Binary,
    /// A line that is not UTF-8 is treated as binary.
    pub hides_invalid_lines: bool,
    /// Reads standard input to its end even when the answer is known, to spare its writer a SIGPIPE.
    pub drains_stdin: bool,
    /// The format needs [`FileInfo::len`](super::FileInfo::len).
    pub wants_len: bool,
    pub preprocessor: Option<Preprocessor>,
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

    /// What must be found in the lines that are shown or counted, if anything.
    pub(super) fn wanted(&self) -> Option<Wanted> {
        match self.goal {
            Goal::Lines(wanted) => wanted,
            Goal::Matches => Some(Wanted::Spans),
            _ => None,
        }
    }

    /// Whether the selected lines must be known one by one, and not only their number.
    pub(super) fn lists_lines(&self) -> bool {
        // With `-m`, standard input is left just after the last selected line.
        self.shows_lines()
            || self.goal == Goal::Matches
            || self.max_count.is_some()
            || self.stops_after_first_run
    }

    pub(super) fn preprocessor_for(&self, path: &Path) -> Option<&OsStr> {
        let Preprocessor { program, globs } = self.preprocessor.as_ref()?;
        let is_folder = false;
        (!globs.matched(path, is_folder).is_ignore()).then_some(program.as_os_str())
    }

    /// A file is done with once this many of its lines are selected.
    pub(super) fn enough_lines(&self) -> u64 {
        let most = self.max_count.unwrap_or(u64::MAX);
        if matches!(self.goal, Goal::Any | Goal::AnyAtAll) { most.min(1) } else { most }
    }
}
