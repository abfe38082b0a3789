//! The regular side of a grammar: what of it, inside it and around it a finite automaton can do.

mod automaton;
pub mod bounds;
mod elimination;
mod recursion;
mod simplify;

pub use automaton::{ACCEPT, Automaton, MAX_STATES, START};
pub use elimination::Graph;
pub use simplify::simplify;
