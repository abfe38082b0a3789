//! Backtracking: try the NFA's paths one at a time, in order of priority.
//!
//! This is the only engine that can run a backreference, an atomic group, recursion or a verb. Plain,
//! it takes exponential time on an ambiguous pattern. With a memo it never tries a choice twice from
//! the same position with the same text in the referenced groups, which makes it polynomial unless
//! the pattern recurses. With [`prediction`] it makes only the choices that the next character leaves open.
//!
//! All that it must come back to is in one [`Path`], so it never recurses on the machine's stack.

mod path;
mod prediction;
mod scopes;
mod script_run;

use super::budget::{Budget, OverBudget};
use super::nfa::{Direction, Groups, Nfa, Preference, Span, State, StateId};
use crate::syntax::{Condition, Control, EDGE};
use foldhash::HashSet;
use path::{Capture, Path, Step, UNSET, Undo};
use prediction::Predictor;

/// The memo is kept only once a line has cost this many steps a byte. Most lines never do.
const STEPS_BEFORE_MEMO: u64 = 32;
/// What a look-up in the memo counts as.
const MEMO_STEPS: u64 = 40;
/// The memo is emptied at this many entries, which bounds its memory.
const MEMO_CAPACITY: usize = 1 << 18;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tactics {
    /// The textbook's backtracker, which is there to be compared with.
    Plain,
    /// With prediction, and with a memo once a line is slow.
    Tuned,
}

pub struct Backtracker<'n> {
    nfa: &'n Nfa,
    path: Path<'n>,
    /// The captures of the best match so far.
    best: Vec<Capture>,
    predictor: Option<Predictor<'n>>,
    uses_memo: bool,
    /// The groups whose text can change what a choice leads to.
    referenced: Vec<u32>,
    memo: HashSet<Box<[usize]>>,
    /// The memo is in use once the budget has fallen below this.
    memo_below: u64,
}

impl<'n> Backtracker<'n> {
    /// The NFA keeps its paths.
    pub fn new(nfa: &'n Nfa, tactics: Tactics) -> Self {
        let mut referenced =
            nfa.distinct(|state| if let State::Backref { group, .. } = state { Some(group) } else { None });
        let mut uses_memo = tactics == Tactics::Tuned;
        for control in &nfa.controls {
            match &control.operator {
                Control::Test { condition: Condition::IsSet(groups), .. } | Control::ScanGroup(groups) => {
                    referenced.extend(groups)
                }
                // With these, that a choice has failed once does not say all about it.
                Control::Verb(_) | Control::Test { condition: Condition::IsEmpty, .. } => uses_memo = false,
                _ => {}
            }
        }
        referenced.sort_unstable();
        referenced.dedup();
        Self {
            nfa,
            path: Path::new(nfa),
            best: Vec::new(),
            predictor: if tactics == Tactics::Tuned { Predictor::new(nfa) } else { None },
            uses_memo,
            referenced,
            memo: HashSet::default(),
            memo_below: 0,
        }
    }

