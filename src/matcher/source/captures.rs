//! A grammar's rules as its groups. Each match is parsed again, and only if its groups are wanted.

use crate::automata::{Budget, CacheStats, OverBudget, Span};
use crate::grammar::forest::{Captures, TooBig};
use crate::grammar::{Grammar, MAX_SYMBOLS};
use crate::matcher::cut_points::CutPoints;
use crate::matcher::error::Error;
use crate::matcher::plan::{Language, Plan, Traits};
use crate::matcher::required::Required;
use crate::matcher::spans::{Finder, Found, Wanted};
use crate::scan::Text;

pub fn rule_captures(grammar: &Grammar) -> Result<Captures, Error> {
    Captures::new(grammar).map_err(|TooBig| {
        Error::TooBig(format!("the grammar is too big to capture from: the limit is {MAX_SYMBOLS} symbols"))
    })
}

pub struct Capturing {
    traits: Traits,
    inner: Box<dyn Language>,
    captures: Captures,
}

impl Capturing {
    pub fn new(inner: Box<dyn Language>, grammar: &Grammar) -> Result<Self, Error> {
        let captures = rule_captures(grammar)?;
        let groups = captures.names().iter().cloned().map(Some).collect();
        Ok(Self { traits: Traits { groups, ..inner.traits().clone() }, inner, captures })
    }

    /// Appends the groups of each of the `matches` in a line.
    fn capture(
        &self,
        text: &[u8],
        line: Span,
        matches: &[Span],
        groups: &mut Vec<Option<Span>>,
    ) -> Result<(), OverBudget> {
        let in_text = |group: Span| line.start + group.start..line.start + group.end;
        for span in matches {
            let in_line = span.start - line.start..span.end - line.start;
            let mut budget = Budget::new(self.traits.config.budget);
            let found = self.captures.find(&text[line.clone()], in_line, &mut budget)?;
            groups.extend(found.into_iter().map(|group| group.map(in_text)));
        }
        Ok(())
    }
}

impl Language for Capturing {
    fn traits(&self) -> &Traits {
        &self.traits
    }

    fn plan(&self) -> Plan<'_> {
        self.inner.plan()
    }

    fn finder(&self) -> Box<dyn Finder + '_> {
        Box::new(CapturingFinder { language: self, finder: self.inner.finder() })
    }

    fn required_text(&self) -> Required {
        self.inner.required_text()
    }

    fn can_give_up(&self) -> bool {
        self.inner.can_give_up()
    }

    fn needs_code_page(&self) -> bool {
        self.inner.needs_code_page()
    }

    fn engine_name(&self) -> Option<&'static str> {
        self.inner.engine_name()
    }

    fn describe_engine(&self, lines: &str) -> String {
        self.inner.describe_engine(lines)
    }

    fn cut_points(&self) -> Option<&CutPoints> {
        self.inner.cut_points()
    }
}

struct CapturingFinder<'m> {
    language: &'m Capturing,
    finder: Box<dyn Finder + 'm>,
}

impl Finder for CapturingFinder<'_> {
    fn prepare(&mut self, text: Text) {
        self.finder.prepare(text);
    }

    fn find(&mut self, text: &[u8], line: Span, wanted: Wanted, found: &mut Found) -> Result<(), OverBudget> {
        if wanted != Wanted::Groups {
            return self.finder.find(text, line, wanted, found);
        }
        let first = found.spans.len();
        let outcome = self
            .finder
            .find(text, line.clone(), Wanted::Spans, found)
            .and_then(|()| self.language.capture(text, line, &found.spans[first..], &mut found.groups));
        if outcome.is_err() {
            // A match without its groups would be replaced by the wrong text.
            found.spans.truncate(first);
            found.groups.truncate(first * self.language.traits.groups.len());
        }
        outcome
    }

    fn cache_stats(&self) -> CacheStats {
        self.finder.cache_stats()
    }
}
