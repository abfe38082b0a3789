//! A search that pauses finds what one that does not finds.

use super::random::{self, GROUPS, Parts, REGULAR};
use super::{Config, Engine, Found, Matcher, SMALL, Wanted};
use crate::automata::{LineEnding, OverBudget};
use crate::matcher::Cursor;
use crate::scan::Text;
use crate::syntax::Syntax;
use fastrand::Rng;

const WITH_CONTEXT: Parts = Parts {
    leaves: &[random::LETTERS, random::LETTERS, random::CLASSES, random::ASSERTIONS],
    groups: &[GROUPS[0], "(?=", "(?!", "(?<=", "(?<!", "(?>"],
    repeats: REGULAR.repeats,
};

/// Literals, which have paths of their own, and what ties a match to where the search began.
const SPECIAL: &[&str] = &[
    "ab",
    "aя",
    "a b|ka",
    r"\w+ ab",
    r"\Ga",
    r"\G\w",
    r"\Aa|b\z",
    r"a(*COMMIT)b",
    r"a+(*SKIP)b",
    r"(a)\1",
    r"a\Kb?",
    "a|ab|ba|kя|bab|k",
];

fn by_stretches(matcher: &Matcher, text: &[u8], from: usize, wanted: Wanted) -> Result<Found, OverBudget> {
    let mut scratch = matcher.scratch();
    let mut cursor = Cursor::at(from);
    let mut all = Found::default();
    let mut batch = Found::default();
    while !cursor.is_past(text) && (wanted.is_all() || all.spans.is_empty()) {
        scratch.find_next(text, &mut cursor, wanted, &mut batch)?;
        all.spans.append(&mut batch.spans);
        all.groups.append(&mut batch.groups);
    }
    Ok(all)
}

#[test]
fn stretches_find_the_matches_of_the_whole_text() {
    let mut random = Rng::with_seed(20);
    let mut compared = 0;
    for round in 0..900 {
        let syntax = if round % 3 == 0 { Syntax::Extended } else { Syntax::Perl };
        let pattern = match round % 3 {
            0 => REGULAR.pattern(&mut random, 2),
            1 => WITH_CONTEXT.pattern(&mut random, 2),
            _ => random::pick(&mut random, SPECIAL).into(),
        };
        let mut config = Config { ending: LineEnding::Lf, ..random::config(&mut random, syntax) };
        config.options.multiline = true;
        let Ok(matcher) = Matcher::new(&[&pattern], &config) else { continue };
        let plain = Config { engine: Engine::Backtrack, tuning: &SMALL, ..config };
        let plain = Matcher::new(&[&pattern], &plain).unwrap();
        let len = random::pick(&mut random, &[10, 100, 700]);
        let text = random::text(&mut random, LineEnding::Lf, len);
        let case = format!("{pattern} on {} with {:?}", text.escape_ascii(), config.options);

        let mut expected = Found::default();
        if plain.scratch().find_in_whole(Text::new(&text), Wanted::Groups, &mut expected).is_err() {
            continue;
        }
        let Ok(found) = by_stretches(&matcher, &text, 0, Wanted::Groups) else { continue };
        assert_eq!((&found.spans, &found.groups), (&expected.spans, &expected.groups), "{case}");
        let any = by_stretches(&matcher, &text, 0, Wanted::Any).unwrap();
        assert_eq!(any.spans.is_empty(), expected.spans.is_empty(), "{case}");

        let mut scratch = matcher.scratch();
        for from in (0..text.len() + 2).take(40) {
            let thorough = by_stretches(&matcher, &text, from, Wanted::First).map(|found| found.spans);
            let Ok(thorough) = thorough else { continue };
            let [first, any] = [Wanted::First, Wanted::Any]
                .map(|wanted| scratch.find_first(&text, from, wanted, &mut Found::default()).unwrap());
            assert_eq!(first.as_ref(), thorough.first(), "from {from}, {case}");
            assert_eq!(any.is_some(), first.is_some(), "from {from}, {case}");
        }

        // From the end of one match the next is found first, unless an empty one lies there.
        let mut from = 0;
        for span in expected.spans.iter().take(20) {
            let first = by_stretches(&matcher, &text, from, Wanted::First).unwrap();
            assert!([span, &(from..from)].contains(&&first.spans[0]), "from {from}, {case}");
            from = span.end;
        }
        compared += usize::from(!expected.spans.is_empty());
    }
    assert!(compared > 300, "{compared}");
}
