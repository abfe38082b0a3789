//! Automata for a syntax tree.
//!
//! [`thompson`] builds the [`Nfa`], and every engine runs that one program. Its edges carry sets of
//! characters, not bytes, so `\w` is one state and `\b` sees whole characters.
//!
//! | engine | answers | cost for n characters, m states |
//! |---|---|---|
//! | [`Simulation`] | is there a match? | n·m |
//! | [`BitParallel`] | the same, for a small NFA | n, a few word operations each |
//! | [`LineDfa`] | which lines of a block match? | n look-ups, once its states are built |
//! | [`SpanDfa`] | where does a match end, or start? | the same |
//! | [`Pike`] | all matches, and their groups | n·m |
//! | [`Backtracker`] | all of these, with backreferences and recursion | bounded by a [`Budget`] |
//!
//! An `Nfa` never changes. Each engine is the mutable half of a search and belongs to one thread.

mod alphabet;
mod backtrack;
mod bit_parallel;
mod budget;
mod dfa;
mod graph;
mod lookaround;
mod nfa;
mod pike;
mod simulation;
mod thompson;

pub use crate::syntax::LineEnding;
pub use alphabet::Alphabet;
pub use backtrack::{Backtracker, Tactics};
pub use bit_parallel::BitParallel;
pub use budget::{Budget, OverBudget};
pub use dfa::{Attempt, CacheStats, LineDfa, SpanDfa, Until};
pub use graph::Label;
pub use lookaround::{Lookarounds, Marks};
pub use nfa::{Direction, Groups, Nfa, Preference, Span, State, StateId};
pub use pike::Pike;
pub use simulation::Simulation;
pub use thompson::{Detail, TooBig, check_size};
