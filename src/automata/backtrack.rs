//! Backtracking: try the NFA's paths one at a time, in order of priority.
//!
//! This is the only engine that can run a backreference or an atomic group. Plain, it takes
//! exponential time on an ambiguous pattern. With a memo it never tries a choice twice from the
//! same position with the same text in the referenced groups, which makes it polynomial.

use super::{Budget, Direction, Groups, Nfa, OverBudget, Preference, Span, State, StateId};
use crate::syntax::{EDGE, fold_char};
use foldhash::HashSet;

const UNSET: usize = usize::MAX;

/// The memo is kept only once a line has cost this many steps a byte. Most lines never do.
const STEPS_BEFORE_MEMO: u64 = 32;
/// What a look-up in the memo counts as.
const MEMO_STEPS: u64 = 40;
/// The memo is emptied at this many entries, which bounds its memory.
const MEMO_CAPACITY: usize = 1 << 18;

#[derive(Clone, Copy, PartialEq, Eq)]
struct Capture {
    start: usize,
    end: usize,
    /// Where the round that is under way began. A reference from inside it sees the round before.
    opened: usize,
}

const NO_CAPTURE: Capture = Capture { start: UNSET, end: UNSET, opened: UNSET };

/// What to do when the current path fails.
enum Undo {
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
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Memo {
    /// The plain backtracker, which is there to be compared with.
    Never,
    WhenSlow,
}

pub struct Backtracker<'n> {
    nfa: &'n Nfa,
    referenced: Vec<u32>,
    uses_memo: bool,
    stack: Vec<Undo>,
    captures: Vec<Capture>,
    /// The captures of the best match so far.
    best: Vec<Capture>,
    memo: HashSet<Box<[usize]>>,
    /// The memo is in use once the budget has fallen below this.
    memo_below: u64,
    /// Counts the runs of sub-automata. What one has tried says nothing about the next.
    runs: usize,
}

impl<'n> Backtracker<'n> {
    /// The NFA keeps its paths.
    pub fn new(nfa: &'n Nfa, memo: Memo) -> Self {
        let referenced =
            nfa.distinct(|state| if let State::Backref { group, .. } = state { Some(group) } else { None });
        Self {
            nfa,
            referenced,
            uses_memo: memo == Memo::WhenSlow,
            stack: Vec::new(),
            captures: Vec::new(),
            best: Vec::new(),
            memo: HashSet::default(),
            memo_below: 0,
            runs: 0,
        }
    }

