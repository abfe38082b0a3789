//! Each conversion keeps the language and has its shape, and each parse is one that exists.

use super::pda::{self, Stacked};
use super::*;
use crate::grammar::random::{Alternatives, Features, Part, Random, Sample, all_strings};
use crate::grammar::{Cfg, Notation, Source, Symbol};
use crate::syntax::{Extent, Options};
use foldhash::{HashMap, HashSet};
use serde_json::json;

const NORMAL_FORMS: [GrammarView; 3] = [GrammarView::Clean, GrammarView::Cnf, GrammarView::Gnf];

fn budget() -> Budget {
    Budget::new(Budget::DEFAULT_STEPS)
}

fn whole() -> Options {
    Options { extent: Extent::Line, ..Options::default() }
}

fn read_with(text: &str, options: Options) -> Grammar {
    let source = Source { name: "g".into(), text: text.into() };
    Grammar::read(Some(&source), &[], None, &options).unwrap_or_else(|error| panic!("{error} in\n{text}"))
}

fn read(text: &str) -> Grammar {
    read_with(text, whole())
}

fn view(text: &str, view: GrammarView) -> String {
    grammar_view(&read(text), view, Form::Text).unwrap()
}

fn explained(grammar: &Grammar, view: LineView, form: Form, line: impl AsRef<[u8]>) -> String {
    let mut out = Vec::new();
    LineExplainer::new(grammar, view, form).unwrap().explain(line.as_ref(), &mut budget(), &mut out).unwrap();
    String::from_utf8(out).unwrap()
}

fn as_json(grammar: &Grammar, view: LineView, line: impl AsRef<[u8]>) -> Value {
    serde_json::from_str(&explained(grammar, view, Form::Json, line)).unwrap()
}

fn samples(count: u64, features: Features) -> impl Iterator<Item = Sample> {
    (0..count).map(move |seed| {
        Sample::new(&mut Random::with_seed(seed), Features { operators: seed % 2 == 0, ..features })
    })
}

#[test]
fn each_normal_form_reads_back_as_the_same_language() {
    let lines = all_strings(b"ab", 5);
    let mut skipped = 0;
    for sample in samples(120, Features::default()) {
        let expected: Vec<bool> = lines.iter().map(|line| sample.derives(line)).collect();
        for form in NORMAL_FORMS {
            let printed = view(&sample.text(), form);
            // A few Greibach forms are so large that they would take most of this test's time.
            if printed.len() > 10_000 {
                skipped += 1;
                continue;
            }
            let mut earley = Earley::new(&read(&printed), 1 << 20);
            let found: Vec<bool> =
                lines.iter().map(|line| earley.is_match(line, &mut budget()).unwrap()).collect();
            assert_eq!(found, expected, "{}became\n{printed}", sample.text());
        }
    }
    assert!(skipped < 60, "{skipped} of 360");
}

#[test]
fn the_pushdown_automaton_reads_back_as_the_same_language() {
    let lines = all_strings(b"ab", 4);
    let odd =
        ["S -> ,S/ | $S# | :S; | -> | ε", "<a b> = 'x' /[,y]/ eps | lambda ; eps = ' ' ; lambda = 'ε\"' ;"];
    let odd_lines =
        ["", ",$#/", ":->;", "x, ", "xy ", "ε\"", "x,", ",", "$"].map(|line| line.as_bytes().to_vec());
    let texts = samples(80, Features::default()).map(|sample| (sample.text(), &lines[..]));
    for (text, lines) in texts.chain(odd.map(|text| (text.to_owned(), &odd_lines[..]))) {
        let source = Source { name: "pda".into(), text: view(&text, GrammarView::Pda).into() };
        let read_back = Grammar::read(Some(&source), &[], Some(Notation::Pda), &whole()).unwrap();
        let [mut expected, mut found] =
            [read(&text), read_back].map(|grammar| Earley::new(&grammar, 1 << 20));
        for line in lines {
            assert_eq!(found.is_match(line, &mut budget()), expected.is_match(line, &mut budget()), "{text}");
        }
    }
}

#[test]
fn terminals_that_spell_a_habit_of_typing_are_quoted() {
    assert_eq!(view("S -> eAps\nA -> ε", GrammarView::Clean), "S = \"e\" \"p\" \"s\" ;\n");
}

