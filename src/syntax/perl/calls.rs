//! Calls of groups: each is written out in place if that changes nothing, or else gets a routine.
//!
//! So a pattern that only names its parts with `(?(DEFINE)…)` stays regular.

use crate::syntax::tree::{Ast, Condition, Control};
use foldhash::{HashMap, HashSet};

/// All that is written out may have this many nodes.
const MOST_NODES: usize = 200_000;

/// How many levels deeper than the pattern's own the tree may get.
const DEEPEST: usize = 200;

/// The parser has put the number of the called group in each call, and 0 for the whole pattern.
pub struct Linker<'a> {
    /// By that number.
    bodies: &'a HashMap<u32, Ast>,
    /// The groups that a backreference or a condition looks at.
    referenced: &'a HashSet<u32>,
    /// What stands in place of a call. It is `None` while that is being worked out, so a cycle stays a call.
    written_out: HashMap<u32, Option<Ast>>,
    nodes_left: usize,
    /// The group of each routine so far.
    routines: Vec<u32>,
}

impl<'a> Linker<'a> {
    pub fn new(bodies: &'a HashMap<u32, Ast>, referenced: &'a HashSet<u32>) -> Self {
        Self {
            bodies,
            referenced,
            written_out: HashMap::default(),
            nodes_left: MOST_NODES,
            routines: Vec::new(),
        }
    }

    /// Returns the groups that need a routine, and the pattern followed by those routines.
    pub fn link(mut self, pattern: &Ast) -> (Vec<u32>, Vec<Ast>) {
        let mut trees = vec![self.link_calls(pattern)];
        // Linking a routine may ask for more.
        while let Some(group) = self.routines.get(trees.len() - 1) {
            trees.push(self.link_calls(&self.bodies[group]));
        }
        (self.routines, trees)
    }

    fn link_calls(&mut self, ast: &Ast) -> Ast {
        let Some(group) = called_group(ast) else { return ast.map(|child| self.link_calls(child)) };
        self.write_out(group, 0).unwrap_or_else(|| {
            let routine = self.routines.iter().position(|&known| known == group).unwrap_or_else(|| {
                self.routines.push(group);
                self.routines.len() - 1
            });
            Ast::control(Control::Call(routine), Vec::new())
        })
    }

    fn write_out(&mut self, group: u32, depth: usize) -> Option<Ast> {
        if !self.written_out.contains_key(&group) {
            self.written_out.insert(group, None);
            let copy = self.copy(&self.bodies[&group], depth);
            self.written_out.insert(group, copy);
        }
        let copy = self.written_out[&group].as_ref().filter(|copy| depth + height(copy) <= DEEPEST)?;
        self.nodes_left = self.nodes_left.checked_sub(copy.nodes().take(self.nodes_left + 1).count())?;
        Some(copy.clone())
    }

    /// A tree that does what a call of `ast` would, if there is one.
    fn copy(&mut self, ast: &Ast, depth: usize) -> Option<Ast> {
        if let Some(group) = called_group(ast) {
            return self.write_out(group, depth + 1);
        }
        match ast {
            _ if depth > DEEPEST => None,
            // A call forgets what it has captured, but only once it returns.
            Ast::Group { index, .. } if self.referenced.contains(index) => None,
            Ast::Group { sub, .. } => self.copy(sub, depth + 1),
            // These can tell that they are in a call.
            Ast::Control(node) if minds_calls(&node.operator) => None,
            _ => {
                let children: Vec<Ast> =
                    ast.children().iter().map(|child| self.copy(child, depth + 1)).collect::<Option<_>>()?;
                let mut children = children.into_iter();
                Some(ast.map(|_| children.next().expect("there is one for each child")))
            }
        }
    }
}

fn called_group(ast: &Ast) -> Option<u32> {
    match ast.as_control()? {
        Control::Call(group) => Some(*group as u32),
        _ => None,
    }
}

fn minds_calls(operator: &Control) -> bool {
    matches!(
        operator,
        Control::Verb(_) | Control::Test { condition: Condition::InAnyCall | Condition::InCallTo(_), .. }
    )
}

fn height(ast: &Ast) -> usize {
    1 + ast.children().iter().map(height).max().unwrap_or(0)
}

/// Whether the first thing that the pattern does leads, call by call, back to a call of the same routine.
pub fn recurses_at_once(trees: &[Ast]) -> bool {
    fn first_call(ast: &Ast) -> Option<usize> {
        match ast {
            Ast::Concat(all) | Ast::Alternate(all) => first_call(&all[0]),
            Ast::Group { sub, .. } | Ast::Atomic(sub) => first_call(sub),
            Ast::Repeat { sub, min, greedy, .. } if *min > 0 || *greedy => first_call(sub),
            _ => called_group(ast).map(|routine| routine as usize),
        }
    }
    // A chain of more calls than there are routines has gone round.
    std::iter::successors(first_call(&trees[0]), |&routine| first_call(&trees[routine + 1]))
        .nth(trees.len())
        .is_some()
}
