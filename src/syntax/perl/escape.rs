//! Perl's escapes and brackets, which share their characters and classes.

use crate::syntax::classes::ascii;
use crate::syntax::reader::{Listing, Reader};
use crate::syntax::{Ast, Char, CharSet, Error, ErrorKind, Look, Sides, escape};

const HORIZONTAL: [Char; 8] = [0x09, 0x20, 0xA0, 0x1680, 0x180E, 0x202F, 0x205F, 0x3000];
const VERTICAL: [Char; 7] = [0x0A, 0x0B, 0x0C, 0x0D, 0x85, 0x2028, 0x2029];

enum Member {
    Char(Char),
    Class(CharSet),
}

fn set_of(chars: impl IntoIterator<Item = Char>) -> CharSet {
    CharSet::new(chars.into_iter().map(|c| (c, c)))
}

/// Reads an escape that needs no knowledge of groups, from just after the backslash at `start`.
pub fn outside_bracket(reader: &mut Reader, start: usize) -> Result<Ast, Error> {
    let unsupported = |what| Err(reader.error(ErrorKind::Unsupported(what), start));
    let ast = match reader.peek() {
        Some(b'A') => escape::text_edge(Sides::NOT_BEHIND),
        Some(b'z') => escape::text_edge(Sides::NOT_AHEAD),
        Some(b'b') => escape::word_edge(reader, Sides::DIFFER),
        Some(b'B') => escape::word_edge(reader, Sides::AGREE),
        Some(b'K') => Ast::KeepOut,
        // A brace after it opens a repeat count, or else it names a character.
        Some(b'N') if !reader.sees("N{") || matches!(reader.rest().get(2), Some(b'0'..=b'9' | b',')) => {
            Ast::Class(reader.any_but_lf())
        }
        Some(b'R') => line_break(),
        Some(b'G') => return unsupported(r"\G, the end of the previous match,"),
        Some(b'X') => return unsupported(r"\X, a grapheme cluster,"),
        Some(b'C') => return unsupported(r"\C, a single code unit,"),
        _ => {
            return Ok(match escaped(reader, start)? {
                Member::Char(c) => reader.literal(c),
                Member::Class(set) => reader.class(set),
            });
        }
    };
    reader.at += 1;
    Ok(ast)
}

/// `\R`, which never splits CR from LF.
fn line_break() -> Ast {
    let cr = Char::from('\r');
    let lf = Char::from('\n');
    Ast::alternate(vec![
        Ast::concat(vec![Ast::Char(cr), Ast::Char(lf)]),
        Ast::concat(vec![Ast::Char(cr), Ast::Look(Look::new(CharSet::single(lf), Sides::NOT_AHEAD))]),
        Ast::Class(set_of(VERTICAL.into_iter().filter(|&c| c != cr))),
    ])
}

fn escaped(reader: &mut Reader, start: usize) -> Result<Member, Error> {
    if let Some(c) = reader.number(8, 3) {
        return escape::code_point(reader, c, start).map(Member::Char);
    }
    let c = reader.next().ok_or_else(|| reader.error(ErrorKind::TrailingBackslash, start))?;
    let letter = u8::try_from(c).unwrap_or(0);
    if let Some(set) = escape::class(reader, letter, start)? {
        return Ok(Member::Class(set));
    }
    if letter == b'x' && reader.peek().is_none_or(|next| next != b'{' && !next.is_ascii_hexdigit()) {
        return Ok(Member::Char(0));
    }
    if let Some(c) = escape::character(reader, letter, start)? {
        return Ok(Member::Char(c));
    }
    let class =
        |set| Ok(Member::Class(if letter.is_ascii_uppercase() { reader.complement(&set) } else { set }));
    Ok(Member::Char(match letter {
        b'h' | b'H' => return class(set_of(HORIZONTAL.into_iter().chain(0x2000..=0x200A))),
        b'v' | b'V' => return class(set_of(VERTICAL)),
        b'a' => 0x07,
        b'b' => 0x08,
        b'e' => 0x1B,
        b'f' => 0x0C,
        b'o' => escape::braced_number(reader, "{", 8, start)?,
        b'N' => escape::braced_number(reader, "{U+", 16, start)?,
        b'c' => match reader.next().and_then(|c| u8::try_from(c).ok()) {
            Some(byte @ b' '..=b'~') => (byte.to_ascii_uppercase() ^ 0x40).into(),
            _ => return Err(reader.error(ErrorKind::BadEscape, start)),
        },
        _ if letter.is_ascii_alphabetic() => return Err(reader.error(ErrorKind::BadEscape, start)),
        _ => c,
    }))
}

