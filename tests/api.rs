//! The library, as a program that depends on it sees it.

mod common;

use common::Random;
use kgrep::{ErrorKind, Grammar, GrammarBuilder, Matches, Notation, Regex, RegexBuilder, Syntax};
use std::ops::Range;

fn perl(pattern: &str) -> Regex {
    RegexBuilder::new(pattern).syntax(Syntax::Perl).build().unwrap()
}

fn ranges(matches: Result<Matches, kgrep::Error>) -> Vec<Range<usize>> {
    matches.unwrap().map(|found| found.range()).collect()
}

fn texts<'t>(matches: Result<Matches<'t>, kgrep::Error>) -> Vec<&'t str> {
    matches.unwrap().map(|found| str::from_utf8(found.as_bytes()).unwrap()).collect()
}

#[test]
fn each_syntax_reads_its_own_way() {
    let text = "a|ab ab";
    for (syntax, expected) in [
        (Syntax::Extended, &["a", "ab", "ab"][..]),
        (Syntax::Perl, &["a", "a", "a"]),
        (Syntax::Basic, &["a|ab"]),
        (Syntax::Fixed, &["a|ab"]),
    ] {
        let regex = RegexBuilder::new("a|ab").syntax(syntax).build().unwrap();
        assert_eq!(texts(regex.find_iter(text)), expected, "{syntax:?}");
    }
}

#[test]
fn a_text_may_be_a_string_or_any_bytes() {
    let word = Regex::new(r"\w+").unwrap();
    assert_eq!(texts(word.find_iter(&String::from("été, 中"))), ["été", "中"]);
    assert_eq!(ranges(word.find_iter(b"a\xFF\0bc")), [0..1, 3..5]);
    assert_eq!(word.find(&Vec::new()), Ok(None));
}

#[test]
fn anchors_see_lines_and_only_lf_ends_one() {
    assert_eq!(texts(Regex::new("^.+$").unwrap().find_iter("a\r\n\nb")), ["a\r", "b"]);
    assert_eq!(texts(Regex::new(r"a\s[^x]b").unwrap().find_iter("a\n\nb")), ["a\n\nb"]);
    assert_eq!(ranges(perl(r"\Aa|a\z").find_iter("a\na\na")), [0..1, 4..5]);
    let whole = RegexBuilder::new("a+").whole_line(true).ignore_case(true).build().unwrap();
    assert_eq!(texts(whole.find_iter("ab\naA\nba")), ["aA"]);
}

#[test]
fn an_empty_match_never_touches_the_one_before_or_splits_a_character() {
    assert_eq!(ranges(Regex::new("a*").unwrap().find_iter("éaé")), [0..0, 2..3, 5..5]);
    assert_eq!(ranges(Grammar::new("S -> aSb | ε").unwrap().find_iter("éabé")), [0..0, 2..4, 6..6]);
}

#[test]
fn captures_are_found_by_number_and_by_name() {
    let regex = perl(r"id=\K(?<sign>-)?(?<digits>\d+)(?=( \w+))");
    let captures = regex.captures("x\nid=17 ann").unwrap().unwrap();
    let groups = [0, 1, 2, 3, 4].map(|number| captures.get(number).map(|group| group.range()));
    assert_eq!(groups, [Some(5..7), None, Some(5..7), Some(7..11), None]);
    assert_eq!(["digits", "sign", "other"].map(|name| captures.name(name)), [captures.get(2), None, None]);
    assert!(regex.captures("id=").unwrap().is_none());
}

#[test]
fn lookaround_and_references_work_on_every_line_of_a_long_text() {
    let text = "key = v1\nso so\n".repeat(40);
    for (pattern, expected) in [
        (r"(?<=^key\s*=\s*)\w+$", "v1"),
        (r"(?<=1\n)\w+", "so"),
        (r"\w+(?=\nso)", "v1"),
        (r"^(?!key)\w+", "so"),
        (r"^(\w+) \1$", "so so"),
    ] {
        assert_eq!(texts(perl(pattern).find_iter(&text)), [expected; 40], "{pattern}");
    }
}

