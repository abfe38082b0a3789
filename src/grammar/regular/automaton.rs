//! The finite automaton of a grammar, as far as it has one.
//!
//! This is Thompson's construction with one addition. A rule that recurs only on the right gets one
//! copy for each state at which it is to end, so its recursion is an edge back into that copy. One that
//! recurs only on the left gets a copy for each state at which it starts. So a right-linear grammar
//! gives back the automaton that it was typed from. Any other recursion stays an edge with the rule on it.

use super::recursion::{Recursion, classify};
use crate::automata::{Label, Nfa};
use crate::grammar::expr::{Expr, RuleId};
use crate::syntax::Encoding;
use foldhash::HashMap;

pub const MAX_STATES: usize = 1_000_000;

/// No edge leads to the first, and none leaves the second.
pub const START: usize = 0;
pub const ACCEPT: usize = 1;

pub struct Automaton {
    /// For each state, its edges and their targets. An edge has ε, characters, an assertion or a rule.
    pub edges: Vec<Vec<(Expr, usize)>>,
}

/// An expression that is still to be built between two states.
struct Job<'e> {
    expr: &'e Expr,
    from: usize,
    to: usize,
}

struct Builder<'e> {
    edges: Vec<Vec<(Expr, usize)>>,
    bodies: &'e [Expr],
    recursions: Vec<Recursion>,
    /// For a rule and the state that its copy is tied to, the copy's other end.
    copies: HashMap<(RuleId, usize), usize>,
    jobs: Vec<Job<'e>>,
}

impl Automaton {
    /// All expressions are [bare](Expr::bare). Returns nothing past [`MAX_STATES`].
    pub fn new(root: &Expr, bodies: &[Expr]) -> Option<Self> {
        let mut builder = Builder {
            edges: vec![Vec::new(); 2],
            bodies,
            recursions: classify(root, bodies),
            copies: HashMap::default(),
            jobs: vec![Job { expr: root, from: START, to: ACCEPT }],
        };
        // Each job adds an edge or a state at least, and edges must be bounded too.
        let mut jobs_left = 4 * MAX_STATES;
        while let Some(job) = builder.jobs.pop() {
            builder.build(job);
            jobs_left = jobs_left.checked_sub(1).filter(|_| builder.edges.len() <= MAX_STATES)?;
        }
        Some(Self { edges: builder.edges })
    }

    pub fn labels(&self) -> impl Iterator<Item = &Expr> {
        self.edges.iter().flatten().map(|(label, _)| label)
    }

    /// Returns nothing if an edge has a rule.
    pub fn to_nfa(&self, encoding: Encoding) -> Option<Nfa> {
        let edge = |(label, to): &(Expr, usize)| match label {
            Expr::Rule(_) => None,
            Expr::Chars(set) => Some((Label::Chars(set.clone()), *to)),
            Expr::Look(look) => Some((Label::Look(look.clone()), *to)),
            _ => Some((Label::Empty, *to)),
        };
        let edges: Option<Vec<Vec<_>>> =
            self.edges.iter().map(|edges| edges.iter().map(edge).collect()).collect();
        Some(Nfa::from_graph(&edges?, START, ACCEPT, encoding))
    }
}

impl<'e> Builder<'e> {
    fn state(&mut self) -> usize {
        self.edges.push(Vec::new());
        self.edges.len() - 1
    }

    fn link(&mut self, from: usize, to: usize) {
        self.edges[from].push((Expr::EMPTY, to));
    }

    /// Adds no edge into `from` and none out of `to`, so that others can share those states.
    fn build(&mut self, Job { expr, from, to }: Job<'e>) {
        match *expr {
            Expr::Sequence(ref parts) => self.chain(parts.iter(), from, to),
            Expr::Choice(ref branches) => {
                self.jobs.extend(branches.iter().rev().map(|expr| Job { expr, from, to }))
            }
            Expr::Repeat { ref sub, min, max } => self.repeat(sub, min, max, from, to),
            Expr::Rule(rule) if self.recursions[rule] != Recursion::Embedded => self.copy(rule, from, to),
            _ => self.edges[from].push((expr.clone(), to)),
        }
    }

    fn chain(&mut self, parts: impl ExactSizeIterator<Item = &'e Expr>, mut from: usize, to: usize) {
        let count = parts.len();
        if count == 0 {
            self.link(from, to);
        }
        for (number, expr) in (1..).zip(parts) {
            let next = if number == count { to } else { self.state() };
            self.jobs.push(Job { expr, from, to: next });
            from = next;
        }
    }

    fn repeat(&mut self, sub: &'e Expr, min: u32, max: Option<u32>, mut from: usize, to: usize) {
        let Some(max) = max else {
            let before = self.state();
            let after = self.state();
            self.chain(std::iter::repeat_n(sub, min.saturating_sub(1) as usize), from, before);
            self.jobs.push(Job { expr: sub, from: before, to: after });
            self.link(after, before);
            return self.link(if min == 0 { before } else { after }, to);
        };
        for done in 0..max {
            if done >= min {
                self.link(from, to);
            }
            let next = if done + 1 == max { to } else { self.state() };
            self.jobs.push(Job { expr: sub, from, to: next });
            from = next;
        }
    }

    fn copy(&mut self, rule: RuleId, from: usize, to: usize) {
        let is_left = self.recursions[rule] == Recursion::Left;
        let tied_to = if is_left { from } else { to };
        let other_end = match self.copies.get(&(rule, tied_to)) {
            Some(&known) => known,
            None => {
                let fresh = self.state();
                self.copies.insert((rule, tied_to), fresh);
                let expr = &self.bodies[rule];
                self.jobs.push(if is_left {
                    Job { expr, from, to: fresh }
                } else {
                    Job { expr, from: fresh, to }
                });
                fresh
            }
        };
        if is_left { self.link(other_end, to) } else { self.link(from, other_end) }
    }
}
