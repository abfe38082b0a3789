//! Code with holes, compiled.
//!
//! One search may meet many languages, and they cut the same pattern differently: `//` divides in
//! Python. So a pattern has a [`Rule`] for each language in which it is well formed, and is a mistake
//! only if it has none.

mod describe;
mod rule;

pub use rule::{Hole, Rule, Shape, Symbol, is_trailing_comma};

use super::expression::Code;
use super::language::Language;
use super::lexer::{Kind, Lexed, RegionKind, is_word_byte};
use crate::syntax::MAX_NESTING;
use rule::hole_spelled;

/// A mistake in a pattern.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    /// The byte of the pattern to point at.
    pub offset: usize,
    pub message: String,
}

#[derive(Debug)]
pub struct Pattern {
    rules: Vec<Rule>,
    names: Vec<String>,
}

impl Pattern {
    /// Compiles `text` for one language, or else for all.
    pub fn new(text: &[u8], language: Option<&'static Language>) -> Result<Self, Error> {
        let languages = language.map_or(Language::all(), std::slice::from_ref);
        let mut pattern = Self { rules: Vec::new(), names: Vec::new() };
        let mut lexed = Lexed::default();
        let mut errors = Vec::new();
        for candidate in languages {
            lexed.read(text, candidate).map_err(|_| error(0, "the pattern is too long"))?;
            let code = Code { source: text, tokens: &lexed.tokens, language: candidate };
            match check(code) {
                Err(error) => errors.push(error),
                Ok(()) if language.is_none() && ends_in_false_comment(code, &lexed) => {
                    errors.push(error(
                        0,
                        "the pattern ends in a comment: say which language it is in, with --lang",
                    ));
                }
                Ok(()) => pattern.rules.push(Rule::new(code, &mut pattern.names)),
            }
        }
        if pattern.rules.is_empty() {
            // The first is plain text's, which knows the fewest quotes. The next is C's.
            return Err(errors.swap_remove(1.min(errors.len() - 1)));
        }
        Ok(pattern)
    }

    /// The names of its holes, in the order of their first use.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// For each language that it has a rule for, the tokens that every match spells out.
    pub fn required_tokens(&self) -> Vec<Vec<&[u8]>> {
        let mut lists: Vec<Vec<&[u8]>> =
            self.rules.iter().map(|rule| rule.required_tokens().collect()).collect();
        lists.sort_unstable();
        lists.dedup();
        lists
    }

    /// Whether it spells out a capital letter, holes aside.
    pub fn names_capital(&self) -> bool {
        let mut tokens = self.rules.iter().flat_map(Rule::required_tokens);
        tokens.any(|text| String::from_utf8_lossy(text).chars().any(char::is_uppercase))
    }

    /// The grammar that it became in most languages, as a sentence and then the rules.
    pub fn describe(&self) -> (String, Vec<String>) {
        let grammars: Vec<Vec<String>> =
            self.rules.iter().map(|rule| describe::grammar(rule, &self.names)).collect();
        let uses = |grammar: &&Vec<String>| grammars.iter().filter(|other| other == grammar).count();
        let commonest = grammars.iter().rev().max_by_key(uses).expect("a pattern has a rule");
        let readers = self.rules.iter().zip(&grammars).filter(|(_, grammar)| *grammar == commonest);
        let readers: Vec<&str> = readers.map(|(rule, _)| rule.language.name).collect();
        let whose =
            if readers.len() == Language::all().len() { "any language".into() } else { readers.join(", ") };
        (format!("a grammar over the tokens of {whose}"), commonest.clone())
    }

    pub(super) fn rule_for(&self, language: &Language) -> Option<&Rule> {
        self.rules.iter().find(|rule| std::ptr::eq(rule.language, language))
    }
}

fn error(offset: usize, message: impl Into<String>) -> Error {
    Error { offset, message: message.into() }
}

fn check(code: Code) -> Result<(), Error> {
    let unpaired = || code.tokens.iter().filter(|token| token.kind == Kind::Unpaired);
    // A quote that is never closed is the cause of whatever else is wrong.
    let is_bracket = |text: &[u8]| matches!(text, b"(" | b")" | b"[" | b"]" | b"{" | b"}");
    if let Some(token) =
        unpaired().find(|token| !is_bracket(&code.source[token.span()])).or(unpaired().next())
    {
        let text = String::from_utf8_lossy(&code.source[token.span()]);
        let fault = if matches!(&*text, ")" | "]" | "}") { "closes nothing" } else { "is never closed" };
        return Err(error(token.start as usize, format!("this {text} {fault}")));
    }
    let is_hole = |at: &usize| hole_spelled(code.text(*at), code.language).is_some();
    // Each hole is a level of recursion in the search.
    if let Some(at) = (0..code.tokens.len()).filter(is_hole).nth(MAX_NESTING) {
        let message = format!("the pattern has too many holes: the limit is {MAX_NESTING}");
        return Err(error(code.tokens[at].start as usize, message));
    }
    if (0..code.tokens.len())
        .all(|at| is_hole(&at) && code.text(at).starts_with(b"$$$") || code.text(at) == b",")
    {
        return Err(error(0, "the pattern has no code to look for"));
    }
    Ok(())
}

/// Whether this language takes the pattern's end for a comment, though it was more likely written for
/// another: `$I--` is not Lua's `$I`, and `$A // $B` is not C's `$A`.
fn ends_in_false_comment(code: Code, lexed: &Lexed) -> bool {
    let Some(last) = lexed.regions.last() else { return false };
    let comment = &code.source[last.span.clone()];
    let is_at_end = last.kind == RegionKind::Comment && last.span.end >= code.source.trim_ascii_end().len();
    let touches_code = code.source[..last.span.start].last().is_some_and(|byte| !byte.is_ascii_whitespace());
    let mut words = comment.split(|&byte| !is_word_byte(byte));
    is_at_end
        && !comment.ends_with(b"*/")
        && (touches_code || words.any(|word| hole_spelled(word, code.language).is_some()))
}
