//! Finds the matches in the lines of a block that are to be shown, and sends both through an [`Outlet`].

use super::context::Shown;
use super::outlet::{Emitted, Outlet, Page, has_matches};
use super::select::Selection;
use crate::automata::{OverBudget, Span};
use crate::input::{BlockText, CHUNK};
use crate::matcher::{Found, Scratch, Wanted};
use crate::scan::{Line, Text};
use crate::search::events::Gap;
use crate::search::output::Problem;
use crate::search::schedule::{Running, Task};
use crate::search::settings::Goal;
use crate::search::shared::Search;
use std::ops::ControlFlow;

/// Matches are found for this many lines at a time: enough for the vector scans to pay, and few
/// enough to stay in the cache.
const BATCH: usize = 512;

pub struct Emitter<'a> {
    search: Search<'a>,
    /// The lines at hand.
    batch: Vec<Shown>,
    /// Their matches, as offsets in the block's text.
    found: Found,
    /// The starts of those on which the matcher ran out of budget.
    given_up: Vec<usize>,
}

impl<'a> Emitter<'a> {
    pub fn new(search: Search<'a>) -> Self {
        Self { search, batch: Vec::new(), found: Found::default(), given_up: Vec::new() }
    }

    /// Hands the lines to the format. Stops early if the search is over.
    pub fn emit<T: Task>(
        &mut self,
        scratch: &mut Scratch,
        page: Page,
        selection: &Selection,
        lines: impl Iterator<Item = Shown>,
        running: &mut Running<T>,
    ) -> Emitted {
        let mut outlet = Outlet::new(self.search, page, running);
        if matches!(self.search.settings.goal, Goal::Lines(_) | Goal::Matches) {
            _ = match self.search.matcher.is_multiline() {
                true => self.emit_across_lines(scratch, &selection.matches, lines, &mut outlet),
                false => self.emit_each_line(scratch, &selection.stretches, lines, &mut outlet),
            };
        }
        outlet.emitted
    }

    /// Whether the matches of a long line go to the format as they are found.
    pub fn streams(&self, shown: &Shown) -> bool {
        let Search { settings, matcher, format, .. } = self.search;
        let needs_matches = settings.wanted().is_some() && has_matches(self.search, shown);
        needs_matches && format.prints_matches_apart() && !matcher.is_multiline()
    }

    /// Hands over the matches in some stretches of a line that it [streams](Self::streams).
    pub fn emit_share<T: Task>(
        &mut self,
        scratch: &mut Scratch,
        page: Page,
        shown: Shown,
        stretches: &[Span],
        running: &mut Running<T>,
    ) -> Emitted {
        let mut outlet = Outlet::new(self.search, page, running);
        _ = self.emit_long_line(scratch, shown, stretches, &mut outlet);
        outlet.emitted
    }

    /// Takes short lines a batch at a time, and each long one by itself.
    fn emit_each_line<T: Task>(
        &mut self,
        scratch: &mut Scratch,
        stretches: &[Span],
        lines: impl Iterator<Item = Shown>,
        outlet: &mut Outlet<T>,
    ) -> ControlFlow<()> {
        self.batch.clear();
        for shown in lines {
            let Line { start, end, .. } = shown.line;
            if end - start <= CHUNK {
                self.batch.push(shown);
                if self.batch.len() == BATCH {
                    self.emit_batch(scratch, outlet)?;
                }
                continue;
            }
            self.emit_batch(scratch, outlet)?;
            let rank = |at: usize| stretches.partition_point(|stretch| stretch.start < at);
            self.emit_long_line(scratch, shown, &stretches[rank(start)..rank(end + 1)], outlet)?;
        }
        self.emit_batch(scratch, outlet)
    }

