//! The tree that every syntax is read into.

mod ast;
mod control;
mod trie;

pub use ast::{Ast, Look, MAX_NESTING, MAX_REPEAT, Sides};
pub use control::{Condition, Control, Verb};
pub use trie::{share_prefixes, share_prefixes_in_order};