#[test]
fn each_normal_form_has_its_shape() {
    for sample in samples(200, Features::default()) {
        let plain = Cfg::new(&sample.grammar(Extent::Line)).unwrap();
        let check = |cfg: &Cfg, fits: fn(&[bool]) -> bool| {
            let is_used = |variable| cfg.each().any(|(_, side)| side.contains(&Symbol::Variable(variable)));
            for (left, side) in cfg.each() {
                let variables: Vec<bool> = side.iter().map(|symbol| symbol.variable().is_some()).collect();
                let is_right =
                    if side.is_empty() { left == cfg.start && !is_used(left) } else { fits(&variables) };
                assert!(is_right, "{left} → {side:?} for\n{}", sample.text());
            }
            assert_eq!(cfg.without_useless().each().count(), cfg.each().count());
        };
        let clean = plain.clean().unwrap();
        check(&clean, |side| side != [true]);
        check(&plain.chomsky().unwrap(), |side| side == [false] || side == [true, true]);
        check(&greibach::normal_form(&clean).unwrap(), |side| !side[0] && !side[1..].contains(&false));
    }
}

#[test]
fn a_textbook_grammar_stays_in_its_notation() {
    assert_eq!(view("S -> ε | aSb | T\nT -> Tc", GrammarView::Clean), "Z -> aSb | ab | ε\nS -> aSb | ab\n");
    assert_eq!(
        view("S -> AB | a\nA -> a\nB -> BS | b", GrammarView::Cnf),
        "S -> AB | a\nA -> a\nB -> BS | b\n"
    );
    assert_eq!(view("S -> Sa | b", GrammarView::Gnf), "S -> b | bZ\nZ -> a | aZ\n");
}

#[test]
fn odd_names_and_terminals_read_back() {
    let text = "<a b> = X1 text json ; X1 = /[^a]/ | /[/.]/ '\\\\' ; text = '\"\\x01' | /\\/|\\n/";
    for form in NORMAL_FORMS {
        let printed = view(text, form);
        assert!(!printed.contains('\x01'));
        let mut earley = Earley::new(&read(&printed), 1 << 20);
        for (line, expected) in
            [("é/[1]", true), ("/\\\"\x01\"é\"", true), ("a/1", false), ("b/\"\x01\"", false)]
        {
            assert_eq!(earley.is_match(line.as_bytes(), &mut budget()), Ok(expected), "{line} by\n{printed}");
        }
    }
}

#[test]
fn the_pushdown_automaton_accepts_the_language() {
    for sample in samples(60, Features::default()) {
        // In a clean grammar each symbol reads something, which bounds the stack.
        let steps = pda::transitions(&Cfg::new(&sample.grammar(Extent::Line)).unwrap().clean().unwrap());
        for line in all_strings(b"ab", 3) {
            let mut seen = HashSet::default();
            let mut open = vec![(pda::START, 0, Vec::<Stacked>::new())];
            while let Some((state, at, stack)) = open.pop() {
                if stack.len() > line.len() - at + 2 || !seen.insert((state, at, stack.clone())) {
                    continue;
                }
                for step in
                    steps.iter().filter(|step| step.from == state && step.pop.as_ref() == stack.first())
                {
                    let set = step.read.as_ref().and_then(Symbol::terminal);
                    if set.is_none_or(|set| line.get(at).is_some_and(|&byte| set.contains(byte.into()))) {
                        let stack = [&step.push[..], stack.get(1..).unwrap_or_default()].concat();
                        open.push((step.to, at + usize::from(set.is_some()), stack));
                    }
                }
            }
            assert_eq!(
                seen.contains(&(pda::ACCEPT, line.len(), Vec::new())),
                sample.derives(&line),
                "{}",
                sample.text()
            );
        }
    }
}

#[test]
fn examples_are_the_first_strings() {
    let lines = all_strings(b"ab", 5);
    for sample in samples(120, Features::default()) {
        let expected: Vec<&[u8]> =
            lines.iter().map(Vec::as_slice).filter(|line| sample.derives(line)).take(10).collect();
        let printed = view(&sample.text(), GrammarView::Examples);
        let found: Vec<&[u8]> = printed.lines().map(str::as_bytes).filter(|line| line.len() <= 5).collect();
        assert_eq!(found, expected, "{}", sample.text());
    }
}

