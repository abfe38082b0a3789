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
    "[é]*",
    "[!é]?.c",
    "??.c",
];

const CORE: &[&str] = &["[core]", "[core]", "[CORE]", "[core \"other\"]", "[color]"];
const IGNORE_CASE: &[&str] = &[
    "ignoreCase",
    "ignorecase = 2",
    "ignoreCase = YES",
    "ignoreCase =",
    "ignoreCase = 0",
    "ignoreCase = off",
];
const EXCLUDES_FILE: &[&str] = &[
    "excludesFile = ~/one",
    "EXCLUDESFILE=~/tw\\\no",
    "excludesFile = \"~/three \" # with a space",
    "excludesFile = ~/my rules  ",
    "excludesFile =",
];
const INCLUDES: &[&str] = &[
    "[include]",
    "[Include]",
    "[includeIf \"gitdir:repo/\"]",
    "[includeif \"gitdir:work/*/.git\"]",
    "[includeIf \"gitdir:REPO/\"]",
    "[includeIf \"gitdir/i:REPO/\"]",
    "[includeIf \"gitdir:~/\"]",
    "[includeIf \"onbranch:topic/\"]",
    "[includeIf \"onbranch:topic\"]",
    "[includeIf \"hasconfig:remote.*.url:https://example.org/**\"]",
    "[includeIf \"hasconfig:remote.*.url:https://example.org/*\"]",
];

type Files = BTreeSet<String>;

