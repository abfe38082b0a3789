//! Whole searches, on every engine.

use super::random::{self, ASSERTIONS, CLASSES, GROUPS, LETTERS, Parts, REGULAR, pick};
use super::{
    Config, Engine, LineMatches, Matcher, Routes, SMALL, Shortcut, Text, Wanted, every_engine, oracle, search,
};
use crate::automata::{LineEnding, Preference};
use crate::syntax::{Options, Syntax};
use fastrand::Rng;

fn in_syntax(syntax: Syntax) -> Config {
    Config { options: Options { syntax, ..Options::default() }, ..Config::default() }
}

/// A pattern, and a line with its matches in ‹ and ›.
const TABLE: &[(Syntax, &[(&str, &str)])] = &[
    (
        Syntax::Extended,
        &[
            ("a|ab|abc", "‹abc›‹ab› ‹a›"),
            ("(a|ab)(c|bcd)", "‹abcd›"),
            ("x*", "‹›a‹xx›b‹›"),
            ("a|a.*b", "‹a›‹a›‹a›"),
            ("^a|b$", "‹a›ab‹b›"),
            (r"\<.\>", "‹я› да ‹a›"),
            (r"\b\w{4}\b", "naïve ‹café›"),
            ("(?i)straße|k", "‹STRAẞE› ‹\u{212A}›"),
            ("[^[:alpha:]]+", "ab‹12 €›é"),
            ("(a*)*b", "‹aaab›aa"),
            ("a{2,3}", "‹aaa›‹aa› a"),
            (r"\d+|\p{Greek}", "x=‹12› ‹δ› ٣"),
        ],
    ),
    (Syntax::Basic, &[(r"\(ab\)\{2\}+", "ab‹abab+›"), ("*a", "a‹*a›"), (r"\(a*\)b\1", "a‹aabaa›")]),
    (Syntax::Fixed, &[("a.*", "ab ‹a.*›")]),
    (
        Syntax::Perl,
        &[
            ("a|ab", "‹a›b"),
            ("<.+?>", "‹<a>›‹<b>›"),
            (r"id=\K\d+", "id=‹42› 7"),
            (r"(?<=a.*)b(?!c)", "b abc ‹b›"),
            (r"(?<!(?<=x)a)b", "xab a‹b›"),
            (r"\b(\w+) \1\b", "is ‹the the› then"),
            ("a++a|b", "aaa‹b›"),
        ],
    ),
];

#[test]
fn the_table_holds_on_every_engine() {
    for &(syntax, cases) in TABLE {
        for &(pattern, marked) in cases {
            let line = marked.replace(['‹', '›'], "");
            for config in every_engine(in_syntax(syntax)) {
                let Ok(matcher) = Matcher::new(&[pattern], &config) else {
                    assert!(config.parse(&[pattern]).unwrap().0.ast.needs_backtracking());
                    assert!(matches!(config.engine, Engine::Nfa | Engine::Dfa));
                    continue;
                };
                let (answers, _) = search(&matcher, line.as_bytes(), Wanted::Spans).unwrap();
                let mut shown = line.clone();
                for span in answers.spans.iter().rev() {
                    shown.insert(span.end, '›');
                    shown.insert(span.start, '‹');
                }
                assert_eq!(
                    (&*shown, answers.selected),
                    (marked, vec![line.len()]),
                    "{pattern} in {config:?}"
                );
            }
        }
    }
}

#[track_caller]
fn assert_as_the_oracle(patterns: &[impl AsRef<[u8]> + std::fmt::Debug], base: Config, text: &[u8]) -> bool {
    let (parsed, settled) = base.parse(patterns).unwrap();
    let expected = oracle::answers(&parsed.ast, &settled, text);
    for config in every_engine(base) {
        let Some((answers, _)) = search(&Matcher::new(patterns, &config).unwrap(), text, Wanted::Spans)
        else {
            assert_eq!(config.engine, Engine::Backtrack, "only it can run out of budget");
            continue;
        };
        let case = || format!("{patterns:?} in {config:?} on {}", text.escape_ascii());
        assert_eq!(answers, expected, "{}", case());
    }
    !expected.selected.is_empty()
}

