//! A code search takes the files that git does, and that the `ignore` crate's own walk does.

#![cfg(unix)]

mod common;

use common::{Random, Sandbox};
use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

const FOLDERS: &[&str] = &["a", "b", "build", ".cache", "two words"];
const FILES: &[&str] = &[
    "x.c", "y.c", "X.C", "x.o", "7.log", "a", "b", ".env", "é.c", "#x", "!x", "{x,y}.c", "[x", "]", "x ",
    "a-b",
];

/// Parts of rules on which all readers agree.
const COMMON_PARTS: &[&str] = &[
    "a",
    "b",
    "build",
    "*",
    "*",
    "**",
    "*.c",
    "x.*",
    "?.o",
    "[xy].c",
    "[a-c]",
    "[0-9]*",
    ".*",
    "two words",
    "é*",
    r"\#x",
    r"\!x",
    "*.l?g",
];

/// Parts that ripgrep reads in its own way, or refuses.
const GIT_PARTS: &[&str] = &[
    "{x,y}.c",
    r"\{x,y}.c",
    "[[:digit:]].*",
    "[[:upper:]x].[^o]",
    "a[!.]b",
    "a[.-0-]b",
    r"[\]]",
    "[]a]",
    "[!]a]",
    "[x",
    r"\[x",
    r"x\ ",
    "***",
    "[!a-z]*",
    "[#!]x",
    "[[:nothing:]]",
    "[y-x].c",
    "a\\",
];

type Files = BTreeSet<String>;

struct Tree {
    sandbox: Sandbox,
    random: Random,
    parts: Vec<&'static str>,
}

