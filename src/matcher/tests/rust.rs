//! The syntax of the `regex` crate, held to that crate.

use super::random::{self, ASSERTIONS, CLASSES, GROUPS, LETTERS, Parts};
use super::{Config, Engine, Found, Matcher, Text, Wanted, every_engine};
use crate::automata::LineEnding;
use crate::matcher::Error;
use crate::syntax::{Ast, Encoding, Options, Syntax};
use fastrand::Rng;

fn config(options: Options, ending: LineEnding) -> Config {
    Config {
        options: Options { syntax: Syntax::Rust, ..options },
        ending,
        budget: 1_000_000,
        ..Config::default()
    }
}

#[test]
fn matches_in_a_whole_text_are_those_of_the_regex_crate() {
    let parts = Parts {
        leaves: &[
            LETTERS,
            LETTERS,
            CLASSES,
            ASSERTIONS,
            &[r"\n", r"\r", r"(?-u:\xD1)", r"(?-u:\W)", r"(?:\<)", r"(?i:я)", "[a-k&&[^b]]"],
        ],
        groups: GROUPS,
        repeats: &["*", "+", "?", "*?", "+?", "??", "{2}", "{1,3}?"],
    };
    let random = &mut Rng::with_seed(1);
    let mut with_matches = 0;
    for _ in 0..400 {
        // The LF keeps the pattern from being searched line by line.
        let pattern = parts.pattern(random, 1) + r"|~\n";
        let ending = random::pick(random, &[LineEnding::Lf, LineEnding::CrLf]);
        let base =
            config(Options { multiline: true, dot_matches_lf: random.bool(), ..Options::default() }, ending);
        let ast = base.parse(&[&pattern]).unwrap().0.ast;
        // The crate also finds empty matches inside a character, and ends an empty loop in its own way.
        let has_empty_round = |node: &Ast| matches!(node, Ast::Repeat { sub, .. } if sub.min_len() == 0);
        if ast.min_len() == 0
            || ast.nodes().any(has_empty_round)
            || (pattern.contains(r"\B") && pattern.contains("-u"))
        {
            continue;
        }
        let text = String::from_utf8_lossy(&random::text(random, ending, 150)).into_owned();
        let mut builder = regex::bytes::RegexBuilder::new(&pattern);
        builder
            .multi_line(true)
            .crlf(ending == LineEnding::CrLf)
            .dot_matches_new_line(base.options.dot_matches_lf);
        let expected: Vec<_> =
            builder.build().unwrap().find_iter(text.as_bytes()).map(|found| found.range()).collect();
        for config in every_engine(base).filter(|config| config.engine != Engine::Backtrack) {
            let matcher = Matcher::new(&[&pattern], &config).unwrap();
            let mut found = Found::default();
            matcher.scratch().find_in_whole(Text::new(text.as_bytes()), Wanted::Spans, &mut found).unwrap();
            assert_eq!(found.spans, expected, "{pattern} in {config:?} on {text:?}");
        }
        with_matches += usize::from(!expected.is_empty());
    }
    assert!(with_matches > 80, "{with_matches}");
}

#[test]
fn what_no_line_can_hold_is_refused() {
    let refusal = |pattern: &str, options, ending| match Matcher::new(&[pattern], &config(options, ending)) {
        Err(Error::Syntax(error, _)) => error.kind.ripgrep_message().lines().next().map(str::to_owned),
        _ => None,
    };
    let plain = Options::default();
    let not_allowed = |escape: &str| Some(format!("the literal \"{escape}\" is not allowed in a regex"));
    assert_eq!(refusal(r"a\nb", plain, LineEnding::Lf), not_allowed(r"\n"));
    assert_eq!(refusal(r"a\r", plain, LineEnding::CrLf), not_allowed(r"\r"));
    assert_eq!(refusal(r"[\r\n]", plain, LineEnding::CrLf), not_allowed(r"\n"));
    assert_eq!(refusal(r"\x00", plain, LineEnding::Nul), not_allowed(r"\0"));
    assert_eq!(refusal(r"[\na]\r\x00", plain, LineEnding::Lf), None);
    assert_eq!(refusal(r"a\nb", Options { multiline: true, ..plain }, LineEnding::Lf), None);
    assert!(refusal(r"\x00", Options { refuses_nul: true, ..plain }, LineEnding::Lf).is_some());
    assert!(refusal(r"\pL", Options { encoding: Encoding::Bytes, ..plain }, LineEnding::Lf).is_some());
}

#[test]
fn an_error_points_into_its_own_pattern() {
    let Err(error) =
        crate::syntax::parse(&["ab", "c[d"], &config(Options::default(), LineEnding::Lf).options)
    else {
        panic!("the bracket is never closed");
    };
    assert_eq!((error.index, error.offset), (1, 1));
    assert!(error.kind.ripgrep_message().contains("(?:ab)|(?:c[d)"));
}
