//! Earley's algorithm, with a lazy [DFA](dfa) for each rule in place of dotted productions.
//!
//! At each position the chart holds *items*: a state of some rule's automaton, with the
//! [frames](stack) in which that rule began. An item *scans* the next character; *predicts* a rule,
//! which calls it and waits in its new frame; or *completes* its own rule, which returns to all who
//! wait in its frames.
//!
//! A completion is a cell of the [CYK](super::cyk) table. So this fills the same table, column by
//! column and only where a parse can use it, as Graham, Harrison and Ruzzo showed. Each frame
//! returns at most once at a position, so the worst case is n³/64 steps, whatever the grammar.
//!
//! One pass finds every match. An item of the [top](super::network) remembers where it started, and
//! the matches found so far stay open to revision: a later one that starts no further right
//! replaces them.

mod dfa;
mod stack;

use super::expr::RuleId;
use super::language::Grammar;
use super::network::{Network, SiteId};
use crate::automata::{Budget, OverBudget, Span};
use crate::syntax::EDGE;
use dfa::{Dfa, DfaState};
use stack::{Caller, FrameSets, Item, Origin, Stack, merge, push};
use std::sync::Arc;

/// What an item costs at a position where something is called or returns, against 1 elsewhere.
const ITEM_STEPS: u64 = 4;

/// A run of scans is paid for when it ends, so it must not be able to overdraw the budget by much.
const MOST_SCANNING: usize = 16;

/// The chart may hold a byte for every two steps of the budget, and never less than this.
const LEAST_MEMORY: usize = 1 << 20;

/// The mutable half of a search by grammar. Each thread needs its own.
pub struct Earley {
    network: Arc<Network>,
    dfa: Dfa,
    /// The items that this position has yet to handle.
    items: Vec<Item<DfaState>>,
    /// The items of the next position.
    scanned: Vec<Item<DfaState>>,
    stack: Stack,
    /// The rules called at this position, in the order of their frames, and the callers of each.
    called: Vec<RuleId>,
    callers: Vec<Vec<Caller>>,
    /// The number of those callers.
    calls: usize,
    /// For each call site, the frames that have been resumed there at this position. A last row
    /// holds the frames that have returned.
    resumed: FrameSets,
    /// The starts of the matches that end at this position.
    accepted: Vec<usize>,
    matches: Matches,
    memory_limit: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Goal {
    AnyMatch,
    FirstMatch,
    AllMatches,
}

/// A position in a line, and the class of the character before it.
struct Cursor<'l> {
    line: &'l [u8],
    at: usize,
    behind: usize,
}

impl Cursor<'_> {
    /// Reads on while `next` has a state for the column of the position, and returns the last one.
    #[inline]
    fn read_while<S: Copy>(
        &mut self,
        network: &Network,
        dfa: &Dfa,
        mut state: S,
        mut next: impl FnMut(S, usize) -> Option<S>,
    ) -> S {
        let Self { line, mut at, mut behind } = *self;
        while at < line.len() {
            let (c, len) = network.encoding.char_at(line, at);
            let ahead = network.alphabet.class(c);
            let Some(after) = next(state, dfa.column(behind, ahead)) else { break };
            state = after;
            at += len;
            behind = ahead;
        }
        self.at = at;
        self.behind = behind;
        state
    }
}

impl Earley {
    /// `cache_limit` bounds the bytes of the lazy DFA.
    pub fn new(grammar: &Grammar, cache_limit: usize) -> Self {
        let network = Arc::clone(&grammar.network);
        Self {
            dfa: Dfa::new(Arc::clone(&network), cache_limit),
            items: Vec::new(),
            scanned: Vec::new(),
            stack: Stack::default(),
            called: Vec::new(),
            callers: vec![Vec::new(); network.entries.len()],
            calls: 0,
            resumed: FrameSets::new(network.sites.len() + 1),
            accepted: Vec::new(),
            matches: Matches::default(),
            memory_limit: 0,
            network,
        }
    }

    pub fn is_match(&mut self, line: &[u8], budget: &mut Budget) -> Result<bool, OverBudget> {
        self.run(line, Goal::AnyMatch, budget)?;
        Ok(!self.matches.0.is_empty())
    }

    /// Appends the successive leftmost-longest matches, with an empty one where no longer one starts.
    pub fn spans(&mut self, line: &[u8], budget: &mut Budget, out: &mut Vec<Span>) -> Result<(), OverBudget> {
        self.run(line, Goal::AllMatches, budget)?;
        out.append(&mut self.matches.0);
        Ok(())
    }

