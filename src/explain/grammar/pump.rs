//! The pumping lemma for context-free languages.
//!
//! A parse tree in Chomsky form is binary. So with n variables, that of a string of 2ⁿ characters has a
//! path on which some variable stands twice. The upper one derives vwx and the lower one w, and either
//! can take the other's place. No rule is empty or a unit, so vx is not empty.

use super::productions::{Shape, productions};
use crate::automata::{Budget, OverBudget, Span};
use crate::explain::Error;
use crate::explain::cut::{Cut, NoCut};
use crate::grammar::Grammar;
use crate::grammar::forest::{Binary, Forest, Keep, Node, TooBig};

pub struct ContextFreePump {
    rules: Binary,
    /// Of the Chomsky form.
    pub variables: usize,
}

impl ContextFreePump {
    pub fn new(grammar: &Grammar) -> Result<Self, Error> {
        let cnf = productions(grammar, Shape::Chomsky)?;
        let rules = Binary::from_chomsky(&cnf, grammar.options().encoding);
        Ok(Self { rules: rules.map_err(|TooBig| Error::GRAMMAR_TOO_BIG)?, variables: cnf.names.len() })
    }

    pub fn cut<'s>(
        &self,
        string: &'s [u8],
        budget: &mut Budget,
    ) -> Result<Result<Cut<'s>, NoCut>, OverBudget> {
        let Some(forest) = Forest::new(&self.rules, string, 0..string.len(), Keep::Best, budget)? else {
            return Ok(Err(NoCut::NotInLanguage));
        };
        let around =
            |[upper, lower]: [Span; 2]| Cut::new(string, &[upper.start, lower.start, lower.end, upper.end]);
        Ok(self.smallest_repetition(&forest).map(around).ok_or(NoCut::TooShort))
    }

    /// What a variable derives, and what it derives again below itself. The smallest such pair is no
    /// larger than the one that the lemma's proof picks, so it keeps to the lemma's bound on vwx.
    fn smallest_repetition(&self, forest: &Forest) -> Option<[Span; 2]> {
        enum Step<'f> {
            Enter(&'f Node),
            Leave(&'f Node),
        }
        let mut smallest: Option<[Span; 2]> = None;
        // For each symbol, its nodes on the path from the root.
        let mut on_path: Vec<Vec<Span>> = vec![Vec::new(); self.rules.symbols.len()];
        let mut steps = vec![Step::Enter(forest.best_root())];
        while let Some(step) = steps.pop() {
            match step {
                Step::Enter(node) => {
                    let above = &mut on_path[node.symbol as usize];
                    if let Some(upper) = above.last()
                        && smallest.as_ref().is_none_or(|[known, _]| upper.len() < known.len())
                    {
                        smallest = Some([upper.clone(), forest.span(node)]);
                    }
                    above.push(forest.span(node));
                    steps.push(Step::Leave(node));
                    steps
                        .extend(node.best.iter().flatten().rev().map(|&part| Step::Enter(forest.node(part))));
                }
                Step::Leave(node) => _ = on_path[node.symbol as usize].pop(),
            }
        }
        smallest
    }
}