struct Tree {
    sandbox: Sandbox,
    random: Random,
    parts: Vec<&'static str>,
    /// For git and kgrep alike.
    environment: Vec<(&'static str, String)>,
}

impl Tree {
    fn new(seed: u64, parts: &[&[&'static str]]) -> Self {
        Self {
            sandbox: Sandbox::new(),
            random: Random::with_seed(seed),
            parts: parts.concat(),
            environment: Vec::new(),
        }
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
        let mut program = self.sandbox.command(command[0]);
        program.args(&command[1..]).current_dir(folder).envs(self.environment.iter().cloned());
        let output = program.output().unwrap();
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

    /// Some of git's settings, each spelled in one of its ways. `includes` are the files that they may name.
    fn settings(&mut self, includes: &[&str]) -> String {
        let random = &mut self.random;
        let mut text = String::from(random.pick(&["", "", "\u{FEFF}"]));
        for _ in 0..random.below(3) {
            let (section, setting) = match random.below(4) {
                0 => (random.pick(CORE), random.pick(IGNORE_CASE).into()),
                1 | 2 if !includes.is_empty() => {
                    (random.pick(INCLUDES), format!("path = {}", random.pick(includes)))
                }
                _ => (random.pick(CORE), random.pick(EXCLUDES_FILE).into()),
            };
            let between = random.pick(&["\n\t", " ", " ; note\n", "\r\n"]);
            text += &format!("{section}{between}{setting}\n");
        }
        text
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
fn settings_are_read_as_git_reads_them() {
    let mut listings = BTreeSet::new();
    let mut tree = Tree::new(0, &[COMMON_PARTS]);
    tree.git(".", &["init", "--initial-branch=topic/one", "repo"]);
    let home = tree.sandbox.home();
    for (rules, extension) in
        [("one", "a"), ("two", "b"), ("three ", "c"), ("my rules", "d"), (".config/git/ignore", "e")]
    {
        tree.sandbox.write(home.join(rules), format!("*.{extension}\n"));
        tree.sandbox.write(format!("repo/x.{extension}"), "");
        tree.sandbox.write(format!("repo/y.{}", extension.to_uppercase()), "");
    }
    let in_home = |name: &str| home.join(name).display().to_string();
    for seed in 0..300 {
        tree.random = Random::with_seed(seed);
        let files: [(PathBuf, &[&str]); 7] = [
            (home.join("inner"), &[]),
            (home.join("outer"), &["inner", "absent"]),
            (home.join("system"), &["outer"]),
            (home.join(".config/git/config"), &["~/inner"]),
            (home.join(".gitconfig"), &["outer", "~/inner"]),
            ("repo/.git/config.worktree".into(), &["~/outer"]),
            ("repo/.git/config".into(), &["~/outer"]),
        ];
        for (path, includes) in files {
            let mut text = if tree.random.one_in(2) { tree.settings(includes) } else { String::new() };
            if path.ends_with(".git/config") {
                text +=
                    "[core]\nrepositoryformatversion = 1\n[remote \"up\"]\nurl = https://example.org/a/b\n";
                text += tree.random.pick(&["", "[extensions]\nworktreeConfig = true\n"]);
            }
            tree.sandbox.write(path, text);
        }
        tree.environment = vec![("GIT_CONFIG_SYSTEM", in_home("system"))];
        match tree.random.below(8) {
            0 => tree.environment.push(("GIT_CONFIG_NOSYSTEM", tree.random.pick(&["1", "false"]).into())),
            1 => tree.environment.push(("GIT_CONFIG_GLOBAL", String::new())),
            2 => tree.environment.push(("GIT_CONFIG_GLOBAL", in_home("outer"))),
            3 => tree.environment.extend([
                ("GIT_CONFIG_COUNT", "1".into()),
                ("GIT_CONFIG_KEY_0", tree.random.pick(&["Core.excludesfile", "core.other"]).into()),
                ("GIT_CONFIG_VALUE_0", "~/two".into()),
            ]),
            _ => {}
        }
        let expected = tree.by_git("repo");
        assert_same(&tree.by_kgrep("repo", &[]), &expected, seed);
        listings.insert(expected);
    }
    assert!(listings.len() >= 10, "the settings made only {} kinds of difference", listings.len());
}

#[test]
fn the_environment_may_name_the_repository() {
    for seed in 0..10 {
        let mut tree = Tree::new(seed, &[COMMON_PARTS]);
        tree.git(".", &["init", "--bare", "store"]);
        tree.write_rules("store/info/exclude");
        tree.grow("files".as_ref(), 2, &[".gitignore"]);
        tree.environment = vec![("GIT_DIR", "../store".into()), ("GIT_WORK_TREE", ".".into())];
        assert_same(&tree.by_kgrep_with_hidden("files"), &tree.by_git("files"), seed);
    }
}

#[test]
fn an_empty_git_folder_or_a_linked_ignore_file_changes_no_rule() {
    let tree = Tree::new(0, &[]);
    tree.git(".", &["init", "repo"]);
    for (path, text) in
        [(".gitignore", "*.log\n"), ("rules", "*.txt\n"), ("sub/a.log", ""), ("sub/a.txt", "")]
    {
        tree.sandbox.write(Path::new("repo").join(path), text);
    }
    let sub = tree.sandbox.folder().join("repo/sub");
    fs::create_dir(sub.join(".git")).unwrap();
    std::os::unix::fs::symlink("../rules", sub.join(".gitignore")).unwrap();
    assert_eq!(tree.by_kgrep("repo", &[]), Files::from(["rules".into(), "sub/a.txt".into()]));
}

#[test]
fn gits_own_folder_is_entered_only_with_hidden() {
    let tree = Tree::new(0, &[]);
    tree.git(".", &["init"]);
    tree.sandbox.write(".gitignore", "!.git*\n");
    for options in [&[][..], &["-g", "*"]] {
        assert_eq!(tree.by_kgrep(".", options), Files::from([".gitignore".into()]));
    }
    assert!(tree.by_kgrep(".", &["--hidden"]).contains(".git/HEAD"));
}

#[test]
fn tracked_files_are_those_that_git_lists() {
    let mut files_compared = 0;
    for seed in 0..24 {
        let mut tree = Tree::new(seed, &[COMMON_PARTS]);
        tree.git(
            ".",
            &["init", ["--object-format=sha1", "--object-format=sha256"][seed as usize % 2], "repo"],
        );
        let folders = tree.grow("repo".as_ref(), 3, &[".gitignore", ".ignore"]);
        for file in tree.by_kgrep_with_hidden("repo").iter().take(3) {
            tree.git("repo", &["--literal-pathspecs", "add", "--force", "--", file]);
        }
        tree.git("repo", &["add", "--force", "*main.rs"]);
        tree.git(
            "repo",
            &["update-index", ["--index-version=2", "--index-version=4", "--split-index"][seed as usize % 3]],
        );
        tree.git("repo", &["add", "."]);
        for folder in [&folders[0], &folders[tree.random.below(folders.len())]] {
            let expected = tree.list(folder, &["git", "ls-files", "-z"]);
            assert_same(&tree.by_kgrep(folder, &["--tracked"]), &expected, seed);
            files_compared += expected.len();
        }
    }
    assert!(files_compared > 500);
}

#[test]
fn tracked_files_include_those_of_submodules() {
    let tree = Tree::new(0, &[]);
    tree.repository("library");
    tree.repository("repo");
    tree.repository("repo/stranger");
    tree.git("repo", &["submodule", "add", "../library", "vendor"]);
    for folder in ["repo/vendor", "repo/stranger"] {
        tree.sandbox.write(format!("{folder}/added"), "");
        tree.sandbox.write(format!("{folder}/loose"), "");
        tree.git(folder, &["add", "added"]);
    }
    let expected = Files::from([".gitmodules".into(), "vendor/added".into()]);
    assert_eq!(tree.by_kgrep("repo", &["--tracked", "-g", "*"]), expected);
}

#[test]
fn without_a_list_of_tracked_files_there_is_an_error() {
    let tree = Tree::new(0, &[]);
    tree.sandbox.write("file", "text");
    let assert_fails = |cause: &str| {
        let output = tree.sandbox.command("kgrep").args(["--tracked", "text"]).output().unwrap();
        assert_eq!(output.status.code(), Some(2));
        assert!(String::from_utf8_lossy(&output.stderr).contains(cause), "{output:?}");
    };
    assert_fails("not in a git repository");
    tree.git(".", &["init"]);
    for damaged in ["", "DIRC", &"DIRC\0\0\0\x02\0\0\0\x09".repeat(9)] {
        tree.sandbox.write(".git/index", damaged);
        assert_fails("list of tracked files cannot be read");
    }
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
            tree.git(".", &["init", root.to_str().unwrap()]);
            tree.write_rules(root.join(".git/info/exclude"));
        }
        let top = fs::canonicalize(tree.sandbox.folder().join("top")).unwrap();
        let walk = ignore::WalkBuilder::new(&top).git_global(false).build().map(Result::unwrap);
        // That walk lets a rule such as `!.*` open `.git`.
        let is_gits_own = |path: &Path| path.iter().any(|name| name == ".git");
        let files = walk.filter(|entry| entry.path().is_file() && !is_gits_own(entry.path()));
        let expected =
            files.map(|entry| entry.path().strip_prefix(&top).unwrap().display().to_string()).collect();
        assert_same(&tree.by_kgrep("top", &[]), &expected, seed);
    }
}
