//! What Linux, macOS and the BSDs do alike. `windows` has the same names.

use super::{Identity, Kind, Stamp, Status};
use std::borrow::Cow;
use std::ffi::{OsStr, OsString};
use std::fs::{File, Metadata};
use std::io;
use std::os::fd::AsFd;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{FileExt, FileTypeExt, MetadataExt};
use std::path::{Path, PathBuf};

impl Status {
    pub fn of(file: &File) -> io::Result<Self> {
        file.metadata().map(Self::from)
    }
}

impl From<Metadata> for Status {
    fn from(metadata: Metadata) -> Self {
        let identity = Identity { device: metadata.dev(), inode: metadata.ino() };
        Self { kind: metadata.file_type().into(), len: metadata.len(), identity: Some(identity) }
    }
}

impl From<std::fs::FileType> for Kind {
    fn from(file_type: std::fs::FileType) -> Self {
        match () {
            () if file_type.is_file() => Self::File,
            () if file_type.is_dir() => Self::Folder,
            () if file_type.is_symlink() => Self::Link,
            () if file_type.is_fifo() || file_type.is_socket() => Self::Pipe,
            () => Self::Device,
        }
    }
}

impl Stamp {
    pub fn of(file: &File) -> io::Result<Self> {
        file.metadata().map(Self::from)
    }
}

impl From<Metadata> for Stamp {
    fn from(metadata: Metadata) -> Self {
        let links = metadata.nlink();
        let modified = nanoseconds(metadata.mtime(), metadata.mtime_nsec());
        let changed = nanoseconds(metadata.ctime(), metadata.ctime_nsec());
        let Status { kind, len, identity } = metadata.into();
        Self { kind, len, identity, links, modified, changed }
    }
}

pub(super) fn nanoseconds(seconds: i64, fraction: i64) -> i128 {
    i128::from(seconds) * 1_000_000_000 + i128::from(fraction)
}

/// A standard stream as a file of its own: unbuffered, seekable, and honest about being closed.
pub fn unbuffered(stream: impl AsFd) -> io::Result<File> {
    stream.as_fd().try_clone_to_owned().map(File::from)
}

/// Reads at an offset of its own, so several threads may do so at once.
pub fn read_exact_at(file: &File, buffer: &mut [u8], offset: u64) -> io::Result<()> {
    file.read_exact_at(buffer, offset)
}

/// Makes a closed pipe, or a file past its size limit, an error of the write and not a signal.
pub fn ignore_write_signals() {
    for signal in [libc::SIGPIPE, libc::SIGXFSZ] {
        // SAFETY: no code runs for a signal that is ignored.
        unsafe { libc::signal(signal, libc::SIG_IGN) };
    }
}

/// Standard output. A terminal takes bytes like any other file.
pub type Stdout = File;

pub fn stdout(file: File) -> Stdout {
    file
}

/// What kind of terminal there is, as in `TERM`.
pub fn terminal_type() -> Option<OsString> {
    std::env::var_os("TERM")
}

/// Whether the terminal on standard error reads a line without showing it.
pub fn terminal_asks_for_a_password() -> bool {
    use rustix::termios::{LocalModes, tcgetattr};
    tcgetattr(io::stderr()).is_ok_and(|terminal| {
        terminal.local_modes & (LocalModes::ICANON | LocalModes::ECHO) == LocalModes::ICANON
    })
}

pub fn hostname() -> String {
    rustix::system::uname().nodename().to_string_lossy().into_owned()
}

/// The name whose [encoded bytes](OsStr::as_encoded_bytes) these are.
pub fn name_of(bytes: &[u8]) -> Cow<'_, OsStr> {
    OsStr::from_bytes(bytes).into()
}

/// A path as git and URLs write it.
pub fn with_slashes(path: &OsStr) -> Cow<'_, [u8]> {
    path.as_bytes().into()
}

/// A canonical path as people write it.
pub fn plain_path(path: &Path) -> Cow<'_, Path> {
    path.into()
}

/// The paths that an operand stands for. The shell has expanded its wildcards already.
pub fn expand_wildcards(operand: &OsStr) -> impl Iterator<Item = PathBuf> {
    std::iter::once(operand.into())
}
