//! A pattern as one language reads it: the single rule of its grammar.

use crate::code::expression::{Code, Commas};
use crate::code::language::{Language, Level};
use crate::code::lexer::{Bracket, Kind};

#[derive(Debug)]
pub struct Rule {
    pub language: &'static Language,
    pub symbols: Vec<Symbol>,
    /// The loosest infix operator of the expression that starts the pattern. A match must not take
    /// its first operand from an operator on its left that binds as tightly.
    pub head_level: Option<Level>,
    /// The same for the expression that ends it, and an operator on its right.
    pub tail_level: Option<Level>,
    /// It starts with an operand that has more after it, so it is not the member in `x.f(1)`.
    pub starts_with_operand: bool,
    /// It starts with a prefix operator, so it is not the end of `a - b` or of `a is not b`.
    pub starts_with_prefix: bool,
    /// It is a name and its arguments, so it is not the head of a definition.
    pub is_call: bool,
}

#[derive(Debug)]
pub enum Symbol {
    Token { text: Box<[u8]>, kind: Kind },
    Hole(Hole),
}

#[derive(Clone, Copy, Debug)]
pub struct Hole {
    /// The index of its name.
    pub name: Option<usize>,
    pub shape: Shape,
    /// An earlier hole has the same name, and this one must match the same tokens.
    pub repeats: bool,
}

/// What a hole derives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// One word, after a member operator.
    Name,
    /// A primary with some of its members, calls and indexes.
    Chain,
    /// Operands, joined by operators that bind at least so tightly.
    Expression(Level),
    /// What an assignment that starts the pattern assigns to: an operand, or a tuple of them.
    Target,
    /// All up to a separator, a closing bracket or the pattern's next token.
    Value(Commas),
    /// The same with its `;`, or a block.
    Statement,
    /// `$$$`: any balanced text.
    Any,
    /// The same, within a block that is told by its indentation.
    Indented,
}

/// How a hole is written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Arity {
    One,
    Many,
}

/// The arity and the name of the hole that `word` spells, if it spells one. The name may be empty.
pub fn hole_spelled<'w>(word: &'w [u8], language: &Language) -> Option<(Arity, &'w str)> {
    let (arity, name) = match word.strip_prefix(b"$$$") {
        Some(name) => (Arity::Many, name),
        None => (Arity::One, word.strip_prefix(b"$").filter(|name| !name.is_empty())?),
    };
    if !name.iter().all(|byte| matches!(byte, b'A'..=b'Z' | b'0'..=b'9' | b'_')) {
        return None;
    }
    match name {
        [b'0'..=b'9', ..] => None,
        [b'_', _, ..] if language.has_dollar_variables && arity == Arity::One => None,
        [b'_', ..] => Some((arity, "")),
        _ => Some((arity, str::from_utf8(name).ok()?)),
    }
}

impl Rule {
    /// Takes a pattern whose brackets all have partners. Adds its holes' names to `names`.
    pub fn new(code: Code, names: &mut Vec<String>) -> Self {
        let mut symbols = Vec::new();
        let mut seen = Vec::new();
        for (at, token) in code.tokens.iter().enumerate() {
            if is_trailing_comma(code, at) {
                continue;
            }
            let Some((arity, spelling)) = hole_at(code, at) else {
                symbols.push(Symbol::Token { text: code.text(at).into(), kind: token.kind });
                continue;
            };
            let name = (!spelling.is_empty()).then(|| index_of(spelling, names));
            let repeats = name.is_some() && seen.contains(&name);
            seen.push(name);
            symbols.push(Symbol::Hole(Hole { name, shape: shape(code, at, arity), repeats }));
        }
        let starts_with_operand =
            code.kind(0) == Some(Kind::Word) && code.is_name(0) && code.tokens.len() > 1;
        let is_call = starts_with_operand && code.text(1) == b"(" && code.after(1) == code.tokens.len();
        let starts_with_prefix =
            code.prefix(0).is_some_and(|level| level >= Level::NOT) && code.tokens.len() > 1;
        let head_level = head_level(code);
        Self {
            language: code.language,
            symbols,
            head_level,
            tail_level: tail_level(code),
            starts_with_operand,
            starts_with_prefix,
            is_call,
        }
    }

    /// The text of a symbol, if it is a token.
    pub fn token(&self, index: usize) -> Option<&[u8]> {
        match self.symbols.get(index)? {
            Symbol::Token { text, .. } => Some(text),
            Symbol::Hole(_) => None,
        }
    }

    pub fn hole(&self, index: usize) -> Option<Hole> {
        match self.symbols.get(index)? {
            Symbol::Token { .. } => None,
            Symbol::Hole(hole) => Some(*hole),
        }
    }

    /// The tokens that every match spells out. A comma next to `$$$` may be left out, so none counts.
    pub fn required_tokens(&self) -> impl Iterator<Item = &[u8]> {
        (0..self.symbols.len()).filter_map(|index| self.token(index)).filter(|&text| text != b",")
    }
}

