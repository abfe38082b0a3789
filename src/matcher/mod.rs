//! From patterns or a grammar to "which lines of this block match?" and "where?".
//!
//! A [`Matcher`] is immutable and shared. Each thread asks it for a [`Scratch`], which holds all
//! that a search changes. Behind both stands a [`Language`]: a [`pattern`], a [`list`] of strings or
//! a [`grammar`]. It offers a [`Sieve`], which selects lines a block at a time, and a [`Finder`],
//! which is asked for the matches in a line only when they are to be shown.

mod barriers;
mod contest;
mod factors;
mod finder;
mod grammar;
mod landmarks;
mod legacy;
mod list;
mod literal_filter;
mod pattern;
mod regular;
mod required;
mod rewritten;
mod scratch;
mod sieve;
mod simplify;
mod starts;
mod stream_filter;
mod superset;
#[cfg(test)]
mod tests;

pub use barriers::Barriers;
pub use required::{Case, Required};
pub use scratch::Scratch;
pub use sieve::Verdicts;

use crate::automata::{Budget, CacheStats, LineEnding, OverBudget, Span, TooBig};
use crate::grammar::Grammar;
use crate::scan::{Isa, Text};
use crate::syntax::{self, Ast, Encoding, Options};
use sieve::Sieve;
use std::sync::Arc;

/// Enough for some tens of thousands of states, which few patterns ever build.
pub const DEFAULT_CACHE: usize = 8 << 20;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Engine {
    /// Filters first, then whichever engine is fastest.
    #[default]
    Auto,
    Dfa,
    Nfa,
    Backtrack,
    Cyk,
}

#[derive(Clone, Copy, Debug)]
pub struct Config {
    pub options: Options,
    /// Ignores case unless a capital letter is spelled out.
    pub smart_case: bool,
    /// `CrLf` gives way to `Lf` for a pattern that names CR.
    pub ending: LineEnding,
    /// Reads a line that is not UTF-8 as Windows-1252.
    pub guesses_legacy: bool,
    pub engine: Engine,
    pub cache_limit: usize,
    pub budget: u64,
    pub isa: Isa,
}

impl Default for Config {
    fn default() -> Self {
        Self {
            options: Options::default(),
            smart_case: false,
            ending: LineEnding::Lf,
            guesses_legacy: false,
            engine: Engine::Auto,
            cache_limit: DEFAULT_CACHE,
            budget: Budget::DEFAULT_STEPS,
            isa: Isa::best(),
        }
    }
}

#[derive(Debug)]
pub enum Error {
    /// With the pattern that it points into.
    Syntax(syntax::Error, Vec<u8>),
    TooBig(String),
    /// The engine that was forced cannot run this, for the reason given.
    WrongEngine(&'static str),
}

impl From<TooBig> for Error {
    fn from(error: TooBig) -> Self {
        Self::TooBig(error.to_string())
    }
}

impl std::fmt::Display for Error {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Syntax(error, _) => error.kind.fmt(f),
            Self::TooBig(message) => f.write_str(message),
            Self::WrongEngine(reason) => f.write_str(reason),
        }
    }
}

/// How much a [`Finder`] is to find in a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wanted {
    /// Some span if there is a match, and else none.
    Any,
    /// The first match, and more if they come at no cost.
    First,
    FirstWithGroups,
    Spans,
    /// All matches, with their groups.
    Groups,
}

#[derive(Debug, Default)]
pub struct Found {
    /// Successive matches. An empty one never touches the one before it.
    pub spans: Vec<Span>,
    /// For [`Wanted::Groups`]: the capture groups of each match in turn, from group 1 on.
    pub groups: Vec<Option<Span>>,
}

impl Found {
    pub fn clear(&mut self) {
        self.spans.clear();
        self.groups.clear();
    }

    pub fn map(&mut self, mut change: impl FnMut(usize) -> usize) {
        for span in self.spans.iter_mut().chain(self.groups.iter_mut().flatten()) {
            *span = change(span.start)..change(span.end);
        }
    }
}

trait Finder: Send {
    /// Comes before each line of a text is searched in turn, for work that is faster in bulk.
    fn prepare(&mut self, text: Text);

    /// Appends the matches in `text[line]`, as offsets in `text`.
    fn find(&mut self, text: &[u8], line: Span, wanted: Wanted, found: &mut Found) -> Result<(), OverBudget>;

    fn cache_stats(&self) -> CacheStats {
        CacheStats::default()
    }
}

/// What callers need to know of a language.
#[derive(Clone, Debug)]
struct Traits {
    /// As it applies to this language.
    config: Config,
    /// The name, if any, of each capture group from 1 on.
    groups: Vec<Option<String>>,
    /// It matters which character a byte beyond ASCII stands for.
    reads_high_bytes: bool,
    engine_name: &'static str,
}

trait Language: Send + Sync {
    fn traits(&self) -> &Traits;

