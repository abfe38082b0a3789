//! A grammar as a recursive transition network: one Thompson NFA for each rule, in which a mention
//! of a rule is a *call*.
//!
//! One more automaton, the *top*, is what a search runs: the start rule between the assertions of
//! `-w` or `-x`. No rule calls it.

use super::expr::{Expr, RuleId};
use super::horn::Clauses;
use crate::automata::Alphabet;
use crate::syntax::{Char, CharSet, EDGE, Encoding, Extent, Look, Options};

/// An index into [`Network::states`].
pub type StateId = u32;
use foldhash::HashSet;

/// Rules are copied into their callers, to save calls, only if the result stays within this size.
const COPIED_SIZE: usize = 20_000;

#[derive(Debug)]
pub enum State {
    Char { set: CharSet, next: StateId },
    Look { look: Look, next: StateId },
    Split(Vec<StateId>),
    Call { site: SiteId },
    Return { rule: RuleId },
}

/// An index into [`Network::sites`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct SiteId(pub u32);

/// A place where a rule is called, and where its caller goes on.
#[derive(Clone, Copy, Debug)]
pub struct Site {
    pub rule: RuleId,
    pub next: StateId,
}

#[derive(Debug)]
pub struct Network {
    pub states: Vec<State>,
    pub sites: Vec<Site>,
    /// The first state of each rule. The top is the last rule.
    pub entries: Vec<StateId>,
    /// Skips any text before it enters the top.
    pub search_entry: StateId,
    pub alphabet: Alphabet,
    pub encoding: Encoding,
}

/// What each rule can do between two given characters.
pub struct Lookahead {
    /// It can match the empty string.
    pub nullable: Vec<bool>,
    /// A match of it can start with the character ahead.
    pub may_start: Vec<bool>,
    /// Something that follows it can go on.
    pub may_end: Vec<bool>,
}

impl Network {
    /// Takes [simplified](super::simplify) bodies.
    pub fn new(bodies: &[Expr], options: &Options) -> Self {
        let mut builder = Builder::default();
        let (bodies, top) = inline_flat_alternatives(bodies, &top(bodies, options));
        let entries = bodies.iter().chain([&top]).enumerate().map(|(rule, body)| {
            let exit = builder.add(State::Return { rule });
            builder.fragment(body, exit)
        });
        let entries: Vec<StateId> = entries.collect();
        let is_anchored = options.extent == Extent::Line && !options.multiline;
        let skipped = if is_anchored { Expr::EMPTY } else { Expr::Chars(CharSet::everything()).star() };
        let search_entry = builder.fragment(&skipped, entries[bodies.len()]);

        let Builder { states, sites } = builder;
        let sets: HashSet<&CharSet> = states
            .iter()
            .filter_map(|state| match state {
                State::Char { set, .. } | State::Look { look: Look { set, .. }, .. } => Some(set),
                _ => None,
            })
            .collect();
        let alphabet = Alphabet::new(sets.iter().copied());
        Self { states, sites, entries, search_entry, alphabet, encoding: options.encoding }
    }

    #[inline]
    pub fn site(&self, id: SiteId) -> Site {
        self.sites[id.0 as usize]
    }

    pub fn top(&self) -> RuleId {
        self.entries.len() - 1
    }

    /// The class of a character. The end of the text has one of its own, the last.
    #[inline]
    pub fn class(&self, c: Char) -> usize {
        if c == EDGE { self.alphabet.len() } else { self.alphabet.class(c) }
    }

    pub fn sample(&self, class: usize) -> Char {
        if class == self.alphabet.len() { EDGE } else { self.alphabet.sample(class) }
    }

    /// The sets that assertions test the character behind them against.
    pub fn sets_behind(&self) -> HashSet<&CharSet> {
        let sets = self.states.iter().filter_map(|state| match state {
            State::Look { look, .. } if look.sides.read_behind() => Some(&look.set),
            _ => None,
        });
        sets.collect()
    }

