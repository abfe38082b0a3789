//! The paths that a backtracker tries, and the lines that make it try most.
//!
//! On a line that fails it tries every path, so the NFA's [ambiguity](super::ambiguity) bounds the
//! cost, and an ending that makes the line fail reaches that bound. Where there is no such ending,
//! as in `(a*)*.*`, priorities decide: a path is tried only if all its *rivals*, the paths before
//! it, fail. Pairing each node with its rivals gives a graph whose ambiguity is the exact cost.

use super::ambiguity::{Ambiguity, Graph, Word, shortest_word};
use crate::automata::Nfa;
use crate::explain::Error;
use crate::explain::error::Meter;
use crate::explain::pattern::automaton::{Closure, Letters, Numbering};
use crate::syntax::EDGE;
use std::collections::{BTreeMap, BTreeSet, VecDeque};

type Nodes = BTreeSet<usize>;

/// The NFA without its ε edges. A node is a state that a character enters, with that character's
/// context, and two ε paths to the same place make two edges.
pub struct Paths {
    pub graph: Graph,
    accepting: Vec<bool>,
    letters: usize,
}

impl Paths {
    pub fn new(nfa: &Nfa, letters: &Letters, meter: &mut Meter) -> Result<Self, Error> {
        let mut paths = Self { graph: Graph::default(), accepting: Vec::new(), letters: letters.len() };
        let mut closure = Closure::new(nfa, letters, 2);
        let groups = closure.ahead.clone();
        let mut nodes = Numbering::starting_with((nfa.start, EDGE));
        while let Some((state, behind)) = nodes.key(paths.accepting.len()) {
            let mut edges = Vec::new();
            for (ahead, group) in &groups {
                let states = closure.of(&[state], behind, *ahead, meter)?;
                for &letter in group {
                    let before = edges.len();
                    let entered = closure.read(&states, letters.samples[letter]);
                    edges.extend(entered.map(|next| (letter, nodes.number((next, closure.behind[letter])))));
                    meter.spend(1 + states.len() / 16 + edges.len() - before)?;
                }
            }
            edges.sort_by_key(|edge| edge.0);
            paths.graph.edges.push(edges);
            paths.accepting.push(closure.of(&[state], behind, EDGE, meter)?.contains(&Nfa::MATCH));
        }
        Ok(paths)
    }

    /// The worst ambiguity that a backtracker can be made to explore, and the ending that does it.
    pub fn worst_input(&self, meter: &mut Meter) -> Result<Option<(Ambiguity, Word)>, Error> {
        let Some(bound) = self.graph.ambiguity(|_| true, meter)? else { return Ok(None) };
        if let Some(suffix) = self.failing_suffix(self.pumped(&bound, meter)?, meter)? {
            return Ok(Some((bound, suffix)));
        }
        let (graph, rivals) = self.with_rivals(meter)?;
        let is_tried = self.can_all_fail(&rivals, meter)?;
        let Some(exact) = graph.ambiguity(|node| is_tried[node], meter)? else { return Ok(None) };
        let suffix = match self.failing_suffix(self.pumped(&exact, meter)?, meter)? {
            None => self.failing_suffix(rivals[exact.end].clone(), meter)?,
            fails_outright => fails_outright,
        };
        Ok(suffix.map(|suffix| (exact, suffix)))
    }

    /// A line that fails after `many` paths have read a part of it, where there is no ambiguity to
    /// pump. It follows only the words that bring more paths to some node than any before them, so it
    /// may miss one.
    pub fn crowded_line(&self, many: u64, meter: &mut Meter) -> Result<Option<Word>, Error> {
        let mut records = vec![0; self.accepting.len()];
        let mut queue = VecDeque::from([(Word::new(), BTreeMap::from([(0, 1)]))]);
        while let Some((word, paths)) = queue.pop_front() {
            if paths.values().sum::<u64>() >= many {
                match self.failing_suffix(paths.into_keys().collect(), meter)? {
                    Some(suffix) => return Ok(Some([word, suffix].concat())),
                    None => continue,
                }
            }
            for letter in 0..self.letters {
                let mut after = BTreeMap::<usize, u64>::new();
                for (&node, count) in &paths {
                    self.graph.on(node, letter).for_each(|next| *after.entry(next).or_default() += count);
                }
                meter.spend(paths.len() + after.len())?;
                if after.iter().any(|(&node, &count)| count > records[node]) {
                    after.iter().for_each(|(&node, &count)| records[node] = records[node].max(count));
                    meter.spend(word.len() / 16)?;
                    queue.push_back(([&word[..], &[letter]].concat(), after));
                }
            }
        }
        Ok(None)
    }

    fn step(&self, nodes: &Nodes, letter: usize, meter: &mut Meter) -> Result<Nodes, Error> {
        let entered: Vec<usize> = nodes.iter().flat_map(|&node| self.graph.on(node, letter)).collect();
        meter.spend(1 + nodes.len() + entered.len())?;
        Ok(entered.into_iter().collect())
    }

    /// The nodes that the prefix and one or more pumps lead to.
    fn pumped(&self, ambiguity: &Ambiguity, meter: &mut Meter) -> Result<Nodes, Error> {
        let mut read = |nodes, word: &Word| {
            word.iter().try_fold(nodes, |nodes, &letter| self.step(&nodes, letter, meter))
        };
        let mut all = Nodes::new();
        let mut new = read(Nodes::from([0]), &ambiguity.prefix)?;
        while !new.is_empty() {
            new = &read(new, &ambiguity.pump)? - &all;
            all.extend(&new);
        }
        Ok(all)
    }

    /// A shortest word that none of `nodes` accepts.
    fn failing_suffix(&self, nodes: Nodes, meter: &mut Meter) -> Result<Option<Word>, Error> {
        let step = |nodes: &Nodes, meter: &mut Meter| {
            (0..self.letters)
                .map(|letter| Ok((letter, self.step(nodes, letter, meter)?)))
                .collect::<Result<Vec<_>, _>>()
        };
        shortest_word(nodes, step, |nodes| !nodes.iter().any(|&node| self.accepting[node]), meter)
    }

    /// The graph whose nodes are a node and its rivals, and the rivals of each.
    fn with_rivals(&self, meter: &mut Meter) -> Result<(Graph, Vec<Nodes>), Error> {
        let mut graph = Graph::default();
        let mut all_rivals = Vec::new();
        let mut pairs = Numbering::starting_with((0, Nodes::new()));
        while let Some((node, rivals)) = pairs.key(all_rivals.len()) {
            let mut edges = Vec::new();
            for choices in self.graph.edges[node].chunk_by(|a, b| a.0 == b.0) {
                let mut earlier = self.step(&rivals, choices[0].0, meter)?;
                for &(letter, next) in choices {
                    meter.spend(1 + earlier.len())?;
                    edges.push((letter, pairs.number((next, earlier.clone()))));
                    earlier.insert(next);
                }
            }
            graph.edges.push(edges);
            all_rivals.push(rivals);
        }
        Ok((graph, all_rivals))
    }

    /// For each set of rivals, whether some ending makes them all fail.
    fn can_all_fail(&self, rivals: &[Nodes], meter: &mut Meter) -> Result<Vec<bool>, Error> {
        rivals.iter().map(|nodes| Ok(self.failing_suffix(nodes.clone(), meter)?.is_some())).collect()
    }
}
