//! Turns the lines of a block that are to be shown into events, with the matches in them.

use super::context::Shown;
use crate::automata::{OverBudget, Span};
use crate::input::{Block, BlockText, check_memory};
use crate::matcher::{Found, Scratch, Wanted};
use crate::scan::{Line, Text};
use crate::search::events::{Event, FileInfo};
use crate::search::output::{Output, Problem};
use crate::search::schedule::{Running, Task};
use crate::search::settings::Goal;
use crate::search::shared::Search;
use std::ops::Range;

/// Matches are found for this many lines at a time: enough for the vector scans to pay, and few
/// enough to stay in the cache.
const BATCH: usize = 512;

#[derive(Default)]
pub struct Emitted {
    pub matches: u64,
    pub bytes: u64,
    /// Where in the output the lines start that have been read since the block was last seen whole.
    pub unchecked_from: usize,
}

pub struct Emitter<'a> {
    search: Search<'a>,
    /// The lines at hand.
    batch: Vec<Shown>,
    /// Their matches, as offsets in the block's text.
    found: Found,
    /// The starts of those on which the matcher ran out of budget.
    given_up: Vec<usize>,
    /// The matches of one line, as offsets in it.
    line_matches: Vec<Span>,
}

impl<'a> Emitter<'a> {
    pub fn new(search: Search<'a>) -> Self {
        Self {
            search,
            batch: Vec::new(),
            found: Found::default(),
            given_up: Vec::new(),
            line_matches: Vec::new(),
        }
    }

    /// Hands the lines to the format, a batch at a time. Stops early if the search is over.
    pub fn emit<T: Task>(
        &mut self,
        scratch: &mut Scratch,
        file: &FileInfo,
        block: &Block,
        text: BlockText,
        mut lines: impl Iterator<Item = Shown>,
        running: &mut Running<T>,
    ) -> Emitted {
        let mut emitted = Emitted { unchecked_from: running.output.bytes.len(), ..Emitted::default() };
        let wanted = match self.search.settings.goal {
            Goal::Lines(wanted) => wanted,
            Goal::Matches => Some(Wanted::Spans),
            _ => return emitted,
        };
        let is_multiline = self.search.matcher.is_multiline();
        // Where matches span lines, a batch could end in the middle of one.
        let batch_len = if is_multiline { usize::MAX } else { BATCH };
        loop {
            self.batch.clear();
            self.batch.extend(lines.by_ref().take(batch_len));
            if self.batch.is_empty() {
                return emitted;
            }
            self.drop_huge_lines(file, wanted, &mut running.output);
            self.found.clear();
            self.given_up.clear();
            if is_multiline {
                if let Err(OverBudget) = self.find_across_lines(scratch, text, wanted) {
                    // With only some of their matches, the lines would be a wrong answer.
                    let number = self.batch.first().map_or(1, |first| first.line.index + 1);
                    running.output.report(&file.path, Problem::OverBudget(number));
                    return emitted;
                }
            } else if let Some(wanted) = wanted {
                self.find_in_each_line(scratch, text, wanted);
            }
            if !self.format_batch(file, block, text, &mut emitted, running) {
                return emitted;
            }
        }
    }

    /// Under `-v` it is the context that has matches.
    fn has_matches(&self, shown: &Shown) -> bool {
        shown.is_selected != self.search.settings.invert
    }

    /// Reports and leaves out each line that memory could not hold. A line is copied to print it, and
    /// to find its matches, into buffers that grow by doubling.
    fn drop_huge_lines(&mut self, file: &FileInfo, wanted: Option<Wanted>, output: &mut Output) {
        let copies = if wanted.is_some() { 4 } else { 2 };
        self.batch.retain(|shown| {
            let room = check_memory(copies * (shown.line.end - shown.line.start));
            room.map_err(|error| output.report(&file.path, error.into())).is_ok()
        });
    }

    fn find_in_each_line(&mut self, scratch: &mut Scratch, text: BlockText, wanted: Wanted) {
        let with_matches = self.batch.iter().filter(|shown| self.has_matches(shown));
        let lines: Vec<Span> = with_matches.map(|shown| shown.line.start..shown.line.end).collect();
        let over_budget = scratch.find_in_lines(text.bytes, &lines, wanted, &mut self.found);
        self.given_up.extend(over_budget.into_iter().map(|index| lines[index].start));
    }

