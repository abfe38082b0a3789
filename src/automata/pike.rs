//! Pike's simulation: the state-set simulation in which each thread remembers how it got there.
//!
//! Threads are kept in order of priority, and the first to reach a state owns it.
//!
//! All matches of a text are found in one pass, so `a|a.*b` is not quadratic. When a thread
//! matches, that match is provisional while better threads live on, and the search for the next
//! one starts at once, at a lower priority. If a better thread matches after all, it takes back
//! every match that it covers. A later thread that loses a state to an earlier one loses nothing:
//! had the state led to a match, the earlier thread would have covered it.

use super::nfa::StateSet;
use super::{Groups, Marks, Nfa, Preference, Span, State, StateId};
use crate::syntax::Char;
use std::collections::VecDeque;

const UNSET: usize = usize::MAX;

/// The slot for the start of the reported match, which `\K` moves. Group `g` has `2g` and `2g + 1`.
const START: usize = 0;
/// The slot for where the thread began.
const ORIGIN: usize = 1;

enum Job {
    Visit(StateId),
    Restore { slot: usize, value: usize },
}

#[derive(Default)]
struct Threads {
    states: Vec<StateId>,
    /// The slots of each thread, end to end.
    slots: Vec<usize>,
}

#[derive(Clone, Copy)]
struct Position<'m> {
    at: usize,
    behind: Char,
    ahead: Char,
    marks: &'m Marks,
    /// Reaching the accepting state ends the threads of lower priority.
    match_cuts: bool,
    /// Where the next position is. At the end of the text that is this one.
    after: usize,
}

pub struct Pike<'n> {
    nfa: &'n Nfa,
    seen: StateSet,
    jobs: Vec<Job>,
    current: Threads,
    next: Threads,
    /// The slots of the thread that is being followed.
    slots: Vec<usize>,
    /// The slots of the last thread that matched.
    winner: Vec<usize>,
}

impl<'n> Pike<'n> {
    pub fn new(nfa: &'n Nfa) -> Self {
        Self {
            nfa,
            seen: StateSet::new(nfa),
            jobs: Vec::new(),
            current: Threads::default(),
            next: Threads::default(),
            slots: Vec::new(),
            winner: Vec::new(),
        }
    }

    /// Reports each successive match that starts at `from` or later, as the whole span and the start that
    /// `\K` gives it, for as long as `report` returns true. An empty match that touches the one before
    /// does not count.
    pub fn find_all(
        &mut self,
        text: &[u8],
        from: usize,
        marks: &Marks,
        preference: Preference,
        mut report: impl FnMut(Span, usize) -> bool,
    ) {
        let mut provisional: VecDeque<(Span, usize)> = VecDeque::new();
        self.reset(2);
        let mut at = from;
        loop {
            let position =
                Position { match_cuts: preference == Preference::First, ..self.position(text, at, marks) };
            let has_matched = self.advance(position);
            if has_matched {
                // The states that the beaten threads held are free for the search that starts here.
                self.seen.clear();
                while provisional.pop_back_if(|(span, _)| span.start >= self.winner[ORIGIN]).is_some() {}
                provisional.push_back((self.winner[ORIGIN]..at, self.winner[START]));
            }
            if self.spawn(position) && !has_matched {
                provisional.push_back((at..at, at));
            }
            // The first thread is the oldest, and none can take back a match that started before it.
            let oldest = self.next.slots.get(ORIGIN).copied().unwrap_or(usize::MAX);
            while let Some((span, kept_from)) = provisional.pop_front_if(|(span, _)| span.start < oldest) {
                if !report(span, kept_from) {
                    return;
                }
            }
            if position.after == at {
                return;
            }
            at = position.after;
        }
    }

