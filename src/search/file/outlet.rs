//! Pairs the lines of a block with their matches, and hands them to the format as events.

use super::context::Shown;
use crate::automata::Span;
use crate::input::{Block, BlockText, check_memory};
use crate::matcher::Found;
use crate::scan::Line;
use crate::search::events::{Event, FileInfo};
use crate::search::output::{Output, Problem};
use crate::search::schedule::{Running, Task};
use crate::search::shared::Search;
use crate::syntax::Encoding;
use std::ops::{ControlFlow, Range};

/// If the format allows it, a line longer than this is written in parts of about `PART` bytes, which stay
/// in the cache.
const LONGEST_WHOLE: usize = 1 << 20;
const PART: usize = 128 << 10;

/// A block, with its file and its text.
#[derive(Clone, Copy)]
pub struct Page<'b> {
    pub file: &'b FileInfo,
    pub block: &'b Block,
    pub text: BlockText<'b>,
}

pub struct Emitted {
    pub matches: u64,
    pub bytes: u64,
    /// Where in the output the lines start that have been read since the block was last seen whole.
    pub unchecked_from: usize,
}

impl Emitted {
    /// Nothing yet, in an output that may hold other things.
    pub fn before(output: &Output) -> Self {
        Self { matches: 0, bytes: 0, unchecked_from: output.bytes.len() }
    }
}

/// Under `-v` it is the context that has matches.
pub fn has_matches(search: Search, shown: &Shown) -> bool {
    shown.is_selected != search.settings.invert
}

/// The way from the lines of one block, through the format, to the task's output.
pub struct Outlet<'e, 'r, 's, T> {
    search: Search<'e>,
    pub page: Page<'e>,
    running: &'e mut Running<'r, 's, T>,
    pub emitted: Emitted,
}

impl<'e, 'r, 's, T: Task> Outlet<'e, 'r, 's, T> {
    pub fn new(search: Search<'e>, page: Page<'e>, running: &'e mut Running<'r, 's, T>) -> Self {
        let emitted = Emitted::before(&running.output);
        Self { search, page, running, emitted }
    }

    pub fn report(&mut self, problem: Problem) {
        self.running.output.report(&self.page.file.path, problem);
    }

    /// Reports a line that memory could not hold. A line is copied to print it, and perhaps to find its
    /// matches, into buffers that grow by doubling.
    pub fn has_memory_for(&mut self, shown: &Shown) -> bool {
        let to_print = if self.search.format.prints_in_parts() { 0 } else { 2 };
        let copies = to_print + if self.search.settings.wanted().is_some() { 2 } else { 0 };
        let room = check_memory(copies * (shown.line.end - shown.line.start));
        room.map_err(|error| self.report(error.into())).is_ok()
    }

    /// Makes an event of each line and its matches. `given_up` has the starts of the lines whose matches
    /// are not all there. Breaks off if the search is over, or the file has shrunk.
    pub fn send(&mut self, lines: &[Shown], found: &Found, given_up: &[usize]) -> ControlFlow<()> {
        let Page { file, text, .. } = self.page;
        let format = self.search.format;
        let groups_each = self.search.matcher.groups().len();
        // The matches of one line, as offsets in it, and what their groups hold.
        let mut matches = Vec::new();
        let mut groups = Vec::new();
        // Lines and matches both ascend, so one pass pairs them.
        let mut touching = 0..0;
        for shown in lines {
            let Line { start, end, index } = shown.line;
            touching = matches_touching(shown.line, &found.spans, touching.start);
            let own = if has_matches(self.search, shown) { touching.clone() } else { 0..0 };

            // A match may take in the terminator, and under `-m` reach beyond the lines that are shown. One
            // inside it may lie on an earlier line that is not shown, and is then left empty.
            let within_line =
                |span: &Span| span.start.max(start) - start..span.end.clamp(start, end + 1) - start;
            matches.clear();
            matches.extend(found.spans[own.clone()].iter().map(within_line));
            // There are none unless they are wanted.
            let own_groups = found.groups.get(own.start * groups_each..own.end * groups_each);
            groups.clear();
            groups
                .extend(own_groups.unwrap_or_default().iter().map(|group| Some(&text.bytes[group.clone()?])));

            let event = Event {
                gap: shown.gap,
                is_selected: shown.is_selected,
                number: index + 1,
                offset: text.offset + start as u64,
                text: &text.bytes[start..end],
                whole: &text.bytes[start..text.bytes.len().min(end + 1)],
                matches: &matches,
                groups: &groups,
            };
            self.emitted.matches += if shown.is_selected { own.len() as u64 } else { 0 };
            if end - start > LONGEST_WHOLE && format.prints_in_parts() {
                self.send_in_parts(&event)?;
                continue;
            }
            if self.counting_bytes(|output| format.line(file, &event, output)).is_err()
                || given_up.contains(&start)
            {
                self.report(Problem::OverBudget(event.number));
            }
            if self.running.is_full() {
                self.pass_on()?;
            }
        }
        ControlFlow::Continue(())
    }

    fn send_in_parts(&mut self, event: &Event) -> ControlFlow<()> {
        let format = self.search.format;
        let file = self.page.file;
        let mut start = 0;
        while start < event.text.len() {
            let end = end_of_part(event, start + PART);
            self.counting_bytes(|output| format.part(file, event, start..end, output));
            if self.running.is_full() || self.running.is_first() {
                self.pass_on()?;
            }
            start = end;
        }
        ControlFlow::Continue(())
    }

    #[inline]
    fn counting_bytes<R>(&mut self, print: impl FnOnce(&mut Output) -> R) -> R {
        let output = &mut self.running.output;
        let len_before = output.bytes.len();
        let result = print(output);
        self.emitted.bytes += (output.bytes.len() - len_before) as u64;
        result
    }

    /// Waits for the task's turn, and writes its output so far.
    fn pass_on(&mut self) -> ControlFlow<()> {
        // What has been passed on cannot be taken back, so it must not be zeros.
        if self.page.block.has_shrunk() || !self.running.wait_until_first() {
            return ControlFlow::Break(());
        }
        self.emitted.unchecked_from = self.running.output.bytes.len();
        ControlFlow::Continue(())
    }
}

/// The first place from `at` on where [two parts may meet](crate::search::Format::part), or the text's end.
fn end_of_part(event: &Event, mut at: usize) -> usize {
    let text = event.text;
    let mut later = &event.matches[event.matches.partition_point(|span| span.end < at)..];
    while at < text.len() {
        if let [next, rest @ ..] = later
            && next.start <= at
        {
            at = at.max(next.end + 1);
            later = rest;
        } else if text[at - 1] == b'\r' || !Encoding::Utf8.is_boundary(text, at) {
            at += 1;
        } else {
            return at;
        }
    }
    text.len()
}

/// The indices of the matches that lie in a line, wholly or in part. None is before `from`.
fn matches_touching(line: Line, matches: &[Span], from: usize) -> Range<usize> {
    // An empty match at the line's start belongs to it. One that only ends there does not.
    let is_before = |span: &&Span| span.start < line.start && span.end <= line.start;
    let first = from + matches[from..].iter().take_while(is_before).count();
    let count = matches[first..].iter().take_while(|span| span.start <= line.end).count();
    first..first + count
}
