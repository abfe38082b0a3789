//! From a pushdown automaton to a grammar, by the triple construction.
//!
//! The variable `p X q` derives what the automaton can read while it goes from state p to state q and
//! takes X off the stack for good. The textbook writes a rule for every choice of states. Here a
//! *goal*, a state with a row of symbols to take off, is made only when another needs it, and learns
//! in which states it can end. So only useful triples get a rule.

use crate::grammar::error::Error;
use crate::grammar::expr::Expr;
use crate::grammar::notation::draft::NameKind;
use crate::grammar::notation::reader::Reader;
use foldhash::HashMap;
use std::collections::{BTreeSet, VecDeque};

const MOST_STEPS: usize = 5_000_000;

pub struct Automaton {
    /// The names of the states, and below those of the stack symbols. All else numbers them.
    pub states: Vec<String>,
    pub symbols: Vec<String>,
    pub start: usize,
    /// At first, from the top down.
    pub stack: Vec<usize>,
    pub acceptance: Acceptance,
    pub transitions: Vec<Transition>,
}

pub enum Acceptance {
    States(Vec<usize>),
    EmptyStack,
}

pub struct Transition {
    pub from: usize,
    pub read: Expr,
    pub pop: Option<usize>,
    /// The new top comes first.
    pub push: Vec<usize>,
    pub to: usize,
}

/// An index into [`Construction::rows`]. The empty row is `None`.
type Row = Option<usize>;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Goal {
    state: usize,
    row: Row,
}

/// One way to reach a goal: read something, reach `first`, and from where that ends take off `rest`.
#[derive(Clone)]
struct Way {
    read: Expr,
    first: Goal,
    rest: Row,
}

#[derive(Default)]
struct Known {
    ways: Vec<Way>,
    ends: BTreeSet<usize>,
    /// The goals to look at again when `ends` grows.
    users: BTreeSet<Goal>,
}

struct Construction<'a> {
    automaton: &'a Automaton,
    /// The transitions by their state, and by what they pop.
    moves: HashMap<(usize, Option<usize>), Vec<&'a Transition>>,
    /// Each row as its top symbol and the rest, so that rows share their tails.
    rows: Vec<(usize, Row)>,
    row_numbers: HashMap<(usize, Row), usize>,
    goals: HashMap<Goal, Known>,
    pending: VecDeque<Goal>,
    steps: usize,
}

/// Adds the grammar of an automaton to the reader's draft.
pub fn define(automaton: &Automaton, reader: &mut Reader) -> Result<(), Error> {
    let mut construction = Construction::new(automaton);
    let bottom = construction.row(&[construction.bottom()], None);
    let whole = Goal { state: automaton.start, row: construction.row(&automaton.stack, bottom) };
    construction.ends(whole, whole);
    while let Some(goal) = construction.pending.pop_front() {
        construction.update(goal);
        if construction.steps > MOST_STEPS {
            let message =
                format!("the automaton is too big: the limit is {MOST_STEPS} steps to make its grammar");
            return Err(reader.error(0, message));
        }
    }

    // The first definition is the start.
    let mut unwritten = vec![(whole, construction.done())];
    let mut seen = BTreeSet::from_iter(unwritten.clone());
    while let Some((goal, end)) = unwritten.pop() {
        let body = construction.body(goal, end, &mut |goal, end| {
            unwritten.extend(seen.insert((goal, end)).then_some((goal, end)));
            reader.mention(reader.name(construction.name(goal, end), NameKind::Exact, 0))
        });
        reader.define(reader.name(construction.name(goal, end), NameKind::Exact, 0), body);
    }
    Ok(())
}

impl<'a> Construction<'a> {
    fn new(automaton: &'a Automaton) -> Self {
        let mut moves: HashMap<_, Vec<_>> = HashMap::default();
        for transition in &automaton.transitions {
            moves.entry((transition.from, transition.pop)).or_default().push(transition);
        }
        Self {
            automaton,
            moves,
            rows: Vec::new(),
            row_numbers: HashMap::default(),
            goals: HashMap::default(),
            pending: VecDeque::new(),
            steps: 0,
        }
    }

