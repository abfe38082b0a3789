//! One character of lookahead, as in a predictive parser.
//!
//! At most choices, the next character rules out all ways but one. Such a choice needs no entry on the
//! stack, so a whole stretch of them runs like a DFA: one look-up for each character. The table is
//! filled on demand, and covers ASCII that is read forward.
//!
//! A way is ruled out only if it would fail before it has had any effect. So the backtracker finds the
//! same matches with the table as without it.

use crate::automata::nfa::{Nfa, State, StateId};
use crate::syntax::{Char, Control};

const COLUMNS: usize = 128;

/// How many states are visited to rule out one way. If that is too few, it is left to be tried.
const MOST_VISITS: usize = 64;

/// What becomes of a state before a character: one of the kinds below, and a state in the other bits.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Move(u16);

impl Move {
    const STATE_BITS: u32 = 14;

    /// The character is read, and leads to the state.
    const READ: u16 = 0;
    /// The character is not read. It leads as far as the state, where the backtracker must take over.
    const STOP: u16 = 1;
    const FAIL: Self = Self(u16::MAX - 1);
    const UNKNOWN: Self = Self(u16::MAX);

    fn new(kind: u16, state: StateId) -> Self {
        Self(kind << Self::STATE_BITS | state.index() as u16)
    }

    fn kind(self) -> u16 {
        self.0 >> Self::STATE_BITS
    }

    fn state(self) -> StateId {
        StateId(u32::from(self.0) % (1 << Self::STATE_BITS))
    }
}

pub struct Predictor<'n> {
    nfa: &'n Nfa,
    /// A row for each state.
    moves: Vec<[Move; COLUMNS]>,
}

impl<'n> Predictor<'n> {
    /// Returns nothing if the NFA is too large for a table.
    pub fn new(nfa: &'n Nfa) -> Option<Self> {
        let states = nfa.states.len();
        (states <= 1 << Move::STATE_BITS).then(|| Self { nfa, moves: vec![[Move::UNKNOWN; COLUMNS]; states] })
    }

    /// Goes on for as long as there is only one way. If that fails, `at` is where.
    #[inline(always)]
    pub fn advance(&mut self, text: &[u8], mut state: StateId, at: &mut usize) -> Option<StateId> {
        while let Some(&byte) = text.get(*at)
            && byte.is_ascii()
        {
            let known = self.moves[state.index()][usize::from(byte)];
            match known.kind() {
                Move::READ => {
                    state = known.state();
                    *at += 1;
                }
                Move::STOP => return Some(known.state()),
                _ if known == Move::FAIL => return None,
                _ => self.moves[state.index()][usize::from(byte)] = self.predict(state, byte.into()),
            }
        }
        Some(state)
    }

    #[cold]
    fn predict(&self, mut state: StateId, c: Char) -> Move {
        let nfa = self.nfa;
        let is_ruled_out = |way| self.is_ruled_out(way, c, &mut { MOST_VISITS });
        loop {
            state = match nfa.state(state) {
                State::Char { set, next } if nfa.has(set, c) => return Move::new(Move::READ, next),
                State::Split { first, second } if is_ruled_out(first) => second,
                State::Split { first, second } if is_ruled_out(second) => first,
                State::Look { set, sides, next } if sides.given_ahead(nfa.has(set, c)) == Some(true) => next,
                _ if is_ruled_out(state) => return Move::FAIL,
                _ => return Move::new(Move::STOP, state),
            }
        }
    }

    /// Whether each path from a state is sure to fail at `c`, and to leave no trace.
    fn is_ruled_out(&self, state: StateId, c: Char, visits_left: &mut usize) -> bool {
        if *visits_left == 0 {
            return false;
        }
        *visits_left -= 1;
        let nfa = self.nfa;
        let mut is_ruled_out = |onward| self.is_ruled_out(onward, c, visits_left);
        match nfa.state(state) {
            State::Char { set, .. } => !nfa.has(set, c),
            State::Split { first, second } => is_ruled_out(first) && is_ruled_out(second),
            State::Look { set, sides, next } => {
                sides.given_ahead(nfa.has(set, c)) == Some(false) || is_ruled_out(next)
            }
            State::Open { next, .. } | State::Close { next, .. } => is_ruled_out(next),
            State::Atomic { body, .. } => is_ruled_out(body),
            State::Control { .. } => match nfa.operator(state) {
                Some(&Control::Call(routine)) => is_ruled_out(nfa.routines[routine].entry),
                _ => false,
            },
            // What follows the end of a scope is not known here, and a lookaround may hold a verb.
            State::Match | State::Around { .. } | State::Backref { .. } => false,
        }
    }
}
