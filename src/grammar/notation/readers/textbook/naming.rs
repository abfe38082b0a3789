//! Which runs of characters are variables. Nothing is quoted, so only the left sides can tell.

use super::looks::{self, marked_capital};
use crate::grammar::notation::draft::Text;
use foldhash::HashSet;

const BRACKETS: [(char, char); 3] = [('<', '>'), ('⟨', '⟩'), ('〈', '〉')];

/// In bytes.
pub const LONGEST_NAME: usize = 80;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    /// `E' -> +TE'`. A longer left side is a row of symbols.
    Capitals,
    /// `<sum> ::= <sum> + <term>`, as in BNF.
    Brackets,
    /// `sum -> sum + term`.
    Words,
}

pub struct Naming {
    pub style: Style,
    /// The variables that stand on some left side.
    defined: HashSet<String>,
}

impl Naming {
    pub fn new(texts: &[&Text]) -> Self {
        let rules = looks::rules(texts);
        let style = style(&rules);
        let defined = match style {
            Style::Capitals => capitals(&rules),
            _ => rules.into_iter().map(|(left, _)| left).collect(),
        };
        Self { style, defined }
    }

    pub fn defines(&self, name: &str) -> bool {
        self.defined.contains(name)
    }

    /// The variable that `text` starts with, if any. `before` is the character before that.
    pub fn variable<'t>(&self, before: Option<char>, text: &'t str) -> Option<&'t str> {
        let longest_defined = |candidate: &'t str, fits: &dyn Fn(&str) -> bool| {
            let mut prefixes = (1..=candidate.len()).rev().filter_map(|len| candidate.get(..len));
            prefixes.find(|prefix| self.defines(prefix) && fits(prefix))
        };
        match self.style {
            Style::Capitals => {
                let marked = marked_capital(text)?;
                longest_defined(marked, &|_| true).or(marked.get(..marked.ceil_char_boundary(1)))
            }
            Style::Brackets => bracketed(text).or_else(|| longest_defined(marked_capital(text)?, &|_| true)),
            Style::Words => {
                let opens_word = !before.is_some_and(char::is_alphabetic);
                // `S` and `q1` show where they start and end, as in `aq1`, but `term` does not.
                let stands_out = |name: &str| {
                    marked_capital(name) == Some(name)
                        || name.ends_with(|c: char| c.is_numeric())
                        || opens_word && !text[name.len()..].starts_with(char::is_alphabetic)
                };
                let undefined = word(text).filter(|word| opens_word && word.starts_with(char::is_uppercase));
                longest_defined(text, &stands_out).or(undefined)
            }
        }
    }
}

/// The `<name>` that `text` starts with. In `<a> < <b>` the second sign opens none.
fn bracketed(text: &str) -> Option<&str> {
    let (open, close) = BRACKETS.into_iter().find(|(open, _)| text.starts_with(*open))?;
    let inside = text[open.len_utf8()..].strip_prefix(char::is_alphabetic)?;
    let after =
        inside.trim_start_matches(|c: char| c.is_alphanumeric() || " _-'".contains(c)).strip_prefix(close)?;
    Some(&text[..text.len() - after.len()])
}

fn word(text: &str) -> Option<&str> {
    let rest = text.strip_prefix(char::is_alphabetic)?;
    let after = rest.trim_start_matches(|c: char| c.is_alphanumeric() || "_-'".contains(c));
    Some(&text[..text.len() - after.len()])
}

fn is_one_capital(left: &str) -> bool {
    marked_capital(left) == Some(left)
}

fn style(rules: &[(String, String)]) -> Style {
    let left_sides = || rules.iter().map(|(left, _)| left.as_str());
    if left_sides().any(|left| bracketed(left) == Some(left)) {
        return Style::Brackets;
    }
    // The start is one variable. And in `S -> NP VP` with a rule for `NP`, that is one too.
    let rows = rules.iter().flat_map(|(_, right)| right.split('|')).filter(|row| row.trim().contains(' '));
    let spaced_words: HashSet<&str> = rows.flat_map(str::split_whitespace).collect();
    let is_word =
        |(index, left): (usize, &str)| !is_one_capital(left) && (index == 0 || spaced_words.contains(left));
    let are_all_words = left_sides().all(|left| word(left) == Some(left));
    let is_row = |left: &str| left.chars().count() == 2 && left.chars().all(char::is_uppercase);
    // Rules of the command line may come in any order, so `AB -> BA` can be the first.
    let are_rows =
        left_sides().all(|left| is_one_capital(left) || is_row(left) && !spaced_words.contains(left));
    if are_all_words && !are_rows && left_sides().enumerate().any(is_word) {
        Style::Words
    } else {
        Style::Capitals
    }
}

/// The capitals of the left sides, each with its primes and subscripts.
fn capitals(rules: &[(String, String)]) -> HashSet<String> {
    // Where left sides are long, `A0 -> 0A` may move a terminal. It does if digits are terminals elsewhere.
    let has_bare_digit = |side: &String| {
        let mut pairs = std::iter::once(' ').chain(side.chars()).zip(side.chars());
        pairs.any(|(before, c)| c.is_ascii_digit() && !before.is_uppercase() && before != '_')
    };
    let digits_are_terminals = rules.iter().any(|(left, _)| !is_one_capital(left))
        && rules.iter().any(|(left, right)| has_bare_digit(left) || has_bare_digit(right));
    let mut variables = HashSet::default();
    for (index, (left, _)) in rules.iter().enumerate() {
        for name in left.char_indices().filter_map(|(at, _)| marked_capital(&left[at..])) {
            let is_cut = digits_are_terminals && index > 0 && !name.contains('_');
            let end = name.find(|c: char| c.is_ascii_digit()).filter(|_| is_cut);
            variables.insert(name[..end.unwrap_or(name.len())].to_owned());
        }
    }
    variables
}

/// Whether texts that no other notation reads are a textbook grammar as people type one. It has no
/// mistakes of spelling, so it must not be taken for EBNF that has one.
pub fn is_typed_textbook(texts: &[&Text]) -> bool {
    let rules = looks::rules(texts);
    let naming = Naming::new(texts);
    let rights = || rules.iter().map(|(_, right)| right.as_str());
    let has_pattern = |right: &str| {
        right.split(" /").skip(1).any(|it| it.contains('/') && !it.starts_with([' ', '/', '*']))
    };
    // EBNF has no bare digits, and writes its operators close up.
    let has_bare_sign = |right: &str| {
        right
            .split_whitespace()
            .any(|symbol| symbol.starts_with(|c: char| c.is_ascii_digit() || "+-*/=;,^".contains(c)))
            || rules.iter().all(|(left, _)| left.ends_with(|c: char| c.is_numeric()))
    };
    let is_convincing = match naming.style {
        Style::Capitals => rules.iter().all(|(left, _)| left.contains(char::is_uppercase)),
        Style::Brackets => true,
        Style::Words => rights().any(has_bare_sign),
    };
    !rules.is_empty()
        && is_convincing
        && texts.iter().all(|text| looks::fits_textbook(text))
        && !rights().any(has_pattern)
}
