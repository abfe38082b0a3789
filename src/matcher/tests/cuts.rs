//! A text that is cut at a cut point, or whose matches are streamed, has the matches of the whole.

use super::random::{self, ASSERTIONS, CLASSES, LETTERS, Parts, REGULAR, pick};
use super::{Config, Engine, Found, Matcher, Text, Wanted};
use crate::automata::{LineEnding, Span};
use crate::matcher::Past;
use crate::syntax::Syntax;
use fastrand::Rng;

/// With lazy repeats, which end a match early, and with all that looks beyond a match.
const PERL: Parts = Parts {
    leaves: &[LETTERS, LETTERS, LETTERS, CLASSES, ASSERTIONS, &[r"\n", r"\n", "(?s:.)"]],
    groups: &["(", "(", "(", "(?<=", "(?<!", "(?=", "(?!", "(?>"],
    repeats: &["*", "+", "?", "{2}", "{0,5}", "*?", "+?"],
};

fn pattern_and_config(random: &mut Rng) -> (String, Config) {
    let extended = Parts { leaves: &[LETTERS, LETTERS, CLASSES, ASSERTIONS, &[r"\n"]], ..REGULAR };
    let (parts, syntax) = pick(random, &[(extended, Syntax::Extended), (PERL, Syntax::Perl)]);
    let config = random::config(random, syntax);
    (parts.pattern(random, 1), Config { guesses_legacy: random.bool(), ..config })
}

/// Lines with runs of a character that few patterns read, so that there is room for cut points.
fn sparse_text(random: &mut Rng, ending: LineEnding) -> Vec<u8> {
    let mut text = Vec::new();
    for _ in 0..10 {
        text.extend(random::text(random, ending, 25));
        text.extend(pick(random, &["~", "~", "~\n"]).repeat(random.usize(..12)).bytes());
    }
    text
}

/// The matches in `text[part]` as a text of its own. An empty one after the last line is left out.
fn matches(matcher: &Matcher, text: &[u8], part: Span) -> Option<Vec<Span>> {
    let mut found = Found::default();
    matcher.scratch().find_in_whole(Text::new(&text[part.clone()]), Wanted::Spans, &mut found).ok()?;
    found.map(|at| part.start + at);
    found.spans.pop_if(|span| span.start == part.end && text[..part.end].ends_with(b"\n"));
    Some(found.spans)
}

fn matches_in_parts(matcher: &Matcher, text: &[u8], cut: usize) -> Option<Vec<Span>> {
    Some([matches(matcher, text, 0..cut)?, matches(matcher, text, cut..text.len())?].concat())
}

#[test]
fn no_match_touches_the_line_before_a_cut_point() {
    let random = &mut Rng::with_seed(6);
    let mut cuts = [0, 0];
    for _ in 0..4_000 {
        let (pattern, mut config) = pattern_and_config(random);
        config.ending = pick(random, &[LineEnding::Lf, LineEnding::CrLf]);
        config.options.multiline = true;
        let Some(matcher) = Matcher::new(&[&pattern], &config).ok().filter(Matcher::is_multiline) else {
            continue;
        };
        let text = sparse_text(random, config.ending);
        let line_starts: Vec<usize> = memchr::memchr_iter(b'\n', &text).map(|end| end + 1).collect();
        let Some(&end) = random.choice(&line_starts) else { continue };
        let start = if random.bool() { 0 } else { pick(random, &line_starts).min(end) };
        let past = if start == 0 { Past::Cut } else { Past::Unknown };
        let Some(cut) = matcher.cut_finder().between_lines(Text::new(&text[start..end]), past) else {
            continue;
        };
        let at = start + cut.at;
        let Some(expected) = matches(&matcher, &text, 0..text.len()) else { continue };

        let case = format!("{pattern} in {config:?} on {}, cut at {at}", text.escape_ascii());
        assert_eq!(matches_in_parts(&matcher, &text, at).as_ref(), Some(&expected), "{case}");
        let last_line = memchr::memrchr(b'\n', &text[..at - 1]).map_or(0, |end| end + 1);
        let free_from = if past == Past::Cut && cut.is_barren { 0 } else { last_line };
        let is_apart = |span: &Span| span.start >= at || span.end.max(span.start + 1) <= free_from;
        assert!(expected.iter().all(is_apart), "{case}");
        cuts[usize::from(past == Past::Cut)] += 1;
    }
    assert!(cuts.iter().all(|&count| count > 150), "{cuts:?}");
}

#[test]
fn a_line_has_the_same_matches_in_two_parts() {
    let random = &mut Rng::with_seed(8);
    let mut cuts = 0;
    for _ in 0..3_000 {
        let (pattern, config) = pattern_and_config(random);
        let config = Config { guesses_legacy: false, ending: LineEnding::Lf, ..config };
        let Ok(matcher) = Matcher::new(&[&pattern], &config) else { continue };
        let mut line = sparse_text(random, config.ending);
        line.retain(|&byte| byte != b'\n');
        let start = random.usize(..line.len());
        let end = random.usize(start..=line.len());
        let Some(cut) = matcher.cut_finder().within_line(&line[start..end]) else { continue };
        let at = start + cut;
        let case = format!("{pattern} in {config:?} on {}, cut at {at}", line.escape_ascii());
        assert_eq!(matches_in_parts(&matcher, &line, at), matches(&matcher, &line, 0..line.len()), "{case}");
        cuts += 1;
    }
    assert!(cuts > 500, "{cuts}");
}

#[test]
fn a_lazy_repeat_has_a_cut_point_after_its_end() {
    let cut = |pattern: &str, text: &str| {
        let mut config = Config::default();
        config.options.syntax = Syntax::Perl;
        config.options.multiline = true;
        let matcher = Matcher::new(&[pattern], &config).unwrap();
        matcher.cut_finder().between_lines(Text::new(text.as_bytes()), Past::Unknown).map(|cut| cut.at)
    };
    assert_eq!(cut("(?s)a.*?b", "x\nb\nx\na\nx\n"), Some(6));
    assert_eq!(cut("(?s)a.*?b", "x\nx\n"), None);
    assert_eq!(cut("(?s)a.*b", "x\nb\nx\n"), None);
}

#[test]
fn streamed_matches_are_those_that_the_nfa_finds() {
    let random = &mut Rng::with_seed(9);
    for _ in 0..1_000 {
        let (pattern, config) = pattern_and_config(random);
        let matchers =
            [Engine::Nfa, Engine::Auto].map(|engine| Matcher::new(&[&pattern], &Config { engine, ..config }));
        let [Ok(plain), Ok(tuned)] = matchers else { continue };
        // It is long enough to pass several of the DFA's checkpoints.
        let mut line = random::text(random, config.ending, 1_200);
        line.retain(|&byte| byte != config.ending.terminator());
        let whole = 0..line.len();

        let mut expected = Found::default();
        if !plain
            .scratch()
            .find_in_lines(&line, std::slice::from_ref(&whole), Wanted::Spans, &mut expected)
            .is_empty()
        {
            continue;
        }
        let mut streamed = Vec::new();
        let outcome = tuned.scratch().stream(&line, whole, Wanted::Spans, &mut |found| {
            assert!(found.spans.len() <= config.tuning.matches_in_a_batch);
            streamed.append(&mut found.spans);
            true
        });
        assert_eq!(
            (outcome, streamed),
            (Ok(()), expected.spans),
            "{pattern} in {config:?} on {}",
            line.escape_ascii()
        );
    }
}
