//! The subset construction, done in full.
//!
//! As in the lazy DFA, a state is a *kernel*, the NFA states that the last character entered, with
//! that character's context. Its closure is taken when the next character is known.

use super::closure::Closure;
use super::dfa::Dfa;
use super::letters::Letters;
use crate::automata::{Nfa, StateId};
use crate::explain::error::Meter;
use crate::explain::{Error, Limit};
use crate::syntax::{Char, EDGE, Extent};
use std::rc::Rc;

/// A step handles one NFA state. This bounds the memory of the kernels too.
const SUBSET_STEPS: Limit = Limit { subject: "the DFA", most: 80_000_000, unit: "steps to build it" };

#[derive(Clone, PartialEq, Eq, Hash)]
enum Subset {
    Undecided {
        kernel: Rc<[StateId]>,
        behind: Char,
    },
    /// The answer, whatever follows.
    Decided(bool),
}

/// A DFA for the strings that match as a whole ([`Extent::Line`]), or else that hold a match.
pub fn determinize(nfa: &Nfa, letters: &Letters, extent: Extent) -> Result<Dfa, Error> {
    let searches = extent != Extent::Line;
    let restart = (searches && !nfa.is_anchored()).then_some(nfa.start);
    let mut closure = Closure::new(nfa, letters, 1);
    let mut meter = Meter::new(SUBSET_STEPS);
    let groups = closure.ahead.clone();
    let mut entered = Vec::new();
    let start = Subset::Undecided { kernel: [nfa.start].into(), behind: EDGE };
    Dfa::explore(letters.len(), start, |subset, successors| {
        let (kernel, behind) = match subset {
            Subset::Undecided { kernel, behind } => (kernel, behind),
            Subset::Decided(accepts) => {
                successors.resize(letters.len(), subset);
                return Ok(accepts);
            }
        };
        successors.resize(letters.len(), Subset::Decided(false));
        for (ahead, group) in &groups {
            let states = closure.of(&kernel, behind, *ahead, &mut meter)?;
            if searches && states.contains(&Nfa::MATCH) {
                group.iter().for_each(|&letter| successors[letter] = Subset::Decided(true));
                continue;
            }
            for &letter in group {
                entered.clear();
                entered.extend(closure.read(&states, letters.samples[letter]).chain(restart));
                meter.spend(states.len() + entered.len())?;
                entered.sort_unstable();
                entered.dedup();
                if !entered.is_empty() {
                    successors[letter] =
                        Subset::Undecided { kernel: entered[..].into(), behind: closure.behind[letter] };
                }
            }
        }
        Ok(closure.of(&kernel, behind, EDGE, &mut meter)?.contains(&Nfa::MATCH))
    })
}
