//! The bodies of the targets in `fuzz/`. They need the crate's insides, so they live here, and are
//! compiled only under `--cfg fuzzing`.
//!
//! An input is two bytes of options, a pattern or grammar, NUL, and a text to search. Each function
//! panics when it has found a fault.

pub use crate::cli::fuzz_arguments as arguments;
pub use crate::code::checks::code;
pub use crate::input::fuzzing::saved_file;

use crate::automata::{LineEnding, Span};
use crate::grammar::{Grammar, Notation, Source};
use crate::matcher::{Config, Engine, Found, LineMatches, Matcher, Routes, Wanted};
use crate::scan::{Isa, Text};
use crate::syntax::{self, Ast, Encoding, Extent, Options, Syntax};
use std::sync::Arc;

pub use crate::index::fuzzing::catalog;

/// Larger patterns and grammars are only parsed: to run one would take as long as many inputs do.
const LARGEST: usize = 300;

const BUDGET: u64 = 200_000;

struct Input<'d> {
    config: Config,
    notation: Option<Notation>,
    source: &'d [u8],
    text: &'d [u8],
}

impl<'d> Input<'d> {
    fn new(data: &'d [u8]) -> Option<Self> {
        let (&[choices, flags], rest) = data.split_first_chunk()?;
        let choice = |shift: u8| usize::from(choices >> shift & 3);
        let flag = |bit: u8| flags >> bit & 1 == 1;
        let options = Options {
            syntax: match choice(6) {
                3 => Syntax::Rust,
                _ => [Syntax::Perl, Syntax::Extended, Syntax::Basic, Syntax::Fixed][choice(0)],
            },
            equates_forms: flag(4),
            extent: [Extent::Anywhere, Extent::Anywhere, Extent::Word, Extent::Line][choice(2)],
            encoding: if flag(0) { Encoding::Bytes } else { Encoding::Utf8 },
            ignore_case: flag(1),
            multiline: flag(3),
            ..Options::default()
        };
        let options = if flag(2) { options.as_in_gnu_grep() } else { options };
        let ending = [LineEnding::Lf, LineEnding::Lf, LineEnding::CrLf, LineEnding::Nul][choice(4)];
        let guesses_legacy = flag(4) && options.encoding == Encoding::Utf8;
        // With the routes pinned, a short text reaches the prefilters and a fault repeats.
        let routes = Routes::Pinned(!(flags >> 5));
        let mut halves = rest.splitn(2, |&byte| byte == 0);
        Some(Self {
            config: Config { options, ending, guesses_legacy, budget: BUDGET, routes, ..Config::default() },
            notation: [None, Some(Notation::Ebnf), Some(Notation::Textbook), Some(Notation::Abnf)][choice(6)],
            source: halves.next()?,
            text: halves.next().unwrap_or_default(),
        })
    }

    fn patterns(&self) -> Vec<&'d [u8]> {
        self.source.split(|&byte| byte == b'\n').collect()
    }

    /// Asserts that the matchers that `compile` makes of these configurations give the same answers.
    fn assert_agreement(&self, configs: &[Config], compile: impl Fn(&Config) -> Option<Matcher>) {
        let mut all =
            configs.iter().filter_map(|config| Some((config, Answers::new(&compile(config)?, self.text)?)));
        let Some((_, expected)) = all.next() else { return };
        for (config, answers) in all {
            let source = self.source.escape_ascii();
            let text = self.text.escape_ascii();
            assert_eq!(answers, expected, "{source} on {text} under {config:?}");
        }
    }
}

/// All that a matcher says of a text.
#[derive(Debug, PartialEq, Eq)]
struct Answers {
    selected: Vec<usize>,
    spans: Vec<Span>,
    groups: Vec<Option<Span>>,
}

