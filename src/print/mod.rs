//! Events to bytes.
//!
//! Each output mode is a [`Format`](crate::search::Format): [`Lines`] for people and for scripts,
//! [`Tally`] for counts and names, and [`Json`] for programs. They hold no state, so all threads
//! format at once.

mod excerpt;
mod json;
mod lines;
mod origins;
mod palette;
mod style;
mod tally;
mod template;

pub use json::Json;
pub use lines::{Layout, Lines};
pub use palette::{Palette, Selecting};
pub use style::{Naming, Style, visible, visible_path};
pub use tally::{Report, Tally};
pub use template::Template;