impl Tree {
    fn new(seed: u64, parts: &[&[&'static str]]) -> Self {
        Self { sandbox: Sandbox::new(), random: Random::with_seed(seed), parts: parts.concat() }
    }

    fn rules(&mut self) -> String {
        let random = &mut self.random;
        let line_end = random.pick(&["\n", "\n", "\r\n", "  \n", "\n\n# note\n"]);
        let mut text = String::new();
        for _ in 0..=random.below(4) {
            let parts: Vec<&str> =
                (0..random.pick(&[1, 1, 1, 2, 2, 3])).map(|_| random.pick(&self.parts)).collect();
            let (before, after) =
                (random.pick(&["", "", "", "/", "!", "!", "!/"]), random.pick(&["", "", "", "/"]));
            text += &format!("{before}{}{after}{line_end}", parts.join("/"));
        }
        text
    }

    /// Fills a folder and those below it. Returns the folders.
    fn grow(&mut self, folder: &Path, depth: usize, ignore_files: &[&str]) -> Vec<PathBuf> {
        let mut folders = vec![folder.to_owned()];
        self.sandbox.write(folder.join("main.rs"), "");
        for name in ignore_files {
            if !self.random.one_in(3) {
                let rules = self.rules();
                self.sandbox.write(folder.join(name), rules);
            }
        }
        for name in FOLDERS {
            if depth > 0 && self.random.one_in(2) {
                folders.extend(self.grow(&folder.join(name), depth - 1, ignore_files));
            }
        }
        for name in FILES {
            if self.random.one_in(2) && !folders.contains(&folder.join(name)) {
                self.sandbox.write(folder.join(name), "");
            }
        }
        folders
    }

    fn write_rules(&mut self, path: impl AsRef<Path>) {
        let rules = self.rules();
        self.sandbox.write(path, rules);
    }

    /// The NUL-ended names that a command prints.
    fn list(&self, folder: impl AsRef<Path>, command: &[&str]) -> Files {
        let folder = self.sandbox.folder().join(folder);
        let output =
            self.sandbox.command(command[0]).args(&command[1..]).current_dir(folder).output().unwrap();
        let complaint = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() < Some(2) && complaint.is_empty(), "{command:?}: {complaint}");
        String::from_utf8(output.stdout).unwrap().split_terminator('\0').map(Into::into).collect()
    }

    fn git(&self, folder: &str, args: &[&str]) {
        let settings = ["user.name=A", "user.email=a@example.org", "protocol.file.allow=always"];
        let mut git = self.sandbox.command("git");
        git.args(settings.iter().flat_map(|setting| ["-c", setting])).args(["-C", folder]).args(args);
        let output = git.output().expect("these tests need git");
        assert!(output.status.success(), "git {args:?}: {}", String::from_utf8_lossy(&output.stderr));
    }

    fn repository(&self, folder: &str) {
        self.git(".", &["init", folder]);
        self.git(folder, &["commit", "--allow-empty", "-m", "Start"]);
    }

    fn by_git(&self, folder: impl AsRef<Path>) -> Files {
        self.list(folder, &["git", "ls-files", "-z", "--others", "--exclude-standard"])
    }

    fn by_kgrep(&self, folder: impl AsRef<Path>, options: &[&str]) -> Files {
        self.list(folder, &[&["kgrep", "--files", "--null"], options].concat())
    }

    /// What git would list too, since it has no notion of hidden files.
    fn by_kgrep_with_hidden(&self, folder: impl AsRef<Path>) -> Files {
        self.by_kgrep(folder, &["--hidden", "-g", "!.git", "-g", "!.gitmodules"])
    }
}

#[track_caller]
fn assert_same(found: &Files, expected: &Files, seed: u64) {
    let (extra, missing) = (found - expected, expected - found);
    assert!(extra.is_empty() && missing.is_empty(), "seed {seed}: extra {extra:?}, missing {missing:?}");
}

#[test]
fn nested_global_and_parent_rules_agree_with_git() {
    let mut files_compared = 0;
    for seed in 0..80 {
        let mut tree = Tree::new(seed, &[COMMON_PARTS, GIT_PARTS]);
        // Rules above a repository do not reach into it.
        tree.sandbox.write(".gitignore", "*\n");
        tree.git(".", &["init", "repo"]);
        let folders = tree.grow("repo".as_ref(), 3, &[".gitignore"]);
        tree.write_rules("repo/.git/info/exclude");
        tree.write_rules(tree.sandbox.home().join(".config/git/ignore"));
        tree.write_rules(tree.sandbox.home().join("my rules"));
        tree.sandbox.write("repo/.git/more", "[CORE]\n\texcludesfile = \"~/my rules\" ; mine\n");
        match seed % 6 {
            0 => tree.git("repo", &["config", "core.excludesFile", "~/my rules"]),
            1 => tree.git("repo", &["config", "--global", "core.excludesFile", "~/my rules"]),
            2 => tree.git("repo", &["config", "include.path", "more"]),
            3 => tree.git("repo", &["config", "core.ignoreCase", "true"]),
            _ => {}
        }
        for folder in [&folders[0], &folders[tree.random.below(folders.len())]] {
            // Git lists nothing in an ignored folder, but one that is named is searched.
            let expected = tree.by_git(folder);
            if !expected.is_empty() {
                assert_same(&tree.by_kgrep_with_hidden(folder), &expected, seed);
                files_compared += expected.len();
            }
        }
    }
    assert!(files_compared > 1000);
}

#[test]
fn a_worktree_obeys_the_exclude_file_that_it_shares() {
    for seed in 0..10 {
        let mut tree = Tree::new(seed, &[COMMON_PARTS]);
        tree.repository("repo");
        tree.git("repo", &["worktree", "add", "../branch"]);
        tree.write_rules("repo/.git/info/exclude");
        tree.grow("branch".as_ref(), 2, &[".gitignore"]);
        assert_same(&tree.by_kgrep_with_hidden("branch"), &tree.by_git("branch"), seed);
    }
}

#[test]
fn a_submodule_obeys_its_own_rules_alone() {
    for seed in 0..10 {
        let mut tree = Tree::new(seed, &[COMMON_PARTS]);
        tree.repository("library");
        tree.repository("repo");
        tree.git("repo", &["submodule", "add", "../library", "vendor"]);
        tree.sandbox.write("repo/.gitignore", "*.c\n");
        tree.sandbox.write("repo/.git/info/exclude", "*.rs\n");
        tree.write_rules("repo/.git/modules/vendor/info/exclude");
        tree.grow("repo/vendor".as_ref(), 2, &[".gitignore"]);
        let mut expected = tree.by_git("repo");
        expected.extend(tree.by_git("repo/vendor").iter().map(|name| format!("vendor/{name}")));
        assert_same(&tree.by_kgrep_with_hidden("repo"), &expected, seed);
    }
}

#[test]
fn ignore_files_and_hidden_entries_agree_with_the_ignore_crate() {
    for seed in 0..80 {
        let mut tree = Tree::new(seed, &[COMMON_PARTS]);
        let folders = tree.grow("top".as_ref(), 3, &[".gitignore", ".ignore"]);
        // Without one of these, `.gitignore` files do not count.
        for _ in 0..seed % 3 {
            let root = folders[tree.random.below(folders.len().min(4))].clone();
            tree.write_rules(root.join(".git/info/exclude"));
        }
        let top = fs::canonicalize(tree.sandbox.folder().join("top")).unwrap();
        let walk = ignore::WalkBuilder::new(&top).git_global(false).build().map(Result::unwrap);
        let files = walk.filter(|entry| entry.path().is_file());
        let expected =
            files.map(|entry| entry.path().strip_prefix(&top).unwrap().display().to_string()).collect();
        assert_same(&tree.by_kgrep("top", &[]), &expected, seed);
    }
}