    /// Nullable, FIRST and FOLLOW, for one pair of neighbouring characters.
    pub fn lookahead(&self, behind: Char, ahead: Char) -> Lookahead {
        // The facts to be solved for. Without reading, a state can reach the end of its rule (`ends`),
        // or a state that reads `ahead` (`reads`). And a rule can end here (`may_end`).
        let ends = |id: StateId| 2 * id as usize;
        let reads = |id: StateId| 2 * id as usize + 1;
        let may_end = |rule: RuleId| 2 * self.states.len() + rule;
        let mut clauses = Clauses::new(may_end(self.entries.len()));
        clauses.add(may_end(self.top()), []);
        let mut owner = 0;
        for (id, state) in (0..).zip(&self.states) {
            // An ε edge: what holds of `next` holds of this state, if the condition does.
            let mut pass_to = |next, condition: Option<usize>| {
                clauses.add(ends(id), condition.into_iter().chain([ends(next)]));
                clauses.add(reads(id), condition.into_iter().chain([reads(next)]));
            };
            match *state {
                State::Char { ref set, .. } if set.contains(ahead) => clauses.add(reads(id), []),
                State::Look { ref look, next } if look.holds(behind, ahead) => pass_to(next, None),
                State::Char { .. } | State::Look { .. } => {}
                State::Split(ref branches) => branches.iter().for_each(|&next| pass_to(next, None)),
                State::Call { site } => {
                    let Site { rule, next } = self.site(site);
                    pass_to(next, Some(ends(self.entries[rule])));
                    clauses.add(reads(id), [reads(self.entries[rule])]);
                    clauses.add(may_end(rule), [reads(next)]);
                    clauses.add(may_end(rule), [ends(next), may_end(owner)]);
                }
                // A rule is built from its end, so its other states follow this one.
                State::Return { rule } => {
                    owner = rule;
                    clauses.add(ends(id), []);
                }
            }
        }
        let truths = clauses.solve();
        Lookahead {
            nullable: self.entries.iter().map(|&entry| truths[ends(entry)]).collect(),
            may_start: self.entries.iter().map(|&entry| truths[reads(entry)]).collect(),
            may_end: truths[may_end(0)..].to_vec(),
        }
    }
}

/// Searches that start at different places merge when they meet in a state of the top, but never
/// inside a call. So the outermost level of each rule is copied into the top.
fn top(bodies: &[Expr], options: &Options) -> Expr {
    let sizes: Vec<usize> = bodies.iter().map(|body| body.size(&|_| 1)).collect();
    let mut top = bodies[bodies.len() - 1].clone();
    if top.size(&|rule| sizes[rule]) <= COPIED_SIZE {
        top = top.substitute(&|rule| bodies[rule].clone());
    }
    match options.edge_assertions() {
        Some((before, after)) => Expr::sequence([Expr::Look(before), top, Expr::Look(after)]),
        None => top,
    }
}

/// Moves the alternatives that call nothing out of each rule and into its callers. A JSON number is
/// then read in place, and only a bracket costs a call.
fn inline_flat_alternatives(bodies: &[Expr], top: &Expr) -> (Vec<Expr>, Expr) {
    let is_flat = |branch: &Expr| branch.rules().next().is_none();
    let split = |body: &Expr| {
        let (flat, nested): (Vec<_>, _) = body.branches().iter().cloned().partition(is_flat);
        (Expr::choice(flat), Expr::choice(nested))
    };
    let (flat, nested): (Vec<Expr>, Vec<Expr>) = bodies.iter().map(split).unzip();

    let flat_sizes: Vec<usize> = flat.iter().map(|flat| flat.size(&|_| 1)).collect();
    let new_sizes = nested.iter().chain([top]).map(|body| body.size(&|rule| flat_sizes[rule]));
    if new_sizes.fold(0, usize::saturating_add) > COPIED_SIZE {
        return (bodies.to_vec(), top.clone());
    }
    let in_place = |rule: RuleId| Expr::choice([flat[rule].clone(), Expr::Rule(rule)]);
    (nested.iter().map(|body| body.substitute(&in_place)).collect(), top.substitute(&in_place))
}

#[derive(Default)]
struct Builder {
    states: Vec<State>,
    sites: Vec<Site>,
}

impl Builder {
    fn add(&mut self, state: State) -> StateId {
        self.states.push(state);
        self.states.len() as StateId - 1
    }

    /// Builds the fragment for `expr` that leaves to `next`, and returns its entry.
    fn fragment(&mut self, expr: &Expr, next: StateId) -> StateId {
        let state = match *expr {
            Expr::Chars(ref set) => State::Char { set: set.clone(), next },
            Expr::Look(ref look) => State::Look { look: look.clone(), next },
            Expr::Rule(rule) => {
                self.sites.push(Site { rule, next });
                State::Call { site: SiteId(self.sites.len() as u32 - 1) }
            }
            Expr::Choice(ref branches) => {
                State::Split(branches.iter().map(|branch| self.fragment(branch, next)).collect())
            }
            Expr::Repeat { ref sub, min, max } => return self.repeat(sub, min, max, next),
            Expr::Sequence(_) | Expr::Token(_) | Expr::Weight(_) => {
                return expr.children().iter().rev().fold(next, |next, part| self.fragment(part, next));
            }
        };
        self.add(state)
    }

    /// Builds from the end: first the optional copies of `sub`, then the required ones before them.
    fn repeat(&mut self, sub: &Expr, min: u32, max: Option<u32>, exit: StateId) -> StateId {
        let mut entry = exit;
        let mut required = min;
        if let Some(max) = max {
            for _ in min..max {
                let more = self.fragment(sub, entry);
                entry = self.add(State::Split(vec![more, exit]));
            }
        } else {
            entry = self.add(State::Split(Vec::new()));
            let body = self.fragment(sub, entry);
            self.states[entry as usize] = State::Split(vec![body, exit]);
            // Entered at its body, the loop serves as the last required copy.
            if required > 0 {
                entry = body;
                required -= 1;
            }
        }
        (0..required).fold(entry, |next, _| self.fragment(sub, next))
    }
}
