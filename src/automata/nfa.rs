//! The nondeterministic automaton that all engines run.

use super::alphabet::Alphabet;
use crate::syntax::{Char, CharSet, Control, Encoding, Folding, Sides, Verb, fold_char};
use std::ops::RangeInclusive;
use std::sync::OnceLock;

/// An index into [`Nfa::states`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct StateId(pub(super) u32);

impl StateId {
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A range of bytes in a text.
pub type Span = std::ops::Range<usize>;

/// What each capture group matched. Entry 0 is the whole match.
pub type Groups = Vec<Option<Span>>;

/// Which match wins among those that start first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Preference {
    /// POSIX: the longest.
    Longest,
    /// Perl: the one that a backtracker finds first.
    First,
}

/// A `set` is an index into [`Nfa::sets`]. A `body` is a sub-automaton that ends in `Match`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    Match,
    Char {
        set: u32,
        next: StateId,
    },
    /// Two ε edges. `first` has priority.
    Split {
        first: StateId,
        second: StateId,
    },
    /// Here "behind" is the side already read, whichever way the automaton reads.
    Look {
        set: u32,
        sides: Sides,
        next: StateId,
    },
    /// The backtracker runs `body`; the other engines read the [`Marks`](super::Marks) for `id`.
    Around {
        id: u32,
        negated: bool,
        direction: Direction,
        body: StateId,
        next: StateId,
    },
    /// A capture group starts. Group 0 starts again at `\K`.
    Open {
        group: u32,
        next: StateId,
    },
    Close {
        group: u32,
        next: StateId,
    },
    /// Goes on to `next_if_empty` if it read nothing, so that a loop around it can end.
    Backref {
        group: u32,
        folding: Folding,
        next: StateId,
        next_if_empty: StateId,
    },
    Atomic {
        body: StateId,
        next: StateId,
        next_if_empty: StateId,
    },
    /// An index into [`Nfa::controls`].
    Control {
        index: u32,
        next: StateId,
        next_if_empty: StateId,
    },
}

#[derive(Debug)]
pub struct ControlState {
    /// In a call, the index is into [`Nfa::routines`].
    pub operator: Control,
    /// The sub-automaton for its operand, if it has one, and how many characters that can read.
    pub body: StateId,
    pub lengths: RangeInclusive<usize>,
}

#[derive(Debug)]
pub struct Routine {
    pub entry: StateId,
    /// The group that it is a copy of, and the groups inside it.
    pub group: u32,
    pub captures: Vec<u32>,
}

#[derive(Debug)]
pub struct Nfa {
    pub states: Vec<State>,
    pub sets: Vec<CharSet>,
    pub controls: Vec<ControlState>,
    pub routines: Vec<Routine>,
    pub start: StateId,
    pub encoding: Encoding,
    pub direction: Direction,
    /// The number of capture groups, counting the whole match.
    pub groups: usize,
    pub(super) alphabet: OnceLock<Alphabet>,
}

impl Nfa {
    /// The one accepting state.
    pub const MATCH: StateId = StateId(0);

    #[inline]
    pub fn state(&self, id: StateId) -> State {
        self.states[id.index()]
    }

    /// The operator of a [`State::Control`].
    pub fn operator(&self, id: StateId) -> Option<&Control> {
        let State::Control { index, .. } = self.state(id) else { return None };
        Some(&self.controls[index as usize].operator)
    }

    pub fn ids(&self) -> impl DoubleEndedIterator<Item = StateId> + use<> {
        (0..self.states.len() as u32).map(StateId)
    }

    #[inline]
    pub fn has(&self, set: u32, c: Char) -> bool {
        self.sets[set as usize].contains(c)
    }

    /// The classes of characters that this automaton cannot tell apart.
    pub fn alphabet(&self) -> &Alphabet {
        self.alphabet.get_or_init(|| Alphabet::new(&self.sets))
    }

    /// The sets that some assertion tests, among the assertions that `wanted` accepts.
    pub fn look_sets(&self, wanted: impl Fn(Sides) -> bool) -> Vec<CharSet> {
        let ids = self.distinct(|state| match state {
            State::Look { set, sides, .. } if wanted(sides) => Some(set),
            _ => None,
        });
        ids.into_iter().map(|id| self.sets[id as usize].clone()).collect()
    }

