//! Each shortcut on its own, where no engine behind it can make up for a fault.

use super::random::{self, ASSERTIONS, CLASSES, LETTERS, Parts, REGULAR};
use super::{Config, Engine, Found, Isa, LineMatches, Matcher, Text, Wanted, at_page_edge, search};
use crate::automata::{BitParallel, Detail, Direction, LineEnding, Nfa};
use crate::matcher::filter::{Sequences, StreamFilter, Strings};
use crate::matcher::lines::{EachLine, Selector};
use crate::matcher::tree::{legacy_superset, simplify};
use crate::syntax::{Ast, Syntax};
use fastrand::Rng;

const WORDY: Parts = Parts { leaves: &[LETTERS], repeats: &["?", "{2}", "{2}", "+"], ..REGULAR };

/// Holds a filter to the NFA: it passes every line that matches, and is sure of no other.
/// `run` gives its answers, if it applies to the tree.
fn hold(seed: u64, parts: Parts, run: impl Fn(&Ast, &Config, Text) -> Option<LineMatches>) {
    let random = &mut Rng::with_seed(seed);
    let mut sure = 0;
    let mut rejected = 0;
    for round in 0..600 {
        let base = random::config(random, Syntax::Extended);
        let pattern = parts.pattern(random, 2);
        // Some texts are longer than a chunk of the bit streams.
        let text = random::text(random, base.ending, if round % 20 == 0 { 40_000 } else { 600 });
        let plain = Matcher::new(&[&pattern], &Config { engine: Engine::Nfa, ..base }).unwrap();
        let expected = search(&plain, &text, Wanted::Any).unwrap().0.selected;
        let ast = simplify(&base.parse(&[&pattern]).unwrap().0.ast);
        for config in Isa::available().map(|isa| Config { isa, ..base }) {
            let Some(mut answers) = at_page_edge(&text, |text| run(&ast, &config, Text::new(text))) else {
                continue;
            };
            sure += answers.matched.len();
            rejected +=
                super::lines(&text, base.ending).count() - answers.matched.len() - answers.undecided.len();
            let confirmed: Vec<_> =
                answers.undecided.iter().copied().filter(|end| expected.binary_search(end).is_ok()).collect();
            answers.matched.extend(confirmed);
            answers.matched.sort();
            assert_eq!(answers.matched, expected, "{pattern} in {config:?} on {}", text.escape_ascii());
        }
    }
    assert!(sure > 100 && rejected > 100, "{sure} sure, {rejected} rejected");
}

fn run_on(selector: &mut dyn Selector, text: Text) -> Option<LineMatches> {
    let mut answers = LineMatches::default();
    selector.select(text, &mut answers);
    Some(answers)
}

#[test]
fn probes_lose_no_line() {
    for parts in [REGULAR, WORDY] {
        hold(1, parts, |ast, config, text| {
            run_on(&mut *Sequences::new(ast, config)?.selector(text.bytes, config), text)
        });
    }
}

#[test]
fn hashed_factors_lose_no_line() {
    let parts =
        Parts { leaves: &[LETTERS, &["(a|bk|ab|b )", "(aa|b|1a|яa)"]], repeats: &["?", "{2}"], ..WORDY };
    hold(2, parts, |ast, config, text| run_on(&mut *Strings::new(ast, config)?.selector(), text));
}

#[test]
fn bit_streams_lose_no_line() {
    let long_runs = Parts { repeats: &["*", "+", "?", "{3}", "{0,70}", "{2,9}", "{66}"], ..REGULAR };
    for parts in [REGULAR, Parts { groups: &["(?:"], ..long_runs }] {
        hold(3, parts, |ast, config, text| {
            run_on(&mut *StreamFilter::new(ast, Direction::Forward, config)?.selector(config), text)
        });
    }
}

#[test]
fn the_bit_parallel_simulation_is_exact() {
    hold(4, REGULAR, |ast, config, text| {
        let nfa = Nfa::new(ast, config.encoding(), Direction::Forward, Detail::Language).unwrap();
        let mut engine = BitParallel::new(&nfa)?;
        run_on(
            &mut EachLine { is_match: |line: &[u8]| Ok(engine.is_match(line)), ending: config.ending },
            text,
        )
    });
}

