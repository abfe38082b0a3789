//! The right side of a rule in any dialect of EBNF, by recursive descent.
//!
//! ```text
//! choice   = sequence ("|" sequence)*
//! sequence = term*
//! ```
//!
//! A [`Dialect`] says what a term and a comment are, and where a rule ends.

use crate::grammar::error::Error;
use crate::grammar::expr::Expr;
use crate::grammar::notation::reader::Reader;
use crate::syntax::ErrorKind;

pub const BAD_COUNT: &str = "braces hold a count, as in x{2,5}: for any number of x, write x*";

pub trait Dialect {
    /// What separates alternatives.
    const BARS: &[&str] = &["|"];
    /// What ends a group.
    const CLOSERS: &[&str] = &[")"];

    /// Passes white space and comments.
    fn skip_blanks(&mut self, reader: &mut Reader);

    /// Whether the rule's closing mark, or the next rule, starts here.
    fn at_rule_end(&mut self, reader: &mut Reader) -> bool;

    /// Reads one part of a sequence, with its operators.
    fn term(&mut self, reader: &mut Reader) -> Result<Expr, Error>;
}

/// Passes a right side that is nothing but a description: `letter = /* any Unicode letter */`. Such a
/// rule is left out, so that it is missed if the search needs it, and `--rule` can supply it.
pub fn is_only_described<D: Dialect>(dialect: &mut D, reader: &mut Reader) -> bool {
    let described = reader.attempt(|reader| {
        let start = reader.at;
        dialect.skip_blanks(reader);
        let passed = reader.since(start).to_lowercase();
        let means_empty = ["empty", "nothing", "epsilon"].iter().any(|word| passed.contains(word));
        let is_description = passed.trim_start().starts_with("/*") && !means_empty;
        (is_description && (reader.rest().is_empty() || dialect.at_rule_end(reader))).then_some(())
    });
    reader.draft.borrows_names |= described.is_some();
    described.is_some()
}

/// Reads a whole right side.
pub fn body<D: Dialect>(dialect: &mut D, reader: &mut Reader) -> Result<Expr, Error> {
    let body = choice(dialect, reader)?;
    if reader.sees(")") {
        return Err(reader.error(reader.at, ErrorKind::UnopenedGroup));
    }
    Ok(body)
}

fn choice<D: Dialect>(dialect: &mut D, reader: &mut Reader) -> Result<Expr, Error> {
    let mut branches = Vec::new();
    loop {
        let mut parts = Vec::new();
        while !at_sequence_end(dialect, reader) {
            parts.push(dialect.term(reader)?);
        }
        branches.push(Expr::sequence(parts));
        if D::CLOSERS.iter().any(|closer| reader.sees(closer)) || !reader.eat_any(D::BARS) {
            return Ok(Expr::choice(branches));
        }
    }
}

pub fn at_sequence_end<D: Dialect>(dialect: &mut D, reader: &mut Reader) -> bool {
    dialect.skip_blanks(reader);
    reader.rest().is_empty()
        || D::BARS.iter().chain(D::CLOSERS).any(|mark| reader.sees(mark))
        || dialect.at_rule_end(reader)
}

/// Reads a choice between `open`, which comes next, and `close`.
pub fn group(
    dialect: &mut impl Dialect,
    reader: &mut Reader,
    open: &str,
    close: &str,
) -> Result<Expr, Error> {
    let start = reader.at;
    reader.eat(open);
    let inner = reader.nested(|reader| choice(dialect, reader))?;
    match open {
        _ if reader.eat(close) => Ok(inner),
        "(" => Err(reader.error(start, ErrorKind::UnclosedGroup)),
        _ => Err(reader.error(start, format!("this {open} is never closed"))),
    }
}

/// Applies each `*`, `+`, `?` and `{m,n}` that follows.
pub fn repeats(dialect: &mut impl Dialect, reader: &mut Reader, mut expr: Expr) -> Result<Expr, Error> {
    let mut is_repeated = false;
    loop {
        dialect.skip_blanks(reader);
        let (min, max) = match () {
            () if reader.eat("*") => (0, None),
            () if reader.eat("+") => (1, None),
            () if reader.eat("?") => (0, Some(1)),
            () if reader.sees("{") => counts(dialect, reader)?,
            () => return Ok(expr),
        };
        // Repeats of repeats deepen the tree without a parenthesis.
        if std::mem::replace(&mut is_repeated, true) {
            reader.check_depth(expr.height(&|_| 0))?;
        }
        expr = expr.repeat(min, max);
    }
}

fn counts(dialect: &mut impl Dialect, reader: &mut Reader) -> Result<(u32, Option<u32>), Error> {
    let start = reader.at;
    let mut count = |reader: &mut Reader| {
        dialect.skip_blanks(reader);
        reader.number(10).inspect(|_| dialect.skip_blanks(reader))
    };
    reader.eat("{");
    let min = count(reader);
    let max = if reader.eat(",") { count(reader) } else { min };
    if min.or(max).is_none() || !reader.eat("}") {
        return Err(reader.error(start, BAD_COUNT));
    }
    let min = min.unwrap_or(0);
    reader.check_counts(min, max, start).map(|()| (min, max))
}
