//! Times kgrep beside whichever of ripgrep, ugrep and GNU grep are installed.
//!
//! The tools take turns, so that a noisy machine slows them all. A speed-up is the fastest peer's
//! median time over kgrep's, and it counts only if kgrep prints the same lines as a peer.

mod chart;
mod corpus;
mod entrant;
mod manual;
mod table;
mod workload;

use clap::{Arg, ArgAction, ArgMatches, Command, arg, value_parser};
use entrant::{Entrant, Tool, Track};
use std::path::{Path, PathBuf};
use std::time::Duration;
use table::Row;
use workload::Workload;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const LONGEST_RUN: Duration = Duration::from_secs(30);

/// A peer is ended when it has taken twice as long as the best, and at least this long.
const LEAST_PATIENCE: Duration = Duration::from_millis(200);

/// A tool runs no more once it has spent this long on a workload. Long runs vary less than short ones.
const ENOUGH_TIME: Duration = Duration::from_secs(1);

fn options() -> ArgMatches {
    let path = || value_parser!(PathBuf);
    Command::new("race")
        .arg(arg!([ONLY]... "Groups, or group.workload; by default all"))
        .arg(arg!(--tree <FOLDER> "A source tree; by default Cargo's downloaded crates").value_parser(path()))
        .arg(arg!(--kgrep <PROGRAM> "Another build of kgrep to time").value_parser(path()))
        .arg(arg!(--runs <N> "The most runs of each tool").value_parser(1..).default_value("5"))
        .arg(arg!(--publish "Put the figures and the chart into the manual").conflicts_with("ONLY"))
        .arg(Arg::new("bench").long("bench").action(ArgAction::SetTrue).hide(true))
        .get_matches()
}

fn main() -> Result<()> {
    let options = options();
    let track = prepare_track(&options)?;
    let only: Vec<&String> = options.get_many("ONLY").unwrap_or_default().collect();
    let runs = options.get_one("runs").copied().unwrap_or(1);

    let mut workloads = Workload::all()?;
    workloads.retain(|workload| only.is_empty() || only.iter().any(|word| workload.answers_to(word)));
    if workloads.is_empty() {
        return Err("no workload has such a name: see benches/race/workloads.toml".into());
    }

    let mut figures = format!("{}\n\n{}", manual::conditions(&track), table::HEAD);
    print!("{figures}");
    let mut rows = Vec::new();
    for workload in &workloads {
        let row = race(workload, &track, runs)?;
        print!("{}", row.line());
        figures += &row.line();
        rows.push(row);
    }

    let count = rows.len();
    rows.retain(|row| row.is_confirmed);
    let summary = table::summary(&rows);
    print!("\n{summary}");
    if rows.len() < count {
        return Err(format!("no peer confirmed kgrep's output on {} workloads", count - rows.len()).into());
    }
    if options.get_flag("publish") {
        manual::publish(&summary, &figures, &rows)?;
    }
    Ok(())
}

fn prepare_track(options: &ArgMatches) -> Result<Track> {
    let absolute = |option: &str, default: PathBuf| {
        let path = options.get_one(option).unwrap_or(&default);
        path.canonicalize().map_err(|error| format!("{}: {error}", path.display()))
    };
    let usual_home = || std::env::home_dir().unwrap_or_default().join(".cargo");
    let crates = std::env::var_os("CARGO_HOME").map_or_else(usual_home, PathBuf::from).join("registry/src");
    let corpus = Path::new(env!("CARGO_TARGET_TMPDIR")).join("race");
    corpus::prepare(&corpus, &absolute("tree", crates)?)?;
    Ok(Track { kgrep: absolute("kgrep", env!("CARGO_BIN_EXE_kgrep").into())?, corpus })
}

fn race(workload: &Workload, track: &Track, runs: i64) -> Result<Row> {
    // This run fills the page cache.
    Entrant::new(Tool::Kgrep, workload, track)?.run(LONGEST_RUN)?;

    let mut entrants = Vec::new();
    for tool in workload.tools(&track.corpus) {
        if track.version(tool).is_some() {
            entrants.push(Entrant::new(tool, workload, track)?);
        }
    }
    for _ in 0..runs {
        for index in 0..entrants.len() {
            if let Some(limit) = next_turn(&entrants[index], &entrants) {
                entrants[index].run(limit)?;
            }
        }
    }
    Ok(Row::new(&workload.name, &entrants))
}

/// How long an entrant's next run may take, if it is to have one.
fn next_turn(entrant: &Entrant, all: &[Entrant]) -> Option<Duration> {
    if entrant.problem.is_some() || entrant.time_spent() >= ENOUGH_TIME {
        return None;
    }
    let peers = all.iter().filter(|other| other.tool.is_peer());
    let Some(best) = peers.filter_map(Entrant::median).min() else { return Some(LONGEST_RUN) };
    // ripgrep's time counts even where it is not the best.
    if !matches!(entrant.tool, Tool::Ugrep | Tool::Grep) {
        return Some(LONGEST_RUN);
    }
    let is_far_behind = entrant.median().is_some_and(|own| own > 2 * best);
    (!is_far_behind).then(|| (2 * best).clamp(LEAST_PATIENCE, LONGEST_RUN))
}
