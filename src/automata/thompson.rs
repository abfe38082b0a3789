//! Thompson's construction.
//!
//! Each node becomes a fragment with one entry and one exit. The exit is known before the fragment
//! is built, so building runs from the end of the pattern to its start and only loops are patched.

use super::nfa::{ControlState, Direction, Nfa, Routine, State, StateId};
use crate::syntax::{Ast, Char, CharSet, Condition, Control, Encoding, Verb};
use foldhash::HashMap;
use std::fmt;

/// The most states that a pattern may compile to. A list of a million words needs about half.
pub const MAX_STATES: usize = 20_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TooBig;

impl fmt::Display for TooBig {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the pattern is too big: the limit is {MAX_STATES} states once its repeats are written out")
    }
}

/// How much of the tree's meaning the automaton keeps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Detail {
    /// Only which strings match.
    Language,
    /// Also how they match: groups, Perl's priorities and the bodies of lookarounds.
    Paths,
}

/// Refuses a tree whose automaton would pass [`MAX_STATES`], without building it.
pub fn check_size(ast: &Ast) -> Result<(), TooBig> {
    fn size(ast: &Ast) -> usize {
        let inner = ast.children().iter().map(size).fold(0, usize::saturating_add);
        match ast {
            Ast::Concat(_) => inner,
            Ast::Alternate(branches) => inner.saturating_add(branches.len()),
            Ast::Repeat { min, max, .. } => {
                let copies = max.unwrap_or((*min).max(1));
                inner.saturating_mul(copies as usize).saturating_add((copies - min) as usize + 1)
            }
            Ast::Group { .. } => inner.saturating_add(2),
            _ => inner.saturating_add(1),
        }
    }
    if size(ast) <= MAX_STATES { Ok(()) } else { Err(TooBig) }
}

impl Nfa {
    pub fn new(ast: &Ast, encoding: Encoding, direction: Direction, detail: Detail) -> Result<Self, TooBig> {
        check_size(ast)?;
        let nfa = Self {
            states: vec![State::Match],
            sets: Vec::new(),
            controls: Vec::new(),
            routines: Vec::new(),
            start: Self::MATCH,
            encoding,
            direction,
            groups: 1,
            alphabet: Default::default(),
        };
        let mut builder = Builder {
            nfa,
            detail,
            set_ids: HashMap::default(),
            char_ids: HashMap::default(),
            first_routine: 0,
            open_groups: Vec::new(),
        };
        builder.nfa.start = builder.fragment(ast, direction, Self::MATCH)?;
        Ok(builder.nfa)
    }
}

struct Builder {
    nfa: Nfa,
    detail: Detail,
    set_ids: HashMap<CharSet, u32>,
    char_ids: HashMap<Char, u32>,
    /// Where the routines of the current pattern of a list begin.
    first_routine: usize,
    /// The groups around the current node that `(*ACCEPT)` would close.
    open_groups: Vec<u32>,
}

impl Builder {
    fn add(&mut self, state: State) -> Result<StateId, TooBig> {
        if self.nfa.states.len() > MAX_STATES {
            return Err(TooBig);
        }
        self.nfa.states.push(state);
        Ok(StateId(self.nfa.states.len() as u32 - 1))
    }

    fn set_id(&mut self, set: &CharSet) -> u32 {
        let sets = &mut self.nfa.sets;
        *self.set_ids.entry(set.clone()).or_insert_with(|| {
            sets.push(set.clone());
            sets.len() as u32 - 1
        })
    }

    fn char_id(&mut self, c: Char) -> u32 {
        if let Some(&id) = self.char_ids.get(&c) {
            return id;
        }
        let id = self.set_id(&CharSet::single(c));
        self.char_ids.insert(c, id);
        id
    }

    fn group(&mut self, index: u32) -> u32 {
        self.nfa.groups = self.nfa.groups.max(index as usize + 1);
        index
    }

