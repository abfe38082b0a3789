//! The grammar that a pattern became, in EBNF over tokens.

use super::rule::{Hole, Rule, Shape, Symbol};
use crate::code::language::Level;

/// What each variable that a hole may use derives. One comes before those that it uses, but
/// the last two use each other.
const VARIABLES: [(&str, &str); 7] = [
    ("statement", r#""{" any "}" | value ";"?"#),
    ("value", "(token | group)+, up to a separator or the next token of the match"),
    ("expression", "operand (infix operand)*"),
    ("operand", "prefix* chain"),
    ("chain", "(name | literal | group) (member name | group | postfix)*"),
    ("group", r#""(" any ")" | "[" any "]" | "{" any "}""#),
    ("any", "(token | group)*"),
];

/// The rules, each with its `;`.
pub fn grammar(rule: &Rule, names: &[String]) -> Vec<String> {
    let spell = |symbol: &Symbol| match symbol {
        Symbol::Token { text, .. } => format!("{:?}", String::from_utf8_lossy(text)),
        Symbol::Hole(Hole { name: Some(name), .. }) => names[*name].clone(),
        Symbol::Hole(hole) => variable(hole.shape).to_owned(),
    };
    let right_side: Vec<String> = rule.symbols.iter().map(spell).collect();
    let mut rules = vec![format!("match = {} ;", right_side.join(" "))];

    let holes: Vec<Hole> = (0..rule.symbols.len()).filter_map(|index| rule.hole(index)).collect();
    for hole in holes.iter().filter(|hole| !hole.repeats) {
        let Some(name) = hole.name else { continue };
        let is_repeated = holes.iter().any(|other| other.repeats && other.name == hole.name);
        let note = if is_repeated { ", the same tokens each time" } else { "" };
        rules.push(format!("{} = {}{}{note} ;", names[name], variable(hole.shape), limit(hole.shape)));
    }

    let mut used: Vec<&str> =
        holes.iter().filter(|hole| !hole.repeats).map(|hole| variable(hole.shape)).collect();
    if used.contains(&"any") {
        used.push("group");
    }
    for (variable, derives) in VARIABLES {
        if used.contains(&variable) {
            used.extend(derives.split(|c: char| !c.is_ascii_lowercase()));
            rules.push(format!("{variable} = {derives} ;"));
        }
    }
    rules
}

fn variable(shape: Shape) -> &'static str {
    match shape {
        Shape::Name => "name",
        Shape::Chain => "chain",
        Shape::Target | Shape::Expression(Level::PREFIX) => "operand",
        Shape::Expression(_) => "expression",
        Shape::Value(_) => "value",
        Shape::Statement => "statement",
        Shape::Any | Shape::Indented => "any",
    }
}

fn limit(shape: Shape) -> &'static str {
    match shape {
        Shape::Expression(level) if level < Level::PREFIX => ", with no operator looser than its neighbours",
        Shape::Indented => ", within the indented block",
        _ => "",
    }
}
