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

use super::operators::{self, Dialect};
use crate::grammar::error::Error;
use crate::grammar::expr::Expr;
use crate::grammar::notation::draft::{Name, NameKind, Odds, Spelled};
use crate::grammar::notation::kind::Notation;
use crate::grammar::notation::reader::Reader;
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
            let first = reader.draft.definitions.first();
            if name.spelling == "root" && first.is_some_and(|first| first.name.spelling != "root") {
                reader.doubt(
                    name.offset,
                    "the start is the first rule, not root",
                    Notation::Gbnf,
                    Odds::Possible,
                );
            }
            let body = operators::body(&mut Ebnf, reader)?;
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
        if reader.looking_at(is_w3c_character) {
            reader.doubt(reader.at, "this is read as a comment", Notation::W3c, Odds::Certain);
        }
        reader.skip_line();
        reader.take_while(char::is_whitespace);
    }
}

/// Whether this is `#xB7`.
fn is_w3c_character(reader: &mut Reader) -> bool {
    reader.eat("#x") && reader.number(16).is_some() && !reader.peek().is_some_and(char::is_alphanumeric)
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

/// A name in a dialect with differences.
pub fn name_before_minus<'t>(reader: &mut Reader<'_, 't>) -> Option<Name<'t>> {
    let mut name = name(reader)?;
    // In `Char-'x'` the dash is the operator.
    while name.spelling.ends_with('-') && reader.text.bytes[reader.at - 1] == b'-' {
        name.spelling.pop();
        reader.at -= 1;
    }
    Some(name)
}

struct Ebnf;

impl Dialect for Ebnf {
    fn skip_blanks(&mut self, reader: &mut Reader) {
        skip_blanks(reader);
    }

    fn at_rule_end(&mut self, reader: &mut Reader) -> bool {
        reader.sees(";") || reader.looking_at(has_left_side)
    }

    fn term(&mut self, reader: &mut Reader) -> Result<Expr, Error> {
        if let Some(weight) = probability(reader)? {
            return Ok(weight);
        }
        let atom = if reader.sees("(") { operators::group(self, reader, "(", ")") } else { atom(reader) }?;
        operators::repeats(self, reader, atom)
    }
}

fn probability(reader: &mut Reader) -> Result<Option<Expr>, Error> {
    let start = reader.at;
    let Some(weight) = reader.probability()? else { return Ok(None) };
    let reading = "this is read as a probability, not as a class";
    match reader.since(start).as_bytes() {
        [b'[', b'0', b'0'..=b'9', ..] => reader.doubt(start, reading, Notation::W3c, Odds::Certain),
        b"[0]" => reader.doubt(start, reading, Notation::W3c, Odds::Possible),
        _ => {}
    }
    if !operators::at_sequence_end(&mut Ebnf, reader) {
        return Err(reader.expected("the alternative to end after its probability"));
    }
    Ok(Some(weight))
}

fn atom(reader: &mut Reader) -> Result<Expr, Error> {
    let start = reader.at;
    if let Some(name) = name(reader) {
        return Ok(reader.mention(name));
    }
    if reader.eat("ε") {
        return Ok(Expr::EMPTY);
    }
    terminal(reader)?.map(|terminal| reader.token(terminal)).ok_or_else(|| match reader.peek() {
        Some('[') => {
            reader.error(start, "brackets hold a probability: write x? for an option, /[a-z]/ for a class")
        }
        Some('{') => reader.error(start, operators::BAD_COUNT),
        Some('*' | '+' | '?') => reader.error(start, ErrorKind::NothingToRepeat),
        _ => reader.expected("a name, \"text\" or /pattern/"),
    })
}

pub fn terminal(reader: &mut Reader) -> Result<Option<Expr>, Error> {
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
    reader.draft.progress = reader.at;
    let reading = "this is read as a /pattern/";
    match text[..] {
        [b'*', .., b'*'] => reader.doubt(start, reading, Notation::W3c, Odds::Certain),
        [b' ', _, .., b' '] if could_be_alternative(reader, &text) => {
            reader.doubt(start, reading, Notation::Abnf, Odds::Likely)
        }
        [b' ' | b'"', _, ..] => reader.doubt(start, reading, Notation::Abnf, Odds::Possible),
        _ => {}
    }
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

/// Whether what stands between two slashes starts as an element of ABNF does.
fn could_be_alternative(reader: &Reader, between: &[u8]) -> bool {
    let between = String::from_utf8_lossy(between);
    let first = between.split_whitespace().next().unwrap_or_default();
    first.starts_with(['"', '%']) || reader.draft.texts.iter().any(|text| text.defines(first))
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
