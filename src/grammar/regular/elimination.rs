//! From a graph with expressions on its edges to one expression, by removing its states one by one.

use crate::grammar::expr::Expr;
use crate::syntax::MAX_NESTING;
use std::collections::{BTreeMap, BTreeSet};

/// The nodes that may be copied in all.
const MOST_COPIED: usize = 5_000_000;

#[derive(Default)]
pub struct Graph {
    targets: BTreeMap<usize, BTreeMap<usize, Expr>>,
    sources: BTreeMap<usize, BTreeSet<usize>>,
}

impl Graph {
    pub fn add(&mut self, from: usize, label: Expr, to: usize) {
        let label = match (self.take(from, to), label) {
            (Some(Expr::Chars(one)), Expr::Chars(other)) => Expr::Chars(one.union(&other)),
            (Some(parallel), label) if parallel != label => Expr::choice([parallel, label]),
            (_, label) => label,
        };
        self.targets.entry(from).or_default().insert(to, label);
        self.sources.entry(to).or_default().insert(from);
    }

    fn take(&mut self, from: usize, to: usize) -> Option<Expr> {
        self.sources.get_mut(&to)?.remove(&from);
        self.targets.get_mut(&from)?.remove(&to)
    }

    /// The strings on the paths from `start`, which no edge leads to, to `end`, which none leaves.
    /// Returns nothing if the expression grows too big.
    pub fn expression(mut self, start: usize, end: usize) -> Option<Expr> {
        let inner: Vec<usize> = self.sources.keys().copied().filter(|&state| state != end).collect();
        let mut queue: BTreeSet<_> =
            inner.into_iter().map(|state| (self.paths_through(state), state)).collect();
        let mut room = MOST_COPIED;
        // The state with the fewest paths through it goes first, since its removal copies least.
        while let Some((paths, state)) = queue.pop_first() {
            if self.paths_through(state) > paths {
                queue.insert((self.paths_through(state), state));
            } else {
                self.remove(state, &mut room)?;
            }
        }
        Some(self.take(start, end).unwrap_or(Expr::NEVER))
    }

    fn paths_through(&self, state: usize) -> usize {
        let sources = self.sources.get(&state).map_or(0, BTreeSet::len);
        sources * self.targets.get(&state).map_or(0, BTreeMap::len)
    }

    fn remove(&mut self, state: usize, room: &mut usize) -> Option<()> {
        let looping = self.take(state, state).map_or(Expr::EMPTY, Expr::star);
        let sources = self.sources.get(&state).cloned().unwrap_or_default();
        let ins: Vec<_> =
            sources.into_iter().filter_map(|from| Some((from, self.take(from, state)?))).collect();
        for (to, after) in self.targets.remove(&state).unwrap_or_default() {
            self.sources.entry(to).or_default().remove(&state);
            for (from, before) in &ins {
                let path = Expr::sequence([before, &looping, &after].map(Expr::clone));
                *room = room.checked_sub(path.size(&|_| 1)).filter(|_| path.height(&|_| 1) < MAX_NESTING)?;
                self.add(*from, path, to);
            }
        }
        Some(())
    }
}
