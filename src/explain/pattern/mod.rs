//! The views of a pattern, or of a regular grammar.
//!
//! A [`Query`] becomes the search's own NFAs, and then one whole [`automaton`]. [`drawing`],
//! [`examples`], [`elimination`], [`comparison`] and [`pump`] read that. [`backtracking`] reads the NFA
//! instead. [`ere`] and [`set_notation`] write trees and sets back as text.

mod automaton;
mod backtracking;
mod comparison;
mod drawing;
mod elimination;
mod ere;
mod examples;
mod pump;
mod query;
mod set_notation;
mod simplify;

#[cfg(test)]
mod tests;

pub use comparison::compare;
pub use ere::write_ere;
pub use pump::RegularPump;
pub use query::{Query, Subject};

use super::{Error, Form};
use crate::automata::Detail;
use crate::syntax::Ast;
use automaton::{Dfa, Letters, hopcroft};
use serde_json::json;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PatternView {
    Nfa,
    Dfa,
    Min,
    Regex,
    Examples,
    Backtracking,
}

pub fn pattern_view(query: &Query, view: PatternView, form: Form) -> Result<String, Error> {
    match (view, form) {
        (PatternView::Regex, Form::Dot) => Err(Error::NoPicture("regex")),
        (PatternView::Examples, Form::Dot) => Err(Error::NoPicture("examples")),
        (PatternView::Backtracking, Form::Dot) => Err(Error::NoPicture("backtracking")),
        (PatternView::Nfa, _) if query.is_one_pattern() => {
            let diagram = match &query.subject {
                Subject::Pattern(ast) => drawing::of_nfa(&query.nfa(ast, Detail::Language)?, ast),
                Subject::Automaton(nfa) => drawing::of_nfa(nfa, &Ast::Empty),
            };
            Ok(diagram?.write(form))
        }
        // Thompson's construction has no intersection or complement, so there the NFA is the DFA.
        (PatternView::Nfa | PatternView::Dfa, _) => {
            let (dfa, letters) = query.language()?;
            Ok(drawing::of_dfa(&dfa, &letters)?.write(form))
        }
        (PatternView::Min, _) => {
            let (dfa, letters) = minimal(query)?;
            Ok(drawing::of_dfa(&dfa, &letters)?.write(form))
        }
        (PatternView::Regex, _) => {
            let (dfa, letters) = minimal(query)?;
            let regex = elimination::regex(&dfa, &letters)?;
            Ok(if form == Form::Json { json!({ "regex": regex }).to_string() } else { regex } + "\n")
        }
        (PatternView::Examples, _) => {
            let (dfa, letters) = minimal(query)?;
            examples::view(&dfa, &letters, form)
        }
        (PatternView::Backtracking, _) => backtracking::view(query, form),
    }
}

fn minimal(query: &Query) -> Result<(Dfa, Letters), Error> {
    query.language().map(|(dfa, letters)| (hopcroft::minimize(&dfa), letters))
}
