//! Whole DFAs: how they are built from NFAs, combined and minimized.
//!
//! A [`Dfa`] reads [`Letters`], classes of characters. It comes from the [`subset`] construction, or
//! from [`lookaround`]'s for a pattern that has any, and [`hopcroft`] makes it minimal.

mod closure;
mod dfa;
pub mod hopcroft;
mod letters;
pub mod lookaround;
mod numbering;
pub mod subset;

pub use closure::Closure;
pub use dfa::Dfa;
pub use letters::Letters;
pub use numbering::Numbering;
