//! What all threads share of the search for a pattern's matches. Each part is built on first use.

use super::windows::{Opening, reversed};
use crate::automata::{Detail, Direction, Lookarounds, Nfa, TooBig, check_size};
use crate::matcher::config::{Config, Engine};
use crate::matcher::filter::StreamFilter;
use crate::matcher::tree::{inline_final_lookahead, superset, without_assertions};
use crate::syntax::{Ast, share_prefixes_in_order};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

pub struct Program {
    pub ast: Ast,
    pub config: Config,
    /// The number of capture groups.
    pub groups: usize,
    nfa: OnceLock<Nfa>,
    lookarounds: OnceLock<Lookarounds>,
    start_filters: OnceLock<Vec<StreamFilter>>,
    opening: OnceLock<Option<Opening>>,
    reversed: OnceLock<Option<Nfa>>,
    has_built_dfa: AtomicBool,
}

impl Program {
    pub fn new(ast: Ast, groups: usize, config: Config) -> Result<Self, TooBig> {
        check_size(&ast)?;
        // Only a loop that may read nothing makes the NFA larger than `check_size` has allowed for.
        // Such an NFA is built now, while that can still be an error.
        let is_nullable_loop =
            |node: &Ast| matches!(node, Ast::Repeat { sub, max: None, .. } if sub.min_len() == 0);
        let nfa = match ast.nodes().any(is_nullable_loop) {
            true => OnceLock::from(Nfa::new(&ast, config.encoding(), Direction::Forward, Detail::Paths)?),
            false => OnceLock::new(),
        };
        Ok(Self {
            ast,
            config,
            groups,
            nfa,
            lookarounds: OnceLock::new(),
            start_filters: OnceLock::new(),
            opening: OnceLock::new(),
            reversed: OnceLock::new(),
            has_built_dfa: AtomicBool::new(false),
        })
    }

    pub fn nfa(&self) -> &Nfa {
        let build = |ast: &Ast| Nfa::new(ast, self.config.encoding(), Direction::Forward, Detail::Paths);
        self.nfa.get_or_init(|| {
            let fewest = self.config.tuning.shortest_list;
            let is_list = |node: &Ast| matches!(node, Ast::Alternate(branches) if branches.len() >= fewest);
            let has_list = self.config.engine == Engine::Auto && self.ast.nodes().any(is_list);
            let shared = has_list.then(|| build(&share_prefixes_in_order(&self.ast, fewest)).ok()).flatten();
            shared.unwrap_or_else(|| build(&self.ast).expect("its size is checked"))
        })
    }

    pub fn has_built_dfa(&self) -> bool {
        self.has_built_dfa.load(Ordering::Relaxed)
    }

    pub(super) fn note_dfa(&self) {
        self.has_built_dfa.store(true, Ordering::Relaxed);
    }

    pub(super) fn lookarounds(&self) -> &Lookarounds {
        let build = || Lookarounds::new(&self.ast, self.config.encoding());
        self.lookarounds.get_or_init(|| build().expect("their size is checked"))
    }

    pub(super) fn opening(&self) -> Option<&Opening> {
        self.opening.get_or_init(|| Opening::new(&self.ast, &self.config)).as_ref()
    }

    /// Reads a regular pattern backward, without its assertions.
    pub(super) fn reversed(&self) -> Option<&Nfa> {
        self.reversed
            .get_or_init(|| reversed(&without_assertions(&self.ast), self.config.encoding()))
            .as_ref()
    }

    /// Programs for bit streams that each mark every position where a match starts, among others.
    pub(super) fn start_filters(&self) -> &[StreamFilter] {
        self.start_filters.get_or_init(|| {
            let filter = |ast: &Ast, direction| {
                StreamFilter::new(&superset(ast, self.config.encoding()), direction, &self.config)
            };
            // A match starts where the pattern ends if it is read backward, and where a lookbehind does.
            let of_pattern = filter(&inline_final_lookahead(&self.ast), Direction::Backward);
            let of_lookbehind = match self.ast.parts().first() {
                Some(Ast::Around { ahead: false, negated: false, sub, .. }) => {
                    filter(sub, Direction::Forward)
                }
                _ => None,
            };
            of_pattern.into_iter().chain(of_lookbehind).collect()
        })
    }
}
