//! The bounded store behind a lazy DFA: its states, and a row of transitions for each.
//!
//! A state is known by a key, and its id is the offset of its row, so a step is one addition and
//! one load. When the cache is full it is emptied, so an id is valid only until [`StateCache::flush`].

use crate::automata::{Alphabet, Nfa, StateId};
use crate::syntax::{Char, EDGE, Sides};
use foldhash::fast::FixedState;
use hashbrown::HashTable;
use std::hash::BuildHasher;

/// Where a transition leads: the offset of a state's row, unless the top bit is set. Each DFA has its
/// own use for that bit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DfaState(pub u32);

impl DfaState {
    pub const TAG: u32 = 1 << 31;
    /// The state that was added first. It survives every flush.
    pub const FIRST: Self = Self(0);
    /// The transition has not been built yet.
    pub const UNKNOWN: Self = Self(u32::MAX);

    #[inline]
    pub fn is_tagged(self) -> bool {
        self.0 >= Self::TAG
    }

    #[inline]
    pub fn row(self) -> usize {
        debug_assert!(!self.is_tagged());
        self.0 as usize
    }
}

/// Keeps ids below 2³⁰, which leaves the top bits of a transition free for tags.
const LARGEST_LIMIT: usize = 1 << 31;

#[derive(Clone, Copy, Debug, Default)]
pub struct CacheStats {
    pub states_built: u64,
    pub flushes: u64,
}

impl std::ops::Add for CacheStats {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { states_built: self.states_built + other.states_built, flushes: self.flushes + other.flushes }
    }
}

impl std::iter::Sum for CacheStats {
    fn sum<I: Iterator<Item = Self>>(all: I) -> Self {
        all.fold(Self::default(), std::ops::Add::add)
    }
}

pub struct StateCache {
    pub transitions: Vec<DfaState>,
    pub stats: CacheStats,
    columns: usize,
    limit: usize,
    /// The keys end to end. Key `n` is `keys[bounds[n]..bounds[n + 1]]`.
    keys: Vec<u32>,
    bounds: Vec<u32>,
    index: HashTable<u32>,
    /// Where a key is put together.
    new_key: Vec<u32>,
}

impl StateCache {
    pub fn new(columns: usize, limit: usize) -> Self {
        Self {
            transitions: Vec::new(),
            stats: CacheStats::default(),
            columns,
            limit: limit.min(LARGEST_LIMIT),
            keys: Vec::new(),
            bounds: vec![0],
            index: HashTable::new(),
            new_key: Vec::new(),
        }
    }

    /// Whether `state` is the offset of a whole row, with at least this many columns.
    pub fn has_row(&self, state: DfaState, columns: usize) -> bool {
        let row = state.0 as usize;
        columns <= self.columns
            && row.is_multiple_of(self.columns)
            && row + self.columns <= self.transitions.len()
    }

    /// Replaces `kernel` with that of a state, and returns the context that it was added with.
    pub fn load<const N: usize>(&self, state: DfaState, kernel: &mut Vec<StateId>) -> [u32; N] {
        let (ids, context) = self.key(state).split_last_chunk().expect("a key ends in its context");
        kernel.clear();
        kernel.extend(ids.iter().map(|&id| StateId(id)));
        *context
    }

    /// The state for a kernel of NFA states and whatever else it must remember. It is added if it is new.
    pub fn intern(&mut self, kernel: &[StateId], context: &[u32]) -> DfaState {
        let mut key = std::mem::take(&mut self.new_key);
        key.clear();
        key.extend(kernel.iter().map(|id| id.0));
        key.extend_from_slice(context);
        let state = self.intern_key(&key);
        self.new_key = key;
        state
    }

    fn key(&self, state: DfaState) -> &[u32] {
        nth_key(&self.keys, &self.bounds, (state.row() / self.columns) as u32)
    }

    fn intern_key(&mut self, key: &[u32]) -> DfaState {
        let Self { keys, bounds, index, .. } = self;
        let hash = |key: &[u32]| FixedState::default().hash_one(key);
        let number = match index.find(hash(key), |&number| nth_key(keys, bounds, number) == key) {
            Some(&number) => number,
            None => {
                let number = index.len() as u32;
                keys.extend_from_slice(key);
                bounds.push(keys.len() as u32);
                index.insert_unique(hash(key), number, |&number| hash(nth_key(keys, bounds, number)));
                self.transitions.resize(self.transitions.len() + self.columns, DfaState::UNKNOWN);
                self.stats.states_built += 1;
                number
            }
        };
        DfaState(number * self.columns as u32)
    }

    pub fn is_full(&self) -> bool {
        size_of::<u32>() * (self.transitions.len() + self.keys.len() + 3 * self.bounds.len()) >= self.limit
    }

    /// Forgets every state but the first and those in `live`, whose ids are updated.
    pub fn flush(&mut self, live: &mut [DfaState]) {
        let first = self.key(DfaState::FIRST).to_vec();
        let kept: Vec<Vec<u32>> = live.iter().map(|&id| self.key(id).to_vec()).collect();
        self.transitions.clear();
        self.keys.clear();
        self.bounds.truncate(1);
        self.index.clear();
        self.stats.flushes += 1;
        self.intern_key(&first);
        for (id, key) in live.iter_mut().zip(&kept) {
            *id = self.intern_key(key);
        }
    }
}

fn nth_key<'k>(keys: &'k [u32], bounds: &[u32], number: u32) -> &'k [u32] {
    &keys[bounds[number as usize] as usize..bounds[number as usize + 1] as usize]
}

/// What a DFA state must remember of the last character: only what assertions can ask about it.
pub struct Contexts(Option<Alphabet>);

impl Contexts {
    pub fn new(nfa: &Nfa) -> Self {
        let sets = nfa.look_sets(Sides::read_behind);
        Self((!sets.is_empty()).then(|| Alphabet::new(&sets)))
    }

    /// One fixed character among those that no assertion tells from `c` when it is behind.
    pub fn like(&self, c: Char) -> Char {
        self.0.as_ref().filter(|_| c != EDGE).map_or(EDGE, |alphabet| alphabet.sample_like(c))
    }
}
