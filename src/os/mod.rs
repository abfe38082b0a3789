//! What kgrep asks of the operating system.
//!
//! Modules come in pairs with the same names in them, of which one is compiled:
//!
//! - `unix` and `windows` have what each family does its own way.
//! - `linux` has the system calls that make a search fast, and `portable` does without them.
//! - `mapping` maps large files, and `unmapped` declines to.

#[cfg(all(target_os = "linux", not(feature = "portable")))]
mod linux;
mod locale;
#[cfg(all(any(target_os = "linux", target_os = "macos"), not(feature = "portable")))]
mod mapping;
pub mod new_file;
#[cfg(not(all(target_os = "linux", not(feature = "portable"))))]
mod portable;
mod private;
#[cfg(unix)]
mod unix;
#[cfg(not(all(any(target_os = "linux", target_os = "macos"), not(feature = "portable"))))]
mod unmapped;
#[cfg(windows)]
mod windows;

#[cfg(unix)]
use unix as family;
#[cfg(windows)]
use windows as family;

#[cfg(all(target_os = "linux", not(feature = "portable")))]
pub use linux::{
    Folder, descriptor_limit, detach, grow_in_place, has_input_within, return_freed_memory, spread,
    widen_pipe,
};
#[cfg(not(all(target_os = "linux", not(feature = "portable"))))]
pub use portable::{Folder, descriptor_limit, grow_in_place, has_input_within, spread, widen_pipe};

#[cfg(all(any(target_os = "linux", target_os = "macos"), not(feature = "portable")))]
pub use mapping::Mapping;
#[cfg(not(all(any(target_os = "linux", target_os = "macos"), not(feature = "portable"))))]
pub use unmapped::Mapping;

pub use family::{
    Stdout, expand_wildcards, hostname, ignore_write_signals, name_of, plain_path, read_exact_at, stdout,
    terminal_asks_for_a_password, terminal_type, unbuffered, with_slashes,
};
pub use locale::locale_is_utf8;
pub use private::{create_private_file, is_private_folder, make_private_folder, open_private_file};

use std::borrow::Cow;
use std::ffi::{OsStr, OsString};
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
    /// When anything about it changed. On Unix no program can set this, and on Windows few do.
    pub changed: i128,
}

/// Bytes from a list of files or an argument, as a name.
pub fn name_from_bytes(bytes: &[u8]) -> OsString {
    name_of(bytes).into_owned()
}

/// A path from the offset `start` on, which follows a separator.
pub fn tail(path: &OsStr, start: usize) -> Cow<'_, OsStr> {
    name_of(&path.as_encoded_bytes()[start..])
}

/// An error in the system's own words, without its number, and without the full stop that Windows adds.
pub fn describe(error: &io::Error) -> String {
    let text = error.to_string();
    text.split_once(" (os error").map_or(&*text, |(words, _)| words.trim_end_matches('.')).to_owned()
}
