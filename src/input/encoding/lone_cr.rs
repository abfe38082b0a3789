//! Lines that end in CR alone, as the classic Mac OS and some spreadsheets write them.

use super::convert::Conversion;
use memchr::{memchr, memchr2};

/// One LF shows that the CRs are something else, such as a progress bar. One NUL shows a binary file.
pub fn rules_out(text: &[u8]) -> bool {
    memchr2(b'\n', 0, text).is_some()
}

pub fn is_evident(text: &[u8]) -> bool {
    !rules_out(text) && memchr(b'\r', text).is_some()
}

pub struct CrToLf;

impl Conversion for CrToLf {
    fn complete_len(&self, input: &[u8], _seen: usize) -> usize {
        input.len()
    }

    fn convert(&self, input: &[u8], output: &mut Vec<u8>) {
        output.extend(input.iter().map(|&byte| if byte == b'\r' { b'\n' } else { byte }));
    }
}
