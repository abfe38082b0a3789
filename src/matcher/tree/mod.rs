//! Rewrites of syntax trees: into simpler ones that select the same lines, or regular ones that select
//! more lines or fewer.

mod footprint;
mod legacy;
mod levels;
mod simplify;
mod subset;
mod superset;

pub use footprint::{footprint_across_lines, footprint_within_line, without_assertions};
pub use legacy::legacy_superset;
pub use levels::levels_that_fit;
pub use simplify::simplify;
pub use subset::subset;
pub use superset::{
    Polarity, as_conjunction, close_superset, inline_final_lookahead, inline_outer_arounds, is_regular,
    necessary_conditions, superset,
};
