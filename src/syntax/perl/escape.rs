//! What follows a backslash. Each function starts just after it, and `start` is where it stands.

use super::flags::ClassKind;
use super::lower::{self, Lookaround};
use super::newline::{Newline, crlf_or};
use super::parser::{Atom, Parser};
use super::references::{MALFORMED_G, Target, read_name};
use crate::syntax::chars::{Char, CharSet, Encoding};
use crate::syntax::classes::{
    Classes, decimal_digits, is_bidi_class, pcre2_property, space_chars, word_chars,
};
use crate::syntax::error::{Error, ErrorKind};
use crate::syntax::escape::{self, text_edge};
use crate::syntax::options::{Options, Syntax};
use crate::syntax::reader::Reader;
use crate::syntax::tree::{Ast, Condition, Sides};

/// What an escape stands for inside brackets or outside.
pub enum Member {
    Char(Char),
    Class(CharSet),
}

impl Parser<'_, '_> {
    pub fn escape(&mut self, start: usize) -> Result<Atom, Error> {
        let letter =
            self.reader.peek().ok_or_else(|| self.reader.error(ErrorKind::TrailingBackslash, start))?;
        self.reader.at += 1;
        if let Some(assertion) = self.assertion(letter, start)? {
            return Ok(Atom::Single(assertion));
        }
        Ok(Atom::Repeatable(match letter {
            b'g' => self.g_reference(start)?,
            b'k' => self.k_reference(start)?,
            b'N' if !self.sees_character_name()? => self.not_newline(),
            b'R' if self.settings.line_break_is_crlf => Newline::AnyCrLf.tree(),
            b'R' => Newline::Any.tree(),
            b'X' => self.grapheme_cluster(),
            b'C' if self.reader.options.encoding == Encoding::Bytes => Ast::Class(self.reader.any_char()),
            b'C' => return self.fail(ErrorKind::Unsupported(r"\C, a single byte of UTF-8,"), start),
            _ => {
                self.reader.at = start + 1;
                if let Some(number) = self.number_of_backreference() {
                    return self.backreference(Target::Number(number), start).map(Atom::Repeatable);
                }
                match self.member_escape(start)? {
                    Member::Char(c) => self.reader.literal(c),
                    Member::Class(set) => self.reader.class(set),
                }
            }
        }))
    }

    fn assertion(&self, letter: u8, start: usize) -> Result<Option<Ast>, Error> {
        Ok(Some(match letter {
            b'A' => text_edge(Sides::NOT_BEHIND),
            b'z' => text_edge(Sides::NOT_AHEAD),
            b'Z' => {
                let last_newline = self.settings.newline.tree().repeat(0, Some(1));
                Lookaround::AHEAD.of(Ast::concat(vec![last_newline, text_edge(Sides::NOT_AHEAD)]))
            }
            b'b' => self.word_edge(Sides::DIFFER),
            b'B' => self.word_edge(Sides::AGREE),
            b'G' => lower::test(Condition::AtSearchStart),
            b'K' if self.open_lookarounds > 0 => return self.fail(ErrorKind::KeepOutInLookaround, start),
            b'K' => Ast::KeepOut,
            _ => return Ok(None),
        }))
    }

    /// After `\N`, a brace opens a repeat count, or else it names a character.
    fn sees_character_name(&mut self) -> Result<bool, Error> {
        let at = self.reader.at;
        let is_name = self.reader.sees("{") && self.counts()?.is_none();
        self.reader.at = at;
        Ok(is_name)
    }

    fn grapheme_cluster(&self) -> Ast {
        if self.reader.options.encoding == Encoding::Bytes {
            return crlf_or(&self.reader.any_char());
        }
        let mut reader = Reader::new(Options { syntax: Syntax::Perl, ..Options::default() });
        reader.begin(0, lower::GRAPHEME_CLUSTER.as_bytes());
        Parser::new(&mut reader, None).pattern().expect("it is a valid pattern")
    }

    /// Reads digits if they are not octal. `\11` is a tab unless eleven groups have been opened.
    fn number_of_backreference(&mut self) -> Option<u32> {
        let at = self.reader.at;
        let first = self.reader.peek().filter(|digit| (b'1'..=b'9').contains(digit))?;
        let number = self.reader.number(10, usize::MAX)?;
        if number < 10 || first >= b'8' || number <= self.groups.last {
            return Some(number);
        }
        self.reader.at = at;
        None
    }

    /// `\g1` and `\g{…}` are backreferences. `\g<…>` and `\g'…'` are calls.
    fn g_reference(&mut self, start: usize) -> Result<Ast, Error> {
        let forms = [("{", "}"), ("<", ">"), ("'", "'")];
        let Some((open, close)) = forms.into_iter().find(|(open, _)| self.reader.eat(open)) else {
            let number = self
                .groups
                .read_number(self.reader)
                .ok_or_else(|| self.reader.error(ErrorKind::Perl(MALFORMED_G), start))?;
            return self.backreference(Target::Number(number), start);
        };
        let target = self.groups.read_target(self.reader, close)?;
        if open == "{" { self.backreference(target, start) } else { self.call(target, start) }
    }

    fn k_reference(&mut self, start: usize) -> Result<Ast, Error> {
        let forms = [("{", "}"), ("<", ">"), ("'", "'")];
        let Some((_, close)) = forms.into_iter().find(|(open, _)| self.reader.eat(open)) else {
            return self.refuse(r"\k is not followed by a braced, angle-bracketed, or quoted name", start);
        };
        let name = read_name(self.reader, close)?;
        self.backreference(Target::Name(name), start)
    }

