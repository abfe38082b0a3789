//! Ignore files: which of them hold in a folder, and what they say of an entry.
//!
//! [`IgnoreOptions`] say which kinds count. Each folder adds its own [`rule_file`]s to the [`Rules`]
//! that it inherits. Git's files are matched as git does it, by [`git_globs`].

mod git_globs;
mod options;
mod rule_file;
mod rules;

pub use options::{Dialect, IgnoreOptions};
pub use rule_file::{Location, Verdict};
pub use rules::Rules;
