//! The same services as on Linux, from the standard library alone.

use super::{Entry, Stamp, Status};
use std::fs::{self, File};
use std::io;
use std::ops::Range;
use std::path::{Path, PathBuf};

pub struct Folder(Option<PathBuf>);

impl Folder {
    pub const CURRENT: &Self = &Self(None);

    fn join(&self, path: &Path) -> PathBuf {
        self.0.as_ref().map_or_else(|| path.into(), |folder| folder.join(path))
    }

    pub fn open_folder(&self, path: &Path) -> io::Result<Self> {
        Ok(Self(Some(self.join(path))))
    }

    pub fn open_file(&self, path: &Path) -> io::Result<File> {
        File::open(self.join(path))
    }

    pub fn open_waiting(&self, path: &Path) -> io::Result<File> {
        self.open_file(path)
    }

    pub fn status(&self, path: &Path) -> io::Result<Status> {
        fs::metadata(self.join(path)).map(Status::from)
    }

    pub fn stamp(&self, path: &Path) -> io::Result<Stamp> {
        fs::symlink_metadata(self.join(path))?.try_into()
    }

    pub fn is_virtual(&self) -> bool {
        #[cfg(unix)]
        return rustix::fs::statvfs(self.join(".".as_ref())).is_ok_and(|system| system.f_blocks == 0);
        #[cfg(not(unix))]
        return false;
    }

    pub fn holds_stored_files(&self) -> bool {
        false
    }

    pub fn list(&self, entries: &mut Vec<Entry>) -> io::Result<()> {
        for entry in fs::read_dir(self.join(".".as_ref()))? {
            let entry = entry?;
            let kind = entry.metadata().map_or(super::Kind::File, |metadata| Status::from(metadata).kind);
            entries.push(Entry { name: entry.file_name(), kind, inode: None });
        }
        Ok(())
    }
}

/// Files are never mapped here, because one that shrinks would end the process.
pub enum Mapping {}

impl Mapping {
    pub fn new(_: &File, _len: u64) -> Option<Self> {
        None
    }

    pub fn bytes(&self) -> &[u8] {
        match *self {}
    }

    pub fn file_if_grown(&self) -> Option<File> {
        match *self {}
    }

    pub fn has_lost(&self, _len: usize) -> bool {
        match *self {}
    }

    pub fn next_data(&self, _: usize) -> usize {
        match *self {}
    }

    pub fn release(&self, _: Range<usize>) {}
}

/// The least that common systems allow.
pub fn descriptor_limit() -> usize {
    256
}

pub fn spread(_: &std::thread::JoinHandle<()>) {}

pub fn widen_pipe(_: &File) {}