#[test]
fn a_mistake_says_where_it_is() {
    let pieces = [
        (Regex::new("ab(c").unwrap_err(), "at byte 2: "),
        (Regex::new("((a{999}){999}){999}").unwrap_err(), "the pattern is too big"),
        (Grammar::new("s = 'a'\n  | t").unwrap_err(), "line 2, column 5: no rule is named t"),
        (GrammarBuilder::new("s = t").start("s").build().unwrap_err(), "line 1, column 5: "),
        (GrammarBuilder::new("s = 'a'").start("s t").build().unwrap_err(), "line 1, column 3 of the start: "),
    ];
    for (error, beginning) in pieces {
        assert_eq!(error.kind(), ErrorKind::Invalid);
        assert!(error.to_string().starts_with(beginning), "{error}");
    }
    assert_eq!(Regex::new("ab(c").unwrap_err().offset(), Some(2));
    assert_eq!(Grammar::new("s = 'é'\n  | t").unwrap_err().offset(), Some(13));
}

#[test]
fn a_search_over_budget_fails_and_the_next_one_works() {
    let long = "a".repeat(3_001);
    let square = RegexBuilder::new(r"^(a+)\1$").budget(1_000).build().unwrap();
    assert_eq!(square.is_match(&long).unwrap_err().kind(), ErrorKind::OverBudget);
    assert_eq!(square.is_match("aaaa"), Ok(true));

    let palindrome =
        GrammarBuilder::new("S -> aSa | bSb | ε").whole_line(true).budget(9_000).build().unwrap();
    assert_eq!(palindrome.find(&long).unwrap_err().kind(), ErrorKind::OverBudget);
    assert_eq!(palindrome.is_match("abba"), Ok(true));

    let regular = RegexBuilder::new("(?=a)(a+)+b").syntax(Syntax::Perl).budget(0).build().unwrap();
    assert_eq!(regular.is_match(&long), Ok(false));
}

#[test]
fn a_grammar_takes_a_notation_a_start_and_the_text_of_a_file() {
    let rules = "\u{feff}list = item *(\",\" item)\r\nitem = 1*DIGIT / \"(\" list \")\"\r\n";
    let mut builder = GrammarBuilder::new(rules);
    let list = builder.notation(Notation::Abnf).build().unwrap();
    assert_eq!(texts(list.find_iter("1,(2,3) (4")), ["1,(2,3)", "4"]);
    let item = builder.start("item").build().unwrap();
    assert_eq!(texts(item.find_iter("1,(2,3) (4")), ["1", "(2,3)", "4"]);

    let call = GrammarBuilder::new("'max' parens").ignore_case(true).build().unwrap();
    assert_eq!(texts(call.find_iter("MAX(a,\n    f(b)) max(")), ["MAX(a,\n    f(b))"]);
}

#[test]
fn threads_share_what_is_compiled() {
    let regex = Regex::new(r"\[[0-9]+\]").unwrap();
    let grammar = Grammar::new("json").unwrap();
    let search = |depth: usize| {
        let regex = regex.clone();
        let grammar = grammar.clone();
        std::thread::spawn(move || {
            let text = format!("{}7{}", "[".repeat(depth), "]".repeat(depth));
            [regex.find(&text), grammar.find(&text)].map(|found| found.unwrap().unwrap().range())
        })
    };
    for (depth, thread) in (1..).zip(Vec::from_iter((1..20).map(search))) {
        assert_eq!(thread.join().unwrap(), [depth - 1..depth + 2, 0..2 * depth + 1]);
    }
}

