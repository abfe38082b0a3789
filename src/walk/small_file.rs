//! Reads the files that steer a walk: ignore files, and git's own.

use crate::os::Folder;
use std::io::{self, ErrorKind, Read};
use std::path::Path;

/// No more than this is read of a file, which may be a link to a device.
const LARGEST: u64 = 64 << 20;

/// Returns nothing if there is no such file, which is no fault.
pub fn read(folder: &Folder, path: &Path) -> io::Result<Option<Vec<u8>>> {
    // With room to spare, most files take one read and one more to see their end.
    let mut bytes = Vec::with_capacity(4 << 10);
    match folder.open_file(path).and_then(|file| file.take(LARGEST).read_to_end(&mut bytes)) {
        Ok(_) => Ok(Some(bytes)),
        Err(error) => match error.kind() {
            ErrorKind::NotFound | ErrorKind::NotADirectory | ErrorKind::IsADirectory => Ok(None),
            _ => Err(error),
        },
    }
}
