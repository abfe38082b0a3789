//! The first strings of a grammar's language, by length and then by character.
//!
//! Concatenation keeps that order, so each part of one of the first k strings is among the first k
//! of its variable. As in Dijkstra's algorithm, the least candidate of all is always final.

use super::productions::{Shape, productions};
use crate::automata::{Budget, OverBudget};
use crate::explain::error::Meter;
use crate::explain::examples::{EXAMPLES, write_examples};
use crate::explain::{Error, Form, Limit};
use crate::grammar::{Cfg, Grammar, Symbol};
use crate::syntax::{Char, Options};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

const CANDIDATES: Limit = Limit { subject: "the search for examples", most: 200_000_000, unit: "bytes" };

/// For a context-sensitive grammar, whose derivations are all tried.
const DERIVATION_STEPS: Limit = Limit { unit: "steps", ..CANDIDATES };

/// What a candidate takes beyond its text.
const OVERHEAD: usize = 64;

pub fn view(grammar: &Grammar, form: Form) -> Result<String, Error> {
    let options = grammar.options();
    let strings = match grammar.sensitive() {
        Some(rules) => {
            let found = rules.first_strings(EXAMPLES, &mut Budget::new(DERIVATION_STEPS.most as u64));
            found.map_err(|OverBudget| Error::TooBig(DERIVATION_STEPS))?
        }
        None => first_strings(&productions(grammar, Shape::Chomsky)?, options)?,
    };
    Ok(write_examples(&strings, options.encoding, form))
}

/// The order of these fields is the order of strings: UTF-8 sorts as its characters do.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Word {
    chars: usize,
    bytes: Vec<u8>,
}

/// Where a variable stands in a production `A → B C`.
#[derive(Clone, Copy)]
enum Side {
    First,
    Second,
}

fn first_strings(cnf: &Cfg, options: &Options) -> Result<Vec<Vec<u8>>, Error> {
    let mut candidates = BinaryHeap::new();
    // For each variable, the productions that use it: their left side, its partner, and its own side.
    let mut uses = vec![Vec::new(); cnf.names.len()];
    for (variable, side) in cnf.each() {
        match *side {
            [Symbol::Variable(first), Symbol::Variable(second)] => {
                uses[first].push((variable, second, Side::First));
                uses[second].push((variable, first, Side::Second));
            }
            [Symbol::Terminal(ref set)] => {
                for c in set.chars().filter(|&c| options.multiline || c != Char::from('\n')).take(EXAMPLES) {
                    let mut word = Word { chars: 1, bytes: Vec::new() };
                    options.encoding.push(c, &mut word.bytes);
                    candidates.push(Reverse((word, variable)));
                }
            }
            _ => candidates.push(Reverse((Word::default(), variable))),
        }
    }

    let mut found = vec![Vec::<Word>::new(); cnf.names.len()];
    let mut meter = Meter::new(CANDIDATES);
    while found[cnf.start].len() < EXAMPLES
        && let Some(Reverse((word, variable))) = candidates.pop()
    {
        if found[variable].len() == EXAMPLES || found[variable].last() == Some(&word) {
            continue;
        }
        found[variable].push(word.clone());
        for &(user, partner, side) in uses[variable].iter().filter(|(user, ..)| found[*user].len() < EXAMPLES)
        {
            // The i-th word with the j-th comes after i·j − 1 other pairs.
            for other in found[partner].iter().take(EXAMPLES / found[variable].len()) {
                meter.spend(OVERHEAD + word.bytes.len() + other.bytes.len())?;
                let (left, right) = match side {
                    Side::First => (&word, other),
                    Side::Second => (other, &word),
                };
                let bytes = [&left.bytes[..], &right.bytes].concat();
                candidates.push(Reverse((Word { chars: left.chars + right.chars, bytes }, user)));
            }
        }
    }
    Ok(found.swap_remove(cnf.start).into_iter().map(|word| word.bytes).collect())
}