    /// The first of the [`spans`](Self::spans). It reads on only while some parse might still replace that.
    pub fn first(&mut self, line: &[u8], budget: &mut Budget) -> Result<Option<Span>, OverBudget> {
        self.run(line, Goal::FirstMatch, budget)?;
        Ok(self.matches.0.first().cloned())
    }

    fn run(&mut self, line: &[u8], goal: Goal, budget: &mut Budget) -> Result<(), OverBudget> {
        self.reset(budget);
        let top = self.network.entries[self.network.top()];
        // Where a match starts does not matter then, so one item can stand for all the starts.
        if goal == Goal::AnyMatch {
            let dot = self.dfa.singleton(self.network.search_entry);
            self.items.push(Item { dot, origin: Origin::Start(0) });
        }
        let mut cursor = Cursor { line, at: 0, behind: self.network.class(EDGE) };
        loop {
            self.dfa.make_room(self.items.iter_mut().map(|item| &mut item.dot));
            let seeks_new_starts = match goal {
                Goal::AnyMatch => false,
                Goal::FirstMatch => self.matches.0.is_empty(),
                Goal::AllMatches => true,
            };
            let new_start = seeks_new_starts.then(|| self.dfa.singleton(top));
            self.scan_ahead(&mut cursor, new_start, budget)?;
            self.items.extend(new_start.map(|dot| Item { dot, origin: Origin::Start(cursor.at) }));

            let (c, len) = self.network.encoding.char_at(line, cursor.at);
            let ahead = self.network.class(c);
            self.close(self.dfa.column(cursor.behind, ahead), budget)?;
            self.advance(cursor.at);
            let has_match = !self.matches.0.is_empty();
            let is_decided = match goal {
                Goal::AnyMatch => has_match || self.items.is_empty(),
                Goal::FirstMatch => has_match && self.items.is_empty(),
                Goal::AllMatches => false,
            };
            if is_decided || c == EDGE {
                return Ok(());
            }
            cursor.at += len;
            cursor.behind = ahead;
        }
    }

    /// The last line may have run out of budget anywhere.
    fn reset(&mut self, budget: &Budget) {
        self.memory_limit = usize::try_from(budget.left() / 2).unwrap_or(usize::MAX).max(LEAST_MEMORY);
        self.called.drain(..).for_each(|rule| self.callers[rule].clear());
        self.stack.keep_through(None);
        self.resumed.clear();
        if self.resumed.bytes() > LEAST_MEMORY / 2 {
            self.resumed = FrameSets::new(self.network.sites.len() + 1);
        }
        self.items.clear();
        self.scanned.clear();
        self.accepted.clear();
        self.matches.0.clear();
    }

    /// Runs as a plain DFA for as long as every item only scans, and no match can begin in `new_start`.
    #[inline]
    fn scan_ahead(
        &mut self,
        cursor: &mut Cursor,
        new_start: Option<DfaState>,
        budget: &mut Budget,
    ) -> Result<(), OverBudget> {
        let Self { network, dfa, items, .. } = self;
        let none_begins =
            |column| new_start.is_none_or(|state| dfa.read_only(state, column) == Some(DfaState::DEAD));
        let scan = |state, column| dfa.read_only(state, column).filter(|&next| next != DfaState::DEAD);
        let start = cursor.at;
        // One parse, or one and the search for a later start, is the rule: their states stay in registers.
        match &mut items[..] {
            [one] => {
                let next = |state, column| scan(state, column).filter(|_| none_begins(column));
                one.dot = cursor.read_while(network, dfa, one.dot, next);
            }
            [one, two] => {
                let next = |(one, two), column| {
                    scan(one, column).zip(scan(two, column)).filter(|_| none_begins(column))
                };
                (one.dot, two.dot) = cursor.read_while(network, dfa, (one.dot, two.dot), next);
            }
            all if all.len() > MOST_SCANNING => {}
            all => cursor.read_while(network, dfa, (), |(), column| {
                // Either all the items move or none does.
                if !none_begins(column) || all.iter().any(|item| scan(item.dot, column).is_none()) {
                    return None;
                }
                for item in all.iter_mut() {
                    item.dot = scan(item.dot, column)?;
                }
                Some(())
            }),
        }
        budget.spend((cursor.at - start) as u64 * items.len() as u64)
    }

