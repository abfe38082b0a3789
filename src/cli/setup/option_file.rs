//! The files that options name: lists of patterns, of paths and of wildcards, and grammars.

use crate::input::{Decoding, Patient};
use crate::os;
use crate::print::visible_path;
use std::io::Read;
use std::path::Path;

/// The whole of a file, or of standard input for `-`.
pub fn read(path: &Path) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::new();
    let file = if path == "-" { os::unbuffered(std::io::stdin()) } else { std::fs::File::open(path) };
    match file.and_then(|file| Patient(file).read_to_end(&mut bytes)) {
        Ok(_) => Ok(bytes),
        Err(error) => Err(format!("{}: {}", visible_path(path), os::describe(&error))),
    }
}

/// A list as any editor may have saved it: it loses its byte-order mark, UTF-16 becomes UTF-8, and
/// each line ends in LF.
pub fn read_saved_list(path: &Path) -> Result<Vec<u8>, String> {
    read(path).map(|bytes| with_lf_endings(Decoding::GUESS.apply(bytes)))
}

/// Turns each CRLF into LF, or in a list that has no LF each CR. A list of NUL-ended names is
/// exact, and stays as it is.
pub fn with_lf_endings(mut list: Vec<u8>) -> Vec<u8> {
    let has = |byte| memchr::memchr(byte, &list).is_some();
    if !has(b'\r') || has(0) {
        return list;
    }
    if !has(b'\n') {
        list.iter_mut().filter(|byte| **byte == b'\r').for_each(|byte| *byte = b'\n');
        return list;
    }
    let lines = list.split(|&byte| byte == b'\n').map(|line| line.strip_suffix(b"\r").unwrap_or(line));
    lines.collect::<Vec<_>>().join(&b'\n')
}
