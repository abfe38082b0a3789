//! The next match, found with next to no set-up. It serves short texts, and callers who want one match
//! at a time. [`Starts`](super::starts::Starts) works in bulk, which pays only over hundreds of bytes.
//!
//! Each round looks for a *landmark*: a position that the next match must reach, if it starts that early.
//! It is the next literal of the pattern's opening, or else the first place where any match ends. The
//! reversed automaton reads back from there to the earliest start, and the starts in between are tried.
//!
//! Whatever takes long is left to the general search, which goes on from where this one has got to.

use super::finder::{Glance, Wanted};
use super::line_search::LineSearch;
use super::program::Program;
use super::runs::Runs;
use super::windows::Windows;
use crate::automata::{Attempt, Marks, Preference, SpanDfa, Until};
use crate::matcher::config::Engine;
use crate::matcher::tree::is_regular;
use crate::syntax::{Ast, Encoding};
use memchr::memmem;

/// What setting out on an attempt costs, in bytes read.
const ATTEMPT_COST: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Progress {
    /// No more matches are wanted, or there are none.
    Done,
    Unfinished,
}

pub enum Nearby<'m> {
    /// The pattern is just this string.
    String(Box<memmem::Finder<'static>>),
    Literals(Box<Windows<'m>>, Box<Attempts<'m>>),
    Automata(Box<Automata<'m>>, Box<Attempts<'m>>),
}

impl<'m> Nearby<'m> {
    /// There is none for a pattern that looks around or backtracks.
    #[cold]
    #[inline(never)]
    pub fn new(program: &'m Program, sample: &[u8]) -> Option<Self> {
        let Program { ast, config, .. } = program;
        if config.engine != Engine::Auto
            || !is_regular(ast)
            || ast.nodes().any(|node| matches!(node, Ast::KeepOut))
        {
            return None;
        }
        if let Some(string) = as_string(ast, config.encoding()) {
            return Some(Self::String(Box::new(memmem::Finder::new(&string).into_owned())));
        }
        let attempts = Box::new(Attempts::new(program)?);
        Some(match program.opening().filter(|_| !attempts.is_anchored) {
            Some(opening) => {
                let sample = &sample[..sample.len().min(config.tuning.trial_bytes)];
                Self::Literals(Box::new(Windows::new(opening, sample, config)), attempts)
            }
            None => Self::Automata(Box::new(Automata::new(program)?), attempts),
        })
    }

    #[inline]
    pub fn search(&mut self, search: &mut LineSearch) -> Progress {
        match self {
            Self::String(finder) => by_string(finder, search),
            Self::Literals(windows, attempts) => by_literals(windows, attempts, search),
            Self::Automata(automata, attempts) => automata.search(attempts, search),
        }
    }

    /// The first round of [`Self::search`], without its bookkeeping. On a short text that would take
    /// longer than the search.
    #[inline]
    pub fn glance(&mut self, text: &[u8], from: usize, wanted: Wanted) -> Glance {
        match self {
            Self::String(finder) => match finder.find(&text[from..]) {
                Some(skipped) => Glance::Match(from + skipped..from + skipped + finder.needle().len()),
                None => Glance::NoMatch,
            },
            Self::Literals(windows, attempts) => match windows.first_literal(text, from) {
                Some(literal) if wanted == Wanted::Any && windows.literals_decide() => {
                    Glance::Match(literal..literal)
                }
                Some(literal) => attempts.glance(text, windows.earliest_start(text, from, literal), wanted),
                None => Glance::NoMatch,
            },
            Self::Automata(_, attempts) => attempts.glance(text, from, wanted),
        }
    }
}

/// The bytes of a tree that is only characters.
fn as_string(ast: &Ast, encoding: Encoding) -> Option<Vec<u8>> {
    let mut string = Vec::new();
    for part in ast.parts() {
        let &Ast::Char(c) = part else { return None };
        // An invalid byte is no `char`, and must not be found inside one.
        encoding.push(char::from_u32(c)?.into(), &mut string);
    }
    (!string.is_empty()).then_some(string)
}

#[inline]
fn by_string(finder: &memmem::Finder, search: &mut LineSearch) -> Progress {
    while search.wants_more
        && let Some(skipped) = finder.find(&search.line[search.at..])
    {
        let start = search.at + skipped;
        search.at = start + finder.needle().len();
        search.push(start..search.at, Vec::new);
    }
    Progress::Done
}

#[inline]
fn by_literals(windows: &mut Windows, attempts: &mut Attempts, search: &mut LineSearch) -> Progress {
    let line = search.line;
    attempts.begin(search);
    while search.wants_more
        && search.at < line.len()
        && let Some(literal) = windows.first_literal(line, search.at)
    {
        if search.wanted == Wanted::Any && windows.literals_decide() {
            search.push(literal..literal, Vec::new);
            break;
        }
        search.at = windows.earliest_start(line, search.at, literal);
        if attempts.through(literal, Patience::Linear, search) == Progress::Unfinished {
            return Progress::Unfinished;
        }
    }
    Progress::Done
}

/// For a pattern without literals.
pub struct Automata<'m> {
    unanchored: SpanDfa<'m>,
    reversed: SpanDfa<'m>,
    /// Beyond this many bytes, bit streams are quicker.
    reach: usize,
}

