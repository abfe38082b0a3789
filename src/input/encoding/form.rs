//! How one whole file is saved, for those who hold all of its bytes.

use super::charset::Charset;
use super::code_page::CodePage;
use super::convert::Conversion;
use super::lone_cr::CrToLf;
use std::borrow::Cow;

/// The steps from a file's bytes to the text that is searched, in their order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Form {
    /// The byte-order mark, or nothing.
    pub mark: &'static [u8],
    /// Never UTF-8, which needs no decoding.
    pub charset: Option<Charset>,
    pub has_cr_lines: bool,
    /// Never Windows-1252, which the matcher reads as it is.
    pub code_page: Option<CodePage>,
}

impl Form {
    /// Whether the text is the file's own bytes, after the mark.
    pub fn is_own_bytes(&self) -> bool {
        self.charset.is_none() && !self.has_cr_lines && self.code_page.is_none()
    }

    pub fn decode<'b>(&self, bytes: &'b [u8]) -> Cow<'b, [u8]> {
        let mut text = Cow::Borrowed(&bytes[self.mark.len()..]);
        if let Some(charset) = self.charset {
            text = charset.decode(&text).into();
        }
        if self.has_cr_lines {
            text = CrToLf.whole(&text).into();
        }
        if let Some(code_page) = self.code_page {
            text = code_page.whole(&text).into();
        }
        text
    }

    /// The file that holds `text` in this form, unless the form cannot. Decoding mends faults, so
    /// check that the old text gives back the old bytes before you write a new one.
    pub fn encode(&self, text: &[u8]) -> Option<Vec<u8>> {
        let mut text = text.to_vec();
        if self.has_cr_lines {
            text.iter_mut().filter(|byte| **byte == b'\n').for_each(|byte| *byte = b'\r');
        }
        if let Some(charset) = self.charset.or(self.code_page.map(|page| Charset::Web(page.0))) {
            text = charset.encode(str::from_utf8(&text).ok()?)?;
        }
        Some([self.mark, &text].concat())
    }
}
