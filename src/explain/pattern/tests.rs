//! Each view against the engines that search, on seeded random patterns and all short lines.

use super::set_notation::write_set;
use super::*;
use crate::automata::{Backtracker, Budget, Direction, Marks, Nfa, Simulation, Tactics};
use crate::grammar::random::{Random, all_strings};
use crate::syntax::{Ast, CharSet, Encoding, Extent, Options, Syntax, parse};
use serde_json::Value;

impl Random {
    fn pattern(&mut self, depth: usize) -> String {
        const ATOMS: [&str; 14] =
            ["a", "a", "a", "b", "b", "-", ".", "[^a]", r"\w", "()", "^", "$", r"\b", r"\<"];
        match if depth == 0 { 0 } else { self.below(7) } {
            0 => ATOMS[self.below(ATOMS.len())].into(),
            1..=3 => self.pattern(depth - 1) + &self.pattern(depth - 1),
            4 => format!("({}|{})", self.pattern(depth - 1), self.pattern(depth - 1)),
            _ => format!("({}){}", self.pattern(depth - 1), ["*", "+", "?", "*", "{1,2}"][self.below(5)]),
        }
    }

    fn query(&mut self) -> Query {
        let extent = [Extent::Anywhere, Extent::Word, Extent::Line][self.below(3)];
        let options = Options { extent, encoding: Encoding::Bytes, ..Options::default() };
        let mut query = query_with(&self.pattern(3), options);
        match self.below(6) {
            0 => query.and.push(query_with(&self.pattern(2), options).tree().clone()),
            1 => query.not.push(query_with(&self.pattern(2), options).tree().clone()),
            2 => query.invert = true,
            _ => {}
        }
        query
    }
}

impl Query {
    fn tree(&self) -> &Ast {
        let Subject::Pattern(ast) = &self.subject else { panic!("this query is of a grammar") };
        ast
    }
}

fn query_with(pattern: &str, options: Options) -> Query {
    let pattern = parse(&[pattern], &options).unwrap_or_else(|error| panic!("{pattern}: {error:?}")).ast;
    Query {
        subject: Subject::Pattern(pattern),
        and: Vec::new(),
        not: Vec::new(),
        invert: false,
        options,
        terminator: b'\n',
    }
}

fn query(pattern: &str) -> Query {
    query_with(pattern, Options::default())
}

fn text(pattern: &str, view: PatternView) -> String {
    pattern_view(&query(pattern), view, Form::Text).unwrap()
}

fn json_view(query: &Query, view: PatternView) -> Value {
    serde_json::from_str(&pattern_view(query, view, Form::Json).unwrap()).unwrap()
}

/// All lines of up to four characters, shortest first.
fn lines() -> Vec<String> {
    all_strings(b"-abc", 4).into_iter().map(|line| String::from_utf8(line).unwrap()).collect()
}

fn whole(query: &Query) -> Ast {
    Options { extent: Extent::Line, ..query.options }.with_edges(query.tree().clone())
}

fn selects(query: &Query, line: &str) -> bool {
    let finds = |ast| {
        Simulation::new(&query.nfa(ast, Detail::Language).unwrap()).is_match(line.as_bytes(), Marks::NONE)
    };
    (finds(query.tree()) && query.and.iter().all(finds) && !query.not.iter().any(finds)) != query.invert
}

fn in_language(query: &Query, line: &str) -> bool {
    if query.is_one_pattern() {
        selects(&Query { subject: Subject::Pattern(whole(query)), ..query.clone() }, line)
    } else {
        selects(query, line)
    }
}

fn accepts(dfa: &Dfa, letters: &Letters, line: &str) -> bool {
    let letter = |c: char| letters.classes.iter().position(|class| class.contains(c.into())).unwrap();
    dfa.accepting[line.chars().fold(0, |state, c| dfa.row(state)[letter(c)])]
}

