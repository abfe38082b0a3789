//! The stretches of a text in which a match can start, by literals that lie near the start of each.
//!
//! In a long text, such as a minified file or many lines taken whole, little else need be looked at.

use crate::matcher::config::Config;
use crate::matcher::filter::{Scanner, Sequences};
use crate::matcher::tree::{inline_final_lookahead, inline_outer_arounds, simplify, superset};
use crate::syntax::Ast;
use std::ops::Range;

pub struct Windows {
    literals: Sequences,
    /// One of them lies wholly within this many bytes of the start of each match.
    reach: usize,
    shortest_leap: usize,
}

impl Windows {
    pub fn new(ast: &Ast, config: &Config) -> Option<Self> {
        let near = config.tuning.near_chars;
        let regular = |ast: &Ast| superset(ast, config.encoding());
        let has_short_lookbehind = matches!(
            ast.parts().first(),
            Some(Ast::Around { sub, .. }) if !sub.needs_backtracking() && regular(sub).max_len() <= near
        );
        let inlined =
            if has_short_lookbehind { inline_outer_arounds(ast) } else { inline_final_lookahead(ast) };
        let opening = opening(&regular(&inlined), near);
        Some(Self {
            literals: Sequences::new(&simplify(&opening), config)?,
            reach: char::MAX.len_utf8() * opening.max_len(),
            shortest_leap: config.tuning.shortest_leap,
        })
    }

    pub fn scanner(&self, sample: &[u8], config: &Config) -> Scanner<'_> {
        self.literals.scanner(sample, config)
    }

    /// Ranges of a text, ascending and apart, outside which no match starts. They may overrun its end.
    pub fn find(&self, scanner: &mut Scanner, text: &[u8]) -> Vec<Range<usize>> {
        let mut windows: Vec<Range<usize>> = Vec::new();
        let mut leap = 0;
        scanner.scan(text, |at, _| {
            let start = at.saturating_sub(self.reach);
            let joined = windows.pop_if(|last| start <= last.end + self.shortest_leap);
            // Where the literals are dense, scanning for them saves nothing. So the scan leaps ever
            // further, and the window covers what it has leapt over.
            leap = if joined.is_some() { 2 * leap } else { self.shortest_leap };
            windows.push(joined.map_or(start, |last| last.start)..at + leap + self.reach);
            at + leap
        });
        windows
    }
}

/// A tree of bounded length, with a match of which every match of the regular `ast` starts.
fn opening(ast: &Ast, near: usize) -> Ast {
    match ast {
        _ if ast.max_len() <= near => ast.clone(),
        Ast::Concat(parts) => {
            let mut total = 0usize;
            let is_near = |part: &&Ast| {
                total = total.saturating_add(part.max_len());
                total <= near
            };
            let whole = parts.iter().take_while(is_near).count();
            Ast::concat(parts[..whole].iter().cloned().chain([opening(&parts[whole], near)]).collect())
        }
        Ast::Alternate(_) => ast.map(|branch| opening(branch, near)),
        Ast::Repeat { sub, min: 1.., .. } => opening(sub, near),
        _ => Ast::Empty,
    }
}
