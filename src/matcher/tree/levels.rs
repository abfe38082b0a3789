//! How deep recursion can be written out.

use crate::syntax::{Ast, Control, MAX_NESTING};

/// How many nodes may be added by writing calls out. A larger DFA is slower than the backtracker.
const MOST_GROWTH: usize = 2_000;
/// Fewer levels than this would decide too few lines to pay for a pass over all of them.
const FEWEST_LEVELS: usize = 6;
const MOST_LEVELS: usize = 12;

/// How many levels of calls can be written out in a tree that stays small and shallow. There is no
/// answer if the recursion branches so much that only a few can.
pub fn levels_that_fit(ast: &Ast) -> Option<usize> {
    let programs = || {
        ast.nodes().filter_map(|node| match node {
            Ast::Control(node) if matches!(node.operator, Control::Program { .. }) => Some(&node.operands),
            _ => None,
        })
    };
    let own = Size::of(ast, &[]);
    // For each program, the size of its pattern and of each routine, at the current level.
    let mut sizes: Vec<Vec<Size>> = programs().map(|trees| vec![Size::LEAF; trees.len()]).collect();
    let fits = |_: &usize| {
        for (sizes, trees) in sizes.iter_mut().zip(programs()) {
            *sizes = trees.iter().map(|tree| Size::of(tree, &sizes[1..])).collect();
        }
        let nodes = sizes.iter().map(|sizes| sizes[0].nodes).fold(0, usize::saturating_add);
        nodes.saturating_sub(own.nodes) <= MOST_GROWTH
            && sizes.iter().all(|sizes| sizes[0].height <= MAX_NESTING)
    };
    (0..=MOST_LEVELS).take_while(fits).last().filter(|&levels| levels >= FEWEST_LEVELS)
}

/// The size of a tree once its counted repeats and some calls are written out.
#[derive(Clone, Copy)]
struct Size {
    nodes: usize,
    height: usize,
}

impl Size {
    const LEAF: Self = Self { nodes: 1, height: 1 };

    fn of(ast: &Ast, routines: &[Self]) -> Self {
        if let Some(Control::Call(routine)) = ast.as_control() {
            return routines.get(*routine).copied().unwrap_or(Self::LEAF);
        }
        let copies =
            if let Ast::Repeat { min, max, .. } = *ast { max.unwrap_or(min).max(1) as usize } else { 1 };
        ast.children().iter().map(|child| Self::of(child, routines)).fold(Self::LEAF, |all, child| Self {
            nodes: all.nodes.saturating_add(child.nodes.saturating_mul(copies)),
            height: all.height.max(child.height + 1),
        })
    }
}
