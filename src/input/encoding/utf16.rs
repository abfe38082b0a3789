//! Tells UTF-16 that has no byte-order mark from binary data.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};

/// How much of a file's start is looked at, to tell UTF-16 without a mark.
const SAMPLE_LEN: usize = 1024;

pub fn evident_utf16(head: &[u8]) -> Option<&'static Encoding> {
    let sample = &head[..head.len().min(SAMPLE_LEN)];
    memchr::memchr(0, sample)?;
    let (pairs, odd_byte) = sample.as_chunks();
    // A pipe may deliver half a pair, but in a short sample that is evidence against UTF-16.
    if !odd_byte.is_empty() && sample.len() < SAMPLE_LEN / 16 {
        return None;
    }
    let reads_as_text = |unit_of: fn([u8; 2]) -> u16| {
        let units: Vec<u16> = pairs.iter().copied().map(unit_of).collect();
        is_utf16_text(&units)
    };
    if reads_as_text(u16::from_le_bytes) {
        Some(UTF_16LE)
    } else {
        reads_as_text(u16::from_be_bytes).then_some(UTF_16BE)
    }
}

/// UTF-16 is evident when it is clean text, with ASCII in every few characters and a space or a
/// line's end among that. Those put NULs on one side of the byte pairs.
fn is_utf16_text(units: &[u16]) -> bool {
    let count = |test: fn(u16) -> bool| units.iter().filter(|&&unit| test(unit)).count();
    let len = units.len();
    let ascii = count(|unit| unit < 0x80);
    let has_enough_ascii = len >= 2 && 64 * ascii >= len;
    // NUL-separated names have a NUL on either side, by chance.
    let is_lopsided = 4 * count(|unit| unit & 0xFF == 0) < ascii;
    let is_spaced = count(|unit| matches!(unit, 0x0A | 0x20)) > 0 || (ascii == len && len >= 4);
    // Any two ASCII letters spell some ideograph, but few ideographs are spelled so.
    let ascii_pairs =
        count(|unit| unit.to_le_bytes().iter().all(|byte| matches!(byte, b'\t'..=b'\r' | b' '..=b'~')));
    let is_ascii_with_nuls = 2 * ascii_pairs >= ascii && 8 * ascii_pairs >= 7 * (len - ascii);
    // The sample may end inside a surrogate pair.
    let whole_units = match units {
        [before @ .., 0xD800..0xDC00] => before,
        all => all,
    };
    let is_clean = |c: char| !c.is_control() || matches!(c, '\t'..='\r' | '\x1B');
    has_enough_ascii
        && is_lopsided
        && is_spaced
        && !is_ascii_with_nuls
        && char::decode_utf16(whole_units.iter().copied()).all(|c| c.is_ok_and(is_clean))
}
