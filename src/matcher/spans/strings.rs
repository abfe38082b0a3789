//! Finds the strings of a table.

use super::cursor::Cursor;
use super::finder::{Finder, Found, Taker, Wanted};
use crate::automata::{OverBudget, Span};
use crate::matcher::config::Config;
use crate::matcher::filter::StringTable;
use crate::matcher::rewritten::Rewritten;
use crate::scan::Text;
use std::collections::VecDeque;

pub struct TableFinder<'m> {
    table: &'m StringTable,
    config: Config,
    folded: Rewritten,
    /// Those of the prepared text that have not been asked for yet.
    matches: VecDeque<Span>,
}

impl<'m> TableFinder<'m> {
    pub fn new(table: &'m StringTable, config: &Config) -> Self {
        Self { table, config: *config, folded: Rewritten::default(), matches: VecDeque::new() }
    }
}

impl Finder for TableFinder<'_> {
    fn prepare(&mut self, text: Text) {
        let (text, folded) = self.table.as_compared(text.bytes, &mut self.folded);
        let mut to_source = folded.to_source();
        self.matches.clear();
        self.table.scan(text, self.config.preference(), |span| {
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
        let batch_len = self.config.tuning.matches_in_a_batch;
        self.table.scan(text, self.config.preference(), |span| {
            found.spans.push(to_source(span.start)..to_source(span.end));
            let is_wanted = found.spans.len() < batch_len || found.hand_to(take);
            if is_wanted { span.end } else { text.len() }
        });
        found.hand_to(take);
        Ok(())
    }

    fn resume(
        &mut self,
        text: &[u8],
        cursor: &mut Cursor,
        _: Wanted,
        found: &mut Found,
    ) -> Result<(), OverBudget> {
        let starts = cursor.at..cursor.at + cursor.next_stretch(self.config.tuning);
        // The window has room for what decides a match at either end of the stretch.
        let boundary = |at: usize| self.config.encoding().boundary_before(text, at.min(text.len()));
        let base = boundary(starts.start.saturating_sub(1));
        let window = &text[base..boundary(starts.end + self.table.reach())];

        let (window, folded) = self.table.as_compared(window, &mut self.folded);
        let mut to_source = folded.to_source();
        cursor.at = starts.end;
        self.table.scan(window, self.config.preference(), |span| {
            let start = base + to_source(span.start);
            if !starts.contains(&start) {
                return span.start + 1;
            }
            let end = base + to_source(span.end);
            found.spans.push(start..end);
            cursor.at = cursor.at.max(end);
            span.end
        });
        Ok(())
    }

    fn skips_quickly(&self) -> bool {
        true
    }
}
