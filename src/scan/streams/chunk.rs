//! A chunk of text as the streams that every program needs.

use super::classify::{Test, classify};
use super::program::Program;
use crate::scan::bit_stream::{advance, combine, flip, is_empty, word_at};
use crate::scan::read_ahead::ReadAhead;
use crate::scan::text::Text;
use crate::scan::vector::{Simd, WIDTH, split};
use memchr::memchr;

/// Each stream has a bit for each character, and at least one more for the position at the end.
#[derive(Default)]
pub struct Chunk {
    /// The text with one byte for each character.
    pub squeezed: Vec<u8>,
    /// For each vector of the text, the bytes that `squeezed` has kept. Empty if that is not in use.
    pub kept: Vec<u64>,
    pub terminators: Vec<u64>,
    /// The characters that are inside a line.
    pub content: Vec<u64>,
    /// The characters beyond ASCII.
    pub high: Vec<u64>,
    pub markers: Vec<u64>,
    pub spare: [Vec<u64>; 2],
    pub ahead: ReadAhead,
}

impl Chunk {
    /// Takes a new text, and puts a marker at each position of each line.
    #[inline(always)]
    pub fn begin(&mut self, simd: impl Simd, text: Text, program: &Program) {
        self.kept.clear();
        self.high.clear();
        self.high.resize(text.bytes.len() / WIDTH + 1, 0);
        if !text.is_ascii {
            classify(simd, text.bytes, Test::IsHigh, &mut self.high, &mut self.ahead);
            if program.is_utf8 && !is_empty(&self.high) {
                self.squeeze(simd, text.bytes);
                classify(simd, &self.squeezed, Test::IsHigh, &mut self.high, &mut self.ahead);
            }
        }
        let text = if self.is_squeezed() { &self.squeezed } else { text.bytes };
        let words = self.high.len();
        for stream in
            [&mut self.terminators, &mut self.content, &mut self.markers].into_iter().chain(&mut self.spare)
        {
            stream.resize(words, 0);
        }

        match program.terminator {
            Some(terminator) => {
                classify(simd, text, Test::Is(terminator), &mut self.terminators, &mut self.ahead)
            }
            None => self.terminators.fill(0),
        }
        combine(&mut self.content, &self.terminators, |_, terminators| !terminators);
        self.markers.fill(u64::MAX);

        // The CR of a CRLF is no content, and no match starts between it and the LF.
        if program.crlf && memchr(b'\r', text).is_some() {
            let [returns, lf_after_cr] = &mut self.spare;
            classify(simd, text, Test::Is(b'\r'), returns, &mut self.ahead);
            advance(lf_after_cr, returns, 1);
            combine(lf_after_cr, &self.terminators, |after_cr, terminators| after_cr & terminators);
            combine(&mut self.markers, lf_after_cr, |markers, inside_ending| markers & !inside_ending);
            for (index, content) in self.content.iter_mut().enumerate() {
                *content &= !word_at(lf_after_cr, WIDTH * index + 1);
            }
        }

        // The position at the end belongs to a line only if the last line has no terminator.
        let end = 1 << (text.len() % WIDTH);
        let unterminated_end = if text.last().copied() == program.terminator { 0 } else { end };
        self.content[words - 1] &= end - 1;
        self.markers[words - 1] &= (end - 1) | unterminated_end;
        self.terminators[words - 1] |= unterminated_end;
    }

    /// ASCII is not, as it has one byte for each character already.
    #[inline(always)]
    pub fn is_squeezed(&self) -> bool {
        !self.kept.is_empty()
    }

    /// Drops each continuation byte that follows a high byte.
    #[inline(always)]
    fn squeeze(&mut self, simd: impl Simd, text: &[u8]) {
        let (whole, last) = split(text, 0);
        self.squeezed.resize(text.len() + WIDTH, 0);
        let mut len = 0;
        let mut last_was_high = 0;
        for (bytes, &high) in whole.iter().chain([&last]).zip(&self.high) {
            let after_high = high << 1 | last_was_high;
            let keep = !(simd.continuations(simd.load(bytes)) & after_high);
            simd.compress(
                bytes,
                keep,
                self.squeezed[len..].first_chunk_mut().expect("there is a vector to spare"),
            );
            self.kept.push(keep);
            len += keep.count_ones() as usize;
            last_was_high = high >> 63;
        }
        let padding = WIDTH - text.len() % WIDTH;
        self.squeezed.truncate(len - padding);
    }

    /// Moves the markers from positions in the squeezed text to those in the text itself.
    #[inline(always)]
    pub fn unsqueeze_markers(&mut self, simd: impl Simd) {
        if !self.is_squeezed() {
            return;
        }
        let spread = &mut self.spare[0];
        spread.resize(self.kept.len(), 0);
        let mut at = 0;
        for (word, &keep) in spread.iter_mut().zip(&self.kept) {
            *word = simd.expand(word_at(&self.markers, at), keep);
            at += keep.count_ones() as usize;
        }
        std::mem::swap(&mut self.markers, spread);
    }

    #[inline(always)]
    pub fn flip_markers(&mut self) {
        flip(&mut self.spare[0], &self.markers);
        std::mem::swap(&mut self.spare[0], &mut self.markers);
    }
}