#[test]
fn a_view_past_its_limit_or_out_of_place_is_refused() {
    let doubling: String = (0..60).map(|n| format!("r{n} = r{0} r{0}\n", n + 1)).collect();
    let refusal = |text: &str, view, form| grammar_view(&read(text), view, form).unwrap_err().to_string();
    assert!(refusal(&(doubling + "r60 = 'a'"), GrammarView::Examples, Form::Text).contains("limit"));
    assert!(
        refusal(&format!("s = {}", "'a'? ".repeat(3_000)), GrammarView::Cnf, Form::Text).contains("limit")
    );
    assert!(refusal("s = /^a/", GrammarView::Gnf, Form::Text).contains("assertion"));
    assert!(refusal("s = 'a'", GrammarView::Cnf, Form::Dot).contains("--dot"));
}

/// Counts the trees of each rule for each substring, one more level high in each round.
struct Census<'l> {
    line: &'l [u8],
    trees: HashMap<(usize, usize, usize), f64>,
}

impl Census<'_> {
    fn any(&self, alternatives: &Alternatives, from: usize, to: usize) -> f64 {
        alternatives.iter().map(|parts| self.all(&Vec::from_iter(parts), from, to)).sum()
    }

    fn all(&self, parts: &[&Part], from: usize, to: usize) -> f64 {
        let [first, rest @ ..] = parts else { return f64::from(from == to) };
        let splits =
            (from..=to).map(|split| (self.one(first, from, split), split)).filter(|split| split.0 > 0.0);
        splits.map(|(count, split)| count * self.all(rest, split, to)).sum::<f64>().min(1e100)
    }

    fn one(&self, part: &Part, from: usize, to: usize) -> f64 {
        match *part {
            Part::Text(text) => f64::from(&self.line[from..to] == text.as_bytes()),
            Part::Rule(rule) => self.trees.get(&(rule, from, to)).copied().unwrap_or(0.0),
            Part::Group(ref inner) => self.any(inner, from, to),
            Part::Repeat(ref sub, min, max) => {
                let counts = min..=max.unwrap_or(min + to - from);
                let bounded: f64 = counts.map(|count| self.all(&vec![&**sub; count], from, to)).sum();
                if max.is_none() && bounded > 0.0 && self.one(sub, from, from) > 0.0 {
                    1e100
                } else {
                    bounded
                }
            }
            Part::WordEdge => unreachable!("these samples have no assertions"),
        }
    }

    /// A count that still grows once every rule and length has had its turn grows for ever.
    fn count(sample: &Sample, line: &[u8]) -> String {
        let mut census = Census { line, trees: HashMap::default() };
        let spans: Vec<_> = (0..=line.len()).flat_map(|to| (0..=to).map(move |from| (from, to))).collect();
        let [early, late] = [(); 2].map(|()| {
            for _ in 0..=sample.rules.len() * (line.len() + 1) {
                for (rule, body) in sample.rules.iter().enumerate() {
                    spans.iter().for_each(|&(from, to)| {
                        _ = census.trees.insert((rule, from, to), census.any(body, from, to))
                    });
                }
            }
            census.trees[&(0, 0, line.len())].abs()
        });
        if early == late && late < 1e100 { late.to_string() } else { "inf".into() }
    }
}

#[test]
fn counts_equal_brute_force() {
    // The repeat of a bare ε is read as ε, which has one parse.
    for sample in samples(120, Features::default()).filter(|sample| !sample.text().contains("(){")) {
        let grammar = sample.grammar(Extent::Line);
        for line in all_strings(b"ab", 3) {
            let count = &as_json(&grammar, LineView::Count, &line)["count"];
            assert_eq!(
                *count,
                Census::count(&sample, &line),
                "{} by\n{}",
                line.escape_ascii(),
                sample.text()
            );
        }
    }
}

#[test]
fn a_count_is_exact_at_any_size() {
    let line = "a".repeat(41);
    assert_eq!(
        explained(&read("S -> SS | a"), LineView::Count, Form::Text, &line),
        format!("2622127042276492108820:{line}\n")
    );
    assert_eq!(
        explained(&read("%skip ' ' s = /a*a*/ json"), LineView::Count, Form::Text, "aa  [1, 2]"),
        "1:aa  [1, 2]\n"
    );
}

