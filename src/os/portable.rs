//! The same services as on Linux, by whole paths and the standard library's calls.

#[cfg(windows)]
use super::windows::{open_at_once, stamp_of_path, status_of_path};
use super::{Entry, Kind, Stamp, Status};
use std::fs::{self, File};
use std::io;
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
        open_at_once(&self.join(path))
    }

    pub fn open_waiting(&self, path: &Path) -> io::Result<File> {
        if cfg!(unix) { File::open(self.join(path)) } else { self.open_file(path) }
    }

    pub fn status(&self, path: &Path) -> io::Result<Status> {
        status_of_path(&self.join(path))
    }

    pub fn stamp(&self, path: &Path) -> io::Result<Stamp> {
        stamp_of_path(&self.join(path))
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
            let kind = entry.file_type().map_or(Kind::File, Kind::from);
            #[cfg(unix)]
            let inode = Some(std::os::unix::fs::DirEntryExt::ino(&entry));
            #[cfg(windows)]
            let inode = None;
            entries.push(Entry { name: entry.file_name(), kind, inode });
        }
        Ok(())
    }
}

#[cfg(unix)]
fn open_at_once(path: &Path) -> io::Result<File> {
    use std::os::unix::fs::OpenOptionsExt;
    File::options().read(true).custom_flags(libc::O_NOCTTY | libc::O_NONBLOCK).open(path)
}

#[cfg(unix)]
fn status_of_path(path: &Path) -> io::Result<Status> {
    fs::metadata(path).map(Status::from)
}

#[cfg(unix)]
fn stamp_of_path(path: &Path) -> io::Result<Stamp> {
    fs::symlink_metadata(path).map(Stamp::from)
}

/// The least that common systems allow.
pub fn descriptor_limit() -> usize {
    256
}

pub fn spread(_: &std::thread::JoinHandle<()>) {}

pub fn widen_pipe(_: &File) {}

pub fn has_input_within(_: &File, _: std::time::Duration) -> bool {
    false
}

pub fn grow_in_place(_: &mut memmap2::MmapMut, _: usize) -> bool {
    false
}
