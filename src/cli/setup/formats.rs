//! Chooses the output format, and with it how much the search must find out.

use super::colors;
use super::explain::LineViews;
use super::query::Query;
use crate::cli::args::{Action, Args, GroupSeparator, View};
use crate::cli::console::Console;
use crate::cli::failure::Failure;
use crate::matcher::Matcher;
use crate::print::{Json, Layout, Lines, Naming, Report, Style, Tally, Template};
use crate::search::{Format, Goal};
use crate::walk::Operand;

pub fn choose(
    args: &Args,
    query: &Query,
    matcher: &Matcher,
    console: &Console,
    operands: &[Operand],
) -> Result<(Box<dyn Format>, Goal), Failure> {
    let style = style(args, console, operands);
    let replacement = replacement(args, query, matcher)?;

    if let Some((report, goal)) = tally(args, console) {
        return Ok((Box::new(Tally { report, style }), goal));
    }
    if let Some(View::Line(view)) = args.view {
        return Ok((Box::new(LineViews::new(args, query, matcher, view, style)?), Goal::Lines(None)));
    }
    if args.json {
        let json = Json { replacement, has_numbers: args.line_numbers != Some(false) };
        let goal = Goal::Lines(Some(json.wanted()));
        return Ok((Box::new(json), goal));
    }
    let is_dressed = console.is_terminal && args.conventions.dresses_terminal;
    let has_columns = args.column || args.vimgrep;
    let lines = Lines {
        style,
        layout: layout(args),
        has_headings: args.heading.unwrap_or(is_dressed) && !args.vimgrep,
        has_numbers: args.line_numbers.unwrap_or(is_dressed || has_columns),
        has_columns,
        has_offsets: args.byte_offsets,
        aligns_tabs: args.initial_tab,
        group_separator: group_separator(args),
        replacement,
        excerpt: args.excerpt,
        is_multiline: matcher.is_multiline(),
        terminator: matcher.ending().terminator(),
        encoding: query.config.options.encoding,
        reads_1252: query.config.guesses_legacy,
    };
    let goal = Goal::Lines(lines.wanted());
    Ok((Box::new(lines), goal))
}

fn style(args: &Args, console: &Console, operands: &[Operand]) -> Style {
    let names_all = operands.len() > 1 || args.vimgrep || !args.files_from.is_empty();
    Style {
        palette: colors::palette(args, console),
        naming: args.naming.unwrap_or(if names_all { Naming::Always } else { Naming::IfFoundInFolder }),
        nul_after_name: args.null,
        escapes_controls: console.is_terminal && args.conventions.escapes_controls,
    }
}

fn replacement(args: &Args, query: &Query, matcher: &Matcher) -> Result<Option<Template>, String> {
    let Some(text) = &args.replace else { return Ok(None) };
    let template = Template::parse(text, matcher.groups()).map_err(|cause| format!("--replace: {cause}"))?;
    Ok(Some(if query.config.guesses_legacy { template.minding_1252() } else { template }))
}

/// What is said of each file, if its lines are not to be shown.
fn tally(args: &Args, console: &Console) -> Option<(Report, Goal)> {
    Some(match (args.action, args.list) {
        (Action::Files, _) if args.quiet => (Report::Nothing, Goal::Name),
        // A file that is not opened has no selected line.
        (Action::Files, _) => (Report::NameUnlessSelected, Goal::Name),
        _ if args.quiet => (Report::Nothing, Goal::AnyAtAll),
        _ if args.conventions.takes_gnu_shortcuts && console.is_discarded() => (Report::Nothing, Goal::Any),
        (_, Some(report)) => (report, Goal::Any),
        _ if args.count => (Report::Count, Goal::Count),
        _ => return None,
    })
}

fn layout(args: &Args) -> Layout {
    if args.only_matching {
        Layout::Matches
    } else if args.vimgrep {
        Layout::LinePerMatch
    } else {
        Layout::Lines
    }
}

fn group_separator(args: &Args) -> Option<Vec<u8>> {
    args.context()?;
    match &args.group_separator {
        GroupSeparator::Dashes => Some(b"--".into()),
        GroupSeparator::Text(text) => Some(text.clone()),
        GroupSeparator::None => None,
    }
}
