//! `--code` beside ast-grep: how many of its matches kgrep finds, and how fast.
//!
//! ```text
//! cargo bench --bench code -- c=linux/fs rust=DIR python=DIR js=DIR [agreement] [speed] [differences]
//! ```
//!
//! `agreement` counts ast-grep's matches at whose first byte kgrep has one too, and those that also end
//! at the same byte. They differ where ast-grep takes in a clause that the pattern lacks, such as `else`.
//! `differences` prints a few matches that only one program finds.
//!
//! `speed` gives the best of a few runs, with the output read from a pipe.
//! Without any of the three words, the first two are done. `AST_GREP` and `KGREP` may name the programs.

use serde_json::Value;
use std::collections::BTreeSet;
use std::error::Error;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// A file, and the offsets at which a match in it starts and ends.
type Match = (String, u64, u64);

const PATTERNS: &[(&str, &str)] = &[
    ("c", "memset($P, 0, sizeof(*$P))"),
    ("c", "strchr($A, $B)"),
    ("c", "kmalloc($N, GFP_KERNEL)"),
    ("c", "$P = kzalloc($$$)"),
    ("c", "$A->i_size == $B"),
    ("c", "if (!$P) return -ENOMEM;"),
    ("c", "if (IS_ERR($P)) { $$$ }"),
    ("rust", "$X.unwrap()"),
    ("rust", "$X.iter().map($F).collect()"),
    ("rust", "assert_eq!($A, $B)"),
    ("rust", "let mut $X = Vec::new();"),
    ("rust", "$A.len() == $B.len()"),
    ("rust", "if let Some($X) = $Y { $$$ }"),
    ("rust", "$A += $B"),
    ("python", "isinstance($A, $B)"),
    ("python", "$X.strip().split($$$)"),
    ("python", "self.$A = $A"),
    ("python", "$A is not None"),
    ("python", "raise ValueError($$$)"),
    ("python", "for $I in range(len($X)): $$$"),
    ("js", "require($M)"),
    ("js", "$X.map($F).join($S)"),
    ("js", "module.exports = $V"),
    ("js", "typeof $A === 'string'"),
    ("js", "$A && $A.$B"),
    ("js", "try { $$$ } catch ($E) { $$$ }"),
];

/// A program is run again until it has had this long, but at most `MOST_RUNS` times.
const TIME_EACH: Duration = Duration::from_millis(600);
const MOST_RUNS: usize = 5;

const DIFFERENCES_SHOWN: usize = 4;

struct Search<'s> {
    language: &'s str,
    pattern: &'s str,
    folder: &'s str,
}

impl Search<'_> {
    fn kgrep(&self) -> Command {
        let mut command =
            Command::new(std::env::var_os("KGREP").unwrap_or(env!("CARGO_BIN_EXE_kgrep").into()));
        command.args(["--no-index", "-n", "-t", self.language, "--code", self.pattern, self.folder]);
        command
    }

    fn ast_grep(&self) -> Command {
        let mut command = Command::new(std::env::var_os("AST_GREP").unwrap_or("ast-grep".into()));
        command.args(["run", "--lang", self.language, self.folder, "--pattern"]);
        // Alone, an expression of C is taken for a declaration. So it is put in a function, and picked out.
        if self.language == "c" && !self.pattern.starts_with("if") {
            let kind = match self.pattern {
                pattern if pattern.contains(" == ") => "binary_expression",
                pattern if pattern.contains(" = ") => "assignment_expression",
                _ => "call_expression",
            };
            command.args([&format!("void f() {{ return {}; }}", self.pattern), "--selector", kind]);
        } else {
            command.arg(self.pattern);
        }
        command
    }

    fn kgrep_matches(&self) -> Result<BTreeSet<Match>> {
        let mut matches = BTreeSet::new();
        for message in
            json_lines(self.kgrep().arg("--json"))?.iter().filter(|message| message["type"] == "match")
        {
            let data = &message["data"];
            let line = number(&data["absolute_offset"])?;
            for found in data["submatches"].as_array().ok_or("no submatches")? {
                matches.insert((
                    text(&data["path"]["text"])?,
                    line + number(&found["start"])?,
                    line + number(&found["end"])?,
                ));
            }
        }
        Ok(matches)
    }

    fn ast_grep_matches(&self) -> Result<BTreeSet<Match>> {
        let place = |found: &Value| {
            let range = &found["range"]["byteOffset"];
            Ok((text(&found["file"])?, number(&range["start"])?, number(&range["end"])?))
        };
        json_lines(self.ast_grep().arg("--json=stream"))?.iter().map(place).collect()
    }
}

fn number(value: &Value) -> Result<u64> {
    Ok(value.as_u64().ok_or("expected a number")?)
}

