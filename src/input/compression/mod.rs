//! Tells a compressed file by its first bytes or its name, and unpacks it.

mod codecs;
mod members;

use members::Members;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

pub type Reader = Box<dyn Read + Send>;

/// Enough of a file to tell any format by.
pub const SIGNATURE_LEN: usize = 10;

/// How a file is known to be compressed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Unpacking {
    #[default]
    Never,
    ByContent,
    ByName,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Compression {
    Gzip,
    Bzip2,
    /// Also its forerunner, LZMA.
    Xz,
    Zstd,
    Lz4,
    Brotli,
}

impl Compression {
    pub fn of(head: &[u8]) -> Option<Self> {
        match head {
            [0x1F, 0x8B, 8, ..] => Some(Self::Gzip),
            // A text may well start with "BZh", so the mark of a block, or of the end, must follow.
            [b'B', b'Z', b'h', b'1'..=b'9', 0x31, 0x41, 0x59, 0x26, ..]
            | [b'B', b'Z', b'h', b'1'..=b'9', 0x17, 0x72, ..] => Some(Self::Bzip2),
            [0xFD, b'7', b'z', b'X', b'Z', 0, ..] => Some(Self::Xz),
            // The second is a skippable frame.
            [0x28, 0xB5, 0x2F, 0xFD, ..] | [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..] => Some(Self::Zstd),
            [0x04, 0x22, 0x4D, 0x18, ..] => Some(Self::Lz4),
            _ => None,
        }
    }

    /// Brotli and LZMA can be told in no other way.
    pub(super) fn of_name(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()? {
            "gz" | "tgz" => Some(Self::Gzip),
            "bz2" | "tbz2" => Some(Self::Bzip2),
            "xz" | "txz" | "lzma" => Some(Self::Xz),
            "zst" | "zstd" => Some(Self::Zstd),
            "lz4" => Some(Self::Lz4),
            "br" => Some(Self::Brotli),
            _ => None,
        }
    }

    /// Whether a search under any name might unpack a file, by its first bytes or by its extension.
    pub fn is_suggested(path: &Path, head: &[u8]) -> bool {
        Self::of(head).or_else(|| Self::of_name(path)).is_some() || is_left_to_uncompress(path)
    }

    pub(super) fn decompressor(self, reader: Reader) -> Reader {
        match self {
            Self::Gzip => Box::new(Members::<codecs::Gzip>::new(reader)),
            Self::Bzip2 => Box::new(Members::<codecs::Bzip2>::new(reader)),
            Self::Xz => Box::new(Members::<codecs::Xz>::new(reader)),
            Self::Zstd => Box::new(Members::<codecs::Zstd>::new(reader)),
            Self::Lz4 => Box::new(Lz4Frames(lz4_flex::frame::FrameDecoder::new(BufReader::new(reader)))),
            Self::Brotli => Box::new(brotli_decompressor::Decompressor::new(reader, 64 << 10)),
        }
    }
}

pub(super) fn is_left_to_uncompress(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "Z")
}

/// The decoder reports the end of each frame as the end of the input.
struct Lz4Frames(lz4_flex::frame::FrameDecoder<BufReader<Reader>>);

impl Read for Lz4Frames {
    fn read(&mut self, space: &mut [u8]) -> io::Result<usize> {
        loop {
            let len = self.0.read(space)?;
            if len > 0 || space.is_empty() || self.0.get_mut().fill_buf()?.is_empty() {
                return Ok(len);
            }
        }
    }
}
