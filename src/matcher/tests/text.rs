//! Text as people save it: CRLF, decomposed accents and old code pages.

use super::random::{self, REGULAR};
use super::{Config, Matcher, Wanted, every_engine, search};
use crate::automata::LineEnding;
use crate::syntax::{Extent, Options, Syntax};
use fastrand::Rng;

fn as_kgrep(options: Options) -> Config {
    Config {
        options: Options { equates_forms: true, ..options },
        ending: LineEnding::CrLf,
        ..Config::default()
    }
}

/// The matches that are not empty, on which every engine must agree.
fn matches<'t>(patterns: &[&str], base: Config, text: &'t str) -> Vec<&'t str> {
    let run =
        |config| search(&Matcher::new(patterns, &config).unwrap(), text.as_bytes(), Wanted::Spans).unwrap().0;
    let answers = run(base);
    every_engine(base).for_each(|config| assert_eq!(run(config), answers, "{patterns:?} in {config:?}"));
    answers.spans.into_iter().filter(|span| !span.is_empty()).map(|span| &text[span]).collect()
}

#[test]
fn only_the_part_that_names_cr_sees_it() {
    let extended = as_kgrep(Options::default());
    let text = "foo\r\nbar\nx\r\n";
    assert_eq!(matches(&["^[^\r]+$"], extended, text), ["foo", "bar", "x"]);
    assert_eq!(matches(&[r"foo$|x\r"], extended, text), ["foo", "x\r"]);
    assert_eq!(matches(&["f.*", r"x\r$"], extended, text), ["foo", "x\r"]);
    assert_eq!(matches(&["^(foo|x[\r;])$"], extended, text), ["foo", "x\r"]);
    assert_eq!(
        matches(&["foo", "x\r"], as_kgrep(Options { extent: Extent::Line, ..Options::default() }), text),
        ["foo", "x\r"]
    );
    let perl = as_kgrep(Options { syntax: Syntax::Perl, ..Options::default() });
    assert_eq!(matches(&[r"^.+(?<!\r)$"], perl, text), ["bar"]);
}

#[test]
fn an_alternative_that_names_cr_changes_no_other() {
    let random = &mut Rng::with_seed(1);
    for _ in 0..300 {
        let config = Config { ending: LineEnding::CrLf, ..random::config(random, Syntax::Extended) };
        let pattern = REGULAR.pattern(random, 1);
        let mut text = random::text(random, LineEnding::CrLf, 300);
        text.push(b'\n');
        let selected = |patterns: &[&str]| {
            search(&Matcher::new(patterns, &config).unwrap(), &text, Wanted::Any).unwrap().0.selected
        };
        assert_eq!(
            selected(&[&pattern, r"~\r"]),
            selected(&[&pattern]),
            "{pattern} in {config:?} on {}",
            text.escape_ascii()
        );
    }
}

#[test]
fn literal_text_is_found_composed_and_decomposed() {
    let extended = as_kgrep(Options::default());
    let text = "caf\u{e9} cafe\u{301} cafe CAFE\u{301}\n";
    let both = ["caf\u{e9}", "cafe\u{301}"];
    for pattern in both {
        assert_eq!(matches(&[pattern], extended, text), both);
        assert_eq!(
            matches(&[pattern], as_kgrep(Options { syntax: Syntax::Fixed, ..Options::default() }), text),
            both
        );
        assert_eq!(matches(&[pattern, "1", "2", "3"], extended, text), both);
        assert_eq!(
            matches(&[pattern], as_kgrep(Options { ignore_case: true, ..Options::default() }), text).len(),
            3
        );
        assert_eq!(
            matches(&[pattern], as_kgrep(Options { syntax: Syntax::Perl, ..Options::default() }), text),
            [pattern]
        );
        // A repeat takes the whole letter, and no more.
        assert_eq!(
            matches(&[&format!("{pattern}{{2}}")], extended, "cafe\u{301}\u{e9}\n"),
            ["cafe\u{301}\u{e9}"]
        );
    }
    assert_eq!(matches(&["\u{d55c}+"], extended, "\u{1112}\u{1161}\u{11ab}\n"), ["\u{1112}\u{1161}\u{11ab}"]);
    // A character that is given by its number is that character.
    assert_eq!(matches(&[r"caf\x{e9}"], extended, text), ["caf\u{e9}"]);
    let required = Matcher::new(&["caf\u{e9}"], &extended).unwrap().required_text();
    assert_eq!(required.to_string(), format!("{:?} or {:?}", both[0], both[1]));
}

#[test]
fn a_code_page_is_needed_only_for_what_windows_1252_lacks() {
    let needs =
        |patterns: &[&str]| Matcher::new(patterns, &as_kgrep(Options::default())).unwrap().needs_code_page();
    for pattern in ["я", "[a-zа-я]", r"\p{Cyrillic}", r"\x{4e2d}", "o\u{30b}"] {
        assert!(needs(&[pattern]), "{pattern}");
    }
    for pattern in [r"\w.\s", "[^я]", "(?i)kµ", "e\u{301}", "é€", r"\P{Cyrillic}"] {
        assert!(!needs(&[pattern]), "{pattern}");
    }
    assert!(needs(&["я"; 100]) && !needs(&["é"; 100]));
}