    pub fn member_escape(&mut self, start: usize) -> Result<Member, Error> {
        if let Some(c) = self.reader.number(8, 3) {
            return escape::code_point(self.reader, c, start).map(Member::Char);
        }
        let c = self.reader.next().ok_or_else(|| self.reader.error(ErrorKind::TrailingBackslash, start))?;
        let Some(letter) = u8::try_from(c).ok().filter(u8::is_ascii_alphabetic) else {
            return Ok(Member::Char(c));
        };
        match self.class_escape(letter.to_ascii_lowercase(), start)? {
            Some(set) if letter.is_ascii_uppercase() => Ok(Member::Class(self.reader.complement(&set))),
            Some(set) => Ok(Member::Class(set.intersection(&self.reader.any_char()))),
            None => self.char_escape(letter, start).map(Member::Char),
        }
    }

    fn class_escape(&mut self, letter: u8, start: usize) -> Result<Option<CharSet>, Error> {
        Ok(Some(match letter {
            b'd' => decimal_digits(self.classes(ClassKind::Digits)),
            b's' if self.settings.unicode_classes && self.classes(ClassKind::Spaces) == Classes::Unicode => {
                pcre2_property(b"Xsp").expect("it is built in")
            }
            b's' => space_chars(self.classes(ClassKind::Spaces)),
            b'w' => word_chars(self.classes(ClassKind::Words)),
            b'h' => CharSet::of_chars("\t \u{A0}\u{1680}\u{180E}\u{202F}\u{205F}\u{3000}")
                .union(&CharSet::new([(0x2000, 0x200A)])),
            b'v' => Newline::Any.chars(),
            b'p' => self.property(start)?,
            _ => return Ok(None),
        }))
    }

    fn property(&mut self, start: usize) -> Result<CharSet, Error> {
        let name = escape::property_name(self.reader).unwrap_or_default().trim_ascii();
        let positive = name.strip_prefix(b"^").unwrap_or(name).trim_ascii();
        let is_one_case = [b"Lu", b"Ll", b"Lt"].iter().any(|case| positive.eq_ignore_ascii_case(*case));
        let Some(set) =
            pcre2_property(if is_one_case && self.reader.options.ignore_case { b"L&" } else { positive })
        else {
            let kind = if is_bidi_class(positive) {
                ErrorKind::Unsupported("the property Bidi_Class")
            } else {
                ErrorKind::BadProperty
            };
            return self.fail(kind, start);
        };
        self.reader.named.property(&set);
        Ok(if name.starts_with(b"^") { self.reader.complement(&set) } else { set })
    }

    fn char_escape(&mut self, letter: u8, start: usize) -> Result<Char, Error> {
        Ok(match letter {
            b'a' => 0x07,
            b'e' => 0x1B,
            b'f' => 0x0C,
            b'n' => 0x0A,
            b'r' => 0x0D,
            b't' => 0x09,
            b'c' => self.control_char(start)?,
            b'x' if self.reader.sees("{") => self.braced_number("", 16, start)?,
            // With no digit it is NUL, as it was until PCRE2 10.45.
            b'x' => self.reader.number(16, 2).unwrap_or(0),
            b'o' if self.reader.sees("{") => self.braced_number("", 8, start)?,
            b'o' => return self.refuse(r"missing opening brace after \o", start),
            b'N' if self.sees_code_point() => self.braced_number("U+", 16, start)?,
            b'N' if !self.reader.sees("{") => return self.refuse(r"\N is not supported in a class", start),
            b'F' | b'L' | b'l' | b'N' | b'U' | b'u' => {
                return self.refuse(r"PCRE2 does not support \F, \L, \l, \N{name}, \U, or \u", start);
            }
            // These get here only from inside brackets.
            b'b' => 0x08,
            b'g' | b'k' => letter.into(),
            b'A' | b'B' | b'C' | b'G' | b'K' | b'R' | b'X' | b'Z' | b'z' => {
                return self.refuse("escape sequence is invalid in character class", start);
            }
            _ => return self.fail(ErrorKind::BadEscape, start),
        })
    }

    fn control_char(&mut self, start: usize) -> Result<Char, Error> {
        match self.reader.next() {
            Some(c @ 0x20..=0x7E) => Ok(((c as u8).to_ascii_uppercase() ^ 0x40).into()),
            Some(_) => self.refuse(r"\c must be followed by a printable ASCII character", start),
            None => self.refuse(r"\c at end of pattern", start),
        }
    }

    fn sees_code_point(&self) -> bool {
        self.reader
            .rest()
            .strip_prefix(b"{")
            .is_some_and(|inside| inside.trim_ascii_start().starts_with(b"U+"))
    }

    /// A character given by its number, in braces and after a `prefix`.
    fn braced_number(&mut self, prefix: &str, radix: u32, start: usize) -> Result<Char, Error> {
        self.reader.eat("{");
        self.reader.skip_blanks();
        self.reader.eat(prefix);
        let number = self.reader.number_among_blanks(radix);
        let is_closed = self.reader.eat("}");
        let message = match number {
            Some(0xD800..=0xDFFF) if is_closed => "disallowed Unicode code point (>= 0xd800 && <= 0xdfff)",
            Some(c) if is_closed => return escape::code_point(self.reader, c, start),
            None if is_closed || self.reader.rest().is_empty() => {
                r"digits missing after \x or in \x{} or \o{} or \N{U+}"
            }
            _ if radix == 8 => r"non-octal character in \o{} (closing brace missing?)",
            _ => r"non-hex character in \x{} (closing brace missing?)",
        };
        self.refuse(message, start)
    }
}
