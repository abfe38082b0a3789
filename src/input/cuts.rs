//! Where a block, or a chunk of one, may end.
//!
//! That is at any line's end, unless matches span lines: then it must be a cut point, which the matcher
//! proves from a little of the text. A mapped block may also end inside a long line, so that no one
//! thread has to look for the end of that.

use super::block::CHUNK;
use crate::matcher::{Cut, CutFinder, Past};
use crate::scan::Text;
use crate::syntax::Encoding;
use memchr::{memchr, memchr2, memrchr, memrchr2};
use std::iter::successors;
use std::ops::Range;

/// How much text the proof of a cut point gets, first a little and then more.
const REACHES: [usize; 2] = [256, 2 << 10];

/// A match that is still under way after so much of a mapped file is taken to go on to its end.
const LONGEST_FOLLOWED: usize = 8 << 20;

#[derive(Clone, Copy)]
pub struct Cuts {
    pub terminator: u8,
    /// A NUL ends a line too, as in GNU grep, so that a binary file has no huge ones.
    pub nul_ends_lines: bool,
    /// How many lines before a block must be at hand, to be shown as context.
    pub history: u64,
    pub matches_span_lines: bool,
}

/// What kind of place a block, or a piece of a long line, starts or ends at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edge {
    /// Between two lines, or at an end of the input.
    Line,
    /// Inside a line, where no match touches it.
    CutPoint,
    /// Inside a line, between any two characters.
    Anywhere,
}

impl Cuts {
    /// The other byte that ends a line. If there is none, this is the terminator again.
    fn second_terminator(&self) -> u8 {
        if self.nul_ends_lines { 0 } else { self.terminator }
    }

    /// Where the first terminator is.
    pub fn first_line_end(&self, text: &[u8]) -> Option<usize> {
        memchr2(self.terminator, self.second_terminator(), text)
    }

    /// The offset just after the last terminator.
    pub fn after_last_line(&self, text: &[u8]) -> Option<usize> {
        Some(memrchr2(self.terminator, self.second_terminator(), text)? + 1)
    }

    /// A cut near the end of `text[range]`, which lies inside one line. It may be no cut point.
    pub fn inside_line(finder: &mut CutFinder, text: &[u8], range: Range<usize>) -> (usize, Edge) {
        let within = |reach: usize| {
            let start = range.start.max(range.end.saturating_sub(reach));
            Some((start + finder.within_line(&text[start..range.end])?, Edge::CutPoint))
        };
        REACHES.into_iter().find_map(within).unwrap_or_else(|| Self::anywhere(text, range.end))
    }

    /// A cut at `at` or just before, which divides no character of UTF-8.
    pub fn anywhere(text: &[u8], at: usize) -> (usize, Edge) {
        (Encoding::Utf8.boundary_before(text, at), Edge::Anywhere)
    }

    /// Where a mapped block ends that would best be `text[range]`.
    pub(super) fn end_of_block(
        &self,
        finder: &mut CutFinder,
        text: &[u8],
        range: Range<usize>,
    ) -> (Cut, Edge) {
        if self.matches_span_lines {
            return (self.end_of_block_across_lines(finder, text, range), Edge::Line);
        }
        let last_chunk = range.start.max(range.end - CHUNK)..range.end;
        let (at, edge) = if range.end >= text.len() {
            (text.len(), Edge::Line)
        } else if let Some(len) = self.after_last_line(&text[last_chunk.clone()]) {
            (last_chunk.start + len, Edge::Line)
        } else {
            Self::inside_line(finder, text, last_chunk)
        };
        (Cut::at(at), edge)
    }

    fn end_of_block_across_lines(&self, finder: &mut CutFinder, text: &[u8], range: Range<usize>) -> Cut {
        if range.end >= text.len() || !finder.applies() {
            return Cut::at(text.len());
        }
        // This runs while the other threads wait for their blocks, so it reads only a small share of one.
        let reaches = successors(Some(REACHES[0]), |reach| Some(8 * reach));
        let mut reaches = reaches.take_while(|&reach| reach <= range.len() / 8);
        if let Some(at) =
            reaches.find_map(|reach| self.cut_point_in(finder, text, range.end..range.end + reach))
        {
            return Cut::at(at);
        }
        let followed = &text[range.start..text.len().min(range.end + LONGEST_FOLLOWED)];
        match self.follow(finder, followed, range.len()) {
            Some(cut) if cut.at >= range.len() => Cut { at: range.start + cut.at, ..cut },
            _ => Cut::at(text.len()),
        }
    }

