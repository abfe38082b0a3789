//! The path that is being tried, as a stack of what to undo when it fails.
//!
//! A *scope* is one run of a sub-automaton: a lookaround, an atomic group, a call. Its record lies on
//! the same stack and points to the scope around it, so backtracking restores scopes as it does captures.

use crate::automata::budget::{Budget, OverBudget};
use crate::automata::nfa::{Direction, Nfa, Span, State, StateId};
use crate::syntax::{Control, EDGE, MAX_NESTING, Verb};

/// The stack is first searched for endless recursion at this height, and again each time it has doubled.
const FIRST_INSPECTION: usize = 1 << 12;

pub const UNSET: usize = usize::MAX;

/// The state and the offset to go on from, or nothing if the path has failed.
pub type Step = Option<(StateId, usize)>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Capture {
    pub start: usize,
    pub end: usize,
    /// Where the round that is under way began. A reference from inside it sees the round before.
    pub opened: usize,
}

impl Capture {
    pub fn span(&self) -> Option<Span> {
        (self.end != UNSET).then_some(self.start..self.end)
    }
}

#[derive(Clone, Copy)]
pub struct Scope {
    /// The state that began it, and where.
    pub opener: StateId,
    pub at: usize,
    /// No other scope of this search has the same, and none has 0.
    pub serial: usize,
    /// The index on the stack of the scope around it, and the direction there.
    outer: usize,
    outer_direction: Direction,
}

#[derive(Clone, Copy)]
pub enum Undo {
    /// Take another choice.
    Try {
        state: StateId,
        at: usize,
    },
    /// Give back one character of a greedy run, which now ends at `at` and began at `floor`.
    Shorten {
        state: StateId,
        at: usize,
        floor: usize,
    },
    Restore {
        group: u32,
        capture: Capture,
    },
    /// This scope has no more choices.
    Leave(Scope),
    /// Go back into the scope at this index, which has ended with choices left.
    Reenter(usize),
    RestoreLimit(usize),
    /// The verb of this state was passed at `at`.
    Verb {
        state: StateId,
        at: usize,
    },
}

pub struct Path<'n> {
    pub nfa: &'n Nfa,
    pub stack: Vec<Undo>,
    pub captures: Vec<Capture>,
    pub direction: Direction,
    /// Where the text seems to end. A scan of a group moves it.
    pub limit: usize,
    /// Where the search began, and where this path did.
    pub search_start: usize,
    pub start: usize,
    pub least_next_start: usize,
    /// The index on the stack of the innermost scope, or [`UNSET`].
    scope: usize,
    scopes_entered: usize,
    next_inspection: usize,
}

impl<'n> Path<'n> {
    pub fn new(nfa: &'n Nfa) -> Self {
        Self {
            nfa,
            stack: Vec::new(),
            captures: Vec::new(),
            direction: Direction::Forward,
            limit: 0,
            search_start: 0,
            start: 0,
            least_next_start: 0,
            scope: UNSET,
            scopes_entered: 0,
            next_inspection: FIRST_INSPECTION,
        }
    }

    #[inline]
    pub fn reset(&mut self, rest: Span) {
        self.stack.clear();
        self.captures.clear();
        self.captures.resize(self.nfa.groups, Capture { start: UNSET, end: UNSET, opened: UNSET });
        self.direction = Direction::Forward;
        self.limit = rest.end;
        self.search_start = rest.start;
        self.least_next_start = 0;
        self.next_inspection = FIRST_INSPECTION;
        self.scope = UNSET;
    }

    #[inline]
    pub fn set_capture(&mut self, group: u32, capture: Capture) {
        let capture = std::mem::replace(&mut self.captures[group as usize], capture);
        self.stack.push(Undo::Restore { group, capture });
    }

    pub fn set_limit(&mut self, limit: usize) {
        self.stack.push(Undo::RestoreLimit(std::mem::replace(&mut self.limit, limit)));
    }

    #[inline]
    pub fn is_in_scope(&self) -> bool {
        self.scope != UNSET
    }

    /// The open scopes with their indices on the stack, the innermost first.
    pub fn scopes(&self) -> impl Iterator<Item = (usize, Scope)> {
        let at_index = |index: usize| match self.stack.get(index)? {
            Undo::Leave(scope) => Some((index, *scope)),
            _ => unreachable!("a scope stays on the stack for as long as anything points to it"),
        };
        std::iter::successors(at_index(self.scope), move |(_, scope)| at_index(scope.outer))
    }

    #[inline]
    pub fn enter(&mut self, opener: StateId, at: usize) {
        self.scopes_entered += 1;
        let outer = std::mem::replace(&mut self.scope, self.stack.len());
        self.stack.push(Undo::Leave(Scope {
            opener,
            at,
            serial: self.scopes_entered,
            outer,
            outer_direction: self.direction,
        }));
    }

    /// Whether a call at `at` is one of so many from there that they are taken to have no end. Waiting
    /// for the budget to run out would take all the memory.
    #[inline]
    pub fn recurses_in_place(&mut self, call: StateId, at: usize) -> bool {
        if self.stack.len() < self.next_inspection {
            return false;
        }
        self.next_inspection = 2 * self.stack.len();
        self.scopes().filter(|(_, scope)| scope.opener == call && scope.at == at).count() > MAX_NESTING
    }

