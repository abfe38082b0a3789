//! What every kernel reads.

/// Bytes to search.
#[derive(Clone, Copy, Debug)]
pub struct Text<'t> {
    pub bytes: &'t [u8],
    /// No byte has its high bit set. `false` is always safe.
    pub is_ascii: bool,
}

impl<'t> Text<'t> {
    pub fn new(bytes: &'t [u8]) -> Self {
        Self { bytes, is_ascii: bytes.is_ascii() }
    }

    pub fn slice(self, range: std::ops::Range<usize>) -> Self {
        Self { bytes: &self.bytes[range], ..self }
    }
}

/// The sixteen bytes from `at` on, with zeros past the end.
#[inline(always)]
pub fn sixteen_bytes(text: &[u8], at: usize) -> u128 {
    match text.get(at..at + size_of::<u128>()).and_then(<[u8]>::first_chunk) {
        Some(bytes) => u128::from_le_bytes(*bytes),
        None => last_bytes(text, at),
    }
}

#[cold]
fn last_bytes(text: &[u8], at: usize) -> u128 {
    text.iter().skip(at).rev().fold(0, |bytes, &byte| bytes << 8 | u128::from(byte))
}
