//! Selects the lines of one block, knowing nothing of the blocks before it.

use super::long_line::{LineReader, LongLine, Question};
use super::open_file::OpenFile;
use crate::automata::{OverBudget, Span};
use crate::input::{BlockText, CHUNK, Edge};
use crate::matcher::{CutFinder, LineMatches, Scratch};
use crate::scan::{Line, LineMap, Text, fault_in};
use crate::search::settings::Binary;
use crate::search::shared::Search;

/// What a block holds. Lines are indexed from its start.
#[derive(Default)]
pub struct Selection {
    pub lines: u64,
    /// How many of them are selected.
    pub count: u64,
    /// The selected lines, if more than their number matters.
    pub selected: Vec<Line>,
    /// The lines on which the matcher ran out of budget.
    pub given_up: Vec<Line>,
    pub binary: Option<BinaryPart>,
    pub is_ascii: bool,
    /// If matches span lines, and the lines are listed: the matches by which they were selected.
    pub matches: Vec<Span>,
    /// If the matches in long lines are wanted: where they may lie. Of some lines that is not known.
    pub stretches: Vec<Span>,
}

/// The part of a block from its first chunk with a NUL on.
#[derive(Clone, Copy)]
pub struct BinaryPart {
    pub start: usize,
    pub first_nul: usize,
    /// How many lines are selected before it.
    pub count_before: u64,
}

impl Selection {
    pub fn clear(&mut self) {
        self.lines = 0;
        self.count = 0;
        self.selected.clear();
        self.given_up.clear();
        self.binary = None;
        self.is_ascii = true;
        self.matches.clear();
        self.stretches.clear();
    }

    /// How many selected lines beyond the first `room` belong to a match that starts before them.
    pub fn overrun(&self, room: u64) -> u64 {
        let Some(beyond @ [first_beyond, ..]) = self.selected.get(room as usize..) else { return 0 };
        let within = self.matches.iter().take_while(|span| span.start < first_beyond.start);
        // The last of them may lie inside another, which reaches further.
        let reach = within.map(|span| span.end).max();
        reach.map_or(0, |reach| beyond.partition_point(|line| line.start < reach) as u64)
    }
}

pub struct BlockSelector<'a> {
    search: Search<'a>,
    pub scratch: Scratch<'a>,
    pub finder: CutFinder<'a>,
    /// Of the chunk at hand.
    map: LineMap,
    matches: LineMatches,
    without_nuls: Vec<u8>,
}

impl<'a> BlockSelector<'a> {
    pub fn new(search: Search<'a>) -> Self {
        let matcher = search.matcher;
        Self {
            search,
            scratch: matcher.scratch(),
            finder: matcher.cut_finder(),
            map: LineMap::new(matcher.isa()),
            matches: LineMatches::default(),
            without_nuls: Vec::new(),
        }
    }

    /// Takes a chunk at a time, so that each byte is fetched from memory once. It may stop early once it
    /// has enough lines. Otherwise it returns the start of a long line, if the text ends in one.
    pub fn select(
        &mut self,
        file: &OpenFile,
        text: BlockText,
        selection: &mut Selection,
    ) -> Option<LongLine> {
        let settings = self.search.settings;
        // The context after the last selected line still needs to be counted, and checked for NULs.
        let is_done = |selection: &Selection| {
            (selection.count >= settings.enough_lines() && settings.context.is_none())
                || (file.binary == Binary::Skip && selection.binary.is_some())
        };
        selection.clear();
        let mut start = text.start;
        while start < text.bytes.len() && !is_done(selection) {
            if let Some(end) = self.end_of_chunk(file, text, start) {
                self.select_in_chunk(file, text, start..end, selection);
                start = end;
                continue;
            }
            let line = self.read_long_line(file, text, start, Edge::Line);
            if line.ends != Edge::Line {
                return Some(line);
            }
            self.add_long_line(file, text, &line, selection);
            start = line.range.end;
        }
        None
    }

    /// There is none if a long line starts there.
    fn end_of_chunk(&mut self, file: &OpenFile, text: BlockText, start: usize) -> Option<usize> {
        let cuts = &file.cuts;
        // Where chunks end shows only if a NUL makes its whole chunk binary.
        let len = if cuts.nul_ends_lines { self.search.settings.nuls.chunk_len } else { CHUNK };
        let limit = text.bytes.len().min(start + len);
        if limit == text.bytes.len() && text.ends == Edge::Line {
            Some(limit)
        } else if cuts.matches_span_lines && !text.is_barren {
            Some(cuts.end_of_chunk_across_lines(&mut self.finder, text.bytes, start..limit))
        } else if let Some(len) = cuts.after_last_line(&text.bytes[start..limit]) {
            Some(start + len)
        } else {
            text.is_barren.then_some(text.bytes.len())
        }
    }

