//! Context-free grammars as a matcher.
//!
//! ```text
//! text ─ notation ─┬─ skip ─┬─ simplify ─┬─ bounds ──────────── patterns for the lazy DFA
//!                  │        │            └─ network ─ earley ── where the matches are
//!                  │        └─ normal ─ cyk ─────────────────── the same, by the textbook
//!                  └─ forest ────────────────────────────────── how one match was derived
//! ```
//!
//! Parsing takes n³ steps at worst, so most lines must never be parsed. Two regular supersets, a
//! [coarse](Grammar::coarse_superset) and a [close](Grammar::superset) one, reject lines. A regular
//! [`subset`](Grammar::subset) accepts them, and [`Earley`] decides what is left.
//!
//! A [`Grammar`] never changes. Each parser is the mutable half of a search, for one thread.

mod bounds;
mod cyk;
mod earley;
mod error;
mod expr;
pub mod forest;
mod horn;
mod network;
mod normal;
mod notation;
#[cfg(test)]
pub mod random;
mod simplify;
mod skip;
#[cfg(test)]
mod tests;

pub use cyk::Cyk;
pub use earley::Earley;
pub use error::Error;
pub use expr::{Expr, RuleId};
pub use normal::{Cfg, MAX_SYMBOLS, NoNormalForm, Symbol, Variable};
pub use notation::{Notation, Source};

use crate::syntax::{Ast, Options, Syntax};
use expr::postorder;
use network::Network;
use notation::Written;
use std::sync::Arc;

/// The most nodes that a grammar may have once its counted repeats are written out.
const MAX_SIZE: usize = 2_000_000;

#[derive(Debug)]
pub struct Grammar {
    written: Written,
    options: Options,
    /// The same rules with `%skip` written out, and without the alternatives that derive nothing.
    bodies: Vec<Expr>,
    start: RuleId,
    simplified: Vec<Expr>,
    network: Arc<Network>,
}

impl Grammar {
    /// Reads a file, rules from the command line, or both. The start is the first of `rules`, or
    /// else the first rule of the file. Without a `notation`, each is told by its looks.
    pub fn read(
        file: Option<&Source>,
        rules: &[String],
        notation: Option<Notation>,
        options: &Options,
    ) -> Result<Self, Error> {
        // The regular parts run as patterns, whose matches in Perl's syntax would not be the longest.
        let options = &Options { syntax: Syntax::Extended, ..*options };
        let written = notation::read(file, rules, notation, options)?;
        let (bodies, start) = skip::write_out(&written);
        let bodies = without_unproductive(&bodies);
        if size(&bodies, start) > MAX_SIZE {
            let message = format!(
                "the grammar is too big: the limit is {MAX_SIZE} symbols once its repeats are written out"
            );
            return Err(written.error(message));
        }
        let simplified = simplify::simplify(&bodies, start);
        let network = Arc::new(Network::new(&simplified, options));
        Ok(Self { written, options: *options, bodies, start, simplified, network })
    }

    /// The rules as their author wrote them.
    pub fn written(&self) -> &Written {
        &self.written
    }

    pub fn options(&self) -> &Options {
        &self.options
    }

    /// Whether the start derives no string at all.
    pub fn is_empty(&self) -> bool {
        self.bodies[self.start].is_never()
    }

    /// Whether the rules in use spell out a carriage return.
    pub fn names_cr(&self) -> bool {
        self.written.names_cr
    }

    /// Whether the rules in use spell out a capital letter.
    pub fn names_capital(&self) -> bool {
        self.written.names_capital
    }

    /// The language as a pattern, if all its recursion can be written as repetition.
    ///
    /// This and the other patterns leave out the assertions of `-w` and `-x`.
    pub fn regular(&self) -> Option<Ast> {
        bounds::regular(&self.simplified)
    }

    /// A small superset of the language that keeps its required literals.
    pub fn coarse_superset(&self) -> Ast {
        bounds::coarse_superset(&self.simplified)
    }

    /// The strings of the language that nest only a few levels deep, if there are any.
    pub fn subset(&self) -> Option<Ast> {
        bounds::subset(&self.simplified)
    }

    /// A superset of the language that is exact as deep as the [`subset`](Self::subset) goes.
    pub fn superset(&self) -> Ast {
        bounds::superset(&self.simplified)
    }

    /// How the grammar was read, in a few plain lines.
    pub fn describe(&self) -> String {
        let Written { rules, start, skip, notation, .. } = &self.written;
        let used = postorder(*start, rules.len(), |rule| &rules[rule].body);
        let mut text = format!(
            "The grammar is in {} notation. It starts at {} and uses {}",
            notation.name(),
            rules[*start].name.escape_debug(),
            count_rules(used.len())
        );
        match used.iter().filter(|&&rule| rules[rule].is_built_in).count() {
            0 => text += ".\n",
            built_in => text += &format!(", {built_in} of them built in.\n"),
        }
        if skip.is_some() {
            text += "Its %skip pattern may stand between any two terminals.\n";
        }
        if self.is_empty() {
            return text + "Its language is empty.\n";
        }
        if self.regular().is_some() {
            return text + "Its language is regular, so it needs no parser.\n";
        }
        let called: foldhash::HashSet<RuleId> = self.simplified.iter().flat_map(Expr::rules).collect();
        let called = count_rules(called.len());
        text + &format!("With lists turned into loops, Earley's parser is needed for {called}.\n")
    }
}

/// Drops each alternative that names a rule which derives no string.
fn without_unproductive(bodies: &[Expr]) -> Vec<Expr> {
    let productive = expr::derivable(bodies, |_| false);
    let if_productive = |rule| if productive[rule] { Expr::Rule(rule) } else { Expr::NEVER };
    bodies.iter().map(|body| body.substitute(&if_productive)).collect()
}

/// The nodes in all the rules that `start` reaches.
fn size(bodies: &[Expr], start: RuleId) -> usize {
    let reached = postorder(start, bodies.len(), |rule| &bodies[rule]);
    reached.iter().map(|&rule| bodies[rule].size(&|_| 1)).fold(0, usize::saturating_add)
}

fn count_rules(count: usize) -> String {
    if count == 1 { "1 rule".to_owned() } else { format!("{count} rules") }
}
