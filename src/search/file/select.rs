//! Selects the lines of one block, knowing nothing of the blocks before it.

use crate::input::{BlockText, CHUNK, Cuts};
use crate::matcher::{Found, LineMatches, Scratch, Wanted};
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
    /// The lines beyond `-m` that a match reaches into, from a line within it.
    pub overrun: u64,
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
    fn clear(&mut self) {
        self.lines = 0;
        self.count = 0;
        self.selected.clear();
        self.given_up.clear();
        self.binary = None;
        self.is_ascii = true;
        self.overrun = 0;
    }
}

pub struct BlockSelector<'a> {
    search: Search<'a>,
    /// Of the chunk at hand.
    map: LineMap,
    matches: LineMatches,
    without_nuls: Vec<u8>,
}

impl<'a> BlockSelector<'a> {
    pub fn new(search: Search<'a>) -> Self {
        let map = LineMap::new(search.matcher.isa());
        Self { search, map, matches: LineMatches::default(), without_nuls: Vec::new() }
    }

    /// Takes a chunk at a time, so that each byte is fetched from memory once. It may stop early
    /// once it has enough lines.
    pub fn select(
        &mut self,
        scratch: &mut Scratch,
        text: BlockText,
        cuts: &Cuts,
        binary: Binary,
        selection: &mut Selection,
    ) {
        let Search { settings, matcher, .. } = self.search;
        let enough = settings.enough_lines();
        // Where chunks end shows only if a NUL makes its whole chunk binary.
        let chunk_len = if cuts.nul_ends_lines { settings.nuls.chunk_len } else { CHUNK };
        // If not, a NUL counts only near the file's start, or in a selected line.
        let every_nul_counts = cuts.nul_ends_lines || binary == Binary::Note;
        selection.clear();
        let mut start = text.start;
        // The context after the last selected line still needs to be counted, and checked for NULs.
        while start < text.bytes.len() && (selection.count < enough || settings.context.is_some()) {
            let mut chunk = &text.bytes[start..cuts.near(text.bytes, start..start + chunk_len)];
            fault_in(&text.bytes[start + chunk.len()..], CHUNK);
            self.map.survey(chunk, cuts.terminator);
            let seeks_nul = binary != Binary::Text && cuts.terminator != 0 && selection.binary.is_none();
            // A mapped file may have changed since the survey, and have no NUL now.
            let first_nul =
                (self.map.has_nul && seeks_nul).then(|| start + memchr::memchr(0, chunk).unwrap_or(0));
            let is_near_start = |nul: usize| text.offset + (nul as u64) < settings.nuls.chunk_len as u64;
            if let Some(first_nul) = first_nul.filter(|&nul| every_nul_counts || is_near_start(nul)) {
                selection.binary = Some(BinaryPart { start, first_nul, count_before: selection.count });
                if binary == Binary::Skip {
                    return;
                }
            }
            if self.map.has_nul && cuts.nul_ends_lines {
                self.without_nuls.clear();
                self.without_nuls
                    .extend(chunk.iter().map(|&byte| if byte == 0 { cuts.terminator } else { byte }));
                chunk = &self.without_nuls;
                self.map.survey(chunk, cuts.terminator);
            }
            let end = start + chunk.len();
            let listed_before = selection.selected.len();
            if selection.count < enough || settings.selects_in_last_context {
                scratch.select(Text { bytes: chunk, is_ascii: self.map.is_ascii }, &mut self.matches);
                self.add_chunk(start, selection);
            }
            if first_nul.is_some() && selection.binary.is_none() {
                selection.binary = first_binary_line(text.bytes, &selection.selected, listed_before);
            }
            selection.lines += self.map.lines;
            selection.is_ascii &= self.map.is_ascii;
            start = end;
        }
        if matcher.is_multiline() && !settings.invert && settings.shows_lines() {
            selection.overrun = overrun(scratch, text.bytes, &selection.selected, enough);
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
    pub fn rejects_empty_lines(&mut self, scratch: &mut Scratch) -> bool {
        scratch.select(Text::new(&[self.search.matcher.ending().terminator()]), &mut self.matches);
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

/// How many of the `selected` lines beyond the first `enough` belong to a match that starts before them.
fn overrun(scratch: &mut Scratch, text: &[u8], selected: &[Line], enough: u64) -> u64 {
    let Some(beyond @ [first_beyond, ..]) = selected.get(enough as usize..) else { return 0 };
    let mut found = Found::default();
    // Showing these lines takes the same search, which reports it if the budget runs out.
    _ = scratch.find_in_whole(Text::new(text), Wanted::Spans, &mut found);
    let within = found.spans.iter().take_while(|span| span.start < first_beyond.start);
    // The last of them may lie inside another, which reaches further.
    let reach = within.map(|span| span.end).max();
    reach.map_or(0, |reach| beyond.partition_point(|line| line.start < reach) as u64)
}
