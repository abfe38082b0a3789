//! Matching with parallel bit streams, after Cameron's Parabix.
//!
//! Each class of characters becomes a stream with a bit for each position of a chunk of text. A
//! stream of *markers* says where a partial match stands, from every start at once, and each step of
//! the program moves all markers with a few shifts and additions. The cost depends on the program,
//! and hardly on the text.
//!
//! A chunk of UTF-8 is first squeezed to one byte a character. All that is then known of a
//! character beyond ASCII is that it is one, so it passes every test that some such character
//! would. The answer is exact for ASCII lines, and for others it errs toward a match.

mod chunk;
mod classify;
mod program;
mod run;

pub use program::{Class, Program, Step};

use crate::scan::bit_stream::{combine, flood, is_empty, push_ones};
use crate::scan::read_ahead::ReadAhead;
use crate::scan::text::Text;
use crate::scan::vector::{Isa, Kernel, Simd, WIDTH};
use chunk::Chunk;
use memchr::{memchr, memrchr};
use run::{Machine, Neighbours};
use std::ops::Range;

/// The streams of a chunk this long stay in the first-level cache.
const CHUNK: usize = 16 << 10;

/// A longer line is passed on undecided.
const LONGEST_LINE: usize = 4 << 20;

pub struct Streams<'p> {
    program: &'p Program,
    isa: Isa,
    /// Characters beyond ASCII can make the answer wrong.
    minds_high: bool,
    chunk: Chunk,
    machine: Machine,
}

impl<'p> Streams<'p> {
    pub fn new(program: &'p Program, isa: Isa) -> Self {
        let minds_high = program.classes.iter().any(|class| class.beyond_ascii)
            || program.steps.iter().any(|step| matches!(step, Step::Look { .. }));
        Self { program, isa, minds_high, chunk: Chunk::default(), machine: Machine::new(program) }
    }

    /// Pushes the end of each line with a match to `sure`, or if it may have none to `unsure`.
    pub fn select(&mut self, text: Text, sure: &mut Vec<usize>, unsure: &mut Vec<usize>) {
        let terminator = self.program.terminator.expect("a block has lines");
        let mut start = 0;
        while start < text.bytes.len() {
            let last_terminator = end_of_chunk(text.bytes, start, terminator);
            let end = last_terminator.map_or(text.bytes.len(), |last| last + 1);
            if end - start > LONGEST_LINE {
                unsure.push(last_terminator.unwrap_or(end));
            } else {
                self.chunk.ahead = ReadAhead::for_filter(text.bytes).after(start);
                self.isa.run(Select { streams: self, text: text.slice(start..end), start, sure, unsure });
            }
            start = end;
        }
    }

    /// Keeps those of a text's `marks` where a match may end, or with a backward program where one may
    /// start. It looks only at some of their `words`.
    pub fn thin_out(&mut self, text: Text, marks: &mut [u64], words: Range<usize>) {
        let limit = text.bytes.len().min(WIDTH * words.end);
        for start in (WIDTH * words.start..limit).step_by(CHUNK) {
            let end = limit.min(start + CHUNK);
            let neighbours = Neighbours { before: start > 0, after: end < text.bytes.len() };
            self.chunk.ahead = ReadAhead::none(&text.bytes[start..]);
            self.isa.run(Mark { streams: self, text: text.slice(start..end), neighbours });
            // The word that starts at a cut belongs to the next chunk.
            let known = &self.chunk.markers[..(end - start) / WIDTH + usize::from(!neighbours.after)];
            combine(&mut marks[start / WIDTH..], known, |marks, markers| marks & markers);
        }
    }
}

/// The terminator of the last line that fits in a chunk from `start`, or else that of the first line.
/// There is none if the chunk goes to the end of an unterminated text.
fn end_of_chunk(text: &[u8], start: usize, terminator: u8) -> Option<usize> {
    let limit = text.len().min(start + CHUNK - 1);
    if limit < text.len()
        && let Some(last) = memrchr(terminator, &text[start..limit])
    {
        return Some(start + last);
    }
    Some(limit - 1 + memchr(terminator, &text[limit - 1..])?)
}

struct Select<'a, 'p> {
    streams: &'a mut Streams<'p>,
    text: Text<'a>,
    start: usize,
    sure: &'a mut Vec<usize>,
    unsure: &'a mut Vec<usize>,
}

impl Kernel for Select<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run(self, simd: impl Simd) {
        let Self { streams: Streams { program, chunk, machine, minds_high, .. }, text, start, sure, unsure } =
            self;
        chunk.begin(simd, text, program);
        machine.run::<false>(simd, program, chunk, text.bytes, Neighbours { before: false, after: false });
        if is_empty(&chunk.markers) {
            return;
        }

        // Each marker moves on to the end of its line.
        let within_lines = &mut chunk.content;
        combine(within_lines, &chunk.terminators, |_, terminators| !terminators);
        flood(&mut chunk.markers, within_lines);
        combine(&mut chunk.markers, &chunk.terminators, |markers, terminators| markers & terminators);

        if *minds_high && !is_empty(&chunk.high) {
            // So does each high byte, and a marker that meets one is in doubt.
            flood(&mut chunk.high, within_lines);
            combine(&mut chunk.high, &chunk.markers, |has_high, markers| has_high & markers);
            combine(&mut chunk.markers, &chunk.high, |markers, in_doubt| markers & !in_doubt);
            chunk.unsqueeze_markers(simd);
            push_ones(&chunk.markers, start, sure);
            std::mem::swap(&mut chunk.markers, &mut chunk.high);
            chunk.unsqueeze_markers(simd);
            push_ones(&chunk.markers, start, unsure);
        } else {
            chunk.unsqueeze_markers(simd);
            push_ones(&chunk.markers, start, sure);
        }
    }
}

struct Mark<'a, 'p> {
    streams: &'a mut Streams<'p>,
    text: Text<'a>,
    neighbours: Neighbours,
}

impl Kernel for Mark<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run(self, simd: impl Simd) {
        let Self { streams: Streams { program, chunk, machine, .. }, text, neighbours } = self;
        chunk.begin(simd, text, program);
        if program.is_backward {
            chunk.flip_markers();
            machine.run::<true>(simd, program, chunk, text.bytes, neighbours);
            chunk.flip_markers();
        } else {
            machine.run::<false>(simd, program, chunk, text.bytes, neighbours);
        }
        chunk.unsqueeze_markers(simd);
    }
}