    fn emit_batch<T: Task>(&mut self, scratch: &mut Scratch, outlet: &mut Outlet<T>) -> ControlFlow<()> {
        self.found.clear();
        self.given_up.clear();
        if let Some(wanted) = self.search.settings.wanted().filter(|_| !self.batch.is_empty()) {
            let with_matches = self.batch.iter().filter(|shown| has_matches(self.search, shown));
            let lines: Vec<Span> = with_matches.map(|shown| shown.line.start..shown.line.end).collect();
            let over_budget = scratch.find_in_lines(outlet.page.text.bytes, &lines, wanted, &mut self.found);
            self.given_up.extend(over_budget.into_iter().map(|index| lines[index].start));
        }
        outlet.send(&self.batch, &self.found, &self.given_up)?;
        self.batch.clear();
        ControlFlow::Continue(())
    }

    /// The line's matches lie in the `stretches`, or anywhere if none are given.
    fn emit_long_line<T: Task>(
        &mut self,
        scratch: &mut Scratch,
        mut shown: Shown,
        stretches: &[Span],
        outlet: &mut Outlet<T>,
    ) -> ControlFlow<()> {
        let streams = self.streams(&shown);
        if !streams && !outlet.has_memory_for(&shown) {
            return ControlFlow::Continue(());
        }
        let line = shown.line.start..shown.line.end;
        let stretches = if stretches.is_empty() { std::slice::from_ref(&line) } else { stretches };
        let text = outlet.page.text.bytes;
        let mut flow = ControlFlow::Continue(());
        let mut outcome = Ok(());
        self.found.clear();
        if let Some(wanted) = self.search.settings.wanted().filter(|_| has_matches(self.search, &shown)) {
            for stretch in stretches {
                outcome = outcome.and(scratch.stream(text, stretch.clone(), wanted, &mut |found| {
                    if streams {
                        flow = outlet.send(&[shown], found, &[]);
                        shown.gap = Gap::None;
                    } else {
                        self.found.spans.append(&mut found.spans);
                        self.found.groups.append(&mut found.groups);
                    }
                    flow.is_continue()
                }));
                flow?;
                if wanted == Wanted::First {
                    break;
                }
            }
        }
        if !streams {
            outlet.send(&[shown], &self.found, &[])?;
        }
        if outcome.is_err() {
            outlet.report(Problem::OverBudget(shown.line.index + 1));
        }
        ControlFlow::Continue(())
    }

    /// Makes one line of each run of lines with matches, as ripgrep does. `matches` have selected them.
    fn emit_across_lines<T: Task>(
        &mut self,
        scratch: &mut Scratch,
        matches: &[Span],
        lines: impl Iterator<Item = Shown>,
        outlet: &mut Outlet<T>,
    ) -> ControlFlow<()> {
        let search = self.search;
        self.batch.clear();
        self.batch.extend(lines.filter(|shown| outlet.has_memory_for(shown)));
        let Some(first) = self.batch.first() else { return ControlFlow::Continue(()) };

        self.found.clear();
        if search.settings.wanted() == Some(Wanted::Groups) && !matches.is_empty() {
            let BlockText { bytes, start, .. } = outlet.page.text;
            // The matches were found within the budget once, but their groups may cost more.
            if let Err(OverBudget) =
                scratch.find_in_whole(Text::new(&bytes[start..]), Wanted::Groups, &mut self.found)
            {
                // With only some of their matches, the lines would be a wrong answer.
                outlet.report(Problem::OverBudget(first.line.index + 1));
                return ControlFlow::Continue(());
            }
            self.found.map(|at| start + at);
        } else {
            self.found.spans.extend_from_slice(matches);
        }

        if search.matcher.crosses_lines() {
            self.batch.dedup_by(|next, run| {
                let is_adjacent = run.line.end + 1 == next.line.start;
                let joins = is_adjacent && has_matches(search, run) && has_matches(search, next);
                if joins {
                    run.line.end = next.line.end;
                }
                joins
            });
        }
        outlet.send(&self.batch, &self.found, &[])
    }
}
