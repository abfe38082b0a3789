//! Finds a pattern's matches in a line.
//!
//! The quick way is to try each position where a match may start: with an anchored DFA, or by
//! following the NFA's paths if groups or lookarounds matter. That can take quadratic time or worse,
//! so it gets an allowance that is linear in the line. When that runs out, [`OnePass`] does the rest.
//! Only what no finite automaton can run, such as a backreference, has no such way out.

use super::finder::{Finder, Found, Wanted};
use super::one_pass::OnePass;
use super::program::Program;
use super::starts::Starts;
use crate::automata::{
    Backtracker, Budget, CacheStats, Groups, Marks, OverBudget, Preference, Span, SpanDfa, Tactics,
};
use crate::matcher::config::Engine;
use crate::scan::Text;
use crate::syntax::{Ast, Encoding};

/// Past this much of a line the allowance grows a third as fast, so that the way out is not put off
/// for long.
const LONG_LINE: usize = 4 << 10;

pub struct PatternFinder<'m> {
    program: &'m Program,
    /// Built when a line first gets this far.
    engines: Option<Box<Engines<'m>>>,
}

impl<'m> PatternFinder<'m> {
    pub fn new(program: &'m Program) -> Self {
        Self { program, engines: None }
    }

    fn engines(&mut self) -> &mut Engines<'m> {
        self.engines.get_or_insert_with(|| Box::new(Engines::new(self.program)))
    }
}

impl Finder for PatternFinder<'_> {
    fn prepare(&mut self, text: Text) {
        self.engines().starts.prepare(text);
    }

    fn find(&mut self, text: &[u8], line: Span, wanted: Wanted, found: &mut Found) -> Result<(), OverBudget> {
        let groups = self.program.groups;
        let mut search = LineSearch {
            line: &text[line.clone()],
            offset: line.start,
            at: 0,
            wanted,
            groups,
            found,
            last_end: None,
        };
        self.engines().find(&mut search)
    }

    fn cache_stats(&self) -> CacheStats {
        let Some(engines) = &self.engines else { return CacheStats::default() };
        engines.dfa.iter().map(SpanDfa::stats).chain(engines.one_pass.iter().map(OnePass::cache_stats)).sum()
    }
}

/// The search of one line, and where its matches go.
struct LineSearch<'a> {
    line: &'a [u8],
    /// Where the line starts in the prepared text.
    offset: usize,
    /// No match that is yet to be found starts before this.
    at: usize,
    wanted: Wanted,
    groups: usize,
    found: &'a mut Found,
    last_end: Option<usize>,
}

impl LineSearch<'_> {
    fn wants_groups(&self) -> bool {
        matches!(self.wanted, Wanted::Groups | Wanted::FirstWithGroups) && self.groups > 0
    }

    fn wants_more(&self) -> bool {
        self.last_end.is_none() || matches!(self.wanted, Wanted::Spans | Wanted::Groups)
    }

    /// Takes a match, unless it is empty and touches the one before.
    #[inline]
    fn push(&mut self, span: Span, groups: impl FnOnce() -> Groups) {
        if self.last_end.replace(span.end) == Some(span.end) {
            return;
        }
        let offset = self.offset;
        let in_text = |span: Span| offset + span.start..offset + span.end;
        self.found.spans.push(in_text(span));
        if self.wants_groups() {
            // The NFA lacks the last groups if they are repeated zero times.
            let groups = groups().into_iter().skip(1).chain(std::iter::repeat(None)).take(self.groups);
            self.found.groups.extend(groups.map(|group| group.map(in_text)));
        }
    }
}

struct Engines<'m> {
    program: &'m Program,
    encoding: Encoding,
    preference: Preference,
    /// No finite automaton can run the pattern, or the plain backtracker is asked for.
    must_backtrack: bool,
    /// Pike's simulation would not see them.
    has_groups_in_lookarounds: bool,
    /// With a lookaround or `\K`, the end that a DFA finds is not all there is to know of a match.
    needs_paths: bool,
    starts: Starts<'m>,
    backtracker: Backtracker<'m>,
    dfa: Option<SpanDfa<'m>>,
    one_pass: Option<OnePass<'m>>,
}