#[test]
fn each_conversion_keeps_the_language() {
    let mut random = Random::with_seed(1);
    let lines = lines();
    for _ in 0..300 {
        let original = random.query();
        let (dfa, letters) = original.language().unwrap();
        let min = hopcroft::minimize(&dfa);
        let reread = |ere: &str| query_with(ere, Options { extent: Extent::Line, ..original.options });
        let regex = json_view(&original, PatternView::Regex);
        let rebuilt = reread(regex["regex"].as_str().unwrap());
        for line in &lines {
            let answers =
                [accepts(&dfa, &letters, line), accepts(&min, &letters, line), selects(&rebuilt, line)];
            assert_eq!(answers, [in_language(&original, line); 3], "{original:?} as {regex} on {line:?}");
        }
    }
}

#[test]
fn lookaround_is_exact() {
    let mut random = Random::with_seed(6);
    let lines = lines();
    for round in 0..150 {
        let mut pattern = String::new();
        for _ in 0..2 {
            let kind = ["=", "!", "<=", "<!"][random.below(4)];
            let [a, b, c] = [(); 3].map(|()| random.pattern(1).replace(r"\<", "c"));
            pattern = match random.below(2) {
                0 => format!("{a}(?{kind}{b}{pattern}){c}"),
                _ => format!("{a}(?{kind}{b}{c}){pattern}"),
            };
        }
        let options = Options { syntax: Syntax::Perl, encoding: Encoding::Bytes, ..Options::default() };
        let query = Query { invert: round % 2 == 0, ..query_with(&pattern, options) };
        let (dfa, letters) = query.language().unwrap();
        let ast = if query.invert { query.tree().clone() } else { whole(&query) };
        let nfa = query.nfa(&ast, Detail::Paths).unwrap();
        for line in &lines {
            let found =
                Backtracker::new(&nfa, Tactics::Plain).is_match(line.as_bytes(), &mut Budget::new(u64::MAX));
            assert_eq!(
                accepts(&dfa, &letters, line),
                found.unwrap() != query.invert,
                "{pattern} on {line:?}"
            );
        }
    }
}

#[test]
fn min_has_as_many_states_as_table_filling_finds() {
    let mut random = Random::with_seed(2);
    for _ in 0..500 {
        let len = 1 + random.below(20);
        let rows: Vec<_> =
            (0..len).map(|_| ([random.below(len), random.below(len)], random.below(4) == 0)).collect();
        let expand = |state: usize, successors: &mut Vec<usize>| {
            successors.extend(rows[state].0);
            Ok(rows[state].1)
        };
        let dfa = Dfa::explore(2, 0, expand).unwrap();
        let len = dfa.len();
        let mut differ: Vec<bool> =
            (0..len * len).map(|at| dfa.accepting[at / len] != dfa.accepting[at % len]).collect();
        for at in (0..len).flat_map(|_| 0..len * len) {
            differ[at] |= dfa.row(at / len).iter().zip(dfa.row(at % len)).any(|(p, q)| differ[p * len + q]);
        }
        let distinct = (0..len).filter(|p| (0..*p).all(|q| differ[p * len + q])).count();
        assert_eq!(hopcroft::minimize(&dfa).len(), distinct);
    }
}

#[test]
fn each_witness_of_a_difference_is_real_and_shortest() {
    let mut random = Random::with_seed(3);
    let lines = lines();
    for _ in 0..200 {
        let a = random.query();
        let b = random.query();
        let report: Value = serde_json::from_str(&compare(&a, &b, Form::Json).unwrap().1).unwrap();
        for (key, yes, no) in [("only_a", &a, &b), ("only_b", &b, &a)] {
            let witness = report[key].as_str();
            let differs = |line: &str| selects(yes, line) && !selects(no, line);
            assert!(witness.is_none_or(differs), "{report}");
            let mut shorter =
                lines.iter().filter(|line| witness.is_none_or(|witness| line.len() < witness.len()));
            assert!(!shorter.any(|line| differs(line)), "{report}");
        }
    }
}

