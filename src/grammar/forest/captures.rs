//! What each rule derives in a match: its first use in the smallest tree, outer before inner.

use super::binary::{Binary, Costs, TooBig};
use super::parser::{Forest, Keep};
use crate::automata::{Budget, OverBudget, Span};
use crate::grammar::expr::postorder;
use crate::grammar::language::Grammar;
use foldhash::HashSet;

pub struct Captures {
    rules: Binary,
    names: Vec<String>,
    /// For each rule, the index of its name. A built-in rule that another hides has none.
    slots: Vec<Option<usize>>,
}

impl Captures {
    pub fn new(grammar: &Grammar) -> Result<Self, TooBig> {
        let written = grammar.written();
        let mut in_use = postorder(written.start, written.rules.len(), |rule| &written.rules[rule].body);
        in_use.sort_by_key(|&rule| (written.rules[rule].is_built_in, rule));
        let mut taken = HashSet::default();
        let mut names = Vec::new();
        let mut slots = vec![None; written.rules.len()];
        for rule in in_use.into_iter().filter(|&rule| taken.insert(&written.rules[rule].name)) {
            slots[rule] = Some(names.len());
            names.push(written.rules[rule].name.clone());
        }
        Ok(Self { rules: Binary::new(grammar, Costs::Size)?, names, slots })
    }

    /// Those of the rules that the start reaches.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// What each name stands for in a match, if it is used there.
    pub fn find(
        &self,
        line: &[u8],
        span: Span,
        budget: &mut Budget,
    ) -> Result<Vec<Option<Span>>, OverBudget> {
        let forest = Forest::new(&self.rules, line, span, Keep::Best, budget)?;
        // The two parsers agree on what matches, unless a mapped file has changed between them.
        let forest = forest.ok_or(OverBudget)?;
        let mut groups = vec![None; self.names.len()];
        let mut stack = vec![forest.best_root()];
        while let Some(node) = stack.pop() {
            // Empty nodes are shared, so a tree may be far larger than its forest.
            budget.spend(1)?;
            if let Some(&Some(slot)) = self.slots.get(node.symbol as usize) {
                groups[slot].get_or_insert_with(|| forest.span_after_gap(node, &self.rules));
            }
            stack.extend(node.best.iter().flatten().rev().map(|&part| forest.node(part)));
        }
        Ok(groups)
    }
}
