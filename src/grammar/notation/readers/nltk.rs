//! The context-free grammars of NLTK, with or without probabilities: `NP -> Det N [0.6] | 'I' [0.4]`.
//!
//! A rule takes one line. Its terminals are words, so white space must stand between them in the text.

use crate::grammar::error::Error;
use crate::grammar::expr::Expr;
use crate::grammar::notation::draft::{Name, NameKind};
use crate::grammar::notation::reader::Reader;

pub fn parse(reader: &mut Reader) -> Result<(), Error> {
    reader.skip_white_space();
    reader.draft.needs_gaps = true;
    reader.skip_blanks_and_hash_comments();
    while !reader.rest().is_empty() {
        if reader.eat("%") {
            start_directive(reader)?;
        } else {
            let name = left_side(reader).or_else(|| reader.no_name());
            let name = name.ok_or_else(|| unexpected(reader, "a rule, such as NP -> Det N | 'I'"))?;
            let mut branches = vec![alternative(reader)?];
            while reader.eat("|") {
                branches.push(alternative(reader)?);
            }
            reader.define(name, Expr::choice(branches));
        }
        reader.skip_blanks_and_hash_comments();
    }
    Ok(())
}

fn start_directive(reader: &mut Reader) -> Result<(), Error> {
    reader.skip_spaces();
    if !reader.eat("start") {
        return Err(reader.expected("%start"));
    }
    reader.skip_spaces();
    let name = name(reader).ok_or_else(|| reader.expected("a name after %start"))?;
    reader.draft.start = Some(reader.mention(name));
    Ok(())
}

fn name<'t>(reader: &mut Reader<'_, 't>) -> Option<Name<'t>> {
    let start = reader.at;
    reader.peek().filter(|&c| c.is_alphanumeric() || "_/".contains(c))?;
    while !reader.sees("->")
        && let Some(c) = reader.peek().filter(|&c| c.is_alphanumeric() || "_/^<>-".contains(c))
    {
        reader.at += c.len_utf8();
    }
    Some(reader.name(reader.since(start), NameKind::Exact, start))
}

fn left_side<'t>(reader: &mut Reader<'_, 't>) -> Option<Name<'t>> {
    reader.attempt(|reader| {
        let name = name(reader)?;
        reader.skip_spaces();
        reader.eat_any(&["->", "→"]).then_some(name)
    })
}

fn alternative(reader: &mut Reader) -> Result<Expr, Error> {
    let mut parts = Vec::new();
    loop {
        reader.skip_spaces();
        let start = reader.at;
        if matches!(reader.peek(), None | Some('|' | '\n' | '#')) {
            return Ok(Expr::sequence(parts));
        } else if reader.rest_of_line().trim_ascii_end() == b"\\" {
            // The rule goes on in the next line.
            reader.skip_line();
            reader.eat("\n");
        } else if let Some(weight) = reader.probability()? {
            parts.push(weight);
        } else if let Some(name) = name(reader) {
            parts.push(reader.mention(name));
        } else if let Some(quote) = ["'", "\""].into_iter().find(|quote| reader.eat(quote)) {
            let chars = reader.until_quote(quote, start)?;
            let word = reader.text(&chars);
            parts.push(reader.token(word));
        } else {
            return Err(unexpected(reader, "a name or a 'word'"));
        }
    }
}

fn unexpected(reader: &mut Reader, wanted: &str) -> Error {
    let has_features = reader.looking_at(|reader| {
        name(reader);
        reader.sees("[")
    });
    if has_features {
        // It is NLTK's, whatever another notation makes of it.
        reader.draft.progress = usize::MAX;
        return reader.error(reader.at, "a grammar with [features] is not context-free as it is written");
    }
    reader.expected(wanted)
}
