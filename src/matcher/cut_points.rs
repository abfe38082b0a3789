//! Places where a text may be cut, so that its parts have the matches of the whole.
//!
//! With matches across lines, a *cut point* follows a line that no match touches. In one long line it is
//! any position that no match touches. Either is proved from a little of the text around it:
//!
//! 1. Whatever came before that text, a match under way is in some state of the NFA. So go on from each
//!    of them, and see where that match would end.
//! 2. Try every start in the text, also inside other matches, since it is not known which are taken.
//!
//! What none of these matches covers is free. A reading that is still alive at the end of the text
//! covers all from its start on. For `a[^;]*;` the proof succeeds soon after any `;`, and for
//! `(?s)a.*?b` after any `b`. For `(?s)a.*b` the first step never ends, but a text that itself starts at a
//! cut point needs none.

use super::compiled::Matcher;
use super::config::{Config, Engine};
use super::lines::{FinalCr, line_end, rewrite};
use super::rewritten::Rewritten;
use super::spans::{Program, Starts, TextEnd};
use super::tree::{footprint_across_lines, footprint_within_line, is_regular};
use crate::automata::{Attempt, Budget, LineEnding, Preference, Span, SpanDfa, State, StateId, Until};
use crate::scan::Text;
use crate::syntax::Ast;
use memchr::memrchr;

/// A larger NFA would take longer to run than the cut saves.
const MOST_STATES: usize = 2_000;

/// The steps that a proof may take for each byte, and for a text however short.
const STEPS_PER_BYTE: usize = 16;
const LEAST_STEPS: usize = 1 << 10;

/// What all threads share of the search for cut points.
pub struct CutPoints {
    footprint: Program,
    /// The states in which a match may be when it has read an LF, or within a line any character.
    under_way: Vec<StateId>,
    /// An assertion looks ahead, so the end of a text may complete a match, as it does one of `\n$`.
    minds_end: bool,
}

impl CutPoints {
    pub(super) fn new(ast: &Ast, config: &Config) -> Option<Self> {
        let is_multiline = config.options.multiline;
        let has_looks = ast.nodes().any(|node| matches!(node, Ast::Look(_)));
        let footprint = match is_multiline {
            true if config.ending == LineEnding::Nul => return None,
            true => footprint_across_lines(ast, config.encoding())?,
            false => footprint_within_line(ast, config.encoding())?,
        };
        // Priorities end a match early only if no other strings have been let in.
        let is_exact = is_regular(ast) && (is_multiline || !has_looks);
        let preference = if is_exact { config.preference() } else { Preference::Longest };
        let config = Config { preference: Some(preference), engine: Engine::Auto, ..*config };
        let footprint = Program::new(footprint, 0, config).ok()?;

        let nfa = footprint.nfa();
        if nfa.states.len() > MOST_STATES {
            return None;
        }
        let entered = |state: &State| match *state {
            State::Char { set, next } if !is_multiline || nfa.has(set, '\n'.into()) => Some(next),
            _ => None,
        };
        let mut under_way: Vec<StateId> = nfa.states.iter().filter_map(entered).collect();
        under_way.sort_unstable();
        under_way.dedup();
        let minds_end = !nfa.look_sets(|sides| sides.mirrored().read_behind()).is_empty();
        Some(Self { footprint, under_way, minds_end })
    }
}

/// What is known of the text before the one that is looked at.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Past {
    /// It ends at a cut point, or there is none.
    Cut,
    Unknown,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cut {
    pub at: usize,
    /// No match touches the text before it.
    pub is_barren: bool,
}

impl Cut {
    /// With nothing known of the text before it.
    pub fn at(at: usize) -> Self {
        Self { at, is_barren: false }
    }
}

/// One thread's search for cut points.
pub struct CutFinder<'m> {
    matcher: &'m Matcher,
    config: Config,
    /// It is built on first use, and there is none if the matcher has no cut points.
    prover: Option<Option<Prover<'m>>>,
    copy: Rewritten,
}

impl Matcher {
    pub fn cut_finder(&self) -> CutFinder<'_> {
        CutFinder { matcher: self, config: self.config(), prover: None, copy: Rewritten::default() }
    }
}

