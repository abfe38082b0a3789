//! The stretches of a text in which a match can start, found from the required text outward.
//!
//! Each match starts with a match of the pattern's *opening*, which holds one of some literals. A scan
//! finds the next of these, and the opening's reversed automaton reads back from there to the earliest
//! start. In a long text, such as a minified file or many lines taken whole, little else need be looked at.

use crate::automata::{CacheStats, Detail, Direction, Nfa, Preference, SpanDfa};
use crate::matcher::config::Config;
use crate::matcher::filter::{Scanner, Sequences};
use crate::matcher::tree::{inline_final_lookahead, is_regular, simplify, superset, without_assertions};
use crate::syntax::{Ast, Encoding};
use std::collections::VecDeque;

/// A larger automaton would take longer to run from all of its states than the windows save.
const MOST_STATES: usize = 2_000;

pub struct Opening {
    literals: Sequences,
    reversed: Nfa,
    /// Each literal is a match of the whole pattern.
    literals_decide: bool,
}

impl Opening {
    pub fn new(ast: &Ast, config: &Config) -> Option<Self> {
        let encoding = config.encoding();
        let whole = without_assertions(&superset(&inline_final_lookahead(ast), encoding));
        let is_plain =
            is_regular(ast) && !has_wide_loop(ast) && !ast.nodes().any(|node| matches!(node, Ast::Look(_)));
        [before_wide_loop(&whole), whole].iter().find_map(|opening| {
            let literals = Sequences::new(&simplify(opening), config)?;
            let literals_decide = is_plain && literals.are_all_matches();
            Some(Self { literals, reversed: reversed(opening, encoding)?, literals_decide })
        })
    }
}

/// The automaton that reads back through a regular tree without assertions, unless it is too large.
pub fn reversed(ast: &Ast, encoding: Encoding) -> Option<Nfa> {
    let nfa = Nfa::new(ast, encoding, Direction::Backward, Detail::Language).ok()?;
    (nfa.states.len() <= MOST_STATES).then_some(nfa)
}

/// One thread's search for windows.
pub struct Windows<'m> {
    opening: &'m Opening,
    scanner: Scanner<'m>,
    reversed: SpanDfa<'m>,
    encoding: Encoding,
    batch_len: usize,
    /// A position inside each of the next few literals.
    literals: VecDeque<usize>,
    /// The text has no literals beyond these.
    has_scanned_all: bool,
}

impl<'m> Windows<'m> {
    pub fn new(opening: &'m Opening, sample: &[u8], config: &Config) -> Self {
        Self {
            opening,
            scanner: opening.literals.scanner(sample, config),
            reversed: SpanDfa::new(&opening.reversed, Some(Preference::Longest), config.cache_limit)
                .expect("an opening has no lookaround"),
            encoding: config.encoding(),
            batch_len: config.tuning.literals_in_a_batch,
            literals: VecDeque::new(),
            has_scanned_all: false,
        }
    }

    /// Comes before each text. Within one, `from` never goes back.
    pub fn begin_text(&mut self) {
        self.literals.clear();
        self.has_scanned_all = false;
    }

    /// A position inside the first literal from `from` on.
    pub fn next_literal(&mut self, text: &[u8], from: usize) -> Option<usize> {
        while self.literals.pop_front_if(|at| *at < from).is_some() {}
        if self.literals.is_empty() && !self.has_scanned_all {
            let rest = &text[from..];
            self.scanner.scan(rest, |at, _| {
                self.literals.push_back(from + at);
                if self.literals.len() < self.batch_len { at + 1 } else { rest.len() }
            });
            self.has_scanned_all = self.literals.len() < self.batch_len;
        }
        self.literals.front().copied()
    }

    /// The same without a look at any further ones.
    #[inline]
    pub fn first_literal(&mut self, text: &[u8], from: usize) -> Option<usize> {
        self.scanner.first(&text[from..]).map(|at| from + at)
    }

    pub fn literals_decide(&self) -> bool {
        self.opening.literals_decide
    }

    /// The mean distance between the literals that lie ahead, if a whole batch of them is known.
    pub fn spacing(&self) -> Option<usize> {
        let len = self.literals.len();
        (len == self.batch_len).then(|| (self.literals[len - 1] - self.literals[0]) / len)
    }

    /// The earliest position from `from` on where an opening may start that reaches `at`.
    pub fn earliest_start(&mut self, text: &[u8], from: usize, at: usize) -> usize {
        let rest = &text[from..];
        from + self.reversed.earliest_start(rest, self.encoding.boundary_before(rest, at - from))
    }

    pub fn cache_stats(&self) -> CacheStats {
        self.reversed.stats()
    }
}

/// The start of a regular tree, up to its first loop that may read back through much of a text.
fn before_wide_loop(ast: &Ast) -> Ast {
    match ast {
        _ if !has_wide_loop(ast) => ast.clone(),
        Ast::Concat(parts) => {
            let narrow = parts.iter().take_while(|part| !has_wide_loop(part)).count();
            Ast::concat(parts[..narrow].iter().cloned().chain([before_wide_loop(&parts[narrow])]).collect())
        }
        Ast::Alternate(_) => ast.map(before_wide_loop),
        Ast::Repeat { sub, min: 1.., .. } => before_wide_loop(sub),
        _ => Ast::Empty,
    }
}

/// Whether some loop goes on through words, spaces and line ends, as `[^;]*` does and `\w+` does not.
fn has_wide_loop(ast: &Ast) -> bool {
    let reads = |ast: &Ast, c: char| ast.nodes().filter_map(Ast::as_set).any(|set| set.contains(c.into()));
    ast.nodes().any(|node| match node {
        Ast::Repeat { sub, max: None, .. } => ['e', ' ', '\n'].into_iter().all(|c| reads(sub, c)),
        _ => false,
    })
}
