//! The changes to a tree since one update of its index began.
//!
//! An update sets the watch on each folder and file before it looks at it. So each change is either
//! in the index or in the journal. A new folder needs no watch until the next update: its path is in
//! the journal, and that stands for all below it.

use crate::index::changes::ChangedPaths;
use std::collections::HashMap;
use std::path::Path;

/// With more changes than this, checking every stamp is as quick as reading their list.
const MOST_CHANGES: usize = 50_000;

/// The kernel's number for a watch. There is one for each inode, however many paths lead to it.
pub type WatchId = i32;

/// What has a watch of its own.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Coverage {
    /// A folder's watch reports its files too, but not a write through a hard link that lies elsewhere.
    #[default]
    Folders,
    FoldersAndFiles,
}

#[derive(Default)]
pub struct Journal {
    pub coverage: Coverage,
    paths: HashMap<WatchId, Vec<Box<[u8]>>>,
    /// The folders that cannot be watched. They always count as changed.
    unwatched: ChangedPaths,
    changed: ChangedPaths,
    /// Some change may be missing.
    is_incomplete: bool,
    /// A change may have made searches slow, however few there are.
    has_large_change: bool,
}

/// A path from the root, as [`ChangedPaths`] has it.
fn spell(path: &Path) -> Vec<u8> {
    path.iter().flat_map(|name| [name.as_encoded_bytes(), b"/"]).flatten().copied().collect()
}

impl Journal {
    pub fn new(coverage: Coverage) -> Self {
        Self { coverage, ..Self::default() }
    }

    pub fn add_watch(&mut self, id: WatchId, path: &Path) {
        self.paths.entry(id).or_insert_with(|| Vec::with_capacity(1)).push(spell(path).into());
    }

    pub fn add_unwatched(&mut self, path: &Path) {
        self.unwatched.insert(spell(path));
    }

    pub fn watch_ids(&self) -> impl Iterator<Item = WatchId> {
        self.paths.keys().copied()
    }

    pub fn paths_of(&self, id: WatchId) -> &[Box<[u8]>] {
        self.paths.get(&id).map_or(&[], Vec::as_slice)
    }

    /// Notes a change to what a watch is on, or with a name to that entry of it.
    pub fn note(&mut self, id: WatchId, name: &Path) {
        if self.is_incomplete {
            return;
        }
        let name = spell(name);
        for path in self.paths.get(&id).into_iter().flatten() {
            self.changed.insert([path, &name[..]].concat());
        }
        if self.changed.len() > MOST_CHANGES {
            self.note_loss();
        }
    }

    pub fn note_large_change(&mut self) {
        self.has_large_change = true;
    }

    pub fn note_loss(&mut self) {
        self.is_incomplete = true;
        self.changed.clear();
    }

    pub fn has_change_to(&self, path: &Path) -> bool {
        self.changed.contains(&spell(path))
    }

    /// Returns nothing if any may be missing.
    pub fn changes(&self) -> Option<ChangedPaths> {
        (!self.is_incomplete).then(|| &self.changed | &self.unwatched)
    }

    /// Whether searches would gain by an update, taking `many` changes to be a burden.
    pub fn is_burdensome(&self, many: usize) -> bool {
        self.is_incomplete || self.has_large_change || self.changed.len() >= many
    }
}
