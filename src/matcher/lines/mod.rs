//! Selects the lines that match, a block at a time.
//!
//! A [`Selector`] says of each line that it matches, that it does not, or that it is undecided. A
//! *prefilter* is a selector that leaves some lines undecided: its *candidates*. Selectors
//! [`combine`] as AND, OR and NOT do, and an [`Adaptive`] one drops its prefilter while that does not pay.

mod adaptive;
mod combine;
mod legacy;
mod selector;

pub use adaptive::Adaptive;
pub use combine::{Both, Candidates, EachLine, Either, Not};
pub use legacy::{Converting, FinalCr, is_legacy, rewrite};
pub use selector::{BoxedSelector, LineMatches, Selector, line_end, lines};
