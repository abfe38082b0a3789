//! Replaces a file in one step, or not at all.
//!
//! The new text goes into a new file in the same folder, which gets the old one's owner, permissions
//! and attributes, reaches the disk, and is then renamed over it. A fault or a kill before the rename
//! leaves the old file, and one after it the new.

use super::left_alone;
use crate::os::{self, Folder, Kind, Stamp, new_file};
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// A file as it was when it was read. It is not kept open, which on Windows can keep an editor from saving it.
pub struct OldFile {
    /// With no symbolic link in it, so that a link that leads here stays a link.
    path: PathBuf,
    stamp: Stamp,
    pub bytes: Vec<u8>,
}

impl OldFile {
    /// `path` is canonical.
    pub fn read(path: &Path) -> io::Result<Self> {
        let stamp = Folder::CURRENT.stamp(path)?;
        // Opening a pipe would wait for a writer.
        if stamp.kind != Kind::File {
            return Err(left_alone("it is not a regular file"));
        }
        Ok(Self { path: path.into(), stamp, bytes: fs::read(path)? })
    }

    pub fn replace(self, new: &[u8]) -> io::Result<()> {
        if fs::metadata(&self.path)?.permissions().readonly() {
            return Err(left_alone("it is read-only"));
        }
        if self.stamp.links > 1 {
            return Err(left_alone("it has other hard links, which replacing it would cut off"));
        }
        self.write_and_rename(new).map_err(|error| left_alone(os::describe(&error)))
    }

    fn write_and_rename(self, new: &[u8]) -> io::Result<()> {
        // A rename asks only whether the folder may be written, so the file is asked here.
        let old = File::options().read(true).write(true).open(&self.path)?;
        let folder = self.path.parent().expect("the canonical path of a file has a folder");
        let draft = new_file::NewFile::create_in(folder, &old)?;
        draft.file().write_all(new)?;
        new_file::copy_attributes(&old, draft.file())?;
        draft.file().sync_all()?;
        // This comes last, to leave another writer the least time.
        if !self.is_unchanged()? {
            return Err(io::Error::other("it has changed since it was read"));
        }
        // Not all file systems of Windows let a file be replaced while it is open.
        drop(old);
        draft.rename_to(&self.path)
    }

    /// A write within one tick of the clock leaves the times alone, so the bytes are compared too.
    fn is_unchanged(&self) -> io::Result<bool> {
        Ok(fs::read(&self.path)? == self.bytes && Folder::CURRENT.stamp(&self.path)? == self.stamp)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_that_changes_meanwhile_is_left_alone() {
        let changes: [fn(&Path); 3] = [
            |path| File::options().append(true).open(path).unwrap().write_all(b"more").unwrap(),
            |path| {
                let modified = fs::metadata(path).unwrap().modified().unwrap();
                fs::write(path, "odd").unwrap();
                File::options().write(true).open(path).unwrap().set_modified(modified).unwrap();
            },
            |path| {
                fs::write(path.with_extension("saved"), "edited").unwrap();
                fs::rename(path.with_extension("saved"), path).unwrap();
            },
        ];
        for change in changes {
            let folder = tempfile::tempdir().unwrap();
            let path = folder.path().join("file");
            fs::write(&path, "old").unwrap();
            let old = OldFile::read(&path).unwrap();
            change(&path);
            let changed = fs::read(&path).unwrap();
            assert!(old.replace(b"new").unwrap_err().to_string().contains("has changed"));
            assert_eq!(fs::read(&path).unwrap(), changed);
            assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
        }
    }

    #[test]
    fn a_file_that_is_deleted_meanwhile_stays_deleted() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("file");
        fs::write(&path, "old").unwrap();
        let old = OldFile::read(&path).unwrap();
        fs::remove_file(&path).unwrap();
        assert!(old.replace(b"new").is_err());
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
    }
}
