//! What the blocks of one file share, and what is done when the last of them has been printed.

use super::outlet::Emitted;
use super::sequence::Sequence;
use super::state::FileState;
use crate::input::{Block, Cuts, Source};
use crate::search::events::FileInfo;
use crate::search::output::{Output, Problem};
use crate::search::settings::{Binary, Goal};
use crate::search::shared::Search;
use std::fs::File;
use std::io::{self, Seek, SeekFrom};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Instant;

pub struct OpenFile {
    pub info: FileInfo,
    pub binary: Binary,
    pub cuts: Cuts,
    pub started: Instant,
    pub is_stdin: bool,
    /// A standard input that can seek, and where it stood at first.
    pub seekable: Option<(File, u64)>,
    pub has_reported_shrinking: AtomicBool,
    pub sequence: Sequence,
}

impl OpenFile {
    /// Whether a NUL is anything but a character, or the terminator.
    pub fn minds_nuls(&self) -> bool {
        self.binary != Binary::Text && self.cuts.terminator != 0
    }

    /// The file may have shrunk while a block was printed, and then some of those lines are zeros. Takes
    /// them back if so, and returns an error the first time.
    pub fn check_whole(&self, block: &Block, emitted: &Emitted, output: &mut Output) -> Option<io::Error> {
        if !block.has_shrunk() {
            return None;
        }
        output.truncate(emitted.unchecked_from);
        let is_news = !self.has_reported_shrinking.swap(true, Relaxed);
        is_news.then(|| io::Error::other("the file shrank while it was being searched"))
    }

    pub fn note_printed(&self, emitted: &Emitted) {
        self.sequence.note_printed(|summary| {
            summary.matches += emitted.matches;
            summary.bytes_printed += emitted.bytes;
        });
    }

    /// Comes after all of the file's `blocks`. There is a source if it has more that do not matter.
    pub fn finish(&self, search: Search, blocks: usize, unread: Option<Source>, output: &mut Output) {
        let Search { settings, format, totals, .. } = search;
        let state = self.sequence.finish(blocks);
        let mut summary = state.summary;
        summary.is_cut_short = self.binary == Binary::Skip && summary.binary_offset.is_some();
        if summary.is_cut_short {
            // What has been shown cannot be taken back, and `-l` never reads this far. So in a code
            // search the lines before count whatever the output, and a warning says why it stops there.
            let keeps_lines = summary.has_events || settings.nuls.keeps_earlier_lines;
            if summary.lines_selected > 0 && self.info.is_code && keeps_lines {
                output.report(&self.info.path, Problem::BinaryLeft);
            } else {
                summary.lines_selected = 0;
                summary.matches = 0;
            }
        } else if state.hides_a_line && self.binary == Binary::Hide {
            // As in GNU grep, the message counts as a group of lines: the next one gets a separator.
            output.separate(b"");
            output.report(&self.info.path, Problem::BinaryMatches);
        }
        if summary.has_events {
            summary.elapsed = self.started.elapsed();
        }
        format.end(&self.info, &summary, output);
        output.is_final |= settings.goal == Goal::AnyAtAll && summary.lines_selected > 0;

        totals.files.add(1);
        totals.files_selected.add(summary.lines_selected.min(1));
        totals.lines_selected.add(summary.lines_selected);
        totals.matches.add(summary.matches);
        totals.bytes_printed.add(summary.bytes_printed);

        if self.is_stdin {
            let has_reached_limit = settings.max_count == Some(summary.lines_selected);
            self.leave_stdin(search, has_reached_limit.then_some(&state), unread);
        }
    }

    /// Leaves standard input where the next command of a script expects it: after the last selected
    /// line if `-m` has stopped the search, and otherwise at its end.
    fn leave_stdin(&self, search: Search, stopped: Option<&FileState>, unread: Option<Source>) {
        if let Some((stdin, origin)) = &self.seekable {
            let position =
                stopped.map_or(SeekFrom::End(0), |state| SeekFrom::Start(origin + state.resume_at));
            // An input that will not move is no reason to fail a search that is complete.
            _ = (&*stdin).seek(position);
        } else if let Some(source) = unread
            && search.settings.drains_stdin
            && stopped.is_none()
        {
            source.drain();
        }
    }
}
