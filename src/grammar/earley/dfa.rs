//! The subset construction on a [`Network`], done on demand.
//!
//! A state is a set of states of one rule's automaton. Its [`Transition`] on a character says all
//! that the parser has to do: where it goes, which rules it calls, and whether its own rule ends.
//! Calls and returns that the character rules out are left out, so most transitions only read.

use crate::grammar::network::StateId;
use crate::grammar::network::{Lookahead, Network, SiteId, State};
use crate::syntax::Char;
use foldhash::{HashMap, HashSet};
use std::ops::Range;
use std::sync::Arc;

/// The offset of a state's row in the table. It is valid until the next [`Dfa::make_room`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct DfaState(u32);

impl DfaState {
    /// The empty set, which is always built first.
    pub const DEAD: Self = Self(0);
}

/// An entry of the table that is not built yet.
const UNKNOWN: u32 = u32::MAX;

/// Tags an entry that calls or returns. The rest of it is an index into `eventful`, not a state.
const EVENTFUL: u32 = 1 << 31;

/// Keeps the offsets of rows clear of the tag.
const LARGEST_LIMIT: usize = 1 << 30;

/// What a state does at one position, before and on reading the character there.
#[derive(Clone)]
pub struct Transition {
    pub next: DfaState,
    pub returns: bool,
    /// Indices for [`Dfa::site`].
    pub calls: Range<u32>,
}

pub struct Dfa {
    network: Arc<Network>,
    /// A row has a column for each class of the character ahead, in each *context*: what assertions
    /// can tell about the character behind. This is the first column of the context after each class.
    context_after: Vec<usize>,
    /// A character for each context.
    contexts: Vec<Char>,
    /// One for each column, worked out on first use.
    lookaheads: Vec<Option<Lookahead>>,
    table: Vec<u32>,
    eventful: Vec<Transition>,
    /// The calls of all those transitions.
    sites: Vec<SiteId>,
    /// For each row, its states of the network before their ε-closure.
    kernels: Vec<Arc<[StateId]>>,
    ids: HashMap<Arc<[StateId]>, DfaState>,
    /// Each state of the network as a set of one, or `DEAD` until that is built.
    singletons: Vec<DfaState>,
    bytes: usize,
    limit: usize,
}

impl Dfa {
    pub fn new(network: Arc<Network>, limit: usize) -> Self {
        // The end of the text has a class of its own.
        let classes = network.alphabet.len() + 1;
        let sets = network.sets_behind();
        let mut contexts = Vec::new();
        let mut first_columns = HashMap::default();
        let mut context_after = Vec::new();
        for c in (0..classes).map(|class| network.sample(class)) {
            let memberships: Vec<bool> = sets.iter().map(|set| set.contains(c)).collect();
            let first_column = first_columns.entry(memberships).or_insert_with(|| {
                contexts.push(c);
                (contexts.len() - 1) * classes
            });
            context_after.push(*first_column);
        }
        let mut dfa = Self {
            context_after,
            lookaheads: (0..contexts.len() * classes).map(|_| None).collect(),
            contexts,
            table: Vec::new(),
            eventful: Vec::new(),
            sites: Vec::new(),
            kernels: Vec::new(),
            ids: HashMap::default(),
            singletons: vec![DfaState::DEAD; network.states.len()],
            bytes: 0,
            limit: limit.min(LARGEST_LIMIT),
            network: Arc::clone(&network),
        };
        dfa.intern(&[]);
        dfa
    }

    /// The column for a position, from the classes of its two neighbours.
    #[inline]
    pub fn column(&self, behind: usize, ahead: usize) -> usize {
        self.context_after[behind] + ahead
    }

    /// The next state, if the transition is built and does nothing but read.
    #[inline]
    pub fn read_only(&self, state: DfaState, column: usize) -> Option<DfaState> {
        let entry = self.table[state.0 as usize + column];
        (entry < EVENTFUL).then_some(DfaState(entry))
    }

    #[inline]
    pub fn transition(&mut self, state: DfaState, column: usize) -> Transition {
        match self.table[state.0 as usize + column] {
            next @ ..EVENTFUL => Transition { next: DfaState(next), returns: false, calls: 0..0 },
            UNKNOWN => self.build(state, column),
            tagged => self.eventful[(tagged - EVENTFUL) as usize].clone(),
        }
    }

