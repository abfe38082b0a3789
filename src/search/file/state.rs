//! All that depends on the order of a file's blocks: line numbers, the count for `-m`, context, and
//! whether the file has turned out to be binary.

use super::context::{ContextState, Page, Shown};
use super::select::{BinaryPart, Selection};
use crate::input::BlockText;
use crate::scan::Line;
use crate::search::events::{Gap, Summary};
use crate::search::output::{Output, Problem};
use crate::search::settings::Binary;
use crate::search::shared::Search;
use std::path::Path;

#[derive(Default)]
pub struct FileState {
    /// How many lines the blocks so far have.
    lines: u64,
    context: ContextState,
    /// The index of the line after the first run of selected lines, so far.
    run_end: Option<u64>,
    pub summary: Summary,
    /// A line that should be shown is not, as it is binary.
    pub hides_a_line: bool,
    /// The offset just after the last selected line.
    pub resume_at: u64,
    /// No later block matters.
    pub is_settled: bool,
}

/// The lines of a block that are to be shown.
pub enum Showing {
    /// Just the selected ones. They are not listed again, as other blocks wait meanwhile.
    Selected {
        lines_before: u64,
        first_gap: Gap,
    },
    Listed(Vec<Shown>),
}

impl Showing {
    pub const NOTHING: Self = Self::Listed(Vec::new());

    pub fn lines<'s>(&'s self, selection: &'s Selection) -> impl Iterator<Item = Shown> + 's {
        let len = match self {
            Self::Selected { .. } => selection.selected.len(),
            Self::Listed(lines) => lines.len(),
        };
        (0..len).map(move |rank| match *self {
            Self::Selected { lines_before, first_gap } => {
                let line = selection.selected[rank];
                let gap = if rank == 0 { first_gap } else { Gap::None };
                Shown { line: Line { index: lines_before + line.index, ..line }, is_selected: true, gap }
            }
            Self::Listed(ref lines) => lines[rank],
        })
    }
}

impl FileState {
    /// Takes the next block, and cuts its selection down to the lines that may be shown.
    pub fn update(
        &mut self,
        search: Search,
        path: &Path,
        binary: Binary,
        text: BlockText,
        selection: &mut Selection,
        output: &mut Output,
    ) -> Showing {
        let settings = search.settings;
        let first = Line { start: text.start, end: text.start, index: self.lines };
        self.lines += selection.lines;

        // From the first selected line on, the context after it takes over.
        if settings.shows_all_lines && self.summary.lines_selected == 0 {
            self.context.owed = u64::MAX;
        }

        // Count the selected lines, as far as there is room for them.
        let has_run_ended = settings.stops_after_first_run && self.keep_first_run(first, selection);
        let room = settings.enough_lines().saturating_sub(self.summary.lines_selected);
        let shows_matches_whole = settings.shows_lines() && !settings.invert;
        let overrun = if shows_matches_whole { selection.overrun(room) } else { 0 };
        selection.count = selection.count.min(room.saturating_add(overrun));
        let within_room = selection.selected.len().min(selection.count as usize);
        let beyond_room =
            selection.selected.drain(within_room..).filter(|_| settings.selects_in_last_context);
        let beyond_room: Vec<usize> = beyond_room.map(|line| line.start).collect();
        self.summary.lines_selected += selection.count;
        let has_enough = has_run_ended || self.summary.lines_selected >= settings.enough_lines();
        let last = selection.selected.last().copied();
        let after_last = last.map(|last| text.bytes.len().min(last.end + 1));
        if let Some(after_last) = after_last {
            self.resume_at = text.offset + after_last as u64;
        }

        // A search on one thread would have stopped at the last line that it needs.
        let is_reached = |line: &&Line| !has_enough || last.is_some_and(|last| line.start < last.start);
        for line in selection.given_up.iter().filter(is_reached) {
            output.report(path, Problem::OverBudget(first.index + line.index + 1));
        }

        // No line is shown from where the file is binary, if the search gets that far.
        let mut shown_to = text.bytes.len();
        if binary == Binary::Note {
            let first_nul = selection.binary.map(|part| text.offset + part.first_nul as u64);
            self.summary.binary_offset = self.summary.binary_offset.or(first_nul);
        } else if let Some(part) = self.binary_part(text, selection) {
            let has_selected_lines = part.count_before < selection.count;
            if !has_enough || has_selected_lines || self.context.owed > 0 {
                self.summary.binary_offset.get_or_insert(text.offset + part.first_nul as u64);
                shown_to = part.start;
                if settings.shows_lines() || binary == Binary::Skip {
                    selection.selected.truncate(part.count_before as usize);
                }
                let hides_a_line = settings.shows_lines() && has_selected_lines;
                self.hides_a_line |= hides_a_line;
                self.is_settled = hides_a_line || has_enough || binary == Binary::Skip;
            }
        }

        let searched_to = match after_last {
            Some(after_last) if has_enough && settings.context.is_none() => after_last,
            _ if binary == Binary::Skip => shown_to,
            _ => text.bytes.len(),
        };
        self.summary.bytes += (searched_to - text.start) as u64;
        search.totals.bytes.add((searched_to - text.start) as u64);

        let mut showing = self.choose_lines(search, binary, &text.bytes[..shown_to], first, selection);
        if let Showing::Listed(lines) = &mut showing {
            let is_beyond_room = |shown: &&mut Shown| beyond_room.binary_search(&shown.line.start).is_ok();
            lines.iter_mut().filter(is_beyond_room).for_each(|shown| shown.is_selected = true);
        }
        self.is_settled |= has_run_ended || (has_enough && self.context.owed == 0);
        showing
    }