fn text(value: &Value) -> Result<String> {
    Ok(value.as_str().ok_or("expected a string")?.into())
}

fn output(command: &mut Command) -> Result<Vec<u8>> {
    let output = command.stdin(Stdio::null()).output().map_err(|error| format!("{command:?}: {error}"))?;
    if !output.status.success() {
        return Err(format!(
            "{command:?} found nothing or failed: {}",
            String::from_utf8_lossy(&output.stderr)
        )
        .into());
    }
    Ok(output.stdout)
}

fn json_lines(command: &mut Command) -> Result<Vec<Value>> {
    let output = output(command)?;
    serde_json::Deserializer::from_slice(&output).into_iter().map(|value| Ok(value?)).collect()
}

fn best_time(mut command: Command) -> Result<f64> {
    let began = Instant::now();
    let mut best = f64::INFINITY;
    for _ in 0..MOST_RUNS {
        let start = Instant::now();
        output(&mut command)?;
        best = best.min(start.elapsed().as_secs_f64());
        if began.elapsed() > TIME_EACH {
            break;
        }
    }
    Ok(best)
}

/// The matches for which the other program has none with the same start. Each of its own answers one.
fn unanswered<'m>(matches: &'m BTreeSet<Match>, others: &BTreeSet<Match>) -> Vec<&'m Match> {
    let mut starts: Vec<(&String, u64)> =
        others.difference(matches).map(|(file, start, _)| (file, *start)).collect();
    let mut is_answered = |(file, start, _): &Match| {
        starts.binary_search(&(file, *start)).map(|index| starts.remove(index)).is_ok()
    };
    matches.iter().filter(|found| !others.contains(found) && !is_answered(found)).collect()
}

/// Prints a few matches, evenly spread.
fn show(title: &str, matches: Vec<&Match>) -> Result<()> {
    for (file, start, end) in matches.iter().step_by(matches.len().div_ceil(DIFFERENCES_SHOWN).max(1)) {
        let bytes = std::fs::read(file)?;
        let (before, rest) = bytes.split_at(*start as usize);
        let (found, after) = rest.split_at((end - start) as usize);
        let [before, found, after] = [
            &before[before.len().saturating_sub(30)..],
            &found[..found.len().min(90)],
            &after[..after.len().min(15)],
        ]
        .map(<[u8]>::escape_ascii);
        println!("    only {title}: {before}«{found}»{after}");
    }
    Ok(())
}

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let asks_for = |word: &str| arguments.iter().any(|argument| argument == word);
    let shows = asks_for("differences");
    let compares = asks_for("agreement") || shows || !asks_for("speed");
    let times = asks_for("speed") || !(asks_for("agreement") || shows);

    let mut theirs_in_all = 0;
    let mut found_in_all = 0;
    let mut exact_in_all = 0;
    let mut ratios = Vec::new();
    for &(language, pattern) in PATTERNS {
        let folder = arguments.iter().find_map(|argument| argument.strip_prefix(language)?.strip_prefix('='));
        let Some(folder) = folder else { continue };
        let search = Search { language, pattern, folder };
        print!("{language:6} {pattern:32}");
        if times {
            let ours = best_time(search.kgrep())?;
            let theirs = best_time(search.ast_grep())?;
            print!(" {:5.0} ms, ast-grep {:5.0} ms, {:5.1}×", 1e3 * ours, 1e3 * theirs, theirs / ours);
            ratios.push(theirs / ours);
        }
        if !compares {
            println!();
            continue;
        }
        let ours = search.kgrep_matches()?;
        let theirs = search.ast_grep_matches()?;
        let exact = ours.intersection(&theirs).count();
        let missed = unanswered(&theirs, &ours);
        let added = unanswered(&ours, &theirs);
        let found = theirs.len() - missed.len();
        println!(
            " finds {found:5} of {:5}, {exact:5} to the same end, and {:4} more",
            theirs.len(),
            added.len()
        );
        theirs_in_all += theirs.len();
        found_in_all += found;
        exact_in_all += exact;
        if shows {
            show("ast-grep", missed)?;
            show("kgrep", added)?;
        }
    }
    if theirs_in_all == 0 && ratios.is_empty() {
        return Err("name a folder for at least one language, as in rust=src".into());
    }
    if compares {
        let [found, exact] =
            [found_in_all, exact_in_all].map(|count| 100.0 * count as f64 / theirs_in_all as f64);
        println!("of {theirs_in_all} matches, {found:.2}% are found, and {exact:.2}% to the same end");
    }
    if times {
        let mean = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp();
        let least = ratios.iter().copied().fold(f64::INFINITY, f64::min);
        println!("{mean:.1}× as fast as a geometric mean, and at least {least:.1}×");
    }
    Ok(())
}
