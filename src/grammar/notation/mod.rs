//! Grammar text to rules.
//!
//! The [`readers`], one for each notation, share a [scanner](reader) and add to a [`draft`], in
//! which a name is only a mention. [`link`] then looks each mention up, among the user's rules first
//! and then among the built-in ones, and works out each [`difference`]. An [`attempt`] does all that
//! for one notation, and [`detection`] decides which to attempt.

mod attempt;
mod detection;
mod difference;
mod draft;
mod foreign;
mod kind;
mod link;
mod reader;
mod readers;
mod rule;
#[cfg(test)]
mod tests;

pub use kind::Notation;
pub use link::{Rewrite, Written};
pub use readers::is_plain_in_textbook;
pub use rule::Rule;

use super::error::Error;
use crate::syntax::{Encoding, Options};
use attempt::Input;
use draft::Text;

/// A grammar file.
#[derive(Clone, Debug)]
pub struct Source {
    /// What messages call it. Its extension may also choose the notation.
    pub name: String,
    /// Its contents.
    pub text: Vec<u8>,
}

pub fn read(
    file: Option<&Source>,
    rules: &[String],
    told: Option<Notation>,
    options: &Options,
) -> Result<Written, Error> {
    let as_typed = |text: Text| {
        let may_be_textbook = told.is_none_or(|told| told == Notation::Textbook);
        may_be_textbook.then(|| readers::tidied(&text)).flatten().unwrap_or(text)
    };
    let input = Input {
        file: file
            .map(|file| Text::new(&file.name, &with_lf(decode(&file.text, options.encoding))))
            .map(as_typed),
        rules: rules.iter().map(|rule| Text::new("--rule", rule.as_bytes())).map(as_typed).collect(),
        is_told: told.is_some(),
        options: *options,
    };
    match told {
        Some(notation) => {
            Ok(Written { reason: "that was asked for".into(), ..input.attempt(notation).result? })
        }
        None => detection::read(&input),
    }
}

/// A file without any LF may end its lines in CR alone. Its first comment would swallow all the rest.
fn with_lf(mut text: Vec<u8>) -> Vec<u8> {
    if !text.contains(&b'\n') {
        text.iter_mut().filter(|byte| **byte == b'\r').for_each(|byte| *byte = b'\n');
    }
    text
}

/// Reads a file as the searched text is read: by its byte-order mark, else as UTF-8 or Windows-1252.
fn decode(bytes: &[u8], encoding: Encoding) -> Vec<u8> {
    let is_ready = encoding == Encoding::Bytes || str::from_utf8(bytes).is_ok();
    if is_ready && encoding_rs::Encoding::for_bom(bytes).is_none() {
        return bytes.to_vec();
    }
    encoding_rs::WINDOWS_1252.decode(bytes).0.into_owned().into_bytes()
}
