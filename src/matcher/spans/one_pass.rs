//! Finds all matches of a line in linear time: a pass for each lookaround, one to see whether there
//! is a match, and Pike's simulation to say where.

use super::program::Program;
use crate::automata::{CacheStats, Groups, Marks, Nfa, Pike, Simulation, Span, SpanDfa};
use crate::matcher::config::Engine;

pub struct OnePass<'m> {
    program: &'m Program,
    /// In the order of [`Program::lookarounds`].
    lookaround_passes: Vec<Pass<'m>>,
    pattern_pass: Pass<'m>,
    /// Where each lookaround holds in the current line.
    marks: Marks,
    pike: Option<Pike<'m>>,
}

impl<'m> OnePass<'m> {
    pub fn new(program: &'m Program) -> Self {
        Self {
            program,
            lookaround_passes: program
                .lookarounds()
                .0
                .iter()
                .map(|(_, nfa)| Pass::new(nfa, program))
                .collect(),
            pattern_pass: Pass::new(program.nfa(), program),
            marks: Marks::default(),
            pike: None,
        }
    }

    /// Makes `line` the current line, and returns whether it holds a match.
    pub fn begin(&mut self, line: &[u8]) -> bool {
        let lookarounds = self.program.lookarounds();
        self.marks.reset(lookarounds.rows(), line);
        // A pass reads the marks of the lookarounds inside its own, so it writes elsewhere.
        let mut row = Marks::default();
        for ((id, _), pass) in lookarounds.0.iter().zip(&mut self.lookaround_passes) {
            row.reset(1, line);
            pass.each_end(line, &self.marks, |at| {
                row.set(0, at);
                true
            });
            self.marks.copy_row(*id, &row);
        }

        let mut has_match = false;
        self.pattern_pass.each_end(line, &self.marks, |_| {
            has_match = true;
            false
        });
        has_match
    }

    /// The matches in the current line from `from` on, each with the start that `\K` gives it.
    pub fn matches(&mut self, line: &[u8], from: usize) -> Vec<(Span, usize)> {
        let pike = self.pike.get_or_insert_with(|| Pike::new(self.program.nfa()));
        pike.find_all(line, from, &self.marks, self.program.config.preference())
    }

    pub fn groups(&mut self, line: &[u8], span: Span) -> Groups {
        self.pike.get_or_insert_with(|| Pike::new(self.program.nfa())).groups(line, span, &self.marks)
    }

    pub fn cache_stats(&self) -> CacheStats {
        self.lookaround_passes.iter().chain([&self.pattern_pass]).map(Pass::cache_stats).sum()
    }
}

/// One reading of a whole line, which tells where an NFA's matches end.
enum Pass<'m> {
    Dfa(Box<SpanDfa<'m>>),
    Nfa(Simulation<'m>),
}

impl<'m> Pass<'m> {
    fn new(nfa: &'m Nfa, program: &Program) -> Self {
        if program.config.engine != Engine::Nfa
            && let Some(dfa) = SpanDfa::new(nfa, None, program.config.cache_limit)
        {
            program.note_dfa();
            return Self::Dfa(Box::new(dfa));
        }
        Self::Nfa(Simulation::new(nfa))
    }

    fn each_end(&mut self, line: &[u8], marks: &Marks, report: impl FnMut(usize) -> bool) {
        match self {
            Self::Dfa(dfa) => {
                dfa.each_end(line, dfa.direction().origin(line), marks, report);
            }
            Self::Nfa(simulation) => simulation.each_end(line, marks, report),
        }
    }

    fn cache_stats(&self) -> CacheStats {
        match self {
            Self::Dfa(dfa) => dfa.stats(),
            Self::Nfa(_) => CacheStats::default(),
        }
    }
}
