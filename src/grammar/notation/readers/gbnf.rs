//! GBNF, the notation in which llama.cpp is told what a model may write.
//!
//! ```text
//! rule = name "::=" choice
//! atom = name | '"' text '"' | "[" class "]" | "." | "<" token ">" | "(" choice ")"
//! ```
//!
//! The start is `root`, and a second rule for a name replaces the first.

use super::operators::{self, Dialect};
use crate::grammar::error::Error;
use crate::grammar::expr::Expr;
use crate::grammar::notation::draft::{Name, NameKind};
use crate::grammar::notation::reader::Reader;
use crate::syntax::{Char, CharSet, ErrorKind};

pub fn parse(reader: &mut Reader) -> Result<(), Error> {
    let mut definitions = Vec::new();
    reader.skip_blanks_and_hash_comments();
    while !reader.rest().is_empty() {
        let name = left_side(reader).or_else(|| reader.no_name());
        let name = name.ok_or_else(|| reader.expected("a rule, such as root ::= \"text\""))?;
        let body = operators::body(&mut Gbnf, reader)?;
        if name.spelling == "root" {
            reader.draft.start = Some(reader.mention(name.clone()));
        }
        definitions.push(reader.definition(name, body));
    }
    reader.draft.add_replacing(definitions);
    Ok(())
}

fn name<'t>(reader: &mut Reader<'_, 't>) -> Option<Name<'t>> {
    let start = reader.at;
    let spelling = reader.take_while(|c| c.is_ascii_alphanumeric() || c == '-' || c == '_');
    (!spelling.is_empty()).then(|| reader.name(spelling, NameKind::Exact, start))
}

fn left_side<'t>(reader: &mut Reader<'_, 't>) -> Option<Name<'t>> {
    reader.attempt(|reader| {
        let name = name(reader)?;
        reader.skip_spaces();
        reader.eat("::=").then_some(name)
    })
}

struct Gbnf;

impl Dialect for Gbnf {
    fn skip_blanks(&mut self, reader: &mut Reader) {
        reader.skip_blanks_and_hash_comments();
    }

    fn at_rule_end(&mut self, reader: &mut Reader) -> bool {
        reader.looking_at(|reader| left_side(reader).is_some())
    }

    fn term(&mut self, reader: &mut Reader) -> Result<Expr, Error> {
        let atom = if reader.sees("(") { operators::group(self, reader, "(", ")") } else { atom(reader) }?;
        operators::repeats(self, reader, atom)
    }
}

fn atom(reader: &mut Reader) -> Result<Expr, Error> {
    let start = reader.at;
    if let Some(name) = name(reader) {
        return Ok(reader.mention(name));
    }
    let terminal = if reader.sees("[") {
        return reader.bracket_class(character);
    } else if reader.eat(".") {
        Expr::Chars(CharSet::valid(reader.options.encoding))
    } else if reader.eat("\"") {
        quoted(reader, start)?
    } else if reader.sees("<[") || reader.sees("!<") {
        return Err(reader.error(start, "this needs the model's own tokens, which text does not show"));
    } else if reader.sees("<") {
        // A token such as `<think>` is printed as it is spelled.
        let mut chars = reader.until_quote(">", start)?;
        chars.push('>'.into());
        reader.text(&chars)
    } else {
        return Err(reader.expected("a name, \"text\" or [class]"));
    };
    Ok(reader.token(terminal))
}

/// Reads from just after the opening quote, which is at `start`.
pub fn quoted(reader: &mut Reader, start: usize) -> Result<Expr, Error> {
    let quote = if reader.text.bytes[start] == b'"' { "\"" } else { "'" };
    let mut chars = Vec::new();
    while !reader.eat(quote) {
        let at = reader.at;
        let c = character(reader)?.ok_or_else(|| reader.error(start, "this quote is never closed"))?;
        if !CharSet::valid(reader.options.encoding).contains(c) {
            return Err(reader.error(at, ErrorKind::BadCodePoint));
        }
        chars.push(c);
    }
    Ok(reader.text(&chars))
}

/// Reads one character or one escape.
fn character(reader: &mut Reader) -> Result<Option<Char>, Error> {
    let start = reader.at;
    if !reader.eat("\\") {
        return Ok(reader.next_in_line());
    }
    let hexadecimal = |reader: &mut Reader, digits: usize| {
        (0..digits)
            .try_fold(0, |value, _| Some(value << 4 | char::from_u32(reader.next_in_line()?)?.to_digit(16)?))
    };
    let c = match reader.next_in_line().and_then(char::from_u32) {
        Some('t') => Some('\t'.into()),
        Some('n') => Some('\n'.into()),
        Some('r') => Some('\r'.into()),
        Some('f') => Some(0x0C),
        Some('b') => Some(0x08),
        Some('x') => hexadecimal(reader, 2),
        Some('u') => hexadecimal(reader, 4),
        Some('U') => hexadecimal(reader, 8),
        Some(c) if c.is_ascii_punctuation() => Some(c.into()),
        _ => None,
    };
    c.map(Some).ok_or_else(|| reader.error(start, r"this escape is unknown: write \\ for a backslash"))
}
