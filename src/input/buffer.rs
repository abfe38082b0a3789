//! What blocks are read into. Its pages come straight from the system, so an untouched one costs
//! nothing, and a refusal is an error for one file and not the end of the process.

use crate::os::grow_in_place;
use memmap2::MmapMut;
use std::io;
use std::ops::{Deref, DerefMut};

const HUGE: usize = 16 << 20;

#[derive(Default)]
pub struct Buffer(Option<MmapMut>);

impl Buffer {
    /// Makes it at least `len` long, and keeps its first `kept` bytes. A buffer that once held a huge
    /// line shrinks again.
    pub fn make_room(&mut self, len: usize, kept: usize) -> io::Result<()> {
        let is_short = self.len() < len;
        if !is_short && self.len() / 64 <= len {
            return Ok(());
        }
        let roomy = if is_short { len.max(2 * self.len()) } else { len };
        if is_short && self.0.as_mut().is_some_and(|pages| grow_in_place(pages, roomy)) {
            return Ok(());
        }
        let mut pages = allocate(roomy)?;
        pages[..kept].copy_from_slice(&self[..kept]);
        self.0 = Some(pages);
        Ok(())
    }
}

/// Whether there is this much memory to be had. Ask before copying a huge line to the heap, where a
/// refusal would end the process.
pub fn check_memory(len: usize) -> io::Result<()> {
    if len < HUGE { Ok(()) } else { allocate(len).map(drop) }
}

fn allocate(len: usize) -> io::Result<MmapMut> {
    let message = "out of memory: a line, or with --multiline the file, is too long";
    MmapMut::map_anon(len).map_err(|_| io::Error::new(io::ErrorKind::OutOfMemory, message))
}

impl Deref for Buffer {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        self.0.as_deref().unwrap_or_default()
    }
}

impl DerefMut for Buffer {
    fn deref_mut(&mut self) -> &mut [u8] {
        self.0.as_deref_mut().unwrap_or_default()
    }
}
