//! The scanner that the readers of all notations share: characters, names and counts, and filling a draft.

use super::draft::{Definition, Difference, Doubt, Draft, Name, NameKind, Odds, Spelled, Text};
use super::kind::Notation;
use crate::grammar::error::Error;
use crate::grammar::expr::Expr;
use crate::syntax::{Char, CharSet, Encoding, ErrorKind, MAX_NESTING, MAX_REPEAT, Options, canonical_forms};

pub struct Reader<'d, 't> {
    pub at: usize,
    pub options: Options,
    /// Whether the text may be an expression without a left side.
    pub allows_expression: bool,
    /// Whether the user has named the notation, so that nothing is in doubt.
    pub is_told: bool,
    /// What has been spelled out since the last definition.
    pub spelled: Spelled,
    pub text: &'t Text,
    pub draft: &'d mut Draft<'t>,
    /// Nothing from here on is seen.
    end: usize,
    depth: usize,
}

impl<'d, 't> Reader<'d, 't> {
    pub fn new(text: &'t Text, options: &Options, draft: &'d mut Draft<'t>) -> Self {
        Self {
            at: 0,
            options: *options,
            allows_expression: false,
            is_told: false,
            spelled: Spelled::default(),
            text,
            draft,
            end: text.bytes.len(),
            depth: 0,
        }
    }

