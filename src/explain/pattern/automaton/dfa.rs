//! A whole DFA, and the Boolean operations on it.
//!
//! The table is complete, state 0 starts, and every state can be reached.

use super::numbering::Numbering;
use crate::explain::error::Meter;
use crate::explain::{Error, Limit};
use std::hash::Hash;

const DFA_STATES: Limit = Limit { subject: "the DFA", most: 250_000, unit: "states" };
const DFA_TRANSITIONS: Limit = Limit { subject: "the DFA", most: 4_000_000, unit: "transitions" };
const REVERSAL_STEPS: Limit = Limit { subject: "the DFA", most: 5_000_000, unit: "steps to reverse it" };

pub struct Dfa {
    pub letters: usize,
    /// A row for each state, with a column for each letter.
    pub table: Vec<usize>,
    pub accepting: Vec<bool>,
}

impl Dfa {
    /// Builds all that `start` leads to. `expand` pushes a state's successor on each letter, and
    /// returns whether the state accepts.
    pub fn explore<K: Clone + Eq + Hash>(
        letters: usize,
        start: K,
        mut expand: impl FnMut(K, &mut Vec<K>) -> Result<bool, Error>,
    ) -> Result<Self, Error> {
        let mut dfa = Self { letters, table: Vec::new(), accepting: Vec::new() };
        let mut states = Numbering::starting_with(start);
        let mut successors = Vec::new();
        while let Some(state) = states.key(dfa.len()) {
            dfa.accepting.push(expand(state, &mut successors)?);
            dfa.table.extend(successors.drain(..).map(|successor| states.number(successor)));
            DFA_STATES.check(states.len())?;
            DFA_TRANSITIONS.check(states.len() * letters)?;
        }
        Ok(dfa)
    }

    pub fn len(&self) -> usize {
        self.accepting.len()
    }

    pub fn row(&self, state: usize) -> &[usize] {
        &self.table[state * self.letters..][..self.letters]
    }

    pub fn complement(mut self) -> Self {
        self.accepting.iter_mut().for_each(|accepts| *accepts = !*accepts);
        self
    }

    /// Runs two DFAs over the same letters in step, and combines their answers.
    pub fn product(&self, other: &Self, accepts: impl Fn(bool, bool) -> bool) -> Result<Self, Error> {
        Self::explore(self.letters, (0, 0), |(left, right), successors| {
            successors.extend(self.row(left).iter().copied().zip(other.row(right).iter().copied()));
            Ok(accepts(self.accepting[left], other.accepting[right]))
        })
    }

    /// The DFA of the mirrored strings: the subset construction on the transitions turned round.
    /// It is minimal, because every state here can be reached (Brzozowski).
    pub fn reversed(&self) -> Result<Self, Error> {
        let arrivals = self.arrivals();
        let mut meter = Meter::new(REVERSAL_STEPS);
        let start: Vec<u32> =
            (0..self.len() as u32).filter(|&state| self.accepting[state as usize]).collect();
        Self::explore(self.letters, start, |states, successors| {
            successors.resize(self.letters, Vec::new());
            for &state in &states {
                meter.spend(1 + arrivals[state as usize].len())?;
                for &(letter, source) in &arrivals[state as usize] {
                    successors[letter as usize].push(source);
                }
            }
            successors.iter_mut().for_each(|sources| sources.sort_unstable());
            Ok(states.first() == Some(&0))
        })
    }

    /// For each state, the transitions into it, as `(letter, source)`.
    pub fn arrivals(&self) -> Vec<Vec<(u32, u32)>> {
        let mut arrivals = vec![Vec::new(); self.len()];
        for source in 0..self.len() {
            for (letter, &target) in (0..).zip(self.row(source)) {
                arrivals[target].push((letter, source as u32));
            }
        }
        arrivals
    }

    /// Whether each state can still lead to acceptance.
    pub fn live(&self) -> Vec<bool> {
        let arrivals = self.arrivals();
        let mut live = self.accepting.clone();
        let mut stack: Vec<usize> = (0..self.len()).filter(|&state| live[state]).collect();
        while let Some(state) = stack.pop() {
            for &(_, source) in &arrivals[state] {
                if !std::mem::replace(&mut live[source as usize], true) {
                    stack.push(source as usize);
                }
            }
        }
        live
    }

    /// Each live state that `state` leads to, with the letters that lead there.
    pub fn edges(&self, state: usize, live: &[bool]) -> Vec<(usize, Vec<usize>)> {
        let row = self.row(state);
        let mut letters: Vec<usize> = (0..self.letters).filter(|&letter| live[row[letter]]).collect();
        letters.sort_by_key(|&letter| row[letter]);
        let mut edges: Vec<_> =
            letters.chunk_by(|&a, &b| row[a] == row[b]).map(|same| (row[same[0]], same.to_vec())).collect();
        edges.sort_by_key(|edge| edge.1[0]);
        edges
    }
}
