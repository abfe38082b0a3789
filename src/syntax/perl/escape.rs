//! What follows a backslash. Each function starts just after it, and `start` is where it stands.

use super::flags::{ClassKind, Newline};
use super::lower::{self, Lookaround};
use super::parser::{Atom, Parser};
use super::references::{Target, read_name};
use crate::syntax::chars::{Char, CharSet, Encoding};
use crate::syntax::classes::{decimal_digits, pcre2_property, space_chars, word_chars};
use crate::syntax::error::{Error, ErrorKind};
use crate::syntax::escape::{self, text_edge};
use crate::syntax::options::{Options, Syntax};
use crate::syntax::reader::Reader;
use crate::syntax::tree::Condition;
use crate::syntax::tree::{Ast, Sides};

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
            b'R' if self.settings.line_break_is_crlf => lower::line_break(&Newline::AnyCrLf.chars()),
            b'R' => lower::line_break(&Newline::Any.chars()),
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
                let newline = self.settings.newline;
                let newline = if newline.includes_crlf() {
                    lower::line_break(&newline.chars())
                } else {
                    Ast::class(newline.chars())
                };
                Lookaround::AHEAD
                    .of(Ast::concat(vec![newline.repeat(0, Some(1)), text_edge(Sides::NOT_AHEAD)]))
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
            return lower::line_break(&self.reader.any_char());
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
            let message = r"\g is not followed by a braced, angle-bracketed, or quoted name/number or by a plain number";
            let number = self
                .groups
                .read_number(self.reader)
                .ok_or_else(|| self.reader.error(ErrorKind::Perl(message), start))?;
            return self.backreference(Target::Number(number), start);
        };
        let target = self.groups.read_target(self.reader, close)?;
        if open == "{" { self.backreference(target, start) } else { self.call(target, start) }
    }

    fn k_reference(&mut self, start: usize) -> Result<Ast, Error> {
        let forms = [("{", "}"), ("<", ">"), ("'", "'")];
        let Some((_, close)) = forms.into_iter().find(|(open, _)| self.reader.eat(open)) else {
            return self.fail(
                ErrorKind::Perl(r"\k is not followed by a braced, angle-bracketed, or quoted name"),
                start,
            );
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
            let is_bidi_class = positive.to_ascii_lowercase().starts_with(b"b")
                && positive.iter().any(|byte| b":=".contains(byte));
            let kind = if is_bidi_class {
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
        let reader = &mut *self.reader;
        if letter == b'x' && reader.peek().is_none_or(|next| next != b'{' && !next.is_ascii_hexdigit()) {
            return Ok(0);
        }
        if let Some(c) = escape::character(reader, letter, start)? {
            return Ok(c);
        }
        Ok(match letter {
            b'a' => 0x07,
            b'e' => 0x1B,
            b'f' => 0x0C,
            // These two get here only from inside brackets.
            b'b' => 0x08,
            b'g' => letter.into(),
            b'o' => escape::braced_number(reader, "", 8, start)?,
            b'N' => escape::braced_number(reader, "U+", 16, start)?,
            b'c' => match reader.next().and_then(|c| u8::try_from(c).ok()) {
                Some(byte @ b' '..=b'~') => (byte.to_ascii_uppercase() ^ 0x40).into(),
                _ => return Err(reader.error(ErrorKind::BadEscape, start)),
            },
            _ => return Err(reader.error(ErrorKind::BadEscape, start)),
        })
    }
}
