//! Simple case folding, by the tables of `regex-syntax`.

use super::encoding::{Char, Encoding};
use super::set::CharSet;
use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};
use std::sync::OnceLock;

impl CharSet {
    /// Adds every other case of each member: ASCII's for bytes, else by simple case folding.
    pub fn with_all_cases(&self, encoding: Encoding) -> Self {
        let own = self.ranges().iter().copied();
        if encoding == Encoding::Bytes {
            let letters =
                (b'A'..=b'z').filter(|&byte| byte.is_ascii_alphabetic() && self.contains(byte.into()));
            return Self::new(own.chain(letters.map(|byte| ((byte ^ 0x20).into(), (byte ^ 0x20).into()))));
        }
        let valid = self.intersection(&Self::valid(encoding));
        let as_chars = |&(from, to)| Some(ClassUnicodeRange::new(char::from_u32(from)?, char::from_u32(to)?));
        let mut class = ClassUnicode::new(valid.ranges().iter().filter_map(as_chars));
        class.case_fold_simple();
        self.union(&Self::from(&class))
    }
}

/// One fixed member of the characters that equal `c` when case is ignored.
#[inline]
pub fn fold_char(c: Char, encoding: Encoding) -> Char {
    /// No character from here on has a case.
    const CASED: usize = 0x2_0000;
    static PAGES: [OnceLock<Box<[Char]>>; CASED / 64] = [const { OnceLock::new() }; CASED / 64];
    let lower = |c| u8::try_from(c).map_or(c, |byte| byte.to_ascii_lowercase().into());
    if c < 0x80 || encoding == Encoding::Bytes {
        return lower(c);
    }
    let Some(page) = PAGES.get(c as usize / 64) else { return c };
    let least_case = |c| lower(CharSet::single(c).with_all_cases(encoding).ranges()[0].0);
    let folded = page.get_or_init(|| (c & !63..=c | 63).map(least_case).collect());
    folded[c as usize % 64]
}
