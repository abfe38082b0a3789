//! Seeded command lines, on which kgrep under the name `grep` must give GNU grep's output and status.
//!
//! The generator keeps clear of what GNU grep gets wrong or has changed between releases: assertions
//! and empty branches inside repeats, `-w` where a match must be located, a backreference to a
//! repeated group, letters beyond ASCII with `-P`, and the status of `-L`.

#![cfg(unix)]

mod common;

use common::{Random, Sandbox};
use std::path::{Path, PathBuf};

/// From this release on, what is said of a binary file goes to standard error.
const OLDEST: (u32, u32) = (3, 5);

const CHARS: &[&str] = &["x", "x", "y", "y", "z", "X", "0", " ", "_", ":", "ü", "Ü", "λ"];
const SETS: &[&str] =
    &[".", "[xy]", "[^x]", "[x-z]", "[[:upper:]0]", "[^[:alnum:]]", "[]:-]", r"\w", r"\W", r"\s"];
const OPTIONS: &[&str] = &[
    "-i",
    "-v",
    "-x",
    "-o",
    "-o",
    "-c",
    "-l",
    "-q",
    "-n",
    "-b",
    "-h",
    "-Z",
    "-T",
    "-z",
    "-a",
    "-m1",
    "-m3",
    "-A2",
    "-B1",
    "-C1",
    "-0",
    "--color=always",
    "--no-group-separator",
];

/// The system's GNU grep.
fn gnu_grep() -> PathBuf {
    let version = |path: &Path| {
        let output = Sandbox::new().command(path).arg("--version").output().ok()?;
        let text = String::from_utf8(output.stdout).ok()?;
        let mut numbers = text.split_once("grep (GNU grep) ")?.1.split(|c: char| !c.is_ascii_digit());
        Some((numbers.next()?.parse().ok()?, numbers.next()?.parse().ok()?))
    };
    let path = std::env::var_os("PATH").unwrap_or_default();
    let mut candidates =
        std::env::split_paths(&path).flat_map(|folder| [folder.join("grep"), folder.join("ggrep")]);
    let found = candidates.find(|path| path.exists() && version(path) >= Some(OLDEST));
    found.unwrap_or_else(|| panic!("these tests need GNU grep {}.{} or later on PATH", OLDEST.0, OLDEST.1))
}

struct Generator {
    random: Random,
    syntax: &'static str,
}

impl Generator {
    /// Spells ERE's operators in this syntax.
    fn operators(&self, text: &str) -> String {
        let is_escaped = |c| self.syntax == "-G" && "(){}|+?".contains(c);
        text.chars().flat_map(|c| is_escaped(c).then_some('\\').into_iter().chain([c])).collect()
    }

    fn atom(&mut self, depth: usize) -> String {
        match self.random.below(10) {
            0 | 1 if depth > 0 => {
                let branches: Vec<String> =
                    (0..=self.random.below(3)).map(|_| self.branch(depth - 1)).collect();
                self.operators("(") + &branches.join(&self.operators("|")) + &self.operators(")")
            }
            0..5 => self.random.pick(SETS).into(),
            _ => self.random.pick(CHARS).into(),
        }
    }

    /// One that does not match the empty string.
    fn branch(&mut self, depth: usize) -> String {
        let mut text = String::new();
        let len = 1 + self.random.below(3);
        let required = self.random.below(len);
        for index in 0..len {
            let repeats = ["", "", "", "+", "{2}", "{1,2}", "*", "?", "{0,2}"];
            let repeat = self.random.pick(&repeats[..if index == required { 6 } else { 9 }]);
            text += &(self.atom(depth) + &self.operators(repeat));
            if self.syntax == "-P" && !repeat.is_empty() {
                text += self.random.pick(&["", "", "?", "+"]);
            }
        }
        text
    }

