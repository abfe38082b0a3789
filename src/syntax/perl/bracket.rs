//! Bracket expressions, in which Perl's escapes keep their meaning.

use super::escape::Member;
use super::flags::ClassKind;
use super::parser::Parser;
use crate::syntax::chars::{Char, CharSet};
use crate::syntax::classes::{Classes, ascii, decimal_digits, pcre2_posix_class, word_chars};
use crate::syntax::error::{Error, ErrorKind};
use crate::syntax::reader::Listing;

impl Parser<'_, '_> {
    /// Reads from just after the bracket at `open`.
    pub fn bracket(&mut self, open: usize) -> Result<CharSet, Error> {
        if self.posix_class()?.is_some() {
            return self.fail(ErrorKind::ClassOutsideBracket, open);
        }
        let mut listing = Listing { is_negated: self.eat_in_bracket("^"), ..Listing::default() };
        // The first member may be `]`.
        while (listing.ranges.is_empty() && listing.classes.is_empty()) || !self.eat_in_bracket("]") {
            let start = self.reader.at;
            match (self.member(open)?, self.end_of_range(open)?) {
                (Member::Class(set), None) => listing.classes.push(set),
                (Member::Char(c), None) => listing.ranges.push((c, c)),
                (Member::Char(from), Some(Member::Char(to))) if from <= to => listing.ranges.push((from, to)),
                (Member::Char(_), Some(Member::Char(_))) => return self.fail(ErrorKind::BadRange, start),
                _ => return self.refuse("invalid range in character class", start),
            }
        }
        Ok(self.reader.bracket_set(listing))
    }

    /// Reads `operator` if it comes next, after what means nothing, and is not quoted.
    pub fn eat_in_bracket(&mut self, operator: &str) -> bool {
        loop {
            if self.reader.eat(r"\E") {
                self.quoting = false;
            } else if self.quoting {
                return false;
            } else if self.reader.eat(r"\Q") {
                self.quoting = true;
            } else if !(self.flags.extended_brackets && self.reader.eat_any(&[" ", "\t"])) {
                return self.reader.eat(operator);
            }
        }
    }

    /// Reads `-` and the member after it, unless that hyphen is the last member.
    fn end_of_range(&mut self, open: usize) -> Result<Option<Member>, Error> {
        if !self.eat_in_bracket("-") {
            return Ok(None);
        }
        let hyphen = self.reader.at - 1;
        if self.eat_in_bracket("]") {
            self.reader.at = hyphen;
            return Ok(None);
        }
        self.member(open).map(Some)
    }

    fn member(&mut self, open: usize) -> Result<Member, Error> {
        if self.eat_in_bracket("\\") {
            return self.member_escape(self.reader.at - 1);
        }
        let c = self.reader.next().ok_or_else(|| self.reader.error(ErrorKind::UnclosedBracket, open))?;
        let class = if c == Char::from('[') && !self.quoting { self.posix_class()? } else { None };
        Ok(class.map_or(Member::Char(c), Member::Class))
    }

    /// Reads `:name:]`, if that comes after the bracket that has just been read.
    pub fn posix_class(&mut self) -> Result<Option<CharSet>, Error> {
        let start = self.reader.at - 1;
        let Some(name) = class_name(self.reader.rest()) else { return Ok(None) };
        if !self.reader.sees(":") {
            return self.refuse("POSIX collating elements are not supported", start);
        }
        self.reader.at += name.len() + "::]".len();
        let classes = self.classes(ClassKind::Posix);
        let set = match name.strip_prefix(b"^").unwrap_or(name) {
            b"word" => word_chars(classes),
            b"ascii" => ascii("\0\x7F"),
            b"digit" => decimal_digits(self.classes(ClassKind::PosixDigits)),
            b"xdigit" if self.classes(ClassKind::PosixDigits) == Classes::Unicode => {
                ascii("09AFaf").union(&CharSet::new([(0xFF10, 0xFF19), (0xFF21, 0xFF26), (0xFF41, 0xFF46)]))
            }
            name if self.settings.unicode_classes
                && classes == Classes::Unicode
                && let Some(set) = pcre2_posix_class(name) =>
            {
                set
            }
            name => self
                .reader
                .named_class(name, classes)
                .ok_or_else(|| self.reader.error(ErrorKind::BadClassName, start))?,
        };
        Ok(Some(if name.starts_with(b"^") {
            self.reader.complement(&set)
        } else {
            set.intersection(&self.reader.any_char())
        }))
    }
}

/// Returns `name` if the text starts with `:name:]`, or with the same in `.` or `=`.
fn class_name(text: &[u8]) -> Option<&[u8]> {
    let mark = *text.first().filter(|mark| b":.=".contains(mark))?;
    let mut at = 1;
    loop {
        match text[at..] {
            [b'\\', b']' | b'\\', ..] => at += 2,
            [close, b']', ..] if close == mark => return Some(&text[1..at]),
            [b'[', other, ..] if other == mark => return None,
            [] | [b']', ..] => return None,
            _ => at += 1,
        }
    }
}
