//! The search and its filters against all derivations, written out.

use crate::automata::{Budget, OverBudget};
use crate::grammar::language::Grammar;
use crate::grammar::random::{Random, all_strings};
use crate::grammar::tests::{budget, matcher, matches, rules, whole};
use crate::syntax::Options;
use std::collections::BTreeSet;

const LONGEST: usize = 5;

fn decides(grammar: &Grammar, line: &str, mut budget: Budget) -> Result<bool, OverBudget> {
    grammar.sensitive().unwrap().is_match(line.as_bytes(), &mut budget)
}

/// Each left side has a variable, and no rule shrinks.
fn random_rules(random: &mut Random) -> Vec<(String, String)> {
    let row =
        |random: &mut Random, len| String::from_iter((0..len).map(|_| b"SABaabb"[random.below(7)] as char));
    let mut rules = Vec::new();
    for (index, variable) in "SSABABABS".chars().enumerate() {
        let mut left = row(random, usize::from(index >= 5));
        left.insert(random.below(left.len() + 1), variable);
        let len = left.len() + random.below(3) / (1 + index % 2);
        rules.push((left, row(random, len)));
    }
    rules
}

/// Every form up to [`LONGEST`] that the start derives.
fn forms(rules: &[(String, String)]) -> BTreeSet<String> {
    let mut forms = BTreeSet::new();
    let mut pending = vec!["S".to_owned()];
    while let Some(form) = pending.pop() {
        if form.len() <= LONGEST && forms.insert(form.clone()) {
            for (at, (left, right)) in (0..form.len()).flat_map(|at| rules.iter().map(move |rule| (at, rule)))
            {
                pending.extend(
                    form[at..].strip_prefix(left).map(|after| format!("{}{right}{after}", &form[..at])),
                );
            }
        }
    }
    forms
}

#[test]
fn the_search_finds_the_words_that_brute_force_derives() {
    let lines: Vec<String> = all_strings(b"ab", LONGEST).into_iter().flat_map(String::from_utf8).collect();
    let mut words = 0;
    for seed in 0..300 {
        let sides = random_rules(&mut Random::with_seed(seed));
        let text: String = sides.iter().map(|(left, right)| format!("{left} -> {right}\n")).collect();
        let forms = forms(&sides);
        let exact = rules(&[&text], whole()).unwrap();
        let anywhere = rules(&[&text], Options::default()).unwrap();
        let superset = matcher(exact.superset());
        for line in &lines {
            let is_word = forms.contains(line);
            assert_eq!(decides(&exact, line, budget()), Ok(is_word), "{line} by\n{text}");
            assert!(!is_word || matches(&superset, line.as_bytes()), "{line} by\n{text}");
            words += usize::from(is_word);

            let mut expected: Vec<std::ops::Range<usize>> = Vec::new();
            for from in 0..line.len() {
                if expected.last().is_none_or(|last| last.end <= from) {
                    expected.extend(
                        (from..=line.len()).rfind(|&to| forms.contains(&line[from..to])).map(|to| from..to),
                    );
                }
            }
            let mut spans = Vec::new();
            anywhere.sensitive().unwrap().spans(line.as_bytes(), &mut budget(), &mut spans).unwrap();
            assert_eq!(spans, expected, "{line} by\n{text}");
        }
    }
    assert!(words > 500, "{words}");
}

#[test]
fn three_equal_runs_of_ten_are_decided_within_the_default_budget() {
    let texts = [
        "S -> BK2 | 012\nK -> ZYK2 | C\nYZ -> ZY\nBZ -> 0B\nYC -> C1\nBC -> 01",
        "S -> 0SBC | 0BC\nCB -> BC\n0B -> 01\n1B -> 11\n1C -> 12\n2C -> 22",
        "S -> 012 | 0SB2\n2B -> B2\n1B -> 11",
    ];
    let runs =
        |counts: [usize; 3]| String::from_iter(["0", "1", "2"].iter().zip(counts).map(|(c, n)| c.repeat(n)));
    for text in texts {
        let grammar = rules(&[text], whole()).unwrap();
        assert_eq!(decides(&grammar, &runs([10, 10, 10]), budget()), Ok(true), "{text}");
        assert_eq!(decides(&grammar, &runs([10, 11, 9]), budget()), Ok(false), "{text}");
        assert_eq!(decides(&grammar, &runs([5, 5, 5]).repeat(2), budget()), Ok(false), "{text}");
        assert_eq!(decides(&grammar, &runs([10, 10, 10]), Budget::new(2_000)), Err(OverBudget), "{text}");
    }
}

#[test]
fn only_a_start_that_no_right_side_names_may_be_empty() {
    let grammar = rules(&["S -> ε | AB", "AB -> ab"], whole()).unwrap();
    assert_eq!(
        ["", "ab", "a"].map(|line| decides(&grammar, line, budget())),
        [Ok(true), Ok(true), Ok(false)]
    );
    assert_eq!(
        grammar.sensitive().unwrap().first_strings(10, &mut budget()),
        Ok(vec![vec![], b"ab".to_vec()])
    );
    for shrinking in [["S -> ε | ASB", "AB -> ab"], ["S -> AB", "AB -> a"]] {
        assert!(rules(&shrinking, whole()).unwrap_err().message.contains("shrinks"));
    }
}
