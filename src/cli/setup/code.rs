//! `--code`, `--lang` and `--within`.

use super::explain::form;
use crate::cli::args::{Args, Condition, View};
use crate::cli::failure::Failure;
use crate::code::Pattern;
use crate::explain;
use crate::matcher::Matcher;
use crate::print::{Nesting, visible};
use crate::syntax::Syntax;
use std::sync::Arc;

/// The pattern of `--code`, if there is one.
pub fn read(args: &Args) -> Result<Option<Arc<Pattern>>, Failure> {
    let text = match &args.code[..] {
        [] if args.language.is_some() && args.within.is_none() => {
            return Err(
                "--lang says how to read code for --code or --within; -t chooses files by type".into()
            );
        }
        [] => return Ok(None),
        [text] => text,
        _ => return Err("--code takes one pattern".into()),
    };
    if args.grammar.is_some() || !args.rules.is_empty() || !args.patterns.is_empty() {
        return Err(
            "--code takes the place of the pattern or grammar: add patterns with --and or --not".into()
        );
    }
    refuse_holes_in_conditions(args)?;
    match Pattern::new(text, args.language) {
        Ok(pattern) => Ok(Some(Arc::new(pattern))),
        Err(error) => Err(pointing_at(text, error.offset, &format!("--code: {}", error.message))),
    }
}

/// In a regular expression `$A` matches nothing, so a `--not` with a hole would silently spare no line.
fn refuse_holes_in_conditions(args: &Args) -> Result<(), Failure> {
    if !matches!(args.syntax(), Syntax::Extended | Syntax::Perl) {
        return Ok(());
    }
    for Condition { pattern, .. } in &args.conditions {
        let starts_hole = |&at: &usize| {
            let is_escaped_or_in_brackets = matches!(pattern[..at], [.., b'\\' | b'[']);
            matches!(pattern[at..], [b'$', b'A'..=b'Z' | b'_' | b'$', ..]) && !is_escaped_or_in_brackets
        };
        if let Some(at) = (0..pattern.len()).find(starts_hole) {
            return Err(pointing_at(
                pattern,
                at,
                "--and and --not take a regular expression, which has no holes",
            ));
        }
    }
    Ok(())
}

/// What a format needs to know, if the matches may nest.
pub fn nesting(args: &Args, matcher: &Matcher) -> Option<Nesting> {
    let names = || matcher.groups().iter().flatten().cloned().collect();
    matcher.nests().then(|| Nesting { names: names(), budget: args.budget() })
}

/// The grammar that the pattern became, and then the steps of the search.
pub fn plan(args: &Args, pattern: &Pattern, matcher: &Matcher) -> Result<String, Failure> {
    if args.compare.is_some() || !matches!(args.view, Some(View::Plan)) {
        return Err("--code has one view, its grammar and plan: give --explain alone".into());
    }
    let (reading, rules) = pattern.describe();
    let mut steps = matcher.describe_plan();
    if args.invert {
        steps.push("Select the other lines.".into());
    } else if args.conventions.uses_index && !args.no_index {
        steps.insert(0, crate::index::describe_question(&matcher.required_text()));
    }
    let form = form(args)?;
    let text = explain::plan(&format!("{reading}: {}", rules.join(" ")), &steps, form)?;
    if form != explain::Form::Text {
        return Ok(text);
    }
    // A person reads the rules more easily a line each.
    let (_, steps) = text.split_once('\n').unwrap_or_default();
    let rules: String = rules.iter().map(|rule| format!("    {}\n", visible(rule.as_bytes()))).collect();
    Ok(format!("Read as: {reading}\n{rules}{steps}"))
}

/// A message with a caret under one place in a text of any number of lines.
pub fn pointing_at(text: &[u8], offset: usize, message: &str) -> Failure {
    let (before, after) = text.split_at(offset);
    let start_of_line = before.rsplit(|&byte| byte == b'\n').next().unwrap_or_default();
    let rest_of_line = after.split(|&byte| byte == b'\n').next().unwrap_or_default();
    Failure::At(visible(message.as_bytes()), [start_of_line.into(), rest_of_line.into()])
}
