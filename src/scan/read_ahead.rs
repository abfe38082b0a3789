//! Fetches the next chunk of a long text from memory while this one is searched.
//!
//! A chunk is read twice at least: by the [survey](super::LineMap) and by a filter. If one pass did
//! all the waiting, memory would stand idle during the other. So each fetches half of the next
//! chunk, a little with each vector that it reads, and together they take as long as one.

use crate::scan::vector::Simd;

/// A text this long is likely a chunk of a larger one.
const CHUNK_OF_MORE: usize = 64 << 10;

/// Linux maps this much of a file around each page fault.
const FAULT_AROUND: usize = 64 << 10;

/// An address from which to fetch. It need not be valid, as a fetch is only a hint.
#[derive(Clone, Copy, Default)]
pub struct ReadAhead(usize);

impl ReadAhead {
    pub fn for_survey(chunk: &[u8]) -> Self {
        Self::beyond(chunk, 0)
    }

    pub fn for_filter(chunk: &[u8]) -> Self {
        Self::beyond(chunk, chunk.len() / 2)
    }

    /// Fetches only the text itself, which spares each kernel a branch.
    pub fn none(text: &[u8]) -> Self {
        Self(text.as_ptr().addr())
    }

    fn beyond(chunk: &[u8], gap: usize) -> Self {
        if chunk.len() < CHUNK_OF_MORE {
            return Self::none(chunk);
        }
        Self(chunk.as_ptr_range().end.addr().wrapping_add(gap))
    }

    /// What is left to fetch once a pass has read `len` bytes.
    #[inline(always)]
    pub fn after(self, len: usize) -> Self {
        Self(self.0.wrapping_add(len / 2))
    }

    /// Fetches the share of the vector at the offset `at`.
    #[inline(always)]
    pub fn fetch(self, simd: impl Simd, at: usize) {
        simd.prefetch(std::ptr::without_provenance(self.after(at).0));
    }
}

/// Has the system map the first `len` bytes of `text`. A fetch from a page that is not mapped is dropped.
pub fn fault_in(text: &[u8], len: usize) {
    let text = &text[..len.min(text.len())];
    for &byte in text.iter().rev().step_by(FAULT_AROUND) {
        std::hint::black_box(byte);
    }
}