    /// The numbers that `pick` finds in the states, ascending and each once.
    pub fn distinct(&self, pick: impl Fn(State) -> Option<u32>) -> Vec<u32> {
        let mut numbers: Vec<u32> = self.states.iter().copied().filter_map(pick).collect();
        numbers.sort_unstable();
        numbers.dedup();
        numbers
    }

    /// The bytes at which a match is to be tried: all of them if it can be empty.
    pub fn first_bytes(&self) -> [bool; 256] {
        let mut first_chars = Vec::new();
        let mut starts_with_verb = false;
        for id in self.frontier(self.start, |_, _| true) {
            match (self.state(id), self.operator(id)) {
                (State::Char { set, .. }, _) => first_chars.push(&self.sets[set as usize]),
                (_, Some(Control::Verb(verb))) if !matches!(verb, Verb::Accept | Verb::TryEveryStart) => {
                    starts_with_verb = true
                }
                _ => return [true; 256],
            }
        }
        // Such a verb acts wherever a match is tried. PCRE2 then skips ahead only to a single letter.
        let mut letters = first_chars.iter().flat_map(|set| set.chars()).map(|c| fold_char(c, self.encoding));
        if starts_with_verb && letters.next().is_none_or(|first| letters.any(|letter| letter != first)) {
            return [true; 256];
        }

        let mut bytes = [false; 256];
        for set in first_chars {
            let has_sequences = self.encoding == Encoding::Utf8 && set.meets(0x80, char::MAX.into());
            for (c, can_start) in (0..).zip(&mut bytes) {
                *can_start |= set.contains(c) || (c >= 0x80 && has_sequences);
            }
        }
        bytes
    }

    /// Whether every match starts at the edge of the text.
    pub fn is_anchored(&self) -> bool {
        let everything = CharSet::everything();
        self.frontier(self.start, |set, sides| sides != Sides::NOT_BEHIND || *set != everything).is_empty()
    }

    /// The first states that read, accept or have some effect, going through the assertions that `passes` accepts.
    pub(super) fn frontier(&self, from: StateId, passes: impl Fn(&CharSet, Sides) -> bool) -> Vec<StateId> {
        let mut seen = StateSet::new(self);
        let mut stack = vec![from];
        let mut found = Vec::new();
        while let Some(id) = stack.pop() {
            match self.state(id) {
                _ if !seen.insert(id) => {}
                State::Split { first, second } => stack.extend([first, second]),
                State::Look { set, sides, next } => {
                    stack.extend(passes(&self.sets[set as usize], sides).then_some(next))
                }
                State::Around { next, .. } | State::Open { next, .. } | State::Close { next, .. } => {
                    stack.push(next)
                }
                State::Control { next, .. } => match self.operator(id) {
                    Some(Control::Test { .. }) => stack.push(next),
                    Some(Control::Verb(_)) => {
                        found.push(id);
                        stack.push(next);
                    }
                    _ => found.push(id),
                },
                _ => found.push(id),
            }
        }
        found
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Forward,
    Backward,
}

impl Direction {
    /// The next character to read from `at`, and the position after it. At the edge that is `at`.
    #[inline]
    pub fn read(self, encoding: Encoding, text: &[u8], at: usize) -> (Char, usize) {
        if self == Self::Forward {
            let (c, len) = encoding.char_at(text, at);
            (c, at + len)
        } else {
            let (c, len) = encoding.char_before(text, at);
            (c, at - len)
        }
    }

    #[inline]
    pub fn opposite(self) -> Self {
        if self == Self::Forward { Self::Backward } else { Self::Forward }
    }

    /// Where a reading of the whole text begins.
    pub fn origin(self, text: &[u8]) -> usize {
        if self == Self::Forward { 0 } else { text.len() }
    }
}

/// A set of states that is emptied in constant time.
pub(super) struct StateSet {
    stamps: Vec<u32>,
    current: u32,
}

impl StateSet {
    pub fn new(nfa: &Nfa) -> Self {
        Self { stamps: vec![0; nfa.states.len()], current: 1 }
    }

    pub fn clear(&mut self) {
        if self.current == u32::MAX {
            self.stamps.fill(0);
            self.current = 0;
        }
        self.current += 1;
    }

    /// Returns whether the state is new.
    #[inline]
    pub fn insert(&mut self, id: StateId) -> bool {
        std::mem::replace(&mut self.stamps[id.index()], self.current) != self.current
    }
}
