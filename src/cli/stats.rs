//! The figures of `--stats`, and the notes of `--debug`.

use super::args::Args;
use crate::index::Freshness;
use crate::matcher::Matcher;
use crate::print::visible;
use crate::search::Totals;
use std::time::Duration;

pub fn table(totals: &Totals, matcher: &Matcher, elapsed: Duration) -> String {
    let rows = [
        ("files searched", totals.files.get().to_string()),
        ("files with a selected line", totals.files_selected.get().to_string()),
        ("lines selected", totals.lines_selected.get().to_string()),
        ("bytes searched", totals.bytes.get().to_string()),
        ("time", format!("{:.6} s", elapsed.as_secs_f64())),
        ("engine", matcher.engine_name().into()),
        ("DFA states built", totals.states_built.get().to_string()),
        ("cache flushes", totals.flushes.get().to_string()),
        ("index", totals.freshness.get().unwrap_or(&Freshness::None).name().into()),
        ("files read", totals.files_read.get().to_string()),
    ];
    rows.map(|(name, value)| format!("{name}: {value}\n")).concat()
}

/// Threads search side by side, so the time spent searching is that of the whole run.
pub fn as_ripgrep(totals: &Totals, elapsed: Duration) -> String {
    let seconds = format!("{:.6}", elapsed.as_secs_f64());
    let rows = [
        (totals.matches.get().to_string(), "matches"),
        (totals.lines_selected.get().to_string(), "matched lines"),
        (totals.files_selected.get().to_string(), "files contained matches"),
        (totals.files.get().to_string(), "files searched"),
        (totals.bytes_printed.get().to_string(), "bytes printed"),
        (totals.bytes.get().to_string(), "bytes searched"),
        (seconds.clone(), "seconds spent searching"),
        (seconds, "seconds total"),
    ];
    format!("\n{}", rows.map(|(value, name)| format!("{value} {name}\n")).concat())
}

pub fn debug_notes(args: &Args, totals: &Totals, matcher: &Matcher) -> String {
    let mut notes = matcher.describe_plan();
    notes.push(format!("{} files were searched.", totals.files.get()));
    notes.push(format!(
        "{} files and folders were skipped as ignored or hidden; -uu takes them.",
        totals.ignored.get()
    ));
    notes.extend(
        args.globs
            .iter()
            .map(|glob| format!("Paths were held to the glob {}.", visible(glob.text.as_bytes()))),
    );
    notes.extend(
        (!args.types.is_empty())
            .then(|| "Files were held to their types; --type-list shows the globs.".into()),
    );
    notes.iter().map(|note| format!("{}: debug: {note}\n", args.program)).collect()
}
