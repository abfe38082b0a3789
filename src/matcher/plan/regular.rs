//! Selects the lines that match a regular tree.
//!
//! The lazy DFA can do that alone. Before it stand shortcuts, each [`Adaptive`], and each built only
//! when a search has grown long enough to repay it:
//!
//! ```text
//! probes for a few factors → hashing for many → bit streams → bit-parallel NFA, or lazy DFA
//! ```

use crate::automata::{BitParallel, CacheStats, Detail, Direction, LineDfa, Nfa, TooBig, check_size};
use crate::matcher::config::{Config, Engine};
use crate::matcher::filter::{Sequences, StreamFilter, Strings};
use crate::matcher::lines::{Adaptive, BoxedSelector, EachLine, LineMatches, Selector};
use crate::matcher::required::{Required, required_text};
use crate::matcher::routes::Shortcut;
use crate::matcher::tree::simplify;
use crate::scan::Text;
use crate::syntax::{Ast, share_prefixes};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

/// Those that can tell that a text has no match even if matches cross lines.
const LITERAL_SCANS: [Shortcut; 2] = [Shortcut::Probes, Shortcut::Hashing];

/// What it means that a step selects a line.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Decides,
    /// More steps follow.
    Filters,
}

pub struct Regular {
    ast: Ast,
    config: Config,
    nfa: OnceLock<Nfa>,
    sequences: OnceLock<Option<Sequences>>,
    strings: OnceLock<Option<Strings>>,
    streams: OnceLock<Option<StreamFilter>>,
    /// Whether some thread has run the DFA, and each shortcut.
    has_run_dfa: AtomicBool,
    has_run: [AtomicBool; Shortcut::ALL.len()],
}

impl Regular {
    pub fn new(ast: &Ast, config: Config) -> Result<Self, TooBig> {
        let ast = simplify(ast);
        check_size(&ast)?;
        Ok(Self {
            ast,
            config,
            nfa: OnceLock::new(),
            sequences: OnceLock::new(),
            strings: OnceLock::new(),
            streams: OnceLock::new(),
            has_run_dfa: AtomicBool::new(false),
            has_run: Default::default(),
        })
    }

    fn nfa(&self) -> &Nfa {
        let build = |ast: &Ast| Nfa::new(ast, self.config.encoding(), Direction::Forward, Detail::Language);
        self.nfa.get_or_init(|| {
            build(&share_prefixes(&self.ast)).or_else(|_| build(&self.ast)).expect("its size is checked")
        })
    }

    fn sequences(&self) -> Option<&Sequences> {
        self.sequences.get_or_init(|| Sequences::new(&self.ast, &self.config)).as_ref()
    }

    fn strings(&self) -> Option<&Strings> {
        self.strings.get_or_init(|| Strings::new(&self.ast, &self.config)).as_ref()
    }

    fn streams(&self) -> Option<&StreamFilter> {
        self.streams.get_or_init(|| StreamFilter::new(&self.ast, Direction::Forward, &self.config)).as_ref()
    }

    /// Those of some shortcuts that the configuration allows. The one for Windows-1252 stands before
    /// the whole plan, and not here.
    fn allowed(&self, shortcuts: &'static [Shortcut]) -> impl DoubleEndedIterator<Item = Shortcut> {
        let Config { engine, routes, .. } = self.config;
        shortcuts.iter().copied().filter(move |&shortcut| {
            engine == Engine::Auto && routes.allow(shortcut) && shortcut != Shortcut::Legacy
        })
    }

