//! Folders and files that no other user can read or change.
//!
//! On Windows they take the access list of their folder, which in a user's profile is closed to others.

use std::fs::{DirBuilder, File};
use std::io;
#[cfg(unix)]
use std::os::unix::fs::{DirBuilderExt, MetadataExt, OpenOptionsExt, PermissionsExt};
use std::path::Path;

pub fn is_private_folder(path: &Path) -> bool {
    let Ok(metadata) = path.metadata() else { return false };
    #[cfg(unix)]
    if !is_own(&metadata) || metadata.mode() & 0o077 != 0 {
        return false;
    }
    metadata.is_dir()
}

#[cfg(unix)]
fn is_own(metadata: &std::fs::Metadata) -> bool {
    metadata.uid() == rustix::process::geteuid().as_raw()
}

/// Makes the folders above it too. One that exists is closed to others, if it is this user's.
pub fn make_private_folder(path: &Path) -> io::Result<()> {
    let mut builder = DirBuilder::new();
    #[cfg(unix)]
    builder.mode(0o700);
    builder.recursive(true).create(path)?;
    #[cfg(unix)]
    if !is_own(&path.metadata()?) {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "it belongs to another user"));
    } else if !is_private_folder(path) {
        std::fs::set_permissions(path, std::fs::Permissions::from_mode(0o700))?;
    }
    Ok(())
}

/// Opens a file to write it from its start, and makes it if need be.
pub fn create_private_file(path: &Path) -> io::Result<File> {
    let mut options = File::options();
    #[cfg(unix)]
    options.mode(0o600);
    options.write(true).create(true).truncate(true).open(path)
}

/// Opens a file to read it, unless somebody else could have written it.
pub fn open_private_file(path: &Path) -> io::Result<File> {
    let file = super::Folder::CURRENT.open_file(path)?;
    #[cfg(unix)]
    if !file.metadata().is_ok_and(|metadata| is_own(&metadata) && metadata.mode() & 0o022 == 0) {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "another user could have written it"));
    }
    Ok(file)
}
