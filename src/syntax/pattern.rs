//! A list of patterns, in any syntax, to one tree.

use super::ast::Ast;
use super::error::Error;
use super::options::{Options, Syntax};
use super::reader::Reader;
use super::{perl, posix};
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
    /// The pattern spells out a carriage return.
    pub names_cr: bool,
    /// The pattern spells out a capital letter. One that spells out no character at all may also
    /// name a case, as `\p{Lu}` does.
    pub names_capital: bool,
}

pub fn parse(patterns: &[impl AsRef<[u8]>], options: &Options) -> Result<Pattern, Error> {
    let mut reader = Reader::new(*options);
    let ast = read_all(&mut reader, patterns)?;
    let shown = if reader.saw_dangling_operator && options.hides_dangling_operators {
        let mut again = Reader::new(*options);
        again.drops_dangling_operators = true;
        Some(read_all(&mut again, patterns)?)
    } else {
        None
    };
    Ok(Pattern {
        ast,
        shown,
        groups: reader.groups,
        names_cr: reader.names_cr,
        names_capital: reader.names_capital || (reader.names_cased_class && !reader.names_any_char),
    })
}

fn read_all<'p>(reader: &mut Reader<'p>, patterns: &'p [impl AsRef<[u8]>]) -> Result<Ast, Error> {
    let mut branches = Vec::with_capacity(patterns.len());
    for (index, pattern) in patterns.iter().enumerate() {
        reader.begin(index, pattern.as_ref());
        branches.push(match reader.options.syntax {
            Syntax::Basic | Syntax::Extended => posix::parse(reader)?,
            Syntax::Perl => perl::parse(reader)?,
            Syntax::Fixed => {
                Ast::concat(std::iter::from_fn(|| reader.next().map(|c| reader.literal(c))).collect())
            }
        });
    }
    Ok(reader.options.with_edges(Ast::alternate(branches)))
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
    let mut string = Vec::with_capacity(pattern.len());
    let mut bytes = pattern.iter();
    while let Some(byte) = bytes.next() {
        string.push(match byte {
            b'\\' => *bytes.next().filter(|escaped| is_special(escaped))?,
            _ if is_special(byte) => return None,
            _ => *byte,
        });
    }
    Some(Cow::Owned(string))
}