    /// In multiline mode it is optional, and a filter: where it lets no line pass, there is no match.
    fn sieve(&self) -> Option<Box<dyn Sieve + '_>>;

    fn finder(&self) -> Box<dyn Finder + '_>;

    /// A filter that need not know which lines are Windows-1252.
    fn legacy_filter(&self) -> Option<Box<dyn Sieve + '_>> {
        None
    }

    fn barriers(&self) -> Option<Arc<Barriers>> {
        None
    }

    fn required_text(&self) -> Required;

    /// What a search does, a sentence for each step.
    fn plan(&self) -> Vec<String>;
}

pub struct Matcher {
    main: Box<dyn Language>,
    /// Each with whether a line must match it, or must not.
    conditions: Vec<(Box<dyn Language>, bool)>,
}

impl Matcher {
    /// Matches what any of `patterns` matches.
    pub fn new(patterns: &[impl AsRef<[u8]>], config: &Config) -> Result<Self, Error> {
        let main: Box<dyn Language> = match list::List::from_patterns(patterns, config) {
            Some(list) => Box::new(list),
            None => Box::new(pattern::Pattern::parse(patterns, config)?),
        };
        Ok(Self { main, conditions: Vec::new() })
    }

    pub fn from_grammar(grammar: Arc<Grammar>, config: &Config) -> Result<Self, Error> {
        Ok(Self { main: grammar::compile(grammar, config)?, conditions: Vec::new() })
    }

    /// Selects only those lines for which matching one of `patterns` is as `wanted`.
    pub fn require(
        &mut self,
        patterns: &[impl AsRef<[u8]>],
        wanted: bool,
        config: &Config,
    ) -> Result<(), Error> {
        let engine = if config.engine == Engine::Cyk { Engine::Nfa } else { config.engine };
        let config = Config { engine, options: Options { multiline: false, ..config.options }, ..*config };
        self.conditions.push((Self::new(patterns, &config)?.main, wanted));
        Ok(())
    }

    pub fn scratch(&self) -> Scratch<'_> {
        Scratch::new(self)
    }

    pub fn ending(&self) -> LineEnding {
        self.main.traits().config.ending
    }

    pub fn isa(&self) -> Isa {
        self.main.traits().config.isa
    }

    /// Whether a match may cross lines, so that a text may be cut only at [`Self::barriers`].
    pub fn is_multiline(&self) -> bool {
        self.main.traits().config.options.multiline
    }

    pub fn barriers(&self) -> Option<Arc<Barriers>> {
        self.main.barriers()
    }

    /// The name, if any, of each capture group from 1 on.
    pub fn groups(&self) -> &[Option<String>] {
        &self.main.traits().groups
    }

    pub fn engine_name(&self) -> &'static str {
        self.main.traits().engine_name
    }

    /// What every text holds in which a line is selected, provided that it is valid UTF-8 or is read
    /// as bytes. It is worked out anew on each call.
    pub fn required_text(&self) -> Required {
        let also = self.conditions.iter().filter(|(_, wanted)| *wanted).map(|(language, _)| language);
        Required::all(std::iter::once(&self.main).chain(also).map(|language| language.required_text()))
    }

    /// What a search does, a sentence for each step.
    pub fn plan(&self) -> Vec<String> {
        let mut steps = self.main.plan();
        let required = self.required_text();
        if required != Required::Anything {
            steps.insert(0, format!("A file must hold {required}. With an index, others are not read."));
        }
        for (condition, wanted) in &self.conditions {
            let plan = condition.plan().join(" ");
            steps.push(format!("Then, for {}: {plan}", if *wanted { "--and" } else { "--not" }));
        }
        steps
    }
}

impl Config {
    /// Parses patterns, and returns the configuration that they make of this one.
    pub fn parse(&self, patterns: &[impl AsRef<[u8]>]) -> Result<(syntax::Pattern, Self), Error> {
        let parse = |options: &Options| {
            syntax::parse(patterns, options).map_err(|error| {
                let pattern = patterns[error.index].as_ref().to_vec();
                Error::Syntax(error, pattern)
            })
        };
        let mut pattern = parse(&self.options)?;
        let config = self.given(pattern.names_capital, pattern.names_cr);
        if config.options.ignore_case != self.options.ignore_case {
            pattern = parse(&config.options)?;
        }
        Ok((pattern, config))
    }

    /// Settles what depends on the characters that a pattern or grammar spells out.
    pub fn given(mut self, names_capital: bool, names_cr: bool) -> Self {
        self.options.ignore_case |= self.smart_case && !names_capital;
        if names_cr && self.ending == LineEnding::CrLf {
            self.ending = LineEnding::Lf;
        }
        self
    }

    fn encoding(&self) -> Encoding {
        self.options.encoding
    }
}

/// The set that a node reads or tests, if it is a leaf.
fn leaf_set(ast: &Ast) -> Option<syntax::CharSet> {
    if let Ast::Look(look) = ast { Some(look.set.clone()) } else { ast.as_set() }
}
