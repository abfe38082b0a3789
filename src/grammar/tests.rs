//! The engines against each other and against brute force, then the notations by example.

use super::random::{Features, Random, Sample, all_strings};
use super::*;
use crate::automata::{Budget, Detail, Direction, Marks, Nfa, OverBudget, Simulation, Span};
use crate::syntax::{Ast, Encoding, Extent, Options, Syntax};

const EXTENTS: [Extent; 3] = [Extent::Anywhere, Extent::Word, Extent::Line];
const CACHE: usize = 1 << 20;

pub fn budget() -> Budget {
    Budget::new(Budget::DEFAULT_STEPS)
}

pub fn whole() -> Options {
    Options { extent: Extent::Line, ..Options::default() }
}

pub fn rules(rules: &[&str], options: Options) -> Result<Grammar, Error> {
    Grammar::read(None, &rules.iter().map(|&rule| rule.to_owned()).collect::<Vec<_>>(), None, &options)
}

pub fn file(name: &str, text: impl Into<Vec<u8>>, start: Option<&str>) -> Result<Grammar, Error> {
    let source = Source { name: name.into(), text: text.into() };
    Grammar::read(Some(&source), start.map(str::to_owned).as_slice(), None, &whole())
}

pub fn told(notation: Notation, text: &str) -> Result<Grammar, Error> {
    Grammar::read(Some(&Source { name: "g".into(), text: text.into() }), &[], Some(notation), &whole())
}

/// For each line, whether it has a match.
pub fn accepted(grammar: Result<Grammar, Error>, lines: &[Vec<u8>]) -> Vec<bool> {
    let mut earley = Earley::new(&grammar.unwrap(), CACHE);
    lines.iter().map(|line| earley.is_match(line, &mut budget()).unwrap()).collect()
}

fn spans(earley: &mut Earley, line: &[u8]) -> Vec<Span> {
    let mut spans = Vec::new();
    earley.spans(line, &mut budget(), &mut spans).unwrap();
    assert_eq!(earley.is_match(line, &mut budget()), Ok(!spans.is_empty()), "{}", line.escape_ascii());
    assert_eq!(earley.first(line, &mut budget()), Ok(spans.first().cloned()), "{}", line.escape_ascii());
    spans
}

#[track_caller]
pub fn check(grammar: Result<Grammar, Error>, accepted: &[&str], rejected: &[&str]) {
    let mut earley = Earley::new(&grammar.unwrap(), CACHE);
    for line in accepted.iter().chain(rejected) {
        assert_eq!(!spans(&mut earley, line.as_bytes()).is_empty(), accepted.contains(line), "{line:?}");
    }
}

fn found<'l>(grammar: &[&str], options: Options, line: &'l str) -> Vec<&'l str> {
    let mut earley = Earley::new(&rules(grammar, options).unwrap(), CACHE);
    spans(&mut earley, line.as_bytes()).into_iter().map(|span| &line[span]).collect()
}

/// The steps that all the matches of a line cost, which must not be none.
fn steps(grammar: &[&str], options: Options, line: &str) -> u64 {
    let mut left = budget();
    let mut spans = Vec::new();
    Earley::new(&rules(grammar, options).unwrap(), CACHE)
        .spans(line.as_bytes(), &mut left, &mut spans)
        .unwrap();
    assert!(!spans.is_empty());
    Budget::DEFAULT_STEPS - left.left()
}

fn samples(count: u64) -> impl Iterator<Item = (Sample, Random)> {
    (0..count).map(|seed| {
        let mut random = Random::with_seed(seed);
        let features = Features { operators: seed % 2 == 0, skip: seed % 5 == 0, assertions: seed % 7 == 0 };
        (Sample::new(&mut random, features), random)
    })
}

