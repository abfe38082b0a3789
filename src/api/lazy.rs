//! Successive matches, found a batch at a time as they are asked for.

use super::compiled::Compiled;
use super::matches::Names;
use super::{Captures, Error, Match};
use crate::automata::{OverBudget, Span};
use crate::matcher::{Cursor, Found, Wanted};

pub struct Lazy<'c, 't> {
    compiled: &'c Compiled,
    text: &'t [u8],
    wanted: Wanted,
    cursor: Cursor,
    batch: Found,
    /// How many of the batch have been handed out.
    taken: usize,
    /// What ended the batch. The matches before it come first.
    failure: Option<OverBudget>,
}

impl<'c, 't> Lazy<'c, 't> {
    pub fn new(compiled: &'c Compiled, text: &'t [u8], wanted: Wanted) -> Self {
        Self {
            compiled,
            text,
            wanted,
            cursor: Cursor::at(0),
            batch: Found::default(),
            taken: 0,
            failure: None,
        }
    }

    #[inline]
    pub fn next_match(&mut self) -> Option<Result<Match<'t>, Error>> {
        Some(self.advance()?.map(|index| Match::new(self.text, self.batch.spans[index].clone())))
    }

    pub fn next_captures(&mut self, names: &Names) -> Option<Result<Captures<'t>, Error>> {
        Some(self.advance()?.map(|index| Captures::of_match(self.text, &self.batch, index, names)))
    }

    /// Where a group lies in the match that was handed out last. Groups are wanted.
    pub fn group_of_last(&self, number: usize) -> Option<Span> {
        let groups = self.batch.groups.len() / self.batch.spans.len();
        self.batch.groups[(self.taken - 1) * groups + number - 1].clone()
    }

    /// Returns the index of the next match in the batch. After an error there is nothing more.
    #[inline]
    fn advance(&mut self) -> Option<Result<usize, Error>> {
        if self.taken == self.batch.spans.len() && !self.cursor.is_past(self.text) {
            self.refill();
        }
        if self.taken == self.batch.spans.len() {
            return self.failure.take().map(|failure| Err(Error::of_search(failure)));
        }
        self.taken += 1;
        Some(Ok(self.taken - 1))
    }

    fn refill(&mut self) {
        let Self { compiled, text, wanted, cursor, batch, .. } = self;
        self.failure =
            compiled.with_scratch(|scratch, _| scratch.find_next(text, cursor, *wanted, batch)).err();
        self.taken = 0;
    }
}
