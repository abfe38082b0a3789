//! In place of `mapping`, where files are always read.
//!
//! On Windows a mapping would keep other programs from truncating the file, as they do with a log.

use std::fs::File;
use std::ops::Range;

pub enum Mapping {}

impl Mapping {
    pub fn new(_: &File, _len: u64) -> Option<Self> {
        None
    }

    pub fn bytes(&self) -> &[u8] {
        match *self {}
    }

    pub fn file_if_grown(&self) -> Option<File> {
        match *self {}
    }

    pub fn has_lost(&self, _len: usize) -> bool {
        match *self {}
    }

    pub fn next_data(&self, _: usize) -> usize {
        match *self {}
    }

    pub fn release(&self, _: Range<usize>) {}
}
