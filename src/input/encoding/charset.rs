//! The encodings that a whole file may be in: those of the web's standard, and UTF-32.

use super::convert::Conversion;
use super::wide::{ByteOrder, Utf16, Utf32};
use crate::input::compression::Reader;
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Charset {
    Web(&'static Encoding),
    Utf32(ByteOrder),
}

impl Charset {
    pub const UTF_8: Self = Self::Web(UTF_8);

    pub fn for_label(label: &[u8]) -> Option<Self> {
        match &label.to_ascii_lowercase()[..] {
            b"utf-32" | b"utf-32le" => Some(Self::Utf32(ByteOrder::Little)),
            b"utf-32be" => Some(Self::Utf32(ByteOrder::Big)),
            _ => Encoding::for_label_no_replacement(label).map(Self::Web),
        }
    }

    /// The one whose byte-order mark a text starts with.
    pub(super) fn marked(head: &[u8]) -> Option<Self> {
        // The first mark starts with that of UTF-16, so it is tried before it.
        let all = [
            Self::Utf32(ByteOrder::Little),
            Self::Utf32(ByteOrder::Big),
            Self::Web(UTF_16LE),
            Self::Web(UTF_16BE),
            Self::UTF_8,
        ];
        all.into_iter().find(|charset| charset.mark().is_some_and(|mark| head.starts_with(mark)))
    }

    pub(super) fn mark(self) -> Option<&'static [u8]> {
        match self {
            Self::Utf32(ByteOrder::Little) => Some(b"\xFF\xFE\0\0"),
            Self::Utf32(ByteOrder::Big) => Some(b"\0\0\xFE\xFF"),
            Self::Web(encoding) if encoding == UTF_16LE => Some(b"\xFF\xFE"),
            Self::Web(encoding) if encoding == UTF_16BE => Some(b"\xFE\xFF"),
            Self::Web(encoding) => (encoding == UTF_8).then_some(b"\xEF\xBB\xBF"),
        }
    }

    /// The names UTF-16 and UTF-32 do not say which byte comes first, so a mark may.
    pub(super) fn in_the_order_of(self, marked: Option<Self>) -> Self {
        match (self, marked) {
            (Self::Utf32(ByteOrder::Little), Some(big @ Self::Utf32(_))) => big,
            (Self::Web(named), Some(big)) if named == UTF_16LE && big == Self::Web(UTF_16BE) => big,
            _ => self,
        }
    }

    /// The reader gives the text after the mark.
    pub(in crate::input) fn decoder(self, reader: Reader) -> Reader {
        match self {
            Self::Utf32(order) => Utf32(order).reader(reader),
            Self::Web(encoding) if encoding == UTF_16LE => Utf16(ByteOrder::Little).reader(reader),
            Self::Web(encoding) if encoding == UTF_16BE => Utf16(ByteOrder::Big).reader(reader),
            Self::Web(encoding) => Box::new(
                encoding_rs_io::DecodeReaderBytesBuilder::new()
                    .encoding(Some(encoding))
                    .bom_sniffing(false)
                    .build(reader),
            ),
        }
    }

    pub(super) fn decode(self, bytes: &[u8]) -> Vec<u8> {
        match self {
            Self::Utf32(order) => Utf32(order).whole(bytes),
            Self::Web(encoding) => encoding.decode_without_bom_handling(bytes).0.into_owned().into(),
        }
    }

    /// Fails if the text has a character that the encoding lacks.
    pub fn encode(self, text: &str) -> Option<Vec<u8>> {
        let code_points = text.chars().map(u32::from);
        Some(match self {
            Self::Utf32(ByteOrder::Little) => code_points.flat_map(u32::to_le_bytes).collect(),
            Self::Utf32(ByteOrder::Big) => code_points.flat_map(u32::to_be_bytes).collect(),
            // The web's standard has no encoder for these two.
            Self::Web(encoding) if encoding == UTF_16LE => {
                text.encode_utf16().flat_map(u16::to_le_bytes).collect()
            }
            Self::Web(encoding) if encoding == UTF_16BE => {
                text.encode_utf16().flat_map(u16::to_be_bytes).collect()
            }
            Self::Web(encoding) => {
                let (bytes, _, lacks_a_character) = encoding.encode(text);
                (!lacks_a_character).then_some(bytes)?.into_owned()
            }
        })
    }
}