    pub fn rest(&self) -> &'t [u8] {
        &self.text.bytes[self.at..self.end]
    }

    /// What has been read since `start`.
    pub fn since(&self, start: usize) -> String {
        String::from_utf8_lossy(&self.text.bytes[start..self.at]).into_owned()
    }

    /// Runs `read` on a part of the text, as if there were no more.
    pub fn within<T>(&mut self, part: std::ops::Range<usize>, read: impl FnOnce(&mut Self) -> T) -> T {
        let outer_end = std::mem::replace(&mut self.end, part.end);
        self.at = part.start;
        let result = read(self);
        self.end = outer_end;
        result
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
        self.since(start)
    }

    pub fn skip_line(&mut self) {
        self.at += self.rest_of_line().len();
    }

    /// Passes white space, but not the end of the line.
    pub fn skip_spaces(&mut self) {
        self.take_while(|c| c.is_whitespace() && c != '\n');
    }

    /// Passes white space, and comments from `#` to the end of the line.
    pub fn skip_blanks_and_hash_comments(&mut self) {
        self.take_while(char::is_whitespace);
        while self.sees("#") {
            self.skip_line();
            self.take_while(char::is_whitespace);
        }
    }

    /// Passes from `open` through `close`, if both are there.
    pub fn eat_enclosed(&mut self, open: &str, close: &str) -> bool {
        let inside = self.rest().strip_prefix(open.as_bytes());
        let len = inside.and_then(|inside| memchr::memmem::find(inside, close.as_bytes()));
        self.at += len.map_or(0, |len| open.len() + len + close.len());
        len.is_some()
    }

    /// Reads the characters up to `close`, and that too. The opening quote was at `start`.
    pub fn until_quote(&mut self, close: &str, start: usize) -> Result<Vec<Char>, Error> {
        let mut chars = Vec::new();
        while !self.eat(close) {
            chars.push(self.next_in_line().ok_or_else(|| self.error(start, "this quote is never closed"))?);
        }
        Ok(chars)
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

    /// Runs `read`, and puts the cursor back if it finds nothing.
    pub fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let start = self.at;
        let found = read(self);
        if found.is_none() {
            self.at = start;
        }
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
        self.check_depth(1)?;
        self.depth += 1;
        let result = read(self);
        self.depth -= 1;
        result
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

    /// A character that is given by its number. One that the encoding lacks matches nothing.
    pub fn numbered(&mut self, c: Char, offset: usize) -> Result<Expr, Error> {
        match c {
            _ if c > char::MAX.into() => Err(self.error(offset, ErrorKind::BadCodePoint)),
            _ if CharSet::valid(self.options.encoding).contains(c) => Ok(self.literal(c)),
            _ => Ok(Expr::NEVER),
        }
    }

    /// Reads `[a-z_]` or `[^a-z_]`. `member` reads one character of it.
    pub fn bracket_class(
        &mut self,
        member: impl Fn(&mut Self) -> Result<Option<Char>, Error>,
    ) -> Result<Expr, Error> {
        let start = self.at;
        let next = |reader: &mut Self| {
            let at = reader.at;
            match member(reader)? {
                None => Err(reader.error(start, ErrorKind::UnclosedBracket)),
                Some(c) if c > char::MAX.into() => Err(reader.error(at, ErrorKind::BadCodePoint)),
                Some(c) => Ok(c),
            }
        };
        self.eat("[");
        let is_negated = self.eat("^");
        let mut ranges = Vec::new();
        while !self.eat("]") {
            let at = self.at;
            let from = next(self)?;
            let to = if !self.sees("-]") && self.eat("-") { next(self)? } else { from };
            if from > to {
                return Err(self.error(at, ErrorKind::BadRange));
            }
            self.spelled.capital |= !is_negated && char::from_u32(from).is_some_and(char::is_uppercase);
            ranges.push((from, to));
        }
        let encoding = self.options.encoding;
        let mut set = CharSet::new(ranges).intersection(&CharSet::valid(encoding));
        if self.options.ignore_case {
            set = set.with_all_cases(encoding);
        }
        // A class that holds CR among others does not ask for the one that ends a line.
        self.spelled.cr |= !is_negated && set == CharSet::single('\r'.into());
        Ok(self.token(Expr::chars(if is_negated { set.complement(encoding) } else { set })))
    }

    /// Makes a leaf of the terminal that has just been read.
    pub fn token(&mut self, terminal: Expr) -> Expr {
        self.draft.progress = self.at;
        terminal.token()
    }

    pub fn name(&self, spelling: String, kind: NameKind, offset: usize) -> Name<'t> {
        Name { spelling, kind, text: self.text, offset }
    }

    pub fn mention(&mut self, name: Name<'t>) -> Expr {
        self.draft.progress = self.at;
        self.draft.mentions.push(name);
        Expr::Rule(self.draft.mentions.len() - 1)
    }

    /// `left - right`, whose sign is at `offset`.
    pub fn difference(&mut self, left: Expr, right: Expr, offset: usize) -> Expr {
        let kind = NameKind::Difference(self.draft.differences.len());
        self.draft.differences.push(Difference { left, right });
        self.mention(self.name("-".into(), kind, offset))
    }

    /// The name for an expression without a left side that starts here, if one may.
    pub fn no_name(&mut self) -> Option<Name<'t>> {
        std::mem::take(&mut self.allows_expression)
            .then(|| self.name(String::new(), NameKind::Exact, self.at))
    }

    /// Closes the rule that has just been read, without adding it to the draft.
    pub fn definition(&mut self, name: Name<'t>, body: Expr) -> Definition<'t> {
        self.allows_expression = false;
        self.draft.progress = self.at;
        Definition { name, body, spelled: std::mem::take(&mut self.spelled), is_token: false }
    }

    pub fn define(&mut self, name: Name<'t>, body: Expr) {
        let definition = self.definition(name, body);
        self.draft.definitions.push(definition);
    }

    pub fn define_skip(&mut self, skip: Expr) {
        self.draft.skips.push((skip, std::mem::take(&mut self.spelled)));
    }

    /// Lets white space stand between terminals.
    pub fn skip_white_space(&mut self) {
        let blanks = CharSet::new([' ', '\t', '\n', '\r'].map(|c| (c.into(), c.into())));
        self.draft.skips.push((Expr::Chars(blanks), Spelled::default()));
    }

    /// Notes that `other` reads this place otherwise. Only the first doubt of each kind is kept.
    pub fn doubt(&mut self, offset: usize, reading: &str, other: Notation, odds: Odds) {
        let is_known = |doubt: &Doubt| doubt.other == other && doubt.odds == odds;
        if !self.is_told && !self.draft.doubts.iter().any(is_known) {
            self.draft.doubts.push(Doubt { place: self.error(offset, reading), other, odds });
        }
    }

    /// Warns of a guess, once for each message.
    pub fn warn(&mut self, offset: usize, message: &str) {
        if !self.is_told && self.draft.warnings.iter().all(|warning| warning.message != message) {
            self.draft.warnings.push(self.error(offset, message));
        }
    }
}
