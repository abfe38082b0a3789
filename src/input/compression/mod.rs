//! Tells a compressed file by its first bytes, and unpacks it.

mod codecs;
mod members;

use members::Members;
use std::io::Read;

pub type Reader = Box<dyn Read + Send>;

/// Enough of a file to tell any format by.
pub const SIGNATURE_LEN: usize = 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Compression {
    Gzip,
    Bzip2,
    Xz,
    Zstd,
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
            _ => None,
        }
    }

    /// Whether a search under any name might unpack a file, by its first bytes or by its extension.
    pub fn is_suggested(path: &std::path::Path, head: &[u8]) -> bool {
        const EXTENSIONS: &[&str] =
            &["gz", "tgz", "bz2", "tbz2", "xz", "txz", "lz4", "lzma", "br", "zst", "zstd", "Z"];
        let extension = path.as_os_str().as_encoded_bytes().rsplit(|&byte| byte == b'.').next();
        Self::of(head).is_some() || EXTENSIONS.iter().any(|known| extension == Some(known.as_bytes()))
    }

    pub(super) fn decompressor(self, reader: Reader) -> Reader {
        match self {
            Self::Gzip => Box::new(Members::<codecs::Gzip>::new(reader)),
            Self::Bzip2 => Box::new(Members::<codecs::Bzip2>::new(reader)),
            Self::Xz => Box::new(Members::<codecs::Xz>::new(reader)),
            Self::Zstd => Box::new(Members::<codecs::Zstd>::new(reader)),
        }
    }
}
