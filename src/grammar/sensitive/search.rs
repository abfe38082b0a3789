//! The search for a derivation.
//!
//! One search applies productions to the start, and another undoes them in the word. Which has fewer
//! forms to visit depends on the grammar, so they take turns. The word is derived if they meet, and is
//! not once either has run out of forms. Each visits first the forms that look most like the other's
//! origin, and drops those that cannot lead there.

use super::filters::Neighbours;
use super::production::{Production, Symbol};
use crate::automata::{Budget, OverBudget};
use foldhash::HashSet;
use std::collections::BinaryHeap;
use std::rc::Rc;

/// What is kept is paid for, so the budget bounds memory too.
pub const STEPS_PER_BYTE: u64 = 2;

/// What a form takes beyond its symbols: its allocation, and its places in a set and a queue that grow.
const FORM_BYTES: usize = 112;

type Form = Rc<[Symbol]>;

#[derive(Debug)]
pub struct Derivations {
    forward: Rewriter,
    backward: Rewriter,
    is_terminal: Vec<bool>,
    /// The terminals that no production changes or moves. One that it only reads as context is such.
    is_final: Vec<bool>,
}

#[derive(Debug)]
struct Rewriter {
    productions: Vec<Production>,
    /// The numbers of the productions, by the first symbol of their left side.
    by_first: Vec<Vec<usize>>,
}

impl Rewriter {
    fn new(productions: Vec<Production>, symbols: usize) -> Self {
        let mut by_first = vec![Vec::new(); symbols];
        for (number, production) in productions.iter().enumerate() {
            by_first[usize::from(production.left[0])].push(number);
        }
        Self { productions, by_first }
    }

    /// Visits each form that one production makes of this one. The leftmost change comes last.
    fn each_successor(
        &self,
        form: &[Symbol],
        budget: &mut Budget,
        mut visit: impl FnMut(&[Symbol], &mut Budget) -> Result<(), OverBudget>,
    ) -> Result<(), OverBudget> {
        let mut successor = Vec::new();
        for at in (0..form.len()).rev() {
            let numbers = &self.by_first[usize::from(form[at])];
            budget.spend(1 + numbers.len() as u64)?;
            for Production { left, right } in numbers.iter().map(|&number| &self.productions[number]) {
                let Some(after) = form[at..].strip_prefix(&left[..]) else { continue };
                successor.clear();
                [&form[..at], right, after].iter().for_each(|part| successor.extend_from_slice(part));
                budget.spend(successor.len() as u64)?;
                visit(&successor, budget)?;
            }
        }
        Ok(())
    }
}

/// The forms that one search has found, and those of them that it has yet to rewrite.
#[derive(Default)]
struct Frontier {
    seen: HashSet<Form>,
    /// The greatest rank first, and among equals the newest.
    queue: BinaryHeap<(i64, usize, Form)>,
}

impl Frontier {
    fn add(&mut self, form: &[Symbol], rank: i64, budget: &mut Budget) -> Result<(), OverBudget> {
        if !self.seen.contains(form) {
            budget.spend(STEPS_PER_BYTE * (FORM_BYTES + form.len()) as u64)?;
            let form = Form::from(form);
            self.queue.push((rank, self.seen.len(), form.clone()));
            self.seen.insert(form);
        }
        Ok(())
    }

    fn next(&mut self) -> Option<Form> {
        self.queue.pop().map(|(_, _, form)| form)
    }
}

impl Derivations {
    pub fn new(productions: Vec<Production>, is_terminal: Vec<bool>) -> Self {
        let mut is_final = is_terminal.clone();
        for Production { left, right } in &productions {
            let is_context =
                |(one, other): &(&Symbol, &Symbol)| one == other && is_terminal[usize::from(**one)];
            let before = left.iter().zip(right).take_while(is_context).count();
            let after = left[before..].iter().rev().zip(right.iter().rev()).take_while(is_context).count();
            left[before..left.len() - after].iter().for_each(|&symbol| is_final[usize::from(symbol)] = false);
        }
        let symbols = is_terminal.len();
        let backward = Rewriter::new(productions.iter().map(Production::reversed).collect(), symbols);
        Self { forward: Rewriter::new(productions, symbols), backward, is_terminal, is_final }
    }

    /// Whether `start`, whose forms keep to `after_start`, derives a word that is not empty.
    pub fn connect(
        &self,
        start: Symbol,
        after_start: &Neighbours,
        word: &[Symbol],
        budget: &mut Budget,
    ) -> Result<bool, OverBudget> {
        let (before_word, steps) = Neighbours::new(word, &self.backward.productions, self.is_terminal.len());
        budget.spend(steps)?;
        let mut from_start = Frontier::default();
        let mut from_word = Frontier::default();
        from_start.add(&[start], 0, budget)?;
        from_word.add(word, 0, budget)?;
        let mut have_met = false;
        while !have_met {
            let (Some(early), Some(late)) = (from_start.next(), from_word.next()) else { return Ok(false) };
            self.forward.each_successor(&early, budget, |form, budget| {
                if !before_word.admit(form) || !self.can_become(form, word) {
                    return Ok(());
                }
                have_met |= from_word.seen.contains(form);
                from_start.add(form, self.ripeness(form), budget)
            })?;
            self.backward.each_successor(&late, budget, |form, budget| {
                if !after_start.admit(form) {
                    return Ok(());
                }
                have_met |= from_start.seen.contains(form);
                from_word.add(form, -self.ripeness(form), budget)
            })?;
        }
        Ok(true)
    }

    /// How far along a derivation a form seems: by its length, and then by its terminals.
    fn ripeness(&self, form: &[Symbol]) -> i64 {
        let terminals = form.iter().filter(|&&symbol| self.is_terminal[usize::from(symbol)]).count();
        ((form.len() as i64) << 32) + terminals as i64
    }

    /// Whether the final terminals of a form are in the word, in their order and with room between
    /// them. Each run of other symbols will become at least as many, so this is matching a wildcard.
    fn can_become(&self, form: &[Symbol], word: &[Symbol]) -> bool {
        let is_final = |symbol: &Symbol| self.is_final[usize::from(*symbol)];
        let mut rest = word;
        let mut runs = form.chunk_by(|one, next| is_final(one) == is_final(next)).enumerate().peekable();
        while let Some((index, run)) = runs.next() {
            let Some(slack) = rest.len().checked_sub(run.len()) else { return false };
            // The first run is tied to the start of the word, and the last to its end.
            let earliest = if runs.peek().is_none() { slack } else { 0 };
            let latest = if index == 0 { 0 } else { slack };
            let place = if is_final(&run[0]) {
                (earliest..=latest).find(|&at| rest[at..].starts_with(run))
            } else {
                Some(0)
            };
            let Some(place) = place else { return false };
            rest = &rest[place + run.len()..];
        }
        true
    }

    /// All the words up to the length at which there are `count` of them, or all if there are fewer.
    pub fn shortest_words(
        &self,
        start: Symbol,
        count: usize,
        budget: &mut Budget,
    ) -> Result<Vec<Form>, OverBudget> {
        let mut words: Vec<Form> = Vec::new();
        let mut frontier = Frontier::default();
        frontier.add(&[start], 0, budget)?;
        while let Some(form) = frontier.next() {
            if words.len() >= count && words.last().is_some_and(|last| last.len() < form.len()) {
                break;
            }
            self.forward.each_successor(&form, budget, |form, budget| {
                frontier.add(form, -(form.len() as i64), budget)
            })?;
            words.extend(form.iter().all(|&symbol| self.is_terminal[usize::from(symbol)]).then_some(form));
        }
        Ok(words)
    }
}
