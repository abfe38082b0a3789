//! The backslash escapes that kgrep's POSIX syntaxes share with Perl's.
//!
//! Each function starts just after the escape's letter. `start` is where its backslash stands.

use super::classes::{Classes, decimal_digits, property, space_chars};
use super::reader::Reader;
use super::{Ast, Char, CharSet, Error, ErrorKind, Look, Sides};

/// `\d`, `\s`, `\w` and `\p{…}`, or in capitals their complements.
pub fn class(reader: &mut Reader, letter: u8, start: usize) -> Result<Option<CharSet>, Error> {
    let set = match letter.to_ascii_lowercase() {
        b'd' => decimal_digits(Classes::Ascii),
        b's' => space_chars(reader.options.named_classes()),
        b'w' => reader.options.word_chars(),
        b'p' => unicode_class(reader).ok_or_else(|| reader.error(ErrorKind::BadProperty, start))?,
        _ => return Ok(None),
    };
    Ok(Some(if letter.is_ascii_uppercase() { reader.complement(&set) } else { set }))
}

/// Reads the name in `\p{name}`, or the letter in `\pL`.
pub fn property_name<'p>(reader: &mut Reader<'p>) -> Option<&'p [u8]> {
    if reader.eat("{") {
        return reader.until("}");
    }
    let letter = reader.rest().get(..1)?;
    reader.at += 1;
    Some(letter)
}

fn unicode_class(reader: &mut Reader) -> Option<CharSet> {
    let name = property_name(reader)?;
    let mut set = property(name.strip_prefix(b"^").unwrap_or(name))?;
    reader.named.property(&set);
    if reader.options.ignore_case {
        set = set.with_all_cases(reader.options.encoding);
    }
    let set = set.intersection(&reader.any_char());
    Some(if name.starts_with(b"^") { reader.complement(&set) } else { set })
}

/// `\t`, `\n`, `\r`, `\xHH` and `\x{…}`.
pub fn character(reader: &mut Reader, letter: u8, start: usize) -> Result<Option<Char>, Error> {
    Ok(Some(match letter {
        b't' => '\t'.into(),
        b'n' => '\n'.into(),
        b'r' => '\r'.into(),
        b'x' if reader.eat("{") => braced_number(reader, start)?,
        b'x' => reader.number(16, 2).ok_or_else(|| reader.error(ErrorKind::BadEscape, start))?,
        _ => return Ok(None),
    }))
}

/// A character given by its number, in hexadecimal digits up to a brace.
fn braced_number(reader: &mut Reader, start: usize) -> Result<Char, Error> {
    match reader.number_among_blanks(16).filter(|_| reader.eat("}")) {
        Some(c) => code_point(reader, c, start),
        None => Err(reader.error(ErrorKind::BadEscape, start)),
    }
}

pub fn code_point(reader: &Reader, c: Char, start: usize) -> Result<Char, Error> {
    let is_valid = CharSet::valid(reader.options.encoding).contains(c);
    if is_valid { Ok(c) } else { Err(reader.error(ErrorKind::BadCodePoint, start)) }
}

pub fn word_edge(reader: &Reader, sides: Sides) -> Ast {
    Ast::Look(Look::new(reader.options.word_chars(), sides))
}

/// The very start or end of the text.
pub fn text_edge(sides: Sides) -> Ast {
    Ast::Look(Look::new(CharSet::everything(), sides))
}
