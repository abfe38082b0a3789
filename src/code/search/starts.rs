//! Where a match may start.

use super::descent::Case;
use crate::code::expression::Code;
use crate::code::language::Level;
use crate::code::lexer::{Bracket, Kind};
use crate::code::pattern::{Rule, Shape};

/// The positions worth trying, ascending: those from which the pattern's first run of tokens is in reach.
pub fn candidates(rule: &Rule, code: Code, case: Case) -> Vec<usize> {
    let everywhere = 0..code.tokens.len();
    let run_starts_at = |first: usize, at: usize| {
        // A comma or a closing bracket need not be where the pattern has it.
        let run = (first..).map_while(|index| rule.token(index).filter(|text| !is_movable(text)));
        run.zip(at..).all(|(text, at)| case.equal(text, code.text(at)))
    };
    let (first, anchor) = match rule.hole(0).map(|hole| hole.shape) {
        None => (0, rule.token(0)),
        Some(Shape::Chain | Shape::Expression(_) | Shape::Target) => (1, rule.token(1)),
        Some(_) => (0, None),
    };
    let Some(anchor) = anchor.filter(|text| !is_movable(text)) else { return everywhere.collect() };
    let anchors = everywhere.filter(|&at| case.equal(anchor, code.text(at)) && run_starts_at(first, at));
    if first == 0 {
        return anchors.collect();
    }

    // A hole stands first. It lies in the same group and statement as the token after it.
    let mut is_candidate = vec![false; code.tokens.len()];
    let mut candidates = Vec::new();
    for mut at in anchors {
        while let Some(earlier) = code.before(at).filter(|&earlier| !is_candidate[earlier]) {
            let is_enclosing = matches!(code.tokens[at - 1].kind, Kind::Open(_));
            if is_enclosing || code.text(earlier) == b";" {
                break;
            }
            is_candidate[earlier] = true;
            candidates.push(earlier);
            if code.breaks_before(earlier) && code.follows_operand(earlier) {
                break;
            }
            at = earlier;
        }
    }
    candidates.sort_unstable();
    candidates
}

fn is_movable(token: &[u8]) -> bool {
    matches!(token.first(), Some(b',' | b')' | b']' | b'}' | b'>')) && token != b">=" && token != b">>"
}

/// Whether a match from `at` would be a whole piece of code, as far as its left side can tell.
pub fn may_start(rule: &Rule, code: Code, at: usize) -> bool {
    let last = at.wrapping_sub(1);
    let first_shape = rule.hole(0).map(|hole| hole.shape);
    let fits = match first_shape {
        None if rule.starts_with_prefix => starts_operand(code, at),
        // `f($A)` is not the `x.f(1)` of a method, but it is C++'s `::f(1)`.
        None => !(rule.starts_with_operand && code.is_member(last) && ends_receiver(code, last)),
        Some(Shape::Any | Shape::Indented) => at == 0 || matches!(code.kind(last), Some(Kind::Open(_))),
        Some(Shape::Value(_) | Shape::Statement) => starts_item(code, at),
        Some(Shape::Name | Shape::Chain | Shape::Expression(_) | Shape::Target) => starts_operand(code, at),
    };
    if !fits || (rule.is_call && code.is_defined_at(at)) {
        return false;
    }
    let own_level = if let Some(Shape::Expression(level)) = first_shape { Some(level) } else { None };
    match rule.head_level.or(own_level) {
        None => true,
        // What looks like a product on the left of `=` is a declaration: `int *p = q`.
        Some(Level::ASSIGNMENT) => {
            let is_inner = matches!(code.level_on_the_left(at), Some(Level::PREFIX | Level::TUPLE));
            first_shape.is_none() || !(is_inner || code.is_annotation(at))
        }
        Some(level) => code.level_on_the_left(at).is_none_or(|left| left < level),
    }
}

fn ends_receiver(code: Code, member: usize) -> bool {
    code.follows_operand(member) || code.text(member.wrapping_sub(1)) == b"}"
}

/// Whether an argument or a statement starts at `at`.
fn starts_item(code: Code, at: usize) -> bool {
    let last = code.kind(at.wrapping_sub(1));
    code.breaks_before(at)
        || matches!(last, Some(Kind::Open(_) | Kind::Separator | Kind::Close(Bracket::Curly)))
}

/// Whether `at` is not in the middle of a chain.
fn starts_operand(code: Code, at: usize) -> bool {
    let last = at.wrapping_sub(1);
    if code.breaks_before(at) {
        return true;
    }
    if code.is_member(last) || (code.text(last) == b"new" && code.is_keyword(last)) {
        return false;
    }
    match code.tokens[at].kind {
        // It is the body of a statement.
        Kind::Open(Bracket::Curly) if matches!(code.kind(last), Some(Kind::Close(_))) => false,
        Kind::Open(Bracket::Curly) if code.is_keyword(last) => code.prefix(last).is_some(),
        Kind::Operator | Kind::Open(Bracket::Curly) => !code.follows_operand(at),
        Kind::Word if code.text(at) == b"not" => code.text(last) != b"is" && !code.follows_operand(at),
        _ => !(code.follows_operand(at) && code.link_end(at).is_some()),
    }
}
