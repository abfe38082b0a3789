//! What a character is: a byte, or a UTF-8 sequence.
//!
//! Every byte string decodes. In UTF-8 a byte that belongs to no valid sequence is a character of
//! its own, an *invalid byte*, numbered among the surrogates so that it equals no real character.
//! Decoding forward and backward cuts a text at the same places.

use std::ops::RangeInclusive;

/// A byte value, a code point or an invalid byte.
pub type Char = u32;

/// Stands for the missing neighbour at either end of a text. No set contains it.
pub const EDGE: Char = Char::MAX;

pub const INVALID_BYTES: RangeInclusive<Char> = 0xDC80..=0xDCFF;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Encoding {
    #[default]
    Utf8,
    Bytes,
}

impl Encoding {
    /// The character that starts at `at` and its length, or `(EDGE, 0)` at the end.
    #[inline]
    pub fn char_at(self, text: &[u8], at: usize) -> (Char, usize) {
        match text.get(at) {
            None => (EDGE, 0),
            Some(&byte) if byte < 0x80 || self == Self::Bytes => (byte.into(), 1),
            Some(&byte) => sequence(&text[at..]).unwrap_or((Self::invalid_byte(byte), 1)),
        }
    }

    /// The character that ends at `at` and its length, or `(EDGE, 0)` at the start.
    #[inline]
    pub fn char_before(self, text: &[u8], at: usize) -> (Char, usize) {
        match text[..at].last() {
            None => (EDGE, 0),
            Some(&byte) if byte < 0x80 || self == Self::Bytes => (byte.into(), 1),
            Some(&byte) => (2..=at.min(4))
                .find_map(|len| sequence(&text[at - len..at]).filter(|found| found.1 == len))
                .unwrap_or((Self::invalid_byte(byte), 1)),
        }
    }

    /// Each character of `text` with its offset.
    pub fn chars(self, text: &[u8]) -> impl Iterator<Item = (usize, Char)> {
        let mut next = 0;
        std::iter::from_fn(move || {
            let at = next;
            let (c, len) = self.char_at(text, at);
            next += len;
            (len > 0).then_some((at, c))
        })
    }

    /// Whether `at` is between characters, not inside one.
    #[inline]
    pub fn is_boundary(self, text: &[u8], at: usize) -> bool {
        self == Self::Bytes
            || text.get(at).is_none_or(|byte| byte & 0xC0 != 0x80)
            || (1..=at.min(3)).all(|back| self.char_at(text, at - back).1 <= back)
    }

    /// The last boundary up to `at`.
    pub fn boundary_before(self, text: &[u8], at: usize) -> usize {
        (0..=at).rfind(|&at| self.is_boundary(text, at)).unwrap_or(0)
    }

    pub fn push(self, c: Char, out: &mut Vec<u8>) {
        match char::from_u32(c) {
            Some(c) if self == Self::Utf8 => out.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes()),
            _ => out.push(c as u8),
        }
    }

    pub fn invalid_byte(byte: u8) -> Char {
        0xDC00 | Char::from(byte)
    }
}

/// Decodes the sequence of two to four bytes that opens `bytes`.
#[inline]
fn sequence(bytes: &[u8]) -> Option<(Char, usize)> {
    let (len, least) = match bytes[0] {
        0xC2..=0xDF => (2, 0x80),
        0xE0..=0xEF => (3, 0x800),
        0xF0..=0xF4 => (4, 0x1_0000),
        _ => return None,
    };
    let mut c = Char::from(bytes[0]) & (0x7F >> len);
    for &byte in bytes.get(1..len)? {
        if byte & 0xC0 != 0x80 {
            return None;
        }
        c = c << 6 | Char::from(byte & 0x3F);
    }
    (c >= least && char::from_u32(c).is_some()).then_some((c, len))
}