    fn select_in_chunk(&mut self, file: &OpenFile, text: BlockText, range: Span, selection: &mut Selection) {
        let OpenFile { cuts, binary, .. } = *file;
        let settings = self.search.settings;
        let start = range.start;
        fault_in(&text.bytes[range.end..], CHUNK);
        let mut chunk = &text.bytes[range];
        self.map.survey(chunk, cuts.terminator);
        let seeks_nul = file.minds_nuls() && selection.binary.is_none();
        // A mapped file may have changed since the survey, and have no NUL now.
        let first_nul =
            (self.map.has_nul && seeks_nul).then(|| start + memchr::memchr(0, chunk).unwrap_or(0));
        // If not every one does, a NUL counts only near the file's start, or in a selected line.
        let every_nul_counts = cuts.nul_ends_lines || binary == Binary::Note;
        let is_near_start = |nul: usize| text.offset + (nul as u64) < settings.nuls.chunk_len as u64;
        if let Some(first_nul) = first_nul.filter(|&nul| every_nul_counts || is_near_start(nul)) {
            selection.binary = Some(BinaryPart { start, first_nul, count_before: selection.count });
            if binary == Binary::Skip {
                return;
            }
        }
        if self.map.has_nul && cuts.nul_ends_lines {
            cuts.replace_nuls(chunk, &mut self.without_nuls);
            chunk = &self.without_nuls;
            self.map.survey(chunk, cuts.terminator);
        }

        let listed_before = selection.selected.len();
        if self.wants_more(selection) {
            self.matches.clear();
            if !text.is_barren {
                self.scratch.select(Text { bytes: chunk, is_ascii: self.map.is_ascii }, &mut self.matches);
            }
            if cuts.matches_span_lines && settings.lists_lines() && !text.is_barren {
                // An empty match after the last terminator is in no line.
                let is_terminated = chunk.last() == Some(&cuts.terminator);
                let spans = self.scratch.matches_of_selection().iter();
                let in_lines = spans.filter(|span| span.start < chunk.len() || !is_terminated);
                selection.matches.extend(in_lines.map(|span| start + span.start..start + span.end));
            }
            self.add_chunk(start, selection);
        }
        if first_nul.is_some() && selection.binary.is_none() {
            selection.binary = first_binary_line(text.bytes, &selection.selected, listed_before);
        }
        selection.lines += self.map.lines;
        selection.is_ascii &= self.map.is_ascii;
    }

    fn wants_more(&self, selection: &Selection) -> bool {
        let settings = self.search.settings;
        selection.count < settings.enough_lines() || settings.selects_in_last_context
    }

    fn question(&self) -> Question {
        if self.search.settings.wanted().is_some() { Question::Where } else { Question::Whether }
    }

    /// Reads from `start` to the end of the line or of the text.
    pub fn read_long_line(
        &mut self,
        file: &OpenFile,
        text: BlockText,
        start: usize,
        starts: Edge,
    ) -> LongLine {
        let mut reader = LineReader {
            question: self.question(),
            scratch: &mut self.scratch,
            finder: &mut self.finder,
            map: &mut self.map,
            cuts: file.cuts,
            minds_nuls: file.minds_nuls(),
        };
        reader.read(text, start, starts)
    }

    /// Adds a long line that has been read from end to end.
    pub fn add_long_line(
        &mut self,
        file: &OpenFile,
        text: BlockText,
        long: &LongLine,
        selection: &mut Selection,
    ) {
        if !long.is_plain {
            return self.select_in_chunk(file, text, long.range.clone(), selection);
        }
        let settings = self.search.settings;
        let Span { start, end } = long.range;
        let is_terminated = text.bytes[start..end].last() == Some(&file.cuts.terminator);
        let line = Line { start, end: end - usize::from(is_terminated), index: selection.lines };
        selection.lines += 1;
        selection.is_ascii &= long.is_ascii;
        if !self.wants_more(selection) {
            return;
        }
        let question = self.question();
        let stretches = match long.stretches(&mut self.scratch, text.bytes, question) {
            Ok(stretches) => stretches,
            Err(OverBudget) => return selection.given_up.push(line),
        };
        if stretches.is_empty() == settings.invert {
            selection.count += 1;
            selection.selected.extend(settings.lists_lines().then_some(line));
        }
        if question == Question::Where {
            selection
                .stretches
                .extend(stretches.into_iter().map(|stretch| stretch.start..stretch.end.min(line.end)));
        }
    }

    /// Adds what the matcher has said of the chunk at `start`.
    fn add_chunk(&mut self, start: usize, selection: &mut Selection) {
        let settings = self.search.settings;
        let origin = Line { start, end: start, index: selection.lines };
        self.map.locate(&self.matches.undecided, origin, &mut selection.given_up);
        let ends = if settings.invert {
            // A line that was given up is not selected either way, so it joins those that match.
            self.matches.demote();
            selection.count += self.map.lines.saturating_sub(self.matches.undecided.len() as u64);
            &self.matches.undecided
        } else {
            selection.count += self.matches.matched.len() as u64;
            &self.matches.matched
        };
        if settings.lists_lines() {
            let locate = if settings.invert { LineMap::locate_others } else { LineMap::locate };
            locate(&self.map, ends, origin, &mut selection.selected);
        }
    }

    /// Whether lines with nothing in them can be passed over.
    pub fn rejects_empty_lines(&mut self) -> bool {
        self.scratch.select(Text::new(&[self.search.matcher.ending().terminator()]), &mut self.matches);
        self.matches.matched.is_empty() != self.search.settings.invert
    }
}

/// The part from the first selected line with a NUL on. None before the rank `from` has one.
fn first_binary_line(text: &[u8], selected: &[Line], from: usize) -> Option<BinaryPart> {
    selected.iter().enumerate().skip(from).find_map(|(rank, line)| {
        let first_nul = line.start + memchr::memchr(0, &text[line.start..line.end])?;
        Some(BinaryPart { start: line.start, first_nul, count_before: rank as u64 })
    })
}
