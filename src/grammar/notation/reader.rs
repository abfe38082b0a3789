//! What the parsers of all notations share: reading characters, names and counts, and filling a draft.

use super::draft::{Definition, Draft, Name, NameKind, Spelled, Text};
use crate::grammar::{Error, Expr};
use crate::syntax::{Char, CharSet, Encoding, ErrorKind, MAX_NESTING, MAX_REPEAT, Options, canonical_forms};

pub struct Reader<'d, 't> {
    pub at: usize,
    pub options: Options,
    /// Whether the text may be an expression without a left side.
    pub allows_expression: bool,
    /// What has been spelled out since the last definition.
    pub spelled: Spelled,
    text: &'t Text,
    draft: &'d mut Draft<'t>,
    depth: usize,
}

impl<'d, 't> Reader<'d, 't> {
    pub fn new(text: &'t Text, options: &Options, draft: &'d mut Draft<'t>) -> Self {
        let spelled = Spelled::default();
        Self { at: 0, options: *options, allows_expression: false, spelled, text, draft, depth: 0 }
    }

    pub fn allowing_expression(self) -> Self {
        Self { allows_expression: true, ..self }
    }

    pub fn rest(&self) -> &'t [u8] {
        &self.text.bytes[self.at..]
    }

    pub fn rest_of_line(&self) -> &'t [u8] {
        let rest = self.rest();
        &rest[..memchr::memchr(b'\n', rest).unwrap_or(rest.len())]
    }

    /// Whether only blanks stand between the cursor and the start of its line.
    pub fn is_at_line_start(&self) -> bool {
        let mut before = self.text.bytes[..self.at].iter().rev().take_while(|&&byte| byte != b'\n');
        before.all(u8::is_ascii_whitespace)
    }

    /// The next character of the notation, which is UTF-8 whatever the searched text is.
    pub fn peek(&self) -> Option<char> {
        let (c, len) = Encoding::Utf8.char_at(self.rest(), 0);
        (len > 0).then(|| char::from_u32(c).unwrap_or('\0'))
    }

    pub fn sees(&self, prefix: &str) -> bool {
        self.rest().starts_with(prefix.as_bytes())
    }

    pub fn eat(&mut self, prefix: &str) -> bool {
        let found = self.sees(prefix);
        self.at += if found { prefix.len() } else { 0 };
        found
    }

    pub fn eat_any(&mut self, prefixes: &[&str]) -> bool {
        prefixes.iter().any(|prefix| self.eat(prefix))
    }

    pub fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> String {
        let start = self.at;
        while self.peek().is_some_and(&wanted) {
            self.at += Encoding::Utf8.char_at(self.rest(), 0).1;
        }
        String::from_utf8_lossy(&self.text.bytes[start..self.at]).into_owned()
    }

    /// Consumes one character of a terminal, unless the line ends here.
    pub fn next_in_line(&mut self) -> Option<Char> {
        let (c, len) = self.options.encoding.char_at(self.rest(), 0);
        (len > 0 && c != Char::from('\n')).then(|| self.at += len).map(|()| c)
    }

    /// Whether `read` succeeds here. The cursor stays where it is.
    pub fn looking_at(&mut self, read: impl FnOnce(&mut Self) -> bool) -> bool {
        let start = self.at;
        let found = read(self);
        self.at = start;
        found
    }

    /// Reads digits. A value that is too large saturates.
    pub fn number(&mut self, radix: u32) -> Option<u32> {
        let digits = self.take_while(|c| c.is_digit(radix));
        (!digits.is_empty()).then(|| u32::from_str_radix(&digits, radix).unwrap_or(u32::MAX))
    }

    /// Reads `[0.3]`, if that is what comes next.
    pub fn probability(&mut self) -> Result<Option<Expr>, Error> {
        let start = self.at;
        if self.eat("[") {
            let inside = self.take_while(|c| c.is_ascii_digit() || " .eE-".contains(c));
            match inside.trim().parse() {
                Ok(value) if self.eat("]") => {
                    return match value {
                        0.0..=1.0 => Ok(Some(Expr::Weight(value))),
                        _ => Err(self.error(start, "a probability must be between 0 and 1")),
                    };
                }
                _ => self.at = start,
            }
        }
        Ok(None)
    }

    pub fn error(&self, offset: usize, message: impl ToString) -> Error {
        self.text.error(offset, message.to_string())
    }

    /// Complains about what comes next.
    pub fn expected(&self, wanted: &str) -> Error {
        match self.peek() {
            None | Some('\n') => self.error(self.at, format!("expected {wanted}")),
            Some(c) => self.error(self.at, format!("expected {wanted}, not {c:?}")),
        }
    }

    /// Runs `read` one level deeper.
    pub fn nested(&mut self, read: impl FnOnce(&mut Self) -> Result<Expr, Error>) -> Result<Expr, Error> {
        self.depth += 1;
        self.check_depth(0)?;
        read(self).inspect(|_| self.depth -= 1)
    }

    /// Refuses to go `levels` below the current depth if that passes the limit.
    pub fn check_depth(&self, levels: usize) -> Result<(), Error> {
        if self.depth + levels > MAX_NESTING {
            return Err(self.error(self.at.saturating_sub(1), ErrorKind::TooDeep));
        }
        Ok(())
    }

    pub fn check_counts(&self, min: u32, max: Option<u32>, offset: usize) -> Result<(), Error> {
        match max.unwrap_or(min) {
            max if max < min => Err(self.error(offset, "this repeat's least count is above its greatest")),
            max if max > MAX_REPEAT => Err(self.error(offset, ErrorKind::RepeatTooLarge)),
            _ => Ok(()),
        }
    }

    pub fn literal(&mut self, c: Char) -> Expr {
        let capital = char::from_u32(c).is_some_and(char::is_uppercase);
        self.spelled |= Spelled { cr: c == Char::from('\r'), capital };
        self.class(CharSet::single(c))
    }

    /// Literal text, both composed and decomposed if the options say so.
    pub fn text(&mut self, chars: &[Char]) -> Expr {
        let text: Option<String> = chars.iter().map(|&c| char::from_u32(c)).collect();
        let forms =
            text.filter(|_| self.options.uses_canonical_forms()).and_then(|text| canonical_forms(&text));
        let Some(forms) = forms else { return Expr::sequence(chars.iter().map(|&c| self.literal(c))) };
        Expr::choice(forms.iter().map(|form| Expr::sequence(form.chars().map(|c| self.literal(c.into())))))
    }

    pub fn class(&self, set: CharSet) -> Expr {
        Expr::chars(if self.options.ignore_case { set.with_all_cases(self.options.encoding) } else { set })
    }

    pub fn name(&self, spelling: String, kind: NameKind, offset: usize) -> Name<'t> {
        Name { spelling, kind, text: self.text, offset }
    }

    pub fn mention(&mut self, name: Name<'t>) -> Expr {
        self.draft.mentions.push(name);
        Expr::Rule(self.draft.mentions.len() - 1)
    }

    /// The name for an expression without a left side that starts here, if one may.
    pub fn no_name(&mut self) -> Option<Name<'t>> {
        std::mem::take(&mut self.allows_expression)
            .then(|| self.name(String::new(), NameKind::Exact, self.at))
    }

    pub fn define(&mut self, name: Name<'t>, body: Expr) {
        self.allows_expression = false;
        self.draft.definitions.push(Definition { name, body, spelled: std::mem::take(&mut self.spelled) });
    }

    pub fn define_skip(&mut self, skip: Expr) {
        self.draft.skips.push((skip, std::mem::take(&mut self.spelled)));
    }
}
