//! The results, as tables in Markdown.

use crate::entrant::{Entrant, Problem, Tool};
use std::time::Duration;

/// What one tool's time is held against.
pub struct Comparison {
    title: &'static str,
    own: Tool,
    rivals: &'static [Tool],
}

pub const COMPARISONS: [Comparison; 3] = [
    Comparison {
        title: "kgrep, against the fastest peer",
        own: Tool::Kgrep,
        rivals: &[Tool::Ripgrep, Tool::RipgrepOneThread, Tool::Ugrep, Tool::Grep],
    },
    Comparison {
        title: "the same, with one thread for kgrep and for ripgrep",
        own: Tool::KgrepOneThread,
        rivals: &[Tool::RipgrepOneThread, Tool::Ugrep, Tool::Grep],
    },
    Comparison {
        title: "kgrep called `rg`, against ripgrep",
        own: Tool::KgrepAsRipgrep,
        rivals: &[Tool::Ripgrep],
    },
];

const TIMED: [Tool; 4] = [Tool::Kgrep, Tool::Ripgrep, Tool::Ugrep, Tool::Grep];

pub const HEAD: &str = "\
| workload                   |   kgrep | ripgrep |   ugrep | GNU grep | speed-up | one thread | as `rg` |
|----------------------------|--------:|--------:|--------:|---------:|---------:|-----------:|--------:|
";

pub struct Row {
    pub name: String,
    /// One for each of the [`TIMED`] tools.
    times: [String; 4],
    /// One for each of the [`COMPARISONS`], unless none of its rivals has finished.
    pub speed_ups: [Option<f64>; 3],
    /// Under each of its names, kgrep has printed the same lines as a peer.
    pub is_confirmed: bool,
}

impl Row {
    pub fn new(name: &str, entrants: &[Entrant]) -> Self {
        let entrant = |tool: Tool| entrants.iter().find(|entrant| entrant.tool == tool);
        // On a single file, ripgrep has one thread anyway.
        let rival = |&tool: &Tool| match tool {
            Tool::RipgrepOneThread => entrant(tool).or(entrant(Tool::Ripgrep)),
            _ => entrant(tool),
        };
        let speed_up = |comparison: &Comparison| {
            let best = comparison.rivals.iter().filter_map(rival).filter_map(Entrant::median).min()?;
            Some(best.div_duration_f64(entrant(comparison.own)?.median()?))
        };
        let own_digest = entrant(Tool::Kgrep).and_then(|own| own.digest);
        let (peers, own): (Vec<&Entrant>, Vec<&Entrant>) = entrants.iter().partition(|it| it.tool.is_peer());
        let is_confirmed =
            |own: &&Entrant| own.problem.is_none() && peers.iter().any(|peer| peer.digest == own.digest);
        Self {
            name: name.into(),
            times: TIMED.map(|tool| entrant(tool).map_or(String::new(), |it| time_cell(it, own_digest))),
            speed_ups: COMPARISONS.each_ref().map(speed_up),
            is_confirmed: own.iter().all(is_confirmed),
        }
    }

    pub fn line(&self) -> String {
        let name = format!("`{}`{}", self.name, if self.is_confirmed { "" } else { " unconfirmed" });
        let [kgrep, ripgrep, ugrep, grep] = &self.times;
        let [all, one, as_rg] = self.speed_ups.map(|it| it.map_or(String::new(), |it| format!("{it:.2}×")));
        format!(
            "| {name:26} | {kgrep:>7} | {ripgrep:>7} | {ugrep:>7} | {grep:>8} | {all:>8} | {one:>10} | {as_rg:>7} |\n"
        )
    }
}

/// A dagger marks a peer that printed other lines than kgrep.
fn time_cell(entrant: &Entrant, own_digest: Option<u64>) -> String {
    let milliseconds = |time: Duration| time.as_secs_f64() * 1e3;
    match (entrant.median(), entrant.problem) {
        (Some(time), _) if entrant.digest == own_digest => format!("{:.1}", milliseconds(time)),
        (Some(time), _) => format!("{:.1}†", milliseconds(time)),
        (None, Some(Problem::EndedAfter(limit))) => format!(">{:.0}", milliseconds(limit)),
        (None, _) => "failed".into(),
    }
}

/// The geometric mean and the worst of each comparison.
pub fn summary(rows: &[Row]) -> String {
    let mut table = String::from("| speed-up | workloads | geometric mean | worst |\n|---|--:|--:|---|\n");
    for (index, Comparison { title, .. }) in COMPARISONS.iter().enumerate() {
        let ratios: Vec<(f64, &str)> =
            rows.iter().filter_map(|row| Some((row.speed_ups[index]?, &*row.name))).collect();
        let Some((worst, name)) = ratios.iter().min_by(|a, b| a.0.total_cmp(&b.0)) else { continue };
        let count = ratios.len();
        let mean = (ratios.iter().map(|(ratio, _)| ratio.ln()).sum::<f64>() / count as f64).exp();
        table += &format!("| {title} | {count} | {mean:.2}× | {worst:.2}×, on `{name}` |\n");
    }
    table
}
