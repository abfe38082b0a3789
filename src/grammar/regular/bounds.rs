//! Regular languages inside and around a grammar's.
//!
//! Unrolling the recursion a few levels leaves mentions of rules at the bottom. If they match
//! nothing, the result is a subset of the language; if they match any run of their characters, a
//! superset. The two agree on text that nests no deeper, so only deep text needs the parser.
//!
//! Every function takes [simplified](super::simplify()) bodies, whose start is last.

use crate::grammar::expr::{Expr, RuleId};
use crate::syntax::{Ast, CharSet, MAX_NESTING};

/// Bounds on an unrolled pattern. Larger ones would cost more to start than they save.
const UNROLLED_SIZE: usize = 30_000;
const UNROLLED_LEVELS: usize = 12;

/// A grammar without recursion is written out in full up to this size.
const REGULAR_SIZE: usize = 1_000_000;

/// The nodes that a coarse superset may copy from the grammar.
const COARSE_SIZE: usize = 400;

/// The language itself, if no recursion is left in it.
pub fn regular(bodies: &[Expr]) -> Option<Ast> {
    fn write_out(bodies: &[Expr], rule: RuleId) -> Ast {
        bodies[rule].to_ast(&|named| write_out(bodies, named))
    }
    // A rule that is not measured yet closes a cycle, so written out it would be endless.
    let measure = |measures: &[usize], rule: RuleId| measures.get(rule).copied().unwrap_or(usize::MAX);
    let mut sizes = Vec::new();
    let mut heights = Vec::new();
    for body in bodies {
        sizes.push(body.size(&|named| measure(&sizes, named)));
        heights.push(body.height(&|named| measure(&heights, named)).saturating_add(1));
    }
    let start = bodies.len() - 1;
    (sizes[start] <= REGULAR_SIZE && heights[start] <= MAX_NESTING).then(|| write_out(bodies, start))
}

pub fn subset(bodies: &[Expr]) -> Option<Ast> {
    let unrolled = unroll(bodies, bodies.len() - 1, levels(bodies), &Expr::NEVER);
    (!unrolled.is_never()).then(|| closed(&unrolled))
}

pub fn superset(bodies: &[Expr]) -> Ast {
    closed(&unroll(bodies, bodies.len() - 1, levels(bodies), &any_run(bodies)))
}

/// How many levels of rules fit below the start.
fn levels(bodies: &[Expr]) -> usize {
    let start = bodies.len() - 1;
    // At the bottom stands a starred class, which is two nodes.
    let mut sizes = vec![2; bodies.len()];
    let mut heights = vec![2; bodies.len()];
    for levels in 0..=UNROLLED_LEVELS {
        sizes = bodies.iter().map(|body| body.size(&|named| sizes[named])).collect();
        heights = bodies.iter().map(|body| body.height(&|named| heights[named])).collect();
        if sizes[start] > UNROLLED_SIZE || heights[start] > MAX_NESTING {
            return levels.saturating_sub(1);
        }
    }
    UNROLLED_LEVELS
}

fn unroll(bodies: &[Expr], rule: RuleId, levels: usize, bottom: &Expr) -> Expr {
    bodies[rule].substitute(&|named| match levels {
        0 => bottom.clone(),
        _ => unroll(bodies, named, levels - 1, bottom),
    })
}

/// Converts an expression that names no rule.
fn closed(expr: &Expr) -> Ast {
    expr.to_ast(&|_| Ast::never())
}

/// Any run of the characters that the grammar can match.
fn any_run(bodies: &[Expr]) -> Expr {
    let nodes = bodies.iter().flat_map(Expr::nodes);
    let sets = nodes.filter_map(|node| if let Expr::Chars(set) = node { Some(set) } else { None });
    let distinct: foldhash::HashSet<&CharSet> = sets.collect();
    Expr::chars(CharSet::new(distinct.iter().flat_map(|set| set.ranges()).copied())).star()
}

/// A small superset that keeps what every match must spell out: `f\(.*\)` for `"f" parens`.
pub fn coarse_superset(bodies: &[Expr]) -> Ast {
    let mut widening =
        Widening { bodies, any: any_run(bodies), path: Vec::new(), nodes_left: COARSE_SIZE, choice_depth: 0 };
    closed(&widening.widen(&Expr::Rule(bodies.len() - 1)))
}

/// Copies a grammar, with `any` in place of all that is recursive, optional or too large.
struct Widening<'g> {
    bodies: &'g [Expr],
    /// Any run of the grammar's characters.
    any: Expr,
    /// The rules being copied.
    path: Vec<RuleId>,
    nodes_left: usize,
    /// How many choices enclose the node being copied.
    choice_depth: usize,
}

impl Widening<'_> {
    fn widen(&mut self, expr: &Expr) -> Expr {
        if self.nodes_left == 0 {
            return self.any.clone();
        }
        self.nodes_left -= 1;
        match *expr {
            Expr::Rule(rule) if self.path.contains(&rule) => self.any.clone(),
            Expr::Rule(rule) => {
                self.path.push(rule);
                let widened = self.widen(&self.bodies[rule]);
                self.path.pop();
                widened
            }
            Expr::Repeat { ref sub, .. } if matches!(**sub, Expr::Chars(_)) => expr.clone(),
            Expr::Repeat { min: 0, .. } => self.any.clone(),
            Expr::Repeat { ref sub, .. } => Expr::sequence([self.widen(sub), self.any.clone()]),
            Expr::Choice(_) => self.widen_choice(expr),
            _ => match expr.map(|child| self.widen(child)) {
                Expr::Sequence(parts) => self.absorb(parts),
                widened => widened,
            },
        }
    }

    fn widen_choice(&mut self, choice: &Expr) -> Expr {
        let nodes_before = self.nodes_left;
        self.choice_depth += 1;
        let widened = choice.map(|branch| self.widen(branch));
        self.choice_depth -= 1;
        if !widened.branches().contains(&self.any) {
            return widened;
        }
        // Nothing of this choice is kept, so it must not cost the literals after it their room.
        // Only an outermost choice is repaid, or nested ones could take exponential time.
        if self.choice_depth == 0 {
            self.nodes_left = nodes_before;
        }
        self.any.clone()
    }

    /// Drops the optional parts next to `any`, which matches them anyway.
    fn absorb(&self, parts: Vec<Expr>) -> Expr {
        let is_optional = |part: &Expr| matches!(part, Expr::Repeat { min: 0, .. });
        let runs = parts.chunk_by(|left, right| is_optional(left) && is_optional(right));
        let kept =
            runs.flat_map(|run| if run.contains(&self.any) { std::slice::from_ref(&self.any) } else { run });
        Expr::sequence(kept.cloned())
    }
}
