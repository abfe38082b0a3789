//! From bytes to a stream with a bit for each.

use crate::scan::vector::{AsciiSet, Simd, WIDTH, split};

#[derive(Clone, Copy)]
pub enum Test {
    Is(u8),
    IsHigh,
    IsIn(AsciiSet),
}

impl Test {
    #[inline(always)]
    fn mask(self, simd: impl Simd, bytes: &[u8; WIDTH]) -> u64 {
        match self {
            Self::Is(byte) => simd.equal(simd.load(bytes), byte),
            Self::IsHigh => simd.high(simd.load(bytes)),
            Self::IsIn(set) => simd.members(simd.load(bytes), &set),
        }
    }
}

/// Sets `stream` to the bytes of `text` that pass a test.
#[inline(always)]
pub fn classify(simd: impl Simd, text: &[u8], test: Test, stream: &mut Vec<u64>) {
    let (whole, last) = split(text, 0);
    stream.resize(whole.len() + 1, 0);
    for (word, bytes) in stream.iter_mut().zip(whole) {
        *word = test.mask(simd, bytes);
    }
    stream[whole.len()] = test.mask(simd, &last) & !(u64::MAX << (text.len() % WIDTH));
}
