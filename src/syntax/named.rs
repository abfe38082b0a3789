//! What a pattern spells out, as opposed to what it merely matches. `.` matches CR and capitals, but
//! names neither.

use super::chars::{Char, CharSet, is_foreign_to_windows_1252};

#[derive(Default)]
pub struct Named {
    /// Each literal CR, and each bracket that lists one and is not negated.
    pub sets_with_cr: Vec<CharSet>,
    /// A character that Windows-1252 lacks, or a class of only such.
    pub foreign_char: bool,
    capital: bool,
    any_char: bool,
    /// A class that ignoring case would change, such as `[:upper:]`.
    cased_class: bool,
}

impl Named {
    /// A character that a match may hold.
    #[inline]
    pub fn literal(&mut self, c: Char) {
        self.mention(c);
        if c == Char::from('\r') {
            self.sets_with_cr.push(CharSet::single(c));
        }
        self.foreign_char =
            self.foreign_char || (c >= 0x80 && is_foreign_to_windows_1252(&CharSet::single(c)));
    }

    /// A character that is spelled out, perhaps only to be excluded.
    #[inline]
    pub fn mention(&mut self, c: Char) {
        self.any_char = true;
        self.capital |= char::from_u32(c).is_some_and(char::is_uppercase);
    }

    /// A named class that a match may hold a member of.
    pub fn class(&mut self, set: &CharSet) {
        self.foreign_char |= is_foreign_to_windows_1252(set);
    }

    /// A Unicode property, wanted or not.
    pub fn property(&mut self, set: &CharSet) {
        self.cased_class |= set.contains('a'.into()) != set.contains('A'.into());
    }

    pub fn cased_class(&mut self) {
        self.cased_class = true;
    }

    /// A pattern that spells out no character at all may name a case instead, as `\p{Lu}` does.
    pub fn capital(&self) -> bool {
        self.capital || (self.cased_class && !self.any_char)
    }
}
