//! ABNF, as RFC 5234 and RFC 7405 define it, by recursive descent.
//!
//! Text pasted from an RFC is indented at will and broken across pages. So indentation means
//! nothing here: a rule runs until a line starts with a name and `=`, and page breaks are blanks.

use crate::grammar::error::Error;
use crate::grammar::expr::Expr;
use crate::grammar::notation::draft::{Definition, Name, NameKind, Odds};
use crate::grammar::notation::kind::Notation;
use crate::grammar::notation::reader::Reader;
use crate::syntax::{CharSet, Encoding, ErrorKind};

pub fn parse(reader: &mut Reader) -> Result<(), Error> {
    skip_blanks(reader);
    if !reader.text.contains("/") {
        let reading = "this is read as ABNF, whose quoted text ignores case";
        reader.doubt(reader.at, reading, Notation::Iso, Odds::Possible);
    }
    while !reader.rest().is_empty() {
        let definition = rule(reader)?;
        reader.draft.definitions.push(definition);
    }
    Ok(())
}

pub fn rule<'t>(reader: &mut Reader<'_, 't>) -> Result<Definition<'t>, Error> {
    let name = left_side(reader).or_else(|| reader.no_name());
    let name = name.ok_or_else(|| reader.expected("a rule, such as name = \"text\""))?;
    let body = alternation(reader)?;
    Ok(reader.definition(name, body))
}

fn skip_blanks(reader: &mut Reader) {
    reader.take_while(char::is_whitespace);
    while reader.sees(";") || (reader.is_at_line_start() && is_page_header_or_footer(reader.rest_of_line())) {
        reader.skip_line();
        reader.take_while(char::is_whitespace);
    }
}

/// Whether a line is the foot of an RFC's page, `… [Page 7]`, or the head, `RFC 1234 … 2005`.
pub fn is_page_header_or_footer(line: &[u8]) -> bool {
    let is_number = |word: &[u8]| !word.is_empty() && word.iter().all(u8::is_ascii_digit);
    let words: Vec<&[u8]> = line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty()).collect();
    match words[..] {
        _ if words.contains(&&b"="[..]) || line.contains(&b';') => false,
        [.., b"[Page", [page @ .., b']']] => is_number(page),
        [b"RFC", number, .., year] => is_number(number) && is_number(year),
        _ => false,
    }
}

fn name<'t>(reader: &mut Reader<'_, 't>) -> Option<Name<'t>> {
    let start = reader.at;
    reader.peek().filter(char::is_ascii_alphabetic)?;
    let spelling = reader.take_while(|c| c.is_ascii_alphanumeric() || c == '-' || c == '_');
    Some(reader.name(spelling, NameKind::Caseless, start))
}

pub fn left_side<'t>(reader: &mut Reader<'_, 't>) -> Option<Name<'t>> {
    let start = reader.at;
    let name = name(reader);
    skip_blanks(reader);
    if let Some(name) = name {
        if reader.eat("=/") {
            return Some(Name { kind: NameKind::Incremental, ..name });
        }
        if reader.eat("=") {
            return Some(name);
        }
    }
    reader.at = start;
    None
}

fn alternation(reader: &mut Reader) -> Result<Expr, Error> {
    let mut branches = vec![concatenation(reader)?];
    while reader.eat("/") {
        branches.push(concatenation(reader)?);
    }
    Ok(Expr::choice(branches))
}

fn concatenation(reader: &mut Reader) -> Result<Expr, Error> {
    let mut parts = Vec::new();
    let start = reader.at;
    loop {
        skip_blanks(reader);
        let at_next_rule =
            reader.is_at_line_start() && reader.looking_at(|reader| left_side(reader).is_some());
        if at_next_rule || matches!(reader.peek(), None | Some('/' | ')' | ']')) {
            break;
        }
        parts.push(repetition(reader)?);
    }
    if parts.is_empty() {
        return Err(reader.error(start, "this alternative is empty: write \"\" for the empty string"));
    }
    Ok(Expr::sequence(parts))
}

fn repetition(reader: &mut Reader) -> Result<Expr, Error> {
    let start = reader.at;
    let count = reader.number(10);
    let is_list = reader.eat("#");
    let (min, max) = if is_list || reader.eat("*") {
        (count.unwrap_or(0), reader.number(10))
    } else {
        (count.unwrap_or(1), count.or(Some(1)))
    };
    reader.check_counts(min, max, start)?;
    let element = element(reader)?;
    if is_list { list(reader, element, min, max) } else { Ok(element.repeat(min, max)) }
}