    /// Ends the innermost scope, and keeps its other choices. Such a scope always reads forward.
    #[inline]
    pub fn exit(&mut self, scope: &Scope) {
        let index = std::mem::replace(&mut self.scope, scope.outer);
        let has_left_nothing = index + 1 == self.stack.len();
        if has_left_nothing {
            self.stack.pop();
        } else {
            self.stack.push(Undo::Reenter(index));
        }
    }

    /// Ends the innermost scope, and drops its other choices. What it has captured stays.
    #[inline]
    pub fn exit_for_good(&mut self, scope: &Scope, budget: &mut Budget) -> Result<(), OverBudget> {
        let base = std::mem::replace(&mut self.scope, scope.outer);
        self.direction = scope.outer_direction;
        self.drop_choices(base, budget)
    }

    /// Takes all from the stack, from index `base` up, that does more than restore a value.
    #[inline]
    pub fn drop_choices(&mut self, base: usize, budget: &mut Budget) -> Result<(), OverBudget> {
        let mut len = base;
        for index in base..self.stack.len() {
            if matches!(self.stack[index], Undo::Restore { .. } | Undo::RestoreLimit(_)) {
                self.stack[len] = self.stack[index];
                len += 1;
            }
        }
        self.stack.truncate(len);
        // Each scope around this one will go over those again.
        budget.spend((len - base) as u64)
    }

    /// Undoes the path until the stack has `len` entries, and takes none of the choices on the way.
    pub fn unwind(&mut self, len: usize) {
        while self.stack.len() > len
            && let Some(undo) = self.stack.pop()
        {
            self.restore(undo);
        }
    }

    #[inline]
    fn restore(&mut self, undo: Undo) {
        match undo {
            Undo::Restore { group, capture } => self.captures[group as usize] = capture,
            Undo::Leave(scope) => {
                self.scope = scope.outer;
                self.direction = scope.outer_direction;
            }
            Undo::Reenter(scope) => self.scope = scope,
            Undo::RestoreLimit(limit) => self.limit = limit,
            Undo::Try { .. } | Undo::Shorten { .. } | Undo::Verb { .. } => {}
        }
    }

    /// Undoes the path back to its last open choice, and takes that.
    #[inline]
    pub fn retreat(&mut self, text: &[u8], budget: &mut Budget) -> Result<Step, OverBudget> {
        while let Some(undo) = self.stack.pop() {
            match undo {
                Undo::Try { state, at } => return Ok(Some((state, at))),
                Undo::Shorten { state, at, floor } => {
                    let (c, at) = self.direction.opposite().read(self.nfa.encoding, text, at);
                    self.stack.extend((at != floor && c != EDGE).then_some(Undo::Shorten {
                        state,
                        at,
                        floor,
                    }));
                    return Ok(Some((state, at)));
                }
                Undo::Leave(scope) => {
                    self.restore(undo);
                    if let State::Around { negated: true, next, .. } = self.nfa.state(scope.opener) {
                        return Ok(Some((next, scope.at)));
                    }
                }
                Undo::Verb { state, at } => self.obey(state, at, budget)?,
                _ => self.restore(undo),
            }
        }
        Ok(None)
    }

    /// Drops the choices that a verb rules out, now that a failure has come back to it.
    #[cold]
    fn obey(&mut self, state: StateId, at: usize, budget: &mut Budget) -> Result<(), OverBudget> {
        let nfa = self.nfa;
        let Some(Control::Verb(verb)) = nfa.operator(state) else {
            unreachable!("only a verb leaves this entry")
        };
        let least_next_start = match verb {
            Verb::Accept | Verb::Mark(_) | Verb::TryEveryStart => return Ok(()),
            Verb::Then | Verb::Prune => 0,
            Verb::Skip => at,
            Verb::Commit => usize::MAX,
            Verb::SkipTo(name) => match self.last_mark(name, budget)? {
                Some(at) => at,
                None => return Ok(()),
            },
        };
        let confines_it = |opener: StateId| match (nfa.state(opener), nfa.operator(opener)) {
            (State::Around { negated: true, .. }, _) | (_, Some(Control::Call(_))) => true,
            (State::Around { .. }, _)
            | (_, Some(Control::Branch | Control::Ahead | Control::ScanGroup(_))) => *verb == Verb::Then,
            _ => false,
        };
        let confining_scope = self.scopes().find(|(_, scope)| confines_it(scope.opener));
        match confining_scope {
            // That scope fails, as if it had run out of choices.
            Some((index, _)) => self.unwind(index + 1),
            None => {
                self.unwind(0);
                self.least_next_start = least_next_start;
            }
        }
        Ok(())
    }

    fn last_mark(&self, name: &[u8], budget: &mut Budget) -> Result<Option<usize>, OverBudget> {
        for undo in self.stack.iter().rev() {
            budget.spend(1)?;
            if let Undo::Verb { state, at } = *undo
                && matches!(self.nfa.operator(state), Some(Control::Verb(Verb::Mark(mark))) if mark == name)
            {
                return Ok(Some(at));
            }
        }
        Ok(None)
    }
}