#[test]
fn all_small_patterns_match_all_small_lines_as_the_oracle_does() {
    let mut by_size = vec![["a", "b", ".", "^", "$"].map(String::from).to_vec()];
    for size in 1..4 {
        let mut patterns = Vec::new();
        for sub in &by_size[size - 1] {
            patterns.extend(["*", "+", "?"].map(|repeat| format!("({sub}){repeat}")));
        }
        for left in 0..size - 1 {
            for (a, b) in
                by_size[left].iter().flat_map(|a| by_size[size - 2 - left].iter().map(move |b| (a, b)))
            {
                patterns.extend([format!("{a}{b}"), format!("({a}|{b})")]);
            }
        }
        by_size.push(patterns);
    }
    let line = |number: u32| format!("{number:b}\n")[1..].replace('0', "a").replace('1', "b");
    let text: String = (1..64).map(line).collect();
    for pattern in by_size.concat() {
        assert_as_the_oracle(&[pattern], Config::default(), text.as_bytes());
    }
}

#[test]
fn random_patterns_match_as_the_oracle_does() {
    let random = &mut Rng::with_seed(1);
    let case = |_: &usize| {
        let preference = pick(random, &[None, Some(Preference::First)]);
        let config = Config { preference, ..random::config(random, Syntax::Extended) };
        let text = random::text(random, config.ending, 700);
        assert_as_the_oracle(&[REGULAR.pattern(random, 2)], config, &text)
    };
    assert!((300..900).contains(&(0..1_000).filter(case).count()));
}

#[test]
fn lookaround_selects_as_the_oracle_does() {
    let parts = Parts { groups: &["(", "(?=", "(?!", "(?<=", "(?<!"], ..REGULAR };
    let random = &mut Rng::with_seed(2);
    for _ in 0..500 {
        let config = random::config(random, Syntax::Perl);
        let text = random::text(random, config.ending, 300);
        assert_as_the_oracle(&[parts.pattern(random, 2)], config, &text);
        let [a, b, rest] = [(); 3].map(|()| REGULAR.pattern(random, 0));
        assert_as_the_oracle(&[format!("^(?!.*(?:{a}))(?={b})(?:{rest})")], config, &text);
    }
}

#[test]
fn lists_of_strings_match_as_the_oracle_does() {
    let random = &mut Rng::with_seed(3);
    for _ in 0..300 {
        let preference = pick(random, &[None, Some(Preference::First)]);
        let config = Config { preference, ..random::config(random, Syntax::Fixed) };
        let shortest = random.usize(1..6);
        let count = pick(random, &[3, 5, 20, 80]);
        let word = |_| (0..shortest + random.usize(..6)).map(|_| pick(random, LETTERS)).collect();
        let words: Vec<String> = (0..count).map(word).collect();
        let mut text = random::text(random, config.ending, 400);
        for word in words.iter().take(10) {
            text.extend([word.as_bytes(), pick(random, &[&b" "[..], b"\n", b"\r\n", b"\0", b""])].concat());
        }
        assert_as_the_oracle(&words, config, &text);
    }
}

/// Engines differ on what a group holds after a round that read nothing, so no loop here has one.
#[test]
fn perl_matches_and_groups_are_those_of_the_regex_crate() {
    let repeats = &["*", "+", "?", "*?", "+?", "??", "{2}", "{1,3}", "{1,3}?"];
    let parts = Parts { leaves: &[LETTERS, LETTERS, CLASSES, ASSERTIONS], groups: GROUPS, repeats };
    let random = &mut Rng::with_seed(4);
    let base = in_syntax(Syntax::Perl);
    let mut with_groups = 0;
    for _ in 0..500 {
        let pattern = parts.pattern(random, 2);
        let ast = base.parse(&[&pattern]).unwrap().0.ast;
        if ast
            .nodes()
            .any(|node| matches!(node, crate::syntax::Ast::Repeat { sub, .. } if sub.min_len() == 0))
        {
            continue;
        }
        let line = String::from_utf8_lossy(&random::text(random, LineEnding::Lf, 150)).replace('\n', " ");
        let all: Vec<_> = regex::Regex::new(&pattern).unwrap().captures_iter(&line).collect();
        let spans: Vec<_> = all.iter().map(|groups| groups.get_match().range()).collect();
        let inner = all.iter().flat_map(|groups| groups.iter().skip(1));
        let groups: Vec<_> = inner.map(|group| group.map(|group| group.range())).collect();
        for config in every_engine(Config { budget: 1_000_000, ..base }) {
            let matcher = Matcher::new(&[&pattern], &config).unwrap();
            let Some((answers, found_groups)) = search(&matcher, line.as_bytes(), Wanted::Groups) else {
                assert_eq!(config.engine, Engine::Backtrack, "only it can run out of budget");
                continue;
            };
            assert_eq!(
                (&answers.spans, &found_groups),
                (&spans, &groups),
                "{pattern} in {config:?} on {line:?}"
            );
        }
        with_groups += usize::from(groups.iter().any(Option::is_some));
    }
    assert!(with_groups > 30, "{with_groups}");
}

