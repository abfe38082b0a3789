//! A block: some whole lines of an input, which one thread searches. A mapped one may also have the
//! end of a long line before them, and the start of one after them.

use super::buffer::Buffer;
use super::cuts::Edge;
use super::encoding::CodePage;
use crate::os::Mapping;
use std::io;
use std::ops::Range;
use std::sync::Arc;

/// A block is searched in chunks of about this size, which stay in the processor's cache. GNU grep
/// reads as much at a time, and calls a file binary from the first such chunk that has a NUL.
pub const CHUNK: usize = 96 << 10;

pub struct Block {
    /// Holds the bytes. Without one, they are in the buffer that the source was given.
    pub(super) mapping: Option<Arc<Mapping>>,
    /// Where the block's history starts: the earlier lines that are at hand, to be shown as context.
    pub(super) history_start: usize,
    pub(super) range: Range<usize>,
    /// Where `range` starts in the input.
    pub offset: u64,
    pub starts: Edge,
    pub(super) ends: Edge,
    /// It is known to hold no match.
    pub(super) is_barren: bool,
    pub is_last: bool,
    /// What the input is taken to be in, if this block has shown that it is not UTF-8.
    pub guess: Option<CodePage>,
    /// What has cut the input short.
    pub error: Option<io::Error>,
}

/// The bytes of a block, after those of its history.
#[derive(Clone, Copy)]
pub struct BlockText<'b> {
    pub bytes: &'b [u8],
    /// Where in `bytes` the history ends and the block starts.
    pub start: usize,
    /// Where `bytes` starts in the input.
    pub offset: u64,
    pub ends: Edge,
    pub is_barren: bool,
}

impl Block {
    /// Whole lines, of which nothing more is known.
    pub(super) fn new(
        mapping: Option<Arc<Mapping>>,
        history_start: usize,
        range: Range<usize>,
        offset: u64,
    ) -> Self {
        Self {
            mapping,
            history_start,
            range,
            offset,
            starts: Edge::Line,
            ends: Edge::Line,
            is_barren: false,
            is_last: false,
            guess: None,
            error: None,
        }
    }

    /// Another block, for a `range` of this one's [text](Self::text). It may lie in the history.
    pub fn part(&self, range: Range<usize>) -> Self {
        let range = self.history_start + range.start..self.history_start + range.end;
        let offset = self.offset + range.start as u64 - self.range.start as u64;
        Self::new(self.mapping.clone(), self.history_start, range, offset)
    }

    /// Leaves only a `range` of its text.
    pub fn narrow(&mut self, range: Range<usize>) {
        Self { range: self.range, offset: self.offset, .. } = self.part(range);
    }

    /// `buffer` is the one that the source was given for this block.
    pub fn text<'b>(&'b self, buffer: &'b Buffer) -> BlockText<'b> {
        let all = self.mapping.as_ref().map_or(&**buffer, |mapping| mapping.bytes());
        let history_len = self.range.start - self.history_start;
        BlockText {
            bytes: &all[self.history_start..self.range.end],
            start: history_len,
            offset: self.offset - history_len as u64,
            ends: self.ends,
            is_barren: self.is_barren,
        }
    }

    pub fn len(&self) -> usize {
        self.range.len()
    }

    /// A mapped block needs no buffer, so another thread can take it over.
    pub fn is_mapped(&self) -> bool {
        self.mapping.is_some()
    }

    /// Whether some of its text may be zeros that the file never had.
    pub fn has_shrunk(&self) -> bool {
        self.mapping.as_ref().is_some_and(|mapping| mapping.has_lost(self.range.end))
    }

    /// Gives back the pages of a mapped block, so that the process does not grow with the file.
    pub fn release(&self) {
        if let Some(mapping) = self.mapping.as_ref().filter(|_| !self.range.is_empty()) {
            mapping.release(self.range.clone());
        }
    }
}
