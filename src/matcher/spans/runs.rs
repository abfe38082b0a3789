//! Patterns that are one run of a class after another, such as `(\w+)=([^,]*)`.
//!
//! If what follows a run cannot start with one of its members, giving a character back never helps. So
//! each run takes all that it can, there is one path to follow, and it yields the groups as well. That is
//! a simple case of what RE2 calls a one-pass pattern. A run is a loop in which no load waits for the one
//! before, so this is also quicker than a DFA.

use crate::automata::{Alphabet, Attempt, Nfa, Span};
use crate::syntax::{Ast, CharSet, Encoding, Look};

/// A longer pattern is left to the automata.
const MOST_NODES: usize = 200;

pub struct Runs<'n> {
    steps: Vec<Step>,
    encoding: Encoding,
    alphabet: &'n Alphabet,
    /// Where each group of the last match starts and ends. Group 0 starts at `\K`.
    groups: Vec<Span>,
}

enum Step {
    /// ASCII characters that stand for themselves.
    Text(Vec<u8>),
    Run(Box<Run>),
    Look(Look),
    Open(usize),
    Close(usize),
}

struct Run {
    set: CharSet,
    min: usize,
    max: usize,
    /// The members that take one byte.
    bytes: [bool; 256],
    /// For the others: which classes of the alphabet are members.
    classes: Vec<bool>,
}

impl<'n> Runs<'n> {
    /// `nfa` is that of the tree, which has so many capture `groups`.
    pub fn new(ast: &Ast, nfa: &'n Nfa, groups: usize) -> Option<Self> {
        if ast.nodes().nth(MOST_NODES).is_some() {
            return None;
        }
        let mut runs = Self {
            steps: Vec::new(),
            encoding: nfa.encoding,
            alphabet: nfa.alphabet(),
            groups: vec![0..0; groups + 1],
        };
        runs.add(ast)?;
        let closed = runs.steps.iter().filter(|step| matches!(step, Step::Close(_))).count();
        let is_decided = |(index, step): (usize, &Step)| match step {
            Step::Run(run) => run.min == run.max || !run.may_give_back(&runs.steps[index + 1..]),
            _ => true,
        };
        (closed == groups && runs.steps.iter().enumerate().all(is_decided)).then_some(runs)
    }

    fn add(&mut self, ast: &Ast) -> Option<()> {
        match *ast {
            Ast::Empty => {}
            Ast::Char(c @ ..0x80) => match self.steps.last_mut() {
                Some(Step::Text(text)) => text.push(c as u8),
                _ => self.steps.push(Step::Text(vec![c as u8])),
            },
            Ast::Char(_) | Ast::Class(_) => self.add_run(ast.as_set()?, 1, Some(1)),
            Ast::Repeat { ref sub, min, max, greedy: true } => self.add_run(sub.as_set()?, min, max),
            Ast::Look(ref look) => self.steps.push(Step::Look(look.clone())),
            Ast::KeepOut => self.steps.push(Step::Open(0)),
            Ast::Concat(ref parts) => parts.iter().try_for_each(|part| self.add(part))?,
            Ast::Group { index, ref sub } => {
                self.steps.push(Step::Open(index as usize));
                self.add(sub)?;
                self.steps.push(Step::Close(index as usize));
            }
            _ => return None,
        }
        Some(())
    }

    fn add_run(&mut self, set: CharSet, min: u32, max: Option<u32>) {
        let is_one_byte = |byte: usize| byte < 0x80 || self.encoding == Encoding::Bytes;
        self.steps.push(Step::Run(Box::new(Run {
            min: min as usize,
            max: max.map_or(usize::MAX, |max| max as usize),
            bytes: std::array::from_fn(|byte| is_one_byte(byte) && set.contains(byte as u32)),
            classes: (0..self.alphabet.len())
                .map(|class| set.contains(self.alphabet.sample(class)))
                .collect(),
            set,
        })));
    }

    /// Looks for the match that starts at `start`.
    #[inline]
    pub fn attempt(&mut self, text: &[u8], start: usize) -> Attempt {
        let encoding = self.encoding;
        let mut at = start;
        self.groups[0].start = start;
        for step in &self.steps {
            let passes = match step {
                Step::Text(wanted) => {
                    let len =
                        wanted.iter().zip(&text[at..]).take_while(|(wanted, byte)| wanted == byte).count();
                    at += len;
                    len == wanted.len()
                }
                Step::Run(run) => run.cross(text, &mut at, encoding, self.alphabet) >= run.min,
                Step::Look(look) => {
                    look.holds(encoding.char_before(text, at).0, encoding.char_at(text, at).0)
                }
                Step::Open(group) => {
                    self.groups[*group].start = at;
                    true
                }
                Step::Close(group) => {
                    self.groups[*group].end = at;
                    true
                }
            };
            if !passes {
                return Attempt { end: None, read_to: at };
            }
        }
        self.groups[0].end = at;
        Attempt { end: Some(at), read_to: at }
    }

    /// The match that was just found, and then its groups.
    #[inline]
    pub fn groups(&self) -> &[Span] {
        &self.groups
    }
}

impl Run {
    /// Whether the steps that follow might succeed with one of this run's members still ahead.
    fn may_give_back(&self, following: &[Step]) -> bool {
        let mut has_passed_look = false;
        for step in following {
            match step {
                Step::Text(text) => return self.set.contains(text[0].into()),
                Step::Run(next) if next.set.overlaps(&self.set) => return true,
                Step::Run(next) if next.min > 0 => return false,
                Step::Look(look) if self.rules_out(look) => return false,
                Step::Look(_) => has_passed_look = true,
                Step::Run(_) | Step::Open(_) | Step::Close(_) => {}
            }
        }
        // If nothing that follows can fail, the first try is the one that counts.
        has_passed_look
    }

    /// Whether an assertion fails wherever this run could stop early, as `\b` does inside `\w+`.
    fn rules_out(&self, look: &Look) -> bool {
        let is_within = self.set.minus(&look.set).is_empty();
        let may_hold_at_start = self.min == 0 && look.sides.allow(false, true);
        is_within && !look.sides.allow(true, true) && !may_hold_at_start
    }

    /// Moves `at` across as many members as the run may have, and returns their number.
    #[inline]
    fn cross(&self, text: &[u8], at: &mut usize, encoding: Encoding, alphabet: &Alphabet) -> usize {
        let mut count = 0;
        loop {
            let rest = &text[*at..];
            let allowed = &rest[..rest.len().min(self.max - count)];
            let narrow = allowed.iter().take_while(|&&byte| self.bytes[usize::from(byte)]).count();
            *at += narrow;
            count += narrow;
            if allowed.get(narrow).is_none_or(u8::is_ascii) {
                return count;
            }
            let (c, len) = encoding.char_at(text, *at);
            if !self.classes[alphabet.class(c)] {
                return count;
            }
            *at += len;
            count += 1;
        }
    }
}
