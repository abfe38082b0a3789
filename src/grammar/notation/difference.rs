//! `A - B`: the strings of A that are not in B.
//!
//! Context-free languages are not closed under difference, but they are if B is regular. B becomes a
//! DFA, which runs beside A's automaton. Where A has a recursive rule, the product has a copy of it
//! for each pair of DFA states that it can lead from and to (Bar-Hillel, Perles and Shamir).

use super::rule::Rule;
use crate::automata::Alphabet;
use crate::grammar::error::Error;
use crate::grammar::expr::{Expr, RuleId, postorder};
use crate::grammar::regular::{ACCEPT, Automaton, Graph, START};
use crate::syntax::{Char, CharSet};
use foldhash::HashMap;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

/// For one difference. A step visits a state of the DFA or of the product.
const MOST_STEPS: usize = 5_000_000;

/// A difference that is not worked out yet.
pub struct Pending {
    /// The rule that stands for it.
    pub rule: RuleId,
    pub left: Expr,
    pub right: Expr,
    /// Points at the minus sign, and has no message yet.
    pub place: Error,
}

enum Refusal {
    TooBig,
    NotRegular,
    Circular,
}

/// Works out the differences among `reached`, which lists each rule after those that it names, and
/// puts each in the place of its mention.
pub fn resolve(rules: &mut Vec<Rule>, differences: &[Pending], reached: &[RuleId]) -> Result<(), Error> {
    if differences.is_empty() {
        return Ok(());
    }
    let mut pending: HashMap<RuleId, &Pending> = differences.iter().map(|it| (it.rule, it)).collect();
    let mut bodies: Vec<Expr> = rules.iter().map(|rule| rule.body.bare()).collect();
    let mut results = HashMap::default();
    for rule in reached {
        let Some(&difference) = pending.get(rule) else { continue };
        let is_circular = |side: &Expr| {
            let named = postorder(bodies.len(), bodies.len() + 1, |rule| bodies.get(rule).unwrap_or(side));
            named.iter().any(|rule| pending.contains_key(rule))
        };
        let result = if is_circular(&difference.right) {
            Err(Refusal::NotRegular)
        } else if is_circular(&difference.left) {
            Err(Refusal::Circular)
        } else {
            subtract(difference, &bodies, rules)
        };
        let body =
            result.map_err(|refusal| Error { message: refusal.message(), ..difference.place.clone() })?;
        bodies.extend(rules[bodies.len()..].iter().map(|added| added.body.clone()));
        bodies[*rule] = body.clone();
        results.insert(*rule, if body.rules().next().is_none() { body.token() } else { body });
        pending.remove(rule);
    }
    for rule in rules {
        rule.body = rule.body.substitute(&|named| results.get(&named).cloned().unwrap_or(Expr::Rule(named)));
    }
    Ok(())
}

/// An expression with the rules that it names written out, as far as they are regular.
pub fn written_out(expr: &Expr, rules: &[Rule]) -> Expr {
    let expr = expr.bare();
    let attempt = |_| {
        let bodies: Vec<Expr> = rules.iter().map(|rule| rule.body.bare()).collect();
        let mut graph = Graph::default();
        for (from, edges) in Automaton::new(&expr, &bodies)?.edges.into_iter().enumerate() {
            edges.into_iter().for_each(|(label, to)| graph.add(from, label, to));
        }
        graph.expression(START, ACCEPT)
    };
    let written = expr.rules().next().and_then(attempt);
    written.unwrap_or(expr)
}

impl Refusal {
    fn message(self) -> String {
        match self {
            Self::TooBig => {
                format!("this difference is too big: the limit is {MOST_STEPS} steps to work it out")
            }
            Self::NotRegular => {
                "what follows this minus sign is not regular, since it nests or has an assertion, \
                                 and the difference of two context-free languages need not be context-free"
                    .into()
            }
            Self::Circular => "what stands before this minus sign leads back to the difference itself: \
                               subtract in a rule outside the recursion"
                .into(),
        }
    }
}

