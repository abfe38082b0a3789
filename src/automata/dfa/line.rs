//! The subset construction, done on demand, to tell which lines hold a match.
//!
//! A transition is built the first time a search needs it. The automaton reads bytes, and a line's
//! terminator leads back to the start, so one loop runs across a block without splitting it.
//!
//! A state's key is the last character, the bytes that are not yet a character, and a kernel of
//! NFA states. The NFA's start is implied in every kernel, which makes the search unanchored.

use super::partial_char::{Decoder, Partial};
use super::state_cache::{CacheStats, Contexts, DfaState, StateCache};
use crate::automata::{LineEnding, Nfa, Preference, Simulation, StateId};
use crate::syntax::{Char, EDGE};

pub(super) const START: DfaState = DfaState::FIRST;
/// The line holds a match, whatever follows.
pub(super) const MATCHED: DfaState = DfaState(DfaState::TAG);
/// The line holds none, whatever follows.
const FAILED: DfaState = DfaState(DfaState::TAG + 1);

/// In place of a [`Partial`]: a CR that is part of the line unless LF comes next.
const HELD_CR: Partial = b'\r' as Partial;

pub struct LineDfa<'n> {
    pub(super) cache: StateCache,
    /// The column of each byte. The column after the last of them is for the end of the text.
    pub(super) byte_classes: [u8; 256],
    pub(super) ending: LineEnding,
    /// For the interleaved walk: a bit for each byte of a block, set at the ends of matching lines.
    pub(super) hits: Vec<u64>,
    pub(super) end_column: usize,
    simulation: Simulation<'n>,
    decoder: Decoder<'n>,
    contexts: Contexts,
    anchored: bool,
    kernel: Vec<StateId>,
    chars: Vec<Char>,
}

impl<'n> LineDfa<'n> {
    /// The NFA reads forward and has no lookaround.
    pub fn new(nfa: &'n Nfa, ending: LineEnding, cache_limit: usize) -> Self {
        let decoder = Decoder::new(nfa.alphabet(), nfa.encoding);
        // The bytes that end a line need columns of their own.
        let mut classes = decoder.byte_classes();
        classes[usize::from(ending.terminator())] = 256;
        if ending == LineEnding::CrLf {
            classes[usize::from(b'\r')] = 257;
        }
        // Classes that no byte has get no column.
        let mut columns = [None; 258];
        let mut end_column = 0;
        let byte_classes = classes.map(|class| {
            *columns[class].get_or_insert_with(|| {
                end_column += 1;
                (end_column - 1) as u8
            })
        });
        let mut cache = StateCache::new(end_column + 1, cache_limit);
        cache.intern(&[], &[EDGE, 0]);
        Self {
            cache,
            byte_classes,
            ending,
            hits: Vec::new(),
            end_column,
            simulation: Simulation::new(nfa),
            decoder,
            contexts: Contexts::new(nfa),
            anchored: nfa.is_anchored(),
            kernel: Vec::new(),
            chars: Vec::new(),
        }
    }

    pub fn stats(&self) -> CacheStats {
        self.cache.stats
    }

    /// Takes a last line that has no terminator.
    pub(super) fn is_match(&mut self, line: &[u8]) -> bool {
        let (state, _) = self.walk(START, line);
        let outcome = if state.is_tagged() { state } else { self.next(&mut [state], 0, None) };
        outcome == MATCHED
    }

    /// Reads until a line is decided or `text` ends. Returns where that leads, and the offset of the
    /// byte that decided.
    #[inline]
    pub(super) fn walk(&mut self, mut state: DfaState, text: &[u8]) -> (DfaState, usize) {
        let mut at = 0;
        loop {
            let transitions = &self.cache.transitions[..];
            while let Some(&byte) = text.get(at) {
                let next = transitions[state.row() + usize::from(self.byte_classes[usize::from(byte)])];
                if next.is_tagged() {
                    break;
                }
                state = next;
                at += 1;
            }
            let Some(&byte) = text.get(at) else { return (state, at) };
            state = self.next(&mut [state], 0, Some(byte));
            if state.is_tagged() {
                return (state, at);
            }
            at += 1;
        }
    }

    /// The transition from `live[which]` on a byte or on the end of the text. If that needs a
    /// flush, all of `live` survives it.
    #[inline]
    pub(super) fn next(&mut self, live: &mut [DfaState], which: usize, byte: Option<u8>) -> DfaState {
        let column = byte.map_or(self.end_column, |byte| self.byte_classes[usize::from(byte)].into());
        let mut next = self.cache.transitions[live[which].row() + column];
        if next == DfaState::UNKNOWN {
            if self.cache.is_full() {
                self.cache.flush(live);
            }
            next = self.build(live[which], byte);
            self.cache.transitions[live[which].row() + column] = next;
        }
        next
    }

    #[inline(never)]
    fn build(&mut self, from: DfaState, byte: Option<u8>) -> DfaState {
        let [mut behind, mut partial] = self.cache.load(from, &mut self.kernel);

        // A byte completes no character, or one, or several if it shows earlier bytes to be invalid.
        let is_terminator = byte == Some(self.ending.terminator());
        let holds_cr = byte == Some(b'\r') && self.ending == LineEnding::CrLf;
        self.chars.clear();
        if partial == HELD_CR {
            self.chars.extend((!is_terminator).then_some(HELD_CR));
            partial = 0;
        }
        partial = self.decoder.feed(partial, byte.filter(|_| !is_terminator && !holds_cr), &mut self.chars);
        let ends_line = is_terminator || byte.is_none();
        self.chars.extend(ends_line.then_some(EDGE));

        for &ahead in &self.chars {
            self.kernel.push(self.simulation.nfa.start);
            if self.simulation.step(&mut self.kernel, behind, ahead, |_| false, Preference::Longest) {
                return MATCHED;
            }
            behind = self.contexts.like(ahead);
        }
        if ends_line {
            return START;
        }
        if self.anchored && behind != EDGE && self.kernel.is_empty() {
            return FAILED;
        }
        self.kernel.sort_unstable();
        self.kernel.dedup();
        self.cache.intern(&self.kernel, &[behind, if holds_cr { HELD_CR } else { partial }])
    }
}
