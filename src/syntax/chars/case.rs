//! Simple case folding, by the tables of `regex-syntax`.

use super::encoding::{Char, Encoding};
use super::set::CharSet;
use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};
use std::sync::OnceLock;

/// Which characters count as the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Folding {
    None,
    /// The cases of a letter: ASCII's for bytes, else Unicode's.
    Usual(Encoding),
    /// Unicode's, except that none beyond ASCII equals one in it, as the Kelvin sign would `k`.
    AsciiApart,
    /// Unicode's, for bytes.
    Latin1,
}

impl Folding {
    #[inline]
    pub fn equates(self, a: Char, b: Char) -> bool {
        let fold_alike = |encoding| fold_char(a, encoding) == fold_char(b, encoding);
        a == b
            || match self {
                Self::None => false,
                Self::Usual(encoding) => fold_alike(encoding),
                Self::AsciiApart => (a < 0x80) == (b < 0x80) && fold_alike(Encoding::Utf8),
                Self::Latin1 => fold_alike(Encoding::Utf8),
            }
    }

    /// All that equals a member of a set.
    pub fn closure(self, set: &CharSet) -> CharSet {
        let within =
            |side: &CharSet| set.intersection(side).with_all_cases(Encoding::Utf8).intersection(side);
        match self {
            Self::None => set.clone(),
            Self::Usual(encoding) => set.with_all_cases(encoding),
            Self::AsciiApart => {
                let ascii = CharSet::new([(0, 0x7F)]);
                within(&ascii).union(&within(&ascii.inverse()))
            }
            Self::Latin1 => within(&CharSet::valid(Encoding::Bytes)),
        }
    }
}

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
