//! Runs a search from start to exit status.

use super::args::{Action, Args, StatsForm};
use super::console::{self, Console};
use super::failure::{Exit, Failure};
use super::first_file::FirstFile;
use super::setup::{Query, formats, operands, settings};
use super::{hints, stats};
use crate::matcher::Matcher;
use crate::print::Json;
use crate::search::{Goal, Search, Settings, Sink, Totals};
use crate::walk::Operand;
use std::time::Instant;

/// To the letter as ripgrep has it, for clients that pass over this one message.
const NO_FILES: &str = "No files were searched, which means ripgrep probably applied a filter you didn't expect.\n\
                        Running with --debug will show why files are being skipped.";

pub fn run(args: &Args, query: &Query) -> Result<Exit, Failure> {
    let started = Instant::now();
    let matcher = query.compile(args)?;
    let mut console = Console::new(args)?;
    let operands = operands::operands(args)?;
    let (format, goal) = formats::choose(args, query, &matcher, &console, &operands)?;
    let settings = settings::settings(args, query, &matcher, goal, &console)?;
    if query.selects_nothing(args) {
        return Ok(Exit::No);
    }

    let preamble = format.preamble();
    if !preamble.is_empty() {
        console.write(&preamble).map_err(Failure::Write)?;
    }
    let searches_here = operands == [Operand::Here];
    let totals = Totals::default();
    let search = Search { settings: &settings, matcher: &matcher, format: &*format, totals: &totals };
    let news = || format!("searching… {} files, {} MB", totals.files.get(), totals.bytes.get() / 1_000_000);
    console.with_progress(news, |console| search.run(operands, console)).map_err(Failure::Write)?;

    // As in ripgrep, `-q` leaves the summary, for a client that waits for it.
    if args.json && args.action == Action::Search && args.view.is_none() {
        console.write(&Json::summary(&totals, started.elapsed())).map_err(Failure::Write)?;
    }
    if totals.files_selected.get() == 0 {
        console.doubt_guesses();
    }
    if console.talks_to_a_person() && !console.has_errors {
        let outcome = hints::Outcome { args, query, matcher: &matcher, console: &console, totals: &totals };
        if let Some(hint) = outcome.hint(started.elapsed()) {
            console::tell(&format!("kgrep: hint: {hint}\n"));
        }
    }
    if args.debug {
        console::tell(&stats::debug_notes(args, &totals, &matcher));
    }
    if args.stats && args.conventions.stats == StatsForm::AfterOutput {
        if !args.json && args.action == Action::Search {
            console
                .write(stats::as_ripgrep(&totals, started.elapsed()).as_bytes())
                .map_err(Failure::Write)?;
        }
    } else if args.stats {
        console::tell(&stats::table(&totals, &matcher, started.elapsed()));
    }
    if args.conventions.is_strict_about_walks
        && searches_here
        && args.action == Action::Search
        && has_searched_nothing(settings, &matcher, &totals)
    {
        if !args.no_messages {
            console::tell(&format!("{}: {NO_FILES}\n", args.program));
        }
        return Ok(Exit::Error);
    }
    Ok(exit_status(args, &totals, &console))
}

/// An index passes over files without counting them, so with one the walk is asked for a first file.
fn has_searched_nothing(settings: Settings, matcher: &Matcher, totals: &Totals) -> bool {
    if totals.files.get() > 0 {
        return false;
    }
    let settings = Settings { goal: Goal::Name, index: None, ..settings };
    FirstFile::any().find(&settings, matcher, vec![Operand::Here]).is_none()
}

fn exit_status(args: &Args, totals: &Totals, console: &Console) -> Exit {
    let files_selected = totals.files_selected.get();
    let has_selected = if args.succeeds_by_files_without() {
        totals.files.get() > files_selected
    } else {
        files_selected > 0
    };
    // `-q` asks only whether there is a line, and no error changes a yes.
    if console.has_errors && !(args.quiet && has_selected) {
        Exit::Error
    } else if has_selected {
        Exit::Yes
    } else {
        Exit::No
    }
}
