//! EBNF, by recursive descent.
//!
//! ```text
//! grammar  = ("%skip" terminal | name ("=" | "::=" | "->" | "→") choice | ";")*
//! choice   = sequence ("|" sequence)*
//! sequence = (atom ("*" | "+" | "?" | "{m,n}")*)* probability?
//! atom     = name | terminal | "ε" | "(" choice ")"
//! ```
//!
//! A rule needs no `;`, so a sequence ends before a name that a defining sign follows.

use super::draft::{Name, NameKind, Spelled};
use super::reader::Reader;
use crate::grammar::{Error, Expr};
use crate::syntax::{self, Char, CharSet, ErrorKind, Extent, Options};

pub fn parse(reader: &mut Reader) -> Result<(), Error> {
    loop {
        skip_blanks(reader);
        if reader.rest().is_empty() {
            return Ok(());
        } else if reader.eat("%skip") {
            skip_blanks(reader);
            let skip = terminal(reader)?.ok_or_else(|| reader.expected("a /pattern/ after %skip"))?;
            reader.define_skip(skip);
        } else if !reader.eat(";") {
            let name = left_side(reader).or_else(|| reader.no_name());
            let name = name.ok_or_else(|| reader.expected("a rule, such as name = \"text\""))?;
            let body = choice(reader)?;
            if reader.sees(")") {
                return Err(reader.error(reader.at, ErrorKind::UnopenedGroup));
            }
            reader.define(name, body);
        }
    }
}

pub fn has_left_side(reader: &mut Reader) -> bool {
    skip_blanks(reader);
    reader.sees("%skip") || left_side(reader).is_some()
}

fn skip_blanks(reader: &mut Reader) {
    reader.take_while(char::is_whitespace);
    while reader.sees("#") {
        reader.at += reader.rest_of_line().len();
        reader.take_while(char::is_whitespace);
    }
}

fn left_side<'t>(reader: &mut Reader<'_, 't>) -> Option<Name<'t>> {
    let start = reader.at;
    let name = name(reader);
    skip_blanks(reader);
    if name.is_some() && reader.eat_any(&["=", "::=", "->", "→"]) {
        return name;
    }
    reader.at = start;
    None
}

fn name<'t>(reader: &mut Reader<'_, 't>) -> Option<Name<'t>> {
    let start = reader.at;
    let mut spelling = String::new();
    if reader.eat("<") {
        let inside = reader.take_while(|c| !"<>\n".contains(c));
        if reader.eat(">") {
            spelling = inside.trim().to_owned();
        }
    } else if reader.peek().is_some_and(|c| c.is_alphabetic() || c == '_') {
        spelling = reader.take_while(|c| c.is_alphanumeric() || c == '_' || c == '-');
        // In `a->b` the dash belongs to the arrow.
        if spelling.ends_with('-') && reader.sees(">") {
            spelling.pop();
            reader.at -= 1;
        }
    }
    if spelling.is_empty() || spelling == "ε" {
        reader.at = start;
        return None;
    }
    Some(reader.name(spelling, NameKind::Exact, start))
}

fn choice(reader: &mut Reader) -> Result<Expr, Error> {
    let mut branches = vec![sequence(reader)?];
    while reader.eat("|") {
        branches.push(sequence(reader)?);
    }
    Ok(Expr::choice(branches))
}

fn sequence(reader: &mut Reader) -> Result<Expr, Error> {
    let mut parts = Vec::new();
    while !at_sequence_end(reader) {
        if let Some(weight) = reader.probability()? {
            parts.push(weight);
            if !at_sequence_end(reader) {
                return Err(reader.expected("the alternative to end after its probability"));
            }
        } else {
            let atom = atom(reader)?;
            parts.push(repeats(reader, atom)?);
        }
    }
    Ok(Expr::sequence(parts))
}

fn at_sequence_end(reader: &mut Reader) -> bool {
    skip_blanks(reader);
    matches!(reader.peek(), None | Some('|' | ')' | ';')) || reader.looking_at(has_left_side)
}

fn repeats(reader: &mut Reader, mut expr: Expr) -> Result<Expr, Error> {
    let mut is_repeated = false;
    loop {
        skip_blanks(reader);
        let (min, max) = match () {
            () if reader.eat("*") => (0, None),
            () if reader.eat("+") => (1, None),
            () if reader.eat("?") => (0, Some(1)),
            () if reader.sees("{") => counts(reader)?,
            () => return Ok(expr),
        };
        // Repeats of repeats deepen the tree without a parenthesis.
        if std::mem::replace(&mut is_repeated, true) {
            reader.check_depth(expr.height(&|_| 0))?;
        }
        expr = expr.repeat(min, max);
    }
}

fn counts(reader: &mut Reader) -> Result<(u32, Option<u32>), Error> {
    let start = reader.at;
    let count = |reader: &mut Reader| {
        skip_blanks(reader);
        reader.number(10).inspect(|_| skip_blanks(reader))
    };
    reader.eat("{");
    let min = count(reader);
    let max = if reader.eat(",") { count(reader) } else { min };
    if min.or(max).is_none() || !reader.eat("}") {
        return Err(reader.error(start, "braces hold a count, as in x{2,5}: for any number of x, write x*"));
    }
    let min = min.unwrap_or(0);
    reader.check_counts(min, max, start).map(|()| (min, max))
}

