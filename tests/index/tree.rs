//! A scratch tree with an index.

use crate::common::{Sandbox, with_slashes};
use regex::Regex;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::sync::LazyLock;

pub struct Tree {
    pub sandbox: Sandbox,
}

impl Tree {
    /// A repository with forty files in four folders, of which `a/0` has the word `needle`.
    pub fn new() -> Self {
        let tree = Self { sandbox: Sandbox::new() };
        tree.sandbox.write("tree/.git/HEAD", "");
        for folder in ["a", "a/deep", "b", "c"] {
            (0..10)
                .for_each(|file| tree.write(format!("{folder}/{file}"), format!("filler {folder} {file}\n")));
        }
        tree.write("a/0", "the needle\n");
        tree
    }

    /// The same, after `kgrep --index=ACTION`.
    pub fn indexed(action: &str) -> Self {
        let tree = Self::new();
        tree.index(action);
        tree
    }

    pub fn path(&self, path: impl AsRef<Path>) -> PathBuf {
        self.sandbox.folder().join("tree").join(path)
    }

    pub fn write(&self, path: impl AsRef<Path>, content: impl AsRef<[u8]>) {
        self.sandbox.write(self.path(path), content);
    }

    /// The folder of the tree's index.
    pub fn store(&self) -> PathBuf {
        let cache = fs::read_dir(self.sandbox.home().join(".cache/kgrep")).unwrap();
        cache.map(|entry| entry.unwrap().path()).find(|path| path.is_dir()).unwrap()
    }

    /// The catalog, and then the segments.
    pub fn stored_files(&self) -> Vec<PathBuf> {
        let paths = fs::read_dir(self.store()).unwrap().map(|entry| entry.unwrap().path());
        let mut files: Vec<PathBuf> = paths.filter(|path| path.metadata().unwrap().len() > 0).collect();
        files.sort();
        files
    }

    pub fn command(&self, command: &[&str]) -> Command {
        let mut program = self.sandbox.command(command[0]);
        program.env("XDG_CACHE_HOME", self.sandbox.home().join(".cache"));
        program.args(&command[1..]).current_dir(self.path(""));
        program
    }

    pub fn run(&self, command: &[&str]) -> Output {
        self.command(command).output().unwrap()
    }

    /// Runs a script in the tree, and returns all that it prints.
    pub fn script(&self, script: &str) -> String {
        String::from_utf8(self.run(&["bash", "-c", &format!("exec 2>&1; {script}")]).stdout).unwrap()
    }

    /// Returns what it prints.
    #[track_caller]
    pub fn index(&self, action: &str) -> String {
        let output = self.run(&["kgrep", &format!("--index={action}")]);
        assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
        String::from_utf8(output.stdout).unwrap()
    }

    /// The first line of the status.
    pub fn state(&self) -> String {
        self.index("status").lines().next().unwrap().into()
    }

    /// A figure of `--stats`.
    pub fn figure(&self, name: &str, arguments: &[&str]) -> String {
        let stats = String::from_utf8(self.run(&[&["kgrep", "--stats"], arguments].concat()).stderr).unwrap();
        stats.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(": ")).unwrap().into()
    }

    /// Holds a search equal to the same without the index, and returns its output.
    #[track_caller]
    pub fn search(&self, command: &[&str]) -> String {
        let outcome = |command: &[&str]| {
            let output = self.run(command);
            (without_timings(&output.stdout), without_timings(&output.stderr), output.status.code())
        };
        let found = outcome(command);
        assert_eq!(found, outcome(&[command, &["--no-index"]].concat()), "{command:?}");
        with_slashes(&found.0)
    }

    #[track_caller]
    pub fn files_with(&self, pattern: &str) -> String {
        self.search(&["kgrep", "-l", pattern])
    }
}

impl Drop for Tree {
    /// A watcher ends by itself when its tree is gone, but no test relies on that.
    fn drop(&mut self) {
        let mut kgrep = self.sandbox.command("kgrep");
        _ = kgrep
            .env("XDG_CACHE_HOME", self.sandbox.home().join(".cache"))
            .args(["--index=stop", "tree"])
            .output();
    }
}

/// Leaves out the times, and the figures that are about the work and not its result.
fn without_timings(output: &[u8]) -> String {
    static TIMINGS: LazyLock<Regex> = LazyLock::new(|| {
        let in_json = r#""elapsed(_total)?":\{[^}]*\}"#;
        let in_stats = "^([0-9.]+ seconds|(time|index|files read|engine|DFA states built|cache flushes):).*";
        Regex::new(&format!("(?m){in_json}|{in_stats}")).unwrap()
    });
    TIMINGS.replace_all(&String::from_utf8_lossy(output), "").into()
}
