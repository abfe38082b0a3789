//! POSIX bracket expressions. A backslash in one is an ordinary character.

use crate::syntax::reader::{Listing, Reader};
use crate::syntax::{Char, CharSet, Error, ErrorKind};

enum Element {
    Char(Char),
    /// `[=a=]`, which cannot be the end of a range.
    Equivalents(Char),
    Class(CharSet),
}

/// Reads from just after the opening bracket.
pub fn parse(reader: &mut Reader) -> Result<CharSet, Error> {
    let open = reader.at - 1;
    let is_negated = reader.eat("^");
    let body = reader.rest();
    let first = reader.at;
    if body.is_empty() {
        return Err(reader.error(ErrorKind::BareBracket, open));
    }
    let mut ranges = Vec::new();
    let mut classes = Vec::new();
    let mut only_chars = true;
    while reader.at == first || !reader.eat("]") {
        let start = reader.at;
        let bad_range = reader.error(ErrorKind::BadRange, start);
        if start != first && reader.sees("-") && !reader.sees("-]") {
            return Err(bad_range);
        }
        only_chars &= !sees_named(reader);
        match element(reader, open)? {
            Element::Char(from) if !reader.sees("-]") && reader.eat("-") => match element(reader, open)? {
                Element::Char(to) if from <= to => {
                    only_chars = false;
                    ranges.push((from, to));
                }
                _ => return Err(bad_range),
            },
            Element::Char(c) | Element::Equivalents(c) => {
                ranges.push((c, c));
            }
            Element::Class(class) => classes.push(class),
        }
    }
    let body = &body[..reader.at - 1 - first];
    let looks_like_class =
        body.starts_with(b":") && body.ends_with(b":") && body.iter().any(|&byte| byte != b':');
    if only_chars && looks_like_class {
        reader.class_outside_bracket.get_or_insert(open);
    }
    // No bracket matches an invalid byte, even one that it lists.
    Ok(reader.bracket_set(Listing { is_negated, ranges, classes }).intersection(&reader.any_char()))
}

fn sees_named(reader: &Reader) -> bool {
    matches!(reader.rest(), [b'[', b':' | b'.' | b'=', ..])
}

fn element(reader: &mut Reader, open: usize) -> Result<Element, Error> {
    let start = reader.at;
    let unclosed = reader.error(ErrorKind::UnclosedBracket, open);
    if !sees_named(reader) {
        return reader.next().map(Element::Char).ok_or(unclosed);
    }
    let mark = reader.rest()[1];
    reader.at += 2;
    let name = reader.until(&format!("{}]", char::from(mark))).ok_or(unclosed)?;
    if mark == b':' {
        let class = reader.named_class(name, reader.options.named_classes());
        return class.map(Element::Class).ok_or_else(|| reader.error(ErrorKind::BadClassName, start));
    }
    match reader.options.encoding.char_at(name, 0) {
        (_, len) if len == 0 || len < name.len() => Err(reader.error(ErrorKind::BadCollatingElement, start)),
        (c, _) if mark == b'=' => Ok(Element::Equivalents(c)),
        (c, _) => Ok(Element::Char(c)),
    }
}
