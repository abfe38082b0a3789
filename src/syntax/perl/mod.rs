//! Perl syntax, as PCRE2 10.46 defines it.
//!
//! Whatever only looks irregular is [`lower`]ed to what finite automata run: a lookaround of one
//! character, a possessive repeat of one, a condition that is an assertion, `\X`. So is each of the
//! [`calls`] that does not recurse. The rest becomes a [`Control`](super::Control).
//!
//! A reference may come before its group. So a pattern that has one is read twice, and the first
//! reading only learns the groups.

mod bracket;
mod calls;
mod escape;
mod extended_class;
mod flags;
mod groups;
mod lower;
mod newline;
mod parser;
mod references;
mod starred;

pub use flags::asks_for_utf8;

use super::error::Error;
use super::reader::Reader;
use super::tree::Ast;
use parser::Parser;

pub fn parse(reader: &mut Reader) -> Result<Ast, Error> {
    let mut parser = Parser::new(reader, None);
    let mut ast = parser.pattern()?;
    if parser.groups.has_references {
        let all_groups = parser.groups;
        reader.at = 0;
        parser = Parser::new(reader, Some(all_groups));
        ast = parser.pattern()?;
    }
    parser.finish(ast)
}
