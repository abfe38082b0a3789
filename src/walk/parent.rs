//! A folder that has been listed, as its entries see it.

use super::ignore::Rules;
use crate::os::{self, Folder, Identity};
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, LazyLock};

/// The work on a folder's entries shares this, and the last of it closes the folder.
pub struct Parent {
    /// Without it, entries are opened by their whole paths, which is slower.
    pub held: Option<HeldFolder>,
    /// Empty for the current folder when no operand names it.
    pub path: PathBuf,
    /// Its files have [`Flow::Stored`](crate::input::Flow::Stored).
    pub holds_stored_files: bool,
    pub lineage: Lineage,
}

/// What a folder hands down to those in it.
#[derive(Clone, Default)]
pub struct Lineage {
    /// That of the folder's entries. An operand has depth 0.
    pub depth: usize,
    /// The rules in force, and the folder's absolute path. Only where ignore files count.
    pub rules: Option<(Arc<Rules>, PathBuf)>,
    /// The folder and those above it. Only where a loop or another file system must be noticed.
    pub ancestors: Vec<Identity>,
}

/// A folder that is still to be listed.
pub struct Subfolder {
    /// An operand has none.
    pub(super) parent: Option<Arc<Parent>>,
    pub(super) name: PathBuf,
}

impl Subfolder {
    /// An empty path is the current folder, with no `./` before the paths in it.
    pub fn operand(path: PathBuf) -> Self {
        Self { parent: None, name: path }
    }

    pub fn inside(parent: &Arc<Parent>, name: OsString) -> Self {
        Self { parent: Some(parent.clone()), name: name.into() }
    }

    /// Its path, if it is an operand.
    pub fn as_operand(&self) -> Option<&Path> {
        self.parent.is_none().then(|| or_here(&self.name))
    }

    pub(super) fn path(&self) -> PathBuf {
        match &self.parent {
            Some(parent) => parent.path_of(&self.name),
            None => self.name.clone(),
        }
    }
}

impl Parent {
    /// The path of an entry, made with one allocation.
    pub fn path_of(&self, name: &Path) -> PathBuf {
        let mut path = PathBuf::with_capacity(self.path.as_os_str().len() + 1 + name.as_os_str().len());
        path.extend([&self.path, name]);
        path
    }

    /// Makes a call with a folder, and a path from it to the entry of this name.
    pub fn reach<T>(&self, name: &Path, call: impl FnOnce(&Folder, &Path) -> T) -> T {
        match &self.held {
            Some(held) => call(&held.0, name),
            None => call(Folder::CURRENT, &self.path_of(name)),
        }
    }
}

/// A path that the system can open.
pub fn or_here(path: &Path) -> &Path {
    if path.as_os_str().is_empty() { ".".as_ref() } else { path }
}

/// A folder that is kept open. They are counted, so that a deep tree leaves descriptors for its files.
pub struct HeldFolder(Folder);

/// Descriptors belong to the process, and so does the count.
static HELD: AtomicUsize = AtomicUsize::new(0);
static MOST_HELD: LazyLock<usize> = LazyLock::new(|| os::descriptor_limit() / 4);

impl HeldFolder {
    /// Closes the folder instead, if too many are held.
    pub fn new(folder: Folder) -> Option<Self> {
        let held = Self(folder);
        (HELD.fetch_add(1, Relaxed) < *MOST_HELD).then_some(held)
    }
}

impl Drop for HeldFolder {
    fn drop(&mut self) {
        HELD.fetch_sub(1, Relaxed);
    }
}