impl Answers {
    /// Returns nothing if the budget runs out.
    fn new(matcher: &Matcher, text: &[u8]) -> Option<Self> {
        let terminator = matcher.ending().terminator();
        let mut scratch = matcher.scratch();
        let mut selected = LineMatches::default();
        let mut found = Found::default();
        scratch.select(Text::new(text), &mut selected);
        if !selected.undecided.is_empty() {
            return None;
        }

        let mut start = 0;
        let locate = |line: &[u8]| {
            let span = start..start + line.strip_suffix(&[terminator]).unwrap_or(line).len();
            start += line.len();
            span
        };
        let lines: Vec<Span> = text.split_inclusive(|&byte| byte == terminator).map(locate).collect();
        let mut find = |wanted| {
            let is_complete = match matcher.is_multiline() {
                true => scratch.find_in_whole(Text::new(text), wanted, &mut found).is_ok(),
                false => scratch.find_in_lines(text, &lines, wanted, &mut found).is_empty(),
            };
            // An empty match after the last terminator is in no line, and is never shown.
            found.spans.pop_if(|span| span.start == text.len() && text.last() == Some(&terminator));
            found.groups.truncate(found.spans.len() * matcher.groups().len());
            is_complete.then(|| std::mem::take(&mut found))
        };
        let Found { spans, .. } = find(Wanted::Spans)?;
        let with_groups = find(Wanted::Groups)?;
        assert_eq!(spans, with_groups.spans, "asking for groups has moved the matches");
        Some(Self { selected: selected.matched, spans, groups: with_groups.groups })
    }
}

/// The nodes of a tree once its counted repeats are written out.
fn size(ast: &Ast) -> usize {
    let inner = ast.children().iter().map(size).fold(1, usize::saturating_add);
    match *ast {
        Ast::Repeat { min, max, .. } => inner.saturating_mul(max.unwrap_or(min) as usize + 1),
        _ => inner,
    }
}

/// A pattern is either refused at a place inside it, or it compiles and has a plan.
pub fn patterns(data: &[u8]) {
    let Some(input) = Input::new(data) else { return };
    let patterns = input.patterns();
    match syntax::parse(&patterns, &input.config.options) {
        Err(error) => assert!(error.offset <= patterns[error.index].len(), "{error:?} points outside"),
        Ok(pattern) if size(&pattern.ast) <= LARGEST => {
            let matcher =
                Matcher::new(&patterns, &input.config).expect("a small pattern that parses compiles");
            assert_eq!(matcher.groups(), pattern.groups);
            assert!(!matcher.describe_plan().is_empty());
        }
        Ok(_) => {}
    }
}

/// A grammar is either refused at a place inside it, or Earley's parser agrees with CYK.
pub fn grammars(data: &[u8]) {
    if let Some(input) = Input::new(data) {
        check_grammar(&input);
    }
}

/// The same, for the reader of one notation.
pub fn notation(notation: Notation, data: &[u8]) {
    if let Some(input) = Input::new(data) {
        check_grammar(&Input { notation: Some(notation), ..input });
    }
}

fn check_grammar(input: &Input) {
    let file = Source { name: "grammar".into(), text: input.source.into() };
    let is_small = |grammar: &Grammar| {
        let mut own_rules = grammar.written().rules.iter().filter(|rule| !rule.is_built_in);
        own_rules.all(|rule| rule.body.size(&|_| 1) <= LARGEST)
    };
    match Grammar::read(Some(&file), &[], input.notation, &input.config.options) {
        Err(error) => assert!(error.column <= error.line_text.chars().count() + 1, "{error} points outside"),
        Ok(grammar) if !input.text.is_empty() && is_small(&grammar) => {
            let grammar = Arc::new(grammar);
            let configs = [Engine::Cyk, Engine::Auto].map(|engine| Config { engine, ..input.config });
            input.assert_agreement(&configs, |config| Matcher::from_grammar(grammar.clone(), config).ok());
        }
        Ok(_) => {}
    }
}

/// Every engine selects the same lines, and finds the same matches and groups in them.
pub fn engines(data: &[u8]) {
    let Some(input) = Input::new(data) else { return };
    let patterns = input.patterns();
    let base = input.config;
    let is_fit = |pattern: syntax::Pattern| size(&pattern.ast) <= LARGEST;
    if syntax::parse(&patterns, &base.options).is_ok_and(is_fit) {
        let configs = [
            Config { engine: Engine::Nfa, ..base },
            Config { engine: Engine::Backtrack, ..base },
            Config { engine: Engine::Dfa, ..base },
            Config { engine: Engine::Dfa, cache_limit: 0, ..base },
            Config { isa: Isa::Portable, ..base },
            base,
        ];
        input.assert_agreement(&configs, |config| Matcher::new(&patterns, config).ok());
    }
}
