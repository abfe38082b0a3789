//! A list of patterns, in any syntax, to one tree.

use super::ast::Ast;
use super::chars::{CharSet, Encoding, LineEnding};
use super::error::Error;
use super::final_cr::hide_final_cr;
use super::options::{Options, Syntax};
use super::reader::Reader;
use super::{perl, posix, rust};
use std::borrow::Cow;

/// A list of patterns, read as their union.
#[derive(Clone, Debug)]
pub struct Pattern {
    pub ast: Ast,
    /// What `-o` and colour show, where GNU grep shows something other than what it selects by:
    /// there it drops an operator that has nothing to repeat, such as the brace of `{1`.
    pub shown: Option<Ast>,
    /// The name, if any, of each capture group from 1 on.
    pub groups: Vec<Option<String>>,
    /// As they apply to the tree. Rust's syntax may turn out to need bytes, or only single lines.
    pub options: Options,
    /// The pattern must see the CR of a CRLF. One that only excludes CR, as `[^\r]` does, need not.
    pub names_cr: bool,
    /// The pattern spells out a capital letter, or in some other way asks for case to matter.
    pub names_capital: bool,
    /// The pattern asks for a character that Windows-1252 lacks.
    pub names_foreign_char: bool,
    pub(super) sets_with_cr: Vec<CharSet>,
}

impl Pattern {
    /// For lines that end in CR where a file has CRLF: makes that CR a part of the line's end again
    /// for all but the parts of the pattern that name it.
    pub fn hide_final_cr(&mut self) {
        if !self.sets_with_cr.is_empty() {
            self.ast = hide_final_cr(&self.ast, &self.sets_with_cr, &self.options);
        }
    }
}

pub fn parse(patterns: &[impl AsRef<[u8]>], options: &Options) -> Result<Pattern, Error> {
    parse_for_lines(patterns, options, LineEnding::Lf)
}

/// Only in Rust's syntax does the ending change what a pattern means.
pub fn parse_for_lines(
    patterns: &[impl AsRef<[u8]>],
    options: &Options,
    ending: LineEnding,
) -> Result<Pattern, Error> {
    let read_one = match options.syntax {
        Syntax::Basic | Syntax::Extended => posix::parse,
        Syntax::Perl => perl::parse,
        Syntax::Fixed => fixed_string,
        Syntax::Rust => return rust::parse(patterns, options, ending),
    };
    let mut reader = Reader::new(*options);
    let ast = read_all(&mut reader, patterns, read_one)?;
    let shown = if reader.saw_dangling_operator && options.hides_dangling_operators {
        let mut again = Reader::new(*options);
        again.drops_dangling_operators = true;
        Some(read_all(&mut again, patterns, read_one)?)
    } else {
        None
    };
    Ok(Pattern {
        ast,
        shown,
        groups: reader.groups,
        options: *options,
        names_cr: !reader.named.sets_with_cr.is_empty(),
        names_capital: reader.named.capital(),
        names_foreign_char: reader.named.foreign_char && options.encoding == Encoding::Utf8,
        sets_with_cr: reader.named.sets_with_cr,
    })
}

fn read_all<'p>(
    reader: &mut Reader<'p>,
    patterns: &'p [impl AsRef<[u8]>],
    read_one: fn(&mut Reader) -> Result<Ast, Error>,
) -> Result<Ast, Error> {
    let mut branches = Vec::with_capacity(patterns.len());
    for (index, pattern) in patterns.iter().enumerate() {
        reader.begin(index, pattern.as_ref());
        branches.push(read_one(reader)?);
    }
    Ok(reader.options.with_edges(Ast::alternate(branches)))
}

fn fixed_string(reader: &mut Reader) -> Result<Ast, Error> {
    let next_part =
        || reader.text_in_all_forms(|_| false).or_else(|| reader.next().map(|c| reader.literal(c)));
    Ok(Ast::concat(std::iter::from_fn(next_part).collect()))
}

/// Returns the one string that a pattern stands for, if that is plain without parsing it.
pub fn plain_string(pattern: &[u8], syntax: Syntax) -> Option<Cow<'_, [u8]>> {
    let is_special = |byte: &u8| match byte {
        b'\\' | b'.' | b'[' | b'*' | b'^' | b'$' => true,
        b'(' | b')' | b'|' | b'+' | b'?' | b'{' => syntax != Syntax::Basic,
        _ => false,
    };
    if syntax == Syntax::Fixed || !pattern.iter().any(is_special) {
        return Some(Cow::Borrowed(pattern));
    }
    // Elsewhere an escape such as `\<` or `\}` may mean something else.
    let escapes_to_itself = |byte: &u8| {
        is_special(byte) || (syntax == Syntax::Rust && regex_syntax::is_meta_character((*byte).into()))
    };
    let mut string = Vec::with_capacity(pattern.len());
    let mut bytes = pattern.iter();
    while let Some(byte) = bytes.next() {
        string.push(match byte {
            b'\\' => *bytes.next().filter(|escaped| escapes_to_itself(escaped))?,
            _ if is_special(byte) => return None,
            _ => *byte,
        });
    }
    Some(Cow::Owned(string))
}