#[test]
fn the_deepest_nesting_fits_the_stack_of_an_ordinary_thread() {
    let nested = |open: &str, core: &str, close: &str| open.repeat(1_000) + core + &close.repeat(1_000);
    assert_eq!(texts(Regex::new(&nested("(x", "a", "|b)")).unwrap().find_iter("xxb")), ["xxb"]);
    assert_eq!(texts(perl(&nested("(?=.", "a", "|b)")).find_iter("b")), [""]);
    assert_eq!(texts(Grammar::new(&nested("('x'", "'a'", "|'b')")).unwrap().find_iter("xxb")), ["xxb"]);
    for (notation, head, or) in [
        (Notation::Abnf, "root = ", "/"),
        (Notation::W3c, "root ::= ", "|"),
        (Notation::Iso, "root = ", "|"),
        (Notation::Gbnf, "root ::= ", "|"),
    ] {
        let rule = head.to_owned() + &nested("(\"x\" ", "\"a\"", &format!(" {or} \"b\")"));
        let grammar = GrammarBuilder::new(&rule).notation(notation).build().unwrap();
        assert_eq!(texts(grammar.find_iter("xxb")), ["xxb"], "{notation:?}");
    }
}

/// A pattern that means the same in ERE, in Perl's syntax and to the `regex` crate. No loop's body
/// can be empty, since engines differ on where such a loop stops.
fn random_pattern(random: &mut Random, depth: usize) -> String {
    let reading = random.pick(&["a", "a", "b", "b", "é", " ", "\n", ".", "[^a]", "[ab]", r"\w", r"\s"]);
    let repeat = random.pick(&["", "", "", "*", "+", "?", "{2}", "{1,3}"]);
    match random.below(if depth == 0 { 4 } else { 14 }) {
        0 => random.pick(&["^", "$", r"\b", r"\B"]).into(),
        1..=3 => format!("{reading}{repeat}"),
        4 | 5 => format!("({}{reading}){repeat}", random_pattern(random, depth - 1)),
        6 | 7 => format!("({}|{})", random_pattern(random, depth - 1), random_pattern(random, depth - 1)),
        _ => random_pattern(random, depth - 1) + &random_pattern(random, depth - 1),
    }
}

/// Short, or long enough for the vector filters.
fn random_text(random: &mut Random, letters: &[char]) -> String {
    let len = if random.one_in(2) { random.below(12) } else { 130 + random.below(70) };
    (0..len).map(|_| random.pick(letters)).collect()
}

fn patterns_and_texts(seed: u64) -> impl Iterator<Item = (String, String)> {
    let mut random = Random::with_seed(seed);
    (0..600).map(move |_| {
        let letters = random.pick(&[['a', 'a', 'a', 'b', ' ', '\n'], ['a', 'b', 'é', ' ', '\n', '\r']]);
        (random_pattern(&mut random, 3), random_text(&mut random, &letters))
    })
}

fn oracle(pattern: &str) -> regex::Regex {
    regex::Regex::new(&format!("(?m){pattern}")).unwrap()
}

#[test]
fn perl_syntax_finds_what_the_regex_crate_finds() {
    for (pattern, text) in patterns_and_texts(1) {
        let ours = perl(&pattern);
        let theirs = oracle(&pattern);
        let case = format!("{pattern:?} on {text:?}");
        let expected = Vec::from_iter(theirs.find_iter(&text).map(|found| found.range()));
        assert_eq!(ranges(ours.find_iter(&text)), expected, "{case}");
        assert_eq!(ours.is_match(&text), Ok(!expected.is_empty()), "{case}");
        let our_groups = ours.captures(&text).unwrap();
        let their_groups = theirs.captures(&text);
        for number in 0..theirs.captures_len() {
            let found = our_groups.as_ref().and_then(|groups| Some(groups.get(number)?.range()));
            let expected = their_groups.as_ref().and_then(|groups| Some(groups.get(number)?.range()));
            assert_eq!(found, expected, "group {number} of {case}");
        }
    }
}

