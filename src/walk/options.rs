//! Which files a search takes.

use super::name_filter::NameFilter;
use crate::os::{Entry, Identity, Kind, Status};
use ignore::Match;
use ignore::overrides::Override;
use ignore::types::Types;
use std::path::{Path, PathBuf};

/// What becomes of a folder that is named.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Folders {
    /// It is read like a file, which is an error.
    Read,
    Skip,
    /// Every file in it is searched.
    Recurse,
    /// It is searched without what is ignored, hidden or binary.
    Code,
}

/// Which FIFOs, sockets and devices are read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Devices {
    None,
    Named,
    All,
}

pub struct Options {
    pub folders: Folders,
    pub devices: Devices,
    pub follows_links: bool,
    pub skips_hidden: bool,
    pub obeys_ignore_files: bool,
    pub max_depth: usize,
    pub max_filesize: Option<u64>,
    pub globs: Override,
    /// Even an empty one would take a while to make.
    pub types: Option<Types>,
    /// `--include` and `--exclude`.
    pub file_names: NameFilter,
    /// `--exclude-dir`.
    pub folder_names: NameFilter,
    /// The path that standard input goes by.
    pub stdin_label: PathBuf,
    /// The file that output goes to, which must not be searched.
    pub output_file: Option<Identity>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ruling {
    Taken,
    /// By an option.
    Excluded,
    /// By an ignore file, or as hidden.
    Ignored,
}

impl Options {
    pub(super) fn is_output(&self, status: &Status) -> bool {
        self.output_file.is_some() && status.identity == self.output_file
    }

    pub(super) fn is_too_large(&self, len: u64) -> bool {
        self.max_filesize.is_some_and(|most| len > most)
    }

    /// Rules on an entry of a folder, in ripgrep's order of precedence. `by_ignore_files` is their
    /// last word on it.
    pub(super) fn rule(
        &self,
        path: &Path,
        entry: &Entry,
        by_ignore_files: impl FnOnce() -> Match<()>,
    ) -> Ruling {
        let name = entry.name.as_encoded_bytes();
        let is_folder = entry.kind == Kind::Folder;
        let names = if is_folder { &self.folder_names } else { &self.file_names };
        if !names.admits(name) {
            return Ruling::Excluded;
        }
        match self.globs.matched(path, is_folder) {
            Match::Whitelist(_) => return Ruling::Taken,
            Match::Ignore(_) => return Ruling::Excluded,
            Match::None => {}
        }
        let by_type = self.types.as_ref().map_or(Match::None, |types| types.matched(path, is_folder));
        if by_type.is_ignore() {
            return Ruling::Excluded;
        }
        match by_ignore_files() {
            Match::Ignore(()) => Ruling::Ignored,
            Match::None if self.skips_hidden && name.starts_with(b".") && by_type.is_none() => {
                Ruling::Ignored
            }
            _ => Ruling::Taken,
        }
    }
}
