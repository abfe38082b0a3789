//! What the command line asks for, and its language as one DFA.

use super::automaton::lookaround::{self, Body, LOOKAROUNDS};
use super::automaton::{Dfa, Letters, subset};
use crate::automata::{Detail, Direction, Nfa};
use crate::explain::error::Meter;
use crate::explain::{Error, Limit};
use crate::grammar::{Grammar, MAX_STATES, NoAutomaton};
use crate::syntax::{Ast, CharSet, Extent, Options};
use std::sync::Arc;

const NFA_STATES: Limit = Limit { subject: "the NFA", most: 1_000_000, unit: "states" };

/// What the command searches for.
#[derive(Clone, Debug)]
pub enum Subject {
    Pattern(Ast),
    /// That of a regular grammar.
    Automaton(Arc<Nfa>),
}

impl Subject {
    pub fn of_grammar(grammar: &Grammar) -> Result<Self, Error> {
        match grammar.automaton() {
            Ok(nfa) => Ok(Self::Automaton(nfa.into())),
            Err(NoAutomaton::TooBig) => Err(Error::TooBig(Limit { most: MAX_STATES, ..NFA_STATES })),
            Err(NoAutomaton::ContextSensitive) => Err(Error::CONTEXT_SENSITIVE),
            Err(NoAutomaton::NotRegular) => Err(Error::DoesNotApply(
                "this needs a finite automaton, but the grammar is not regular as it is written: a rule \
                 nests inside itself. For such grammars the question is undecidable; try --explain=pda",
            )),
        }
    }
}

/// Each tree already carries the assertions of `-w` or `-x`.
#[derive(Clone, Debug)]
pub struct Query {
    pub subject: Subject,
    pub and: Vec<Ast>,
    pub not: Vec<Ast>,
    pub invert: bool,
    pub options: Options,
    /// The byte that ends a line, and so is in none.
    pub terminator: u8,
}

impl Query {
    /// Otherwise the language is that of the selected lines.
    pub fn is_one_pattern(&self) -> bool {
        self.and.is_empty() && self.not.is_empty() && !self.invert
    }

    pub(super) fn nfa(&self, ast: &Ast, detail: Detail) -> Result<Nfa, Error> {
        let obstacle = ast.nodes().find_map(|node| match node {
            Ast::Backref { .. } => Some("this needs a finite automaton, and a backreference has none"),
            Ast::Atomic(_) => Some("this does not apply to an atomic group or a possessive repeat"),
            Ast::Control(_) => {
                Some("this needs a finite automaton, and recursion, conditions and verbs have none")
            }
            _ => None,
        });
        if let Some(reason) = obstacle {
            return Err(Error::DoesNotApply(reason));
        }
        let nfa = Nfa::new(ast, self.options.encoding, Direction::Forward, detail)
            .map_err(|_| Error::TooBig(NFA_STATES))?;
        NFA_STATES.check(nfa.states.len()).map(|()| nfa)
    }

    pub(super) fn letters<'n>(&self, nfas: impl IntoIterator<Item = &'n Nfa>) -> Letters {
        let terminator =
            if self.options.multiline { CharSet::nothing() } else { CharSet::single(self.terminator.into()) };
        Letters::new(nfas, self.options.encoding, terminator)
    }

    /// The pattern, each `--and` and each `--not`, in that order.
    pub(super) fn programs(&self) -> Result<Vec<Program>, Error> {
        let mut states = Meter::new(NFA_STATES);
        let mut build = |ast| {
            let nfa = self.nfa(ast, Detail::Language)?;
            states.spend(nfa.states.len()).map(|()| nfa)
        };
        let mut programs = Vec::new();
        let pattern = match &self.subject {
            Subject::Pattern(ast) => Some(ast),
            Subject::Automaton(nfa) => {
                programs.push(Program { nfa: nfa.clone(), bodies: Vec::new() });
                None
            }
        };
        for ast in pattern.into_iter().chain(&self.and).chain(&self.not) {
            let nfa = build(ast)?.into();
            let mut bodies = Vec::new();
            for node in ast.nodes() {
                if let Ast::Around { id, ahead, ref sub, .. } = *node {
                    bodies.push(Body { id, ahead, nfa: build(sub)? });
                    LOOKAROUNDS.check(bodies.len())?;
                }
            }
            programs.push(Program { nfa, bodies });
        }
        Ok(programs)
    }

    /// The language that views show: a lone pattern's own, else that of the selected lines.
    pub(super) fn language(&self) -> Result<(Dfa, Letters), Error> {
        let programs = self.programs()?;
        let letters = self.letters(programs.iter().flat_map(Program::nfas));
        let dfa = if self.is_one_pattern() {
            programs[0].determinize(&letters, Extent::Line)?
        } else {
            self.selected_lines(&programs, &letters)?
        };
        Ok((dfa, letters))
    }

    pub(super) fn selected_lines(&self, programs: &[Program], letters: &Letters) -> Result<Dfa, Error> {
        let mut selected = programs[0].determinize(letters, Extent::Anywhere)?;
        for (index, program) in programs[1..].iter().enumerate() {
            let must_match = index < self.and.len();
            let other = program.determinize(letters, Extent::Anywhere)?;
            selected = selected.product(&other, |so_far, matches| so_far && matches == must_match)?;
        }
        Ok(if self.invert { selected.complement() } else { selected })
    }
}

/// The NFAs of one tree.
pub(super) struct Program {
    nfa: Arc<Nfa>,
    bodies: Vec<Body>,
}

impl Program {
    pub fn nfas(&self) -> impl Iterator<Item = &Nfa> {
        self.bodies.iter().map(|body| &body.nfa).chain([&*self.nfa])
    }

    fn determinize(&self, letters: &Letters, extent: Extent) -> Result<Dfa, Error> {
        if self.bodies.is_empty() {
            subset::determinize(&self.nfa, letters, extent)
        } else {
            lookaround::determinize(&self.nfa, &self.bodies, letters, extent)
        }
    }
}
