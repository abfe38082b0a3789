//! Finds a pattern's matches in a line.
//!
//! The quick way is to try each position where a match may start: by [`Runs`] if the pattern is that
//! simple, else with an anchored DFA, or by following the NFA's paths if groups or lookarounds matter.
//! That can take quadratic time or worse, so it gets an allowance that is linear in the line. When that runs out, [`OnePass`] does the rest.
//! Only what no finite automaton can run, such as a backreference, has no such way out.

use super::cursor::Cursor;
use super::finder::{Finder, Found, Glance, Taker, Wanted};
use super::line_search::{Batching, LineSearch};
use super::nearby::{Nearby, Progress};
use super::one_pass::OnePass;
use super::program::Program;
use super::runs::Runs;
use super::starts::{Starts, TextEnd};
use crate::automata::{
    Attempt, Backtracker, Budget, CacheStats, OverBudget, Preference, Span, SpanDfa, Tactics, Until,
};
use crate::matcher::config::Engine;
use crate::scan::Text;
use crate::syntax::Ast;

/// Past this much of a line the allowance grows a third as fast, so that the way out is not put off
/// for long.
const LONG_LINE: usize = 4 << 10;

pub struct PatternFinder<'m> {
    program: &'m Program,
    /// Built when a line first gets this far.
    engines: Option<Box<Engines<'m>>>,
    /// Built when it is first wanted.
    nearby: Option<Option<Nearby<'m>>>,
    /// How many bytes before its start a match can depend on.
    look_back: usize,
}

impl<'m> PatternFinder<'m> {
    pub fn new(program: &'m Program) -> Self {
        Self { program, engines: None, nearby: None, look_back: look_back(&program.ast) }
    }

    fn engines(&mut self) -> &mut Engines<'m> {
        self.engines.get_or_insert_with(|| Box::new(Engines::new(self.program)))
    }

    /// Takes the search past the starts in the cursor's next stretch.
    #[inline(never)]
    fn search_stretch(&mut self, search: &mut LineSearch, cursor: &mut Cursor) -> Result<(), OverBudget> {
        let config = &self.program.config;
        let line = search.line;
        // With room for the character that it may end in.
        let limit = search.at + cursor.next_stretch(config.tuning) + char::MAX.len_utf8();
        let end = if limit < line.len() { TextEnd::Open } else { TextEnd::Closed };
        search.text = &line[..config.encoding().boundary_before(line, limit.min(line.len()))];

        let engines = self.engines();
        engines.starts.prepare(Text { bytes: search.text, is_ascii: false }, end);
        search.origin = search.last_end.unwrap_or(search.origin);
        let outcome = engines.find(search, cursor.budget.get_or_insert(Budget::new(config.budget)));
        search.at = search.at.max(search.text.len() + usize::from(end == TextEnd::Closed));
        outcome
    }
}

impl Finder for PatternFinder<'_> {
    fn prepare(&mut self, text: Text) {
        self.engines().starts.prepare(text, TextEnd::Closed);
    }

    fn find(&mut self, text: &[u8], line: Span, wanted: Wanted, found: &mut Found) -> Result<(), OverBudget> {
        let mut search = LineSearch::new(self.program, text, line, wanted, found);
        let mut budget = Budget::new(self.program.config.budget);
        self.engines().find(&mut search, &mut budget)
    }

    fn stream(&mut self, line: Text, wanted: Wanted, take: &mut Taker) -> Result<(), OverBudget> {
        let mut found = Found::default();
        let mut search = LineSearch::new(self.program, line.bytes, 0..line.bytes.len(), wanted, &mut found);
        search.batching = Some(Batching { len: self.program.config.tuning.matches_in_a_batch, take });
        self.prepare(line);
        let mut budget = Budget::new(self.program.config.budget);
        let outcome = self.engines().find(&mut search, &mut budget);
        found.hand_to(take);
        outcome
    }

    fn resume(
        &mut self,
        text: &[u8],
        cursor: &mut Cursor,
        wanted: Wanted,
        found: &mut Found,
    ) -> Result<(), OverBudget> {
        let program = self.program;
        // Leaving out what no match can look back at keeps the engines' memory as small as the stretch.
        let base = cursor.at.saturating_sub(self.look_back);
        let line = &text[base..];
        let mut search = LineSearch::new(program, line, 0..line.len(), wanted, found);
        search.at = cursor.at - base;
        search.origin = cursor.search_start.saturating_sub(base);
        search.last_end = cursor.search_start.checked_sub(base).filter(|_| cursor.has_matched);

        let is_short = line.len() - search.at <= 4 * program.config.tuning.first_stretch;
        let outcome = if !cursor.has_begun()
            && (is_short || !wanted.is_all())
            && let Some(nearby) = self.nearby.get_or_insert_with(|| Nearby::new(program, line))
            && nearby.search(&mut search) == Progress::Done
        {
            search.at = line.len() + 1;
            Ok(())
        } else {
            self.search_stretch(&mut search, cursor)
        };

        if let Some(last_end) = search.last_end {
            cursor.search_start = base + last_end;
            cursor.has_matched = true;
        }
        cursor.at = base + search.at;
        if base > 0 {
            found.map(|at| base + at);
        }
        outcome
    }

    fn glance(&mut self, text: &[u8], from: usize, wanted: Wanted) -> Glance {
        match &mut self.nearby {
            Some(Some(nearby)) => nearby.glance(text, from, wanted),
            _ => Glance::NotBefore(from),
        }
    }

    fn skips_quickly(&self) -> bool {
        let program = self.program;
        !program.ast.needs_backtracking()
            && (program.opening().is_some() || !program.start_filters().is_empty())
    }

    fn cache_stats(&self) -> CacheStats {
        let Some(engines) = &self.engines else { return CacheStats::default() };
        let of_dfa = engines.dfa.iter().map(SpanDfa::stats);
        let of_one_pass = engines.one_pass.iter().map(OnePass::cache_stats);
        of_dfa.chain(of_one_pass).sum::<CacheStats>() + engines.starts.cache_stats()
    }
}

