//! How names and text are spelled, in every format for people.

use super::palette::Palette;
use crate::search::FileInfo;
use crate::syntax::Encoding;
use std::path::Path;

/// When a file's name goes with its lines.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Naming {
    Always,
    IfFoundInFolder,
    Never,
}

pub struct Style {
    pub palette: Palette,
    pub naming: Naming,
    /// A NUL follows a name, in place of what would.
    pub nul_after_name: bool,
    /// Control characters are written out, so that a file cannot drive the terminal.
    pub escapes_controls: bool,
}

impl Style {
    pub(super) fn names(&self, file: &FileInfo) -> bool {
        self.naming == Naming::Always || (self.naming == Naming::IfFoundInFolder && file.is_found)
    }

    /// Writes the name and the number that go before a selected line, as far as they are wanted.
    pub fn prefix(&self, file: &FileInfo, number: Option<u64>, out: &mut Vec<u8>) {
        if self.names(file) {
            self.name(file, b':', out);
        }
        if let Some(number) = number {
            self.palette.number.apply(out, |out| out.extend_from_slice(number.to_string().as_bytes()));
            self.separator(b':', out);
        }
    }

    /// Writes a file's name, and `then` after it.
    #[inline]
    pub(super) fn name(&self, file: &FileInfo, then: u8, out: &mut Vec<u8>) {
        let name = file.path.as_os_str().as_encoded_bytes();
        self.palette.path.apply(out, |out| {
            if self.escapes_controls { escape(name, b"", out) } else { out.extend_from_slice(name) }
        });
        match then {
            _ if self.nul_after_name => out.push(0),
            b'\n' => out.push(then),
            _ => self.separator(then, out),
        }
    }

    #[inline]
    pub(super) fn separator(&self, separator: u8, out: &mut Vec<u8>) {
        self.palette.separator.apply(out, |out| out.push(separator));
    }

    #[inline]
    pub(super) fn text(&self, text: &[u8], out: &mut Vec<u8>) {
        if self.escapes_controls { escape(text, b"\t\n", out) } else { out.extend_from_slice(text) }
    }
}

/// Any bytes as one line of a message.
pub fn visible(text: &[u8]) -> String {
    let mut out = Vec::new();
    escape(text, b"", &mut out);
    String::from_utf8_lossy(&out).into_owned()
}

pub fn visible_path(path: &Path) -> String {
    visible(path.as_os_str().as_encoded_bytes())
}

/// Writes each control character, other than those `kept`, as `\xHH`.
fn escape(text: &[u8], kept: &[u8], out: &mut Vec<u8>) {
    let mut at = 0;
    while let (c, len @ 1..) = Encoding::Utf8.char_at(text, at) {
        // A terminal that does not read UTF-8 takes a stray byte for the control of that number.
        let code = if len == 1 { text[at].into() } else { c };
        match code {
            0..0x20 | 0x7F..0xA0 if !kept.contains(&text[at]) => {
                out.extend_from_slice(format!(r"\x{code:02X}").as_bytes())
            }
            _ => out.extend_from_slice(&text[at..at + len]),
        }
        at += len;
    }
}
