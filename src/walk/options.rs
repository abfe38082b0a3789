//! Which files a search takes.

use super::ignore::{Dialect, IgnoreOptions};
use super::name_filter::NameFilter;
use crate::os::{Identity, Kind, Status};
use ignore::Match;
use ignore::overrides::Override;
use ignore::types::Types;
use std::ffi::OsStr;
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Order {
    pub key: SortKey,
    pub is_descending: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SortKey {
    Path,
    Modified,
    Accessed,
    Created,
}

pub struct Options {
    pub folders: Folders,
    pub devices: Devices,
    pub follows_links: bool,
    pub skips_hidden: bool,
    pub ignore: IgnoreOptions,
    /// No folder is entered that lies on another file system than its operand.
    pub one_file_system: bool,
    /// Without one, files come in the walk's own order.
    pub order: Option<Order>,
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

/// What the options alone make of an entry.
pub(super) enum ByOptions {
    Final(Ruling),
    /// An ignore file has the last word.
    UnlessARuleMatches(Ruling),
}

impl Options {
    /// Those of `kgrep` with no option.
    pub fn of_code_search() -> Self {
        Self {
            folders: Folders::Code,
            devices: Devices::Named,
            follows_links: false,
            skips_hidden: true,
            ignore: IgnoreOptions::usual(),
            one_file_system: false,
            order: None,
            max_depth: usize::MAX,
            max_filesize: None,
            globs: Override::empty(),
            types: None,
            file_names: NameFilter::default(),
            folder_names: NameFilter::default(),
            stdin_label: PathBuf::new(),
            output_file: None,
        }
    }

    pub(super) fn is_output(&self, status: &Status) -> bool {
        self.output_file.is_some() && status.identity == self.output_file
    }

    /// Whether an entry with this inode, if the listing gave one, could be the file that output goes to.
    pub fn may_be_output(&self, inode: Option<u64>) -> bool {
        self.output_file.is_some_and(|output| inode.is_none_or(|inode| inode == output.inode))
    }

    /// Whether only the ignore files leave regular files out, and perhaps their being hidden.
    pub fn takes_all_that_rules_allow(&self) -> bool {
        self.globs.is_empty()
            && self.types.is_none()
            && self.file_names.is_empty()
            && self.folder_names.is_empty()
            && self.max_depth == usize::MAX
            && self.max_filesize.is_none()
            && !self.one_file_system
    }

    pub fn is_too_large(&self, len: u64) -> bool {
        self.max_filesize.is_some_and(|most| len > most)
    }

    /// Whether [`Self::rule`] needs more of an entry's path than its name.
    pub(super) fn looks_at_paths(&self) -> bool {
        !self.globs.is_empty()
    }

    /// Rules on an entry of a folder, in ripgrep's order of precedence.
    pub(super) fn rule(&self, path: &Path, name: &OsStr, kind: Kind) -> ByOptions {
        let name = name.as_encoded_bytes();
        let is_folder = kind == Kind::Folder;
        let names = if is_folder { &self.folder_names } else { &self.file_names };
        if !names.admits(name) {
            return ByOptions::Final(Ruling::Excluded);
        }
        // A rule such as `!.git*` is meant for `.github`, and a glob such as `*` not for git's own files.
        if self.skips_hidden && name == b".git" && self.ignore.dialect == Dialect::Git {
            return ByOptions::Final(Ruling::Ignored);
        }
        match self.globs.matched(path, is_folder) {
            Match::Whitelist(_) => return ByOptions::Final(Ruling::Taken),
            Match::Ignore(_) => return ByOptions::Final(Ruling::Excluded),
            Match::None => {}
        }
        match self.types.as_ref().map_or(Match::None, |types| types.matched(path, is_folder)) {
            Match::Ignore(_) => ByOptions::Final(Ruling::Excluded),
            Match::None if self.skips_hidden && name.starts_with(b".") => {
                ByOptions::UnlessARuleMatches(Ruling::Ignored)
            }
            _ => ByOptions::UnlessARuleMatches(Ruling::Taken),
        }
    }
}