    /// Builds the fragment for `ast` that leaves to `next`, and returns its entry.
    fn fragment(&mut self, ast: &Ast, direction: Direction, next: StateId) -> Result<StateId, TooBig> {
        let keeps_paths = self.detail == Detail::Paths;
        let state = match *ast {
            Ast::Empty => return Ok(next),
            Ast::Char(c) => State::Char { set: self.char_id(c), next },
            Ast::Class(ref set) => State::Char { set: self.set_id(set), next },
            Ast::Look(ref look) => {
                let sides = if direction == Direction::Forward { look.sides } else { look.sides.mirrored() };
                State::Look { set: self.set_id(&look.set), sides, next }
            }
            Ast::Concat(ref parts) => {
                let prepend = |next, part| self.fragment(part, direction, next);
                return match direction {
                    Direction::Forward => parts.iter().rev().try_fold(next, prepend),
                    Direction::Backward => parts.iter().try_fold(next, prepend),
                };
            }
            Ast::Alternate(ref branches) => return self.alternation(branches, direction, next),
            Ast::Repeat { .. } => return self.repeat(ast, direction, next),
            Ast::Group { index, ref sub } if keeps_paths => {
                let group = self.group(index);
                let close = self.add(State::Close { group, next })?;
                self.open_groups.push(group);
                let next = self.fragment(sub, direction, close)?;
                self.open_groups.pop();
                State::Open { group, next }
            }
            Ast::Group { ref sub, .. } => return self.fragment(sub, direction, next),
            Ast::KeepOut if keeps_paths => State::Open { group: 0, next },
            Ast::KeepOut => return Ok(next),
            Ast::Around { id, ahead, negated, ref sub } => {
                let direction = if ahead { Direction::Forward } else { Direction::Backward };
                let body = if keeps_paths { self.assertion(sub, direction)? } else { Nfa::MATCH };
                State::Around { id, negated, direction, body, next }
            }
            Ast::Backref { group, folding } => {
                State::Backref { group: self.group(group), folding, next, next_if_empty: next }
            }
            Ast::Atomic(ref sub) => {
                State::Atomic { body: self.fragment(sub, direction, Nfa::MATCH)?, next, next_if_empty: next }
            }
            Ast::Control(ref node) => return self.control(&node.operator, &node.operands, next),
        };
        self.add(state)
    }

    /// Builds a sub-automaton that `(*ACCEPT)` does not reach out of.
    fn assertion(&mut self, ast: &Ast, direction: Direction) -> Result<StateId, TooBig> {
        let outer_groups = std::mem::take(&mut self.open_groups);
        let entry = self.fragment(ast, direction, Nfa::MATCH);
        self.open_groups = outer_groups;
        entry
    }

    /// A control is always read forward.
    fn control(&mut self, operator: &Control, operands: &[Ast], next: StateId) -> Result<StateId, TooBig> {
        let mut control = ControlState { operator: operator.clone(), body: Nfa::MATCH, lengths: 0..=0 };
        match operator {
            Control::Program { routines } => return self.program(routines, operands, next),
            Control::Call(routine) => control.operator = Control::Call(self.first_routine + routine),
            Control::Test { condition: Condition::IsSet(groups), .. } | Control::ScanGroup(groups) => {
                groups.iter().for_each(|&group| _ = self.group(group));
            }
            _ => {}
        }
        if let [operand] = operands {
            control.body = match operator.reads_its_operand() {
                true => self.fragment(operand, Direction::Forward, Nfa::MATCH)?,
                false => self.assertion(operand, Direction::Forward)?,
            };
            if *operator == Control::Behind {
                let may_end_early = operand.has_verb(|verb| *verb == Verb::Accept);
                control.lengths = if may_end_early { 0 } else { operand.min_len() }..=operand.max_len();
            }
        }
        self.nfa.controls.push(control);
        let mut entry = self.add(State::Control {
            index: self.nfa.controls.len() as u32 - 1,
            next,
            next_if_empty: next,
        })?;
        if *operator == Control::Verb(Verb::Accept) {
            for group in self.open_groups.clone() {
                entry = self.add(State::Close { group, next: entry })?;
            }
        }
        Ok(entry)
    }

