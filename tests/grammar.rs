//! Grammar mode from the command line, and the example grammars.

mod common;

use std::io::{Seek, Write};
use std::process::{Command, Output};

/// Runs kgrep among the example grammars, with `input` as its standard input.
fn run(args: &[&str], input: &str) -> Output {
    let mut stdin = tempfile::tempfile().unwrap();
    stdin.write_all(input.as_bytes()).and_then(|()| stdin.rewind()).unwrap();
    let mut kgrep = Command::new(common::KGREP);
    kgrep.current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/grammars")).env_remove("LC_ALL");
    kgrep.args(args).stdin(stdin).output().unwrap()
}

#[track_caller]
fn prints(args: &[&str], input: &str, expected: &str) {
    let output = run(args, input);
    assert_eq!(String::from_utf8_lossy(&output.stderr), "");
    assert_eq!(String::from_utf8_lossy(&output.stdout), expected);
}

#[track_caller]
fn complains(args: &[&str], input: &str, status: i32, phrases: &[&str]) -> String {
    let output = run(args, input);
    let message = String::from_utf8_lossy(&output.stderr);
    assert!(phrases.iter().all(|phrase| message.contains(phrase)), "{message}");
    assert_eq!(output.status.code(), Some(status));
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn a_call_is_printed_whole_however_deep_it_nests() {
    let deep = format!("f{}x{}", "(".repeat(40), ")".repeat(40));
    let input = format!("y = f(g(1), \")\") + {deep};\nf(g(1)\n");
    prints(&["-o", "--rule", "'f' parens"], &input, &format!("f(g(1), \")\")\n{deep}\n"));
}

#[test]
fn broken_records_are_found_at_every_depth() {
    let record = |depth: usize, core: &str| format!("{}{core}{}\r\n", "[".repeat(depth), "]".repeat(depth));
    let input: String = (1..=20).flat_map(|depth| [record(depth, "1"), record(depth, "1,")]).collect();
    let broken: String = (1..=20).map(|depth| format!("{}:{}", 2 * depth, record(depth, "1,"))).collect();
    prints(&["-nvx", "--rule", "json"], &input, &broken);
}

#[test]
fn the_options_of_a_pattern_apply() {
    let rule = ["--rule", "S -> aSb | ab"];
    let input = "AABB\nxaabb\nab c\nba\n";
    let with = |options: &[&'static str]| [options, &rule].concat();
    prints(&with(&["-iw"]), input, "AABB\nab c\n");
    prints(&with(&["-ob"]), input, "6:aabb\n11:ab\n");
    prints(&with(&["-c", "--not", "c"]), input, "1\n");
    prints(&with(&["-xi", "-A1"]), input, "AABB\nxaabb\n");
    prints(&["--multiline", "-n", "--rule", "'f' parens"], "x\nf(1,\n  (2))\nf(\n", "2:f(1,\n3:  (2))\n");
}

#[test]
fn both_engines_print_the_same() {
    let input = "(()())x(\n)(\n((((((((((((((()))))))))))))))\n";
    for engine in ["--engine=auto", "--engine=cyk"] {
        let expected = "1:(()())\n3:((((((((((((((()))))))))))))))\n";
        prints(&[engine, "-no", "--rule", "S -> ε | SS | (S)"], input, expected);
    }
}

#[test]
fn a_line_over_budget_is_reported_and_the_search_goes_on() {
    let palindrome = |half: &str| format!("{half}{}\n", half.chars().rev().collect::<String>());
    let input = [palindrome("ab"), palindrome(&"a".repeat(5_000)), palindrome("ba")].concat();
    let args = ["-x", "--budget", "10000", "--rule", "S -> aSa | bSb | ε"];
    assert_eq!(complains(&args, &input, 2, &[":2", "--budget"]), "abba\nbaab\n");
}

#[test]
fn a_mistake_is_pointed_at_and_an_empty_language_warned_of() {
    complains(&["--rule", "list = '[' itme ']'"], "", 2, &[":1:12", "itme", "^"]);
    complains(&["--rule", "S -> aS"], "a\n", 1, &["empty"]);
}

#[test]
fn the_arithmetic_example_finds_malformed_formulas() {
    let input = "2 * (x + 1)\n-max(a, 2^-b) % 1e3\n2 * (x + 1\n1 +* 2\nf(,)\n";
    prints(&["-vx", "--grammar", "arithmetic.ebnf"], input, "2 * (x + 1\n1 +* 2\nf(,)\n");
    prints(&["-x", "--grammar", "arithmetic.ebnf", "--explain=count"], "1 - 2 - -3^4\n", "1:1 - 2 - -3^4\n");
}

#[test]
fn the_assignment_example_passes_comparisons_and_double_parentheses() {
    let suspect = "if (x = f(y))\nwhile (a[i] = b && g(c))\n";
    let sound = "if (x == f(y)) z = 1;\nif (a <= b || c != '=')\nwhile ((c = next()))\nif (eq(s, \"a=b\"))\n";
    prints(&["--grammar", "assignment-in-condition.ebnf"], &format!("{sound}{suspect}"), suspect);
}

#[test]
fn the_generic_type_example_takes_the_outermost_type() {
    let input = "fn f(x: Vec<Option<(u8, &'a [T])>>) if a < b {\nstd::map<int, std::vector<char*>> m;\n";
    let expected = "Vec<Option<(u8, &'a [T])>>\nstd::map<int, std::vector<char*>>\n";
    prints(&["-o", "--grammar", "generic-type.ebnf"], input, expected);
}

#[test]
fn the_url_example_leaves_out_the_punctuation_around_an_address() {
    let input = "(see https://example.org/Ada_(language)). Or HTTP://10.0.0.1:80/?q=1, not 10.0.0.256\n";
    prints(
        &["-o", "--grammar", "url.abnf"],
        input,
        "https://example.org/Ada_(language)\nHTTP://10.0.0.1:80/?q=1\n",
    );
    prints(&["-ow", "--grammar", "url.abnf", "--rule", "ipv4"], input, "10.0.0.1\n");
}
