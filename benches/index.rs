//! Times an index of a source tree: building it, and searches with and without it, beside ripgrep.
//!
//! `cargo bench --bench index -- TREE`. The index goes to a temporary folder, and the tree is only read.

use std::fs::File;
use std::io::{Read, Seek};
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use tempfile::TempDir;

const KGREP: &str = env!("CARGO_BIN_EXE_kgrep");

const RUNS: usize = 5;

/// From a rare name to what no index can help with. They suit Linux, and any large tree of C.
const SEARCHES: &[&[&str]] = &[
    &["-n", "d_splice_alias"],
    &["-ni", "torvalds"],
    &["-nw", "vfs_(read|write)"],
    &["-n", "out of memory"],
    &["-n", r"spin_lock_bh\(.*->lock"],
    &["-n", "FIXME"],
    &["--json", "--hidden", "-g", "!*.rst", "rcu_barrier"],
    &["-c", "struct"],
    &["-l", "[ \t]+$"],
];

struct Bench {
    tree: PathBuf,
    cache: TempDir,
}

impl Bench {
    /// Returns the time, and the lines printed.
    fn run(&self, program: &str, arguments: &[&str]) -> (Duration, String) {
        let mut output: File = tempfile::tempfile().expect("the temporary folder can be written");
        let mut command = Command::new(program);
        command.args(arguments).current_dir(&self.tree).env("XDG_CACHE_HOME", self.cache.path());
        command.stdin(Stdio::null()).stdout(output.try_clone().expect("a descriptor is free"));
        let started = Instant::now();
        let status = command.status().unwrap_or_else(|error| panic!("{program}: {error}"));
        let time = started.elapsed();
        assert!(matches!(status.code(), Some(0 | 1)), "{program} {arguments:?} failed");

        let mut bytes = Vec::new();
        output.rewind().and_then(|()| output.read_to_end(&mut bytes)).expect("the output can be read");
        (time, String::from_utf8_lossy(&bytes).into())
    }

    /// Returns the median in milliseconds, and how many lines were printed.
    fn time(&self, program: &str, arguments: &[&str]) -> (f64, usize) {
        let mut runs: Vec<_> = (0..RUNS).map(|_| self.run(program, arguments)).collect();
        runs.sort();
        let (time, output) = &runs[RUNS / 2];
        (time.as_secs_f64() * 1e3, output.lines().count())
    }
}

impl Drop for Bench {
    fn drop(&mut self) {
        self.run(KGREP, &["--index=stop"]);
    }
}

fn main() {
    let Some(tree) = std::env::args().skip(1).find(|argument| !argument.starts_with('-')) else {
        return println!("usage: cargo bench --bench index -- TREE");
    };
    let bench =
        Bench { tree: tree.into(), cache: TempDir::new().expect("the temporary folder can be written") };
    // This brings the tree into the page cache.
    bench.run(KGREP, &["-c", "x"]);
    println!("build: {:.1?}", bench.run(KGREP, &["--index"]).0);
    println!("update with no change: {:.0?}", bench.run(KGREP, &["--index"]).0);
    println!("{}", bench.run(KGREP, &["--index=status"]).1);

    println!("| search | ripgrep | no index | checked | watched |\n|---|--:|--:|--:|--:|");
    for &search in SEARCHES {
        let (ripgrep, lines) = bench.time("rg", &[&["--no-config"], search].concat());
        let unindexed = bench.time(KGREP, &[&["--no-index"], search].concat());
        let checked = bench.time(KGREP, search);
        bench.run(KGREP, &["--index=watch"]);
        let watched = bench.time(KGREP, search);
        bench.run(KGREP, &["--index=stop"]);

        let own = [unindexed, checked, watched];
        assert!(
            own.iter().all(|(_, own_lines)| *own_lines == lines),
            "{search:?} gives other lines than ripgrep"
        );
        let cells = own.map(|(time, _)| format!("{time:.0}")).join(" | ");
        println!(
            "| `{}` | {ripgrep:.0} | {cells} |",
            search.join(" ").replace('|', r"\|").replace('\t', r"\t")
        );
    }
}