impl<'m> Engines<'m> {
    fn new(program: &'m Program) -> Self {
        let Program { ast, config, .. } = program;
        let lookarounds = || ast.nodes().filter(|node| matches!(node, Ast::Around { .. }));
        let is_plain = config.engine == Engine::Backtrack;
        Self {
            program,
            encoding: config.encoding(),
            preference: config.preference(),
            must_backtrack: is_plain || ast.needs_backtracking(),
            has_groups_in_lookarounds: lookarounds()
                .flat_map(Ast::nodes)
                .any(|node| matches!(node, Ast::Group { .. })),
            needs_paths: ast.nodes().any(|node| matches!(node, Ast::Around { .. } | Ast::KeepOut)),
            starts: Starts::new(program),
            backtracker: Backtracker::new(
                program.nfa(),
                if is_plain { Tactics::Plain } else { Tactics::Tuned },
            ),
            dfa: None,
            one_pass: None,
        }
    }

    fn find(&mut self, search: &mut LineSearch) -> Result<(), OverBudget> {
        let config = &self.program.config;
        if self.must_backtrack || (self.has_groups_in_lookarounds && search.wants_groups()) {
            return self.backtrack_from_each_start(search, Budget::new(config.budget));
        }
        let len = search.line.len();
        let allowance = Budget::new(config.tuning.steps_per_byte * (8 + len.min(LONG_LINE + len / 3)) as u64);
        let needs_paths = self.needs_paths || search.wants_groups();
        let is_done = match config.engine {
            Engine::Auto | Engine::Dfa if !needs_paths => {
                self.run_dfa_from_each_start(search, allowance).is_ok()
            }
            Engine::Auto => self.backtrack_from_each_start(search, allowance).is_ok(),
            _ => false,
        };
        if !is_done {
            self.find_in_one_pass(search);
        }
        Ok(())
    }

    /// Moves the search on to the next position where a match may start, if one is wanted.
    #[inline]
    fn next_start(starts: &Starts, encoding: Encoding, search: &mut LineSearch) -> Option<usize> {
        while search.wants_more() {
            search.at = starts.next(search.line, search.offset, search.at)?;
            if encoding.is_boundary(search.line, search.at) {
                return Some(search.at);
            }
            search.at += 1;
        }
        None
    }

    #[inline]
    fn run_dfa_from_each_start(
        &mut self,
        search: &mut LineSearch,
        mut budget: Budget,
    ) -> Result<(), OverBudget> {
        let program = self.program;
        let dfa = self.dfa.get_or_insert_with(|| {
            program.note_dfa();
            SpanDfa::new(program.nfa(), Some(self.preference), program.config.cache_limit)
                .expect("only lookarounds can keep it from being built")
        });
        while let Some(start) = Self::next_start(&self.starts, self.encoding, search) {
            let mut best_end = None;
            let reached = dfa.each_end(search.line, start, Marks::NONE, |end| {
                best_end = Some(end);
                true
            });
            budget.spend((reached - start) as u64)?;
            search.at = start + 1;
            if let Some(end) = best_end {
                search.push(start..end, Vec::new);
                search.at = search.at.max(end);
            }
        }
        Ok(())
    }

    #[inline]
    fn backtrack_from_each_start(
        &mut self,
        search: &mut LineSearch,
        mut budget: Budget,
    ) -> Result<(), OverBudget> {
        let backtracker = &mut self.backtracker;
        backtracker.begin(0..search.line.len(), &budget);
        while let Some(start) = Self::next_start(&self.starts, self.encoding, search) {
            let end = backtracker.match_at(search.line, start, self.preference, &mut budget)?;
            search.at = backtracker.least_next_start().clamp(start + 1, search.line.len() + 1);
            if let Some(end) = end {
                search.push(backtracker.kept_from(&(start..end))..end, || backtracker.groups(start..end));
                search.at = search.at.max(end);
                backtracker.begin(search.at.min(search.line.len())..search.line.len(), &budget);
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn find_in_one_pass(&mut self, search: &mut LineSearch) {
        let one_pass = self.one_pass.get_or_insert_with(|| OnePass::new(self.program));
        let line = search.line;
        if !one_pass.begin(line) {
            return;
        }
        if search.wanted == Wanted::Any {
            return search.push(0..0, Vec::new);
        }
        for (span, kept_from) in one_pass.matches(line, search.at) {
            search.push(kept_from..span.end, || one_pass.groups(line, span));
        }
    }
}
