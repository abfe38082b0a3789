//! What must hold for any pattern on any text. The property test and the fuzzer both assert it.

use super::language::Language;
use super::lexer::{Kind, Lexed};
use super::pattern::Pattern;
use super::search::{Matches, Searcher};

const BUDGET: u64 = 1_000_000;

/// Tokens ascend, and brackets are paired and nest.
pub fn check_lexing(text: &[u8], language: &Language) {
    let mut lexed = Lexed::default();
    lexed.read(text, language).expect("the text is short");
    let context = || format!("{} in {}", text.escape_ascii(), language.name);
    let mut open = Vec::new();
    let mut end = 0;
    for (index, token) in (0..).zip(&lexed.tokens) {
        assert!(end <= token.start && token.start < token.end, "{}", context());
        end = token.end;
        match token.kind {
            Kind::Open(_) => open.push((index, token.partner)),
            Kind::Close(_) => assert_eq!(open.pop(), Some((token.partner, index)), "{}", context()),
            _ => {}
        }
    }
    assert!(open.is_empty() && end as usize <= text.len(), "{}", context());
    assert!(lexed.regions.is_sorted_by(|first, next| first.span.end <= next.span.start), "{}", context());
}

/// A pattern is refused at a place inside it, or its matches are those of the plain search, in order,
/// with their holes inside them. Returns how many there are.
pub fn check_search(pattern: &[u8], text: &[u8], language: &'static Language) -> usize {
    let context = || format!("{} on {} in {}", pattern.escape_ascii(), text.escape_ascii(), language.name);
    let compiled = match Pattern::new(pattern, Some(language)) {
        Ok(compiled) => compiled,
        Err(error) => {
            assert!(error.offset <= pattern.len(), "{}", context());
            return 0;
        }
    };
    assert!(!compiled.describe().1.is_empty());
    let mut searcher = Searcher::new(&compiled, BUDGET);
    let plain = searcher.find_plainly(text, language).expect("the text is short");
    if !plain.given_up.is_empty() {
        return 0;
    }
    let found = match searcher.may_match(text, language) {
        true => searcher.find(text, language).expect("the text is short"),
        false => Matches::default(),
    };
    assert_eq!(found, plain, "{}", context());

    let order = |span: &std::ops::Range<usize>| (span.start, std::cmp::Reverse(span.end));
    assert!(found.spans.is_sorted_by(|first, next| order(first) < order(next)), "{}", context());
    for (index, hole) in found.holes.iter().enumerate() {
        let whole = &found.spans[index / compiled.names().len()];
        let is_inside = |hole: &std::ops::Range<usize>| {
            whole.start <= hole.start && hole.start <= hole.end && hole.end <= whole.end
        };
        assert!(hole.as_ref().is_some_and(is_inside), "{}", context());
    }
    found.spans.len()
}

/// The body of the fuzz target. An input is a byte that picks the language, a pattern, NUL, and a text.
#[cfg(fuzzing)]
pub fn code(data: &[u8]) {
    let Some((&choice, rest)) = data.split_first() else { return };
    let language = &Language::all()[usize::from(choice) % Language::all().len()];
    let mut halves = rest.splitn(2, |&byte| byte == 0);
    let pattern = halves.next().unwrap_or_default();
    let text = halves.next().unwrap_or_default();
    check_lexing(text, language);
    check_search(pattern, text, language);
}
