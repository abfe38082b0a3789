//! Finds every match of a pattern in a file.
//!
//! Most files lack one of the pattern's tokens, and are never lexed. In the others, [`starts`] picks
//! the tokens at which a match may start, and [`descent`] tries each on a budget of its own.

mod descent;
mod starts;

use super::expression::Code;
use super::language::Language;
use super::lexer::{Lexed, is_word_byte};
use super::pattern::{Pattern, Rule};
use crate::automata::{OverBudget, Span};
use descent::{Case, Descent};
use memchr::memmem;

/// A `$$$` that passes fewer tokens than this is cheaper to run again than to remember.
const WORTH_REMEMBERING: usize = 8;

/// What a search finds, as offsets in the text.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Matches {
    /// By start, and the longest first. They may nest or overlap.
    pub spans: Vec<Span>,
    /// For each match in turn, what each of the pattern's names stands for.
    pub holes: Vec<Option<Span>>,
    /// The starts at which the budget ran out.
    pub given_up: Vec<usize>,
}

/// One thread's side of a search by shape.
pub struct Searcher<'p> {
    pattern: &'p Pattern,
    case: Case,
    /// The steps for one start.
    budget: u64,
    lexed: Lexed,
}

impl<'p> Searcher<'p> {
    pub fn new(pattern: &'p Pattern, budget: u64) -> Self {
        Self { pattern, case: Case::Exact, budget, lexed: Lexed::default() }
    }

    pub fn ignoring_case(self) -> Self {
        Self { case: Case::Ignored, ..self }
    }

    /// A quick test that fails only if there is no match.
    pub fn may_match(&self, text: &[u8], language: &Language) -> bool {
        let Some(rule) = self.pattern.rule_for(language) else { return false };
        let text = self.case.fold(text);
        rule.required_tokens().all(|token| holds_token(&text, &self.case.fold(token)))
    }

    pub fn find(&mut self, text: &[u8], language: &'static Language) -> Result<Matches, OverBudget> {
        let case = self.case;
        self.find_from(text, language, WORTH_REMEMBERING, |rule, code| starts::candidates(rule, code, case))
    }

    /// The plain twin of [`Self::find`], which tries every token and remembers nothing.
    #[cfg(any(test, fuzzing))]
    pub fn find_plainly(&mut self, text: &[u8], language: &'static Language) -> Result<Matches, OverBudget> {
        self.find_from(text, language, usize::MAX, |_, code| (0..code.tokens.len()).collect())
    }

    fn find_from(
        &mut self,
        text: &[u8],
        language: &'static Language,
        worth_remembering: usize,
        starts: impl Fn(&Rule, Code) -> Vec<usize>,
    ) -> Result<Matches, OverBudget> {
        let mut matches = Matches::default();
        let Some(rule) = self.pattern.rule_for(language) else { return Ok(matches) };
        self.lexed.read(text, language)?;
        let code = Code { source: text, tokens: &self.lexed.tokens, language };
        let mut descent = Descent::new(rule, code, self.case, self.pattern.names().len(), worth_remembering);
        for start in starts(rule, code).into_iter().filter(|&start| starts::may_start(rule, code, start)) {
            match descent.matches_from(start, self.budget) {
                // They come shortest first.
                Ok(found) => found.into_iter().rev().for_each(|found| {
                    matches.spans.push(found.span);
                    matches.holes.extend(found.holes);
                }),
                Err(OverBudget) => matches.given_up.push(code.tokens[start].start as usize),
            }
        }
        Ok(matches)
    }
}

/// Whether `token` stands in the text, and if it is a name, not only as the start of a longer one.
fn holds_token(text: &[u8], token: &[u8]) -> bool {
    let is_name = token.iter().all(|&byte| is_word_byte(byte));
    let ends_there = |start: usize| !text.get(start + token.len()).is_some_and(|&next| is_word_byte(next));
    memmem::find_iter(text, token).any(|start| !is_name || ends_there(start))
}
