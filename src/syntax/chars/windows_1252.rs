//! The code page that a line is read in if it is not UTF-8.

use super::encoding::Char;
use super::set::CharSet;
use std::sync::LazyLock;

/// The characters that its bytes beyond ASCII stand for.
pub fn windows_1252_high_chars() -> &'static CharSet {
    static HIGH: LazyLock<CharSet> = LazyLock::new(|| {
        let bytes: Vec<u8> = (0x80..=0xFF).collect();
        let (text, _) = encoding_rs::WINDOWS_1252.decode_without_bom_handling(&bytes);
        CharSet::new(text.chars().map(|c| (Char::from(c), Char::from(c))))
    });
    &HIGH
}