/// HTTP's `1#element`: elements with commas between them, and optional blanks around each comma.
fn list(reader: &mut Reader, element: Expr, min: u32, max: Option<u32>) -> Result<Expr, Error> {
    /// The element is written twice, so lists of lists double in size.
    const LARGEST: usize = 10_000;
    if element.nodes().count() > LARGEST {
        return Err(reader.error(reader.at, format!("a list's element may have at most {LARGEST} symbols")));
    }
    if max == Some(0) {
        return Ok(Expr::EMPTY);
    }
    let blanks = Expr::Chars(CharSet::new([' ', '\t'].map(|c| (c.into(), c.into())))).star();
    let comma = Expr::sequence([blanks.clone(), reader.literal(','.into()), blanks]).token();
    let more = Expr::sequence([comma, element.clone()]).repeat(min.saturating_sub(1), max.map(|max| max - 1));
    Ok(Expr::sequence([element, more]).repeat(min.min(1), Some(1)))
}

fn element(reader: &mut Reader) -> Result<Expr, Error> {
    let start = reader.at;
    if let Some(name) = name(reader) {
        Ok(reader.mention(name))
    } else if reader.eat("(") {
        let inner = reader.nested(alternation)?;
        if reader.eat(")") { Ok(inner) } else { Err(reader.error(start, ErrorKind::UnclosedGroup)) }
    } else if reader.eat("[") {
        let inner = reader.nested(alternation)?.optional();
        if reader.eat("]") { Ok(inner) } else { Err(reader.error(start, ErrorKind::UnclosedBracket)) }
    } else if reader.eat("<") {
        let words = reader.take_while(|c| c != '>');
        let name = reader.name(words, NameKind::Prose, start);
        if reader.eat(">") { Ok(reader.mention(name)) } else { Err(name.error("this < is never closed")) }
    } else {
        terminal(reader).map(|terminal| reader.token(terminal))
    }
}

fn terminal(reader: &mut Reader) -> Result<Expr, Error> {
    match () {
        () if reader.eat_any(&["\"", "%i\"", "%I\""]) => quoted(reader, Case::Ignored),
        () if reader.eat_any(&["%s\"", "%S\""]) => quoted(reader, Case::Exact),
        () if reader.eat_any(&["%x", "%X"]) => numbered(reader, 16),
        () if reader.eat_any(&["%d", "%D"]) => numbered(reader, 10),
        () if reader.eat_any(&["%b", "%B"]) => numbered(reader, 2),
        () => Err(reader.expected("a name, \"text\" or a value such as %x41")),
    }
}

#[derive(Clone, Copy)]
enum Case {
    /// Of ASCII letters only, as RFC 5234 has it.
    Ignored,
    Exact,
}

/// Reads from just after the opening quote.
fn quoted(reader: &mut Reader, case: Case) -> Result<Expr, Error> {
    let chars = reader.until_quote("\"", reader.at - 1)?;
    Ok(Expr::sequence(chars.into_iter().map(|c| match case {
        Case::Ignored => reader.class(CharSet::single(c).with_all_cases(Encoding::Bytes)),
        Case::Exact => reader.literal(c),
    })))
}

/// Reads `41`, `41-5A` or `0D.0A`.
fn numbered(reader: &mut Reader, radix: u32) -> Result<Expr, Error> {
    let start = reader.at;
    let number = |reader: &mut Reader| match reader.number(radix) {
        None => Err(reader.expected(&format!("a number in base {radix}"))),
        Some(c) if c > char::MAX.into() => Err(reader.error(start, ErrorKind::BadCodePoint)),
        Some(c) => Ok(c),
    };
    let invalid = CharSet::valid(reader.options.encoding).inverse();
    let mut chars = vec![number(reader)?];
    if reader.eat("-") {
        let range = (chars[0], number(reader)?);
        if range.0 > range.1 {
            return Err(reader.error(start, ErrorKind::BadRange));
        }
        return Ok(reader.class(CharSet::new([range]).minus(&invalid)));
    }
    while reader.eat(".") {
        chars.push(number(reader)?);
    }
    Ok(Expr::sequence(
        chars.into_iter().map(|c| if invalid.contains(c) { Expr::NEVER } else { reader.literal(c) }),
    ))
}