fn index_of(name: &str, names: &mut Vec<String>) -> usize {
    names.iter().position(|known| known == name).unwrap_or_else(|| {
        names.push(name.to_owned());
        names.len() - 1
    })
}

fn hole_at<'c>(code: Code<'c>, at: usize) -> Option<(Arity, &'c str)> {
    hole_spelled(code.text(at), code.language).filter(|_| code.kind(at) == Some(Kind::Word))
}

pub fn is_trailing_comma(code: Code, at: usize) -> bool {
    code.text(at) == b"," && matches!(code.kind(at + 1), Some(Kind::Close(_)))
}

/// What the hole at `at` derives, by its two neighbours.
fn shape(code: Code, at: usize, arity: Arity) -> Shape {
    let last = at.wrapping_sub(1);
    let next = at + 1;
    let is_body = code.language.indents_blocks
        && code.text(last) == b":"
        && !code.tokens[at].in_list
        && code.is_keyword(0);
    match arity {
        Arity::Many if is_in_indented_block(code, at) => return Shape::Indented,
        Arity::Many => return Shape::Any,
        Arity::One if is_body && code.breaks_before(next) && code.text(0) != b"lambda" => {
            return Shape::Indented;
        }
        Arity::One => {}
    }
    if code.is_member(last) {
        return Shape::Name;
    }
    if code.is_member(next) || code.link_end(next).is_some() {
        return Shape::Chain;
    }

    let left = code.level_on_the_left(at).filter(|_| !is_in_of_loop(code, last));
    let right = code.infix(next).map(|(level, _)| level).filter(|_| !is_in_of_loop(code, next));
    // Operators of one level group to the left, so only the hole on their left may hold more of them.
    let from_left = left.filter(|&level| level > Level::CONDITIONAL).map(|level| match level {
        Level::PREFIX | Level::NOT => level,
        _ => level.tighter(),
    });
    let from_right = right.filter(|&level| level >= Level::CONDITIONAL).map(|level| level.max(Level::RANGE));
    if let Some(level) = from_left.max(from_right) {
        return Shape::Expression(level);
    }
    if hole_at(code, next).is_some() && !code.breaks_before(next) {
        return Shape::Expression(Level::PREFIX);
    }

    let is_before_separator = code.kind(next) == Some(Kind::Separator);
    if at == 0 || code.breaks_before(at) && right == Some(Level::ASSIGNMENT) {
        return match right {
            Some(Level::ASSIGNMENT) => Shape::Target,
            _ if is_before_separator => Shape::Value(Commas::End),
            _ => Shape::Expression(Level::RANGE),
        };
    }
    let follows_condition = code.before(at).is_some_and(|open| code.opens_condition(open));
    let starts_statement = follows_condition || matches!(code.text(last), b"{" | b"}" | b";" | b"else");
    let ends_statement = code.ends_group(next) || code.is_keyword(next);
    if starts_statement && ends_statement && !code.tokens[at].in_list && !code.language.indents_blocks {
        return Shape::Statement;
    }
    let may_be_tuple = (left == Some(Level::ASSIGNMENT) || code.is_keyword(last)) && code.text(next) != b",";
    Shape::Value(if may_be_tuple { Commas::MakeTuples } else { Commas::End })
}

/// The `in` of `for x in y` is no operator.
fn is_in_of_loop(code: Code, at: usize) -> bool {
    code.text(at) == b"in"
        && (0..at).map(|at| code.text(at)).rfind(|text| matches!(*text, b"for" | b"in")) == Some(b"for")
}

fn is_in_indented_block(code: Code, at: usize) -> bool {
    let is_colon = |at: usize| code.text(at) == b":" && !code.tokens[at].in_list;
    code.language.indents_blocks && !code.tokens[at].in_list && (0..at).any(is_colon)
}

fn head_level(code: Code) -> Option<Level> {
    let mut loosest: Option<Level> = None;
    let mut end = code.operand_end(0, Level::NOT);
    while let Some((level, next)) = end.and_then(|end| code.infix(end)) {
        loosest = Some(loosest.map_or(level, |loosest| loosest.min(level)));
        end = code.operand_end(next, Level::NOT);
    }
    loosest
}

fn tail_level(code: Code) -> Option<Level> {
    let mut loosest: Option<Level> = None;
    let mut at = 0;
    while at < code.tokens.len() {
        let starts_anew = matches!(code.tokens[at].kind, Kind::Separator | Kind::Open(Bracket::Curly))
            || code.text(at) == b":"
            || code.breaks_before(at);
        if starts_anew {
            loosest = None;
        } else if let Some(level) = code.level_on_the_left(at).filter(|_| !is_in_of_loop(code, at - 1)) {
            loosest = Some(loosest.map_or(level, |loosest| loosest.min(level)));
        }
        at = code.after(at);
    }
    loosest.filter(|_| code.follows_operand(at))
}
