//! A DFA for a pattern with lookaround: guess, then verify.
//!
//! A search first marks where each lookaround's body matches, reading the line both ways. An
//! automaton that reads once must guess the marks at each position, and a [`Run`] is all that it
//! needs to refute a wrong guess later. Only the run with the true marks can survive the end of
//! a line. The subset construction over runs removes the guessing.

use super::closure::contexts;
use super::dfa::Dfa;
use super::letters::Letters;
use crate::automata::{Nfa, Preference, Simulation, StateId};
use crate::explain::error::Meter;
use crate::explain::{Error, Limit};
use crate::syntax::{Char, EDGE, Extent, Sides};
use std::cell::Cell;
use std::collections::BTreeSet;
use std::rc::Rc;

/// Each one can double the guesses at a position.
pub const LOOKAROUNDS: Limit = Limit { subject: "the pattern", most: 16, unit: "lookarounds" };
const GUESSING_STEPS: Limit =
    Limit { subject: "the DFA", most: 40_000_000, unit: "steps to verify lookarounds" };
/// What moving a kernel costs apart from its states.
const KERNEL_STEPS: usize = 12;

/// A lookaround's body, to be read forward whichever way it looks. Outer ones are listed first.
pub struct Body {
    pub id: u32,
    pub ahead: bool,
    pub nfa: Nfa,
}

type Kernel = Vec<StateId>;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Run {
    /// The pattern's own threads, until a search has found a match.
    threads: Option<Kernel>,
    /// One for each body.
    checks: Vec<Check>,
}

#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Check {
    /// Of a lookbehind, the threads begun at every position. Of a lookahead, those begun where the
    /// guess was "no": none may match.
    threads: Kernel,
    /// The threads begun at each position where a lookahead's guess was "yes": some must match.
    owed: BTreeSet<Kernel>,
}

/// As [`subset::determinize`](super::subset::determinize).
pub fn determinize(nfa: &Nfa, bodies: &[Body], letters: &Letters, extent: Extent) -> Result<Dfa, Error> {
    let nfas = || bodies.iter().map(|body| &body.nfa).chain([nfa]);
    let looks: Vec<_> = nfas().flat_map(|nfa| nfa.look_sets(Sides::read_behind)).collect();
    let contexts = contexts(&looks, letters);
    let mut verifier = Verifier {
        bodies,
        simulations: nfas().map(Simulation::new).collect(),
        searches: extent != Extent::Line,
        meter: Meter::new(GUESSING_STEPS),
    };
    let start = Run { threads: Some(vec![nfa.start]), checks: vec![Check::default(); bodies.len()] };
    Dfa::explore(letters.len(), (Rc::new(BTreeSet::from([start])), EDGE), |(runs, behind), successors| {
        for (&c, &context) in letters.samples.iter().zip(&contexts) {
            successors.push((Rc::new(verifier.survivors(&runs, behind, c)?), context));
        }
        Ok(!verifier.survivors(&runs, behind, EDGE)?.is_empty())
    })
}

struct Verifier<'n> {
    bodies: &'n [Body],
    /// One for each body, and then the pattern's.
    simulations: Vec<Simulation<'n>>,
    searches: bool,
    meter: Meter,
}

impl Verifier<'_> {
    /// Moves each run across `ahead` under each guess. A guess has a bit for each body, and a bit
    /// is tried as "yes" only once some thread has asked for it.
    fn survivors(&mut self, runs: &BTreeSet<Run>, behind: Char, ahead: Char) -> Result<BTreeSet<Run>, Error> {
        let steps: usize = self.simulations.iter().map(|each| KERNEL_STEPS + each.nfa.states.len()).sum();
        let mut survivors = BTreeSet::new();
        for run in runs {
            let owed = run.checks.iter().map(|check| check.owed.len()).max().unwrap_or(0);
            let mut guesses = BTreeSet::from([0u32]);
            while let Some(guess) = guesses.pop_first() {
                self.meter.spend(steps * (1 + owed))?;
                let asked = Cell::new(0);
                survivors.extend(self.advance(run, guess, &asked, behind, ahead));
                let bits = (0..self.bodies.len()).map(|index| 1 << index);
                guesses.extend(bits.filter(|bit| asked.get() & !guess & bit != 0).map(|bit| guess | bit));
            }
        }
        Ok(survivors)
    }

    /// Returns nothing if a guess is refuted or the pattern can no longer match.
    fn advance(
        &mut self,
        run: &Run,
        guess: u32,
        asked: &Cell<u32>,
        behind: Char,
        ahead: Char,
    ) -> Option<Run> {
        let bodies = self.bodies;
        let ask = |id| {
            let bit = bodies.iter().position(|body| body.id == id).map_or(0, |index| 1 << index);
            asked.set(asked.get() | bit);
            guess & bit != 0
        };
        let step = |simulation: &mut Simulation, kernel: &mut Kernel| {
            let matched = simulation.step(kernel, behind, ahead, ask, Preference::Longest);
            kernel.sort_unstable();
            kernel.dedup();
            matched
        };
        let mut run = run.clone();
        if let Some(threads) = &mut run.threads {
            let simulation = &mut self.simulations[bodies.len()];
            let matched = step(simulation, threads);
            // A search is content with a match anywhere, and starts a thread at every position.
            if matched && (self.searches || ahead == EDGE) {
                run.threads = None;
            } else if self.searches && ahead != EDGE {
                threads.push(simulation.nfa.start);
            } else if threads.is_empty() {
                return None;
            }
        }
        for (index, (body, check)) in bodies.iter().zip(&mut run.checks).enumerate() {
            let simulation = &mut self.simulations[index];
            let was_asked = asked.get() >> index & 1 == 1;
            let said_yes = guess >> index & 1 == 1;
            if !body.ahead || (was_asked && !said_yes) {
                check.threads.push(body.nfa.start);
            } else if was_asked {
                check.owed.insert(vec![body.nfa.start]);
            }
            let matched = step(simulation, &mut check.threads);
            // A lookahead's threads stand for "no", and a lookbehind's give the true answer.
            let is_refuted = if body.ahead { matched } else { was_asked && matched != said_yes };
            let unpaid = |mut kernel| (!step(simulation, &mut kernel)).then_some(kernel);
            check.owed = std::mem::take(&mut check.owed).into_iter().filter_map(unpaid).collect();
            // A kernel that has died without a match refutes the "yes" that began it.
            if is_refuted || check.owed.iter().any(Vec::is_empty) {
                return None;
            }
        }
        Some(run)
    }
}