fn atom(reader: &mut Reader) -> Result<Expr, Error> {
    let start = reader.at;
    if reader.eat("(") {
        let inner = reader.nested(choice)?;
        return if reader.eat(")") { Ok(inner) } else { Err(reader.error(start, ErrorKind::UnclosedGroup)) };
    }
    if let Some(name) = name(reader) {
        return Ok(reader.mention(name));
    }
    if reader.eat("ε") {
        return Ok(Expr::EMPTY);
    }
    terminal(reader)?.map(Expr::token).ok_or_else(|| match reader.peek() {
        Some('[') => {
            reader.error(start, "brackets hold a probability: write x? for an option, /[a-z]/ for a class")
        }
        Some('{') => reader.error(start, "braces hold a count, as in x{2,5}: for any number of x, write x*"),
        Some('*' | '+' | '?') => reader.error(start, ErrorKind::NothingToRepeat),
        _ => reader.expected("a name, \"text\" or /pattern/"),
    })
}

fn terminal(reader: &mut Reader) -> Result<Option<Expr>, Error> {
    match reader.peek() {
        Some(quote @ ('"' | '\'')) => quoted(reader, quote).map(Some),
        Some('/') => pattern(reader).map(Some),
        _ => Ok(None),
    }
}

fn quoted(reader: &mut Reader, quote: char) -> Result<Expr, Error> {
    let start = reader.at;
    reader.at += 1;
    let mut chars = Vec::new();
    loop {
        let c = match reader.next_in_line() {
            None => return Err(reader.error(start, "this quote is never closed")),
            Some(c) if c == Char::from(quote) => return Ok(reader.text(&chars)),
            Some(c) if c == Char::from('\\') => escape(reader)?,
            Some(c) => c,
        };
        chars.push(c);
    }
}

/// Reads from just after a backslash in quoted text.
fn escape(reader: &mut Reader) -> Result<Char, Error> {
    let start = reader.at - 1;
    let c = match reader.next_in_line().and_then(char::from_u32) {
        Some('t') => Some('\t'.into()),
        Some('n') => Some('\n'.into()),
        Some('r') => Some('\r'.into()),
        Some('x') if reader.eat("{") => reader.number(16).filter(|_| reader.eat("}")),
        Some('x') => {
            let mut digit = || char::from_u32(reader.next_in_line()?)?.to_digit(16);
            digit().zip(digit()).map(|(high, low)| 16 * high + low)
        }
        Some(c @ ('\\' | '"' | '\'' | '/')) => Some(c.into()),
        _ => None,
    };
    match c {
        Some(c) if CharSet::valid(reader.options.encoding).contains(c) => Ok(c),
        Some(_) => Err(reader.error(start, ErrorKind::BadCodePoint)),
        None => Err(reader.error(start, r"this escape is unknown: write \\ for a backslash")),
    }
}

fn pattern(reader: &mut Reader) -> Result<Expr, Error> {
    let start = reader.at;
    let text =
        between_slashes(reader.rest()).ok_or_else(|| reader.error(start, "this pattern is never closed"))?;
    reader.at += text.len() + 2;
    let options = Options {
        extent: Extent::Anywhere,
        extra_escapes: true,
        classes: syntax::Classes::Unicode,
        ..reader.options
    };
    let pattern = syntax::parse(&[text], &options).map_err(|error| match error.kind {
        ErrorKind::NeedsPerl => reader.error(start + 1 + error.offset, "a terminal cannot use Perl syntax"),
        kind => reader.error(start + 1 + error.offset, kind),
    })?;
    reader.spelled |= Spelled { cr: pattern.names_cr, capital: pattern.names_capital };
    Expr::from_ast(&pattern.ast).ok_or_else(|| reader.error(start, "a terminal cannot hold a backreference"))
}

/// The pattern that opens `text`. A slash does not end it after a backslash or inside brackets.
fn between_slashes(text: &[u8]) -> Option<Vec<u8>> {
    let mut pattern = Vec::new();
    let mut rest = &text[1..];
    let mut in_brackets = false;
    loop {
        let piece: &[u8] = match (rest, in_brackets) {
            ([] | [b'\n', ..] | [b'\\', b'\n', ..], _) => return None,
            ([b'/', ..], false) => return Some(pattern),
            // POSIX would put the backslash in the set. A second slash keeps the offsets right.
            ([b'\\', b'/', ..], true) => b"//",
            ([b'\\', b'\\', ..], true) | ([b'\\', _, ..], false) => &rest[..2],
            ([b'[', b':', ..], true) => &rest[..=rest.iter().position(|&byte| byte == b']')?],
            // A `]` right after `[` or `[^` is a member, and closes nothing.
            ([b'[', after @ ..], false) => {
                in_brackets = true;
                let caret = usize::from(after.starts_with(b"^"));
                &rest[..1 + caret + usize::from(after[caret..].starts_with(b"]"))]
            }
            ([byte, ..], _) => {
                in_brackets &= *byte != b']';
                &rest[..1]
            }
        };
        pattern.extend_from_slice(piece);
        rest = &rest[piece.len()..];
    }
}
