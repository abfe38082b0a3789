//! A large file, mapped into memory. A block is a range of the mapping, so nothing is copied.

use super::block::{Block, CHUNK};
use super::cuts::{Cuts, Edge};
use crate::matcher::CutFinder;
use crate::os::{Mapping, Status};
use std::fs::File;
use std::io::{Seek, SeekFrom};
use std::sync::Arc;

/// One page table's worth, so that no two threads fault on the same table.
pub const MAPPED_BLOCK: usize = 2 << 20;

/// A smaller file is read sooner than mapped and unmapped.
const SMALLEST_MAPPED: u64 = 2 << 20;

pub struct Mapped {
    mapping: Arc<Mapping>,
    /// Where the text starts. Standard input may have been handed over in the middle of its file.
    text_start: usize,
    /// Where the next block starts.
    next: usize,
    next_starts: Edge,
}

/// A file that is to be read from where it stands.
pub struct Outgrown {
    pub file: File,
    /// The lines before.
    pub history: Vec<u8>,
    pub offset: u64,
}

impl Mapped {
    /// Maps a file, if enough is left of it. Its text starts `bytes_read` before its position.
    pub fn new(file: &mut File, bytes_read: usize) -> Option<Self> {
        let len = Status::of(file).ok()?.len;
        let position = file.stream_position().ok()?;
        if len < position + SMALLEST_MAPPED {
            return None;
        }
        let mapping = Arc::new(Mapping::new(file, len)?);
        let text_start = (position as usize).checked_sub(bytes_read)?;
        Some(Self { mapping, text_start, next: text_start, next_starts: Edge::Line })
    }

    /// The next block, which ends near a multiple of `size`.
    pub fn cut(&mut self, cuts: &Cuts, finder: &mut CutFinder, size: usize, offset: u64) -> Block {
        let text = self.mapping.bytes();
        let start = self.next;
        // The last block may have ended just short of a multiple, and a sliver is not worth a task.
        let limit = (start + CHUNK / 2).next_multiple_of(size);
        let (cut, ends) = cuts.end_of_block(finder, text, start..limit);
        self.next = cut.at;
        Block {
            starts: std::mem::replace(&mut self.next_starts, ends),
            ends,
            is_barren: cut.is_barren,
            is_last: cut.at == text.len(),
            ..Block::new(Some(self.mapping.clone()), self.text_start, start..cut.at, offset)
        }
    }

    /// If the file has grown past the mapping, the last line of `block` may be only half there. So the
    /// block must be read again, from the start of its first line.
    pub fn outgrown_at(&self, block: &Block, cuts: &Cuts) -> Option<Outgrown> {
        let mut file = self.mapping.file_if_grown()?;
        let before = &self.mapping.bytes()[self.text_start..block.range.start];
        let whole_lines = match block.starts {
            Edge::Line => before,
            _ => &before[..cuts.after_last_line(before).unwrap_or(0)],
        };
        file.seek(SeekFrom::Start((self.text_start + whole_lines.len()) as u64)).ok()?;
        let history = whole_lines[cuts.history_start(whole_lines)..].to_vec();
        Some(Outgrown { file, history, offset: block.offset - (before.len() - whole_lines.len()) as u64 })
    }

    /// Whether the last block ended in zeros, as it does inside a hole of a sparse file.
    pub fn may_be_in_hole(&self) -> bool {
        self.mapping.bytes()[..self.next].ends_with(&[0; 16])
    }

    /// Goes on to the end of the hole, if this is one. Returns how many bytes that skips.
    pub fn skip_hole(&mut self) -> usize {
        let start = self.next;
        self.next = self.mapping.next_data(start);
        self.next - start
    }
}
