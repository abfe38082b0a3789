//! Chooses how an input is decoded and whether it is mapped or read, and hands out its blocks.

use super::block::{Block, CHUNK};
use super::buffer::Buffer;
use super::compression::{Compression, Unpacking, is_left_to_uncompress};
use super::cuts::Cuts;
use super::encoding::lone_cr::CrToLf;
use super::encoding::{Conversion, Decoding};
use super::mapped::{MAPPED_BLOCK, Mapped, Outgrown};
use super::preprocessor::{preprocess, uncompress};
use super::stream::{Flow, Stream};
use crate::matcher::CutFinder;
use std::ffi::OsStr;
use std::fs::File;
use std::path::Path;

/// An open file, and what is known of it before it is read.
pub struct Origin<'p> {
    pub file: File,
    pub flow: Flow,
    /// Standard input has none.
    pub path: Option<&'p Path>,
    /// A program whose output is searched in place of the file.
    pub preprocessor: Option<&'p OsStr>,
}

impl Origin<'_> {
    /// The stream of its unpacked bytes, with the head read.
    fn unpacked(self, unpacking: Unpacking, terminator: u8, buffer: &mut Buffer) -> Stream {
        let telling_name = self.path.filter(|_| unpacking == Unpacking::ByName);
        let mut stream = match self.preprocessor.zip(self.path) {
            Some((program, path)) => Stream::of_output(preprocess(program, path, self.file)),
            None if telling_name.is_some_and(is_left_to_uncompress) => {
                Stream::of_output(uncompress(self.file))
            }
            None => Stream::new(self.file, self.flow),
        };
        stream.read_head(buffer, terminator);
        let compression = match unpacking {
            Unpacking::Never => None,
            Unpacking::ByContent => Compression::of(stream.head(buffer)),
            Unpacking::ByName => telling_name.and_then(Compression::of_name),
        };
        if let Some(compression) = compression {
            stream.decode_with(buffer, |reader| compression.decompressor(reader));
            stream.read_head(buffer, terminator);
        }
        stream
    }
}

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
        origin: Origin,
        cuts: Cuts,
        decoding: &Decoding,
        buffer: &mut Buffer,
        finder: &mut CutFinder,
    ) -> (Self, Block) {
        let mut stream = origin.unpacked(decoding.unpacking, cuts.terminator, buffer);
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
        let first = source.cut(buffer, finder, CHUNK);
        (source, first)
    }

    pub fn next(&mut self, buffer: &mut Buffer, finder: &mut CutFinder) -> Block {
        if let Bytes::Read(stream) = &mut self.bytes {
            stream.refill(buffer);
        }
        self.cut(buffer, finder, MAPPED_BLOCK)
    }

    fn cut(&mut self, buffer: &mut Buffer, finder: &mut CutFinder, size_if_mapped: usize) -> Block {
        let block = match &mut self.bytes {
            Bytes::Mapped(mapped) => mapped.cut(&self.cuts, finder, size_if_mapped, self.offset),
            Bytes::Read(stream) => stream.cut(buffer, &self.cuts, finder, self.offset),
        };
        if block.is_last
            && let Bytes::Mapped(mapped) = &self.bytes
            && let Some(Outgrown { file, history, offset }) = mapped.outgrown_at(&block, &self.cuts)
        {
            self.bytes = Bytes::Read(Stream::resuming(file, history));
            self.offset = offset;
            return self.next(buffer, finder);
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
