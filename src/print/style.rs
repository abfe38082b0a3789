//! How names and text are spelled, in every format for people.

use super::hyperlink::{LinkFormat, Position};
use super::palette::Palette;
use crate::search::FileInfo;
use crate::syntax::Encoding;
use std::borrow::Cow;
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
    pub links: Option<LinkFormat>,
    pub naming: Naming,
    /// A NUL follows a name, in place of what would.
    pub nul_after_name: bool,
    /// Stands between the parts of a path, in place of the system's own.
    pub path_separator: Option<u8>,
    /// Ends each line of output that is not one of the input.
    pub line_end: &'static [u8],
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
            self.name_before(file, b":", out);
        }
        if let Some(number) = number {
            self.palette.number.apply(out, |out| out.extend_from_slice(number.to_string().as_bytes()));
            self.separator(b":", out);
        }
    }

    fn name_before(&self, file: &FileInfo, separator: &[u8], out: &mut Vec<u8>) {
        self.linked_path(file, out);
        if self.nul_after_name { out.push(0) } else { self.separator(separator, out) }
    }

    /// Writes a file's name on a line of its own.
    pub(super) fn name_alone(&self, file: &FileInfo, out: &mut Vec<u8>) {
        self.linked_path(file, out);
        out.extend_from_slice(if self.nul_after_name { b"\0" } else { self.line_end });
    }

    pub(super) fn linked_path(&self, file: &FileInfo, out: &mut Vec<u8>) {
        match &self.links {
            Some(links) => links.wrap(file, Position::START, out, |out| self.path(file, out)),
            None => self.path(file, out),
        }
    }

    #[inline]
    pub(super) fn path(&self, file: &FileInfo, out: &mut Vec<u8>) {
        let mut path = Cow::Borrowed(file.path.as_os_str().as_encoded_bytes());
        if let Some(separator) = self.path_separator {
            let own = path.to_mut().iter_mut().filter(|byte| std::path::is_separator(char::from(**byte)));
            own.for_each(|byte| *byte = separator);
        }
        self.palette.path.apply(out, |out| {
            if self.escapes_controls { escape(&path, b"", out) } else { out.extend_from_slice(&path) }
        });
    }

    #[inline]
    pub(super) fn separator(&self, separator: &[u8], out: &mut Vec<u8>) {
        self.palette.separator.apply(out, |out| match *separator {
            // The usual case, which a copy of unknown length would slow.
            [byte] => out.push(byte),
            _ => out.extend_from_slice(separator),
        });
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
    loop {
        let printable = text[at..].iter().take_while(|byte| matches!(byte, b' '..=b'~')).count();
        out.extend_from_slice(&text[at..at + printable]);
        at += printable;
        let (c, len @ 1..) = Encoding::Utf8.char_at(text, at) else { return };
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
