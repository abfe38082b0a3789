//! What matching a whole line may cost a backtracker.
//!
//! Without lookaround the NFA's [`Paths`] give the exact answer. A lookahead is taken for one more
//! branch, which is explored and leads nowhere. That gives an upper bound, since the lookahead no
//! longer stops any path, so a cost other than linear stands only if the real backtracker shows it.

mod ambiguity;
mod paths;

use super::automaton::Letters;
use super::query::{Query, Subject};
use crate::automata::{Backtracker, Budget, Detail, Nfa, Preference, Tactics};
use crate::explain::error::Meter;
use crate::explain::quote::{quoted, unicode};
use crate::explain::{Error, Form, Limit};
use crate::syntax::{Ast, Extent, Options};
use ambiguity::{Ambiguity, Growth, Word};
use paths::Paths;
use serde_json::json;

const ANALYSIS_STEPS: Limit = Limit { subject: "the backtracking analysis", most: 4_000_000, unit: "steps" };

/// So many paths are worth a warning, even if their number is bounded.
const MANY_PATHS: u64 = 1_000_000;

/// Bounds on the trials of the real backtracker: the endings tried, and the steps of each run.
const TRIED_ENDINGS: usize = 12;
const TRIAL_STEPS: u64 = 2_000_000;

enum Cost {
    /// With a line that is slow all the same, as one is for `(a?){30}a{30}`.
    Linear(Option<Word>),
    /// With the ending that makes the backtracker try all the paths.
    Growing(Ambiguity, Word),
}

pub fn view(query: &Query, form: Form) -> Result<String, Error> {
    if !query.and.is_empty() || !query.not.is_empty() {
        return Err(Error::DoesNotApply("backtracking is a view of one pattern: leave out --and and --not"));
    }
    let Subject::Pattern(pattern) = &query.subject else {
        return Err(Error::DoesNotApply("backtracking is a view of a pattern, and not of a grammar"));
    };
    let nfa = query.nfa(pattern, Detail::Paths)?;
    let letters = query.letters([&nfa]);
    let mut meter = Meter::new(ANALYSIS_STEPS);
    let cost = if pattern.nodes().any(|node| matches!(node, Ast::Around { .. })) {
        let whole = Options { extent: Extent::Line, ..query.options }.with_edges(pattern.clone());
        let bound = query.nfa(&with_branches_for_arounds(pattern)?, Detail::Paths)?;
        match Paths::new(&bound, &letters, &mut meter)?.graph.ambiguity(|_| true, &mut meter)? {
            Some(ambiguity) => confirm(ambiguity, &query.nfa(&whole, Detail::Paths)?, &letters)?,
            None => Cost::Linear(None),
        }
    } else {
        let paths = Paths::new(&nfa, &letters, &mut meter)?;
        match paths.worst_input(&mut meter)? {
            Some((ambiguity, suffix)) => Cost::Growing(ambiguity, suffix),
            // The cost stands even if the search for a warning runs out of steps.
            None => Cost::Linear(paths.crowded_line(MANY_PATHS, &mut meter).unwrap_or(None)),
        }
    };
    Ok(write(&cost, &letters, form))
}

/// A lookbehind of bounded length costs a bounded number of steps, and is left out.
fn with_branches_for_arounds(ast: &Ast) -> Result<Ast, Error> {
    fn rewrite(ast: &Ast) -> Ast {
        match ast {
            Ast::Around { ahead: true, sub, .. } => {
                Ast::alternate(vec![Ast::concat(vec![rewrite(sub), Ast::never()]), Ast::Empty])
            }
            Ast::Around { .. } => Ast::Empty,
            _ => ast.map(rewrite),
        }
    }
    let mut behind =
        ast.nodes().filter(|node| matches!(node, Ast::Around { ahead: false, .. })).flat_map(Ast::nodes);
    if behind.any(|node| matches!(node, Ast::Repeat { max: None, .. })) {
        return Err(Error::DoesNotApply("backtracking does not apply to a lookbehind of unbounded length"));
    }
    Ok(rewrite(ast))
}

/// Looks for an ending on which the backtracker's steps grow as `ambiguity` says that they may.
fn confirm(ambiguity: Ambiguity, nfa: &Nfa, letters: &Letters) -> Result<Cost, Error> {
    let steps = |pumps: usize, suffix: &Word| {
        let word = [&ambiguity.prefix[..], &ambiguity.pump.repeat(pumps), suffix].concat();
        let line = spell(&word, letters);
        let mut budget = Budget::new(TRIAL_STEPS);
        let mut backtracker = Backtracker::new(nfa, Tactics::Plain);
        backtracker.begin(0..line.len(), &budget);
        backtracker
            .match_at(&line, 0, Preference::First, &mut budget)
            .ok()
            .map(|_| TRIAL_STEPS - budget.left())
    };
    // Each ratio is of the steps for some pumps to those for half as many. Running out counts as large.
    let grows = |suffix: &Word| {
        let (pumps, ratio) = if ambiguity.growth == Growth::Exponential { (24, 200) } else { (200, 3) };
        steps(pumps, suffix)
            .is_none_or(|more| steps(pumps / 2, suffix).is_some_and(|fewer| more > ratio * fewer))
    };
    let endings = [Word::new()].into_iter().chain((0..letters.len()).rev().map(|letter| vec![letter]));
    match endings.take(TRIED_ENDINGS).find(grows) {
        Some(suffix) => Ok(Cost::Growing(ambiguity, suffix)),
        None => Err(Error::DoesNotApply(match ambiguity.growth {
            Growth::Polynomial => "the cost may be polynomial, but lookaround hides whether a line shows it",
            Growth::Exponential => {
                "the cost may be exponential, but lookaround hides whether a line shows it"
            }
        })),
    }
}

fn spell(word: &Word, letters: &Letters) -> Vec<u8> {
    letters.bytes(&Vec::from_iter(word.iter().map(|&letter| letters.samples[letter])))
}

fn write(cost: &Cost, letters: &Letters, form: Form) -> String {
    let as_json = |word: &Word| unicode(&spell(word, letters), letters.encoding);
    let as_text = |word: &Word| quoted(spell(word, letters), letters.encoding);
    match cost {
        Cost::Linear(line) if form == Form::Json => {
            format!(
                "{}\n",
                json!({ "growth": "linear", "input": null, "slow_line": line.as_ref().map(as_json) })
            )
        }
        Cost::Linear(None) => "linear\n".into(),
        Cost::Linear(Some(line)) => {
            format!("linear\nbut it tries over {MANY_PATHS} paths on the line {}\n", as_text(line))
        }
        Cost::Growing(Ambiguity { growth, prefix, pump, .. }, suffix) => {
            let growth = if *growth == Growth::Exponential { "exponential" } else { "polynomial" };
            if form == Form::Json {
                let input =
                    json!({ "prefix": as_json(prefix), "pump": as_json(pump), "suffix": as_json(suffix) });
                return format!("{}\n", json!({ "growth": growth, "input": input, "slow_line": null }));
            }
            let parts =
                [(prefix, ""), (pump, " × n"), (suffix, "")].into_iter().filter(|part| !part.0.is_empty());
            let shown: Vec<_> = parts.map(|(word, times)| as_text(word) + times).collect();
            format!("{growth}\non the line {}\n", shown.join(" + "))
        }
    }
}
