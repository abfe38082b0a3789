//! A set of the files of an index.

use crate::index::format::FileId;
use std::ops::Range;

/// An id beyond the index's counts as a member, so that a wrong id makes a search read more and not less.
pub struct FileSet(Vec<bool>);

impl FileSet {
    pub fn all(count: usize) -> Self {
        Self(vec![true; count])
    }

    pub fn of(count: usize, members: &[FileId]) -> Self {
        let mut set = Self(vec![false; count]);
        members.iter().for_each(|&id| set.put(id, true));
        set
    }

    pub fn remove(&mut self, id: FileId) {
        self.put(id, false);
    }

    fn put(&mut self, id: FileId, is_member: bool) {
        if let Some(slot) = self.0.get_mut(id as usize) {
            *slot = is_member;
        }
    }

    pub fn contains(&self, id: FileId) -> bool {
        self.0.get(id as usize).is_none_or(|&is_member| is_member)
    }

    pub fn meets(&self, ids: &Range<FileId>) -> bool {
        self.0.get(ids.start as usize..ids.end as usize).is_none_or(|slots| slots.contains(&true))
    }
}
