//! A grammar that has been read, in the forms that the parsers and the views start from.

use super::error::Error;
use super::expr::{self, Expr, RuleId, postorder};
use super::network::Network;
use super::notation::{self, Notation, Source, Written};
use super::regular::{Automaton, bounds, simplify};
use super::sensitive::Sensitive;
use super::skip;
use crate::automata::Nfa;
use crate::syntax::{Ast, Options, Syntax};
use std::sync::Arc;

/// The most nodes that a grammar may have once its counted repeats are written out.
const MAX_SIZE: usize = 2_000_000;

#[derive(Debug)]
pub struct Grammar {
    pub(super) written: Written,
    options: Options,
    /// The same rules with `%skip` written out, and without the alternatives that derive nothing.
    pub(super) bodies: Vec<Expr>,
    pub(super) start: RuleId,
    simplified: Vec<Expr>,
    pub(super) network: Arc<Network>,
    /// The rules, if they are context-sensitive. Then all the above describe only a superset.
    sensitive: Option<Arc<Sensitive>>,
}

/// Why a grammar has no finite automaton.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NoAutomaton {
    TooBig,
    /// Some recursion is not at one end. Whether the language is regular anyway is undecidable.
    NotRegular,
    ContextSensitive,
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
        let sensitive =
            (!written.rewrites.is_empty()).then(|| Sensitive::new(&written, options)).transpose()?;
        let (bodies, start) = match &sensitive {
            Some(sensitive) => (vec![sensitive.superset()], 0),
            None => skip::write_out(&written),
        };
        let bodies = without_unproductive(&bodies);
        if size(&bodies, start) > MAX_SIZE {
            let message = format!(
                "the grammar is too big: the limit is {MAX_SIZE} symbols once its repeats are written out"
            );
            return Err(written.error(message));
        }
        let simplified = simplify(&bodies, start);
        let network = Arc::new(Network::new(&simplified, options));
        Ok(Self {
            written,
            options: *options,
            bodies,
            start,
            simplified,
            network,
            sensitive: sensitive.map(Arc::new),
        })
    }

    /// The rules, if they are context-sensitive. No parser for context-free rules applies then.
    pub fn sensitive(&self) -> Option<&Arc<Sensitive>> {
        self.sensitive.as_ref()
    }

    /// Where the text could have been meant otherwise.
    pub fn warnings(&self) -> &[Error] {
        &self.written.warnings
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
        bounds::regular(&self.simplified).filter(|_| self.sensitive.is_none())
    }

    /// The language as an NFA, with the assertions of `-w` and `-x`. The rules as they were written
    /// are tried first, so that an automaton that was typed as a grammar keeps its shape.
    pub fn automaton(&self) -> Result<Nfa, NoAutomaton> {
        if self.sensitive.is_some() {
            return Err(NoAutomaton::ContextSensitive);
        }
        let build = |bodies: &[Expr], start| {
            let root = match self.options.edge_assertions() {
                Some((before, after)) => {
                    Expr::sequence([Expr::Look(before), Expr::Rule(start), Expr::Look(after)])
                }
                None => Expr::Rule(start),
            };
            let automaton = Automaton::new(&root, bodies).ok_or(NoAutomaton::TooBig)?;
            automaton.to_nfa(self.options.encoding).ok_or(NoAutomaton::NotRegular)
        };
        build(&self.bodies, self.start).or_else(|_| build(&self.simplified, self.simplified.len() - 1))
    }

    /// A small superset of the language that keeps its required literals.
    pub fn coarse_superset(&self) -> Ast {
        bounds::coarse_superset(&self.simplified)
    }

    /// The strings of the language that nest only a few levels deep, if there are any.
    pub fn subset(&self) -> Option<Ast> {
        bounds::subset(&self.simplified).filter(|_| self.sensitive.is_none())
    }

    /// A superset of the language that is exact as deep as the [`subset`](Self::subset) goes.
    pub fn superset(&self) -> Ast {
        bounds::superset(&self.simplified)
    }

    /// How the grammar was read, in a few plain lines.
    pub fn describe(&self) -> String {
        let Written { rules, start, gap, notation, reason, .. } = &self.written;
        let used = postorder(*start, rules.len(), |rule| &rules[rule].body);
        let mut text = format!("The grammar is in {} notation, since {reason}.\n", notation.name());
        text += &format!("It starts at {}", rules[*start].name.escape_debug());
        if self.sensitive.is_some() {
            return text
                + ". It is context-sensitive: a left side is longer than one variable, and no rule shrinks.\n";
        }
        text += &format!(" and uses {}", count_rules(used.len()));
        match used.iter().filter(|&&rule| rules[rule].is_built_in).count() {
            0 => text += ".\n",
            built_in => text += &format!(", {built_in} of them built in.\n"),
        }
        text += match (gap, notation) {
            (None, _) => "",
            (_, Notation::Nltk) => "White space must stand between any two terminals.\n",
            (_, Notation::W3c) => "White space may stand between any two terminals.\n",
            _ => "Its %skip pattern may stand between any two terminals.\n",
        };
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