#[test]
fn both_engines_find_the_spans_that_brute_force_derives() {
    for (sample, mut random) in samples(500) {
        for extent in EXTENTS {
            let grammar = sample.grammar(extent);
            let mut parsers = [CACHE, 0].map(|limit| Earley::new(&grammar, limit));
            let mut cyk = Cyk::new(&grammar);
            for _ in 0..8 {
                let line = random.text(b"aaabbb-", 8);
                let expected = sample.spans(&line, extent);
                let context = format!("{extent:?} on {} by\n{}", line.escape_ascii(), sample.text());
                for earley in &mut parsers {
                    assert_eq!(spans(earley, &line), expected, "{context}");
                }
                match &mut cyk {
                    Ok(cyk) => {
                        let mut spans = Vec::new();
                        cyk.spans(&line, &mut budget(), &mut spans).unwrap();
                        assert_eq!(spans, expected, "{context}");
                        assert_eq!(cyk.is_match(&line, &mut budget()), Ok(!spans.is_empty()));
                    }
                    Err(error) => assert!(*error == NoNormalForm::Assertion && sample.text().contains(r"\b")),
                }
            }
        }
    }
}

#[test]
fn the_engines_agree_when_the_frames_fill_several_words() {
    for seed in 0..120 {
        let mut random = Random::with_seed(seed);
        let sample = Sample::new(&mut random, Features::default());
        let grammar = sample.grammar(EXTENTS[seed as usize % 3]);
        let letters = [&b"ab"[..], b"aaaaaaab", b"abbbbbbb"][random.below(3)];
        let line: Vec<u8> = (0..90).map(|_| letters[random.below(letters.len())]).collect();
        let mut expected = Vec::new();
        Cyk::new(&grammar).unwrap().spans(&line, &mut budget(), &mut expected).unwrap();
        assert_eq!(spans(&mut Earley::new(&grammar, CACHE), &line), expected, "{}", sample.text());
    }
}

pub fn matcher(ast: Ast) -> Nfa {
    Nfa::new(&whole().with_edges(ast), Encoding::Utf8, Direction::Forward, Detail::Language).unwrap()
}

pub fn matches(nfa: &Nfa, line: &[u8]) -> bool {
    Simulation::new(nfa).is_match(line, &Marks::default())
}

#[test]
fn the_regular_languages_bound_the_grammar() {
    let lines = [all_strings(b"ab", 5), all_strings(b"ab-", 3)].concat();
    for (sample, _) in samples(200) {
        let grammar = sample.grammar(Extent::Line);
        let inner = grammar.subset().map(matcher);
        let exact = grammar.regular().map(matcher);
        let outer = [grammar.superset(), grammar.coarse_superset()].map(matcher);
        for line in &lines {
            let context = format!("{} by\n{}", line.escape_ascii(), sample.text());
            if sample.derives(line) {
                assert!(
                    outer.iter().chain(&exact).all(|nfa| matches(nfa, line)) && !grammar.is_empty(),
                    "{context}"
                );
            } else {
                assert!(!inner.iter().chain(&exact).any(|nfa| matches(nfa, line)), "{context}");
            }
        }
    }
}

#[test]
fn the_automaton_of_a_grammar_accepts_what_brute_force_derives() {
    let lines = [all_strings(b"ab", 5), all_strings(b"ab-", 3)].concat();
    let mut regular = 0;
    for (sample, _) in samples(300) {
        let Ok(nfa) = sample.grammar(Extent::Line).automaton() else { continue };
        for line in &lines {
            assert_eq!(
                matches(&nfa, line),
                sample.derives(line),
                "{} by\n{}",
                line.escape_ascii(),
                sample.text()
            );
        }
        regular += 1;
    }
    assert!(regular > 100, "{regular}");
}