    fn pattern(&mut self) -> String {
        let (before, after): (&[&str], &[&str]) = match self.syntax {
            "-F" => return self.text(3) + self.random.pick(&["", "", ".", "*", "\\"]),
            "-P" => {
                (&["^", r"\b", "(?<=y)", "(?<!x )", "(?!.*z)", r"y\K"], &["$", r"\b", "(?=x)", "(?![xy]+0)"])
            }
            _ => (&["^", r"\b", r"\<"], &["$", r"\b", r"\>"]),
        };
        let middle = match self.random.one_in(8) {
            true => self.operators("(") + &self.atom(0) + &self.operators(")") + &self.atom(0) + r"*\1",
            false => self.branch(2),
        };
        let mut sometimes = |choices| if self.random.one_in(3) { self.random.pick(choices) } else { "" };
        format!("{}{middle}{}", sometimes(before), sometimes(after))
    }

    fn text(&mut self, longest: usize) -> String {
        (0..self.random.below(longest + 1)).map(|_| self.random.pick(CHARS)).collect()
    }

    fn file(&mut self, terminator: &str) -> String {
        let lines: Vec<String> =
            (0..self.random.below(12)).map(|line| self.text(2 + line * line / 2)).collect();
        lines.join(terminator) + self.random.pick(&[terminator, terminator, ""])
    }

    fn arguments(&mut self) -> Vec<String> {
        let mut options: Vec<&str> = (0..self.random.below(4)).map(|_| self.random.pick(OPTIONS)).collect();
        let locates = options.iter().any(|option| ["-o", "-x", "--color=always"].contains(option));
        options.extend((!locates && self.random.one_in(6)).then_some("-w"));
        let mut arguments: Vec<String> = options.into_iter().chain([self.syntax]).map(Into::into).collect();
        for _ in 0..if self.syntax == "-P" { 1 } else { self.random.pick(&[1, 1, 2, 3]) } {
            arguments.extend(["-e".into(), self.pattern()]);
        }
        arguments.extend(self.random.pick(&["one", "one two", "two absent one"]).split(' ').map(Into::into));
        arguments
    }
}

fn compare(syntax: &'static str, seed: u64) {
    let gnu = gnu_grep();
    let sandbox = Sandbox::new();
    let answer = |program: &Path, locale: &str, arguments: &[String]| {
        let output = sandbox.command(program).env("LC_ALL", locale).args(arguments).output().unwrap();
        (output.status.code(), output.stdout.escape_ascii().to_string())
    };
    let gnu_finds =
        |locale, arguments: [&str; 3]| answer(&gnu, locale, &arguments.map(Into::into)).0 == Some(0);
    sandbox.write("one", "ü\n");
    assert!(gnu_finds("C", [syntax, "ü", "one"]), "these tests need a GNU grep that has {syntax}");
    assert!(gnu_finds("C.UTF-8", ["-x", ".", "one"]), "these tests need the locale C.UTF-8");

    let mut generator = Generator { random: Random::with_seed(seed), syntax };
    let mut cases_with_a_match = 0;
    for _ in 0..300 {
        let arguments = generator.arguments();
        let terminator = if arguments.contains(&"-z".into()) { "\0" } else { "\n" };
        let files = [generator.file(terminator), generator.file(terminator)];
        sandbox.write("one", &files[0]);
        sandbox.write("two", &files[1]);
        let locale = if generator.random.one_in(2) && syntax != "-P" { "C.UTF-8" } else { "C" };
        let expected = answer(&gnu, locale, &arguments);
        let found = answer(&sandbox.link("grep"), locale, &arguments);
        assert_eq!(found, expected, "LC_ALL={locale} grep {arguments:?} with {files:?}");
        cases_with_a_match += usize::from(expected.0 == Some(0));
    }
    assert!(cases_with_a_match > 50);
}

#[test]
fn basic_patterns_agree() {
    compare("-G", 1);
}

#[test]
fn extended_patterns_agree() {
    compare("-E", 2);
}

#[test]
fn fixed_strings_agree() {
    compare("-F", 3);
}

#[test]
fn perl_patterns_agree() {
    compare("-P", 4);
}

#[test]
#[cfg(all(target_os = "linux", not(feature = "portable")))]
fn a_closed_pipe_ends_grep_by_its_signal() {
    let script = r#"yes | grep y | head -n 1; echo "${PIPESTATUS[1]}""#;
    let output = Sandbox::new().command("bash").args(["-c", script]).output().unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stdout), format!("y\n{}\n", 128 + libc::SIGPIPE));
}