    /// If matches span lines: a cut point near the end of `range`, or a later one, or the end of the text.
    pub fn end_of_chunk_across_lines(
        &self,
        finder: &mut CutFinder,
        text: &[u8],
        range: Range<usize>,
    ) -> usize {
        // Where the proof fails once it tends to fail again. So the steps grow.
        let ends = successors(Some(range.len()), |len| len.checked_mul(4)).map(|len| range.start + len);
        let mut ends = ends.take_while(|&end| end < text.len());
        ends.find_map(|end| self.cut_point_near_end(finder, &text[..end])).unwrap_or(text.len())
    }

    /// A cut at or near the end of what has been read of an input, from the last cut on. There has been
    /// none in the first `tried` bytes, which is brought up to date.
    pub(super) fn last(&self, finder: &mut CutFinder, text: &[u8], tried: &mut usize) -> Option<Cut> {
        if !self.matches_span_lines {
            let from = std::mem::replace(tried, text.len());
            return Some(Cut::at(from + self.after_last_line(&text[from..])?));
        }
        if let Some(at) = self.cut_point_near_end(finder, text) {
            return Some(Cut::at(at));
        }
        // Reading it all again after each read would take quadratic time.
        if text.len() < CHUNK || text.len() >= 2 * *tried {
            *tried = text.len();
            return self.follow(finder, text, text.len());
        }
        None
    }

    fn cut_point_near_end(&self, finder: &mut CutFinder, text: &[u8]) -> Option<usize> {
        let end = text.len();
        REACHES.into_iter().find_map(|reach| self.cut_point_in(finder, text, end.saturating_sub(reach)..end))
    }

    /// The last cut point that the whole lines in `range` prove by themselves.
    fn cut_point_in(&self, finder: &mut CutFinder, text: &[u8], range: Range<usize>) -> Option<usize> {
        let end = range.end.min(text.len());
        let start = range.start + self.first_line_end(&text[range.start..end])? + 1;
        Some(start + self.prove(finder, &text[start..end], Past::Unknown)?.at)
    }

    /// Goes from one cut point to the next, from that at the start of `text` until it has passed `goal` or
    /// read all. That needs no luck, but it is a search of its own.
    fn follow(&self, finder: &mut CutFinder, text: &[u8], goal: usize) -> Option<Cut> {
        let mut reached = Cut { at: 0, is_barren: true };
        let mut step = CHUNK;
        let mut has_read_all = false;
        while reached.at < goal && !has_read_all {
            let rest = &text[reached.at..];
            has_read_all = step >= rest.len();
            match self.prove(finder, &rest[..step.min(rest.len())], Past::Cut) {
                Some(cut) => {
                    reached = Cut { at: reached.at + cut.at, is_barren: reached.is_barren && cut.is_barren };
                }
                None => step *= 4,
            }
        }
        (reached.at > 0).then_some(reached)
    }

    /// The last cut point among the whole lines with which `text` starts.
    fn prove(&self, finder: &mut CutFinder, text: &[u8], past: Past) -> Option<Cut> {
        if !finder.applies() {
            return None;
        }
        let lines = &text[..self.after_last_line(text)?];
        if self.nul_ends_lines && memchr(0, lines).is_some() {
            let mut copy = Vec::new();
            self.replace_nuls(lines, &mut copy);
            return finder.between_lines(Text::new(&copy), past);
        }
        finder.between_lines(Text::new(lines), past)
    }

    /// Makes `copy` the text with a terminator for each NUL.
    pub fn replace_nuls(&self, text: &[u8], copy: &mut Vec<u8>) {
        copy.clear();
        copy.extend(text.iter().map(|&byte| if byte == 0 { self.terminator } else { byte }));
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