#[test]
fn compare_names_each_relation() {
    let report = |a, b| compare(&query(a), &query(b), Form::Text).unwrap();
    assert_eq!(report("a", "a+"), (true, "equal\n".into()));
    assert_eq!(report("color", "colou?r"), (false, "subset\nonly --compare selects \"colour\"\n".into()));
    assert_eq!(report("a", r"\ba").1, "superset\nonly the pattern selects \"ba\"\n");
    assert!(report("^a+b?$", "^a*$").1.starts_with("overlap\n"));
    assert!(report("^a", "^b").1.starts_with("disjoint\n"));
}

#[test]
fn the_input_shown_makes_the_backtracker_slow_as_claimed() {
    const PLENTY: u64 = 300_000;
    let mut random = Random::with_seed(4);
    let mut seen = std::collections::BTreeSet::new();
    for _ in 0..600 {
        let pattern = random.pattern(4);
        let query = query_with(&pattern, Options { encoding: Encoding::Bytes, ..Options::default() });
        let nfa = Nfa::new(&whole(&query), Encoding::Bytes, Direction::Forward, Detail::Paths).unwrap();
        let steps = |[prefix, pump, suffix]: [&str; 3], n| {
            let line = [prefix, &pump.repeat(n), suffix].concat();
            let mut budget = Budget::new(PLENTY);
            let found = Backtracker::new(&nfa, Tactics::Plain).is_match(line.as_bytes(), &mut budget);
            found.map_or(PLENTY, |_| PLENTY - budget.left())
        };
        let report = json_view(&query, PatternView::Backtracking);
        let input = ["prefix", "pump", "suffix"].map(|part| report["input"][part].as_str().unwrap_or(""));
        let growth = report["growth"].as_str().unwrap();
        let is_so = match growth {
            "exponential" => steps(input, 12) == PLENTY || steps(input, 12) > 20 * steps(input, 6),
            "polynomial" => steps(input, 200) == PLENTY || steps(input, 200) > 3 * steps(input, 100),
            _ => ["a", "b", "ab", "a-"]
                .iter()
                .all(|pump| steps(["", pump, "-"], 200) < 3 * steps(["", pump, "-"], 100)),
        };
        assert!(is_so, "{pattern}: {report}");
        seen.insert(growth.to_owned());
    }
    assert_eq!(seen.len(), 3);
}

#[test]
fn backtracking_minds_empty_paths_and_priorities() {
    for (pattern, report) in [
        ("a*b", "linear\n"),
        ("(a|b)*c", "linear\n"),
        ("[ab]*a[ab]{40}", "linear\n"),
        ("(a*)*.*", "linear\n"),
        ("a*a*b", "polynomial\n"),
        ("(a+)+b", "exponential\n"),
        ("(a*)*", "exponential\n"),
        (r"(\w+ ?)*", "exponential\n"),
        ("(a+)+b|.*", "exponential\n"),
    ] {
        assert!(text(pattern, PatternView::Backtracking).starts_with(report), "{pattern}");
    }
}

#[test]
fn backtracking_counts_the_work_inside_a_lookahead() {
    let report = |pattern| {
        let query = query_with(pattern, Options { syntax: Syntax::Perl, ..Options::default() });
        pattern_view(&query, PatternView::Backtracking, Form::Text).unwrap_or_else(|error| error.to_string())
    };
    for (pattern, beginning) in [
        (r"(?=.*\d)(?=.*[A-Z]).{8,}", "linear\n"),
        ("(?<!ab)(?:(?!--).)*", "linear\n"),
        ("(?:(?!.*x).)*", "polynomial\n"),
        ("(?=(a+)+b).*", "exponential\n"),
        (r"(?!ab)(\w+ ?)*", "exponential\n"),
        ("(?!aa)(a+)+", "the cost may be exponential"),
        (".*(?<=a+b)", "backtracking does not apply"),
    ] {
        assert!(report(pattern).starts_with(beginning), "{pattern}: {}", report(pattern));
    }
}

