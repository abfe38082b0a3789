//! The state-set simulation: be in every state that the NFA could be in.
//!
//! A set is kept as its *kernel*, the states entered by the last character. Its ε-closure is taken
//! only when the next character is known, because assertions look at both. [`Simulation::step`]
//! is also the transition function that the lazy DFAs memoize.

use super::nfa::StateSet;
use super::{Marks, Nfa, Preference, State, StateId};
use crate::syntax::{Char, EDGE};

pub struct Simulation<'n> {
    pub nfa: &'n Nfa,
    seen: StateSet,
    stack: Vec<StateId>,
}

impl<'n> Simulation<'n> {
    pub fn new(nfa: &'n Nfa) -> Self {
        Self { nfa, seen: StateSet::new(nfa), stack: Vec::new() }
    }

    #[cfg(test)]
    pub fn is_match(&mut self, text: &[u8], marks: &Marks) -> bool {
        let mut found = false;
        self.each_end(text, marks, |_| {
            found = true;
            false
        });
        found
    }

    /// Reports each position where some match ends, for as long as `report` returns true.
    pub fn each_end(&mut self, text: &[u8], marks: &Marks, mut report: impl FnMut(usize) -> bool) {
        let Nfa { start, encoding, direction, .. } = *self.nfa;
        let mut at = direction.origin(text);
        let mut behind = EDGE;
        let mut kernel = Vec::new();
        loop {
            let (ahead, after) = direction.read(encoding, text, at);
            kernel.push(start);
            let matched =
                self.step(&mut kernel, behind, ahead, |id| marks.holds(id, at), Preference::Longest);
            if (matched && !report(at)) || ahead == EDGE {
                return;
            }
            at = after;
            behind = ahead;
        }
    }

    /// Moves `kernel` across the character `ahead`, keeping its order of priority. Returns whether
    /// a match ends before that character. `around` says whether a lookaround's body matches here.
    pub fn step(
        &mut self,
        kernel: &mut Vec<StateId>,
        behind: Char,
        ahead: Char,
        around: impl Fn(u32) -> bool,
        preference: Preference,
    ) -> bool {
        let nfa = self.nfa;
        let mut matched = false;
        self.seen.clear();
        self.stack.clear();
        self.stack.extend(kernel.drain(..).rev());
        while let Some(id) = self.stack.pop() {
            match nfa.state(id) {
                _ if !self.seen.insert(id) => {}
                State::Match if preference == Preference::First => return true,
                State::Match => matched = true,
                State::Char { set, next } => kernel.extend(nfa.has(set, ahead).then_some(next)),
                State::Split { first, second } => self.stack.extend([second, first]),
                State::Look { set, sides, next } => {
                    self.stack.extend(sides.allow(nfa.has(set, behind), nfa.has(set, ahead)).then_some(next));
                }
                State::Around { id, negated, next, .. } => {
                    self.stack.extend((around(id) != negated).then_some(next))
                }
                State::Open { next, .. } | State::Close { next, .. } => self.stack.push(next),
                State::Backref { .. } | State::Atomic { .. } | State::Control { .. } => {
                    unreachable!("only the backtracker gets these")
                }
            }
        }
        matched
    }
}
