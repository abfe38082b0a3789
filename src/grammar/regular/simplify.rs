//! Leaves only the recursion that a finite automaton cannot do.
//!
//! The rules are a system of equations, solved by elimination: small rules are substituted into
//! their users, and recursion at either edge of a rule becomes a loop by Arden's lemma. Lists and
//! operator chains, however they are written, end up as repetition, which costs the parser nothing.

use crate::grammar::expr::{Expr, RuleId, postorder};
use crate::syntax::CharSet;

/// A rule is copied into its users only if it is within these bounds.
const INLINE_SIZE: usize = 1_000;
const INLINE_HEIGHT: usize = 40;
const INLINE_MENTIONS: usize = 8;

/// The nodes that copying may add to the whole grammar.
const GROWTH: usize = 200_000;

/// A copied rule may name others that are worth copying, up to this depth.
const ROUNDS: usize = 8;

/// Returns bodies for the same language. Each comes after the rules that it names, recursion aside,
/// so the start is last.
pub fn simplify(bodies: &[Expr], start: RuleId) -> Vec<Expr> {
    let mut solver = Solver {
        solved: vec![Expr::NEVER; bodies.len()],
        inline_sizes: vec![None; bodies.len()],
        room: GROWTH,
    };
    for rule in postorder(start, bodies.len(), |rule| &bodies[rule]) {
        solver.solve(rule, bodies[rule].clone());
    }
    in_postorder(&solver.solved, start)
}

struct Solver {
    solved: Vec<Expr>,
    /// The size of each solved rule that is to be copied into its users.
    inline_sizes: Vec<Option<usize>>,
    /// What is left of [`GROWTH`].
    room: usize,
}

impl Solver {
    fn solve(&mut self, rule: RuleId, body: Expr) {
        let body = self.with_small_rules_inlined(body);
        let body = with_classes_joined(&without_edge_recursion(rule, body));
        let size = body.size(&|_| 1);
        let is_small = size <= INLINE_SIZE
            && body.height(&|_| 1) <= INLINE_HEIGHT
            && body.rules().count() <= INLINE_MENTIONS;
        let is_recursive = body.rules().any(|named| named == rule);
        self.inline_sizes[rule] = (is_small && !is_recursive).then_some(size);
        self.solved[rule] = body;
    }

    fn with_small_rules_inlined(&mut self, mut body: Expr) -> Expr {
        let sizes = &self.inline_sizes;
        for _ in 0..ROUNDS {
            let growth = body.size(&|named| sizes[named].unwrap_or(1)) - body.size(&|_| 1);
            if growth > self.room || body.rules().all(|named| sizes[named].is_none()) {
                break;
            }
            self.room -= growth;
            body = body.substitute(&|named| match sizes[named] {
                Some(_) => self.solved[named].clone(),
                None => Expr::Rule(named),
            });
        }
        body
    }
}

/// Keeps the rules that `start` still reaches, and numbers them anew.
fn in_postorder(bodies: &[Expr], start: RuleId) -> Vec<Expr> {
    let order = postorder(start, bodies.len(), |rule| &bodies[rule]);
    let mut numbers = vec![0; bodies.len()];
    for (number, &rule) in order.iter().enumerate() {
        numbers[rule] = number;
    }
    order.iter().map(|&rule| bodies[rule].substitute(&|named| Expr::Rule(numbers[named]))).collect()
}

/// Writes a choice among single characters as one class, which is smaller to copy and to run.
fn with_classes_joined(expr: &Expr) -> Expr {
    match expr.map(with_classes_joined) {
        Expr::Choice(mut branches) => {
            let mut ranges = Vec::new();
            branches.retain(|branch| {
                let Expr::Chars(set) = branch else { return true };
                ranges.extend_from_slice(set.ranges());
                false
            });
            Expr::choice([Expr::chars(CharSet::new(ranges)), Expr::Choice(branches)])
        }
        other => other,
    }
}

/// Solves `A = A infix A | A postfix | prefix A | atom` as `operand (infix operand)*`, where an
/// operand is `prefix* atom postfix*`.
fn without_edge_recursion(rule: RuleId, body: Expr) -> Expr {
    let split = |expr: Expr, edge| factor(&expr, rule, edge).unwrap_or((Expr::NEVER, expr));
    let (after_itself, others) = split(body, Edge::First);
    let (infix, postfix) = split(after_itself, Edge::Last);
    let (prefix, atom) = split(others, Edge::Last);
    let operand = Expr::sequence([prefix.star(), atom, postfix.star()]);
    if infix.is_empty() {
        return operand.repeat(1, None);
    }
    Expr::sequence([operand.clone(), Expr::sequence([infix, operand]).star()])
}

#[derive(Clone, Copy)]
enum Edge {
    First,
    Last,
}

/// Finds `(x, y)` such that `expr` is `rule x | y`, or for the last edge `x rule | y`.
fn factor(expr: &Expr, rule: RuleId, edge: Edge) -> Option<(Expr, Expr)> {
    match expr {
        Expr::Rule(named) if *named == rule => Some((Expr::EMPTY, Expr::NEVER)),
        Expr::Repeat { sub, min: 0, max: Some(1) } => factor(sub, rule, edge).map(|(x, y)| (x, y.optional())),
        Expr::Choice(branches) => {
            let found: Vec<_> = branches.iter().map(|branch| factor(branch, rule, edge)).collect();
            found.iter().any(Option::is_some).then(|| {
                let or_whole =
                    |(found, branch): (Option<_>, &Expr)| found.unwrap_or((Expr::NEVER, branch.clone()));
                let (xs, ys): (Vec<_>, Vec<_>) = found.into_iter().zip(branches).map(or_whole).unzip();
                (Expr::choice(xs), Expr::choice(ys))
            })
        }
        Expr::Sequence(parts) if !parts.is_empty() => {
            let at = match edge {
                Edge::First => 0,
                Edge::Last => parts.len() - 1,
            };
            let with = |part| Expr::sequence([&parts[..at], &[part], &parts[at + 1..]].concat());
            factor(&parts[at], rule, edge).map(|(x, y)| (with(x), with(y)))
        }
        _ => None,
    }
}
