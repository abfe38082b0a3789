//! How far the index's picture of an entry can be believed, given what a watcher has seen change.

use std::collections::BTreeSet;
use std::ffi::OsStr;
use std::ops::Bound;

/// Paths from the root, each with a slash after every name. One stands for itself and all below it,
/// and the empty one for the whole tree.
pub type ChangedPaths = BTreeSet<Vec<u8>>;

#[derive(Clone)]
pub enum Trust {
    /// Nothing has happened to it, or to anything below it.
    Unchanged,
    /// It is the same folder, at this path, but something below it has changed.
    ChangedBelow(Vec<u8>),
    /// It has had an event. That outweighs its stamp, which a long write or one through a mapping
    /// may leave as it was.
    Changed,
    /// Only stamps can tell, for it and all below it.
    Unknown,
}

impl Trust {
    /// Without a watcher there are no `changes`.
    pub fn of_root(changes: Option<&ChangedPaths>) -> Self {
        changes.map_or(Self::Unknown, |changes| Self::of_path(Vec::new(), changes))
    }

    pub fn of_entry(&self, name: &OsStr, changes: &ChangedPaths) -> Self {
        match self {
            Self::ChangedBelow(path) => {
                Self::of_path([path, name.as_encoded_bytes(), b"/"].concat(), changes)
            }
            Self::Unchanged => Self::Unchanged,
            Self::Changed | Self::Unknown => Self::Unknown,
        }
    }

    fn of_path(path: Vec<u8>, changes: &ChangedPaths) -> Self {
        let from_path = (Bound::Included(&path[..]), Bound::Unbounded);
        match changes.range::<[u8], _>(from_path).next() {
            Some(changed) if *changed == path => Self::Changed,
            Some(changed) if changed.starts_with(&path) => Self::ChangedBelow(path),
            _ => Self::Unchanged,
        }
    }

    pub fn is_unchanged(&self) -> bool {
        matches!(self, Self::Unchanged)
    }
}