    /// `trees` are the pattern, and then a routine for each of `groups`.
    fn program(&mut self, groups: &[u32], trees: &[Ast], next: StateId) -> Result<StateId, TooBig> {
        self.first_routine = self.nfa.routines.len();
        for (&group, tree) in groups.iter().zip(&trees[1..]) {
            let captures = tree
                .nodes()
                .filter_map(|node| if let Ast::Group { index, .. } = *node { Some(index) } else { None });
            let entry = self.assertion(tree, Direction::Forward)?;
            let captures = captures.map(|group| self.group(group)).collect();
            self.nfa.routines.push(Routine { entry, group, captures });
        }
        self.fragment(&trees[0], Direction::Forward, next)
    }

    fn alternation(
        &mut self,
        branches: &[Ast],
        direction: Direction,
        next: StateId,
    ) -> Result<StateId, TooBig> {
        let mut rest = None;
        for branch in branches.iter().rev() {
            let first = self.fragment(branch, direction, next)?;
            rest = Some(match rest {
                Some(second) => self.add(State::Split { first, second })?,
                None => first,
            });
        }
        Ok(rest.unwrap_or(next))
    }

    /// `x{2,4}` is built as `xx(x(x)?)?`, `x{2,}` as `xx+`, and `x*` as `(x+)?`.
    fn repeat(&mut self, ast: &Ast, direction: Direction, next: StateId) -> Result<StateId, TooBig> {
        let Ast::Repeat { ref sub, min, max, greedy } = *ast else {
            unreachable!("it is called for a repeat")
        };
        let choice = |more| match greedy {
            true => State::Split { first: more, second: next },
            false => State::Split { first: next, second: more },
        };
        let mut entry = next;
        let mut required = min;
        if let Some(max) = max {
            for _ in min..max {
                let more = self.fragment(sub, direction, entry)?;
                entry = self.add(choice(more))?;
            }
        } else {
            let head = self.add(choice(next))?;
            let mut body = self.fragment(sub, direction, head)?;
            if self.detail == Detail::Paths && sub.min_len() == 0 {
                body = self.leave_if_empty(body, head, next)?;
            }
            self.nfa.states[head.index()] = choice(body);
            entry = if min == 0 { head } else { body };
            required = min.saturating_sub(1);
        }
        (0..required).try_fold(entry, |next, _| self.fragment(sub, direction, next))
    }

    /// Perl ends a loop after a round that read nothing. This copies the part of a loop's body that
    /// is reached without reading, and leads the copy to `exit` where the body goes back to `head`.
    /// No ε cycle is left, so no engine needs a check of its own.
    fn leave_if_empty(&mut self, body: StateId, head: StateId, exit: StateId) -> Result<StateId, TooBig> {
        let mut copies = HashMap::from_iter([(head, exit)]);
        let mut copy_of = |builder: &mut Self, id: StateId| match (copies.get(&id), builder.nfa.state(id)) {
            (Some(&copy), _) => Ok(copy),
            (None, State::Char { .. }) => Ok(id),
            (None, state) => builder.add(state).inspect(|&copy| _ = copies.insert(id, copy)),
        };
        let mut unlinked = self.nfa.states.len();
        let entry = copy_of(self, body)?;
        while let Some(mut state) = self.nfa.states.get(unlinked).copied() {
            match &mut state {
                State::Split { first, second } => {
                    *first = copy_of(self, *first)?;
                    *second = copy_of(self, *second)?;
                }
                State::Look { next, .. }
                | State::Around { next, .. }
                | State::Open { next, .. }
                | State::Close { next, .. }
                | State::Backref { next_if_empty: next, .. }
                | State::Atomic { next_if_empty: next, .. }
                | State::Control { next_if_empty: next, .. } => *next = copy_of(self, *next)?,
                State::Char { .. } | State::Match => {}
            }
            self.nfa.states[unlinked] = state;
            unlinked += 1;
        }
        Ok(entry)
    }
}
