//! Places that no match crosses, where a text may be cut although matches span lines.
//!
//! Whatever came before, the NFA is in some of its states. So start it in all of them. If no match
//! ends in some line, and the states that are left after it lead to none, no match touches that line.
//!
//! Take `a\nb` and the lines `x`, `a`, `c`. Nothing is known of `x`, since the reading may have begun
//! inside a match. No match ends in the line `a`, but one is under way after it, so its end is only a
//! *candidate*. Reading `c` kills that match, which proves the candidate. Had it been `b`, the match
//! would have ended and refuted it.

use super::config::Config;
use super::tree::superset;
use crate::automata::{Detail, Direction, LineEnding, Nfa, Preference, Simulation, StateId};
use crate::syntax::{Ast, Char, EDGE};

/// A larger NFA would take longer to run than the cut saves.
const MOST_STATES: usize = 2_000;

/// How much of a text's end is tried, first a little and then more.
const REACHES: [usize; 2] = [256, 2048];

pub struct CutPoints {
    nfa: Nfa,
    ending: LineEnding,
}

impl CutPoints {
    /// Returns nothing if the pattern could tell a cut from the end of a line.
    pub(super) fn new(ast: &Ast, config: &Config) -> Option<Self> {
        // Behind a cut lies `EDGE`, which is in no set, where the whole text has an LF. So an assertion
        // sees no difference unless its set holds LF.
        let sees_cuts = |node: &Ast| match node {
            Ast::Look(look) => look.set.contains('\n'.into()),
            _ => matches!(node, Ast::Around { .. } | Ast::Control(_)),
        };
        if config.ending == LineEnding::Nul || ast.nodes().any(sees_cuts) {
            return None;
        }
        let encoding = config.encoding();
        let nfa = Nfa::new(&superset(ast, encoding), encoding, Direction::Forward, Detail::Language).ok()?;
        (nfa.states.len() <= MOST_STATES).then_some(Self { nfa, ending: config.ending })
    }

    /// The offsets after some lines near the end of `text` that no match touches.
    pub fn near_end<'a>(&'a self, text: &'a [u8]) -> impl Iterator<Item = usize> + 'a {
        let within = |reach| {
            let mut offsets = self.after(text, text.len().saturating_sub(reach)).peekable();
            offsets.peek().is_some().then_some(offsets)
        };
        REACHES.into_iter().find_map(within).into_iter().flatten()
    }

    fn after<'a>(&'a self, text: &'a [u8], start: usize) -> impl Iterator<Item = usize> + 'a {
        let mut reading = Reading::new(&self.nfa);
        let is_in_ending = |at: usize| self.ending == LineEnding::CrLf && text[at..].starts_with(b"\r\n");
        (start..text.len())
            .filter(move |&at| !is_in_ending(at))
            .filter_map(move |at| reading.read(text[at], at + 1))
    }
}

/// A run of the NFA from the middle of a text.
struct Reading<'n> {
    simulation: Simulation<'n>,
    /// The last character. It is unknown at first, and after a byte that can be read in several ways.
    behind: Option<Char>,
    /// Every state that the NFA may be in.
    states: Vec<StateId>,
    /// A match may end in the current line.
    is_line_touched: bool,
    candidate: Option<Candidate>,
}

/// The end of a line in which no match ends, but through which one may be under way.
struct Candidate {
    offset: usize,
    /// What is left of the states that were entered before `offset`. If they die out, it is a cut point.
    states: Vec<StateId>,
}

impl<'n> Reading<'n> {
    fn new(nfa: &'n Nfa) -> Self {
        Self {
            simulation: Simulation::new(nfa),
            behind: None,
            states: Vec::new(),
            is_line_touched: true,
            candidate: None,
        }
    }

    /// Reads the byte that ends at `end`, and returns a cut point if that proves one.
    fn read(&mut self, byte: u8, end: usize) -> Option<usize> {
        // NUL may end a line in a binary file, and a high byte may be UTF-8 or Windows-1252.
        let ahead = (1..0x80).contains(&byte).then_some(Char::from(byte));
        match self.behind.zip(ahead) {
            Some((behind, ahead)) => self.step(behind, ahead),
            None => self.assume_the_worst(),
        }
        self.behind = ahead;

        let proven = self.candidate.take_if(|candidate| candidate.states.is_empty());
        let at_line_end = if byte == b'\n' { self.end_line(end) } else { None };
        // If one byte yields two cut points, either will do, and the later one leaves less text over.
        at_line_end.or(proven.map(|candidate| candidate.offset))
    }

    /// Returns `end`, which is just after an LF, if it is a cut point at once. It may become the candidate instead.
    fn end_line(&mut self, end: usize) -> Option<usize> {
        let was_touched = self.is_line_touched;
        self.is_line_touched = false;
        if was_touched {
            return None;
        }
        if self.states.is_empty() {
            return Some(end);
        }
        if self.candidate.is_none() {
            // The cut itself must not complete a match, as it would one of `\n$`.
            let cut_would_match = advance(&mut self.simulation, &mut self.states.clone(), '\n'.into(), EDGE);
            self.candidate =
                (!cut_would_match).then(|| Candidate { offset: end, states: self.states.clone() });
        }
        None
    }

    fn step(&mut self, behind: Char, ahead: Char) {
        self.states.push(self.simulation.nfa.start);
        self.is_line_touched |= advance(&mut self.simulation, &mut self.states, behind, ahead);
        // A match that was under way at the candidate refutes it.
        self.candidate
            .take_if(|candidate| advance(&mut self.simulation, &mut candidate.states, behind, ahead));
    }

    fn assume_the_worst(&mut self) {
        self.states.clear();
        self.states.extend(self.simulation.nfa.ids());
        self.is_line_touched = true;
        self.candidate = None;
    }
}

/// Moves `states` across `ahead`, and returns whether a match ends before it.
fn advance(simulation: &mut Simulation, states: &mut Vec<StateId>, behind: Char, ahead: Char) -> bool {
    simulation.step(states, behind, ahead, |_| false, Preference::Longest)
}
