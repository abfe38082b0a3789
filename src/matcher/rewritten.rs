//! A copy of a text, with parts left out or spelled differently, that remembers where it came from.

use crate::automata::Span;
use crate::syntax::{Encoding, fold_char};
use memchr::memchr;
use std::str::Utf8Chunk;
use std::sync::LazyLock;

/// The UTF-8 of each high byte, and its length.
static WINDOWS_1252: LazyLock<[([u8; 4], usize); 128]> = LazyLock::new(|| {
    std::array::from_fn(|index| {
        let byte = [0x80 + index as u8];
        let mut spelling = [0; 4];
        let (character, _) = encoding_rs::WINDOWS_1252.decode_without_bom_handling(&byte);
        spelling[..character.len()].copy_from_slice(character.as_bytes());
        (spelling, character.len())
    })
});

/// Whether a line has more characters in UTF-8 than faults, as when it is cut short, or is binary.
/// In Windows-1252 such characters come about only by rare chance.
fn is_damaged_utf8(line: &[u8]) -> bool {
    let balance = |chunk: Utf8Chunk| {
        let characters = chunk.valid().bytes().filter(|&byte| byte >= 0xC0).count();
        characters as isize - isize::from(!chunk.invalid().is_empty())
    };
    memchr(0, line).is_some() || line.utf8_chunks().map(balance).sum::<isize>() > 0
}

#[derive(Default)]
pub struct Rewritten {
    pub text: Vec<u8>,
    /// Pairs of an offset in the copy and one in the source. Between them both advance alike.
    anchors: Vec<(usize, usize)>,
}

impl Rewritten {
    pub fn clear(&mut self) {
        self.text.clear();
        self.anchors.clear();
    }

    /// What comes next in the copy stands for what the source has at `source`.
    #[inline]
    fn resume_at(&mut self, source: usize) {
        let (copy, original) = self.anchors.last().copied().unwrap_or_default();
        if original + (self.text.len() - copy) != source {
            self.anchors.push((self.text.len(), source));
        }
    }

    #[inline]
    pub fn push(&mut self, source: &[u8], range: Span) {
        self.resume_at(range.start);
        self.text.extend_from_slice(&source[range]);
    }

    /// Returns a function from offsets in the copy to those in the source. It is fastest for
    /// offsets that ascend.
    pub fn to_source(&self) -> impl FnMut(usize) -> usize {
        let mut passed = 0;
        move |at| {
            while self.anchors.get(passed).is_some_and(|anchor| anchor.0 <= at) {
                passed += 1;
            }
            while passed > 0 && self.anchors[passed - 1].0 > at {
                passed -= 1;
            }
            let (copy, source) = self.anchors[..passed].last().copied().unwrap_or_default();
            source + (at - copy)
        }
    }

    /// Appends the line `source[range]`, which is not UTF-8, in UTF-8.
    pub fn push_legacy(&mut self, source: &[u8], range: Span) {
        if !is_damaged_utf8(&source[range.clone()]) {
            return self.push_windows_1252(source, range);
        }
        let mut at = range.start;
        for chunk in source[range].utf8_chunks() {
            let valid_end = at + chunk.valid().len();
            self.push(source, at..valid_end);
            at = valid_end + chunk.invalid().len();
            self.push_windows_1252(source, valid_end..at);
        }
    }

    /// Appends `source[range]` in UTF-8, with each byte taken for a character.
    pub fn push_windows_1252(&mut self, source: &[u8], range: Span) {
        self.resume_at(range.start);
        let characters = &*WINDOWS_1252;
        let mut at = range.start;
        while at < range.end {
            let plain = encoding_rs::Encoding::ascii_valid_up_to(&source[at..range.end]);
            self.text.extend_from_slice(&source[at..at + plain]);
            at += plain;
            while let Some(&byte @ 0x80..) = source[..range.end].get(at) {
                let (spelling, len) = characters[usize::from(byte - 0x80)];
                // Copying four bytes and dropping the excess is quicker than a copy of varying length.
                self.text.extend_from_slice(&spelling);
                self.text.truncate(self.text.len() - spelling.len() + len);
                at += 1;
                self.anchors.push((self.text.len(), at));
            }
        }
    }

    /// Appends the terminator at `at`. An offset just before it maps to what was left out there.
    pub fn push_terminator(&mut self, source: &[u8], at: usize) {
        self.text.push(source[at]);
        self.resume_at(at + 1);
    }

    /// Becomes `source` with each character in one fixed case.
    pub fn fold(&mut self, source: &[u8], encoding: Encoding) {
        self.clear();
        let is_plain = encoding == Encoding::Bytes || source.is_ascii();
        let mut at = 0;
        while at < source.len() {
            let rest = &source[at..];
            let plain = if is_plain { rest.len() } else { encoding_rs::Encoding::ascii_valid_up_to(rest) };
            self.text.extend(rest[..plain].iter().map(u8::to_ascii_lowercase));
            at += plain;
            while source.get(at).is_some_and(|byte| !byte.is_ascii()) {
                let (c, len) = encoding.char_at(source, at);
                encoding.push(fold_char(c, encoding), &mut self.text);
                at += len;
                self.resume_at(at);
            }
        }
    }
}
