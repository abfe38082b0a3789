//! Context-free grammars for programs.

use super::compiled::{Compiled, config, option_methods, search_methods};
use super::{Error, Match, Matches};
use crate::grammar::{self, Notation, Source};
use crate::matcher::{Config, Matcher};
use crate::syntax::Extent;
use std::fmt;

/// A compiled context-free grammar. It is cheap to clone, and threads may share it.
///
/// It matches the leftmost and longest part of a text that is in its language. The text is read as
/// a [`Regex`](crate::Regex) reads it, and a match may cross lines. A search fails with
/// [`OverBudget`](crate::ErrorKind::OverBudget) once it has used up its [budget](GrammarBuilder::budget).
///
/// ```
/// let nested = kgrep::GrammarBuilder::new("S -> aSb | ab").whole_line(true).build()?;
/// assert!(nested.is_match("aaabbb")?);
/// assert!(!nested.is_match("aaabb")?);
/// # Ok::<(), kgrep::Error>(())
/// ```
#[derive(Clone)]
pub struct Grammar {
    compiled: Compiled,
}

impl Grammar {
    /// Compiles rules in any [`Notation`], or an expression such as `"f" parens`.
    ///
    /// The first rule is the start. The rules `string`, `balanced`, `parens`, `brackets`, `braces`
    /// and `json` are built in.
    pub fn new(rules: &str) -> Result<Self, Error> {
        GrammarBuilder::new(rules).build()
    }

    search_methods!();
}

impl fmt::Debug for Grammar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Grammar").finish_non_exhaustive()
    }
}

/// Compiles a [`Grammar`] with options.
///
/// ```
/// use kgrep::{GrammarBuilder, Notation};
///
/// let rules = "version = number 2(\".\" number)\n number = 1*DIGIT";
/// let number = GrammarBuilder::new(rules).notation(Notation::Abnf).start("number").build()?;
/// assert_eq!(number.find_iter("1.95.0")?.count(), 3);
/// # Ok::<(), kgrep::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct GrammarBuilder {
    rules: String,
    start: Option<String>,
    notation: Option<Notation>,
    config: Config,
}

impl GrammarBuilder {
    /// Starts from the options of [`Grammar::new`].
    pub fn new(rules: &str) -> Self {
        let rules = rules.strip_prefix('\u{feff}').unwrap_or(rules);
        Self { rules: rules.into(), start: None, notation: None, config: config() }
    }

    /// The notation that the rules are in. Without it, that is told from the text, unless it is `Pda`.
    pub fn notation(&mut self, notation: Notation) -> &mut Self {
        self.notation = Some(notation);
        self
    }

    /// Starts from this rule's name or this expression, and not from the first rule. It is in EBNF,
    /// unless a [notation](Self::notation) is set.
    pub fn start(&mut self, expression: &str) -> &mut Self {
        self.start = Some(expression.into());
        self
    }

    option_methods!();

    /// Compiles the rules. A mistake in them, or a limit passed, is [`Invalid`](crate::ErrorKind::Invalid).
    pub fn build(&self) -> Result<Grammar, Error> {
        // As on the command line, a start is a `--rule` that stands before a file of rules.
        let file =
            self.start.as_ref().map(|_| Source { name: String::new(), text: self.rules.clone().into() });
        let first = std::slice::from_ref(self.start.as_ref().unwrap_or(&self.rules));
        let grammar = grammar::Grammar::read(file.as_ref(), first, self.notation, &self.config.options);
        let grammar = grammar.map_err(|error| match &file {
            Some(file) if file.name != error.source => Error::of_grammar(error, " of the start"),
            _ => Error::of_grammar(error, ""),
        })?;
        let matcher = Matcher::from_grammar(grammar.into(), &self.config).map_err(Error::of_pattern)?;
        Ok(Grammar { compiled: Compiled::new(matcher) })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grammar::random::{Features, Random, Sample};

    /// Here the regular subset and superset stand before the parser, as they do in a search.
    #[test]
    fn the_matches_of_random_grammars_are_those_that_brute_force_derives() {
        for seed in 0..30 {
            let mut random = Random::with_seed(seed);
            let features =
                Features { operators: seed % 2 == 0, skip: seed % 5 == 0, assertions: seed % 7 == 0 };
            let sample = Sample::new(&mut random, features);
            let grammar = Grammar::new(&sample.text()).unwrap();
            for text in (0..8).map(|_| random.text(b"aaabbb-\n", 14)) {
                let mut expected = sample.spans(&text, Extent::Anywhere);
                expected.dedup_by_key(|span| span.end);
                let found: Vec<_> = grammar.find_iter(&text).unwrap().map(|found| found.range()).collect();
                assert_eq!(found, expected, "{} by\n{}", text.escape_ascii(), sample.text());
            }
        }
    }
}
