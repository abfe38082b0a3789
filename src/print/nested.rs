//! Events whose matches lie inside each other, as those of `--code` do.
//!
//! Where each match is printed by itself, the outer comes first and whole. Where a line is printed, the
//! formats get matches that do not overlap, as from any pattern.

use super::template::{Spelling, Spliced, Template, outermost};
use crate::automata::{Budget, OverBudget, Span};
use crate::search::Event;

/// What a format needs to know if matches nest.
#[derive(Clone)]
pub struct Nesting {
    /// The names of the holes.
    pub names: Vec<String>,
    /// Matches that nest n deep print n² bytes, so each byte of an inner one costs a step.
    pub budget: u64,
}

/// The matches of one event.
pub(super) struct Nested<'e> {
    event: &'e Event<'e>,
    pub matches: Vec<Span>,
    /// Those of each match in turn, if they are wanted and lie in the event.
    holes: Vec<Option<Span>>,
    holes_each: usize,
    budget: Budget,
    /// The furthest end of the matches that have been paid for.
    covered: usize,
}

impl<'e> Nested<'e> {
    pub fn new(event: &'e Event<'e>, nesting: &Nesting) -> Self {
        let holes_each = if event.groups.is_empty() { 0 } else { nesting.names.len() };
        let mut matches = Vec::new();
        let mut holes = Vec::new();
        // Code never matches nothing. An empty match is one that lies on a line that is not shown.
        for (index, span) in event.matches.iter().enumerate().filter(|(_, span)| !span.is_empty()) {
            matches.push(span.clone());
            let own = &event.groups[index * holes_each..][..holes_each];
            holes.extend(own.iter().map(|hole| place_in(event.whole, (*hole)?)));
        }
        Self { event, matches, holes, holes_each, budget: Budget::new(nesting.budget), covered: 0 }
    }

    pub fn holes(&self, index: usize) -> &[Option<Span>] {
        &self.holes[index * self.holes_each..][..self.holes_each]
    }

    /// Comes before a match is printed by itself.
    pub fn pay_for(&mut self, index: usize) -> Result<(), OverBudget> {
        let span = &self.matches[index];
        let repeated = span.end.min(self.covered).saturating_sub(span.start);
        self.covered = self.covered.max(span.end);
        self.budget.spend(repeated as u64)
    }

    /// The stretches that some match covers.
    pub fn merged(&self) -> Vec<Span> {
        let mut merged = self.matches.clone();
        merged.dedup_by(|next, kept| {
            let overlaps = next.start < kept.end;
            if overlaps {
                kept.end = kept.end.max(next.end);
            }
            overlaps
        });
        merged
    }

    /// Appends what replaces one match.
    pub fn replace(
        &mut self,
        template: &Template,
        index: usize,
        spelling: Spelling,
        out: &mut Vec<u8>,
    ) -> Result<(), OverBudget> {
        let splicer = template.splicer(spelling, self.event.whole, &self.matches, &self.holes);
        splicer.replace(index, &mut self.budget, &mut Spelled { spelling, out })
    }

    /// The event's text with its outermost matches replaced.
    pub fn apply(&mut self, template: &Template) -> Result<Applied, OverBudget> {
        let Event { whole, text: line, .. } = *self.event;
        let spelling = template.spelling(self.event);
        let mut applied = Applied::default();
        let mut copied = 0;
        for index in outermost(&self.matches).collect::<Vec<_>>() {
            let span = self.matches[index].clone();
            spelling.push_from_line(&whole[copied..span.start], &mut applied.text);
            let start = applied.text.len();
            self.replace(template, index, spelling, &mut applied.text)?;
            applied.replacements.push(start..applied.text.len());
            copied = span.end;
            applied.replaced.push(span);
        }
        spelling.push_from_line(line.get(copied..).unwrap_or_default(), &mut applied.text);
        Ok(applied)
    }
}

#[derive(Default)]
pub(super) struct Applied {
    pub text: Vec<u8>,
    /// The matches in the event, and where their replacements lie in `text`.
    pub replaced: Vec<Span>,
    pub replacements: Vec<Span>,
}

/// Where a slice of the block lies in `whole`, if it does.
fn place_in(whole: &[u8], part: &[u8]) -> Option<Span> {
    let start = part.as_ptr().addr().checked_sub(whole.as_ptr().addr())?;
    (start + part.len() <= whole.len()).then(|| start..start + part.len())
}

struct Spelled<'o> {
    spelling: Spelling,
    out: &'o mut Vec<u8>,
}

impl Spliced for Spelled<'_> {
    fn copy(&mut self, old: &[u8]) {
        self.spelling.push_from_line(old, self.out);
    }

    fn insert(&mut self, text: &[u8], _: usize) {
        self.out.extend_from_slice(text);
    }
}
