//! A file of default options, in ripgrep's format: an argument on each line, and `#` before a comment.

use crate::input::Decoding;
use crate::os::name_from_bytes;
use std::ffi::OsString;
use std::io;
use std::path::Path;

pub fn arguments(path: &Path) -> io::Result<Vec<OsString>> {
    let text = Decoding { cr_ends_lines: true, ..Decoding::GUESS }.apply(std::fs::read(path)?);
    let lines = text.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii);
    Ok(lines.filter(|line| !line.is_empty() && !line.starts_with(b"#")).map(name_from_bytes).collect())
}