    /// The groups of the path of highest priority that matches exactly `span`.
    pub fn groups(&mut self, text: &[u8], span: Span, marks: &Marks) -> Groups {
        self.reset(2 * self.nfa.groups);
        let mut at = span.start;
        loop {
            let position = Position { match_cuts: at == span.end, ..self.position(text, at, marks) };
            self.advance(position);
            if at == span.start {
                self.spawn(position);
            }
            if at >= span.end || position.after == at {
                break;
            }
            at = position.after;
        }
        // With this the first two slots are the span of group 0.
        self.winner[ORIGIN] = span.end;
        let as_span = |&[start, end]: &[usize; 2]| (start <= end && end != UNSET).then_some(start..end);
        self.winner.as_chunks().0.iter().map(as_span).collect()
    }

    fn reset(&mut self, slots: usize) {
        self.slots.resize(slots, UNSET);
        self.winner.clear();
        self.winner.resize(slots, UNSET);
        self.next.states.clear();
        self.next.slots.clear();
    }

    fn position<'m>(&self, text: &[u8], at: usize, marks: &'m Marks) -> Position<'m> {
        let (behind, _) = self.nfa.encoding.char_before(text, at);
        let (ahead, len) = self.nfa.encoding.char_at(text, at);
        Position { at, behind, ahead, marks, match_cuts: false, after: at + len }
    }

    /// Moves the living threads across one character. Returns whether one matched before it.
    fn advance(&mut self, position: Position) -> bool {
        std::mem::swap(&mut self.current, &mut self.next);
        self.next.states.clear();
        self.next.slots.clear();
        self.seen.clear();
        let width = self.slots.len();
        let mut matched = false;
        for thread in 0..self.current.states.len() {
            self.slots.copy_from_slice(&self.current.slots[thread * width..][..width]);
            if matched && (position.match_cuts || self.slots[ORIGIN] > self.winner[ORIGIN]) {
                break;
            }
            matched |= self.follow(self.current.states[thread], position);
        }
        matched
    }

    /// Starts a thread of the lowest priority. Returns whether it matched the empty string.
    fn spawn(&mut self, position: Position) -> bool {
        self.slots.fill(UNSET);
        self.slots[START] = position.at;
        self.slots[ORIGIN] = position.at;
        self.follow(self.nfa.start, position)
    }

    /// Takes one thread through its ε-closure, depth first. Returns whether it matched.
    fn follow(&mut self, from: StateId, position: Position) -> bool {
        let nfa = self.nfa;
        let mut matched = false;
        self.jobs.clear();
        self.jobs.push(Job::Visit(from));
        while let Some(job) = self.jobs.pop() {
            let id = match job {
                Job::Visit(id) => id,
                Job::Restore { slot, value } => {
                    self.slots[slot] = value;
                    continue;
                }
            };
            match nfa.state(id) {
                _ if !self.seen.insert(id) => {}
                State::Match => {
                    self.winner.copy_from_slice(&self.slots);
                    matched = true;
                    if position.match_cuts {
                        break;
                    }
                }
                State::Char { set, next } if nfa.has(set, position.ahead) => {
                    self.next.states.push(next);
                    self.next.slots.extend_from_slice(&self.slots);
                }
                State::Split { first, second } => self.jobs.extend([Job::Visit(second), Job::Visit(first)]),
                State::Look { set, sides, next }
                    if sides.allow(nfa.has(set, position.behind), nfa.has(set, position.ahead)) =>
                {
                    self.jobs.push(Job::Visit(next));
                }
                State::Around { id, negated, next, .. }
                    if position.marks.holds(id, position.at) != negated =>
                {
                    self.jobs.push(Job::Visit(next));
                }
                State::Open { group, next } => self.save(2 * group as usize, position.at, next),
                State::Close { group, next } => self.save(2 * group as usize + 1, position.at, next),
                State::Char { .. } | State::Look { .. } | State::Around { .. } => {}
                State::Backref { .. } | State::Atomic { .. } | State::Control { .. } => {
                    unreachable!("only the backtracker gets these")
                }
            }
        }
        matched
    }

    fn save(&mut self, slot: usize, at: usize, next: StateId) {
        if let Some(saved) = self.slots.get_mut(slot) {
            self.jobs.push(Job::Restore { slot, value: std::mem::replace(saved, at) });
        }
        self.jobs.push(Job::Visit(next));
    }
}