    /// Handles every item of this position, and all that their calls and returns add.
    #[inline]
    fn close(&mut self, column: usize, budget: &mut Budget) -> Result<(), OverBudget> {
        self.calls = 0;
        while let Some(Item { dot, origin }) = self.items.pop() {
            let transition = self.dfa.transition(dot, column);
            budget.spend(ITEM_STEPS * (1 + transition.calls.len() as u64))?;
            if transition.next != DfaState::DEAD {
                self.scanned.push(Item { dot: transition.next, origin });
            }
            for call in transition.calls {
                self.predict(self.dfa.site(call), origin)?;
            }
            match origin {
                _ if !transition.returns => {}
                Origin::Start(start) => self.accepted.push(start),
                Origin::Frames { word, bits } => self.complete(word, bits, budget)?,
            }
        }
        Ok(())
    }

    /// Makes an item wait at a call site. The first caller at a position opens the rule's frame.
    #[inline]
    fn predict(&mut self, site: SiteId, origin: Origin) -> Result<(), OverBudget> {
        let rule = self.network.site(site).rule;
        if self.callers[rule].is_empty() {
            let dot = self.dfa.singleton(self.network.entries[rule]);
            let frame = self.stack.len() + self.called.len();
            self.items.push(Item { dot, origin: Origin::frame(frame) });
            self.called.push(rule);
        }
        self.callers[rule].push(Caller { dot: site, origin });
        self.calls += 1;
        self.check_memory()
    }

    /// Returns from a set of frames: each of their callers goes on after its call site, once.
    #[inline]
    fn complete(&mut self, word: u32, bits: u64, budget: &mut Budget) -> Result<(), OverBudget> {
        let returned_row = self.network.sites.len() as u32;
        let mut returning = self.resumed.insert(returned_row, word, bits);
        while returning != 0 {
            let frame = 64 * word as usize + returning.ilog2() as usize;
            returning ^= 1 << (frame % 64);
            // A frame of this very position has matched nothing, which its callers have allowed for.
            if frame >= self.stack.len() {
                continue;
            }
            let callers = self.stack.callers(frame);
            budget.spend(callers.len() as u64)?;
            for &Caller { dot: site, mut origin } in callers {
                if let Origin::Frames { word, bits } = &mut origin {
                    *bits = self.resumed.insert(site.0, *word, *bits);
                    if *bits == 0 {
                        continue;
                    }
                }
                let dot = self.dfa.singleton(self.network.site(site).next);
                push(&mut self.items, Item { dot, origin });
            }
        }
        self.check_memory()
    }

    fn check_memory(&self) -> Result<(), OverBudget> {
        let items = self.items.len() + self.scanned.len() + self.accepted.len() + self.calls;
        let bytes = size_of::<Caller>() * items + self.stack.bytes() + self.resumed.bytes();
        if bytes > self.memory_limit { Err(OverBudget) } else { Ok(()) }
    }

    /// Records the matches that end at `at`, stores the new frames, and turns to the next position.
    #[inline]
    fn advance(&mut self, at: usize) {
        self.accepted.sort_unstable();
        for start in self.accepted.drain(..) {
            self.matches.offer(start..at);
        }

        let position_end = self.stack.len() + self.called.len();
        for rule in self.called.drain(..) {
            prune(&mut self.callers[rule], &self.matches);
            self.stack.push(&self.callers[rule], position_end);
            self.callers[rule].clear();
        }
        prune(&mut self.scanned, &self.matches);
        std::mem::swap(&mut self.items, &mut self.scanned);

        let newest_in_use = self.items.iter().filter_map(|item| item.origin.newest_frame()).max();
        self.stack.keep_through(newest_in_use);
        self.resumed.clear();
    }
}

/// Drops the items that start inside a match, and merges the rest. In the other order, a start that
/// is overlapped would push out a later one that is free.
#[inline]
fn prune<Dot: Copy + Ord>(items: &mut Vec<Item<Dot>>, matches: &Matches) {
    if !matches.0.is_empty() {
        items.retain(|item| !matches!(item.origin, Origin::Start(start) if matches.cover(start)));
    }
    merge(items);
}

/// The successive leftmost-longest matches in the text read so far.
#[derive(Default)]
struct Matches(Vec<Span>);

impl Matches {
    /// Whether `offset` is inside a match, so that no other can start there. This stays true,
    /// since a match gives way only to one that contains it.
    fn cover(&self, offset: usize) -> bool {
        self.0.last().is_some_and(|last| offset < last.end)
            && self.0[self.0.partition_point(|span| span.end <= offset)].start < offset
    }

    /// Takes a match that ends at or after all the others.
    fn offer(&mut self, span: Span) {
        if !self.cover(span.start) {
            while self.0.pop_if(|last| last.start >= span.start).is_some() {}
            self.0.push(span);
        }
    }
}
