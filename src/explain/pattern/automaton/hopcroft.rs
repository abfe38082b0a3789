//! Hopcroft's minimization, in k·n·log n steps for n states and k letters.
//!
//! States start in two blocks, accepting or not. A block is split when, on some letter, only part
//! of it goes into a *splitter* block. Only the smaller part has to become a new splitter, so a
//! state is in one at most log n times. What is never split apart is equivalent.

use super::dfa::Dfa;
use super::numbering::Numbering;
use std::ops::Range;

pub fn minimize(dfa: &Dfa) -> Dfa {
    let arrivals = dfa.arrivals();
    let mut partition = Partition::new(dfa.len());
    partition.refine((0..dfa.len()).filter(|&state| dfa.accepting[state]));

    // The smaller part of a split gets the next number, so the blocks are their own work list.
    let mut splitter = 1;
    while splitter < partition.blocks.len() {
        let mut incoming: Vec<(u32, u32)> =
            partition.members(splitter).iter().flat_map(|&state| &arrivals[state]).copied().collect();
        incoming.sort_unstable_by_key(|&(letter, _)| letter);
        for on_one_letter in incoming.chunk_by(|a, b| a.0 == b.0) {
            partition.refine(on_one_letter.iter().map(|&(_, source)| source as usize));
        }
        splitter += 1;
    }
    quotient(dfa, &partition)
}

/// A state for each block, numbered breadth first.
fn quotient(dfa: &Dfa, partition: &Partition) -> Dfa {
    let mut minimal = Dfa { letters: dfa.letters, table: Vec::new(), accepting: Vec::new() };
    let mut blocks = Numbering::starting_with(partition.block_of[0]);
    while let Some(block) = blocks.key(minimal.len()) {
        let state = partition.members(block)[0];
        minimal.accepting.push(dfa.accepting[state]);
        minimal.table.extend(dfa.row(state).iter().map(|&next| blocks.number(partition.block_of[next])));
    }
    minimal
}

struct Partition {
    /// All states, with each block's together.
    states: Vec<usize>,
    /// Where each state is in `states`.
    position: Vec<usize>,
    block_of: Vec<usize>,
    blocks: Vec<Block>,
}

struct Block {
    positions: Range<usize>,
    /// How many of its first states are chosen, during a refinement.
    chosen: usize,
}

impl Partition {
    fn new(len: usize) -> Self {
        let blocks = vec![Block { positions: 0..len, chosen: 0 }];
        Self { states: (0..len).collect(), position: (0..len).collect(), block_of: vec![0; len], blocks }
    }

    fn members(&self, block: usize) -> &[usize] {
        &self.states[self.blocks[block].positions.clone()]
    }

    /// Splits each block into the `chosen` states, which are distinct, and the others.
    fn refine(&mut self, chosen: impl Iterator<Item = usize>) {
        let mut touched = Vec::new();
        for state in chosen {
            let block = &mut self.blocks[self.block_of[state]];
            if block.chosen == 0 {
                touched.push(self.block_of[state]);
            }
            let old = self.position[state];
            let new = block.positions.start + block.chosen;
            block.chosen += 1;
            self.position.swap(state, self.states[new]);
            self.states.swap(old, new);
        }
        for block in touched {
            let Range { start, end } = self.blocks[block].positions;
            let cut = start + std::mem::take(&mut self.blocks[block].chosen);
            let (smaller, larger) =
                if cut - start <= end - cut { (start..cut, cut..end) } else { (cut..end, start..cut) };
            if !smaller.is_empty() {
                for &state in &self.states[smaller.clone()] {
                    self.block_of[state] = self.blocks.len();
                }
                self.blocks[block].positions = larger;
                self.blocks.push(Block { positions: smaller, chosen: 0 });
            }
        }
    }
}
