//! Context-free grammars for programs.

use super::compiled::{Compiled, by_lines, whole_text_config};
use super::lines::matching_lines;
use super::matches::Names;
use super::{Captures, Error, Match, Matches, Tree};
use crate::automata::{Budget, OverBudget, Span};
use crate::grammar::{self, Notation, Source, forest};
use crate::matcher::{Config, Matcher, rule_captures};
use crate::syntax::Extent;
use std::sync::{Arc, OnceLock};
use std::{fmt, io};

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
    rules: Arc<Rules>,
}

/// What it takes to look inside a match, or to compile again.
struct Rules {
    builder: GrammarBuilder,
    grammar: Arc<grammar::Grammar>,
    /// It is built when a match is first looked into.
    parser: OnceLock<Result<(forest::Captures, Names), Error>>,
}

impl Grammar {
    /// Compiles rules in any [`Notation`], or an expression such as `"f" parens`.
    ///
    /// The first rule is the start. The rules `string`, `balanced`, `parens`, `brackets`, `braces`
    /// and `json` are built in.
    ///
    /// ```
    /// assert!(kgrep::Grammar::new(r#"list = "[" list* "]""#).is_ok());
    /// assert!(kgrep::Grammar::new("list = undefined").is_err());
    /// ```
    pub fn new(rules: &str) -> Result<Self, Error> {
        GrammarBuilder::new(rules).build()
    }

    /// Whether some part of the text matches.
    ///
    /// ```
    /// assert!(kgrep::Grammar::new("'body=' json")?.is_match(r#"body={"ok": [true]}"#)?);
    /// # Ok::<(), kgrep::Error>(())
    /// ```
    pub fn is_match(&self, text: &(impl AsRef<[u8]> + ?Sized)) -> Result<bool, Error> {
        self.compiled.is_match(text.as_ref())
    }

