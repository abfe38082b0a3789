//! UTF-8 decoding one byte at a time, for a DFA that reads bytes but steps by characters.
//!
//! The bytes read so far are part of the DFA's state. To keep such states few, they are replaced
//! by a fixed equivalent as soon as all their completions fall in one class of the alphabet.

use crate::automata::Alphabet;
use crate::syntax::{Char, Encoding, INVALID_BYTES};

/// Where the length or the validity of a sequence changes.
const FORM_CHANGES: [Char; 6] = [0x80, 0x800, 0xD800, 0xE000, 0x1_0000, 0x11_0000];

/// Up to three bytes that begin a valid sequence, the first in the lowest byte. Zero is none.
pub type Partial = u32;

pub struct Decoder<'a> {
    alphabet: &'a Alphabet,
    encoding: Encoding,
    /// The pattern tells invalid bytes apart, so no byte can stand in for another.
    names_invalid_bytes: bool,
    /// The stand-ins chosen so far.
    stand_ins: Vec<(Shape, Partial)>,
}

/// All that matters of a partial character whose completions fall in one class.
#[derive(PartialEq, Eq)]
struct Shape {
    class_sample: Char,
    bytes_read: usize,
    bytes_missing: usize,
}

impl<'a> Decoder<'a> {
    pub fn new(alphabet: &'a Alphabet, encoding: Encoding) -> Self {
        let names_invalid_bytes = !alphabet.is_uniform(*INVALID_BYTES.start(), *INVALID_BYTES.end());
        Self { alphabet, encoding, names_invalid_bytes, stand_ins: Vec::new() }
    }

    /// A number for each byte. Bytes with the same number act alike wherever they come.
    pub fn byte_classes(&self) -> [usize; 256] {
        let mut classes = std::array::from_fn(|byte| self.alphabet.class(byte as Char));
        if self.encoding == Encoding::Bytes {
            return classes;
        }
        // A new class opens at each byte of the first character of an interval. If that character is
        // not the first with this byte, the next byte opens one too.
        let mut opens_class = [self.names_invalid_bytes; 257];
        opens_class[0x80] = true;
        opens_class[0xC0] = true;
        let edges = self.alphabet.intervals().map(|interval| interval.0).filter(|&c| c > 0x80);
        for edge in edges.chain(FORM_CHANGES) {
            let (bytes, len) = encode(edge);
            for (index, &byte) in bytes[..len].iter().enumerate() {
                opens_class[usize::from(byte)] = true;
                opens_class[usize::from(byte) + 1] |=
                    bytes[index + 1..len].iter().any(|&later| later != 0x80);
            }
        }
        let mut class = 0x7F;
        for byte in 0x80..0x100 {
            class += usize::from(opens_class[byte]);
            classes[byte] = class;
        }
        classes
    }

    /// Reads `byte`, or the end of the text, after `partial`. Pushes the characters that this
    /// completes, and returns what is still incomplete.
    pub fn feed(&mut self, partial: Partial, byte: Option<u8>, chars: &mut Vec<Char>) -> Partial {
        let mut bytes = partial.to_le_bytes();
        let len = bytes.iter().take_while(|&&byte| byte != 0).count();
        if let Some(byte) = byte {
            if len == 0 && (byte < 0x80 || self.encoding == Encoding::Bytes) {
                chars.push(byte.into());
                return 0;
            }
            bytes[len] = byte;
            match str::from_utf8(&bytes[..=len]) {
                Ok(_) => {
                    chars.push(Encoding::Utf8.char_at(&bytes, 0).0);
                    return 0;
                }
                Err(error) if error.error_len().is_none() => return self.stand_in(bytes, len + 1),
                Err(_) if len == 0 => chars.push(Encoding::invalid_byte(byte)),
                Err(_) => {}
            }
        }
        chars.extend(bytes[..len].iter().map(|&byte| Encoding::invalid_byte(byte)));
        if len > 0 { self.feed(0, byte, chars) } else { 0 }
    }

    fn stand_in(&mut self, bytes: [u8; 4], len: usize) -> Partial {
        let own = Partial::from_le_bytes(bytes);
        let completed = |filler| {
            let mut whole = bytes;
            whole[len..].fill(filler);
            Encoding::Utf8.char_at(&whole, 0)
        };
        let (least, whole_len) = completed(0x80);
        let (greatest, other_len) = completed(0xBF);
        let takes_any_continuation = whole_len > 1 && other_len > 1;
        if self.names_invalid_bytes || !takes_any_continuation || !self.alphabet.is_uniform(least, greatest) {
            return own;
        }
        let shape = Shape {
            class_sample: self.alphabet.sample_like(least),
            bytes_read: len,
            bytes_missing: whole_len - len,
        };
        if let Some((_, stand_in)) = self.stand_ins.iter().find(|(known, _)| *known == shape) {
            return *stand_in;
        }
        self.stand_ins.push((shape, own));
        own
    }
}

/// UTF-8's bit layout for any number from 0x80 on, valid character or not.
fn encode(c: Char) -> ([u8; 4], usize) {
    let len = 2 + usize::from(c >= 0x800) + usize::from(c >= 0x1_0000);
    let mut bytes = [0; 4];
    for (index, byte) in bytes[..len].iter_mut().enumerate() {
        let marker = if index == 0 { !(0xFF >> len) } else { 0x80 };
        *byte = marker | (c >> (6 * (len - 1 - index)) & 0x3F) as u8;
    }
    (bytes, len)
}
