//! `--compare`: how the lines that A selects relate to those that B selects.
//!
//! The product of their minimal DFAs accepts the lines of A alone, of B alone or of both, as its
//! accepting states are chosen. Which of the three are empty gives the relation.

use super::automaton::hopcroft::minimize;
use super::examples::first_strings;
use super::query::{Program, Query, Subject};
use crate::explain::quote::{quoted, unicode};
use crate::explain::{Error, Form};
use crate::syntax::share_prefixes;
use serde_json::json;

/// Returns whether they are equal, and the report. Both share an encoding and a terminator.
pub fn compare(a: &Query, b: &Query, form: Form) -> Result<(bool, String), Error> {
    if form == Form::Dot {
        return Err(Error::NoPicture("--compare"));
    }
    let [a, b] = [a, b].map(|query| match &query.subject {
        Subject::Pattern(ast) => Query { subject: Subject::Pattern(share_prefixes(ast)), ..query.clone() },
        Subject::Automaton(_) => query.clone(),
    });
    let programs_a = a.programs()?;
    let programs_b = b.programs()?;
    let letters = a.letters(programs_a.iter().chain(&programs_b).flat_map(Program::nfas));
    let lines_a = minimize(&a.selected_lines(&programs_a, &letters)?);
    let lines_b = minimize(&b.selected_lines(&programs_b, &letters)?);
    let choices: Vec<_> = letters.samples.iter().copied().zip(0..).collect();
    let shortest = |is_wanted: fn(bool, bool) -> bool| {
        let product = lines_a.product(&lines_b, is_wanted)?;
        Ok(first_strings(&product, &choices, 1)?.pop().map(|line| letters.bytes(&line)))
    };
    let only_a = shortest(|in_a, in_b| in_a && !in_b)?;
    let only_b = shortest(|in_a, in_b| in_b && !in_a)?;
    let relation = match (&only_a, &only_b) {
        (None, None) => "equal",
        (None, Some(_)) => "subset",
        (Some(_), None) => "superset",
        _ if shortest(|in_a, in_b| in_a && in_b)?.is_some() => "overlap",
        _ => "disjoint",
    };
    let mut report = format!("{relation}\n");
    if form == Form::Json {
        let [only_a, only_b] = [&only_a, &only_b].map(|line| Some(unicode(line.as_ref()?, letters.encoding)));
        report = format!("{}\n", json!({ "relation": relation, "only_a": only_a, "only_b": only_b }));
    } else {
        let own = if let Subject::Pattern(_) = a.subject { "the pattern" } else { "the grammar" };
        for (who, line) in [(own, &only_a), ("--compare", &only_b)] {
            if let Some(line) = line {
                report += &format!("only {who} selects {}\n", quoted(line, letters.encoding));
            }
        }
    }
    Ok((only_a.is_none() && only_b.is_none(), report))
}
