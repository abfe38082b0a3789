//! Lazy DFAs: the subset construction, done only for the states that a text reaches.

mod interleave;
mod line;
mod partial_char;
mod span;
mod state_cache;

pub use line::LineDfa;
pub use span::{Attempt, SpanDfa, Until};
pub use state_cache::CacheStats;