impl<'m> Automata<'m> {
    fn new(program: &'m Program) -> Option<Self> {
        let config = &program.config;
        Some(Self {
            unanchored: SpanDfa::new(program.nfa(), None, config.cache_limit)?,
            reversed: SpanDfa::new(program.reversed()?, Some(Preference::Longest), config.cache_limit)?,
            reach: 4 * config.tuning.first_stretch,
        })
    }

    #[inline]
    fn search(&mut self, attempts: &mut Attempts, search: &mut LineSearch) -> Progress {
        let line = search.line;
        let limit = attempts.encoding.boundary_before(line, line.len().min(search.at + self.reach));
        attempts.begin(search);
        // If few bytes can start a match, or most starts succeed, trying each is the quickest way.
        let mut is_past_limit = attempts.through(limit, Patience::Short, search) == Progress::Done;
        while !is_past_limit && search.wants_more && search.at <= limit {
            while !attempts.encoding.is_boundary(line, search.at) {
                search.at += 1;
            }
            let mut first_end = None;
            self.unanchored.each_end(&line[..limit], search.at, Marks::NONE, |end| {
                first_end = Some(end);
                false
            });
            // At the limit the automaton has seen an end of the text, which may not be there.
            let Some(end) = first_end.filter(|&end| end < limit || limit == line.len()) else {
                return if limit == line.len() { Progress::Done } else { Progress::Unfinished };
            };
            if search.wanted == Wanted::Any {
                search.push(end..end, Vec::new);
                break;
            }
            search.at += self.reversed.earliest_start(&line[search.at..], end - search.at);
            if attempts.through(end, Patience::Linear, search) == Progress::Unfinished {
                return Progress::Unfinished;
            }
            is_past_limit = search.at > limit;
        }
        if !search.wants_more || search.at > line.len() { Progress::Done } else { Progress::Unfinished }
    }
}

/// How much reading in vain is borne for each byte that the search has advanced.
#[derive(Clone, Copy)]
enum Patience {
    /// As much as one pass of a DFA would have taken.
    Short = 1,
    Linear = 8,
}

/// Tries starts one by one.
pub struct Attempts<'m> {
    runs: Option<Runs<'m>>,
    dfa: SpanDfa<'m>,
    encoding: Encoding,
    first_bytes: [bool; 256],
    is_anchored: bool,
    /// Where this search began, and what it has read in vain since.
    origin: usize,
    wasted: usize,
}

impl<'m> Attempts<'m> {
    fn new(program: &'m Program) -> Option<Self> {
        let nfa = program.nfa();
        Some(Self {
            runs: Runs::new(&program.ast, nfa, program.groups),
            dfa: SpanDfa::new(nfa, Some(program.config.preference()), program.config.cache_limit)?,
            encoding: nfa.encoding,
            first_bytes: nfa.first_bytes(),
            is_anchored: nfa.is_anchored(),
            origin: 0,
            wasted: 0,
        })
    }

    #[inline]
    fn begin(&mut self, search: &LineSearch) {
        self.dfa.begin_text();
        self.origin = search.at;
        self.wasted = 0;
    }

    #[inline]
    fn glance(&mut self, text: &[u8], start: usize, wanted: Wanted) -> Glance {
        let may_start = text.get(start).is_some_and(|&byte| self.first_bytes[usize::from(byte)]);
        if !may_start || !self.encoding.is_boundary(text, start) {
            return Glance::NotBefore(start);
        }
        self.dfa.begin_text();
        match self.attempt(text, start, wanted).end {
            Some(end) => Glance::Match(start..end),
            None => Glance::NotBefore(start + 1),
        }
    }

    #[inline(always)]
    fn attempt(&mut self, text: &[u8], start: usize, wanted: Wanted) -> Attempt {
        match &mut self.runs {
            _ if wanted == Wanted::Any => self.dfa.attempt(text, start, Until::FirstEnd),
            Some(runs) => runs.attempt(text, start),
            None => self.dfa.attempt(text, start, Until::BestEnd),
        }
    }

    /// Tries each start up to and including `last`. It stops early at a match whose groups it cannot tell.
    #[inline]
    fn through(&mut self, last: usize, patience: Patience, search: &mut LineSearch) -> Progress {
        let line = search.line;
        while search.wants_more && search.at <= last {
            if self.is_anchored && search.at > 0 {
                search.at = line.len() + 1;
                break;
            }
            let candidates = &line[search.at..line.len().min(last + 1)];
            let skipped = candidates.iter().position(|&byte| self.first_bytes[usize::from(byte)]);
            let start = search.at + skipped.unwrap_or(candidates.len());
            search.at = start;
            if start > last {
                break;
            }
            if self.wasted > patience as usize * (start - self.origin + 4 * ATTEMPT_COST) {
                return Progress::Unfinished;
            }
            if !self.encoding.is_boundary(line, start) {
                search.at += 1;
                continue;
            }

            let Attempt { end, read_to } = self.attempt(line, start, search.wanted);
            self.wasted += read_to - end.unwrap_or(start) + if end.is_none() { ATTEMPT_COST } else { 0 };
            let groups = self.runs.as_ref().map(Runs::groups);
            match end {
                Some(_) if search.wants_groups() && groups.is_none() => return Progress::Unfinished,
                Some(end) => search.push(start..end, || groups.into_iter().flatten().cloned().map(Some)),
                None => {}
            }
            search.at = end.unwrap_or(start).max(start + 1);
        }
        Progress::Done
    }
}
