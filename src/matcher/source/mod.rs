//! Matchers that read a file as source code, or that look inside a grammar's match.
//!
//! [`shape`] finds code with holes, and [`within`] keeps those matches of another matcher that lie in
//! code, comments or strings. Only a file's start can tell where its comments are, so both take each
//! file whole. [`captures`] gives a grammar a group for each of its rules.

mod captures;
mod shape;
mod within;

pub use captures::rule_captures;

use super::compiled::Matcher;
use super::config::Config;
use super::error::Error;
use super::source_file::{Reach, Reading};
use crate::code::{self, Within};
use crate::grammar::Grammar;
use std::sync::Arc;

impl Matcher {
    pub fn from_code(
        pattern: Arc<code::Pattern>,
        language: Option<&'static code::Language>,
        config: &Config,
    ) -> Result<Self, Error> {
        let mut matcher = Self::of(Box::new(shape::Shape::new(pattern, config)?));
        matcher.reading = Some(Reading { language, matches: Reach::Nested });
        Ok(matcher)
    }

    /// Like [`Self::from_grammar`], with a group for each rule: its first use in a match.
    pub fn capturing_rules(grammar: Arc<Grammar>, config: &Config) -> Result<Self, Error> {
        let inner = Self::from_grammar(grammar.clone(), config)?.main;
        Ok(Self::of(Box::new(captures::Capturing::new(inner, &grammar)?)))
    }

    /// Keeps only the matches that lie there.
    pub fn within(mut self, within: Within, language: Option<&'static code::Language>) -> Self {
        let matches = if self.is_multiline() { Reach::AcrossLines } else { Reach::InLines };
        self.reading.get_or_insert(Reading { language, matches });
        self.main = Box::new(within::Confined::new(self.main, within));
        self
    }

    /// Whether a match may lie inside another, or overlap it.
    pub fn nests(&self) -> bool {
        self.reading.is_some_and(|reading| reading.matches == Reach::Nested)
    }

    /// A matcher may take a text in one piece, and yet keep each match within a line.
    pub fn crosses_lines(&self) -> bool {
        self.reading.map_or(self.is_multiline(), |reading| reading.matches != Reach::InLines)
    }
}
