//! The text that a file must hold.

use super::random::{self, ASSERTIONS, CLASSES, LETTERS, Parts, REGULAR, pick};
use super::{Config, Matcher, Wanted, lines, search};
use crate::matcher::{Case, Engine, Polarity, Required};
use crate::syntax::{Encoding, Options, Syntax, fold_char};
use fastrand::Rng;

fn holds(formula: &Required, text: &str) -> bool {
    let fold = |c: char| char::from_u32(fold_char(c.into(), Encoding::Utf8)).unwrap();
    match formula {
        Required::Anything => true,
        Required::All(operands) => operands.iter().all(|operand| holds(operand, text)),
        Required::Any(operands) => operands.iter().any(|operand| holds(operand, text)),
        Required::Text(literal) => {
            assert!(!literal.text.is_empty() && !literal.text.contains(['\n', '\r', '\0']));
            let is_in_folded = text.chars().map(fold).collect::<String>().contains(&literal.folded());
            is_in_folded && (literal.case == Case::Folded || text.contains(&literal.text))
        }
    }
}

#[test]
fn the_formula_keeps_what_a_pattern_spells_out() {
    let cases = [
        (r"\w+", "anything"),
        (r"foo.*bar", r#""foo" and "bar""#),
        (r"ab[cd]e+", r#""abce" or "abde""#),
        (r"ab+c", r#""ab" and "bc""#),
        (r"colou?r", r#""colour" or "color""#),
        (r"(?i)KELVIN\b", r#""kelvin" in any case"#),
        (r"one\d*two|three", r#"("one" and "two") or "three""#),
        (r"(?<=key)\s*(?!no)(?=yes)\w", r#""key" and "yes""#),
        (r"a\r\nb", r#""a" and "b""#),
        (r"(ab){3}", r#""ababab""#),
        (r"(x\w+y){2}", r#""yx""#),
    ];
    let config =
        Config { options: Options { syntax: Syntax::Perl, ..Options::default() }, ..Config::default() };
    for (pattern, expected) in cases {
        assert_eq!(
            Matcher::new(&[pattern], &config).unwrap().required_text().to_string(),
            expected,
            "{pattern}"
        );
    }
}

#[test]
fn every_selected_line_holds_the_required_text() {
    let parts = Parts {
        leaves: &[LETTERS, LETTERS, LETTERS, LETTERS, CLASSES, ASSERTIONS, &["[abkA 1]", "[bk]", r"\r"]],
        groups: &["(", "(", "(", "(?=", "(?!", "(?<=", "(?>", "(?i:"],
        ..REGULAR
    };
    let random = &mut Rng::with_seed(1);
    let mut selected = 0;
    let mut excluded = 0;
    for round in 0..2_000 {
        let is_list = round % 10 == 0;
        let config = random::config(random, if is_list { Syntax::Fixed } else { Syntax::Perl });
        let word = |random: &mut Rng| (0..4).map(|_| pick(random, LETTERS)).collect();
        let patterns: Vec<String> =
            if is_list { (0..100).map(|_| word(random)).collect() } else { vec![parts.pattern(random, 2)] };
        let matcher = Matcher::new(&patterns, &config).unwrap();
        let formula = matcher.required_text();
        let text = String::from_utf8_lossy(&random::text(random, config.ending, 600)).into_owned();
        let Some((answers, _)) = search(&matcher, text.as_bytes(), Wanted::Any) else { continue };
        for line in lines(text.as_bytes(), config.ending) {
            let is_selected = answers.selected.contains(&line.end);
            let passes = holds(&formula, &text[line.clone()]);
            assert!(passes || !is_selected, "{patterns:?} in {config:?} needs {formula}: {:?}", &text[line]);
            selected += usize::from(is_selected && formula != Required::Anything);
            excluded += usize::from(!passes);
        }
    }
    assert!(selected > 3_000 && excluded > 20_000, "{selected} selected, {excluded} excluded");
}

#[test]
fn a_line_that_is_given_up_holds_the_required_text_too() {
    let required = |pattern: &str, engine| {
        let config = Config { engine, ..Config::default() };
        let mut matcher = Matcher::new(&[pattern], &config).unwrap();
        matcher.add_condition(&["also"], Polarity::Positive, &config).unwrap();
        matcher.required_text().to_string()
    };
    assert_eq!(required("main(.*)", Engine::Auto), r#""main" and "also""#);
    assert_eq!(required(r"main(.*)\1", Engine::Auto), r#""main""#);
    assert_eq!(required("main(.*)", Engine::Backtrack), "anything");
}
