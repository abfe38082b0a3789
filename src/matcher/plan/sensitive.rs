//! A context-sensitive grammar as a matcher: a regular superset, and then a search for a derivation.

use super::language::{Language, Plan, Traits};
use super::regular::Regular;
use crate::automata::{Budget, OverBudget, Span};
use crate::grammar::{Grammar, Sensitive};
use crate::matcher::config::{Config, Engine};
use crate::matcher::error::Error;
use crate::matcher::lines::{BoxedSelector, EachLine};
use crate::matcher::required::Required;
use crate::matcher::spans::{Finder, Found, Wanted};
use crate::scan::Text;
use std::sync::Arc;

pub struct ContextSensitive {
    traits: Traits,
    rules: Arc<Sensitive>,
    superset: Regular,
    needs_code_page: bool,
}

impl ContextSensitive {
    pub fn new(
        grammar: &Grammar,
        rules: Arc<Sensitive>,
        config: Config,
        needs_code_page: bool,
    ) -> Result<Self, Error> {
        if config.engine != Engine::Auto {
            return Err(Error::WrongEngine(
                "this grammar is context-sensitive, so only --engine=auto can run it",
            ));
        }
        let superset = Regular::new(&config.options.with_edges(grammar.superset()), config)?;
        let traits = Traits { config, groups: Vec::new(), reads_high_bytes: true };
        Ok(Self { traits, rules, superset, needs_code_page })
    }
}

impl Language for ContextSensitive {
    fn traits(&self) -> &Traits {
        &self.traits
    }

    fn plan(&self) -> Plan<'_> {
        if self.traits.config.options.multiline {
            return Plan::AcrossLines { prefilter: Some(&self.superset), language: self };
        }
        let superset = Plan::Regular(&self.superset).titled("Keep the lines that match a regular superset");
        Plan::all([superset, Plan::Engine(self)])
    }

    fn finder(&self) -> Box<dyn Finder + '_> {
        Box::new(Deriver { rules: &self.rules, budget: self.traits.config.budget })
    }

    /// A line that the superset rejects never reaches the search, so it cannot run out of budget either.
    fn required_text(&self) -> Required {
        self.superset.text_let_through()
    }

    fn can_give_up(&self) -> bool {
        true
    }

    fn engine_name(&self) -> Option<&'static str> {
        Some("derivation search")
    }

    fn describe_engine(&self, lines: &str) -> String {
        format!(
            "Check the neighbours and the counts of the letters in {lines}, then search for a derivation \
             from both of its ends, for at most {} steps each.",
            self.traits.config.budget
        )
    }

    fn needs_code_page(&self) -> bool {
        self.needs_code_page
    }

    fn engine(&self) -> BoxedSelector<'_> {
        let Config { ending, budget, .. } = self.traits.config;
        let is_match = move |line: &[u8]| self.rules.is_match(line, &mut Budget::new(budget));
        Box::new(EachLine { is_match, ending })
    }
}

struct Deriver<'m> {
    rules: &'m Sensitive,
    budget: u64,
}

impl Finder for Deriver<'_> {
    fn prepare(&mut self, _: Text) {}

    fn find(&mut self, text: &[u8], line: Span, _: Wanted, found: &mut Found) -> Result<(), OverBudget> {
        let mut spans = Vec::new();
        self.rules.spans(&text[line.clone()], &mut Budget::new(self.budget), &mut spans)?;
        // That drops each empty match that touches the one before it.
        spans.dedup_by_key(|span| span.end);
        found.spans.extend(spans.iter().map(|span| line.start + span.start..line.start + span.end));
        Ok(())
    }
}