    /// Searches the block as one text, and makes one line of each run of lines with matches, as
    /// ripgrep does.
    fn find_across_lines(
        &mut self,
        scratch: &mut Scratch,
        text: BlockText,
        wanted: Option<Wanted>,
    ) -> Result<(), OverBudget> {
        // The first match of the text is not each line's first, so all are needed.
        let wanted = if wanted == Some(Wanted::Groups) { Wanted::Groups } else { Wanted::Spans };
        // The matches were found within the budget once, but their groups may cost more.
        scratch.find_in_whole(Text::new(&text.bytes[text.start..]), wanted, &mut self.found)?;
        self.found.map(|at| text.start + at);

        if !self.search.matcher.crosses_lines() {
            return Ok(());
        }
        let mut batch = std::mem::take(&mut self.batch);
        batch.dedup_by(|next, run| {
            let joins =
                self.has_matches(run) && self.has_matches(next) && run.line.end + 1 == next.line.start;
            if joins {
                run.line.end = next.line.end;
            }
            joins
        });
        self.batch = batch;
        Ok(())
    }

    /// Makes an event of each line and its matches. Returns false if the search is over, or the file
    /// has shrunk.
    fn format_batch<T: Task>(
        &mut self,
        file: &FileInfo,
        block: &Block,
        text: BlockText,
        emitted: &mut Emitted,
        running: &mut Running<T>,
    ) -> bool {
        let groups_each = self.search.matcher.groups().len();
        let mut groups = Vec::new();
        // Lines and matches both ascend, so one pass pairs them.
        let mut touching = 0..0;
        for shown in &self.batch {
            let Line { start, end, index } = shown.line;
            touching = matches_touching(shown.line, &self.found.spans, touching.start);
            let own = if self.has_matches(shown) { touching.clone() } else { 0..0 };

            // A match may take in the terminator, and under `-m` reach beyond the lines that are shown. One
            // inside it may lie on an earlier line that is not shown, and is then left empty.
            let within_line =
                |span: &Span| span.start.max(start) - start..span.end.clamp(start, end + 1) - start;
            self.line_matches.clear();
            self.line_matches.extend(self.found.spans[own.clone()].iter().map(within_line));
            // There are none unless they are wanted.
            let own_groups = self.found.groups.get(own.start * groups_each..own.end * groups_each);
            groups.clear();
            groups.extend(own_groups.into_iter().flatten().map(|group| Some(&text.bytes[group.clone()?])));

            let event = Event {
                gap: shown.gap,
                is_selected: shown.is_selected,
                number: index + 1,
                offset: text.offset + start as u64,
                text: &text.bytes[start..end],
                whole: &text.bytes[start..text.bytes.len().min(end + 1)],
                matches: &self.line_matches,
                groups: &groups,
            };
            let len_before = running.output.bytes.len();
            let outcome = self.search.format.line(file, &event, &mut running.output);
            if outcome.is_err() || self.given_up.contains(&start) {
                running.output.report(&file.path, Problem::OverBudget(event.number));
            }
            emitted.matches += if shown.is_selected { own.len() as u64 } else { 0 };
            emitted.bytes += (running.output.bytes.len() - len_before) as u64;
            if running.is_full() {
                // What has been passed on cannot be taken back, so it must not be zeros.
                if block.has_shrunk() || !running.make_room() {
                    return false;
                }
                emitted.unchecked_from = running.output.bytes.len();
            }
        }
        true
    }
}

/// The indices of the matches that lie in a line, wholly or in part. None is before `from`.
fn matches_touching(line: Line, matches: &[Span], from: usize) -> Range<usize> {
    // An empty match at the line's start belongs to it. One that only ends there does not.
    let is_before = |span: &&Span| span.start < line.start && span.end <= line.start;
    let first = from + matches[from..].iter().take_while(is_before).count();
    let count = matches[first..].iter().take_while(|span| span.start <= line.end).count();
    first..first + count
}
