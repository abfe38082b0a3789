//! The positions where a pattern's match may start: by bit streams within [`Windows`](super::windows),
//! or else by its first byte.

use super::program::Program;
use crate::matcher::config::Engine;
use crate::matcher::filter::Scanner;
use crate::matcher::lines::is_legacy;
use crate::scan::{Streams, Text, next_one};
use crate::syntax::{Encoding, Verb};
use std::ops::Range;

pub struct Starts<'m> {
    program: &'m Program,
    is_anchored: bool,
    first_bytes: [bool; 256],
    can_use_streams: bool,
    /// An empty match may start at an invalid byte, which the streams do not see.
    needs_valid_text: bool,
    streams: Vec<Streams<'m>>,
    scanner: Option<Scanner<'m>>,
    /// A bit for each position of the prepared text. It is empty if the streams have not run.
    candidates: Vec<u64>,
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
            is_anchored,
            first_bytes: nfa.first_bytes(),
            can_use_streams: program.config.engine == Engine::Auto && !is_anchored && !failures_matter,
            needs_valid_text: program.ast.min_len() == 0 && nfa.encoding == Encoding::Utf8,
            streams: Vec::new(),
            scanner: None,
            candidates: Vec::new(),
        }
    }

    pub fn prepare(&mut self, text: Text) {
        let config = &self.program.config;
        let len = text.bytes.len();
        self.candidates.clear();
        if !self.can_use_streams
            || len < config.tuning.shortest_for_streams
            || (self.needs_valid_text && is_legacy(text))
        {
            return;
        }
        if self.streams.is_empty() {
            let filters = self.program.start_filters().iter();
            self.streams = filters.map(|filter| Streams::new(&filter.program, config.isa)).collect();
        }
        if self.streams.is_empty() {
            return;
        }

        self.candidates.resize(len / 64 + 1, 0);
        // Two windows may share a word, which the first then covers.
        let mut words_done = 0;
        for window in self.windows(text.bytes) {
            let words = words_done.max(window.start / 64)..self.candidates.len().min(window.end / 64 + 1);
            self.candidates[words.clone()].fill(u64::MAX);
            for streams in &mut self.streams {
                streams.thin_out(text, &mut self.candidates, words.clone());
            }
            words_done = words.end;
        }
        // To the streams, no line starts after the last terminator. In a text taken whole, one does.
        self.candidates[len / 64] |= 1 << (len % 64);
    }

    fn windows(&mut self, text: &[u8]) -> Vec<Range<usize>> {
        let config = &self.program.config;
        if text.len() >= config.tuning.shortest_for_windows
            && let Some(windows) = self.program.windows()
        {
            windows.find(self.scanner.get_or_insert_with(|| windows.scanner(text, config)), text)
        } else {
            std::iter::once(0..text.len()).collect()
        }
    }

    /// The first from `from` on, in a line that starts at `offset` in the prepared text.
    #[inline]
    pub fn next(&self, line: &[u8], offset: usize, from: usize) -> Option<usize> {
        if self.is_anchored {
            (from == 0).then_some(0)
        } else if self.candidates.is_empty() {
            (from..=line.len())
                .find(|&at| line.get(at).is_none_or(|&byte| self.first_bytes[usize::from(byte)]))
        } else {
            Some(next_one(&self.candidates, offset + from, offset + line.len() + 1)? - offset)
        }
    }
}
