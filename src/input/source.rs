//! Chooses how an input is decoded and whether it is mapped or read, and hands out its blocks.

use super::block::{Block, CHUNK};
use super::buffer::Buffer;
use super::compression::Compression;
use super::cuts::Cuts;
use super::encoding::lone_cr::CrToLf;
use super::encoding::{Conversion, Decoding};
use super::mapped::{MAPPED_BLOCK, Mapped};
use super::stream::{Flow, Stream};
use std::fs::File;

pub struct Source {
    cuts: Cuts,
    /// Where the next block starts in the input.
    offset: u64,
    bytes: Bytes,
}

enum Bytes {
    Mapped(Mapped),
    Read(Stream),
}

impl Source {
    /// Also returns the first block. Its offset is the length of the byte-order mark.
    pub fn open(
        file: File,
        flow: Flow,
        cuts: Cuts,
        decoding: &Decoding,
        buffer: &mut Buffer,
    ) -> (Self, Block) {
        let mut stream = Stream::new(file, flow);
        stream.read_head(buffer, cuts.terminator);
        if decoding.decompresses
            && let Some(compression) = Compression::of(stream.head(buffer))
        {
            stream.decode_with(buffer, |reader| compression.decompressor(reader));
            stream.read_head(buffer, cuts.terminator);
        }
        let form = decoding.form_of_head(stream.head(buffer));
        if !form.mark.is_empty() {
            stream.skip(buffer, form.mark.len());
        }
        if let Some(charset) = form.charset {
            stream.decode_with(buffer, |reader| charset.decoder(reader));
            stream.read_head(buffer, cuts.terminator);
        }
        if decoding.cr_ends_lines && stream.has_cr_lines(buffer) {
            stream.decode_with(buffer, |reader| CrToLf.reader(reader));
            stream.read_head(buffer, cuts.terminator);
        }
        if decoding.may_guess_code_page(&form) {
            stream.watch_for_code_page();
        }

        // Offsets in a decoded text start from its first character.
        let offset = if form.charset.is_none() { form.mark.len() as u64 } else { 0 };
        let bytes = stream.try_mapping(buffer).map_or(Bytes::Read(stream), Bytes::Mapped);
        let mut source = Self { cuts, offset, bytes };
        // The first block is short: it is searched before there are threads, and often suffices.
        let first = source.cut(buffer, CHUNK);
        (source, first)
    }

    pub fn next(&mut self, buffer: &mut Buffer) -> Block {
        if let Bytes::Read(stream) = &mut self.bytes {
            stream.refill(buffer);
        }
        self.cut(buffer, MAPPED_BLOCK)
    }

    fn cut(&mut self, buffer: &mut Buffer, size_if_mapped: usize) -> Block {
        let block = match &mut self.bytes {
            Bytes::Mapped(mapped) => mapped.cut(&self.cuts, size_if_mapped, self.offset),
            Bytes::Read(stream) => stream.cut(buffer, &self.cuts, self.offset),
        };
        if block.is_last
            && let Bytes::Mapped(mapped) = &self.bytes
            && let Some((file, history)) = mapped.outgrown_at(&block, &self.cuts)
        {
            self.bytes = Bytes::Read(Stream::resuming(file, history));
            return self.next(buffer);
        }
        self.offset += block.len() as u64;
        block
    }

    /// Inside a hole of a sparse file, goes on to its end if that `is_harmless`. Where a NUL ends a
    /// line, a hole is a run of empty lines.
    pub fn skip_hole(&mut self, is_harmless: impl FnOnce() -> bool) {
        if let Bytes::Mapped(mapped) = &mut self.bytes
            && self.cuts.nul_ends_lines
            && mapped.may_be_in_hole()
            && is_harmless()
        {
            self.offset += mapped.skip_hole() as u64;
        }
    }

    /// Whether a read may wait for long.
    pub fn is_live(&self) -> bool {
        matches!(&self.bytes, Bytes::Read(stream) if stream.is_live())
    }

    /// Reads what is left of a pipe, and drops it.
    pub fn drain(self) {
        if let Bytes::Read(stream) = self.bytes {
            stream.drain();
        }
    }
}
