//! From bytes to a stream with a bit for each.

use crate::scan::read_ahead::ReadAhead;
use crate::scan::vector::{AsciiSet, Simd, WIDTH, split};

/// A program makes about this many passes over its text, which share the reading ahead.
const USUAL_PASSES: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Test {
    Is(u8),
    IsBetween(u8, u8),
    IsIn(AsciiSet),
    IsHigh,
}

impl Test {
    /// The quickest test for a set.
    pub fn of(set: AsciiSet) -> Self {
        match set.as_range() {
            Some((first, last)) if first == last => Self::Is(first),
            Some((first, last)) => Self::IsBetween(first, last),
            None => Self::IsIn(set),
        }
    }
}

/// Sets `stream` to the bytes of `text` that pass a test.
#[inline(always)]
pub fn classify(simd: impl Simd, text: &[u8], test: Test, stream: &mut Vec<u64>, ahead: &mut ReadAhead) {
    let (whole, last) = split(text, 0);
    stream.resize(whole.len() + 1, 0);
    let own_share = *ahead;
    *ahead = own_share.after(text.len() / USUAL_PASSES);
    // Each test gets a loop of its own. A closure would not be compiled with the kernel's instructions.
    macro_rules! each_vector {
        ($method:ident($($argument:expr),*)) => {{
            for (index, (word, bytes)) in stream.iter_mut().zip(whole).enumerate() {
                own_share.fetch(simd, WIDTH / USUAL_PASSES * index);
                *word = simd.$method(simd.load(bytes), $($argument),*);
            }
            simd.$method(simd.load(&last), $($argument),*)
        }};
    }
    let in_last = match test {
        Test::Is(byte) => each_vector!(equal(byte)),
        Test::IsBetween(first, last) => each_vector!(between(first, last)),
        Test::IsIn(set) => each_vector!(members(&set)),
        Test::IsHigh => each_vector!(high()),
    };
    stream[whole.len()] = in_last & !(u64::MAX << (text.len() % WIDTH));
}
