//! The ε-closure, between two known characters.
//!
//! An assertion sees only which of its sets each neighbour is in. So a neighbour is replaced by its
//! *context*, one fixed character that the assertions cannot tell from it, and an automaton needs to
//! remember only the context behind it. Without assertions every context is [`EDGE`].

use super::letters::Letters;
use crate::automata::{Nfa, State, StateId};
use crate::explain::Error;
use crate::explain::error::Meter;
use crate::syntax::{Char, CharSet, EDGE, Sides};
use foldhash::HashMap;

pub struct Closure<'n> {
    nfa: &'n Nfa,
    /// The context of each letter, once it has been read.
    pub behind: Vec<Char>,
    /// The letters, grouped by their context before they are read.
    pub ahead: Vec<(Char, Vec<usize>)>,
    visits: Vec<u8>,
    most_visits: u8,
}

impl<'n> Closure<'n> {
    /// With `most_visits` at 2, a state that two ε paths reach is listed twice.
    pub fn new(nfa: &'n Nfa, letters: &Letters, most_visits: u8) -> Self {
        let mut ahead: Vec<(Char, Vec<usize>)> = Vec::new();
        for (letter, context) in contexts(&nfa.look_sets(|_| true), letters).into_iter().enumerate() {
            match ahead.iter_mut().find(|group| group.0 == context) {
                Some(group) => group.1.push(letter),
                None => ahead.push((context, vec![letter])),
            }
        }
        let behind = contexts(&nfa.look_sets(Sides::read_behind), letters);
        Self { nfa, behind, ahead, visits: vec![0; nfa.states.len()], most_visits }
    }

    /// The states that read or accept which `kernel` leads to, in a backtracker's order.
    pub fn of(
        &mut self,
        kernel: &[StateId],
        behind: Char,
        ahead: Char,
        meter: &mut Meter,
    ) -> Result<Vec<StateId>, Error> {
        let nfa = self.nfa;
        let mut stack = kernel.to_vec();
        let mut visited = Vec::with_capacity(4 * kernel.len());
        while let Some(id) = stack.pop() {
            if self.visits[id.index()] == self.most_visits {
                continue;
            }
            self.visits[id.index()] += 1;
            visited.push(id);
            match nfa.state(id) {
                State::Split { first, second } => stack.extend([second, first]),
                State::Open { next, .. } | State::Close { next, .. } => stack.push(next),
                State::Look { set, sides, next }
                    if sides.allow(nfa.has(set, behind), nfa.has(set, ahead)) =>
                {
                    stack.push(next)
                }
                _ => {}
            }
        }
        visited.iter().for_each(|&id| self.visits[id.index()] = 0);
        meter.spend(visited.len())?;
        visited.retain(|&id| matches!(nfa.state(id), State::Char { .. } | State::Match));
        Ok(visited)
    }

    /// Where the states of a closure go on `c`.
    pub fn read(&self, closure: &[StateId], c: Char) -> impl Iterator<Item = StateId> {
        closure.iter().filter_map(move |&id| match self.nfa.state(id) {
            State::Char { set, next } if self.nfa.has(set, c) => Some(next),
            _ => None,
        })
    }
}

/// The context of each letter, for assertions on `sets`.
pub fn contexts(sets: &[CharSet], letters: &Letters) -> Vec<Char> {
    let signature = |c| sets.iter().map(|set| set.contains(c)).collect::<Vec<_>>();
    let mut known = HashMap::from_iter([(signature(EDGE), EDGE)]);
    letters.samples.iter().map(|&c| *known.entry(signature(c)).or_insert(c)).collect()
}
