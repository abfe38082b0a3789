//! Seeded patterns with recursion, conditions, verbs and branch reset, on which `-P` must find what
//! PCRE2 does. GNU grep is the way to PCRE2.
//!
//! Each call comes after a letter, so no recursion is endless. PCRE2's optimizations are turned off,
//! since they change what verbs do, and differ between its releases.

#![cfg(unix)]

mod common;

use common::{Random, Sandbox};
use std::path::Path;

const PLAIN: &str = "(*NO_JIT)(*NO_START_OPT)(*NO_AUTO_POSSESS)(*NO_DOTSTAR_ANCHOR)";

const LEAVES: &[&str] = &["a", "a", "b", "b", "c", ".", "[^a]", "(?:a(?1))", "(?:b(?2))", "(?:c(?R))", r"\1"];
const VERBS: &[&str] =
    &["(*SKIP)", "(*PRUNE)", "(*COMMIT)", "(*THEN)", "(*F)", "(*:m)", "(*SKIP:m)", "^", "$"];
const GROUPS: &[&str] = &["(", "(?:", "(?>", "(?=", "(?!", "(?|", "(?(1)", "(?(R)", "(?(?=a)"];
const REPEATS: &[&str] = &["", "", "", "", "", "*", "+", "?", "*?", "*+", "{2}"];

fn piece(random: &mut Random, depth: usize) -> String {
    let atom = match random.below(10) {
        0 => return random.pick(VERBS).into(),
        1..4 if depth > 0 => format!("{}{})", random.pick(GROUPS), alternatives(random, depth - 1)),
        _ => random.pick(LEAVES).into(),
    };
    atom + random.pick(REPEATS)
}

fn alternatives(random: &mut Random, depth: usize) -> String {
    let count = 1 + random.below(2);
    let sequence = |_| (0..=random.below(3)).map(|_| piece(random, depth)).collect::<String>();
    (0..count).map(sequence).collect::<Vec<_>>().join("|")
}

#[test]
fn recursion_conditions_and_verbs_find_what_they_do_in_pcre2() {
    let sandbox = Sandbox::new();
    let ours = sandbox.link("grep");
    let random = &mut Random::with_seed(1);
    let line = |_| {
        (0..random.below(9))
            .map(|_| random.pick(&["a", "a", "b", "b", "c"]))
            .chain(["\n"])
            .collect::<String>()
    };
    sandbox.write("lines", (0..60).map(line).collect::<String>());

    let theirs = std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default())
        .flat_map(|folder| [folder.join("ggrep"), folder.join("grep")])
        .find(|path| path.exists())
        .expect("this test needs GNU grep, with -P, on PATH");
    let mut with_matches = 0;
    for _ in 0..300 {
        let pattern =
            format!("{PLAIN}({})({}){}", alternatives(random, 1), alternatives(random, 1), piece(random, 1));
        for options in ["-nP", "-obP"] {
            let run = |program: &Path| {
                let output = sandbox
                    .command(program)
                    .env("LC_ALL", "C")
                    .args([options, &pattern, "lines"])
                    .output()
                    .unwrap();
                (output.status.code(), String::from_utf8(output.stdout).unwrap())
            };
            let expected = run(&theirs);
            assert_eq!(run(&ours), expected, "grep {options} '{pattern}'");
            with_matches += usize::from(expected.0 == Some(0));
        }
    }
    assert!(with_matches > 300, "{with_matches}");
}
