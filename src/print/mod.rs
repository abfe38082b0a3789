//! Events to bytes.
//!
//! Each output mode is a [`Format`](crate::search::Format): [`Lines`] for people and for scripts,
//! [`Tally`] for counts and names, and [`Json`] for programs. They hold no state, so all threads
//! format at once.

mod color_specs;
mod hyperlink;
mod json;
mod lines;
mod nested;
mod palette;
mod rewrite;
mod style;
mod tally;
mod template;

pub use color_specs::ColorSpecs;
pub use hyperlink::LinkFormat;
pub use json::Json;
pub use lines::{Body, Head, Layout, Lines, LongLines};
pub use nested::Nesting;
pub use palette::{Palette, Selecting};
pub use rewrite::{OldFile, Rewriter, patch};
pub use style::{Naming, Style, visible, visible_path};
pub use tally::{Counted, Report, Tally, Zeros};
pub use template::Template;
