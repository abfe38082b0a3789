//! Every engine and every filter, held to the same answers.

mod cuts;
mod engines;
mod filters;
mod onward;
mod oracle;
mod perl;
mod random;
mod required;
mod rust;
mod text;

use super::config::Tuning;
use super::lines::lines;
use super::routes::{Routes, Shortcut};
use super::{Config, Engine, Found, LineMatches, Matcher, Wanted};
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

/// Sizes at which a short text reaches every path.
const SMALL: Tuning = Tuning {
    warm_up_bytes: 1,
    trial_bytes: 200,
    trial_spacing: 1.0,
    false_candidates_borne: 4,
    utf8_checked_whole: 20,
    shortest_list: 4,
    steps_per_byte: 4,
    shortest_for_streams: 8,
    shortest_for_windows: 100,
    literals_in_a_batch: 2,
    stream_steps_for_a_start: 1,
    longest_window: 150,
    matches_in_a_batch: 3,
    first_stretch: 3,
};

/// Each engine, and the DFA with its smallest cache too. Then the default: on each route, at each
/// instruction set, and left to the clock with small sizes and with the shipped ones.
fn every_engine(base: Config) -> impl Iterator<Item = Config> {
    let forced = [Engine::Nfa, Engine::Backtrack, Engine::Dfa].map(|engine| Config { engine, ..base });
    let pinned = move |shortcuts: &[Shortcut]| Config { routes: Routes::only(shortcuts), ..base };
    let cramped = [Config { engine: Engine::Dfa, ..base }, pinned(&[])]
        .map(|config| Config { cache_limit: 0, ..config });
    let each_route = Shortcut::ALL.map(|shortcut| pinned(&[shortcut]));
    let each_isa = Isa::available().map(move |isa| Config { isa, tuning: &SMALL, ..pinned(&Shortcut::ALL) });
    let timed = [&SMALL, &Tuning::SHIPPED].map(|tuning| Config { tuning, ..base });
    forced.into_iter().chain(cramped).chain(each_route).chain(each_isa).chain(timed)
}

/// Returns nothing if the budget runs out.
fn search(matcher: &Matcher, text: &[u8], wanted: Wanted) -> Option<(Answers, Vec<Option<Span>>)> {
    let mut scratch = matcher.scratch();
    let mut selected = LineMatches::default();
    let mut found = Found::default();
    let lines: Vec<Span> = lines(text, matcher.ending()).collect();
    let over_budget = at_page_edge(text, |text| {
        scratch.select(Text::new(text), &mut selected);
        scratch.find_in_lines(text, &lines, wanted, &mut found)
    });
    let answers = Answers { selected: selected.matched, spans: found.spans };
    (selected.undecided.is_empty() && over_budget.is_empty()).then_some((answers, found.groups))
}
