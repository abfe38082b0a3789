//! The subset construction, done on demand, to tell where matches end.
//!
//! Unlike [`LineDfa`](super::LineDfa) it goes on after a match, reads whole characters in either
//! direction, and can read lookaround marks. On a reversed NFA it finds where matches start.
//!
//! Trying one start after another would be quadratic if each read far in vain, as `a.*z` does on a line
//! without `z`. So a long [`Attempt`] leaves its state at each checkpoint, and a later one that comes by
//! in the same state stops there. That is Reps's remedy for the tokenizers of compilers.

use super::state_cache::{CacheStats, Contexts, DfaState, StateCache};
use crate::automata::{Alphabet, Direction, Marks, Nfa, Preference, Simulation, State, StateId};
use crate::syntax::{Char, EDGE};

/// No match can come. Any transition, also one to here, is tagged if a match ends before the character
/// that it reads.
const DEAD: DfaState = DfaState::FIRST;

/// Each lookaround doubles the width of a row.
const MOST_AROUNDS: usize = 5;

/// The bytes from one checkpoint to the next.
const STRIDE: usize = 256;

/// How far an attempt reads.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Until {
    /// It only matters whether there is a match.
    FirstEnd,
    BestEnd,
}

/// What has come of reading forward from one position.
#[derive(Clone, Copy)]
pub struct Attempt {
    /// Where the match ends.
    pub end: Option<usize>,
    pub read_to: usize,
}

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
    /// The state that holds all of the NFA's, once it has been needed.
    all_states: DfaState,
    kernel: Vec<StateId>,
    /// The state in which an attempt last passed each checkpoint of the current text.
    checkpoints: Vec<DfaState>,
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
            all_states: DfaState::UNKNOWN,
            kernel: Vec::new(),
            checkpoints: Vec::new(),
        })
    }

    pub fn direction(&self) -> Direction {
        self.simulation.nfa.direction
    }

    pub fn stats(&self) -> CacheStats {
        self.cache.stats
    }

    /// Comes before the attempts on each text.
    #[inline]
    pub fn begin_text(&mut self) {
        self.checkpoints.clear();
    }

    /// Looks for a match that starts at `from`. The DFA is anchored, reads forward and has no
    /// lookaround. An end that an earlier attempt on this text has found may be missed, if `from` lies
    /// before it.
    #[inline]
    pub fn attempt(&mut self, text: &[u8], from: usize, until: Until) -> Attempt {
        let state = self.start(self.simulation.nfa.encoding.char_before(text, from).0);
        self.follow(state, text, from, until)
    }

    /// As [`Self::attempt`], for a match that is under way in one of the states of `kernel` when the text begins.
    pub fn resume(&mut self, kernel: &[StateId], text: &[u8]) -> Attempt {
        let state = self.enter(kernel);
        self.follow(state, text, 0, Until::BestEnd)
    }

    /// Reads backward from `from`, starting in all states at once. Returns the earliest position at which
    /// a match may start that reaches `from`. The NFA is reversed, and has no assertions.
    pub fn earliest_start(&mut self, text: &[u8], from: usize) -> usize {
        if self.all_states == DfaState::UNKNOWN {
            let kernel: Vec<StateId> = self.simulation.nfa.ids().collect();
            self.all_states = self.enter(&kernel);
        }
        let mut earliest = from;
        self.run::<false, false>(self.all_states, text, from, Marks::NONE, |start| {
            earliest = start;
            true
        });
        earliest
    }

    #[inline]
    fn follow(&mut self, mut state: DfaState, text: &[u8], mut at: usize, until: Until) -> Attempt {
        let encoding = self.simulation.nfa.encoding;
        let mut end = None;
        // Most attempts are short, and are spared the nearest checkpoint.
        let mut checkpoint = at / STRIDE + 2;
        loop {
            let (ahead, len) = encoding.char_at(text, at);
            let column = self.symbol(ahead);
            let mut transition = self.cache.transitions[state.row() + column];
            if transition == DfaState::UNKNOWN {
                transition = self.build(state, column, ahead, |_| false);
                // That may have flushed the cache, and the old id then means nothing.
                state = DEAD;
            }
            end = if transition.is_tagged() { Some(at) } else { end };
            let next = DfaState(transition.0 & !DfaState::TAG);
            if next == DEAD || (until == Until::FirstEnd && end.is_some()) {
                return Attempt { end, read_to: at };
            }
            at += len;
            if next == state {
                let limit = text.len().min(checkpoint * STRIDE).max(at);
                let looped = self.count_loops(state, transition, &text[at..limit]);
                at += looped;
                end = if looped > 0 && transition.is_tagged() { Some(at - 1) } else { end };
            }
            state = next;
            if at >= checkpoint * STRIDE {
                if self.has_passed(checkpoint, state) {
                    return Attempt { end, read_to: at };
                }
                checkpoint += 1;
            }
        }
    }

    /// How many ASCII characters at the start of `text` take the same transition from a state. No load
    /// here waits for the one before, so this is several times as fast as walking.
    #[inline]
    fn count_loops(&self, state: DfaState, transition: DfaState, text: &[u8]) -> usize {
        let row = &self.cache.transitions[state.row()..];
        let loops =
            |byte: &&u8| byte.is_ascii() && row[self.alphabet.class(Char::from(**byte))] == transition;
        text.iter().take_while(loops).count()
    }

    /// Whether an attempt has passed a checkpoint in this state before.
    #[inline(never)]
    fn has_passed(&mut self, checkpoint: usize, state: DfaState) -> bool {
        if self.checkpoints.len() <= checkpoint {
            self.checkpoints.resize(checkpoint + 1, DfaState::UNKNOWN);
        }
        std::mem::replace(&mut self.checkpoints[checkpoint], state) == state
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
        let Nfa { direction, encoding, .. } = *self.simulation.nfa;
        let start = self.start(direction.opposite().read(encoding, text, from).0);
        match (direction, self.arounds.is_empty()) {
            (Direction::Forward, true) => self.run::<true, false>(start, text, from, marks, report),
            (Direction::Forward, false) => self.run::<true, true>(start, text, from, marks, report),
            (Direction::Backward, true) => self.run::<false, false>(start, text, from, marks, report),
            (Direction::Backward, false) => self.run::<false, true>(start, text, from, marks, report),
        }
    }

    #[inline]
    fn run<const FORWARD: bool, const MARKED: bool>(
        &mut self,
        mut state: DfaState,
        text: &[u8],
        mut at: usize,
        marks: &Marks,
        mut report: impl FnMut(usize) -> bool,
    ) -> usize {
        let direction = if FORWARD { Direction::Forward } else { Direction::Backward };
        let encoding = self.simulation.nfa.encoding;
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

    /// The state for a kernel, at the edge of a text.
    fn enter(&mut self, kernel: &[StateId]) -> DfaState {
        self.cache.intern(kernel, &[EDGE])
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
            self.all_states = DfaState::UNKNOWN;
            self.checkpoints.clear();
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