#[test]
fn runs_find_the_matches_and_groups_that_the_nfa_does() {
    let parts = Parts {
        leaves: &[LETTERS, CLASSES, CLASSES, &["^", "$", r"\b", r"\B"]],
        groups: &["("],
        repeats: &["*", "+", "+", "?", "{2}", "{1,3}"],
    };
    let random = &mut Rng::with_seed(6);
    for _ in 0..3_000 {
        let syntax = random::pick(random, &[Syntax::Extended, Syntax::Perl]);
        let base = random::config(random, syntax);
        // With no alternatives, most of these are runs.
        let mut piece = || parts.pattern(random, 0).split('|').next().unwrap_or_default().to_owned();
        let pattern = format!("({}){}{}", piece(), if syntax == Syntax::Perl { r"\K" } else { "" }, piece());
        let text = random::text(random, base.ending, 200);
        let run = |engine| {
            search(&Matcher::new(&[&pattern], &Config { engine, ..base }).unwrap(), &text, Wanted::Groups)
        };
        assert_eq!(run(Engine::Auto), run(Engine::Nfa), "{pattern} in {base:?} on {}", text.escape_ascii());
    }
}

#[test]
fn windows_lose_no_match_in_a_sparse_text() {
    let parts = Parts {
        leaves: &[LETTERS, LETTERS, LETTERS, CLASSES, ASSERTIONS],
        groups: &["(", "(", "(?<=", "(?="],
        repeats: &["*", "+", "?", "{2}", "{0,5}"],
    };
    let random = &mut Rng::with_seed(7);
    let mut matches = 0;
    for _ in 0..1_500 {
        let mut base = random::config(random, Syntax::Perl);
        base.options.multiline = base.ending != LineEnding::Nul && random.bool();
        let behind = if random.bool() { format!("(?<={})", WORDY.pattern(random, 0)) } else { String::new() };
        let pattern = behind + &parts.pattern(random, 1);
        let mut text = Vec::new();
        for _ in 0..8 {
            text.extend(random::text(random, base.ending, 30));
            text.extend(random::pick(random, &["~", "¤"]).repeat(random.usize(..300)).bytes());
        }
        let run = |engine| {
            let matcher = Matcher::new(&[&pattern], &Config { engine, ..base }).unwrap();
            if !matcher.is_multiline() {
                return search(&matcher, &text, Wanted::Spans).unwrap().0.spans;
            }
            let mut scratch = matcher.scratch();
            let mut found = Found::default();
            at_page_edge(&text, |text| scratch.find_in_whole(Text::new(text), Wanted::Spans, &mut found))
                .unwrap();
            found.spans
        };
        let expected = run(Engine::Nfa);
        assert_eq!(run(Engine::Auto), expected, "{pattern} in {base:?} on {}", text.escape_ascii());
        matches += usize::from((1..20).contains(&expected.len()));
    }
    assert!(matches > 300, "{matches}");
}

#[test]
fn the_filter_for_windows_1252_loses_no_line() {
    let parts = Parts { leaves: &[&["a", "b", "k", "é", "€", "я", " "], CLASSES, ASSERTIONS], ..REGULAR };
    let pieces: [&[u8]; 10] = [
        b"a",
        b"b",
        b"k",
        b" ",
        b"\n",
        b"\xE9",
        b"\x80",
        "é".as_bytes(),
        "я".as_bytes(),
        "\u{212A}".as_bytes(),
    ];
    let random = &mut Rng::with_seed(8);
    let mut rejected = 0;
    for _ in 0..400 {
        let mut config = Config { guesses_legacy: true, ..Config::default() };
        config.options.ignore_case = random.bool();
        let pattern = parts.pattern(random, 1);
        let text: Vec<u8> = (0..400).flat_map(|_| random::pick(random, &pieces)).copied().collect();
        let plain = Matcher::new(&[&pattern], &Config { engine: Engine::Nfa, ..config }).unwrap();
        let expected = search(&plain, &text, Wanted::Any).unwrap().0.selected;
        let superset = legacy_superset(&config.parse(&[&pattern]).unwrap().0.ast, config.encoding());
        let as_it_is = super::oracle::answers(&superset, &config, &text);
        let passed = as_it_is.selected;
        assert!(expected.iter().all(|end| passed.contains(end)), "{pattern} on {}", text.escape_ascii());
        rejected += super::lines(&text, config.ending).count() - passed.len();
    }
    assert!(rejected > 1_000, "{rejected}");
}

#[test]
fn start_filters_lose_no_match_at_the_seam_of_two_chunks() {
    let parts = Parts { groups: &["(", "(", "(?<=", "(?="], ..REGULAR };
    let random = &mut Rng::with_seed(5);
    for _ in 0..60 {
        let base = random::config(random, Syntax::Perl);
        let pattern = parts.pattern(random, 1);
        let text = random::text(random, base.ending, 50_000);
        let run =
            |config| search(&Matcher::new(&[&pattern], &config).unwrap(), &text, Wanted::Spans).unwrap().0;
        let expected = run(Config { engine: Engine::Nfa, ..base });
        for config in Isa::available().map(|isa| Config { isa, ..base }) {
            assert!(run(config) == expected, "{pattern} in {config:?}");
        }
    }
}