    /// An added state, which is entered on acceptance and empties the stack.
    fn done(&self) -> usize {
        self.automaton.states.len()
    }

    /// An added symbol below all others, which only [`Self::done`] takes off.
    fn bottom(&self) -> usize {
        self.automaton.symbols.len()
    }

    fn row(&mut self, symbols: &[usize], below: Row) -> Row {
        self.steps += symbols.len();
        symbols.iter().rfold(below, |rest, &top| {
            Some(*self.row_numbers.entry((top, rest)).or_insert_with(|| {
                self.rows.push((top, rest));
                self.rows.len() - 1
            }))
        })
    }

    fn ways(&mut self, Goal { state, row }: Goal) -> Vec<Way> {
        let Some((top, rest)) = row.map(|row| self.rows[row]) else { return Vec::new() };
        let finish = Way { read: Expr::EMPTY, first: Goal { state: self.done(), row: None }, rest: None };
        if state == self.done() {
            return vec![finish];
        }
        if rest.is_some() {
            return vec![Way { read: Expr::EMPTY, first: Goal { state, row: self.row(&[top], None) }, rest }];
        }
        let mut ways = Vec::new();
        // A transition that pops nothing leaves the top symbol still to be taken off.
        for (pop, below) in [(Some(top), None), (None, row)] {
            for transition in self.moves.get(&(state, pop)).cloned().unwrap_or_default() {
                let first = Goal { state: transition.to, row: self.row(&transition.push, below) };
                ways.push(Way { read: transition.read.clone(), first, rest: None });
            }
        }
        let accepts = match &self.automaton.acceptance {
            Acceptance::States(states) => states.contains(&state),
            Acceptance::EmptyStack => top == self.bottom(),
        };
        ways.extend(accepts.then_some(finish));
        ways
    }

    /// The states in which a goal is known to end so far. `user` is told of later ones.
    fn ends(&mut self, goal: Goal, user: Goal) -> Vec<usize> {
        if !self.goals.contains_key(&goal) {
            let ends = goal.row.is_none().then_some(goal.state).into_iter().collect();
            let known = Known { ways: self.ways(goal), ends, users: BTreeSet::new() };
            self.goals.insert(goal, known);
            self.pending.push_back(goal);
        }
        let known = self.goals.entry(goal).or_default();
        known.users.insert(user);
        self.steps += 1 + known.ends.len();
        known.ends.iter().copied().collect()
    }

    fn update(&mut self, goal: Goal) {
        let mut found = Vec::new();
        for Way { first, rest, .. } in self.goals[&goal].ways.clone() {
            for state in self.ends(first, goal) {
                found.extend(self.ends(Goal { state, row: rest }, goal));
            }
        }
        let known = self.goals.entry(goal).or_default();
        let before = known.ends.len();
        known.ends.extend(found);
        if known.ends.len() > before {
            self.steps += known.users.len();
            self.pending.extend(&known.users);
        }
    }

    fn body(&self, goal: Goal, end: usize, mention: &mut impl FnMut(Goal, usize) -> Expr) -> Expr {
        let mut part = |goal: Goal, end| {
            if goal.row.is_none() || goal.state == self.done() { Expr::EMPTY } else { mention(goal, end) }
        };
        let mut branches = Vec::new();
        for Way { read, first, rest } in &self.goals[&goal].ways {
            for &state in &self.goals[first].ends {
                let second = Goal { state, row: *rest };
                if self.goals[&second].ends.contains(&end) {
                    branches.push(Expr::sequence([read.clone(), part(*first, state), part(second, end)]));
                }
            }
        }
        Expr::choice(branches)
    }

    /// `p X q`. A longer row is named by its top symbol and its number.
    fn name(&self, goal: Goal, end: usize) -> String {
        let Automaton { states, symbols, .. } = self.automaton;
        let state = |state: usize| states.get(state).map_or("(done)", String::as_str);
        let row = goal.row.expect("an empty row needs no variable");
        let (top, rest) = self.rows[row];
        let top = symbols.get(top).map_or("(bottom)", String::as_str);
        let more = rest.map_or(String::new(), |_| format!(" …{row}"));
        format!("{} {top}{more} {}", state(goal.state), state(end))
    }
}