    pub(super) fn selector(&self) -> BoxedSelector<'_> {
        let dfa: BoxedSelector = Box::new(DfaSelector { regular: self, dfa: None });
        self.allowed(&Shortcut::ALL).rfold(dfa, |behind, shortcut| {
            Adaptive::before(behind, shortcut, move |sample| self.build(shortcut, sample), &self.config)
        })
    }

    /// A prefilter for a text of any shape: if it lets no line pass, the text holds no match.
    pub(in crate::matcher) fn literal_scan(&self) -> BoxedSelector<'_> {
        Box::new(LiteralScan { regular: self, scan: None })
    }

    /// What every text holds of which a line gets past this step of a plan.
    pub(super) fn text_let_through(&self) -> Required {
        match self.config.options.multiline {
            // Only some literals are looked for then, and not the whole tree.
            true => Required::Anything,
            false => required_text(&self.ast, self.config.encoding()),
        }
    }

    /// Returns nothing if the shortcut does not apply to this tree.
    fn build(&self, shortcut: Shortcut, sample: &[u8]) -> Option<BoxedSelector<'_>> {
        let selector: BoxedSelector = match shortcut {
            Shortcut::Probes => self.sequences()?.selector(sample, &self.config),
            Shortcut::Hashing => self.strings()?.selector(),
            Shortcut::Streams => self.streams()?.selector(&self.config),
            Shortcut::BitParallel => {
                let mut engine = BitParallel::new(self.nfa())?;
                Box::new(EachLine {
                    is_match: move |line: &[u8]| Ok(engine.is_match(line)),
                    ending: self.config.ending,
                })
            }
            Shortcut::Legacy => return None,
        };
        self.has_run[shortcut as usize].store(true, Ordering::Relaxed);
        Some(selector)
    }

    pub(super) fn last_engine_run(&self) -> Option<&'static str> {
        if self.has_run_dfa.load(Ordering::Relaxed) {
            return Some("lazy DFA");
        }
        let has_run = |&shortcut: &Shortcut| self.has_run[shortcut as usize].load(Ordering::Relaxed);
        Some(Shortcut::ALL.into_iter().rfind(has_run)?.facts().engine_name)
    }

    pub(super) fn describe_prefilters(&self, role: Role) -> impl Iterator<Item = String> {
        self.allowed(&Shortcut::ALL).filter_map(move |shortcut| self.describe(shortcut, role))
    }

    pub(super) fn describe_literal_scan(&self) -> Option<String> {
        self.allowed(&LITERAL_SCANS).find_map(|shortcut| self.describe(shortcut, Role::Filters))
    }

    pub(super) fn describe_dfa(&self, lines: &str) -> String {
        let states = self.nfa().states.len();
        let cache = self.config.cache_limit >> 10;
        let mut text = format!(
            "Run a lazy DFA on {lines}. It is built from an NFA of {states} states, in a cache of {cache} KiB."
        );
        if self.allowed(&[Shortcut::BitParallel]).any(|_| BitParallel::new(self.nfa()).is_some()) {
            text += " If that thrashes, simulate the NFA in machine words.";
        }
        text
    }

    fn describe(&self, shortcut: Shortcut, role: Role) -> Option<String> {
        let (action, decided) = match shortcut {
            Shortcut::Probes => {
                let sequences = self.sequences()?;
                let quoted: Vec<String> =
                    sequences.spellings.iter().map(|text| format!("\"{text}\"")).collect();
                let action = format!("Scan for {}, with {}.", quoted.join(" or "), self.config.isa.name());
                (action, sequences.decides().then_some("a line"))
            }
            Shortcut::Hashing => {
                let Strings { table, decides } = self.strings()?;
                (
                    format!("Look for any of {} strings, by hashing.", table.count()),
                    decides.then_some("a line"),
                )
            }
            Shortcut::Streams => {
                let StreamFilter { program, is_exact } = self.streams()?;
                let action = format!(
                    "Test 64 characters at a time with bit streams, in {} steps.",
                    program.steps.len()
                );
                (action, is_exact.then_some("an ASCII line"))
            }
            Shortcut::BitParallel | Shortcut::Legacy => return None,
        };
        Some(match decided.filter(|_| role == Role::Decides) {
            Some(lines) => format!("{action} That decides {lines}."),
            None if self.config.options.multiline => format!("{action} Text that has none is skipped."),
            None => format!("{action} Other lines are skipped."),
        })
    }
}

struct DfaSelector<'m> {
    regular: &'m Regular,
    dfa: Option<LineDfa<'m>>,
}

impl Selector for DfaSelector<'_> {
    fn select(&mut self, text: Text, lines: &mut LineMatches) {
        let regular = self.regular;
        let dfa = self.dfa.get_or_insert_with(|| {
            regular.has_run_dfa.store(true, Ordering::Relaxed);
            LineDfa::new(regular.nfa(), regular.config.ending, regular.config.cache_limit)
        });
        dfa.select(text.bytes, &mut lines.matched);
    }

    fn cache_stats(&self) -> CacheStats {
        self.dfa.as_ref().map(LineDfa::stats).unwrap_or_default()
    }
}

struct LiteralScan<'m> {
    regular: &'m Regular,
    /// It is built on the first text, and there is none if the tree has no literals.
    scan: Option<Option<BoxedSelector<'m>>>,
}

impl Selector for LiteralScan<'_> {
    fn select(&mut self, text: Text, lines: &mut LineMatches) {
        let regular = self.regular;
        let build =
            || regular.allowed(&LITERAL_SCANS).find_map(|shortcut| regular.build(shortcut, text.bytes));
        match self.scan.get_or_insert_with(build) {
            Some(scan) => scan.select(text, lines),
            None => lines.undecided.push(text.bytes.len()),
        }
    }
}
