//! Finds the strings of a table.

use super::finder::{Finder, Found, Wanted};
use crate::automata::{OverBudget, Preference, Span};
use crate::matcher::filter::StringTable;
use crate::matcher::rewritten::Rewritten;
use crate::scan::Text;
use std::collections::VecDeque;

pub struct TableFinder<'m> {
    table: &'m StringTable,
    preference: Preference,
    folded: Rewritten,
    /// Those of the prepared text that have not been asked for yet.
    matches: VecDeque<Span>,
}

impl<'m> TableFinder<'m> {
    pub fn new(table: &'m StringTable, preference: Preference) -> Self {
        Self { table, preference, folded: Rewritten::default(), matches: VecDeque::new() }
    }
}

impl Finder for TableFinder<'_> {
    fn prepare(&mut self, text: Text) {
        let (text, folded) = self.table.as_compared(text.bytes, &mut self.folded);
        let mut to_source = folded.to_source();
        self.matches.clear();
        self.table.scan(text, self.preference, |span| {
            self.matches.push_back(to_source(span.start)..to_source(span.end));
            span.end
        });
    }

    fn find(&mut self, _: &[u8], line: Span, _: Wanted, found: &mut Found) -> Result<(), OverBudget> {
        while let Some(span) = self.matches.pop_front_if(|span| span.start < line.end) {
            found.spans.push(span);
        }
        Ok(())
    }
}