/// Adds the copies of recursive rules to `rules`.
fn subtract(difference: &Pending, bodies: &[Expr], rules: &mut Vec<Rule>) -> Result<Expr, Refusal> {
    let automaton = |expr: &Expr| Automaton::new(&expr.bare(), bodies).ok_or(Refusal::TooBig);
    let mut steps = Steps(MOST_STEPS);
    let dfa = Dfa::new(&automaton(&difference.right)?, &mut steps)?;
    let left = automaton(&difference.left)?;
    let mut product = Product {
        dfa,
        bodies,
        automata: HashMap::default(),
        ends: BTreeMap::new(),
        copies: Vec::new(),
        steps,
    };
    product.find_ends(&left)?;

    let first_copy = rules.len();
    let outside: Vec<usize> =
        (0..product.dfa.accepts.len()).filter(|&state| !product.dfa.accepts[state]).collect();
    let body = product.expression(&left, 0, &outside, first_copy)?;
    while let Some(&(rule, from, to)) = product.copies.get(rules.len() - first_copy) {
        let automaton = product.automaton_of(rule)?;
        let body = product.expression(&automaton, from, &[to], first_copy)?;
        rules.push(Rule { body, ..rules[rule].clone() });
    }
    Ok(body)
}

/// What is left of [`MOST_STEPS`].
struct Steps(usize);

impl Steps {
    fn spend(&mut self, steps: usize) -> Result<(), Refusal> {
        self.0 = self.0.checked_sub(steps).ok_or(Refusal::TooBig)?;
        Ok(())
    }
}

/// State 0 starts, and each state has an edge for every character.
struct Dfa {
    edges: Vec<Vec<(CharSet, usize)>>,
    accepts: Vec<bool>,
}

impl Dfa {
    /// The subset construction.
    fn new(nfa: &Automaton, steps: &mut Steps) -> Result<Self, Refusal> {
        let mut sets = Vec::new();
        for label in nfa.labels() {
            match label {
                Expr::Chars(set) => sets.push(set),
                Expr::Rule(_) | Expr::Look(_) => return Err(Refusal::NotRegular),
                _ => {}
            }
        }
        let alphabet = Alphabet::new(sets.iter().copied());
        let last = Char::from(char::MAX);
        let intervals: Vec<_> = alphabet.intervals().filter(|interval| interval.0 <= last).collect();

        let mut dfa = Self { edges: Vec::new(), accepts: Vec::new() };
        let mut subsets = vec![closure(nfa, vec![START])];
        let mut numbers = HashMap::from_iter([(subsets[0].clone(), 0)]);
        while let Some(subset) = subsets.get(dfa.edges.len()).cloned() {
            let edges = || subset.iter().flat_map(|&state| &nfa.edges[state]);
            let mut targets = Vec::new();
            for class in 0..alphabet.len() {
                let reads =
                    |label: &Expr| matches!(label, Expr::Chars(set) if set.contains(alphabet.sample(class)));
                let next = closure(nfa, edges().filter(|edge| reads(&edge.0)).map(|edge| edge.1).collect());
                steps.spend(1 + subset.len() + next.len())?;
                targets.push(*numbers.entry(next).or_insert_with_key(|next| {
                    subsets.push(next.clone());
                    subsets.len() - 1
                }));
            }
            let mut ranges: BTreeMap<usize, Vec<_>> = BTreeMap::new();
            for &(from, to, class) in &intervals {
                ranges.entry(targets[class]).or_default().push((from, to.min(last)));
            }
            dfa.edges
                .push(ranges.into_iter().map(|(target, ranges)| (CharSet::new(ranges), target)).collect());
            dfa.accepts.push(subset.contains(&ACCEPT));
        }
        Ok(dfa)
    }
}

/// The states that ε edges lead to, without those that have no other edges to tell subsets apart by.
fn closure(nfa: &Automaton, mut stack: Vec<usize>) -> Vec<usize> {
    let mut seen = BTreeSet::new();
    while let Some(state) = stack.pop() {
        if seen.insert(state) {
            stack.extend(nfa.edges[state].iter().filter(|edge| edge.0.is_empty()).map(|edge| edge.1));
        }
    }
    let matters = |&state: &usize| state == ACCEPT || nfa.edges[state].iter().any(|edge| !edge.0.is_empty());
    seen.into_iter().filter(matters).collect()
}

