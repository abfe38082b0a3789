//! Numbers for the states of an automaton under construction, in order of discovery.
//!
//! Visiting the numbers in order while adding each state's successors is a breadth-first search.

use foldhash::HashMap;
use std::hash::Hash;

pub struct Numbering<K> {
    keys: Vec<K>,
    numbers: HashMap<K, usize>,
}

impl<K: Clone + Eq + Hash> Numbering<K> {
    pub fn starting_with(first: K) -> Self {
        Self { keys: vec![first.clone()], numbers: HashMap::from_iter([(first, 0)]) }
    }

    pub fn number(&mut self, key: K) -> usize {
        *self.numbers.entry(key).or_insert_with_key(|key| {
            self.keys.push(key.clone());
            self.keys.len() - 1
        })
    }

    pub fn key(&self, number: usize) -> Option<K> {
        self.keys.get(number).cloned()
    }

    pub fn len(&self) -> usize {
        self.keys.len()
    }
}