#[test]
fn filters_and_the_memo_do_not_change_what_the_backtracker_finds() {
    let parts = Parts {
        leaves: &[LETTERS, LETTERS, CLASSES, ASSERTIONS, &[r"\1", r"\1", r"\K"]],
        groups: &["(?:", "(?>", "(?=", "(?!", "(?<="],
        repeats: &["*", "+", "?", "*?", "++", "{2}"],
    };
    let random = &mut Rng::with_seed(5);
    let mut compared = 0;
    for _ in 0..1_000 {
        let routes = Routes::Pinned(random.u8(..));
        let config = Config { routes, ..random::config(random, Syntax::Perl) };
        let pattern = format!("({}){}", REGULAR.pattern(random, 0), parts.pattern(random, 1));
        let text = random::text(random, config.ending, 400);
        let run = |engine| {
            search(&Matcher::new(&[&pattern], &Config { engine, ..config }).ok()?, &text, Wanted::Groups)
        };
        if let Some((plain, tuned)) = run(Engine::Backtrack).zip(run(Engine::Auto)) {
            assert_eq!(tuned, plain, "{pattern} in {config:?} on {}", text.escape_ascii());
            compared += 1;
        }
    }
    assert!(compared > 700, "{compared}");
}

#[test]
fn a_line_of_windows_1252_matches_as_its_utf_8_does() {
    let random = &mut Rng::with_seed(6);
    let parts = Parts { leaves: &[&["a", "b", "é", "€", " "], CLASSES, ASSERTIONS], ..REGULAR };
    for _ in 0..300 {
        let routes = pick(random, &[Routes::Timed, Routes::only(&[]), Routes::only(&Shortcut::ALL)]);
        let config = Config {
            guesses_legacy: true,
            ending: LineEnding::CrLf,
            routes,
            tuning: &SMALL,
            ..Config::default()
        };
        let pattern = parts.pattern(random, 1);
        let clean: String =
            (0..300).map(|_| pick(random, &["a", "b", "éa", "É ", " €", " ", "\n", "\r\n"])).collect();
        let legacy = encoding_rs::WINDOWS_1252.encode(&clean).0;
        let matcher = Matcher::new(&[&pattern], &config).unwrap();
        let [expected, answers] =
            [clean.as_bytes(), &legacy].map(|text| search(&matcher, text, Wanted::Spans).unwrap().0);
        let chars_before = |at: usize| clean[..at].chars().count();
        let spans: Vec<_> =
            expected.spans.iter().map(|span| chars_before(span.start)..chars_before(span.end)).collect();
        let selected: Vec<_> = expected.selected.into_iter().map(chars_before).collect();
        assert_eq!((answers.selected, answers.spans), (selected, spans), "{pattern} on {clean:?}");
    }
}

#[test]
fn the_engine_that_is_named_has_run() {
    let text = "some words on a line\n".repeat(500);
    let after_a_search = |pattern: &str, shortcuts: &[Shortcut]| {
        let config = Config { routes: Routes::only(shortcuts), ..Config::default() };
        let matcher = Matcher::new(&[pattern], &config).unwrap();
        assert_eq!(matcher.engine_name(), "none");
        let mut scratch = matcher.scratch();
        scratch.select(Text::new(text.as_bytes()), &mut LineMatches::default());
        (matcher.engine_name(), scratch.cache_stats().states_built > 0)
    };
    assert_eq!(after_a_search("words", &Shortcut::ALL), ("literal scan", false));
    assert_eq!(after_a_search("words.*line", &Shortcut::ALL), ("bit streams", false));
    assert_eq!(after_a_search("words.*line", &[Shortcut::Probes]), ("lazy DFA", true));
}
