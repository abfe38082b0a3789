//! Rewrites of syntax trees: into simpler ones that select the same lines, or looser ones that select
//! more.

mod legacy;
mod simplify;
mod superset;

pub use legacy::legacy_superset;
pub use simplify::simplify;
pub use superset::{
    Polarity, as_conjunction, inline_final_lookahead, inline_outer_arounds, is_regular, necessary_conditions,
    superset,
};
