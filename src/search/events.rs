//! What a search tells its printer.

use super::output::Output;
use crate::automata::{OverBudget, Span};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::time::Duration;

#[derive(Clone, Debug, Default)]
pub struct FileInfo {
    pub path: PathBuf,
    /// It was found in a folder.
    pub is_found: bool,
    /// It was found by a code search, which does not speak of files without a match.
    pub is_code: bool,
    /// The size of a regular file, if the settings want it.
    pub len: Option<u64>,
    /// The bytes of a byte-order mark that offsets count, although no line has them.
    pub mark_len: u64,
    /// It is looked up when it is first asked for.
    pub(super) real_path: OnceLock<Option<PathBuf>>,
}

impl FileInfo {
    /// The path from the root, through no link. Standard input has none.
    pub fn real_path(&self) -> Option<&Path> {
        self.real_path.get_or_init(|| self.path.canonicalize().ok()).as_deref()
    }
}

/// What lies between a line and the one shown before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gap {
    None,
    /// Lines that are not shown. This is told only if the settings ask for context.
    Lines,
    /// It is the first that is shown of its file.
    File,
}

/// A line to show. In multiline mode, lines that a match joins are one event.
pub struct Event<'b> {
    pub gap: Gap,
    /// Otherwise it is context.
    pub is_selected: bool,
    pub number: u64,
    /// Where it starts in the file.
    pub offset: u64,
    /// Without its terminator.
    pub text: &'b [u8],
    /// With it, if it has one.
    pub whole: &'b [u8],
    /// Offsets in `whole`, if the goal wants them.
    pub matches: &'b [Span],
    /// What each capture group of each match holds, if the goal wants that.
    pub groups: &'b [Option<&'b [u8]>],
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Summary {
    pub lines_selected: u64,
    /// Some line has been shown.
    pub has_events: bool,
    pub matches: u64,
    pub bytes: u64,
    pub bytes_printed: u64,
    /// The offset of the NUL that has shown the file to be binary.
    pub binary_offset: Option<u64>,
    /// The file was left there.
    pub is_cut_short: bool,
    pub elapsed: Duration,
}

/// Turns events into bytes. It is called from all threads, for several blocks at once.
pub trait Format: Sync {
    /// Comes once, before all files.
    fn preamble(&self) -> Vec<u8> {
        Vec::new()
    }

    fn line(&self, file: &FileInfo, event: &Event, out: &mut Output) -> Result<(), OverBudget>;

    /// Whether it prints each match by itself. A long line is then handed over several times, each time
    /// with some of its matches, so that they need not all be held at once.
    fn prints_matches_apart(&self) -> bool {
        false
    }

    /// Whether it can print a long line by [`Self::part`] instead, so that no copy need hold all of it.
    fn prints_in_parts(&self) -> bool {
        false
    }

    /// Prints the next part of an event's text, with what goes before the first or after the last. Parts
    /// meet between two characters, where no match touches and no CR comes before.
    fn part(&self, _: &FileInfo, _: &Event, _: Span, _: &mut Output) {}

    /// Comes after a file's lines. It is also tried once on a made-up file with no selected line, to
    /// learn whether an index may pass over such files, so it must do nothing but write to `out`.
    fn end(&self, file: &FileInfo, summary: &Summary, out: &mut Output);
}
