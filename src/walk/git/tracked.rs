//! The files that git tracks, from the list that it calls its index.

use super::config::Config;
use super::repository::Repository;
use gix_index::entry::Mode;
use gix_index::hash::Kind;
use std::io;

pub struct Tracked(gix_index::File);

impl Tracked {
    /// A repository that has no such list yet tracks nothing.
    pub fn read(repository: &Repository, config: &Config) -> io::Result<Self> {
        let hash = if config.has_long_hashes { Kind::Sha256 } else { Kind::Sha1 };
        let path = repository.git_folder.join("index");
        // The checksum is verified, since a damaged list would lose files without a word.
        let skips_checksum = false;
        match gix_index::File::at_or_default(path, hash, skips_checksum, Default::default()) {
            Ok(file) => Ok(Self(file)),
            Err(_) => Err(io::Error::other("git's list of tracked files cannot be read")),
        }
    }

    /// Paths start from the top of the work tree.
    pub fn has_file(&self, path: &[u8]) -> bool {
        self.first_from(path).is_some_and(|(found, mode)| found == path && mode != Mode::COMMIT)
    }

    /// Whether a folder holds a tracked file, or is a submodule.
    pub fn has_folder(&self, path: &[u8]) -> bool {
        let prefix = [path, b"/"].concat();
        self.first_from(path) == Some((path, Mode::COMMIT))
            || self.first_from(&prefix).is_some_and(|(found, _)| found.starts_with(&prefix))
    }

    /// The first entry that does not come before `path`. The list is sorted by bytes.
    fn first_from(&self, path: &[u8]) -> Option<(&[u8], Mode)> {
        let entries = self.0.entries();
        let entry = entries.get(entries.partition_point(|entry| **entry.path(&self.0) < *path))?;
        Some((entry.path(&self.0), entry.mode))
    }
}
