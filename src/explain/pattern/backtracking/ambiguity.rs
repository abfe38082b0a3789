//! How fast the number of paths that read one word can grow (Weber and Seidl).
//!
//! It is exponential when some node has two different loops on the same word. Else it is polynomial
//! when, on one word, `p` loops, `p` leads to another node `q`, and `q` loops. Else it is bounded.
//! Each test is a search in which two or three paths read in step.

use crate::explain::Error;
use crate::explain::error::Meter;
use crate::explain::pattern::automaton::Numbering;
use std::hash::Hash;

/// A string of letters.
pub type Word = Vec<usize>;

/// An automaton without ε edges, where node 0 starts. Two edges may be alike.
#[derive(Default)]
pub struct Graph {
    /// Each node's edges as `(letter, target)`, by letter and then by priority.
    pub edges: Vec<Vec<(usize, usize)>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Growth {
    Polynomial,
    Exponential,
}

/// The paths to `end` that read `prefix` and then `pump` n times grow so with n.
pub struct Ambiguity {
    pub growth: Growth,
    pub prefix: Word,
    pub pump: Word,
    pub end: usize,
}

impl Graph {
    pub fn on(&self, node: usize, letter: usize) -> impl Iterator<Item = usize> + Clone {
        let edges = &self.edges[node];
        let from_letter = &edges[edges.partition_point(|edge| edge.0 < letter)..];
        from_letter.iter().take_while(move |edge| edge.0 == letter).map(|edge| edge.1)
    }

    /// The worst ambiguity whose paths end in a node that `counts`. That must hold for all of a
    /// strongly connected component or none.
    pub fn ambiguity(
        &self,
        counts: impl Fn(usize) -> bool,
        meter: &mut Meter,
    ) -> Result<Option<Ambiguity>, Error> {
        let roots = self.components();
        let is_on_loop = |node: usize| self.edges[node].iter().any(|edge| roots[edge.1] == roots[node]);
        let looping: Vec<usize> = (0..roots.len()).filter(|&node| counts(node) && is_on_loop(node)).collect();
        let found = |growth, start, pump, end, meter: &mut Meter| {
            let prefix =
                shortest_word(0, |&node, _| Ok(self.edges[node].clone()), |&node| node == start, meter)?;
            Ok(prefix.map(|prefix| Ambiguity { growth, prefix, pump, end }))
        };
        // Two loops at one node give two at each node of its component, so the root speaks for all.
        for &p in looping.iter().filter(|&&node| roots[node] == node) {
            if let Some(pump) = self.two_loops(p, &roots, meter)? {
                return found(Growth::Exponential, p, pump, p, meter);
            }
        }
        for &p in &looping {
            meter.spend(looping.len().div_ceil(64))?;
            for &q in looping.iter().filter(|&&q| roots[q] != roots[p]) {
                if let Some(pump) = self.loop_to_loop(p, q, &roots, meter)? {
                    return found(Growth::Polynomial, p, pump, q, meter);
                }
            }
        }
        Ok(None)
    }

    /// A word on which two paths leave `p`, part, and both come back.
    fn two_loops(&self, p: usize, roots: &[usize], meter: &mut Meter) -> Result<Option<Word>, Error> {
        #[derive(Clone, Copy, PartialEq, Eq, Hash)]
        struct Pair {
            a: usize,
            b: usize,
            /// The two paths have taken different edges, though perhaps to the same node.
            parted: bool,
        }
        // The edges of a node on one letter that stay in the component, each with its rank.
        let staying = move |node, letter| {
            self.on(node, letter).enumerate().filter(move |&(_, next)| roots[next] == roots[p])
        };
        let step = |&Pair { a, b, parted }: &Pair| {
            let letters = self.edges[a].chunk_by(|x, y| x.0 == y.0).map(|edges| edges[0].0);
            letters.flat_map(move |letter| {
                staying(a, letter).flat_map(move |(rank_a, a)| {
                    let pair_with = move |(rank_b, b)| Pair { a, b, parted: parted || rank_a != rank_b };
                    staying(b, letter).map(move |edge| (letter, pair_with(edge)))
                })
            })
        };
        let start = Pair { a: p, b: p, parted: false };
        shortest_word(start, |pair, _| Ok(step(pair)), |&pair| pair == Pair { parted: true, ..start }, meter)
    }

    /// A word that leads from `p` to `p`, from `p` to `q`, and from `q` to `q`.
    fn loop_to_loop(
        &self,
        p: usize,
        q: usize,
        roots: &[usize],
        meter: &mut Meter,
    ) -> Result<Option<Word>, Error> {
        let step = |&[a, b, c]: &[usize; 3]| {
            self.edges[a].iter().filter(|edge| roots[edge.1] == roots[p]).flat_map(move |&(letter, a)| {
                let staying = self.on(c, letter).filter(move |&c| roots[c] == roots[q]);
                staying.flat_map(move |c| self.on(b, letter).map(move |b| (letter, [a, b, c])))
            })
        };
        shortest_word([p, p, q], |triple, _| Ok(step(triple)), |&triple| triple == [p, q, q], meter)
    }

    fn sources(&self) -> Vec<Vec<usize>> {
        let mut sources = vec![Vec::new(); self.edges.len()];
        for (node, edges) in self.edges.iter().enumerate() {
            edges.iter().for_each(|edge| sources[edge.1].push(node));
        }
        sources
    }

    /// For each node, the root of its strongly connected component, by Kosaraju's two searches.
    fn components(&self) -> Vec<usize> {
        let mut finished = Vec::new();
        let mut seen = vec![false; self.edges.len()];
        let mut path = vec![(0, self.edges[0].iter())];
        seen[0] = true;
        while let Some((node, edges)) = path.last_mut() {
            if let Some(&(_, next)) = edges.find(|edge| !seen[edge.1]) {
                seen[next] = true;
                path.push((next, self.edges[next].iter()));
            } else {
                finished.push(*node);
                path.pop();
            }
        }
        let sources = self.sources();
        let mut roots = vec![None; self.edges.len()];
        for root in finished.into_iter().rev() {
            let mut stack = vec![root];
            while let Some(node) = stack.pop() {
                if roots[node].is_none() {
                    roots[node] = Some(root);
                    stack.extend(&sources[node]);
                }
            }
        }
        roots.into_iter().flatten().collect()
    }
}

/// Breadth-first search along the `(letter, successor)` pairs that `step` gives.
pub fn shortest_word<K: Clone + Eq + Hash, I: IntoIterator<Item = (usize, K)>>(
    start: K,
    step: impl Fn(&K, &mut Meter) -> Result<I, Error>,
    is_goal: impl Fn(&K) -> bool,
    meter: &mut Meter,
) -> Result<Option<Word>, Error> {
    let mut seen = Numbering::starting_with(start);
    let mut came_from = vec![None];
    let mut index = 0;
    while let Some(key) = seen.key(index) {
        meter.spend(1)?;
        if is_goal(&key) {
            let backward =
                std::iter::successors(came_from[index], |&(earlier, _): &(usize, usize)| came_from[earlier]);
            let mut word: Word = backward.map(|(_, letter)| letter).collect();
            word.reverse();
            return Ok(Some(word));
        }
        for (letter, next) in step(&key, meter)? {
            meter.spend(1)?;
            if seen.number(next) == came_from.len() {
                came_from.push(Some((index, letter)));
            }
        }
        index += 1;
    }
    Ok(None)
}