#[test]
fn iterating_replacing_and_splitting_agree_with_the_regex_crate() {
    for (round, (pattern, text)) in patterns_and_texts(6).enumerate() {
        // Now and then the text takes several stretches.
        let text = text.repeat(if round % 4 == 0 { 12 } else { 1 });
        let pattern = format!("({pattern})");
        let ours = perl(&pattern);
        let theirs = oracle(&pattern);
        let case = format!("{pattern:?} on {text:?}");

        let lazily = ours.find_lazily(&text).map(|found| found.unwrap().range());
        assert!(lazily.eq(theirs.find_iter(&text).map(|found| found.range())), "{case}");
        let last = theirs.captures_len() - 1;
        let groups = ours.captures_iter(&text).map(|all| Some(all.unwrap().get(last)?.range()));
        assert!(groups.eq(theirs.captures_iter(&text).map(|all| Some(all.get(last)?.range()))), "{case}");
        assert_eq!(ours.replace_all(&text, "<${1}$$>"), Ok(theirs.replace_all(&text, "<${1}$$>")), "{case}");
        assert!(ours.split(&text).map(Result::unwrap).eq(theirs.split(&text)), "{case}");
        for (start, _) in text.char_indices().step_by(1 + text.len() / 8) {
            let found = ours.find_at(&text, start).unwrap().map(|found| found.range());
            assert_eq!(found, theirs.find_at(&text, start).map(|found| found.range()), "{start}, {case}");
        }
    }
}

#[test]
fn a_long_list_of_words_is_found_from_any_start() {
    let words = Vec::from_iter((0..200).map(|number| format!("é{}k", number * 7)));
    let text = String::from_iter((0..300).map(|number| format!("É{number}K\né{number}k ")));
    for (ignore_case, whole_line) in [(false, false), (true, false), (true, true)] {
        let text = if whole_line { text.replace(' ', "\n") } else { text.clone() };
        let ours =
            RegexBuilder::new(&words.join("|")).ignore_case(ignore_case).whole_line(whole_line).build();
        let flags = if ignore_case { "i" } else { "" };
        let edges = if whole_line { ["^", "$"] } else { ["", ""] };
        let theirs = oracle(&edges.join(&format!("(?{flags}:{})", words.join("|"))));
        let ours = ours.unwrap();
        assert_eq!(
            ranges(ours.find_iter(&text)),
            Vec::from_iter(theirs.find_iter(&text).map(|it| it.range()))
        );
        for (start, _) in text.char_indices() {
            let found = ours.find_at(&text, start).unwrap().map(|found| found.range());
            assert_eq!(found, theirs.find_at(&text, start).map(|found| found.range()), "from {start}");
        }
    }
}

#[test]
fn the_matching_lines_of_a_reader_are_those_that_match_alone() {
    for (pattern, text) in patterns_and_texts(7) {
        let regex = perl(&pattern);
        let theirs = oracle(&pattern);
        let numbered = (1..).zip(text.split_terminator('\n'));
        let expected = numbered.filter(|(_, line)| theirs.is_match(line)).map(|(at, line)| (at, line.into()));
        let found = regex.matching_lines(text.as_bytes()).map(Result::unwrap);
        assert_eq!(Vec::from_iter(found), Vec::from_iter(expected), "{pattern:?} on {text:?}");
    }
}

#[test]
fn the_first_match_of_a_grammar_costs_nothing_for_the_text_after_it() {
    let deep = "(".repeat(30) + &")".repeat(30);
    let text = format!("x {deep} ").repeat(5_000);
    let grammar = GrammarBuilder::new("s = '(' s* ')'").budget(10_000).build().unwrap();
    assert_eq!(grammar.find_iter(&text).unwrap_err().kind(), ErrorKind::OverBudget);
    assert_eq!(grammar.find(&text).unwrap().unwrap().as_str(), deep);
    assert_eq!(grammar.is_match(&text), Ok(true));
}

