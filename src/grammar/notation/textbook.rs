//! Grammars as a textbook prints them: `S -> ε | SS | (S)`, one rule a line.

use super::draft::{Name, NameKind};
use super::reader::Reader;
use crate::grammar::{Error, Expr};

const ARROWS: [&str; 2] = ["->", "→"];

/// Whether each left side is one capital and an arrow, and nothing is quoted.
pub fn fits(text: &[u8]) -> bool {
    let text = String::from_utf8_lossy(text);
    text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#')).all(|line| {
        let after_capital = line.strip_prefix(char::is_uppercase).map(str::trim_start);
        let has_arrow = after_capital.is_some_and(|rest| ARROWS.iter().any(|arrow| rest.starts_with(arrow)));
        (has_arrow || line.starts_with('|'))
            && ['"', '\''].iter().all(|&quote| line.matches(quote).count() < 2)
    })
}

pub fn parse(reader: &mut Reader) -> Result<(), Error> {
    while next_line(reader) {
        let name = left_side(reader).or_else(|| reader.no_name());
        let name = name.ok_or_else(|| reader.error(reader.at, "expected a rule, such as S -> aSb | ε"))?;
        let mut branches = vec![alternative(reader)?];
        while next_line(reader) && reader.eat("|") {
            branches.push(alternative(reader)?);
        }
        reader.define(name, Expr::choice(branches));
    }
    Ok(())
}

/// Passes blanks, and lines that start with `#`. Returns whether anything is left.
fn next_line(reader: &mut Reader) -> bool {
    reader.take_while(char::is_whitespace);
    while reader.sees("#") {
        reader.at += reader.rest_of_line().len();
        reader.take_while(char::is_whitespace);
    }
    !reader.rest().is_empty()
}

fn skip_spaces(reader: &mut Reader) {
    reader.take_while(|c| c.is_whitespace() && c != '\n');
}

fn variable<'t>(reader: &mut Reader<'_, 't>) -> Option<Name<'t>> {
    let capital = reader.peek().filter(|c| c.is_uppercase())?;
    let name = reader.name(capital.into(), NameKind::Exact, reader.at);
    reader.at += capital.len_utf8();
    Some(name)
}

fn left_side<'t>(reader: &mut Reader<'_, 't>) -> Option<Name<'t>> {
    let start = reader.at;
    let name = variable(reader);
    skip_spaces(reader);
    if name.is_some() && reader.eat_any(&ARROWS) {
        return name;
    }
    reader.at = start;
    None
}

fn at_alternative_end(reader: &mut Reader) -> bool {
    skip_spaces(reader);
    matches!(reader.peek(), None | Some('|' | '\n'))
}

fn alternative(reader: &mut Reader) -> Result<Expr, Error> {
    let mut parts = Vec::new();
    while !at_alternative_end(reader) {
        // Anywhere but after the last symbol, `[1]` is three terminals.
        let is_weight = |reader: &mut Reader| reader.probability() != Ok(None) && at_alternative_end(reader);
        if !parts.is_empty() && reader.looking_at(is_weight) {
            parts.extend(reader.probability()?);
        } else if let Some(name) = variable(reader) {
            parts.push(reader.mention(name));
        } else if reader.eat_any(&["ε", "ϵ", "λ"]) {
            parts.push(Expr::EMPTY);
        } else if let Some(c) = reader.next_in_line() {
            parts.push(reader.text(&[c]).token());
        }
    }
    Ok(Expr::sequence(parts))
}