    #[inline]
    pub fn site(&self, call: u32) -> SiteId {
        self.sites[call as usize]
    }

    #[inline]
    pub fn singleton(&mut self, id: StateId) -> DfaState {
        if self.singletons[id as usize] == DfaState::DEAD {
            self.singletons[id as usize] = self.intern(&[id]);
        }
        self.singletons[id as usize]
    }

    /// If the cache is full, forgets every state but those in `live`, which are renumbered.
    #[inline]
    pub fn make_room<'s>(&mut self, live: impl Iterator<Item = &'s mut DfaState>) {
        if self.bytes <= self.limit {
            return;
        }
        let kernels = std::mem::take(&mut self.kernels);
        for kernel in kernels.iter().filter(|kernel| kernel.len() == 1) {
            self.singletons[kernel[0] as usize] = DfaState::DEAD;
        }
        self.table.clear();
        self.eventful.clear();
        self.sites.clear();
        self.ids.clear();
        self.bytes = 0;
        self.intern(&[]);
        for state in live {
            *state = self.intern(&kernels[self.row(*state)]);
        }
    }

    fn columns(&self) -> usize {
        self.lookaheads.len()
    }

    fn row(&self, state: DfaState) -> usize {
        debug_assert!((state.0 as usize).is_multiple_of(self.columns()));
        state.0 as usize / self.columns()
    }

    fn intern(&mut self, kernel: &[StateId]) -> DfaState {
        /// What `kernels` and `ids` spend on a state, beyond its kernel.
        const OVERHEAD: usize = 64;
        if let Some(&state) = self.ids.get(kernel) {
            return state;
        }
        let state = DfaState(self.table.len() as u32);
        let kernel = Arc::<[StateId]>::from(kernel);
        self.table.resize(self.table.len() + self.columns(), UNKNOWN);
        self.bytes += OVERHEAD + size_of::<u32>() * (self.columns() + kernel.len());
        self.kernels.push(Arc::clone(&kernel));
        self.ids.insert(kernel, state);
        state
    }

    /// Takes the ε-closure of a state between two characters, and reads the second.
    #[inline(never)]
    fn build(&mut self, state: DfaState, column: usize) -> Transition {
        let network = &*self.network;
        let classes = self.context_after.len();
        let behind = self.contexts[column / classes];
        let ahead = network.sample(column % classes);
        let mut stack = self.kernels[self.row(state)].to_vec();
        let lookahead = self.lookaheads[column].get_or_insert_with(|| network.lookahead(behind, ahead));

        let mut seen = HashSet::default();
        let mut kernel = Vec::new();
        let mut returns = false;
        let first_call = self.sites.len() as u32;
        while let Some(id) = stack.pop() {
            match network.states[id as usize] {
                State::Char { ref set, next } => kernel.extend(set.contains(ahead).then_some(next)),
                _ if !seen.insert(id) => {}
                State::Look { ref look, next } => stack.extend(look.holds(behind, ahead).then_some(next)),
                State::Split(ref branches) => stack.extend(branches),
                State::Return { rule } => returns = lookahead.may_end[rule],
                // An empty match is stepped over here, so the parser never waits for one. This is
                // Aycock and Horspool's treatment of nullable rules.
                State::Call { site } => {
                    let callee = network.site(site);
                    self.sites.extend(lookahead.may_start[callee.rule].then_some(site));
                    stack.extend(lookahead.nullable[callee.rule].then_some(callee.next));
                }
            }
        }
        kernel.sort_unstable();
        kernel.dedup();

        let calls = first_call..self.sites.len() as u32;
        let transition = Transition { next: self.intern(&kernel), returns, calls };
        self.table[state.0 as usize + column] = self.entry_for(&transition);
        transition
    }

    fn entry_for(&mut self, transition: &Transition) -> u32 {
        if !transition.returns && transition.calls.is_empty() {
            return transition.next.0;
        }
        self.bytes += size_of::<Transition>() + size_of::<SiteId>() * transition.calls.len();
        self.eventful.push(transition.clone());
        EVENTFUL + self.eventful.len() as u32 - 1
    }
}
