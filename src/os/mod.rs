//! What kgrep asks of the operating system.
//!
//! `linux` has the system calls that make a search fast. `portable` offers the same with the
//! standard library alone.

#[cfg(all(target_os = "linux", not(feature = "portable")))]
mod linux;
mod locale;
#[cfg(all(target_os = "linux", not(feature = "portable")))]
mod mapping;
pub mod new_file;
#[cfg(not(all(target_os = "linux", not(feature = "portable"))))]
mod portable;
mod private;

#[cfg(not(all(target_os = "linux", not(feature = "portable"))))]
pub use portable::{Folder, Mapping, descriptor_limit, spread, widen_pipe};
#[cfg(all(target_os = "linux", not(feature = "portable")))]
pub use {
    linux::{Folder, descriptor_limit, detach, return_freed_memory, spread, widen_pipe},
    mapping::Mapping,
};

pub use locale::locale_is_utf8;
pub use private::{create_private_file, is_private_folder, make_private_folder, open_private_file};

use std::borrow::Cow;
use std::ffi::{OsStr, OsString};
use std::fs::{File, Metadata};
use std::io;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    File,
    Folder,
    Link,
    /// A FIFO or a socket.
    Pipe,
    Device,
}

#[derive(Debug)]
pub struct Entry {
    pub name: OsString,
    pub kind: Kind,
    /// Where the listing gives it.
    pub inode: Option<u64>,
}

/// What all names of one file share.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Identity {
    pub device: u64,
    pub inode: u64,
}

#[derive(Clone, Copy, Debug)]
pub struct Status {
    pub kind: Kind,
    pub len: u64,
    pub identity: Option<Identity>,
}

/// What the system notes of an entry whenever it changes. Of a link, it is that of the link itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stamp {
    pub kind: Kind,
    pub len: u64,
    pub identity: Option<Identity>,
    /// How many names the file has.
    pub links: u64,
    /// When its content changed, in nanoseconds since 1970. Programs can set this.
    pub modified: i128,
    /// When anything about it changed. No program can set this, where the system keeps it.
    pub changed: i128,
}

impl Stamp {
    pub fn of(file: &File) -> io::Result<Self> {
        file.metadata()?.try_into()
    }
}

impl TryFrom<Metadata> for Stamp {
    type Error = io::Error;

    fn try_from(metadata: Metadata) -> io::Result<Self> {
        let modified = match metadata.modified()?.duration_since(std::time::UNIX_EPOCH) {
            Ok(after) => after.as_nanos() as i128,
            Err(before) => -(before.duration().as_nanos() as i128),
        };
        #[cfg(unix)]
        let (links, changed) = {
            use std::os::unix::fs::MetadataExt;
            (metadata.nlink(), nanoseconds(metadata.ctime(), metadata.ctime_nsec()))
        };
        #[cfg(not(unix))]
        let (links, changed) = (1, modified);
        let Status { kind, len, identity } = metadata.into();
        Ok(Self { kind, len, identity, links, modified, changed })
    }
}

#[cfg(unix)]
fn nanoseconds(seconds: i64, fraction: i64) -> i128 {
    i128::from(seconds) * 1_000_000_000 + i128::from(fraction)
}

impl Status {
    pub fn of(file: &File) -> io::Result<Self> {
        file.metadata().map(Self::from)
    }
}

impl From<Metadata> for Status {
    fn from(metadata: Metadata) -> Self {
        let file_type = metadata.file_type();
        #[cfg(unix)]
        let (is_pipe, identity) = {
            use std::os::unix::fs::{FileTypeExt, MetadataExt};
            let identity = Identity { device: metadata.dev(), inode: metadata.ino() };
            (file_type.is_fifo() || file_type.is_socket(), Some(identity))
        };
        #[cfg(not(unix))]
        let (is_pipe, identity) = (false, None);
        let kind = match () {
            () if file_type.is_file() => Kind::File,
            () if file_type.is_dir() => Kind::Folder,
            () if file_type.is_symlink() => Kind::Link,
            () if is_pipe => Kind::Pipe,
            () => Kind::Device,
        };
        Self { kind, len: metadata.len(), identity }
    }
}

/// A standard stream as a file of its own: unbuffered, seekable, and honest about being closed.
#[cfg(unix)]
pub fn unbuffered(stream: impl std::os::fd::AsFd) -> io::Result<File> {
    stream.as_fd().try_clone_to_owned().map(File::from)
}

#[cfg(windows)]
pub fn unbuffered(stream: impl std::os::windows::io::AsHandle) -> io::Result<File> {
    stream.as_handle().try_clone_to_owned().map(File::from)
}

/// Makes a closed pipe, or a file past its size limit, an error of the write and not a signal.
pub fn ignore_write_signals() {
    #[cfg(unix)]
    for signal in [libc::SIGPIPE, libc::SIGXFSZ] {
        // SAFETY: no code runs for a signal that is ignored.
        unsafe { libc::signal(signal, libc::SIG_IGN) };
    }
}

/// Whether the terminal on standard error reads a line without showing it.
pub fn terminal_asks_for_a_password() -> bool {
    #[cfg(unix)]
    return rustix::termios::tcgetattr(io::stderr()).is_ok_and(|terminal| {
        use rustix::termios::LocalModes;
        terminal.local_modes & (LocalModes::ICANON | LocalModes::ECHO) == LocalModes::ICANON
    });
    #[cfg(not(unix))]
    return false;
}

pub fn hostname() -> String {
    #[cfg(unix)]
    return rustix::system::uname().nodename().to_string_lossy().into_owned();
    #[cfg(not(unix))]
    return std::env::var("COMPUTERNAME").unwrap_or_default();
}

/// Bytes from a list of files or an argument, as a name.
pub fn name_from_bytes(bytes: &[u8]) -> OsString {
    #[cfg(unix)]
    return std::os::unix::ffi::OsStringExt::from_vec(bytes.to_vec());
    #[cfg(not(unix))]
    return String::from_utf8_lossy(bytes).into_owned().into();
}

/// Reads without moving the file's position, so several threads may do so at once.
pub fn read_exact_at(file: &File, buffer: &mut [u8], offset: u64) -> io::Result<()> {
    #[cfg(unix)]
    return std::os::unix::fs::FileExt::read_exact_at(file, buffer, offset);
    #[cfg(windows)]
    return match std::os::windows::fs::FileExt::seek_read(file, buffer, offset)? {
        len if len == buffer.len() => Ok(()),
        _ => Err(io::ErrorKind::UnexpectedEof.into()),
    };
}

/// A path from the offset `start` on, which follows a separator.
pub fn tail(path: &OsStr, start: usize) -> Cow<'_, OsStr> {
    name_of(&path.as_encoded_bytes()[start..])
}

/// The same as [`name_from_bytes`], with no copy where none is needed.
pub fn name_of(bytes: &[u8]) -> Cow<'_, OsStr> {
    #[cfg(unix)]
    return Cow::Borrowed(std::os::unix::ffi::OsStrExt::from_bytes(bytes));
    #[cfg(not(unix))]
    return Cow::Owned(name_from_bytes(bytes));
}

/// An error in the system's own words, without its number.
pub fn describe(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or(&text).to_owned()
}
