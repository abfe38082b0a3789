//! What a file is, asked of its handle.
//!
//! The standard library's metadata has no identity, no count of links and no time of change, and
//! for a pipe or a console it fails or tells of a file.

use super::succeeded;
use crate::os::{Identity, Kind, Stamp, Status};
use std::fs::{self, File};
use std::io::{self, IsTerminal};
use std::os::windows::fs::OpenOptionsExt;
use std::os::windows::io::AsRawHandle;
use std::path::Path;
use windows_sys::Win32::Storage::FileSystem::*;

impl From<fs::FileType> for Kind {
    /// A junction is a link.
    fn from(file_type: fs::FileType) -> Self {
        match () {
            () if file_type.is_symlink() => Self::Link,
            () if file_type.is_dir() => Self::Folder,
            () => Self::File,
        }
    }
}

impl Status {
    pub fn of(file: &File) -> io::Result<Self> {
        // SAFETY: the handle is open.
        let kind = match unsafe { GetFileType(file.as_raw_handle()) } {
            FILE_TYPE_DISK => {
                let metadata = file.metadata()?;
                return Ok(Self { identity: identity(file), ..Self::without_identity(&metadata) });
            }
            // The terminals of Git Bash and Cygwin are pipes with telling names.
            FILE_TYPE_PIPE if !file.is_terminal() => Kind::Pipe,
            _ => Kind::Device,
        };
        Ok(Self { kind, len: 0, identity: None })
    }

    fn without_identity(metadata: &fs::Metadata) -> Self {
        Self { kind: metadata.file_type().into(), len: metadata.len(), identity: None }
    }
}

impl Stamp {
    pub fn of(file: &File) -> io::Result<Self> {
        let Status { kind, len, identity } = Status::of(file)?;
        // SAFETY: each class is asked for with its own structure.
        let (times, names): (FILE_BASIC_INFO, FILE_STANDARD_INFO) =
            unsafe { (information(file, FileBasicInfo)?, information(file, FileStandardInfo)?) };
        let modified = nanoseconds(times.LastWriteTime);
        // FAT keeps no time of change.
        let changed = if times.ChangeTime == 0 { modified } else { nanoseconds(times.ChangeTime) };
        Ok(Self { kind, len, identity, links: names.NumberOfLinks.into(), modified, changed })
    }
}

/// Follows links.
pub fn status_of_path(path: &Path) -> io::Result<Status> {
    // To open a named pipe is to connect to it, and its server may serve only once.
    let name = path.as_os_str().as_encoded_bytes();
    if name.get(..9).is_some_and(|start| start.eq_ignore_ascii_case(br"\\.\pipe\")) {
        return Ok(Status { kind: Kind::Pipe, len: 0, identity: None });
    }
    match open_to_ask(path, 0) {
        Ok(file) => Status::of(&file),
        // The folder's listing still tells of a file that cannot be opened.
        Err(_) => fs::metadata(path).map(|metadata| Status::without_identity(&metadata)),
    }
}

/// Does not follow a link.
pub fn stamp_of_path(path: &Path) -> io::Result<Stamp> {
    Stamp::of(&open_to_ask(path, FILE_FLAG_OPEN_REPARSE_POINT)?)
}

/// Nothing makes an opening wait here. For a folder Windows would only say that access is denied.
pub fn open_at_once(path: &Path) -> io::Result<File> {
    File::open(path).map_err(|error| match error.kind() {
        io::ErrorKind::PermissionDenied if path.is_dir() => {
            io::Error::new(io::ErrorKind::IsADirectory, "Is a directory")
        }
        _ => error,
    })
}

/// Opens a file or a folder without the right to read it, which is in no other program's way.
fn open_to_ask(path: &Path, flags: FILE_FLAGS_AND_ATTRIBUTES) -> io::Result<File> {
    File::options()
        .access_mode(FILE_READ_ATTRIBUTES)
        .custom_flags(FILE_FLAG_BACKUP_SEMANTICS | flags)
        .open(path)
}

/// Some network drives number all their files zero, and those have no identity.
fn identity(file: &File) -> Option<Identity> {
    long_identity(file).or_else(|_| short_identity(file)).ok().filter(|identity| identity.inode != 0)
}

/// ReFS needs 128 bits to tell its files apart. On NTFS the upper half is zero.
fn long_identity(file: &File) -> io::Result<Identity> {
    /// Both halves are small counters, so one is scattered before they are merged.
    const SCATTER: u64 = 0x9E37_79B9_7F4A_7C15;
    // SAFETY: the class is asked for with its own structure.
    let ids: FILE_ID_INFO = unsafe { information(file, FileIdInfo) }?;
    let id = u128::from_le_bytes(ids.FileId.Identifier);
    let inode = id as u64 ^ ((id >> 64) as u64).wrapping_mul(SCATTER);
    Ok(Identity { device: ids.VolumeSerialNumber, inode })
}

/// For the file systems that have no long one, such as FAT.
fn short_identity(file: &File) -> io::Result<Identity> {
    let mut ids = BY_HANDLE_FILE_INFORMATION::default();
    // SAFETY: the handle is open, and the structure is the call's own.
    succeeded(unsafe { GetFileInformationByHandle(file.as_raw_handle(), &mut ids) })?;
    let inode = u64::from(ids.nFileIndexHigh) << 32 | u64::from(ids.nFileIndexLow);
    Ok(Identity { device: ids.dwVolumeSerialNumber.into(), inode })
}

/// # Safety
///
/// `T` is the structure of this class.
unsafe fn information<T: Default>(file: &File, class: FILE_INFO_BY_HANDLE_CLASS) -> io::Result<T> {
    let mut answer = T::default();
    // SAFETY: the handle is open, and the call is told how much room there is.
    succeeded(unsafe {
        GetFileInformationByHandleEx(
            file.as_raw_handle(),
            class,
            (&raw mut answer).cast(),
            size_of::<T>() as u32,
        )
    })?;
    Ok(answer)
}

/// Windows counts in steps of 100 nanoseconds, from 1601.
fn nanoseconds(time: i64) -> i128 {
    const YEAR_1970: i128 = 11_644_473_600 * 10_000_000;
    (i128::from(time) - YEAR_1970) * 100
}
