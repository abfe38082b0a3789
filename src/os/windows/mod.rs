//! What Windows does its own way. `unix` has the same names, and says what they are for.

pub(super) mod access;
mod console;
mod names;
mod status;

pub use console::{Stdout, stdout, terminal_asks_for_a_password, terminal_type};
pub use names::{expand_wildcards, name_of, plain_path, with_slashes};
pub(super) use status::{open_at_once, stamp_of_path, status_of_path};

use std::fs::File;
use std::io;
use std::os::windows::fs::FileExt;
use std::os::windows::io::AsHandle;

pub fn unbuffered(stream: impl AsHandle) -> io::Result<File> {
    stream.as_handle().try_clone_to_owned().map(File::from)
}

pub fn read_exact_at(file: &File, buffer: &mut [u8], offset: u64) -> io::Result<()> {
    let mut filled = 0;
    while filled < buffer.len() {
        match file.seek_read(&mut buffer[filled..], offset + filled as u64)? {
            0 => return Err(io::ErrorKind::UnexpectedEof.into()),
            len => filled += len,
        }
    }
    Ok(())
}

/// Windows has none.
pub fn ignore_write_signals() {}

pub fn hostname() -> String {
    std::env::var("COMPUTERNAME").unwrap_or_default()
}

/// The outcome of a call that returns zero when it fails.
fn succeeded(result: windows_sys::core::BOOL) -> io::Result<()> {
    if result == 0 { Err(io::Error::last_os_error()) } else { Ok(()) }
}
