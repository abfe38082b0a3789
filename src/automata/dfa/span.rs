//! The subset construction, done on demand, to tell where matches end.
//!
//! Unlike [`LineDfa`](super::LineDfa) it goes on after a match, reads whole characters in either
//! direction, and can read lookaround marks. On a reversed NFA it finds where matches start.

use super::state_cache::{CacheStats, Contexts, DfaState, StateCache};
use crate::automata::{Alphabet, Direction, Marks, Nfa, Preference, Simulation, State, StateId};
use crate::syntax::{Char, EDGE};

/// No match can come. Any transition, also one to here, is tagged if a match ends before the character
/// that it reads.
const DEAD: DfaState = DfaState::FIRST;

/// Each lookaround doubles the width of a row.
const MOST_AROUNDS: usize = 5;

pub struct SpanDfa<'n> {
    cache: StateCache,
    simulation: Simulation<'n>,
    alphabet: &'n Alphabet,
    contexts: Contexts,
    /// Set if matches start where the reading does. Otherwise they start anywhere.
    anchored: Option<Preference>,
    arounds: Vec<u32>,
    /// The start state after a character of each class, and at the edge.
    starts: Vec<DfaState>,
    kernel: Vec<StateId>,
}

impl<'n> SpanDfa<'n> {
    /// Returns nothing if the NFA has more lookarounds than a table should have columns for.
    pub fn new(nfa: &'n Nfa, anchored: Option<Preference>, cache_limit: usize) -> Option<Self> {
        let arounds =
            nfa.distinct(|state| if let State::Around { id, .. } = state { Some(id) } else { None });
        if arounds.len() > MOST_AROUNDS {
            return None;
        }
        let alphabet = nfa.alphabet();
        let mut cache = StateCache::new((alphabet.len() + 1) << arounds.len(), cache_limit);
        cache.intern(&[], &[]);
        Some(Self {
            cache,
            simulation: Simulation::new(nfa),
            alphabet,
            contexts: Contexts::new(nfa),
            anchored,
            arounds,
            starts: vec![DfaState::UNKNOWN; alphabet.len() + 1],
            kernel: Vec::new(),
        })
    }

    pub fn direction(&self) -> Direction {
        self.simulation.nfa.direction
    }

    pub fn stats(&self) -> CacheStats {
        self.cache.stats
    }

    /// Reads from `from` until no match can come, and reports each position where one ends, for as
    /// long as `report` returns true. Returns how far it read.
    #[inline]
    pub fn each_end(
        &mut self,
        text: &[u8],
        from: usize,
        marks: &Marks,
        report: impl FnMut(usize) -> bool,
    ) -> usize {
        match (self.simulation.nfa.direction, self.arounds.is_empty()) {
            (Direction::Forward, true) => self.run::<true, false>(text, from, marks, report),
            (Direction::Forward, false) => self.run::<true, true>(text, from, marks, report),
            (Direction::Backward, true) => self.run::<false, false>(text, from, marks, report),
            (Direction::Backward, false) => self.run::<false, true>(text, from, marks, report),
        }
    }

    #[inline]
    fn run<const FORWARD: bool, const MARKED: bool>(
        &mut self,
        text: &[u8],
        mut at: usize,
        marks: &Marks,
        mut report: impl FnMut(usize) -> bool,
    ) -> usize {
        let direction = if FORWARD { Direction::Forward } else { Direction::Backward };
        let encoding = self.simulation.nfa.encoding;
        let mut state = self.start(direction.opposite().read(encoding, text, at).0);
        loop {
            let (ahead, after) = direction.read(encoding, text, at);
            let mut column = self.symbol(ahead);
            if MARKED {
                column = self
                    .arounds
                    .iter()
                    .fold(column, |column, &id| 2 * column + usize::from(marks.holds(id, at)));
            }
            let mut next = self.cache.transitions[state.row() + column];
            if next.is_tagged() {
                if next == DfaState::UNKNOWN {
                    next = self.build(state, column, ahead, |id| marks.holds(id, at));
                }
                if next.is_tagged() && !report(at) {
                    return at;
                }
                next.0 &= !DfaState::TAG;
            }
            if next == DEAD {
                return at;
            }
            state = next;
            at = after;
        }
    }

    #[inline]
    fn symbol(&self, c: Char) -> usize {
        if c == EDGE { self.alphabet.len() } else { self.alphabet.class(c) }
    }

    #[inline]
    fn start(&mut self, behind: Char) -> DfaState {
        let symbol = self.symbol(behind);
        if self.starts[symbol] == DfaState::UNKNOWN {
            self.starts[symbol] =
                self.cache.intern(&[self.simulation.nfa.start], &[self.contexts.like(behind)]);
        }
        self.starts[symbol]
    }

    #[inline(never)]
    fn build(
        &mut self,
        from: DfaState,
        column: usize,
        ahead: Char,
        around: impl Fn(u32) -> bool,
    ) -> DfaState {
        let mut from = [from];
        if self.cache.is_full() {
            self.cache.flush(&mut from);
            self.starts.fill(DfaState::UNKNOWN);
        }
        let [behind] = self.cache.load(from[0], &mut self.kernel);
        let preference = self.anchored.unwrap_or(Preference::Longest);
        let matched = self.simulation.step(&mut self.kernel, behind, ahead, around, preference);
        if self.anchored.is_none() && ahead != EDGE {
            self.kernel.push(self.simulation.nfa.start);
        }
        if preference == Preference::Longest {
            self.kernel.sort_unstable();
            self.kernel.dedup();
        }
        let mut next = if self.kernel.is_empty() {
            DEAD
        } else {
            self.cache.intern(&self.kernel, &[self.contexts.like(ahead)])
        };
        next.0 |= if matched { DfaState::TAG } else { 0 };
        self.cache.transitions[from[0].row() + column] = next;
        next
    }
}
