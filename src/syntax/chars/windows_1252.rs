//! The code page that a line is read in if it is not UTF-8.

use super::encoding::{Char, INVALID_BYTES};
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

/// Whether a set has characters, and only such as would take another code page.
///
/// Combining accents do not count, since they are what is left when `é` is decomposed.
pub fn is_foreign_to_windows_1252(set: &CharSet) -> bool {
    const COMBINING_ACCENTS: (Char, Char) = (0x300, 0x36F);
    let is_at_home = set.meets(0, 0x7F)
        || set.overlaps(windows_1252_high_chars())
        || set.minus(&CharSet::new([COMBINING_ACCENTS, INVALID_BYTES.into_inner()])).is_empty();
    !is_at_home
}