#[test]
fn shallow_json_is_decided_by_the_regular_languages() {
    let json = rules(&["json"], whole()).unwrap();
    assert!(matches(&matcher(json.subset().unwrap()), br#"{"a": [1, {"b": null}], "c": "]"}"#));
    assert!(!matches(&matcher(json.superset()), br#"{"a": [1, {"b": null}, "c": "]"}"#));
}

#[test]
fn the_coarse_superset_keeps_the_literals_that_follow_a_large_rule() {
    let words: Vec<String> = (0..300).map(|number| format!("'w{number}'")).collect();
    let word = format!("word = {}", words.join(" | "));
    let coarse =
        matcher(rules(&["word parens word ('left' | 'right')", &word], whole()).unwrap().coarse_superset());
    assert!(matches(&coarse, b"w1()w2left") && matches(&coarse, b"w1()w2right"));
    assert!(!matches(&coarse, b"w1()w2") && !matches(&coarse, b"w1w2left"));
}

#[test]
fn abnf_adds_alternatives_to_a_core_rule() {
    check(file("g.abnf", "id = 1*ALPHA\nalpha =/ \"_\"", None), &["a_B"], &["1"]);
    check(file("g.abnf", "DIGIT =/ \"x\"\nDIGIT =/ \"y\"", None), &["1", "x", "y"], &["z"]);
    // The core rules that use it see the addition too.
    check(file("g.abnf", "gap = LWSP\nWSP =/ \"~\"", None), &[" ~\t"], &["x"]);
    check(file("g.abnf", "id = 1*ALPHA\nALPHA = \"x\"\nALPHA =/ \"_\"", None), &["x_"], &["a"]);
    check(file("g.abnf", "id = 1*ALPHA\nALPHA =/ \"_\"\nALPHA = \"x\"", None), &["x_"], &["a"]);
}

#[test]
fn the_coarse_superset_keeps_the_literals() {
    let coarse_superset = matcher(rules(&[r#""kmalloc" parens"#], whole()).unwrap().coarse_superset());
    assert!(
        matches(&coarse_superset, b"kmalloc(((]x)")
            && !matches(&coarse_superset, b"kmalloc(x")
            && coarse_superset.states.len() < 20
    );
}

#[test]
fn recursion_at_an_edge_is_regular() {
    for grammar in [&["S -> Sa | b"][..], &["S -> aA | ε", "A -> bS"], &["E -> E+E | -E | E! | n"]] {
        assert!(rules(grammar, whole()).unwrap().regular().is_some(), "{grammar:?}");
    }
    assert!(rules(&["S -> aSb | ε"], whole()).unwrap().regular().is_none());
}

#[test]
fn work_is_linear_on_ordinary_text() {
    let anywhere = Options { multiline: true, ..Options::default() };
    let check = |grammar: &[&str], options, line: fn(usize) -> String| {
        let short = steps(grammar, options, &line(500));
        let long = steps(grammar, options, &line(5_000));
        assert!(long < 11 * short, "{grammar:?} takes {short} steps, then {long}");
    };
    check(&["json"], whole(), |n| format!("[{}0]", r#"{"k": [[[[1, "x"]]]]}, "#.repeat(n)));
    check(&["json"], anywhere, |n| "[".repeat(n) + &"]".repeat(n));
    check(&["balanced ';'"], anywhere, |n| "f(a, \"b)\", g[1])\n".repeat(n) + ";");
    check(&["S -> ε | SS | (S)"], anywhere, |n| format!("(({}))", "(())".repeat(n)));
    check(&["E -> E+E | E*E | (E) | n"], anywhere, |n| format!("(({}n))", "(n*n)+".repeat(n)));
    check(&["L -> I,L | I", "I -> n | (L)"], anywhere, |n| format!("(({}n))", "(n),".repeat(n)));
    check(&["S -> a | aTb", "T -> aT | (T) | ε"], anywhere, |n| "a".repeat(n));
}

#[test]
fn a_line_over_budget_leaves_the_recognizer_sound() {
    let grammar = rules(&["S -> SSS | a"], whole()).unwrap();
    let mut earley = Earley::new(&grammar, CACHE);
    let mut cyk = Cyk::new(&grammar).unwrap();
    for steps in (0..3_000).step_by(37) {
        assert_eq!(earley.is_match(&[b'a'; 301], &mut Budget::new(steps)), Err(OverBudget));
        assert_eq!(earley.is_match(b"aaaaa", &mut budget()), Ok(true));
        assert_eq!(earley.is_match(b"aaaaaa", &mut budget()), Ok(false));
    }
    assert_eq!(cyk.is_match(&vec![b'a'; 1 << 20], &mut budget()), Err(OverBudget));
}

#[test]
fn the_normal_form_stays_small_with_many_nullable_symbols() {
    let grammar = rules(&[&format!("S -> {}", "A".repeat(40)), "A -> a | ε"], whole()).unwrap();
    assert!(Cfg::new(&grammar).unwrap().chomsky().unwrap().each().count() < 40 * 40);
}

#[test]
fn json_follows_its_standard() {
    let valid = ["0", "-0.5E+3", r#""\u00e9\/é""#, "[ ]", "{\t\"a\" : [true , null] }", "\"\u{7f}\""];
    let invalid = [
        "",
        "01",
        "1.",
        "+1",
        "True",
        "[1,]",
        r#"{"a"}"#,
        "{1:2}",
        r#""\x""#,
        "\"\t\"",
        r#""\u12""#,
        "[1 2]",
    ];
    check(rules(&["json"], whole()), &valid, &invalid);
}

#[test]
fn brackets_inside_strings_do_not_count() {
    let line = r#"f("a) \"b", g[1]) f(] f({)} f()"#;
    assert_eq!(found(&[r#""f" parens"#], Options::default(), line), [r#"f("a) \"b", g[1])"#, "f()"]);
}

#[test]
fn hiding_a_built_in_rule_leaves_the_others_alone() {
    check(rules(&["string parens", "string = 'x'"], whole()), &["x(\")\")"], &["\"\"()"]);
}

#[test]
fn skip_stands_only_between_terminals() {
    let grammar = ["%skip / / %skip '_' sum = sign? /[0-9]+/ ('+' sum)?", "sign = '-' | ε"];
    assert_eq!(found(&grammar, Options::default(), "a 1 2 +_ - 3 b"), ["1", "2 +_ - 3"]);
}

#[test]
fn case_and_encoding_follow_the_options() {
    let caseless = Options { ignore_case: true, ..whole() };
    check(rules(&["S -> éSb | ε"], caseless), &["ÉéBb"], &["eb"]);
    check(rules(&["/./ 'é'"], whole()), &["éé"], &["abé"]);
    check(rules(&["/../ 'é'"], Options { encoding: Encoding::Bytes, ..whole() }), &["éé"], &["aé"]);
    let lines = Options { multiline: true, ..whole() };
    assert_eq!(found(&["parens"], lines, "x()\n(\n)\n()y"), ["(\n)"]);
}

#[test]
fn perl_syntax_reaches_neither_the_terminals_nor_the_choice_of_match() {
    let perl = Options { syntax: Syntax::Perl, ..Options::default() };
    assert_eq!(found(&["/a+?/"], perl, "aa"), ["aa", ""]);
    assert_eq!(rules(&["'a' | 'ab'"], perl).unwrap().options().syntax, Syntax::Extended);
}

#[test]
fn ebnf_has_several_spellings() {
    let text = "\u{feff}# list\r\n<a list> ::= item-1 (',' item-1){ ,2}\r\n\r\n\titem-1->/[/]\\//|\"\\\"\\x41\"\r\nitem-1 → ε [0.5]";
    check(file("g", text, None), &["//", "\"A,,//", ""], &["/", ",,,"]);
    let utf16: Vec<u8> = "\u{feff}S → é".encode_utf16().flat_map(u16::to_le_bytes).collect();
    check(file("g", utf16, None), &["é"], &["e"]);
    check(file("g", "# old\rs = t\rt = 'a'\r", None), &["a"], &[""]);
    check(file("g", *b"s = '\xE9'", None), &["é"], &["e"]);
}

#[test]
fn textbook_notation_takes_other_characters_as_they_are() {
    check(file("g", "S -> [S] # [0.5] | λ\n  | [1] | '\n", None), &["[]#", "[[1]]#", "'"], &["[]", "[0.5]"]);
    check(file("g", "S -> aA\nA -> b", Some("A+ '!'")), &["bb!"], &["ab"]);
    check(rules(&["S -> A A", "A -> 'a'"], whole()), &["aa"], &["'a''a'"]);
}

#[test]
fn abnf_is_read_as_an_rfc_prints_it() {
    let text = "   Pair = key \"=\" 1*2digit ; comment\n        / %s\"No\" 0<words>\n\n\
                Author      Standards Track      [Page 7]\n\x0c\nRFC 9999     Pairs     May 2031\n\n\
                \x20  key  = %x61.62 [\"c\"]\n   KEY  =/ 2%d48-49\n   other = <see elsewhere>\n";
    check(file("g.abnf", text, None), &["abC=12", "10=3", "No"], &["AB=1", "ab=123", "no"]);
    check(file("g.abnf", text, Some("Key HEXDIG")), &["abf"], &["abg"]);
    assert!(file("g.abnf", text, Some("other")).unwrap_err().message.contains("prose"));
}

#[test]
fn only_the_rules_in_use_count_as_spelling_out() {
    let spelled =
        |grammar: Result<Grammar, Error>| grammar.map(|it| (it.names_cr(), it.names_capital())).unwrap();
    assert_eq!(spelled(rules(&["json", r"unused = '\rA'"], whole())), (false, false));
    assert_eq!(spelled(rules(&["a", r"a = /\r/ 'A'"], whole())), (true, true));
    assert_eq!(spelled(file("g.abnf", "a = \"A\" ALPHA CRLF", None)), (true, false));
}

#[test]
fn a_mistake_has_a_place() {
    let deep = format!("s = {}'a'", "(".repeat(5_000));
    let stacked = format!("s = 'a'{}", "*".repeat(5_000));
    let cases = [
        ("g", "a = 'x' b ;\nb = 'é' cc ;", "g:2:9: no rule is named cc"),
        ("g", "S -> aB", "g:1:7: no rule is named B"),
        ("g", "a = ('x'", "g:1:5: this parenthesis is never closed"),
        ("g", "a = 'x')", "g:1:8: this parenthesis closes no group"),
        ("g", "a = 'x\n'", "g:1:5: this quote is never closed"),
        ("g", "a = /x(/", "g:1:7: this parenthesis is never closed"),
        ("g", r"a = /(x)\1/", "g:1:5: a terminal cannot hold a backreference"),
        ("g", "a = 'x' [2]", "g:1:9: a probability must be"),
        ("g", "a = /x/ ['x']", "g:1:9: brackets hold a probability"),
        ("g", "a = 'x'{40000}", "g:1:8: this repeat count is too large"),
        ("g", "\na = 'x'{9999}{9999}", "g:2:1: the grammar is too big"),
        ("g", "# nothing", "g:1:1: the grammar has no rules"),
        ("g", &deep, "g:1:1005: nesting is too deep"),
        ("g", &stacked, "g:1:1007: nesting is too deep"),
        ("g.abnf", "a = %x5A-41", "g.abnf:1:7: a range must"),
        ("g.abnf", "a = \"x\" | \"y\"", "g.abnf:1:9: expected a name"),
        ("g.abnf", "a = \"x\" )", "g.abnf:1:9: expected a rule"),
    ];
    for (name, text, expected) in cases {
        let message = file(name, text, None).unwrap_err().to_string();
        assert!(message.starts_with(expected), "{message}, not {expected}");
    }
}

#[test]
fn the_deepest_nesting_and_long_chains_of_rules_fit_the_stack() {
    let nested = format!("%skip ' ' s = {}s?{}", "('a' | 'b' ".repeat(1_000), ")*".repeat(1_000));
    let chain: String = (0..5_000).map(|rule| format!("r{rule} = 'a' | 'b' r{} 'c'\n", rule + 1)).collect();
    for text in [nested, chain + "r5000 = 'a'"] {
        let grammar = file("g", text, None).unwrap();
        assert!(
            matches(&matcher(grammar.superset()), b"a") && matches(&matcher(grammar.coarse_superset()), b"a")
        );
        assert!(grammar.regular().is_none() && Cfg::new(&grammar).is_ok());
        check(Ok(grammar), &["a"], &["c"]);
    }
}
