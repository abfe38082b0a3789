//! Recursion, conditions and verbs: no prefilter or regular bound may change what they find.

use super::random::{self, ASSERTIONS, Parts};
use super::{Config, Engine, Matcher, Routes, Wanted, search};
use crate::syntax::{Options, Syntax};
use fastrand::Rng;

fn perl() -> Config {
    Config { options: Options { syntax: Syntax::Perl, ..Options::default() }, ..Config::default() }
}

/// Returns how many of the patterns were compared on a text in which they match.
fn hold_to_the_plain_backtracker(seed: u64, parts: Parts) -> usize {
    let random = &mut Rng::with_seed(seed);
    let mut compared = 0;
    for _ in 0..700 {
        let config = Config {
            routes: Routes::Pinned(random.u8(..)),
            budget: 100_000,
            ..random::config(random, Syntax::Perl)
        };
        let pattern = format!("({})(?:{})", parts.pattern(random, 1), parts.pattern(random, 1));
        let text: Vec<u8> = (0..400)
            .map(|_| random::pick(random, &[b'a', b'a', b'b', b'b', b'k', config.ending.terminator()]))
            .collect();
        let run = |engine| {
            search(&Matcher::new(&[&pattern], &Config { engine, ..config }).ok()?, &text, Wanted::Groups)
        };
        if let Some((plain, tuned)) = run(Engine::Backtrack).zip(run(Engine::Auto)) {
            assert_eq!(tuned, plain, "{pattern} in {config:?} on {}", text.escape_ascii());
            compared += usize::from(!plain.0.selected.is_empty());
        }
    }
    compared
}

const LETTERS: &[&str] = &["a", "a", "b", "b", "k", "[ab]", "[^a]"];

#[test]
fn regular_bounds_agree_with_recursion_and_atomic_groups() {
    let parts = Parts {
        leaves: &[
            LETTERS,
            LETTERS,
            LETTERS,
            LETTERS,
            &["(?:a(?1))", "(?:k(?1)?b)", "(?:b(?R))", "(?:)", "$"],
        ],
        groups: &["(?:", "(?>", "(?>"],
        repeats: &["*", "?", "*?", "*+", "++", "?+", "{0,2}+", "{2}"],
    };
    assert!(hold_to_the_plain_backtracker(1, parts) > 250);
}

#[test]
fn prefilters_agree_with_verbs_and_conditions() {
    const VERBS: &[&str] = &[
        "(?:(*SKIP))",
        "(?:(*PRUNE))",
        "(?:(*COMMIT))",
        "(?:(*THEN))",
        "(*ACCEPT)",
        "(*F)",
        r"(?:\G)",
        r"\1",
        "(?:a(?1))",
        "(?(1)a|b)",
        "(?:(*:m))",
        "(?:(*SKIP:m))",
        r"(?:\K)",
    ];
    let parts = Parts {
        leaves: &[LETTERS, LETTERS, LETTERS, LETTERS, LETTERS, VERBS, VERBS, ASSERTIONS],
        groups: &["(", "(?>", "(?=", "(?!", "(?<=", "(?*", "(*scs:(1)"],
        repeats: &["*", "+", "?", "*?", "{2}"],
    };
    assert!(hold_to_the_plain_backtracker(2, parts) > 250);
}

#[test]
fn a_long_alternation_keeps_its_priorities() {
    let random = &mut Rng::with_seed(3);
    for _ in 0..400 {
        let config = random::config(random, Syntax::Perl);
        // Plain words become a table of strings, and the others a trie.
        let leaves = random::pick(random, &[&["a", "b", "k"][..], &["a", "b", "k", "[ab]", "(a)", "b?"]]);
        let count = random.usize(4..60);
        let word = |_| (0..random.usize(1..5)).map(|_| random::pick(random, leaves)).collect::<String>();
        let words = (0..count).map(word).collect::<Vec<_>>().join("|");
        let pattern = if random.bool() { words } else { format!("({words})b?") };
        let text = random::text(random, config.ending, 300);
        let run = |engine| {
            let matcher = Matcher::new(&[&pattern], &Config { engine, ..config }).unwrap();
            search(&matcher, &text, Wanted::Groups).unwrap()
        };
        assert_eq!(run(Engine::Auto), run(Engine::Backtrack), "{pattern} in {config:?}");
    }
}

#[test]
fn what_is_regular_stays_so() {
    let features = |pattern: &str| perl().parse(&[pattern]).unwrap().0.ast.irregular_features();
    for pattern in [
        r"(?(DEFINE)(?<n>\d+))(?&n)(\.(?&n)){3}",
        r"(?|(a)|(b))c",
        r"(?[\w - [a-f]])+",
        r"(?(?=ab)\w+|c)",
        r"\X{2}",
        r"(*:one)a|(*:two)b",
    ] {
        assert!(features(pattern).is_empty(), "{pattern}");
    }
    assert_eq!(features(r"a(*SKIP)(*F)|(b)\1"), ["a backtracking verb", "a backreference"]);
}

#[test]
fn recursion_is_bounded_by_the_budget_and_not_by_the_stack() {
    let selected = |pattern: &str, line: &str| {
        search(&Matcher::new(&[pattern], &perl()).unwrap(), line.as_bytes(), Wanted::Any)
            .map(|(answers, _)| answers.selected.len())
    };
    let nested = "(".repeat(100_000) + &")".repeat(100_000);
    assert_eq!(selected(r"^(\((?>(?1))*+\))$", &nested), Some(1));
    assert_eq!(selected(r"^(\((?1)*\))$", &nested[1..]), Some(0));
    assert_eq!(selected(r"^(x|(?1)y)$", "y"), None);
    assert_eq!(selected(r"^(x|(?1)y)$", &"y".repeat(1 << 20)), None);
}
