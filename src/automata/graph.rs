//! An NFA from a graph whose states may have any number of edges.

use super::nfa::{Direction, Nfa, State, StateId};
use crate::syntax::{CharSet, Encoding, Look};
use foldhash::HashMap;

pub enum Label {
    Empty,
    Chars(CharSet),
    Look(Look),
}

impl Nfa {
    /// `edges` has each state's labels and targets. None leaves `accept`.
    pub fn from_graph(
        edges: &[Vec<(Label, usize)>],
        start: usize,
        accept: usize,
        encoding: Encoding,
    ) -> Self {
        let mut builder =
            Builder { states: vec![State::Match], sets: Vec::new(), set_numbers: HashMap::default() };
        let heirs = heirs(edges);
        let is_built = |&state: &usize| heirs[state] == state && state != accept;
        let mut ids = vec![Self::MATCH; edges.len()];
        for state in (0..edges.len()).filter(is_built) {
            ids[state] = builder.add(State::Match);
        }
        for state in (0..edges.len()).filter(is_built) {
            let ways: Vec<_> = edges[state].iter().map(|(label, to)| (label, ids[heirs[*to]])).collect();
            builder.states[ids[state].index()] = builder.any_of(&ways);
        }
        Self {
            states: builder.states,
            sets: builder.sets,
            start: ids[heirs[start]],
            encoding,
            direction: Direction::Forward,
            groups: 1,
            controls: Default::default(),
            routines: Default::default(),
            alphabet: Default::default(),
        }
    }
}

/// For each state, the one that takes its place: a state with nothing but one ε edge needs none of its own.
fn heirs(edges: &[Vec<(Label, usize)>]) -> Vec<usize> {
    let mut heirs: Vec<usize> = (0..edges.len()).collect();
    let mut is_visited = vec![false; edges.len()];
    for first in 0..edges.len() {
        let mut path = Vec::new();
        let mut state = first;
        while !std::mem::replace(&mut is_visited[state], true)
            && let [(Label::Empty, next)] = edges[state][..]
        {
            path.push(state);
            state = next;
        }
        let heir = heirs[state];
        path.into_iter().for_each(|passed| heirs[passed] = heir);
    }
    heirs
}

struct Builder {
    states: Vec<State>,
    sets: Vec<CharSet>,
    set_numbers: HashMap<CharSet, u32>,
}

impl Builder {
    fn add(&mut self, state: State) -> StateId {
        self.states.push(state);
        StateId(self.states.len() as u32 - 1)
    }

    fn set(&mut self, set: &CharSet) -> u32 {
        *self.set_numbers.entry(set.clone()).or_insert_with(|| {
            self.sets.push(set.clone());
            self.sets.len() as u32 - 1
        })
    }

    fn one(&mut self, label: &Label, next: StateId) -> State {
        match label {
            Label::Empty => State::Split { first: next, second: next },
            Label::Chars(set) => State::Char { set: self.set(set), next },
            Label::Look(look) => State::Look { set: self.set(&look.set), sides: look.sides, next },
        }
    }

    /// Where to go to take an edge.
    fn entry(&mut self, label: &Label, next: StateId) -> StateId {
        if let Label::Empty = label {
            return next;
        }
        let state = self.one(label, next);
        self.add(state)
    }

    /// A state that takes any of these edges.
    fn any_of(&mut self, ways: &[(&Label, StateId)]) -> State {
        match *ways {
            [] => self.one(&Label::Chars(CharSet::nothing()), Nfa::MATCH),
            [(label, next)] => self.one(label, next),
            [(label, next), ref middle @ .., (last_label, last_next)] => {
                let mut second = self.entry(last_label, last_next);
                for &(label, next) in middle.iter().rev() {
                    let first = self.entry(label, next);
                    second = self.add(State::Split { first, second });
                }
                State::Split { first: self.entry(label, next), second }
            }
        }
    }
}
