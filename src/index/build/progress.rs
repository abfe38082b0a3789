//! How far an update has come. Another thread may read this meanwhile.

use std::sync::atomic::AtomicU64;

#[derive(Default)]
pub struct Progress {
    pub files_found: AtomicU64,
    /// Zero until the whole tree has been listed.
    pub bytes_to_read: AtomicU64,
    pub bytes_read: AtomicU64,
    pub files_read: AtomicU64,
}
