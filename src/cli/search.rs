//! Runs a search from start to exit status.

use super::args::{Action, Args};
use super::console::{self, Console};
use super::failure::{Exit, Failure};
use super::setup::{Query, formats, operands, settings};
use super::{hints, stats};
use crate::print::Json;
use crate::search::{Search, Sink, Totals};
use std::time::Instant;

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
    if args.stats {
        console::tell(&stats::table(&totals, &matcher, started.elapsed()));
    }
    Ok(exit_status(args, &totals, &console))
}

fn exit_status(args: &Args, totals: &Totals, console: &Console) -> Exit {
    let has_selected = totals.files_selected.get() > 0;
    // `-q` asks only whether there is a line, and no error changes a yes.
    if console.has_errors && !(args.quiet && has_selected) {
        Exit::Error
    } else if has_selected {
        Exit::Yes
    } else {
        Exit::No
    }
}