#[test]
fn a_parse_tree_has_the_rules_as_they_were_written() {
    fn outline(tree: &kgrep::Tree) -> String {
        let parts = Vec::from_iter(tree.children().map(|part| outline(&part)));
        format!("{}[{}]", tree.rule(), parts.join(" "))
    }
    let sum = Grammar::new("sum = term ('+' term)* ; term = digit | '(' sum ')' ; digit = /[0-9]/").unwrap();
    let tree = sum.parse("x = 1+(2)").unwrap().unwrap();
    assert_eq!(outline(&tree), "sum[term[digit[]] term[sum[term[digit[]]]]]");
    let captures = sum.captures("x = 1+(2)").unwrap().unwrap();
    assert_eq!(["sum", "term"].map(|name| captures.name(name).unwrap().range()), [4..9, 4..5]);

    let sensitive = Grammar::new("S -> abc | aSBc\ncB -> Bc\nbB -> bb").unwrap();
    assert_eq!(sensitive.is_match("aabbcc"), Ok(true));
    assert_eq!(sensitive.parse("aabbcc").unwrap_err().kind(), ErrorKind::Invalid);
}

#[test]
fn the_longest_match_starts_where_the_first_does() {
    for (pattern, text) in patterns_and_texts(2) {
        let longest = Regex::new(&pattern).unwrap().find(&text).unwrap().map(|found| found.range());
        let first = oracle(&pattern).find(&text).map(|found| found.range());
        let agree = match (&longest, &first) {
            (Some(longest), Some(first)) => longest.start == first.start && longest.end >= first.end,
            _ => longest == first,
        };
        assert!(agree, "{pattern:?} on {text:?}: {longest:?} and {first:?}");
    }
}

#[test]
fn a_grammar_of_one_terminal_is_that_pattern() {
    for (pattern, text) in patterns_and_texts(3).take(200) {
        let regex = Regex::new(&pattern).unwrap();
        let terminal = format!("/{}/", pattern.replace('\n', r"\n"));
        let found = ranges(Grammar::new(&terminal).unwrap().find_iter(&text));
        assert_eq!(found, ranges(regex.find_iter(&text)), "{terminal} on {text:?}");
    }
}

#[test]
fn whole_lines_are_those_between_anchors() {
    for (pattern, text) in patterns_and_texts(4) {
        let regex = RegexBuilder::new(&pattern).syntax(Syntax::Perl).whole_line(true).build().unwrap();
        let expected =
            Vec::from_iter(oracle(&format!("^(?:{pattern})$")).find_iter(&text).map(|it| it.range()));
        assert_eq!(ranges(regex.find_iter(&text)), expected, "{pattern:?} on {text:?}");
    }
}

/// Where the parenthesis at `start` is closed, if one is there and holds only `(`, `)` and `others`.
fn closing(text: &str, start: usize, others: &str) -> Option<usize> {
    let mut depth = 0;
    let mut inside = text[start..].chars().take_while(|&c| "()".contains(c) || others.contains(c));
    let last = inside.position(|c| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        depth <= 0
    })?;
    (last > 0).then_some(start + last + 1)
}

#[test]
fn a_grammar_nests_within_lines_or_across_them() {
    let mut random = Random::with_seed(5);
    for (others, whole_line) in [("a", false), ("a", true), ("a\n", false), ("a\n", true)] {
        let terminals: String = others.chars().map(|c| format!(" | {c:?}")).collect();
        let grammar =
            GrammarBuilder::new(&format!("s = '(' (s{terminals})* ')'")).whole_line(whole_line).build();
        let grammar = grammar.unwrap();
        for text in (0..200).map(|_| random_text(&mut random, &['(', '(', '(', ')', ')', ')', 'a', '\n'])) {
            let is_edge =
                |at: usize| !whole_line || text.as_bytes().get(at).is_none_or(|&byte| byte == b'\n');
            let mut expected: Vec<Range<usize>> = Vec::new();
            for start in (0..text.len()).filter(|start| is_edge(start.wrapping_sub(1))) {
                if expected.last().is_none_or(|last| last.end <= start) {
                    expected.extend(
                        closing(&text, start, others).filter(|&end| is_edge(end)).map(|end| start..end),
                    );
                }
            }
            assert_eq!(grammar.is_match(&text), Ok(!expected.is_empty()), "{text:?}");
            assert_eq!(ranges(grammar.find_iter(&text)), expected, "{text:?}");
        }
    }
}
