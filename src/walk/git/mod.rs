//! What a walk must know of git: where a [`Repository`] is, the two settings in its [`Config`] that
//! bear on ignoring, and which files are [`Tracked`]. The formats are read by gitoxide's crates, and
//! git itself is never run.

mod config;
mod repository;
mod tracked;

pub use config::Config;
pub use repository::Repository;
pub use tracked::Tracked;
