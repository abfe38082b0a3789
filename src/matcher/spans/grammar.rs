//! Finds a grammar's matches in a line.

use super::finder::{Finder, Found, Wanted};
use crate::automata::{Budget, CacheStats, OverBudget, Span};
use crate::grammar::{Cyk, Earley};
use crate::scan::Text;

pub enum Parser {
    Earley(Box<Earley>),
    Cyk(Box<Cyk>),
}

impl Parser {
    pub fn is_match(&mut self, line: &[u8], budget: &mut Budget) -> Result<bool, OverBudget> {
        match self {
            Self::Earley(parser) => parser.is_match(line, budget),
            Self::Cyk(parser) => parser.is_match(line, budget),
        }
    }

    fn spans(&mut self, line: &[u8], budget: &mut Budget, spans: &mut Vec<Span>) -> Result<(), OverBudget> {
        match self {
            Self::Earley(parser) => parser.spans(line, budget, spans),
            Self::Cyk(parser) => parser.spans(line, budget, spans),
        }
    }
}

/// A finder for a regular subset or superset of the language, and what it found last.
struct Bound<'m> {
    finder: Box<dyn Finder + 'm>,
    found: Found,
}

pub struct GrammarFinder<'m> {
    bounds: Option<[Bound<'m>; 2]>,
    parser: Parser,
    budget: u64,
    spans: Vec<Span>,
}

impl<'m> GrammarFinder<'m> {
    /// `bounds` find the matches of a subset and of a superset of the language.
    pub fn new(parser: Parser, bounds: Option<[Box<dyn Finder + 'm>; 2]>, budget: u64) -> Self {
        let bounds = bounds.map(|finders| finders.map(|finder| Bound { finder, found: Found::default() }));
        Self { bounds, parser, budget, spans: Vec::new() }
    }
}

impl Finder for GrammarFinder<'_> {
    fn prepare(&mut self, text: Text) {
        self.bounds.iter_mut().flatten().for_each(|bound| bound.finder.prepare(text));
    }

    fn find(&mut self, text: &[u8], line: Span, _: Wanted, found: &mut Found) -> Result<(), OverBudget> {
        if let Some([subset, superset]) = &mut self.bounds {
            for bound in [&mut *subset, &mut *superset] {
                bound.found.clear();
                bound.finder.find(text, line.clone(), Wanted::Spans, &mut bound.found)?;
            }
            // Whatever lies between two languages with the same matches has those matches too.
            if subset.found.spans == superset.found.spans {
                found.spans.append(&mut subset.found.spans);
                return Ok(());
            }
        }
        self.spans.clear();
        self.parser.spans(&text[line.clone()], &mut Budget::new(self.budget), &mut self.spans)?;
        // That drops each empty match that touches the one before it.
        self.spans.dedup_by_key(|span| span.end);
        found.spans.extend(self.spans.iter().map(|span| line.start + span.start..line.start + span.end));
        Ok(())
    }

    fn cache_stats(&self) -> CacheStats {
        self.bounds.iter().flatten().map(|bound| bound.finder.cache_stats()).sum()
    }
}
