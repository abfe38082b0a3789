//! From the configuration to the parts of a search.
//!
//! The [`Query`] is what to match. [`operands`] and [`files`] say where to look, [`settings`] how to
//! read, and [`formats`] how to print. [`explain`] gives the same parts to a view instead, and
//! [`line_views`] prints one for each line.

pub mod code;
mod colors;
pub mod explain;
pub mod files;
pub mod formats;
mod line_views;
pub mod operands;
mod option_file;
mod patterns;
mod query;
pub mod settings;

pub use query::Query;
