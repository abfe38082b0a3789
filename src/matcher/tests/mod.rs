//! Every engine and every filter, held to the same answers.

mod engines;
mod filters;
mod oracle;
mod random;
mod required;

use super::sieve::lines;
use super::{Config, Engine, Found, Matcher, Verdicts, Wanted};
use crate::automata::Span;
use crate::scan::tests::at_page_edge;
use crate::scan::{Isa, Text};

/// What a search says of a text.
#[derive(Debug, Default, PartialEq, Eq)]
struct Answers {
    /// The ends of the lines that match.
    selected: Vec<usize>,
    spans: Vec<Span>,
}

/// Each engine, the DFA with its smallest cache too, and the default at each instruction set.
fn every_engine(base: Config) -> impl Iterator<Item = Config> {
    let forced = [Engine::Nfa, Engine::Backtrack, Engine::Dfa].map(|engine| Config { engine, ..base });
    let cramped = [Engine::Dfa, Engine::Auto].map(|engine| Config { engine, cache_limit: 0, ..base });
    forced.into_iter().chain(cramped).chain(Isa::available().map(move |isa| Config { isa, ..base }))
}

/// Returns nothing if the budget runs out.
fn search(matcher: &Matcher, text: &[u8], wanted: Wanted) -> Option<(Answers, Vec<Option<Span>>)> {
    let (mut scratch, mut verdicts, mut found) = (matcher.scratch(), Verdicts::default(), Found::default());
    let lines: Vec<Span> = lines(text, matcher.ending()).collect();
    let over_budget = at_page_edge(text, |text| {
        scratch.select(Text::new(text), &mut verdicts);
        scratch.find_in_lines(text, &lines, wanted, &mut found)
    });
    let answers = Answers { selected: verdicts.matched, spans: found.spans };
    (verdicts.undecided.is_empty() && over_budget.is_empty()).then_some((answers, found.groups))
}