    /// The first match.
    ///
    /// ```
    /// let group = kgrep::Grammar::new("parens")?.find("f(g(x), y) + 1")?;
    /// assert_eq!(group.map(|group| group.as_str()), Some("(g(x), y)".into()));
    /// # Ok::<(), kgrep::Error>(())
    /// ```
    pub fn find<'t>(&self, text: &'t (impl AsRef<[u8]> + ?Sized)) -> Result<Option<Match<'t>>, Error> {
        self.compiled.find_at(text.as_ref(), 0)
    }

    /// All matches. They are found before this returns, so iterating cannot fail.
    ///
    /// ```
    /// assert_eq!(kgrep::Grammar::new("brackets")?.find_iter("a[b[0]] = c[1]")?.count(), 2);
    /// # Ok::<(), kgrep::Error>(())
    /// ```
    pub fn find_iter<'t>(&self, text: &'t (impl AsRef<[u8]> + ?Sized)) -> Result<Matches<'t>, Error> {
        self.compiled.all(text.as_ref())
    }

    /// The first match, with the first use of each rule in its [parse](Self::parse), by the rule's name.
    ///
    /// ```
    /// let call = kgrep::Grammar::new(r"call = name parens ; name = /\w+/")?;
    /// let captures = call.captures("x = max(a, f(b))")?.expect("there is a call");
    /// assert_eq!(captures.name("name").map(|name| name.as_str()), Some("max".into()));
    /// # Ok::<(), kgrep::Error>(())
    /// ```
    pub fn captures<'t>(&self, text: &'t (impl AsRef<[u8]> + ?Sized)) -> Result<Option<Captures<'t>>, Error> {
        let text = text.as_ref();
        self.inside_first(text, |parser, names, span, budget| {
            Ok(Captures::new(text, span.clone(), parser.find(text, span, budget)?, names))
        })
    }

    /// The parse tree of the first match. Of several, it is one with the fewest productions.
    /// Context-sensitive rules give no tree, and that is an error.
    ///
    /// ```
    /// let pair = kgrep::Grammar::new(r"pair = key ':' json ; key = /\w+/")?;
    /// let tree = pair.parse("size:[3, 4]")?.expect("there is a pair");
    /// assert_eq!(Vec::from_iter(tree.children().map(|part| part.rule().to_owned())), ["key", "json"]);
    /// # Ok::<(), kgrep::Error>(())
    /// ```
    pub fn parse<'t>(&self, text: &'t (impl AsRef<[u8]> + ?Sized)) -> Result<Option<Tree<'t>>, Error> {
        let text = text.as_ref();
        self.inside_first(text, |parser, names, span, budget| {
            Ok(Tree::new(text, parser.uses(text, span, budget)?, names))
        })
    }

    /// As [`Regex::matching_lines`](crate::Regex::matching_lines).
    ///
    /// ```
    /// let valid = kgrep::GrammarBuilder::new("json").whole_line(true).build()?;
    /// let lines: std::io::Result<Vec<_>> = valid.matching_lines("[1,\n[2]\n".as_bytes()).collect();
    /// assert_eq!(lines?, [(2, b"[2]".to_vec())]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn matching_lines<R: io::Read>(
        &self,
        reader: R,
    ) -> impl Iterator<Item = io::Result<(u64, Vec<u8>)>> + use<R> {
        let builder = &self.rules.builder;
        let compiled = match self.compiled.matcher().is_multiline() {
            true => builder.compile(&by_lines(&builder.config)).map(|(_, compiled)| compiled),
            false => Ok(self.compiled.clone()),
        };
        matching_lines(compiled, reader)
    }

    /// Finds the first match, and lets `look` parse it again by the rules as they were written.
    fn inside_first<R>(
        &self,
        text: &[u8],
        look: impl FnOnce(&forest::Captures, &Names, Span, &mut Budget) -> Result<R, OverBudget>,
    ) -> Result<Option<R>, Error> {
        let Rules { builder, grammar, parser } = &*self.rules;
        let parser = parser.get_or_init(|| {
            if grammar.sensitive().is_some() {
                return Err(Error::invalid("a context-sensitive derivation is no tree, so it has no parts"));
            }
            let parser = rule_captures(grammar).map_err(Error::of_pattern)?;
            let names = parser.names().iter().cloned().map(Some).collect();
            Ok((parser, names))
        });
        let (parser, names) = parser.as_ref().map_err(Error::clone)?;
        let Some(found) = self.find(text)? else { return Ok(None) };
        let mut budget = Budget::new(builder.config.budget);
        look(parser, names, found.range(), &mut budget).map(Some).map_err(Error::of_search)
    }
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
    ///
    /// ```
    /// assert!(kgrep::GrammarBuilder::new("S -> aSb | ab").build()?.is_match("aabb")?);
    /// # Ok::<(), kgrep::Error>(())
    /// ```
    pub fn new(rules: &str) -> Self {
        Self { rules: rules.into(), start: None, notation: None, config: whole_text_config() }
    }

    /// The notation that the rules are in. Without it, that is told from the text, unless it is `Pda`.
    ///
    /// ```
    /// let hello = kgrep::GrammarBuilder::new(r#"word = "hello""#).notation(kgrep::Notation::Abnf).build()?;
    /// assert!(hello.is_match("HELLO")?, "ABNF's strings ignore case");
    /// # Ok::<(), kgrep::Error>(())
    /// ```
    pub fn notation(&mut self, notation: Notation) -> &mut Self {
        self.notation = Some(notation);
        self
    }

    /// Starts from this rule's name or this expression, and not from the first rule. It is in EBNF,
    /// unless a [notation](Self::notation) is set.
    ///
    /// ```
    /// let item = kgrep::GrammarBuilder::new("list = item+ ; item = /[a-z]/").start("item").build()?;
    /// assert_eq!(item.find_iter("abc")?.count(), 3);
    /// # Ok::<(), kgrep::Error>(())
    /// ```
    pub fn start(&mut self, expression: &str) -> &mut Self {
        self.start = Some(expression.into());
        self
    }

    /// Ignores case, as `-i` does.
    ///
    /// ```
    /// assert!(kgrep::GrammarBuilder::new("'max' parens").ignore_case(true).build()?.is_match("MAX(a)")?);
    /// # Ok::<(), kgrep::Error>(())
    /// ```
    pub fn ignore_case(&mut self, yes: bool) -> &mut Self {
        self.config.options.ignore_case = yes;
        self
    }

    /// Matches only whole lines, as `-x` does.
    ///
    /// ```
    /// assert!(!kgrep::GrammarBuilder::new("parens").whole_line(true).build()?.is_match("(()")?);
    /// # Ok::<(), kgrep::Error>(())
    /// ```
    pub fn whole_line(&mut self, yes: bool) -> &mut Self {
        self.config.options.extent = if yes { Extent::Line } else { Extent::Anywhere };
        self
    }

    /// The steps that parsing may take on one text. The default is a few seconds' worth.
    ///
    /// ```
    /// let palindrome = kgrep::GrammarBuilder::new("S -> aSa | bSb | ε").budget(100_000).build()?;
    /// assert!(palindrome.is_match("abba")?);
    /// # Ok::<(), kgrep::Error>(())
    /// ```
    pub fn budget(&mut self, steps: u64) -> &mut Self {
        self.config.budget = steps;
        self
    }

    /// Compiles the rules. A mistake in them, or a limit passed, is [`Invalid`](crate::ErrorKind::Invalid).
    ///
    /// ```
    /// assert!(kgrep::GrammarBuilder::new("s = ('a'").build().is_err());
    /// ```
    pub fn build(&self) -> Result<Grammar, Error> {
        let (grammar, compiled) = self.compile(&self.config)?;
        let rules = Rules { builder: self.clone(), grammar, parser: OnceLock::new() };
        Ok(Grammar { compiled, rules: Arc::new(rules) })
    }

    fn compile(&self, config: &Config) -> Result<(Arc<grammar::Grammar>, Compiled), Error> {
        let rules = self.rules.strip_prefix('\u{feff}').unwrap_or(&self.rules);
        // As on the command line, a start is a `--rule` that stands before a file of rules.
        let file = self.start.as_ref().map(|_| Source { name: String::new(), text: rules.into() });
        let first = [self.start.as_deref().unwrap_or(rules).to_owned()];
        let grammar = grammar::Grammar::read(file.as_ref(), &first, self.notation, &config.options);
        let grammar = Arc::new(grammar.map_err(|error| match &self.start {
            Some(start) if !error.source.is_empty() => Error::of_grammar(error, start, " of the start"),
            _ => Error::of_grammar(error, &self.rules, ""),
        })?);
        let matcher = Matcher::from_grammar(grammar.clone(), config).map_err(Error::of_pattern)?;
        Ok((grammar, Compiled::new(matcher)))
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
                let long = text.repeat(40);
                let first = grammar.find_iter(&long).unwrap().next();
                assert_eq!(grammar.find(&long).unwrap(), first.clone(), "{}", sample.text());
                assert_eq!(grammar.is_match(&long).unwrap(), first.is_some(), "{}", sample.text());

                let mut expected = sample.spans(&text, Extent::Anywhere);
                expected.dedup_by_key(|span| span.end);
                let found: Vec<_> = grammar.find_iter(&text).unwrap().map(|found| found.range()).collect();
                assert_eq!(found, expected, "{} by\n{}", text.escape_ascii(), sample.text());
            }
        }
    }
}
