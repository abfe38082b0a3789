//! From a DFA back to an expression, by state elimination.
//!
//! Edges carry expressions. Removing a state joins each edge into it, the star of its loop and each
//! edge out of it, which keeps the language between the other states. The order decides the size of
//! the result, so the next to go is the state whose removal copies least (Delgado and Morais).

use super::automaton::{Dfa, Letters};
use super::ere::write_ere;
use super::simplify::{either, sequence, star};
use crate::explain::error::Meter;
use crate::explain::{Error, Limit};
use crate::syntax::Ast;
use foldhash::HashMap;
use std::collections::{BTreeMap, BTreeSet};

const REGEX_SIZE: Limit = Limit { subject: "the regex", most: 50_000, unit: "symbols" };
const REGEX_DEPTH: Limit = Limit { subject: "the regex", most: 500, unit: "levels of nesting" };
const REGEX_STEPS: Limit = Limit { subject: "the regex", most: 2_000_000, unit: "steps to build it" };

/// Works from the DFA and from its reverse, and keeps the shorter ERE. A language that is told by
/// its endings, such as `[ab]*a[ab]{9}`, is plain only when read backward.
pub fn regex(dfa: &Dfa, letters: &Letters) -> Result<String, Error> {
    let write = |ast| write_ere(&ast, letters.encoding);
    let forward = expression(dfa, letters).map(write);
    let backward = dfa.reversed().and_then(|dfa| expression(&dfa, letters)).map(|ast| write(mirrored(&ast)));
    match (forward, backward) {
        (Ok(forward), Ok(backward)) if forward.len() <= backward.len() => Ok(forward),
        (_, Ok(backward)) => Ok(backward),
        (forward, Err(_)) => forward,
    }
}

fn mirrored(ast: &Ast) -> Ast {
    match ast.map(mirrored) {
        Ast::Concat(parts) => sequence(parts.iter().rev()),
        other => other,
    }
}

fn expression(dfa: &Dfa, letters: &Letters) -> Result<Ast, Error> {
    let live = dfa.live();
    let source = dfa.len();
    let sink = dfa.len() + 1;
    let mut graph = Graph { nodes: vec![Node::default(); sink + 1], meter: Meter::new(REGEX_STEPS) };
    let mut sets = HashMap::default();
    graph.add(source, 0, Ast::Empty)?;
    for state in 0..dfa.len() {
        for (next, on) in dfa.edges(state, &live) {
            let set = sets.entry(on).or_insert_with_key(|on| Ast::class(letters.union(on)));
            graph.add(state, next, set.clone())?;
        }
        if dfa.accepting[state] {
            graph.add(state, sink, Ast::Empty)?;
        }
    }

    let mut weights: Vec<_> = (0..dfa.len()).map(|state| graph.weight(state)).collect();
    let mut queue: BTreeSet<_> = weights.iter().copied().zip(0..).collect();
    while let Some((_, state)) = queue.pop_first() {
        for neighbour in graph.eliminate(state)?.into_iter().filter(|&neighbour| neighbour < source) {
            queue.remove(&(weights[neighbour], neighbour));
            weights[neighbour] = graph.weight(neighbour);
            queue.insert((weights[neighbour], neighbour));
        }
    }
    Ok(graph.take(source, sink).unwrap_or_else(Ast::never))
}

struct Graph {
    nodes: Vec<Node>,
    meter: Meter,
}

#[derive(Clone, Default)]
struct Node {
    sources: BTreeSet<usize>,
    /// Each edge's expression, and its size.
    targets: BTreeMap<usize, (Ast, usize)>,
    size_in: usize,
    size_out: usize,
}

impl Graph {
    fn take(&mut self, from: usize, to: usize) -> Option<Ast> {
        let (ast, size) = self.nodes[from].targets.remove(&to)?;
        self.nodes[to].sources.remove(&from);
        self.nodes[from].size_out -= size;
        self.nodes[to].size_in -= size;
        Some(ast)
    }

    fn add(&mut self, from: usize, to: usize, mut ast: Ast) -> Result<(), Error> {
        /// What an edge costs to keep, whatever it carries.
        const EDGE_STEPS: usize = 8;
        if let Some(parallel) = self.take(from, to) {
            ast = either(parallel, ast);
        }
        let size = ast.nodes().count();
        REGEX_SIZE.check(size)?;
        REGEX_DEPTH.check(depth(&ast))?;
        self.nodes[from].targets.insert(to, (ast, size));
        self.nodes[to].sources.insert(from);
        self.nodes[from].size_out += size;
        self.nodes[to].size_in += size;
        self.meter.spend(EDGE_STEPS + size)
    }

    /// About how much eliminating a state would copy. Ties go to the shorter edges, so that a long
    /// chain is joined in halves.
    fn weight(&self, state: usize) -> (usize, usize) {
        let Node { ref sources, ref targets, size_in, size_out } = self.nodes[state];
        let (loops, size_loop) = targets.get(&state).map_or((0, 0), |edge| (1, edge.1));
        let ins = sources.len() - loops;
        let outs = targets.len() - loops;
        let copied = (size_in - size_loop) * outs.saturating_sub(1)
            + (size_out - size_loop) * ins.saturating_sub(1)
            + size_loop * (ins * outs).saturating_sub(1);
        (copied, size_in + size_out)
    }

    /// Returns the states that were its neighbours.
    fn eliminate(&mut self, state: usize) -> Result<Vec<usize>, Error> {
        let looping = self.take(state, state).map_or(Ast::Empty, star);
        let sources: Vec<usize> = self.nodes[state].sources.iter().copied().collect();
        let targets: Vec<usize> = self.nodes[state].targets.keys().copied().collect();
        let ins: Vec<Ast> = sources.iter().filter_map(|&from| self.take(from, state)).collect();
        let outs: Vec<Ast> = targets.iter().filter_map(|&to| self.take(state, to)).collect();
        for (&from, before) in sources.iter().zip(&ins) {
            for (&to, after) in targets.iter().zip(&outs) {
                self.add(from, to, sequence([before, &looping, after].into_iter().flat_map(Ast::parts)))?;
            }
        }
        Ok([sources, targets].concat())
    }
}

fn depth(ast: &Ast) -> usize {
    1 + ast.children().iter().map(depth).max().unwrap_or(0)
}