impl CutFinder<'_> {
    /// Whether any text can have cut points.
    pub fn applies(&mut self) -> bool {
        self.prover.get_or_insert_with(|| self.matcher.cut_points().map(Prover::new)).is_some()
    }

    /// For matches across lines: the last cut point in some whole lines, after which the input goes on.
    pub fn between_lines(&mut self, lines: Text, past: Past) -> Option<Cut> {
        if !self.applies() {
            return None;
        }
        let prover = self.prover.as_mut()?.as_mut()?;
        if !rewrite(lines, &self.config, FinalCr::Dropped, &mut self.copy) {
            return prover.after_free_line(lines, past);
        }
        let cut = prover.after_free_line(Text { bytes: &self.copy.text, ..lines }, past)?;
        Some(Cut { at: self.copy.to_source()(cut.at), ..cut })
    }

    /// For matches within lines: a cut point inside a part of one line, which may start and end anywhere.
    pub fn within_line(&mut self, part: &[u8]) -> Option<usize> {
        if !self.applies() {
            return None;
        }
        let encoding = self.config.encoding();
        // The characters at both ends may be only half there.
        let margin = char::MAX.len_utf8();
        let end = encoding.boundary_before(part, part.len().checked_sub(margin)?);
        let start = encoding.boundary_before(part, margin.min(end));
        let text = Text::new(&part[start..end]);

        let mut cut = None;
        self.prover.as_mut()?.as_mut()?.each_gap(text, Past::Unknown, TextEnd::Open, |gap| {
            let at = encoding.boundary_before(text.bytes, gap.end.saturating_sub(1));
            // A CR at the end of a part would pass for that of a CRLF.
            cut = if at > gap.start && text.bytes[at - 1] != b'\r' { Some(start + at) } else { cut };
        });
        cut
    }
}

struct Prover<'m> {
    cut_points: &'m CutPoints,
    starts: Starts<'m>,
    dfa: SpanDfa<'m>,
}

impl<'m> Prover<'m> {
    fn new(cut_points: &'m CutPoints) -> Self {
        let footprint = &cut_points.footprint;
        let config = &footprint.config;
        let dfa = SpanDfa::new(footprint.nfa(), Some(config.preference()), config.cache_limit);
        Self { cut_points, starts: Starts::new(footprint), dfa: dfa.expect("a footprint has no lookaround") }
    }

    fn after_free_line(&mut self, lines: Text, past: Past) -> Option<Cut> {
        let cut = self.after_last_free_line(lines, past, TextEnd::Open)?;
        if !self.cut_points.minds_end {
            return Some(cut);
        }
        self.after_last_free_line(lines.slice(0..cut.at), past, TextEnd::Closed)
            .filter(|again| again.at == cut.at)
    }

    fn after_last_free_line(&mut self, lines: Text, past: Past, end: TextEnd) -> Option<Cut> {
        let text = lines.bytes;
        let mut cut = None;
        self.each_gap(lines, past, end, |gap| {
            let first_whole_line = match gap.start {
                0 => 0,
                start => line_end(text, start - 1, LineEnding::Lf) + 1,
            };
            let free = text.get(first_whole_line..gap.end).unwrap_or_default();
            if let Some(last_end) = memrchr(b'\n', free) {
                cut = Some(Cut { at: first_whole_line + last_end + 1, is_barren: gap.start == 0 });
            }
        });
        cut
    }

    /// Reports, in their order, stretches in which no match has a character, and no empty match lies.
    fn each_gap(&mut self, text: Text, past: Past, end: TextEnd, mut report: impl FnMut(Span)) {
        let Self { cut_points, starts, dfa } = self;
        let len = text.bytes.len();
        let is_alive = |attempt: &Attempt| end == TextEnd::Open && attempt.read_to == len;
        let mut allowance = Budget::new((LEAST_STEPS + STEPS_PER_BYTE * len) as u64);
        let mut covered_to = 0;
        dfa.begin_text();

        if past == Past::Unknown {
            // With priorities, one state's match would cut off those of the others.
            let is_longest = cut_points.footprint.config.preference() == Preference::Longest;
            let states_at_once = if is_longest { usize::MAX } else { 1 };
            for kernel in cut_points.under_way.chunks(states_at_once) {
                let attempt = dfa.resume(kernel, text.bytes);
                if is_alive(&attempt) || allowance.spend(attempt.read_to as u64).is_err() {
                    return;
                }
                covered_to = covered_to.max(attempt.end.unwrap_or(0));
            }
        }

        starts.prepare(text, end);
        let mut from = 0;
        while let Some(start) = starts.next(text.bytes, 0..len, from).filter(|&start| start < len) {
            let attempt = dfa.attempt(text.bytes, start, Until::BestEnd);
            let is_last = is_alive(&attempt) || allowance.spend((attempt.read_to - start) as u64).is_err();
            if covered_to < start && (is_last || attempt.end.is_some()) {
                report(covered_to..start);
            }
            if is_last {
                return;
            }
            if let Some(match_end) = attempt.end {
                covered_to = covered_to.max(match_end).max(start + 1);
            }
            from = start + 1;
        }
        report(covered_to..len);
    }
}
