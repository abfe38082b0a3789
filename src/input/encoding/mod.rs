//! Tells from a file's bytes how its text is saved, and turns it into UTF-8 with LF.
//!
//! Three questions are asked in turn, each of what the last has left: which [`Charset`] its start
//! shows, whether its lines end in a [lone CR](lone_cr), and whether it is in a legacy [`CodePage`].
//! A search asks them as the bytes come in. [`Decoding::form_of`] asks them of a whole file.

mod charset;
mod code_page;
mod convert;
mod form;
pub(super) mod lone_cr;
#[cfg(test)]
mod tests;
mod utf16;
mod wide;

pub use charset::Charset;
pub use code_page::{CodePage, is_legacy_line};
pub(super) use convert::Conversion;
pub use form::Form;

use super::compression::Unpacking;
use encoding_rs::{Encoding, WINDOWS_1252};
use std::borrow::Cow;

pub const UTF_8_MARK: &[u8] = b"\xEF\xBB\xBF";

/// What may be done to a file before it is searched. The default is nothing.
#[derive(Clone, Copy, Debug, Default)]
pub struct Decoding {
    pub unpacking: Unpacking,
    pub detection: Detection,
    /// Overrides what the content suggests.
    pub charset: Option<Charset>,
    /// A text with CRs and no LF ends its lines at CR.
    pub cr_ends_lines: bool,
    pub guesses_code_page: bool,
}

/// How a file's start is made to tell its charset.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Detection {
    #[default]
    None,
    /// By a mark of UTF-8 or UTF-16 alone. The latter overrides even a charset that is named.
    Marks,
    /// By any mark, or by looking like UTF-16.
    Content,
}

impl Decoding {
    /// For a file whose encoding nobody has named.
    pub const GUESS: Self = Self {
        unpacking: Unpacking::Never,
        detection: Detection::Content,
        charset: None,
        cr_ends_lines: false,
        guesses_code_page: false,
    };

    /// A line that is not UTF-8 is read as Windows-1252.
    pub fn line_as_utf8(line: &[u8]) -> Cow<'_, str> {
        str::from_utf8(line).map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(line).0, Cow::Borrowed)
    }

    fn charset_of(&self, head: &[u8]) -> Option<Charset> {
        match (self.detection, self.charset) {
            (Detection::Marks, named) => {
                let marked = Encoding::for_bom(head).map(|found| Charset::Web(found.0));
                if marked == Some(Charset::UTF_8) { named.or(marked) } else { marked.or(named) }
            }
            (_, Some(named)) => Some(named.in_the_order_of(Charset::marked(head))),
            (Detection::Content, None) => {
                Charset::marked(head).or_else(|| utf16::evident_utf16(head).map(Charset::Web))
            }
            (Detection::None, None) => None,
        }
    }

    /// The encoding of a text that starts with `head`, if it must be turned into UTF-8.
    pub fn foreign_encoding(&self, head: &[u8]) -> Option<Charset> {
        self.form_of_head(head).charset
    }

    /// As much of the form as a file's start shows: the mark and the charset.
    pub(super) fn form_of_head(&self, head: &[u8]) -> Form {
        let charset = self.charset_of(head);
        let own_mark = charset.and_then(Charset::mark);
        let overruled_mark = (self.detection == Detection::Marks).then_some(UTF_8_MARK);
        let mark = own_mark.into_iter().chain(overruled_mark).find(|mark| head.starts_with(mark));
        Form {
            mark: mark.unwrap_or_default(),
            charset: charset.filter(|&charset| charset != Charset::UTF_8),
            ..Form::default()
        }
    }

    /// Whether a file with such a start may yet turn out to be in a legacy code page.
    pub(super) fn may_guess_code_page(&self, form: &Form) -> bool {
        self.guesses_code_page && form.charset.is_none() && form.mark.is_empty()
    }

    /// How a whole file is saved, once it has been unpacked.
    pub fn form_of(&self, bytes: &[u8]) -> Form {
        let mut form = self.form_of_head(bytes);
        form.has_cr_lines = self.cr_ends_lines && lone_cr::is_evident(&form.decode(bytes));
        if self.may_guess_code_page(&form) {
            form.code_page = CodePage::guess(&form.decode(bytes)).filter(|page| page.needs_decoding());
        }
        form
    }

    /// Decodes a small file, such as a list of patterns.
    pub fn apply(&self, bytes: Vec<u8>) -> Vec<u8> {
        let form = self.form_of(&bytes);
        if form == Form::default() { bytes } else { form.decode(&bytes).into_owned() }
    }
}