struct Engines<'m> {
    program: &'m Program,
    preference: Preference,
    /// No finite automaton can run the pattern, or the plain backtracker is asked for.
    must_backtrack: bool,
    /// Pike's simulation would not see them.
    has_groups_in_lookarounds: bool,
    /// With a lookaround or `\K`, the end that a DFA finds is not all there is to know of a match.
    needs_paths: bool,
    starts: Starts<'m>,
    backtracker: Backtracker<'m>,
    runs: Option<Runs<'m>>,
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
            runs: (config.engine == Engine::Auto)
                .then(|| Runs::new(ast, program.nfa(), program.groups))
                .flatten(),
            dfa: None,
            one_pass: None,
        }
    }

    /// `budget` is for what has no way out.
    fn find(&mut self, search: &mut LineSearch, budget: &mut Budget) -> Result<(), OverBudget> {
        let config = &self.program.config;
        if self.must_backtrack || (self.has_groups_in_lookarounds && search.wants_groups()) {
            return self.backtrack_from_each_start(search, budget);
        }
        let len = search.last_start() - search.at.min(search.last_start());
        let needs_paths = self.needs_paths || search.wants_groups();
        // A DFA can stop at the first end that it sees.
        let wants_ends = search.wanted != Wanted::Any || needs_paths;
        if wants_ends && self.cross_runs_from_each_start(search, Budget::new(2 * len as u64)) {
            return Ok(());
        }
        // A match may go on beyond the last start.
        let beyond = LONG_LINE.min(search.line.len() - search.last_start());
        let bytes = 8 + beyond + len.min(LONG_LINE + len / 3);
        let mut allowance = Budget::new(config.tuning.steps_per_byte * bytes as u64);
        let is_done = match config.engine {
            Engine::Auto | Engine::Dfa if !needs_paths => {
                self.run_dfa_from_each_start(search, allowance).is_ok()
            }
            Engine::Auto => self.backtrack_from_each_start(search, &mut allowance).is_ok(),
            _ => false,
        };
        if !is_done {
            self.find_in_one_pass(search);
        }
        Ok(())
    }

    /// Moves the search on to the next position where a match may start, if one is wanted.
    #[inline(always)]
    fn next_start(starts: &mut Starts, search: &mut LineSearch) -> Option<usize> {
        if !search.wants_more {
            return None;
        }
        let line = search.offset..search.offset + search.last_start();
        search.at = starts.next(search.text, line, search.offset + search.at)? - search.offset;
        Some(search.at)
    }

    /// Returns whether that has finished the search.
    #[inline]
    fn cross_runs_from_each_start(&mut self, search: &mut LineSearch, mut budget: Budget) -> bool {
        let Some(runs) = &mut self.runs else { return false };
        while let Some(start) = Self::next_start(&mut self.starts, search) {
            let Attempt { end, read_to } = runs.attempt(search.line, start);
            search.at = start + 1;
            if let Some(end) = end {
                search.push(runs.groups()[0].clone(), || runs.groups().iter().cloned().map(Some));
                search.at = search.at.max(end);
            } else if budget.spend((read_to - start) as u64).is_err() {
                return false;
            }
        }
        true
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
        let until = if search.wanted == Wanted::Any { Until::FirstEnd } else { Until::BestEnd };
        dfa.begin_text();
        while let Some(start) = Self::next_start(&mut self.starts, search) {
            let Attempt { end, read_to } = dfa.attempt(search.line, start, until);
            budget.spend((read_to - end.unwrap_or(start)) as u64)?;
            search.at = start + 1;
            if let Some(end) = end {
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
        budget: &mut Budget,
    ) -> Result<(), OverBudget> {
        let backtracker = &mut self.backtracker;
        backtracker.begin(search.origin..search.line.len(), budget);
        while let Some(start) = Self::next_start(&mut self.starts, search) {
            let end = backtracker.match_at(search.line, start, self.preference, budget)?;
            search.at = backtracker.least_next_start().clamp(start + 1, search.line.len() + 1);
            if let Some(end) = end {
                search.push(backtracker.kept_from(&(start..end))..end, || backtracker.groups(start..end));
                search.at = search.at.max(end);
                backtracker.begin(search.at.min(search.line.len())..search.line.len(), budget);
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn find_in_one_pass(&mut self, search: &mut LineSearch) {
        let one_pass = self.one_pass.get_or_insert_with(|| OnePass::new(self.program));
        let line = search.line;
        let from = std::mem::replace(&mut search.at, line.len() + 1);
        if !one_pass.begin(line, from) {
            return;
        }
        if search.wanted == Wanted::Any {
            return search.push(0..0, Vec::new);
        }
        one_pass.each_match(line, from, |span, groups| {
            search.push(span, groups);
            search.wants_more
        });
    }
}

/// An assertion sees one character, and each lookbehind may lie inside another.
fn look_back(ast: &Ast) -> usize {
    let reach = |node: &Ast| match node {
        Ast::Around { ahead: false, sub, .. } => sub.max_len(),
        // A call may come back to the same lookbehind any number of times.
        _ if node.as_control().is_some() => usize::MAX,
        _ => 0,
    };
    ast.nodes().map(reach).fold(1, usize::saturating_add).saturating_mul(char::MAX.len_utf8())
}
