//! The first strings of a language, by length and then by character.
//!
//! Breadth-first search meets strings in that order. Each prefix of one of the first k strings is
//! among the first k that reach its state, so no state is entered more than k times.

use super::automaton::{Dfa, Letters};
use crate::explain::error::Meter;
use crate::explain::examples::{EXAMPLES, write_examples};
use crate::explain::{Error, Form, Limit};
use crate::syntax::Char;

const SEARCH_STEPS: Limit = Limit { subject: "the search for examples", most: 200_000_000, unit: "steps" };

pub fn view(dfa: &Dfa, letters: &Letters, form: Form) -> Result<String, Error> {
    let mut choices: Vec<(Char, usize)> = (0..letters.len())
        .flat_map(|letter| letters.classes[letter].chars().take(EXAMPLES).map(move |c| (c, letter)))
        .collect();
    choices.sort_unstable();
    let examples = first_strings(dfa, &choices, EXAMPLES)?;
    Ok(write_examples(
        &Vec::from_iter(examples.iter().map(|text| letters.bytes(text))),
        letters.encoding,
        form,
    ))
}

/// A string, as an earlier one and one more character.
struct Prefix {
    state: usize,
    before: Option<(usize, Char)>,
}

/// `choices` are the characters to use, in their order, each with its letter.
pub fn first_strings(dfa: &Dfa, choices: &[(Char, usize)], count: usize) -> Result<Vec<Vec<Char>>, Error> {
    let mut entries = vec![0; dfa.len()];
    let mut meter = Meter::new(SEARCH_STEPS);
    let mut queue = vec![Prefix { state: 0, before: None }];
    let mut found = Vec::new();
    let mut index = 0;
    while found.len() < count && index < queue.len() {
        let state = queue[index].state;
        if dfa.accepting[state] {
            let backward = std::iter::successors(queue[index].before, |&(earlier, _)| queue[earlier].before);
            let mut text: Vec<Char> = backward.map(|(_, c)| c).collect();
            text.reverse();
            found.push(text);
        }
        meter.spend(choices.len())?;
        for &(c, letter) in choices {
            let next = dfa.row(state)[letter];
            if entries[next] < count {
                entries[next] += 1;
                queue.push(Prefix { state: next, before: Some((index, c)) });
            }
        }
        index += 1;
    }
    Ok(found)
}