#[test]
fn backtracking_warns_of_a_huge_but_bounded_number_of_paths() {
    for pattern in ["(a?){30}a{30}", r"x+|id(\w{1,20} ?){1,50}"] {
        let query = query(pattern);
        let mut budget = Budget::new(1_000_000);
        let report = json_view(&query, PatternView::Backtracking);
        assert_eq!(report["growth"], "linear");
        let nfa = query.nfa(&whole(&query), Detail::Paths).unwrap();
        let line = &report["slow_line"];
        let found =
            Backtracker::new(&nfa, Tactics::Plain).is_match(line.as_str().unwrap().as_bytes(), &mut budget);
        assert!(found.is_err(), "{pattern} on {line}");
    }
    assert_eq!(text("(a?){9}a{9}", PatternView::Backtracking), "linear\n");
}

#[test]
fn each_set_reads_back_and_stays_text() {
    let mut random = Random::with_seed(5);
    let points = b"\0\t\n\r\x1B !,-./09:AZ[\\]^_az\x7F\x80\xE9\xFF";
    for round in 0..600 {
        let encoding = [Encoding::Bytes, Encoding::Utf8][round % 2];
        let ranges = (0..1 + random.below(4)).map(|_| {
            let from = random.below(points.len());
            (points[from].into(), points[(from + random.below(3)).min(points.len() - 1)].into())
        });
        let mut set = CharSet::new(ranges);
        if random.below(2) == 0 {
            set = set.complement(encoding);
        }
        for (written, syntax) in [
            (write_ere(&Ast::class(set.clone()), encoding), Syntax::Extended),
            (write_set(&set, encoding), Syntax::Perl),
        ] {
            let reread =
                query_with(&written, Options { encoding, syntax, ..Options::default() }).tree().clone();
            let members =
                reread.nodes().filter_map(Ast::as_set).fold(CharSet::nothing(), |all, part| all.union(&part));
            assert_eq!(members, set, "{written}");
            assert!(!written.contains(|c: char| c.is_control() && c != '\t'), "{written:?}");
        }
    }
}

#[test]
fn views_read_as_a_person_would_write_them() {
    assert_eq!(
        text(r"\w[^a].", PatternView::Min),
        "4 states\n→  0   \\w → 1\n   1   [^a] → 2\n   2   . → 3\n * 3\n"
    );
    assert_eq!(text("a^", PatternView::Min), "0 states\n");
    assert_eq!(text("ab?c?", PatternView::Examples), "a\nab\nac\nabc\n");
    assert!(text("[ab]*a[ab]{9}", PatternView::Min).starts_with("1024 states\n"));
    for pattern in ["colou?r", r"\d{3}-\d{4}", r"\w+\s+Holmes", "(ab)+", "hello", "[ab]*a[ab]{9}"] {
        assert_eq!(text(pattern, PatternView::Regex).trim_end(), pattern);
    }
    assert!(text(r"[[:alpha:]-]*x", PatternView::Min).contains(r"(?!x)[[:alpha:]\-] → 0"));
    let pattern = r"^(a|b\.)+\b[x-z]{2,5}\1$";
    assert_eq!(write_ere(&query(pattern).tree().clone(), Encoding::Utf8), pattern);
}

#[test]
fn a_refusal_names_its_reason() {
    let refusal = |pattern, view| pattern_view(&query(pattern), view, Form::Text).unwrap_err().to_string();
    assert!(refusal("[ab]*a[ab]{40}", PatternView::Min).contains("the limit is 250000 states"));
    assert!(refusal("[ab]*a[ab]{7}c[ab]{7}a[ab]*", PatternView::Regex).contains("the regex is too large"));
    assert!(refusal(r"(a)\1", PatternView::Min).contains("backreference"));
}
