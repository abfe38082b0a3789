//! kgrep's engines beside backtracking ones, on inputs that grow.
//!
//! Each [`Contender`] counts the lines that match in each case of each [`Family`], in a process of
//! its own. The outcomes become a table, a CSV file and a plot. `docs/perl.md` gives the method.

mod contender;
mod family;
mod outcome;
mod plot;
mod table;

use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};
use contender::{Contender, Files};
use family::Family;
use outcome::{Outcome, Row};
use std::error::Error;
use std::io::IsTerminal;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// A family, and a row for each of its cases.
type Results = (Family, Vec<Row>);

fn command() -> Command {
    let option = |name: &'static str, value, help| Arg::new(name).long(name).value_name(value).help(help);
    let path = |name, value, help| option(name, value, help).value_parser(value_parser!(PathBuf));
    Command::new("backtracking")
        .bin_name("cargo bench --bench backtracking --")
        .about("Times kgrep's engines beside Perl, Python, Node and grep -P")
        .args([
            Arg::new("family").value_name("NAME").help("Run only the families whose name has this in it"),
            option("pattern", "PATTERN", "Run this pattern, in Perl's syntax, in place of the families")
                .allow_hyphen_values(true)
                .requires("input")
                .conflicts_with("family"),
            path("input", "FILE", "Search this file for it; repeat for inputs of several sizes")
                .action(ArgAction::Append)
                .requires("pattern"),
            option("timeout", "SECONDS", "End a run after this long")
                .value_parser(value_parser!(u32).range(1..))
                .default_value("1"),
            path("out", "FOLDER", "Write backtracking.csv and backtracking.svg here")
                .default_value(env!("CARGO_TARGET_TMPDIR")),
            // Cargo passes this to every benchmark.
            Arg::new("bench").long("bench").action(ArgAction::SetTrue).hide(true),
        ])
}

fn main() -> ExitCode {
    let outcome = match &std::env::args_os().collect::<Vec<_>>()[1..] {
        [flag, pattern, text] if flag == contender::AS_LIBRARY => contender::drive_library(pattern, text),
        _ => run(&command().get_matches()),
    };
    outcome.inspect_err(|error| eprintln!("{error}")).map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

fn run(args: &ArgMatches) -> Result<()> {
    let limit = Duration::from_secs((*args.get_one::<u32>("timeout").expect("it has a default")).into());
    let out: &PathBuf = args.get_one("out").expect("it has a default");
    let families = match args.get_one::<String>("pattern") {
        Some(pattern) => vec![Family::of_user(pattern, args.get_many("input").into_iter().flatten())?],
        None => family::named(args.get_one::<String>("family").map_or("", String::as_str))?,
    };
    std::fs::create_dir_all(out).map_err(|error| format!("{}: {error}", out.display()))?;

    let contenders = contender::installed()?;
    let mut results = Vec::new();
    let count = families.len();
    for (number, family) in (1..).zip(families) {
        eprintln!("\n[{number}/{count}] {}", family.name);
        let rows = race(&family, &contenders, limit)?;
        print!("{}", table::text(&family, &rows, &contenders));
        results.push((family, rows));
    }

    let csv = out.join("backtracking.csv");
    let svg = out.join("backtracking.svg");
    std::fs::write(&csv, table::csv(&results, &contenders))?;
    plot::draw(&svg, &results, &contenders, limit)?;
    println!("\nWrote {} and {}", csv.display(), svg.display());

    let is_at_odds = |(contender, outcome): (&Contender, &Outcome)| {
        contender.is_kgrep() && matches!(outcome, Outcome::Differs { .. })
    };
    let mut rows = results.iter().flat_map(|(_, rows)| rows);
    if rows.any(|row| contenders.iter().zip(&row.outcomes).any(is_at_odds)) {
        return Err("kgrep's answer differs from the most common one".into());
    }
    Ok(())
}

/// Runs the cases in order. A contender that has timed out sits out the larger ones.
fn race(family: &Family, contenders: &[Contender], limit: Duration) -> Result<Vec<Row>> {
    let show_progress = |text: &str| {
        if std::io::stderr().is_terminal() {
            eprint!("{text:60}\r");
        }
    };
    let mut rows: Vec<Row> = Vec::new();
    for case in &family.cases {
        let files = Files::new(&case.pattern, &case.text)?;
        let mut outcomes = Vec::new();
        for (index, contender) in contenders.iter().enumerate() {
            show_progress(&format!("n = {}: {}", case.n, contender.name));
            outcomes.push(match rows.last().map(|row| &row.outcomes[index]) {
                Some(Outcome::TimedOut | Outcome::Skipped) => Outcome::Skipped,
                _ => contender.measure(&files, limit)?,
            });
        }
        rows.push(Row::checked(case.n, outcomes));
    }
    show_progress("");
    Ok(rows)
}
