//! Finds a grammar's matches in a line.

use super::cursor::Cursor;
use super::finder::{Finder, Found, Wanted};
use crate::automata::{Budget, CacheStats, OverBudget, Span};
use crate::grammar::{Cyk, Earley};
use crate::scan::Text;

/// A text this short is quickest to search whole, even if only its first match is wanted.
const SHORT_TEXT: usize = 256;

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

impl Bound<'_> {
    /// It stops at the first end of a match. If it cannot tell, it says yes.
    fn may_match(&mut self, text: &[u8]) -> bool {
        let mut cursor = Cursor::at(0);
        self.found.clear();
        while self.found.spans.is_empty() && !cursor.is_past(text) {
            if self.finder.resume(text, &mut cursor, Wanted::Any, &mut self.found).is_err() {
                return true;
            }
        }
        !self.found.spans.is_empty()
    }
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

    fn resume(
        &mut self,
        text: &[u8],
        cursor: &mut Cursor,
        wanted: Wanted,
        found: &mut Found,
    ) -> Result<(), OverBudget> {
        cursor.finish();
        // The bounds' matches may lie anywhere and be of any length, so only the parser can stop early.
        if !wanted.is_all()
            && text.len() > SHORT_TEXT
            && let Parser::Earley(parser) = &mut self.parser
        {
            if self.bounds.as_mut().is_some_and(|[_, superset]| !superset.may_match(text)) {
                return Ok(());
            }
            let mut budget = Budget::new(self.budget);
            let first = match wanted {
                Wanted::Any => parser.is_match(text, &mut budget).map(|has_one| has_one.then_some(0..0)),
                _ => parser.first(text, &mut budget),
            };
            // Where the parser gives up, the bounds may still agree.
            if let Ok(first) = first {
                found.spans.extend(first);
                return Ok(());
            }
        }
        self.find_in_whole(text, wanted, found)
    }

    fn cache_stats(&self) -> CacheStats {
        self.bounds.iter().flatten().map(|bound| bound.finder.cache_stats()).sum()
    }
}
