//! An input that the walk has chosen, and that has not been opened yet.

use super::parent::Parent;
use crate::input::Flow;
use crate::os::{Entry, Folder, Kind};
use std::fs::File;
use std::io;
use std::path::PathBuf;
use std::sync::Arc;

pub struct Target {
    /// As it is to be printed.
    pub path: PathBuf,
    pub flow: Flow,
    pub(super) origin: Origin,
}

pub(super) enum Origin {
    Stdin(File),
    Operand,
    Found(Arc<Parent>, Entry),
}

impl Target {
    pub fn is_stdin(&self) -> bool {
        matches!(self.origin, Origin::Stdin(_))
    }

    /// Whether it was found in a folder, and not named.
    pub fn is_found(&self) -> bool {
        matches!(self.origin, Origin::Found(..))
    }

    /// Returns the path with the file, or with the reason why there is none.
    pub fn open(self) -> (PathBuf, io::Result<File>) {
        let file = match self.origin {
            Origin::Stdin(file) => Ok(file),
            Origin::Operand => Folder::CURRENT.open_waiting(&self.path),
            Origin::Found(parent, entry) if entry.kind == Kind::File => {
                parent.reach(entry.name.as_ref(), Folder::open_file)
            }
            Origin::Found(parent, entry) => parent.reach(entry.name.as_ref(), Folder::open_waiting),
        };
        (self.path, file)
    }
}
