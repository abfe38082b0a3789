//! A regular subset of a pattern that recurses or has atomic groups. A line that matches it needs no
//! backtracker.
//!
//! Calls are written out a few levels deep, and fail below that. An atomic group keeps only its first
//! match, so inside one each choice must be the one that a backtracker would stay with. That is certain
//! where every choice before it fails at the very next character, which an assertion can say:
//! `(?>a|b)` becomes `a|(?!a)b`, and `(?:ab)*+` becomes `(?:ab)*(?!a)`.

use crate::syntax::{Ast, CharSet, Control, Look, Sides};

/// How many calls in a row are followed to learn what a routine can start with.
const LONGEST_CHAIN: usize = 8;

/// Matches no line that `ast` does not. Calls are written out `levels` deep.
pub fn subset(ast: &Ast, levels: usize) -> Ast {
    // A verb can rule out a match that every path leading to it would allow.
    if ast.has_verb(|_| true) {
        return Ast::never();
    }
    Narrower { routines: &[], openings: &[], levels, choices: Choices::Any }.narrow(ast)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Choices {
    Any,
    /// Inside an atomic group.
    First,
}

#[derive(Clone, Copy)]
struct Narrower<'a> {
    routines: &'a [Ast],
    /// That of each routine, if it is known.
    openings: &'a [Option<Opening>],
    levels: usize,
    choices: Choices,
}

impl Narrower<'_> {
    fn narrow(self, ast: &Ast) -> Ast {
        match ast {
            Ast::Empty | Ast::Char(_) | Ast::Class(_) | Ast::Look(_) => ast.clone(),
            Ast::KeepOut => Ast::Empty,
            Ast::Group { sub, .. } => self.narrow(sub),
            Ast::Atomic(sub) => Self { choices: Choices::First, ..self }.narrow(sub),
            Ast::Concat(parts) => sequence(parts.iter().map(|part| self.narrow(part)).collect()),
            Ast::Alternate(branches) => self.alternatives(branches),
            &Ast::Repeat { ref sub, min, max, greedy } => match self.choices {
                Choices::Any => rounds(self.narrow(sub), min, max),
                Choices::First if !greedy || max == Some(min) => rounds(self.narrow(sub), min, Some(min)),
                Choices::First if max == Some(1) => self.alternatives(&[(**sub).clone(), Ast::Empty]),
                Choices::First => match self.first_chars(sub) {
                    Some(first) => sequence(vec![rounds(self.narrow(sub), min, max), not_before(first)]),
                    None => Ast::never(),
                },
            },
            Ast::Control(node) => match node.operator {
                Control::Program { .. } => {
                    let routines = &node.operands[1..];
                    Narrower { routines, openings: &openings(routines), ..self }.narrow(&node.operands[0])
                }
                Control::Call(routine) if self.levels > 0 => {
                    Self { levels: self.levels - 1, ..self }.narrow(&self.routines[routine])
                }
                _ => Ast::never(),
            },
            Ast::Backref { .. } | Ast::Around { .. } => Ast::never(),
        }
    }

    fn alternatives(self, branches: &[Ast]) -> Ast {
        let mut kept = Vec::new();
        // Where an earlier branch may match.
        let mut taken = CharSet::nothing();
        for branch in branches {
            if self.choices == Choices::Any {
                kept.push(self.narrow(branch));
                continue;
            }
            let first = self.first_chars(branch);
            let needs_guard = first.as_ref().is_none_or(|first| first.overlaps(&taken));
            let guard = if needs_guard { not_before(taken.clone()) } else { Ast::Empty };
            kept.push(sequence(vec![guard, self.narrow(branch)]));
            let Some(first) = first else { break };
            taken = taken.union(&first);
        }
        kept.retain(|branch| !branch.is_never());
        Ast::alternate(kept)
    }

    /// A set such that `ast` fails unless the next character is in it, if one can be told.
    fn first_chars(self, ast: &Ast) -> Option<CharSet> {
        Opening::of(ast, self.openings).filter(|opening| !opening.may_be_empty).map(|opening| opening.chars)
    }
}

fn sequence(parts: Vec<Ast>) -> Ast {
    if parts.iter().any(Ast::is_never) { Ast::never() } else { Ast::concat(parts) }
}

fn rounds(round: Ast, min: u32, max: Option<u32>) -> Ast {
    match round.is_never() {
        true if min == 0 => Ast::Empty,
        true => round,
        false => round.repeat(min, max),
    }
}

fn not_before(set: CharSet) -> Ast {
    Ast::Look(Look::new(set, Sides::NOT_AHEAD))
}

/// How a match can start: the FIRST set of parsing theory.
#[derive(Clone)]
struct Opening {
    chars: CharSet,
    may_be_empty: bool,
}

fn openings(routines: &[Ast]) -> Vec<Option<Opening>> {
    let unknown = vec![None; routines.len()];
    (0..LONGEST_CHAIN)
        .fold(unknown, |known, _| routines.iter().map(|routine| Opening::of(routine, &known)).collect())
}

impl Opening {
    fn of(ast: &Ast, routines: &[Option<Self>]) -> Option<Self> {
        let mut all = Self { chars: CharSet::nothing(), may_be_empty: true };
        match ast {
            Ast::Char(_) | Ast::Class(_) => all = Self { chars: ast.as_set()?, may_be_empty: false },
            Ast::Empty | Ast::Look(_) | Ast::KeepOut | Ast::Around { .. } => {}
            Ast::Group { sub, .. } | Ast::Atomic(sub) => all = Self::of(sub, routines)?,
            Ast::Repeat { sub, min, .. } => {
                all = Self::of(sub, routines)?;
                all.may_be_empty |= *min == 0;
            }
            Ast::Alternate(branches) => {
                all.may_be_empty = false;
                for branch in branches {
                    let Self { chars, may_be_empty } = Self::of(branch, routines)?;
                    all = Self {
                        chars: all.chars.union(&chars),
                        may_be_empty: all.may_be_empty || may_be_empty,
                    };
                }
            }
            Ast::Concat(parts) => {
                for part in parts {
                    let Self { chars, may_be_empty } = Self::of(part, routines)?;
                    all = Self { chars: all.chars.union(&chars), may_be_empty };
                    if !may_be_empty {
                        break;
                    }
                }
            }
            Ast::Control(node) => match node.operator {
                Control::Call(routine) => return routines[routine].clone(),
                _ => return None,
            },
            Ast::Backref { .. } => return None,
        }
        Some(all)
    }
}