    /// Drops the selected lines after the file's first run of them. Returns whether that has ended.
    fn keep_first_run(&mut self, first: Line, selection: &mut Selection) -> bool {
        let mut indices = selection.selected.iter().map(|line| first.index + line.index).peekable();
        let Some(start) = self.run_end.or(indices.peek().copied()) else { return false };
        let len = indices.zip(start..).take_while(|(index, expected)| index == expected).count();
        selection.selected.truncate(len);
        selection.count = len as u64;
        self.run_end = Some(start + selection.count);
        start + selection.count < self.lines
    }

    /// Once a file is binary, so is all that follows.
    fn binary_part(&self, text: BlockText, selection: &Selection) -> Option<BinaryPart> {
        let whole_block = BinaryPart { start: text.start, first_nul: text.start, count_before: 0 };
        if self.summary.binary_offset.is_some() { Some(whole_block) } else { selection.binary }
    }

    /// Adds the context, and where the settings say so hides the lines that are not UTF-8.
    fn choose_lines(
        &mut self,
        search: Search,
        binary: Binary,
        text: &[u8],
        first: Line,
        selection: &Selection,
    ) -> Showing {
        let settings = search.settings;
        let checks_encoding = settings.hides_invalid_lines && binary != Binary::Text;
        if settings.context.is_none() && (!checks_encoding || selection.is_ascii) {
            let first_gap = if self.summary.has_events { Gap::None } else { Gap::File };
            self.summary.has_events |= settings.shows_lines() && !selection.selected.is_empty();
            return Showing::Selected { lines_before: first.index, first_gap };
        }

        let is_printable = &mut |line: &[u8]| {
            let is_printable = !checks_encoding || simdutf8::basic::from_utf8(line).is_ok();
            self.hides_a_line |= !is_printable;
            is_printable
        };
        let mut page = Page { text, terminator: search.matcher.ending().terminator(), first, is_printable };
        let mut shown = Vec::with_capacity(selection.selected.len());
        self.context.surround(
            &mut page,
            &selection.selected,
            settings.context.unwrap_or_default(),
            &mut shown,
        );
        self.summary.has_events |= !shown.is_empty();
        Showing::Listed(shown)
    }
}
