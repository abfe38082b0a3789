//! The figures of a search.

use crate::index::Freshness;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// Running totals, which other threads may read during the search.
#[derive(Debug, Default)]
pub struct Totals {
    pub files: Counter,
    /// Those of them that were opened.
    pub files_read: Counter,
    pub files_selected: Counter,
    /// Files and folders that a code search left out.
    pub ignored: Counter,
    pub bytes: Counter,
    pub lines_selected: Counter,
    pub matches: Counter,
    pub bytes_printed: Counter,
    pub states_built: Counter,
    pub flushes: Counter,
    /// Set at the end, if an index was looked for.
    pub freshness: OnceLock<Freshness>,
}

#[derive(Debug, Default)]
pub struct Counter(AtomicU64);

impl Counter {
    pub fn get(&self) -> u64 {
        self.0.load(Relaxed)
    }

    pub(super) fn add(&self, amount: u64) {
        // Even adding nothing would take the cache line from the other cores.
        if amount > 0 {
            self.0.fetch_add(amount, Relaxed);
        }
    }
}
