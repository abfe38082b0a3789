//! The bracket expression of a shell wildcard, as `fnmatch` and git read it.
//!
//! Unlike a regular expression's, it is negated by `!` too, a backslash in it escapes, and a range
//! that goes down holds no more than its start.

use crate::syntax::reader::{Listing, Reader};
use crate::syntax::{Char, CharSet, Encoding, Options};

/// The bracket expression that `text` starts with and its length, unless it is malformed.
pub fn wildcard_bracket(text: &[u8], encoding: Encoding) -> Option<(CharSet, usize)> {
    let mut reader = Reader::new(Options { encoding, ..Options::default().as_in_gnu_grep() });
    reader.begin(0, text);
    reader.eat("[");
    let is_negated = reader.eat("!") || reader.eat("^");
    let first = reader.at;
    let mut ranges = Vec::new();
    let mut classes = Vec::new();
    while reader.at == first || !reader.eat("]") {
        if let Some(name) = class_name(reader.rest()) {
            classes.push(reader.named_class(name, reader.options.named_classes())?);
            reader.at += name.len() + "[::]".len();
            continue;
        }
        let from = member(&mut reader)?;
        let to = if !reader.sees("-]") && reader.eat("-") { member(&mut reader)? } else { from };
        ranges.push((from, to.max(from)));
    }
    Some((reader.bracket_set(Listing { is_negated, ranges, classes }), reader.at))
}

fn class_name(text: &[u8]) -> Option<&[u8]> {
    text[..memchr::memchr(b']', text)?].strip_prefix(b"[:")?.strip_suffix(b":")
}

fn member(reader: &mut Reader) -> Option<Char> {
    reader.eat("\\");
    reader.next()
}
