//! The positions where a pattern's match may start.
//!
//! They are worked out one *window* at a time, as the search gets there. So the text is still in the cache
//! when it is read again, and memory does not grow with it. If the pattern has an
//! [`Opening`](super::windows::Opening), the windows lie around its literals. Within a window, bit streams
//! pick the positions, or else the byte at each does.

use super::program::Program;
use super::windows::Windows;
use crate::automata::{CacheStats, Span};
use crate::matcher::config::Engine;
use crate::matcher::lines::is_legacy;
use crate::scan::{Streams, Text, next_one};
use crate::syntax::{Encoding, Verb};

/// To find a literal and its window costs about as much as to try this many starts.
const STARTS_FOR_A_LITERAL: usize = 12;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum TextEnd {
    Closed,
    /// The text goes on, and a match that starts in it may end in what is to come.
    Open,
}

pub struct Starts<'m> {
    program: &'m Program,
    encoding: Encoding,
    is_anchored: bool,
    first_bytes: [bool; 256],
    can_filter: bool,
    /// An empty match may start at an invalid byte, which the streams do not see.
    needs_valid_text: bool,
    /// Each is built on first use.
    streams: Option<Vec<Streams<'m>>>,
    windows: Option<Windows<'m>>,
    prepared: Prepared,
    /// The positions that have been worked out. None of them before `window_start` is a start.
    known: Span,
    window_start: usize,
    /// A bit for each position from `marks_start` on. It is empty if the streams have not run on the window.
    marks: Vec<u64>,
    marks_start: usize,
}

/// What is known of the text at hand.
#[derive(Clone, Copy)]
struct Prepared {
    is_ascii: bool,
    is_filtered: bool,
    end: TextEnd,
}

impl<'m> Starts<'m> {
    pub fn new(program: &'m Program) -> Self {
        let nfa = program.nfa();
        let is_anchored = nfa.is_anchored();
        // With these verbs, a start from which no match can come may still rule out later ones.
        let failures_matter =
            program.ast.has_verb(|verb| matches!(verb, Verb::Skip | Verb::SkipTo(_) | Verb::Commit));
        Self {
            program,
            encoding: nfa.encoding,
            is_anchored,
            first_bytes: nfa.first_bytes(),
            can_filter: program.config.engine == Engine::Auto && !is_anchored && !failures_matter,
            needs_valid_text: program.ast.min_len() == 0 && nfa.encoding == Encoding::Utf8,
            streams: None,
            windows: None,
            prepared: Prepared { is_ascii: false, is_filtered: false, end: TextEnd::Closed },
            known: 0..0,
            window_start: 0,
            marks: Vec::new(),
            marks_start: 0,
        }
    }

    pub fn prepare(&mut self, text: Text, end: TextEnd) {
        let is_filtered = self.can_filter && !(self.needs_valid_text && is_legacy(text));
        self.prepared = Prepared { is_ascii: text.is_ascii, is_filtered, end };
        self.known = 0..0;
        self.windows.iter_mut().for_each(Windows::begin_text);
    }

    /// The first from `from` on, in a line of the prepared text. It lies between two characters. From one
    /// call to the next, `from` does not go back.
    #[inline(always)]
    pub fn next(&mut self, text: &[u8], line: Span, mut from: usize) -> Option<usize> {
        if self.is_anchored {
            return (from == line.start).then_some(from);
        }
        while from <= line.end {
            if !self.known.contains(&from) {
                self.open_window(text, from);
            }
            from = from.max(self.window_start);
            let limit = self.known.end.min(line.end + 1);
            let candidate = if self.marks.is_empty() {
                (from..limit).find(|&at| at == line.end || self.first_bytes[usize::from(text[at])])
            } else {
                let base = self.marks_start;
                next_one(&self.marks, from - base, limit.saturating_sub(base)).map(|at| base + at)
            };
            match candidate {
                Some(at) if self.encoding.is_boundary(text, at) => return Some(at),
                Some(at) => from = at + 1,
                None => from = self.known.end,
            }
        }
        None
    }

    #[inline(never)]
    fn open_window(&mut self, text: &[u8], from: usize) {
        let after_text = text.len() + 1;
        let window = if self.prepared.is_filtered { self.next_window(text, from) } else { from..after_text };
        let window = window.start..window.end.min(after_text);
        self.known = from..window.end;
        self.window_start = window.start;
        self.marks.clear();
        if self.prepared.is_filtered && window.len() >= self.program.config.tuning.shortest_for_streams {
            self.run_streams(text, window);
        }
    }

    /// No match starts between `from` and the window, which may overrun the text.
    fn next_window(&mut self, text: &[u8], from: usize) -> Span {
        let config = &self.program.config;
        let tuning = config.tuning;
        // An open text is a sample of a long one.
        let is_long = text.len() >= tuning.shortest_for_windows || self.prepared.end == TextEnd::Open;
        let Some(opening) = is_long.then(|| self.program.opening()).flatten() else {
            return from..from + tuning.longest_window;
        };
        let sample = &text[..text.len().min(tuning.trial_bytes)];
        let windows = self.windows.get_or_insert_with(|| Windows::new(opening, sample, config));
        let literal = match (windows.next_literal(text, from), self.prepared.end) {
            (Some(literal), _) => literal,
            (None, TextEnd::Open) => text.len(),
            (None, TextEnd::Closed) => return text.len() + 1..text.len() + 1,
        };
        let start = windows.earliest_start(text, from, literal);
        // Where the literals are dense, the streams are quicker than trying the starts before each.
        let is_dense = windows.spacing().is_some_and(|spacing| {
            let filters = self.program.start_filters().iter();
            let steps: usize = filters.map(|filter| filter.program.steps.len()).sum();
            let starts = (literal - start).min(tuning.shortest_for_streams) + STARTS_FOR_A_LITERAL;
            steps > 0 && spacing * steps < starts * tuning.stream_steps_for_a_start
        });
        start..literal + if is_dense { tuning.longest_window } else { 1 }
    }

    fn run_streams(&mut self, text: &[u8], window: Span) {
        let program = self.program;
        let all_streams = self.streams.get_or_insert_with(|| {
            program
                .start_filters()
                .iter()
                .map(|filter| Streams::new(&filter.program, program.config.isa))
                .collect()
        });
        if all_streams.is_empty() {
            return;
        }
        // With a word before the window, the streams know that the text does not start there.
        self.marks_start = window.start.saturating_sub(64);
        let rest = Text { bytes: &text[self.marks_start..], is_ascii: self.prepared.is_ascii };
        let len = rest.bytes.len();
        self.marks.resize((window.end - self.marks_start).div_ceil(64), u64::MAX);
        let mut words = (window.start - self.marks_start) / 64..self.marks.len();
        if self.prepared.end == TextEnd::Open {
            // Likewise, with a word that they leave alone they know that it does not end.
            words.end = words.end.min(len.saturating_sub(1) / 64);
        }
        for streams in all_streams {
            streams.thin_out(rest, &mut self.marks, words.clone());
        }
        // To the streams, no line starts after the last terminator. In a text taken whole, one does.
        if let Some(word) = self.marks.get_mut(len / 64) {
            *word |= 1 << (len % 64);
        }
    }

    pub fn cache_stats(&self) -> CacheStats {
        self.windows.iter().map(Windows::cache_stats).sum()
    }
}
