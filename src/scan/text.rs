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
