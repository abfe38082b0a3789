//! A line that is longer than a chunk, and may lie in several blocks.
//!
//! It is read once, a *piece* at a time, and each piece is scanned for the required text while it is in the
//! cache. If it has that and lies between two cut points, it is searched there and then. What the pieces
//! have shown is put together when the line's end is found, and only then is it known how the line is to be
//! read. If it is plain text, nothing is read again but the *stretches*, from one cut point to the next,
//! that are still in doubt or have matches to show.

use crate::automata::{OverBudget, Span};
use crate::input::{BlockText, CHUNK, Cuts, Edge};
use crate::matcher::{CutFinder, Scratch};
use crate::scan::{LineMap, Text};

/// The part of a line that has been read so far.
pub struct LongLine {
    /// With the terminator, if that has been reached.
    pub range: Span,
    pub starts: Edge,
    pub ends: Edge,
    /// It has no NUL that matters, and needs no conversion. Otherwise its pieces say nothing.
    pub is_plain: bool,
    pub is_ascii: bool,
    pieces: Vec<Piece>,
}

struct Piece {
    range: Span,
    starts: Edge,
    verdict: Verdict,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Verdict {
    NoMatch,
    InDoubt,
    Matches,
}

/// What is to be found out about a long line.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Question {
    Whether,
    Where,
}

/// What it takes to read one.
pub struct LineReader<'r, 'm> {
    pub scratch: &'r mut Scratch<'m>,
    pub finder: &'r mut CutFinder<'m>,
    pub map: &'r mut LineMap,
    pub cuts: Cuts,
    pub question: Question,
    pub minds_nuls: bool,
}

impl LineReader<'_, '_> {
    /// Reads from `start` to the end of the line or of the block.
    pub fn read(&mut self, text: BlockText, start: usize, starts: Edge) -> LongLine {
        let mut line = LongLine::empty(start, starts);
        let mut is_answered = false;
        let mut pieces_uncut = 0usize;
        loop {
            // Where the search for a cut point fails once it tends to fail again, so it becomes rarer.
            let seeks_cut_point = !is_answered && (pieces_uncut + 1).is_power_of_two();
            let last_edge = line.ends;
            let (range, ends) = self.next_piece(text, line.range.end, seeks_cut_point);
            pieces_uncut = if ends == Edge::Anywhere { pieces_uncut + 1 } else { 0 };

            let piece = Text { bytes: &text.bytes[range.clone()], is_ascii: self.map.is_ascii };
            line.is_ascii &= piece.is_ascii;
            line.is_plain &= !(self.map.has_nul && self.minds_nuls || self.scratch.needs_conversion(piece));
            let is_worth_a_look = line.is_plain && !is_answered;
            let verdict = if !(is_worth_a_look && self.scratch.may_have_literal(text.bytes, range.clone())) {
                Verdict::NoMatch
            } else if last_edge == Edge::Anywhere || ends == Edge::Anywhere {
                Verdict::InDoubt
            } else {
                let verdict_of = |has_match| if has_match { Verdict::Matches } else { Verdict::NoMatch };
                self.scratch.has_match(piece).map_or(Verdict::InDoubt, verdict_of)
            };
            is_answered |= verdict == Verdict::Matches && self.question == Question::Whether;

            line.range.end = range.end;
            line.ends = ends;
            line.pieces.push(Piece { range, starts: last_edge, verdict });
            if ends == Edge::Line || line.range.end == text.bytes.len() {
                return line;
            }
        }
    }

    /// Surveys the piece that starts at `start`, and says where it ends.
    fn next_piece(&mut self, text: BlockText, start: usize, seeks_cut_point: bool) -> (Span, Edge) {
        let limit = text.bytes.len().min(start + CHUNK);
        let chunk = &text.bytes[start..limit];
        let terminator = self.cuts.terminator;
        self.map.survey(chunk, terminator);
        let may_end_line = self.map.lines > 1 || self.map.has_nul || chunk.last() == Some(&terminator);
        let (end, edge) = match may_end_line.then(|| self.cuts.first_line_end(chunk)).flatten() {
            Some(len) => {
                self.map.survey(&chunk[..=len], terminator);
                (start + len + 1, Edge::Line)
            }
            None if limit == text.bytes.len() => (limit, text.ends),
            None if seeks_cut_point => Cuts::inside_line(self.finder, text.bytes, start..limit),
            None => Cuts::anywhere(text.bytes, limit),
        };
        (start..end, edge)
    }
}

impl LongLine {
    pub fn empty(at: usize, edge: Edge) -> Self {
        Self { range: at..at, starts: edge, ends: edge, is_plain: true, is_ascii: true, pieces: Vec::new() }
    }

    /// Adds the part that comes next.
    pub fn extend(&mut self, next: Self) {
        self.range.end = next.range.end;
        self.ends = next.ends;
        self.is_plain &= next.is_plain;
        self.is_ascii &= next.is_ascii;
        self.pieces.extend(next.pieces);
    }

    /// Whether some of it must be read again to decide the line.
    pub fn is_in_doubt(&self) -> bool {
        !self.is_plain || self.pieces.iter().any(|piece| piece.verdict == Verdict::InDoubt)
    }

    /// Of a whole line that is plain: the stretches that may have matches. There
    /// are none if the line has no match, and otherwise the first has one.
    pub fn stretches(
        &self,
        scratch: &mut Scratch,
        text: &[u8],
        question: Question,
    ) -> Result<Vec<Span>, OverBudget> {
        let stretch = |pieces: &[Piece]| {
            let verdict = pieces.iter().map(|piece| piece.verdict).max()?;
            Some((pieces.first()?.range.start..pieces.last()?.range.end, verdict))
        };
        let all = self.pieces.chunk_by(|_, next| next.starts == Edge::Anywhere).filter_map(stretch);
        let mut stretches: Vec<(Span, Verdict)> =
            all.filter(|(_, verdict)| *verdict != Verdict::NoMatch).collect();
        if question == Question::Whether {
            stretches.sort_by_key(|(_, verdict)| *verdict != Verdict::Matches);
        }
        for (index, (range, verdict)) in stretches.iter().enumerate() {
            let stretch = Text { bytes: &text[range.clone()], is_ascii: self.is_ascii };
            if *verdict == Verdict::Matches || scratch.has_match(stretch)? {
                return Ok(stretches.drain(index..).map(|(range, _)| range).collect());
            }
        }
        Ok(Vec::new())
    }
}
