//! The text that a file must hold if a pattern is to match in it.
//!
//! [`Required`] is a formula of AND and OR over literals, and [`analysis`] derives it from a syntax
//! tree. An index evaluates it to tell which files need no reading.

mod analysis;
mod formula;

pub use analysis::required_text;
pub use formula::{Case, Required};
