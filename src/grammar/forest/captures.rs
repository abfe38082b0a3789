//! What each rule derives in a match: its first use in the smallest tree, outer before inner.

use super::binary::{Binary, Costs, Label, Symbol, TooBig};
use super::parser::{Forest, Keep, Node};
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

/// One use of a named rule in a tree, which is a list of these with each parent before its children.
pub struct Use {
    /// The index of its [name](Captures::names).
    pub name: usize,
    pub span: Span,
    /// The index in the list just after the last use inside it.
    pub after: usize,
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
        let forest = self.forest(line, span, budget)?;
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

    /// The tree of a match, down to the rules that stand for one terminal.
    pub fn uses(&self, line: &[u8], span: Span, budget: &mut Budget) -> Result<Vec<Use>, OverBudget> {
        enum Step<'f> {
            Enter(&'f Node),
            Leave(usize),
        }
        let forest = self.forest(line, span, budget)?;
        let mut uses: Vec<Use> = Vec::new();
        let mut stack = vec![Step::Enter(forest.best_root())];
        while let Some(step) = stack.pop() {
            let node = match step {
                Step::Enter(node) => node,
                Step::Leave(index) => {
                    uses[index].after = uses.len();
                    continue;
                }
            };
            budget.spend(size_of::<Use>() as u64)?;
            if let Some(&Some(name)) = self.slots.get(node.symbol as usize) {
                stack.push(Step::Leave(uses.len()));
                uses.push(Use { name, span: forest.span_after_gap(node, &self.rules), after: 0 });
            }
            let symbol = &self.rules.symbols[node.symbol as usize];
            if !matches!(symbol, Symbol::Variable { label: Label::BuiltIn(_), .. }) {
                stack.extend(node.best.iter().flatten().rev().map(|&part| Step::Enter(forest.node(part))));
            }
        }
        Ok(uses)
    }

    fn forest(&self, line: &[u8], span: Span, budget: &mut Budget) -> Result<Forest, OverBudget> {
        // The two parsers agree on what matches, unless a mapped file has changed between them.
        Forest::new(&self.rules, line, span, Keep::Best, budget)?.ok_or(OverBudget)
    }
}
