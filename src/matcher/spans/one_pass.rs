//! Finds all matches of a line in linear time: a pass for each lookaround, one to see whether there
//! is a match, and Pike's simulation to say where.

use super::program::Program;
use crate::automata::{CacheStats, Direction, Groups, Marks, Nfa, Pike, Simulation, Span, SpanDfa};
use crate::matcher::config::Engine;

pub struct OnePass<'m> {
    program: &'m Program,
    /// In the order of [`Program::lookarounds`].
    lookaround_passes: Vec<Pass<'m>>,
    pattern_pass: Pass<'m>,
    /// Where each lookaround holds in the current line.
    marks: Marks,
    /// One finds the matches, and the other meanwhile their groups.
    pikes: Option<[Pike<'m>; 2]>,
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
            pikes: None,
        }
    }

    /// Makes `line` the current line, and returns false if no match starts from `from` on.
    pub fn begin(&mut self, line: &[u8], from: usize) -> bool {
        let lookarounds = self.program.lookarounds();
        self.marks.reset(lookarounds.rows(), line);
        // A pass reads the marks of the lookarounds inside its own, so it writes elsewhere.
        let mut row = Marks::default();
        for ((id, _), pass) in lookarounds.0.iter().zip(&mut self.lookaround_passes) {
            row.reset(1, line);
            pass.each_end(line, pass.direction().origin(line), &self.marks, |at| {
                row.set(0, at);
                true
            });
            self.marks.copy_row(*id, &row);
        }

        let mut has_match = false;
        self.pattern_pass.each_end(line, from, &self.marks, |_| {
            has_match = true;
            false
        });
        has_match
    }

    /// Reports the matches in the current line from `from` on, for as long as `report` returns true.
    /// Each starts where `\K` says, and comes with a way to get its groups.
    pub fn each_match(
        &mut self,
        line: &[u8],
        from: usize,
        mut report: impl FnMut(Span, &mut dyn FnMut() -> Groups) -> bool,
    ) {
        let nfa = self.program.nfa();
        let [finding, capturing] = self.pikes.get_or_insert_with(|| [Pike::new(nfa), Pike::new(nfa)]);
        let marks = &self.marks;
        finding.find_all(line, from, marks, self.program.config.preference(), |span, kept_from| {
            report(kept_from..span.end, &mut || capturing.groups(line, span.clone(), marks))
        });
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

    fn direction(&self) -> Direction {
        match self {
            Self::Dfa(dfa) => dfa.direction(),
            Self::Nfa(simulation) => simulation.nfa.direction,
        }
    }

    /// Matches that start before `from` may be left out.
    fn each_end(&mut self, line: &[u8], from: usize, marks: &Marks, report: impl FnMut(usize) -> bool) {
        match self {
            Self::Dfa(dfa) => {
                dfa.each_end(line, from, marks, report);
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