/// Reads from just after the opening bracket.
pub fn bracket(reader: &mut Reader, skips_spaces: bool) -> Result<CharSet, Error> {
    let open = reader.at - 1;
    if class_name(reader.rest()).is_some() {
        return Err(reader.error(ErrorKind::ClassOutsideBracket, open));
    }
    let negated = reader.eat("^");
    let mut bracket = Bracket { reader, open, skips_spaces, quoting: false };
    let mut ranges = Vec::new();
    let mut classes = Vec::new();
    while (ranges.is_empty() && classes.is_empty()) || !bracket.eat("]") {
        let start = bracket.reader.at;
        let from = bracket.member()?;
        let is_range = !bracket.reader.sees("-]") && bracket.eat("-");
        match (from, if is_range { Some(bracket.member()?) } else { None }) {
            (Member::Class(set), None) => classes.push(set),
            (Member::Char(c), None) => ranges.push((c, c)),
            (Member::Char(from), Some(Member::Char(to))) if from <= to => ranges.push((from, to)),
            _ => return Err(bracket.reader.error(ErrorKind::BadRange, start)),
        }
    }
    Ok(reader.bracket_set(Listing { is_negated: negated, ranges, classes }))
}

/// Returns `name` if the text starts with `:name:]`, or with the same in `.` or `=`.
fn class_name(text: &[u8]) -> Option<&[u8]> {
    match &text[..memchr::memchr(b']', text)?] {
        [open @ (b':' | b'.' | b'='), name @ .., close] if open == close => Some(name),
        _ => None,
    }
}

struct Bracket<'r, 'p> {
    reader: &'r mut Reader<'p>,
    open: usize,
    skips_spaces: bool,
    quoting: bool,
}

impl Bracket<'_, '_> {
    fn skip_filler(&mut self) {
        loop {
            if self.reader.eat(r"\E") {
                self.quoting = false;
            } else if !self.quoting && self.reader.eat(r"\Q") {
                self.quoting = true;
            } else if self.quoting || !self.skips_spaces || !(self.reader.eat(" ") || self.reader.eat("\t")) {
                return;
            }
        }
    }

    fn eat(&mut self, operator: &str) -> bool {
        self.skip_filler();
        !self.quoting && self.reader.eat(operator)
    }

    fn member(&mut self) -> Result<Member, Error> {
        if self.eat("\\") {
            return escaped(self.reader, self.reader.at - 1);
        }
        let reader = &mut *self.reader;
        let start = reader.at;
        let c = reader.next().ok_or_else(|| reader.error(ErrorKind::UnclosedBracket, self.open))?;
        let name = if c == Char::from('[') && !self.quoting { class_name(reader.rest()) } else { None };
        let Some(name) = name else { return Ok(Member::Char(c)) };
        if !reader.sees(":") {
            return Err(reader.error(ErrorKind::Unsupported("a collating element"), start));
        }
        reader.at += name.len() + "::]".len();
        let set = match name.strip_prefix(b"^").unwrap_or(name) {
            b"word" => reader.options.word_chars(),
            b"ascii" => ascii("\0\x7F"),
            name => reader.named_class(name).ok_or_else(|| reader.error(ErrorKind::BadClassName, start))?,
        };
        Ok(Member::Class(if name.starts_with(b"^") { reader.complement(&set) } else { set }))
    }
}
