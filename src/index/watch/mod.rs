//! The watcher: a process that knows which paths of a tree have changed since its index was built.
//!
//! Linux queues an inotify event before the call that made the change returns. The watcher empties
//! that queue before it answers. So its answer has every change that ended before the question.
//!
//! Where it cannot be sure, it gives no answer, and the search checks stamps instead. A [`client`]
//! asks the [`server`] by a small [`protocol`], over a socket in the index's private folder. The
//! server keeps a [`journal`] of changes, and starts a new one whenever it updates the index.

mod client;
mod journal;
mod mounts;
mod protocol;
mod server;
mod watches;

pub use client::{Inquiry, inquire, refresh, start, stop};
pub use server::serve;
