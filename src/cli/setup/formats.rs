//! Chooses the output format, and with it how much the search must find out.

use super::line_views::LineViews;
use super::query::Query;
use super::{code, colors};
use crate::cli::args::{Action, Args, GroupSeparator, StatsForm, View};
use crate::cli::console::Console;
use crate::cli::failure::Failure;
use crate::matcher::{Matcher, Wanted};
use crate::print::{
    Body, Counted, Head, Json, Layout, Lines, LongLines, Naming, Report, Style, Tally, Template, Zeros,
};
use crate::search::{Format, Goal};
use crate::syntax::replacement::Groups;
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
    // Those figures count every match, whatever is printed.
    let counts_all = args.conventions.stats == StatsForm::AfterOutput && (args.stats || args.json);

    if let Some((report, goal)) = tally(args, matcher, console) {
        let goal = if counts_all && goal != Goal::Name { Goal::Matches } else { goal };
        return Ok((Box::new(Tally { report, style }), goal));
    }
    if let Some(View::Line(_) | View::Pump) = args.view {
        let views = LineViews::new(args, query, matcher, style)?;
        let goal = Goal::Lines(views.wanted());
        return Ok((Box::new(views), goal));
    }
    if args.json {
        let json = Json {
            replacement,
            nesting: code::nesting(args, matcher),
            has_numbers: args.line_numbers != Some(false),
        };
        let goal = Goal::Lines(Some(json.wanted()));
        return Ok((Box::new(json), goal));
    }
    let lines = Lines {
        style,
        layout: layout(args),
        head: head(args, console, operands),
        body: body(args, query, matcher),
        group_separator: group_separator(args),
        replacement,
        is_multiline: matcher.is_multiline(),
        nesting: code::nesting(args, matcher),
        notes_binary_files: args.conventions.binary.is_noted_in_output,
    };
    let wanted = match lines.wanted() {
        None | Some(Wanted::First) if counts_all => Some(Wanted::Spans),
        wanted => wanted,
    };
    Ok((Box::new(lines), Goal::Lines(wanted)))
}

pub fn style(args: &Args, console: &Console, operands: &[Operand]) -> Style {
    let names_all = operands.len() > 1 || args.vimgrep || !args.files_from.is_empty();
    let line_end: &[u8] = match args.action {
        Action::Files => b"\n",
        _ if args.prints_crlf => b"\r\n",
        _ if args.null_data && args.conventions.nul_ends_all_output => b"\0",
        _ => b"\n",
    };
    Style {
        palette: colors::palette(args, console),
        links: colors::links(args, console),
        naming: args.naming.unwrap_or(if names_all { Naming::Always } else { Naming::IfFoundInFolder }),
        nul_after_name: args.null,
        path_separator: args.path_separator,
        line_end,
        escapes_controls: console.is_terminal && args.conventions.escapes_controls,
    }
}

pub fn replacement(args: &Args, query: &Query, matcher: &Matcher) -> Result<Option<Template>, Failure> {
    let Some(text) = &args.replace else { return Ok(None) };
    let template = if args.conventions.has_lenient_templates {
        Template::parse_leniently(text, matcher.groups())
    } else {
        let groups = match args.code.first() {
            Some(code) => Groups::Holes(code),
            None if query.grammar.is_some() => Groups::Rules,
            None => Groups::Numbered,
        };
        Template::parse(text, matcher.groups(), groups).map_err(|mistake| {
            code::pointing_at(text, mistake.offset, &format!("--replace: {}", mistake.message))
        })?
    };
    Ok(Some(if query.config.guesses_legacy { template.minding_1252() } else { template }))
}

/// What is said of each file, if its lines are not to be shown.
fn tally(args: &Args, matcher: &Matcher, console: &Console) -> Option<(Report, Goal)> {
    Some(match (args.action, args.list) {
        (Action::Files, _) if args.quiet => (Report::Nothing, Goal::Name),
        // A file that is not opened has no selected line.
        (Action::Files, _) => (Report::NameUnlessSelected, Goal::Name),
        _ if args.quiet && args.succeeds_by_files_without() => (Report::Nothing, Goal::Any),
        _ if args.quiet => (Report::Nothing, Goal::AnyAtAll),
        _ if args.conventions.takes_gnu_shortcuts && console.is_discarded() => (Report::Nothing, Goal::Any),
        (_, Some(report)) => (report, Goal::Any),
        _ if args.count => count(args, matcher),
        _ => return None,
    })
}

fn count(args: &Args, matcher: &Matcher) -> (Report, Goal) {
    let zeros = match args.include_zero {
        Some(true) => Zeros::Shown,
        Some(false) => Zeros::Omitted,
        None => Zeros::OmittedInCodeSearch,
    };
    let is_implied =
        args.conventions.counts_what_would_be_shown && (args.only_matching || matcher.is_multiline());
    // The lines that `-v` selects have no matches.
    if (args.counts_matches || is_implied) && !args.invert {
        (Report::Count(Counted::Matches, zeros), Goal::Matches)
    } else {
        (Report::Count(Counted::Lines, zeros), Goal::Count)
    }
}

fn layout(args: &Args) -> Layout {
    if args.only_matching {
        args.conventions.only_matching
    } else if args.vimgrep {
        Layout::LinePerMatch
    } else {
        Layout::Lines
    }
}

fn head(args: &Args, console: &Console, operands: &[Operand]) -> Head {
    let is_dressed = console.is_terminal && args.conventions.dresses_terminal;
    let is_numbered = is_dressed && (args.conventions.numbers_stdin || operands != [Operand::Stdin]);
    let has_columns = args.column.unwrap_or(args.vimgrep);
    Head {
        has_headings: args.heading.unwrap_or(is_dressed) && !args.vimgrep,
        has_numbers: args.line_numbers.unwrap_or(is_numbered || has_columns || args.vimgrep),
        has_columns,
        has_offsets: args.byte_offsets,
        offsets_skip_mark: args.conventions.offsets_skip_mark,
        aligns_tabs: args.initial_tab,
        selected_separator: args.selected_separator.clone().unwrap_or(b":".into()),
        context_separator: args.context_separator.clone().unwrap_or(b"-".into()),
    }
}

fn body(args: &Args, query: &Query, matcher: &Matcher) -> Body {
    let long_lines = LongLines {
        most_bytes: args.max_columns,
        has_preview: args.max_columns_preview,
        counts_matches: !args.only_matching,
    };
    Body {
        trims: args.trim,
        long_lines: (args.max_columns > 0).then_some(long_lines),
        excerpt: args.excerpt,
        terminator: matcher.ending().terminator(),
        cr_is_line_end: args.strips_cr,
        ends_in_crlf: args.prints_crlf,
        encoding: query.config.options.encoding,
        reads_1252: query.config.guesses_legacy,
    }
}

fn group_separator(args: &Args) -> Option<Vec<u8>> {
    args.context().filter(|_| !args.passthru)?;
    match &args.group_separator {
        GroupSeparator::Dashes => Some(b"--".into()),
        GroupSeparator::Text(text) => Some(text.clone()),
        GroupSeparator::None => None,
    }
}
