//! The state-set simulation with the set in machine words, for when the DFA's cache thrashes.
//!
//! Each state that reads a character has a bit, in the order of the pattern. Most are followed by
//! the very next one, so a shift moves them all. The other edges are grouped by where they lead.
//! Assertions make the edges depend on the neighbouring characters, so there is a table of edges
//! for each kind of neighbourhood, built when it is first met.

use super::{Alphabet, Nfa, State, StateId};
use crate::syntax::{Char, CharSet, EDGE, Sides};

const WORDS: usize = 4;
const MOST_CONTEXTS: usize = 16;

type Bits = [u64; WORDS];

#[derive(Default)]
struct Edges {
    /// What the NFA's start leads to.
    from_start: Bits,
    /// The states that lead to the next bit.
    shifted: Bits,
    /// Sources, and what each of them leads to besides.
    jumps: Vec<(Bits, Bits)>,
}

pub struct BitParallel<'n> {
    nfa: &'n Nfa,
    /// The states that read, by bit. The bit after the last is the accepting state's.
    readers: Vec<StateId>,
    /// For each class of the alphabet: the states that read it, and its kind of neighbour.
    classes: Vec<(Bits, usize)>,
    /// A sample of each kind of neighbour. The last is the edge.
    contexts: Vec<Char>,
    edges: Vec<Option<Edges>>,
}

impl<'n> BitParallel<'n> {
    /// Returns nothing if the NFA is too large. It reads forward and has no lookaround.
    pub fn new(nfa: &'n Nfa) -> Option<Self> {
        let reads = |&id: &StateId| matches!(nfa.state(id), State::Char { .. });
        let readers: Vec<StateId> = nfa.ids().rev().filter(reads).take(64 * WORDS).collect();
        let neighbours = Alphabet::new(&nfa.look_sets(|_| true));
        if readers.len() == 64 * WORDS || neighbours.len() > MOST_CONTEXTS {
            return None;
        }
        let describe = |class| {
            let c = nfa.alphabet().sample(class);
            let accepts =
                |&bit: &usize| matches!(nfa.state(readers[bit]), State::Char { set, .. } if nfa.has(set, c));
            (bits((0..readers.len()).filter(accepts)), neighbours.class(c))
        };
        let classes = (0..nfa.alphabet().len()).map(describe).collect();
        let contexts: Vec<Char> =
            (0..neighbours.len()).map(|class| neighbours.sample(class)).chain([EDGE]).collect();
        let edges = std::iter::repeat_with(|| None).take(contexts.len().pow(2)).collect();
        Some(Self { nfa, readers, classes, contexts, edges })
    }

    pub fn is_match(&mut self, line: &[u8]) -> bool {
        if self.readers.len() < 64 { self.run::<1>(line) } else { self.run::<WORDS>(line) }
    }

    /// Uses only the first `N` words of each set.
    fn run<const N: usize>(&mut self, line: &[u8]) -> bool {
        let alphabet = self.nfa.alphabet();
        let edge = self.contexts.len() - 1;
        let accept_word = self.readers.len() / 64 % N;
        let accept_bit = self.readers.len() % 64;
        let mut active = [0u64; N];
        let mut behind = edge;
        let mut at = 0;
        loop {
            let (c, len) = self.nfa.encoding.char_at(line, at);
            let (readers, ahead) =
                if len == 0 { ([0; WORDS], edge) } else { self.classes[alphabet.class(c)] };
            let Some(edges) = &self.edges[behind * self.contexts.len() + ahead] else {
                self.build(behind, ahead);
                continue;
            };
            let mut next = [0; N];
            let mut carry = 0;
            for word in 0..N {
                let moving = active[word] & edges.shifted[word];
                next[word] = moving << 1 | carry | edges.from_start[word];
                carry = moving >> 63;
            }
            for (sources, targets) in &edges.jumps {
                let is_taken = (0..N).fold(0, |any, word| any | active[word] & sources[word]) != 0;
                (0..N).for_each(|word| next[word] |= targets[word] * u64::from(is_taken));
            }
            let matched = next[accept_word] >> accept_bit & 1 == 1;
            if matched || len == 0 {
                return matched;
            }
            active = std::array::from_fn(|word| next[word] & readers[word]);
            behind = ahead;
            at += len;
        }
    }

    #[cold]
    fn build(&mut self, behind: usize, ahead: usize) {
        let closure = |from| self.closure(from, self.contexts[behind], self.contexts[ahead]);
        let mut edges = Edges { from_start: bits(closure(self.nfa.start)), ..Edges::default() };
        for (bit, &reader) in self.readers.iter().enumerate() {
            let State::Char { next, .. } = self.nfa.state(reader) else { continue };
            let (adjacent, others): (Vec<usize>, _) =
                closure(next).into_iter().partition(|&target| target == bit + 1);
            edges.shifted[bit / 64] |= u64::from(!adjacent.is_empty()) << (bit % 64);
            let targets = bits(others);
            match edges.jumps.iter_mut().find(|jump| jump.1 == targets) {
                Some(jump) => jump.0[bit / 64] |= 1 << (bit % 64),
                None if targets != [0; WORDS] => edges.jumps.push((bits([bit]), targets)),
                None => {}
            }
        }
        self.edges[behind * self.contexts.len() + ahead] = Some(edges);
    }

    /// The bits of the states that ε edges lead to.
    fn closure(&self, from: StateId, behind: Char, ahead: Char) -> Vec<usize> {
        let passes = |set: &CharSet, sides: Sides| sides.allow(set.contains(behind), set.contains(ahead));
        let bit = |id| self.readers.partition_point(|&reader| reader > id);
        self.nfa.frontier(from, passes).into_iter().map(bit).collect()
    }
}

fn bits(members: impl IntoIterator<Item = usize>) -> Bits {
    let mut bits = [0; WORDS];
    members.into_iter().for_each(|bit| bits[bit / 64] |= 1 << (bit % 64));
    bits
}
