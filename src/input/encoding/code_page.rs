//! Legacy code pages, which no file declares.
//!
//! The matcher reads any line that is not UTF-8 as Windows-1252. That cannot find a pattern in
//! Russian or Chinese, so for such a pattern the code page is guessed, as a browser guesses it.

use super::convert::Conversion;
use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, WINDOWS_1252};

/// The detector is slow, and more text than this seldom changes its mind.
const SAMPLE_LEN: usize = 16 << 10;

/// In a code page with characters of two bytes, about one in seven is UTF-8 by chance. A line with
/// this many more such characters than faults is no chance.
const EVIDENT_SURPLUS: isize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CodePage(pub(super) &'static Encoding);

impl CodePage {
    /// Guesses by those lines of a text that are not UTF-8, if there are any.
    pub fn guess(text: &[u8]) -> Option<Self> {
        if simdutf8::basic::from_utf8(text).is_ok() || memchr::memchr(0, text).is_some() {
            return None;
        }
        let mut sample = Vec::new();
        for line in lines(text).filter(|line| is_legacy_line(line)) {
            sample.extend(line.iter().take(SAMPLE_LEN));
            if sample.len() >= SAMPLE_LEN {
                break;
            }
        }
        if sample.is_empty() {
            return None;
        }
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        // The sample may end inside a character, which must not count against an encoding.
        let is_the_end = false;
        detector.feed(&sample, is_the_end);
        Some(Self(detector.guess(None, Utf8Detection::Deny)))
    }

    pub fn name(self) -> &'static str {
        self.0.name()
    }

    /// The matcher reads Windows-1252 as it is.
    pub(in crate::input) fn needs_decoding(self) -> bool {
        self.0 != WINDOWS_1252
    }
}

/// Logs are joined from many writers, so a line that is evidently UTF-8 stays as it is.
impl Conversion for CodePage {
    fn complete_len(&self, input: &[u8], seen: usize) -> usize {
        memchr::memrchr(b'\n', &input[seen..]).map_or(0, |at| seen + at + 1)
    }

    fn convert(&self, input: &[u8], output: &mut Vec<u8>) {
        let evident = if self.0.is_single_byte() { 1 } else { EVIDENT_SURPLUS };
        for line in lines(input) {
            if line.is_ascii() || utf8_surplus(line) >= evident {
                output.extend_from_slice(line);
            } else {
                output.extend_from_slice(self.0.decode_without_bom_handling(line).0.as_bytes());
            }
        }
    }
}

/// Whether a line is in some code page, and not UTF-8 that is merely cut short or binary.
pub fn is_legacy_line(line: &[u8]) -> bool {
    simdutf8::basic::from_utf8(line).is_err() && !line.contains(&0) && utf8_surplus(line) <= 0
}

/// How many more characters beyond ASCII a line has than faults, if it is read as UTF-8.
fn utf8_surplus(line: &[u8]) -> isize {
    let mut surplus = 0;
    for chunk in line.utf8_chunks() {
        surplus += chunk.valid().chars().filter(|character| !character.is_ascii()).count() as isize;
        surplus -= isize::from(!chunk.invalid().is_empty());
    }
    surplus
}

fn lines(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split_inclusive(|&byte| byte == b'\n')
}
