//! Where rules recur.
//!
//! Rules that all lead to each other form a component. If its members name each other only as the last
//! symbol of an alternative, or only as the first, they can be the states of a finite automaton. A
//! grammar whose components are all of those two kinds is *strongly regular* (Mohri and Nederhof).

use crate::grammar::expr::{Expr, RuleId, postorder};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Recursion {
    /// Or none at all.
    Right,
    Left,
    /// In the middle, or at both ends.
    Embedded,
}

/// The kind of each rule that `root` leads to.
pub fn classify(root: &Expr, bodies: &[Expr]) -> Vec<Recursion> {
    let mut kinds = vec![Recursion::Right; bodies.len()];
    let (components, component_of) = components(root, bodies);
    for (number, members) in components.iter().enumerate() {
        let is_member = |rule: RuleId| component_of[rule] == Some(number);
        let mentions =
            members.iter().flat_map(|&rule| bodies[rule].rules()).filter(|&rule| is_member(rule)).count();
        let all_are_at = |edge: Edge| {
            members.iter().map(|&rule| count_at_edge(&bodies[rule], edge, &is_member)).sum::<usize>()
                == mentions
        };
        let kind = if all_are_at(<[Expr]>::last) {
            Recursion::Right
        } else if all_are_at(<[Expr]>::first) {
            Recursion::Left
        } else {
            Recursion::Embedded
        };
        members.iter().for_each(|&rule| kinds[rule] = kind);
    }
    kinds
}

/// Picks the first or the last part of a sequence.
type Edge = fn(&[Expr]) -> Option<&Expr>;

fn count_at_edge(expr: &Expr, edge: Edge, is_member: &impl Fn(RuleId) -> bool) -> usize {
    match expr {
        Expr::Rule(rule) => usize::from(is_member(*rule)),
        Expr::Sequence(parts) => edge(parts).map_or(0, |part| count_at_edge(part, edge, is_member)),
        Expr::Choice(branches) => branches.iter().map(|branch| count_at_edge(branch, edge, is_member)).sum(),
        Expr::Repeat { sub, max: Some(1), .. } => count_at_edge(sub, edge, is_member),
        _ => 0,
    }
}

/// The strongly connected components, by Kosaraju's algorithm, and the number of each rule's.
fn components(root: &Expr, bodies: &[Expr]) -> (Vec<Vec<RuleId>>, Vec<Option<usize>>) {
    let mut order = postorder(bodies.len(), bodies.len() + 1, |rule| bodies.get(rule).unwrap_or(root));
    order.pop();
    let mut users = vec![Vec::new(); bodies.len()];
    for &user in &order {
        bodies[user].rules().for_each(|named| users[named].push(user));
    }
    let mut components = Vec::new();
    let mut component_of = vec![None; bodies.len()];
    for &first in order.iter().rev() {
        let mut members = Vec::new();
        let mut stack = vec![first];
        while let Some(rule) = stack.pop() {
            if component_of[rule].is_none() {
                component_of[rule] = Some(components.len());
                members.push(rule);
                stack.extend(&users[rule]);
            }
        }
        components.extend((!members.is_empty()).then_some(members));
    }
    (components, component_of)
}
