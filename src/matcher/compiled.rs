//! The main pattern or grammar of a search, with those of `--and` and `--not`.

use super::config::{Config, Engine};
use super::cut_points::CutPoints;
use super::error::Error;
use super::plan::{self, Language, Plan};
use super::required::Required;
use super::source_file::Reading;
use super::spans::Finder;
use super::tree::Polarity;
use crate::automata::LineEnding;
use crate::grammar::Grammar;
use crate::scan::Isa;
use crate::syntax::Encoding;
use std::sync::Arc;

pub struct Matcher {
    pub(super) main: Box<dyn Language>,
    /// Set if it reads each file as source code.
    pub(super) reading: Option<Reading>,
    conditions: Vec<(Box<dyn Language>, Polarity)>,
}

impl Matcher {
    /// Matches what any of `patterns` matches.
    pub fn new(patterns: &[impl AsRef<[u8]>], config: &Config) -> Result<Self, Error> {
        plan::compile_patterns(patterns, config).map(Self::of)
    }

    pub fn from_grammar(grammar: Arc<Grammar>, config: &Config) -> Result<Self, Error> {
        plan::compile_grammar(grammar, config).map(Self::of)
    }

    pub(super) fn of(main: Box<dyn Language>) -> Self {
        Self { main, reading: None, conditions: Vec::new() }
    }

    /// Selects only those lines that also match one of `patterns`, or that match none of them.
    pub fn add_condition(
        &mut self,
        patterns: &[impl AsRef<[u8]>],
        polarity: Polarity,
        config: &Config,
    ) -> Result<(), Error> {
        let mut config = *config;
        config.options.multiline = false;
        if config.engine == Engine::Cyk {
            // A condition is a pattern, and the NFA is a pattern's textbook engine.
            config.engine = Engine::Nfa;
        }
        self.conditions.push((plan::compile_patterns(patterns, &config)?, polarity));
        Ok(())
    }

    pub fn ending(&self) -> LineEnding {
        self.main.traits().config.ending
    }

    pub fn encoding(&self) -> Encoding {
        self.main.traits().config.encoding()
    }

    pub fn isa(&self) -> Isa {
        self.main.traits().config.isa
    }

    /// Whether a match may cross lines, so that a text may be cut only where a [`CutFinder`](super::CutFinder) says.
    pub fn is_multiline(&self) -> bool {
        self.main.traits().config.options.multiline
    }

    pub(super) fn cut_points(&self) -> Option<&CutPoints> {
        // A condition is about a whole line.
        (self.is_multiline() || self.conditions.is_empty()).then(|| self.main.cut_points())?
    }

    /// The name, if any, of each capture group from 1 on.
    pub fn groups(&self) -> &[Option<String>] {
        &self.main.traits().groups
    }

    /// What every text holds in which a line is selected or runs out of budget, provided that it is
    /// valid UTF-8 or is read as bytes. It is worked out anew on each call.
    pub fn required_text(&self) -> Required {
        let conditions = self.conditions.iter().map(|(language, polarity)| (language, *polarity));
        let mut required = Vec::new();
        for (language, polarity) in std::iter::once((&self.main, Polarity::Positive)).chain(conditions) {
            required.extend((polarity == Polarity::Positive).then(|| language.required_text()));
            // A line that is given up here is reported, whatever the later conditions would say of it.
            if language.can_give_up() {
                break;
            }
        }
        Required::all(required)
    }

    /// Whether a pattern or the grammar asks for a character that Windows-1252 lacks, so that a file
    /// that is not UTF-8 could only match in some other code page.
    pub fn needs_code_page(&self) -> bool {
        self.languages().any(Language::needs_code_page)
    }

    /// The last engine of the plan that has run so far. Prefilters may have left it nothing to do,
    /// and then it is one of them.
    pub fn engine_name(&self) -> &'static str {
        self.main.plan().last_engine_run().unwrap_or("none")
    }

    /// What a search does, a sentence for each step.
    pub fn describe_plan(&self) -> Vec<String> {
        self.line_plan().describe()
    }

    /// How lines are selected.
    pub(super) fn line_plan(&self) -> Plan<'_> {
        let conditions = self.conditions.iter().map(|(condition, polarity)| match polarity {
            Polarity::Positive => condition.plan().titled("Then, for --and"),
            Polarity::Negative => condition.plan().negated().titled("Then, for --not"),
        });
        let main = self.main.plan();
        if !self.config().guesses_legacy {
            Plan::all(std::iter::once(main).chain(conditions))
        } else if self.is_multiline() {
            // A search across lines converts the text for itself.
            let converted = |plan| Plan::Converting { plan: Box::new(plan), prefilter_of: None };
            Plan::all(std::iter::once(main).chain(conditions.map(converted)))
        } else {
            let plan = Box::new(Plan::all(std::iter::once(main).chain(conditions)));
            Plan::Converting { plan, prefilter_of: Some(&*self.main) }
        }
    }

    pub(super) fn finder(&self) -> Box<dyn Finder + '_> {
        self.main.finder()
    }

    /// The main language's, which guesses Windows-1252 only if that can change an answer.
    pub(super) fn config(&self) -> Config {
        let mut config = self.main.traits().config;
        config.guesses_legacy &= self.languages().any(|language| language.traits().reads_high_bytes);
        config
    }

    fn languages(&self) -> impl Iterator<Item = &dyn Language> {
        std::iter::once(&*self.main).chain(self.conditions.iter().map(|(language, _)| &**language))
    }
}