    /// Tries each start in turn.
    #[cfg(test)]
    pub fn is_match(&mut self, text: &[u8], budget: &mut Budget) -> Result<bool, OverBudget> {
        self.begin(text.len(), budget);
        for start in (0..=text.len()).filter(|&start| self.nfa.encoding.is_boundary(text, start)) {
            if self.match_at(text, start, Preference::First, budget)?.is_some() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Starts afresh, for `len` bytes of text. It is due for each text and after each match.
    #[inline]
    pub fn begin(&mut self, len: usize, budget: &Budget) {
        self.stack.clear();
        self.captures.clear();
        self.captures.resize(self.nfa.groups, NO_CAPTURE);
        if !self.memo.is_empty() {
            self.memo = HashSet::default();
        }
        let grace = STEPS_BEFORE_MEMO * (len + 8) as u64;
        self.memo_below = if self.uses_memo { budget.left().saturating_sub(grace) } else { 0 };
    }

    /// Where the best match that begins at `start` ends.
    #[inline]
    pub fn match_at(
        &mut self,
        text: &[u8],
        start: usize,
        preference: Preference,
        budget: &mut Budget,
    ) -> Result<Option<usize>, OverBudget> {
        self.run(text, self.nfa.start, start, Direction::Forward, preference, 0, budget)
    }

    /// The groups of the match that was just found.
    pub fn groups(&self, span: Span) -> Groups {
        let inner =
            self.best[1..].iter().map(|capture| (capture.end != UNSET).then_some(capture.start..capture.end));
        std::iter::once(Some(self.kept_from(&span)..span.end)).chain(inner).collect()
    }

    /// Where `\K` starts the match that was just found.
    pub fn kept_from(&self, span: &Span) -> usize {
        if self.best[0].opened == UNSET { span.start } else { self.best[0].opened }
    }

    /// Returns where the best path from `state` ends. If it stops at the first, the stack still
    /// holds that path's choices; otherwise the stack and the captures are as they were.
    #[expect(clippy::too_many_arguments, reason = "they are the registers of the inner loop")]
    fn run(
        &mut self,
        text: &[u8],
        mut state: StateId,
        mut at: usize,
        direction: Direction,
        preference: Preference,
        run: usize,
        budget: &mut Budget,
    ) -> Result<Option<usize>, OverBudget> {
        let nfa = self.nfa;
        let read = |direction: Direction, at| direction.read(nfa.encoding, text, at);
        let base = self.stack.len();
        let mut longest = None;
        loop {
            budget.spend(1)?;
            let step = match nfa.state(state) {
                State::Match => {
                    if longest < Some(at) {
                        longest = Some(at);
                        self.best.clone_from(&self.captures);
                    }
                    if preference == Preference::First || at == text.len() {
                        return Ok(longest);
                    }
                    None
                }
                State::Char { set, next } => {
                    let (c, after) = read(direction, at);
                    nfa.has(set, c).then_some((next, after))
                }
                State::Split { .. }
                    if budget.left() < self.memo_below && self.was_tried(state, at, run, budget)? =>
                {
                    None
                }
                State::Split { first, second } => {
                    // A greedy loop around one character needs only one entry on the stack.
                    if let State::Char { set, next } = nfa.state(first)
                        && next == state
                    {
                        let floor = at;
                        let set = &nfa.sets[set as usize];
                        while let (c, after) = read(direction, at)
                            && set.contains(c)
                        {
                            at = after;
                        }
                        budget.spend(at.abs_diff(floor) as u64)?;
                        self.stack.extend((at != floor).then_some(Undo::Shorten {
                            state: second,
                            at,
                            floor,
                        }));
                        Some((second, at))
                    } else {
                        self.stack.push(Undo::Try { state: second, at });
                        Some((first, at))
                    }
                }
                State::Look { set, sides, next } => {
                    let behind = read(direction.opposite(), at).0;
                    let ahead = read(direction, at).0;
                    sides.allow(nfa.has(set, behind), nfa.has(set, ahead)).then_some((next, at))
                }
                State::Open { group, next } => {
                    self.set_capture(group, Capture { opened: at, ..self.captures[group as usize] });
                    Some((next, at))
                }
                State::Close { group, next } => {
                    let opened = self.captures[group as usize].opened;
                    self.set_capture(
                        group,
                        Capture { start: opened.min(at), end: opened.max(at), opened: UNSET },
                    );
                    Some((next, at))
                }
                State::Backref { group, ignore_case, next, next_if_empty } => self
                    .repeat_of(group, text, at, direction, ignore_case, budget)?
                    .map(|after| (if after == at { next_if_empty } else { next }, after)),
                State::Atomic { body, next, next_if_empty } => self
                    .commit(text, body, at, direction, budget)?
                    .map(|after| (if after == at { next_if_empty } else { next }, after)),
                State::Around { negated, direction, body, next, .. } => {
                    let is_hopeless = matches!(nfa.state(body), State::Char { set, .. } if !nfa.has(set, read(direction, at).0));
                    let holds = !is_hopeless && self.commit(text, body, at, direction, budget)?.is_some();
                    (holds != negated).then_some((next, at))
                }
            };
            match step.or_else(|| self.retreat(text, direction, base)) {
                Some(resumed) => (state, at) = resumed,
                None => return Ok(longest),
            }
        }
    }

    /// Undoes the path back to its last open choice above `base`, and takes that.
    #[inline]
    fn retreat(&mut self, text: &[u8], direction: Direction, base: usize) -> Option<(StateId, usize)> {
        while self.stack.len() > base {
            match self.stack.pop()? {
                Undo::Try { state, at } => return Some((state, at)),
                Undo::Restore { group, capture } => self.captures[group as usize] = capture,
                Undo::Shorten { state, at, floor } => {
                    let (c, at) = direction.opposite().read(self.nfa.encoding, text, at);
                    self.stack.extend((at != floor && c != EDGE).then_some(Undo::Shorten {
                        state,
                        at,
                        floor,
                    }));
                    return Some((state, at));
                }
            }
        }
        None
    }

    /// Runs a sub-automaton to its first match, and drops its other choices.
    #[inline(never)]
    fn commit(
        &mut self,
        text: &[u8],
        body: StateId,
        at: usize,
        direction: Direction,
        budget: &mut Budget,
    ) -> Result<Option<usize>, OverBudget> {
        self.runs += 1;
        let base = self.stack.len();
        let best = std::mem::take(&mut self.best);
        let end = self.run(text, body, at, direction, Preference::First, self.runs, budget)?;
        self.best = best;
        self.stack.extract_if(base.., |undo| !matches!(undo, Undo::Restore { .. })).for_each(drop);
        Ok(end)
    }

    #[inline]
    fn set_capture(&mut self, group: u32, capture: Capture) {
        let capture = std::mem::replace(&mut self.captures[group as usize], capture);
        self.stack.push(Undo::Restore { group, capture });
    }

    /// Where a second copy of a group's text ends, if one starts at `at`.
    fn repeat_of(
        &self,
        group: u32,
        text: &[u8],
        mut at: usize,
        direction: Direction,
        ignore_case: bool,
        budget: &mut Budget,
    ) -> Result<Option<usize>, OverBudget> {
        let Capture { start, end, .. } = self.captures[group as usize];
        let encoding = self.nfa.encoding;
        let Some(original) = text.get(start..end) else { return Ok(None) };
        let mut compared = direction.origin(original);
        loop {
            let (wanted, next) = direction.read(encoding, original, compared);
            let (found, after) = direction.read(encoding, text, at);
            if wanted == EDGE {
                return Ok(Some(at));
            }
            if wanted != found && !(ignore_case && fold_char(wanted, encoding) == fold_char(found, encoding))
            {
                return Ok(None);
            }
            budget.spend(1)?;
            compared = next;
            at = after;
        }
    }

    /// Notes a choice in the memo, and returns whether it was there.
    #[inline(never)]
    fn was_tried(
        &mut self,
        state: StateId,
        at: usize,
        run: usize,
        budget: &mut Budget,
    ) -> Result<bool, OverBudget> {
        budget.spend(MEMO_STEPS)?;
        if self.memo.len() >= MEMO_CAPACITY {
            self.memo.clear();
        }
        let captures = self.referenced.iter().map(|&group| self.captures[group as usize]);
        let captured = captures.flat_map(|capture| [capture.start, capture.end, capture.opened]);
        Ok(!self.memo.insert([state.index(), at, run].into_iter().chain(captured).collect()))
    }
}
