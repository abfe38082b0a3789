//! The figures of `--stats`.

use crate::index::Freshness;
use crate::matcher::Matcher;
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