/// A state of an automaton, and one of the DFA.
type Pair = (usize, usize);

struct Product<'b> {
    dfa: Dfa,
    bodies: &'b [Expr],
    automata: HashMap<RuleId, Rc<Automaton>>,
    /// For a recursive rule and a state of the DFA, the states that its strings lead to from there.
    ends: BTreeMap<(RuleId, usize), BTreeSet<usize>>,
    /// A rule, and the states that this copy of it leads from and to.
    copies: Vec<(RuleId, usize, usize)>,
    steps: Steps,
}

impl Product<'_> {
    fn automaton_of(&mut self, rule: RuleId) -> Result<Rc<Automaton>, Refusal> {
        if !self.automata.contains_key(&rule) {
            let automaton = Automaton::new(&self.bodies[rule], self.bodies).ok_or(Refusal::TooBig)?;
            self.steps.spend(self.bodies.len() + automaton.edges.len())?;
            self.automata.insert(rule, automaton.into());
        }
        Ok(self.automata[&rule].clone())
    }

    /// The edges that can be reached with the DFA starting in `from`, by the ends known so far.
    fn edges(&mut self, automaton: &Automaton, from: usize) -> Result<Vec<(Pair, Expr, Pair)>, Refusal> {
        let mut edges = Vec::new();
        let mut seen = BTreeSet::from([(START, from)]);
        let mut stack = vec![(START, from)];
        while let Some((state, beside)) = stack.pop() {
            for (label, next) in &automaton.edges[state] {
                let moves: Vec<(Expr, usize)> = match label {
                    Expr::Chars(set) => {
                        let parts = self.dfa.edges[beside].iter().filter(|(on, _)| on.overlaps(set));
                        parts.map(|(on, target)| (Expr::Chars(on.intersection(set)), *target)).collect()
                    }
                    Expr::Rule(rule) => self
                        .ends
                        .entry((*rule, beside))
                        .or_default()
                        .iter()
                        .map(|&end| (label.clone(), end))
                        .collect(),
                    _ => vec![(label.clone(), beside)],
                };
                self.steps.spend(1 + 8 * moves.len())?;
                for (label, target) in moves {
                    stack.extend(seen.insert((*next, target)).then_some((*next, target)));
                    edges.push(((state, beside), label, (*next, target)));
                }
            }
        }
        Ok(edges)
    }

    /// Fills `ends`, by going over all rules until nothing is added.
    fn find_ends(&mut self, root: &Automaton) -> Result<(), Refusal> {
        loop {
            let before = self.ends.clone();
            self.edges(root, 0)?;
            for &(rule, from) in before.keys() {
                let automaton = self.automaton_of(rule)?;
                let targets = self.edges(&automaton, from)?.into_iter().map(|(_, _, target)| target);
                let ends = targets.filter(|&(state, _)| state == ACCEPT).map(|(_, end)| end);
                self.ends.entry((rule, from)).or_default().extend(ends);
            }
            if self.ends == before {
                return Ok(());
            }
        }
    }

    /// The strings of an automaton that lead the DFA from `from` to one of `ends`. The copies that it
    /// names are numbered from `first_copy`.
    fn expression(
        &mut self,
        automaton: &Automaton,
        from: usize,
        ends: &[usize],
        first_copy: RuleId,
    ) -> Result<Expr, Refusal> {
        let width = self.dfa.accepts.len();
        let number = |(state, beside): Pair| state * width + beside;
        let exit = automaton.edges.len() * width;
        let mut graph = Graph::default();
        for (source, mut label, target) in self.edges(automaton, from)? {
            if let Expr::Rule(rule) = label {
                let copy = (rule, source.1, target.1);
                self.steps.spend(self.copies.len() / 16)?;
                let known = self.copies.iter().position(|&known| known == copy);
                label = Expr::Rule(first_copy + known.unwrap_or(self.copies.len()));
                self.copies.extend(known.is_none().then_some(copy));
            }
            graph.add(number(source), label, number(target));
        }
        ends.iter().for_each(|&end| graph.add(number((ACCEPT, end)), Expr::EMPTY, exit));
        graph.expression(number((START, from)), exit).ok_or(Refusal::TooBig)
    }
}