#[test]
fn the_leaves_of_a_tree_spell_the_first_match() {
    fn leaves(tree: &Value) -> String {
        tree["children"]
            .as_array()
            .map_or_else(|| tree["text"].as_str().unwrap().into(), |all| all.iter().map(leaves).collect())
    }
    let mut random = Random::with_seed(0);
    for sample in samples(200, Features { skip: true, assertions: true, operators: true }) {
        let grammar = sample.grammar(Extent::Anywhere);
        for line in (0..5).map(|_| random.text(b"aabb-", 7)) {
            let spans = sample.spans(&line, Extent::Anywhere);
            let first = spans.iter().find(|span| !span.is_empty()).or(spans.first());
            let expected = first.map(|span| String::from_utf8_lossy(&line[span.clone()]).replace('-', ""));
            let tree = &as_json(&grammar, LineView::Tree, &line)["tree"];
            assert_eq!((!tree.is_null()).then(|| leaves(tree)), expected, "{}", sample.text());
        }
    }
}

#[test]
fn a_tree_is_drawn_in_the_rules_as_written() {
    let grammar = read("%skip ' ' call = name (mark ',')+ parens ; name = /[a-z]+/ ; mark = ε | '!'");
    let expected = r#"f , (x)
call
├─ name
│  └─ "f"
├─ mark
│  └─ ε
├─ ","
└─ parens
   └─ "(x)"
"#;
    assert_eq!(explained(&grammar, LineView::Tree, Form::Text, "f , (x)"), expected);
    assert_eq!(explained(&grammar, LineView::Tree, Form::Text, "f"), "f\nno parse\n");
}

#[test]
fn a_deep_tree_needs_no_stack() {
    let line = "(".repeat(20_000) + &")".repeat(20_000);
    assert_eq!(
        explained(&read("S -> (S) | ε"), LineView::Tree, Form::Json, &line).matches("rule").count(),
        20_001
    );
    assert!(explained(&read("S -> (S | )S | ε"), LineView::Count, Form::Text, &line).starts_with("1:"));
}

#[test]
fn the_likeliest_tree_wins_through_cycles_and_underflow() {
    let likely = |text, line: &str| explained(&read(text), LineView::Likely, Form::Text, line);
    let choice = "S -> AA [0.6] | B [0.4]\nA -> a [0.5] | b [0.5]\nB -> aa [1]";
    assert!(likely(choice, "aa").starts_with("0.4:aa\nS\n└─ B\n"));
    assert!(likely(choice, "ab").starts_with("0.15:ab\nS\n├─ A\n"));
    assert!(likely(choice, "c").starts_with("0:c\nno parse"));
    assert!(likely("S -> a [0.1] | T\nT -> S [0.5] | a | b", "a").starts_with("0.225:a\nS\n└─ T\n"));
    assert!(likely("S -> Sa [0.1] | a [0.25]", &"a".repeat(1_000)).starts_with("2.5e-1000:"));
}

#[test]
fn the_table_is_a_triangle() {
    let grammar = read("S -> AB | BA\nA -> AS | a\nB -> BS | b");
    let expected = "abba\n4 │ S\n3 │ ·  B\n2 │ S  ·  S\n1 │ A  B  B  A\n  └────────────\n    a  b  b  a\n";
    assert_eq!(explained(&grammar, LineView::Table, Form::Text, "abba"), expected);
    assert_eq!(as_json(&grammar, LineView::Table, "ab")["table"], json!([[["A"], ["B"]], [["S"]]]));
}

#[test]
fn odd_text_stays_text() {
    let grammar = read("<\x1B\"> = /.*/ '\\x1B'");
    let line = "\"\\\x1B";
    for view in [LineView::Table, LineView::Tree, LineView::Count, LineView::Likely] {
        assert!(!explained(&grammar, view, Form::Text, line).contains('\x1B'));
        assert_eq!(as_json(&grammar, view, line)["line"], line);
    }
    assert!(
        explained(&grammar, LineView::Tree, Form::Dot, line).contains(r#"[label="\"\\\"\\\\\"" shape=box]"#)
    );
    for view in NORMAL_FORMS.into_iter().chain([GrammarView::Pda, GrammarView::Examples]) {
        assert!(!grammar_view(&grammar, view, Form::Text).unwrap().contains('\x1B'));
        assert!(serde_json::from_str::<Value>(&grammar_view(&grammar, view, Form::Json).unwrap()).is_ok());
    }
}
