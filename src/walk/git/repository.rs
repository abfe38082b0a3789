//! Where git keeps its own files for a work tree.

use crate::os::{Folder, name_from_bytes};
use crate::walk::small_file;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

#[derive(Clone)]
pub struct Repository {
    /// Has `HEAD` and the list of tracked files.
    pub git_folder: PathBuf,
    /// Has `config` and `info/exclude`. Linked work trees share it; otherwise it is the git folder.
    pub common_folder: PathBuf,
}

/// The work tree that `GIT_DIR` and `GIT_WORK_TREE` name, with its repository.
static NAMED: LazyLock<Option<(PathBuf, Repository)>> = LazyLock::new(|| {
    let variable = |name| std::env::var_os(name).filter(|value| !value.is_empty());
    let (git_folder, work_tree) = match (variable("GIT_DIR"), variable("GIT_WORK_TREE")) {
        (None, None) => return None,
        variables => variables,
    };
    let here = std::env::current_dir().ok()?;
    let repository = match git_folder {
        Some(git_folder) => Repository::behind(here.join(git_folder)),
        None => here.ancestors().map(Repository::of).find(Repository::is_valid)?,
    };
    // With `GIT_DIR` alone, git takes the current folder for the top of the work tree.
    let work_tree = here.join(work_tree.unwrap_or_default()).canonicalize().ok()?;
    repository.is_valid().then_some((work_tree, repository))
});

impl Repository {
    /// The one that a folder's `.git` is, or leads to.
    pub fn of(work_tree: &Path) -> Self {
        Self::behind(work_tree.join(".git"))
    }

    /// The work tree that the environment names, by its absolute path.
    pub fn named() -> Option<&'static (PathBuf, Self)> {
        NAMED.as_ref()
    }

    /// A submodule or a linked work tree has a file that leads to its git folder, and the latter's
    /// leads on to the folder that it shares.
    fn behind(entry: PathBuf) -> Self {
        let git_folder = follow(&entry, b"gitdir:").unwrap_or(entry);
        let common_folder = follow(&git_folder.join("commondir"), b"").unwrap_or_else(|| git_folder.clone());
        Self { git_folder, common_folder }
    }

    /// Git passes over a `.git` that lacks any of these.
    pub fn is_valid(&self) -> bool {
        let has_head = self.git_folder.join("HEAD").symlink_metadata().is_ok();
        has_head && ["objects", "refs"].iter().all(|name| self.common_folder.join(name).is_dir())
    }

    /// The name of the branch that is checked out.
    pub fn branch(&self) -> Option<Vec<u8>> {
        let head = small_file::read(Folder::CURRENT, &self.git_folder.join("HEAD")).ok()??;
        Some(head.strip_prefix(b"ref:")?.trim_ascii().strip_prefix(b"refs/heads/")?.into())
    }
}

/// The path that a file holds after `prefix`. It starts from the file's own folder.
fn follow(file: &Path, prefix: &[u8]) -> Option<PathBuf> {
    let text = small_file::read(Folder::CURRENT, file).ok()??;
    let path = file.parent()?.join(name_from_bytes(text.strip_prefix(prefix)?.trim_ascii()));
    // The conditions in git's configuration are matched against a path without `..`.
    Some(path.canonicalize().unwrap_or(path))
}