    /// Tries each start in turn.
    #[cfg(test)]
    pub fn is_match(&mut self, text: &[u8], budget: &mut Budget) -> Result<bool, OverBudget> {
        self.begin(0..text.len(), budget);
        for start in (0..=text.len()).filter(|&start| self.nfa.encoding.is_boundary(text, start)) {
            if self.match_at(text, start, Preference::First, budget)?.is_some() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Starts a search of the `rest` of a text, up to its end. It is due for each text and after each match.
    #[inline]
    pub fn begin(&mut self, rest: Span, budget: &Budget) {
        let grace = STEPS_BEFORE_MEMO * (rest.len() + 8) as u64;
        self.memo_below = if self.uses_memo { budget.left().saturating_sub(grace) } else { 0 };
        if !self.memo.is_empty() {
            self.memo = HashSet::default();
        }
        self.path.reset(rest);
    }

    /// The groups of the match that was just found.
    pub fn groups(&self, span: Span) -> Groups {
        let inner = self.best[1..].iter().map(Capture::span);
        std::iter::once(Some(self.kept_from(&span)..span.end)).chain(inner).collect()
    }

    /// Where `\K` starts the match that was just found. A call from a lookaround may have put it outside.
    pub fn kept_from(&self, span: &Span) -> usize {
        if self.best[0].opened == UNSET {
            span.start
        } else {
            self.best[0].opened.clamp(span.start, span.end)
        }
    }

    /// After a failure, a verb may have ruled out the starts before this offset.
    #[inline]
    pub fn least_next_start(&self) -> usize {
        self.path.least_next_start
    }

    /// Where the best match that begins at `start` ends.
    pub fn match_at(
        &mut self,
        text: &[u8],
        start: usize,
        preference: Preference,
        budget: &mut Budget,
    ) -> Result<Option<usize>, OverBudget> {
        self.path.start = start;
        let mut longest = None;
        let mut step = Some((self.nfa.start, start));
        loop {
            let resumed = if step.is_some() { step } else { self.path.retreat(text, budget)? };
            let Some((state, at)) = resumed else { return Ok(longest) };
            let visible = &text[..self.path.limit];
            step = match self.skip_ahead(visible, state, at, budget)? {
                None => None,
                Some((Nfa::MATCH, end)) if !self.path.is_in_scope() => {
                    if longest < Some(end) {
                        longest = Some(end);
                        self.best.clone_from(&self.path.captures);
                    }
                    if preference == Preference::First || end == text.len() {
                        return Ok(longest);
                    }
                    None
                }
                Some((state, at)) => self.step(visible, state, at, budget)?,
            };
        }
    }

    /// Passes all that can be predicted, and pays for that and for the step after it.
    #[inline(always)]
    fn skip_ahead(
        &mut self,
        text: &[u8],
        state: StateId,
        at: usize,
        budget: &mut Budget,
    ) -> Result<Step, OverBudget> {
        let mut end = at;
        let reached = match &mut self.predictor {
            Some(predictor) if self.path.direction == Direction::Forward => {
                predictor.advance(text, state, &mut end)
            }
            _ => Some(state),
        };
        budget.spend(1 + (end - at) as u64)?;
        Ok(reached.map(|state| (state, end)))
    }

    #[inline(always)]
    fn step(
        &mut self,
        text: &[u8],
        state: StateId,
        at: usize,
        budget: &mut Budget,
    ) -> Result<Step, OverBudget> {
        let nfa = self.nfa;
        let direction = self.path.direction;
        Ok(match nfa.state(state) {
            State::Char { set, next } => {
                let (c, after) = direction.read(nfa.encoding, text, at);
                nfa.has(set, c).then_some((next, after))
            }
            State::Split { .. }
                if budget.left() < self.memo_below && self.was_tried(state, at, budget)? =>
            {
                None
            }
            State::Split { first, second } => match nfa.state(first) {
                // A greedy loop around one character needs only one entry on the stack.
                State::Char { set, next } if next == state => {
                    let set = &nfa.sets[set as usize];
                    let mut end = at;
                    while let (c, after) = direction.read(nfa.encoding, text, end)
                        && set.contains(c)
                    {
                        end = after;
                    }
                    budget.spend(end.abs_diff(at) as u64)?;
                    self.path.stack.extend((end != at).then_some(Undo::Shorten {
                        state: second,
                        at: end,
                        floor: at,
                    }));
                    Some((second, end))
                }
                _ => {
                    self.path.stack.push(Undo::Try { state: second, at });
                    Some((first, at))
                }
            },
            State::Look { set, sides, next } => {
                let (behind, _) = direction.opposite().read(nfa.encoding, text, at);
                let (ahead, _) = direction.read(nfa.encoding, text, at);
                sides.allow(nfa.has(set, behind), nfa.has(set, ahead)).then_some((next, at))
            }
            State::Open { group, next } => {
                self.path.set_capture(group, Capture { opened: at, ..self.path.captures[group as usize] });
                Some((next, at))
            }
            State::Close { group, next } => {
                // In a lookbehind that is read backward, a group opens at its end.
                let opened = self.path.captures[group as usize].opened;
                self.path.set_capture(
                    group,
                    Capture { start: opened.min(at), end: opened.max(at), opened: UNSET },
                );
                Some((next, at))
            }
            State::Backref { next, next_if_empty, .. } => {
                let end = self.backreference(text, state, at, budget)?;
                end.map(|end| (if end == at { next_if_empty } else { next }, end))
            }
            State::Around { negated, direction, body, next, .. } => {
                // Most lookarounds fail at their first character, which needs no scope.
                if matches!(nfa.state(body), State::Char { set, .. } if !nfa.has(set, direction.read(nfa.encoding, text, at).0))
                {
                    return Ok(negated.then_some((next, at)));
                }
                self.path.enter(state, at);
                self.path.direction = direction;
                Some((body, at))
            }
            State::Atomic { body, .. } => {
                self.path.enter(state, at);
                Some((body, at))
            }
            State::Control { .. } => scopes::begin_control(&mut self.path, text, state, at, budget)?,
            State::Match => scopes::end_scope(&mut self.path, text, at, budget)?,
        })
    }

    /// Where a second copy of a group's text ends, if one starts at `at`.
    fn backreference(
        &self,
        text: &[u8],
        state: StateId,
        mut at: usize,
        budget: &mut Budget,
    ) -> Result<Option<usize>, OverBudget> {
        let State::Backref { group, folding, .. } = self.nfa.state(state) else {
            unreachable!("it is called for one")
        };
        let Some(span) = self.path.captures[group as usize].span() else { return Ok(None) };
        let Some(original) = text.get(span) else { return Ok(None) };
        let encoding = self.nfa.encoding;
        let direction = self.path.direction;
        let mut compared = direction.origin(original);
        loop {
            let (wanted, next) = direction.read(encoding, original, compared);
            let (found, after) = direction.read(encoding, text, at);
            if wanted == EDGE {
                return Ok(Some(at));
            }
            if !folding.equates(wanted, found) {
                return Ok(None);
            }
            budget.spend(1)?;
            compared = next;
            at = after;
        }
    }

    /// Notes a choice in the memo, and returns whether it was there.
    #[inline(never)]
    fn was_tried(&mut self, state: StateId, at: usize, budget: &mut Budget) -> Result<bool, OverBudget> {
        budget.spend(MEMO_STEPS)?;
        if self.memo.len() >= MEMO_CAPACITY {
            self.memo.clear();
        }
        // What a choice leads to in one scope says nothing about another.
        let scope = self.path.scopes().next().map_or(0, |(_, scope)| scope.serial);
        let captures = self.referenced.iter().map(|&group| self.path.captures[group as usize]);
        let captured = captures.flat_map(|capture| [capture.start, capture.end, capture.opened]);
        Ok(!self.memo.insert([state.index(), at, scope].into_iter().chain(captured).collect()))
    }
}
