//! Finds the strings of a table.

use super::finder::{Finder, Found, Taker, Wanted};
use crate::automata::{OverBudget, Preference, Span};
use crate::matcher::config::Config;
use crate::matcher::filter::StringTable;
use crate::matcher::rewritten::Rewritten;
use crate::scan::Text;
use std::collections::VecDeque;

pub struct TableFinder<'m> {
    table: &'m StringTable,
    preference: Preference,
    batch_len: usize,
    folded: Rewritten,
    /// Those of the prepared text that have not been asked for yet.
    matches: VecDeque<Span>,
}

impl<'m> TableFinder<'m> {
    pub fn new(table: &'m StringTable, config: &Config) -> Self {
        Self {
            table,
            preference: config.preference(),
            batch_len: config.tuning.matches_in_a_batch,
            folded: Rewritten::default(),
            matches: VecDeque::new(),
        }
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

    fn stream(&mut self, line: Text, _: Wanted, take: &mut Taker) -> Result<(), OverBudget> {
        let (text, folded) = self.table.as_compared(line.bytes, &mut self.folded);
        let mut to_source = folded.to_source();
        let mut found = Found::default();
        self.table.scan(text, self.preference, |span| {
            found.spans.push(to_source(span.start)..to_source(span.end));
            let is_wanted = found.spans.len() < self.batch_len || found.hand_to(take);
            if is_wanted { span.end } else { text.len() }
        });
        found.hand_to(take);
        Ok(())
    }
}
