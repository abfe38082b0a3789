//! An index changes nothing but the time: not after any change to the tree, and not after any fault.

#[path = "../common/mod.rs"]
mod common;

mod changes;
mod faults;
mod tree;
#[cfg(all(target_os = "linux", not(feature = "portable")))]
mod watcher;
