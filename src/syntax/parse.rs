//! A list of patterns, in any syntax, to one tree.

use super::chars::{Encoding, LineEnding};
use super::error::Error;
use super::options::{Options, Syntax};
use super::pattern::Pattern;
use super::reader::Reader;
use super::tree::Ast;
use super::{perl, posix, rust};
use std::borrow::Cow;

pub fn parse(patterns: &[impl AsRef<[u8]>], options: &Options) -> Result<Pattern, Error> {
    parse_for_lines(patterns, options, LineEnding::Lf)
}

/// The ending changes what a pattern means only in Perl's syntax and Rust's.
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
    let mut options = *options;
    if options.syntax == Syntax::Perl && patterns.iter().any(|pattern| perl::asks_for_utf8(pattern.as_ref()))
    {
        options.encoding = Encoding::Utf8;
    }
    let mut reader = Reader::new(options);
    reader.is_cr_a_newline = options.perl_implies_ucp_and_crlf
        && options.syntax == Syntax::Perl
        && options.multiline
        && ending == LineEnding::CrLf;
    reader.may_end_in_lf = ending == LineEnding::Nul;
    let ast = read_all(&mut reader, patterns, read_one)?;
    let shown = if reader.saw_dangling_operator && options.hides_dangling_operators {
        let mut again = Reader::new(options);
        again.drops_dangling_operators = true;
        Some(read_all(&mut again, patterns, read_one)?)
    } else {
        None
    };
    Ok(Pattern {
        ast,
        shown,
        groups: reader.groups,
        options,
        names_cr: reader.is_cr_a_newline || !reader.named.sets_with_cr.is_empty(),
        names_capital: reader.named.capital(),
        names_foreign_char: reader.named.foreign_char && options.encoding == Encoding::Utf8,
        sets_with_cr: if reader.is_cr_a_newline { Vec::new() } else { reader.named.sets_with_cr },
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

/// Cuts a pattern at each `|`. If all the pieces are [plain strings](plain_string), it is their union.
pub fn pieces_between_bars(pattern: &[u8], syntax: Syntax) -> impl Iterator<Item = &[u8]> {
    let has_bars = !matches!(syntax, Syntax::Fixed | Syntax::Basic);
    let bars = has_bars.then(|| memchr::memchr_iter(b'|', pattern)).into_iter().flatten();
    let mut start = 0;
    bars.chain([pattern.len()]).map(move |end| &pattern[std::mem::replace(&mut start, end + 1)..end])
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
