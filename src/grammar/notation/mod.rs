//! Grammar text to rules.
//!
//! Each notation's parser adds to a [`Draft`], in which a name is only a mention. [`link`] then
//! looks each mention up: among the user's rules first, then among the built-in ones.

mod abnf;
mod choice;
mod draft;
mod ebnf;
mod link;
mod reader;
mod textbook;

pub use choice::Notation;
pub use link::{Rule, Written};

use super::Error;
use crate::syntax::{Encoding, Options};
use draft::{Draft, Text};
use reader::Reader;

/// A grammar file.
#[derive(Clone, Debug)]
pub struct Source {
    /// What messages call it. A name that ends in `.abnf` also chooses the notation.
    pub name: String,
    /// Its contents.
    pub text: Vec<u8>,
}

pub fn read(
    file: Option<&Source>,
    rules: &[String],
    forced: Option<Notation>,
    options: &Options,
) -> Result<Written, Error> {
    let file = file.map(|file| Text::new(&file.name, &with_lf(decode(&file.text, options.encoding))));
    let rules: Vec<Text> = rules.iter().map(|rule| Text::new("--rule", rule.as_bytes())).collect();
    let of_file = file.as_ref().map(|file| forced.unwrap_or_else(|| Notation::of_file(file)));
    let of_rules = match forced {
        Some(notation) => vec![notation; rules.len()],
        None => notations_of_rules(&rules, of_file, options),
    };

    // The first definition is the start, so the rules go before the file.
    let mut draft = Draft::default();
    for (rule, notation) in rules.iter().zip(&of_rules) {
        notation.parse(Reader::new(rule, options, &mut draft).allowing_expression())?;
    }
    if let Some((file, notation)) = file.as_ref().zip(of_file) {
        notation.parse(Reader::new(file, options, &mut draft))?;
    }
    if draft.definitions.is_empty() {
        let nothing = Text::new("--rule", b"");
        let blamed = file.as_ref().or(rules.first()).unwrap_or(&nothing);
        return Err(blamed.error(0, "the grammar has no rules"));
    }
    let notation = of_file.or(of_rules.first().copied()).unwrap_or(Notation::Ebnf);
    link::link(draft, notation, options)
}

/// One rule says too little to go by, so definitions are in the textbook's notation only if all of
/// them fit it, and the file does too. An expression without a left side is always EBNF.
fn notations_of_rules(rules: &[Text], of_file: Option<Notation>, options: &Options) -> Vec<Notation> {
    let defines = |rule: &Text| ebnf::has_left_side(&mut Reader::new(rule, options, &mut Draft::default()));
    let all_textbook = of_file.is_none_or(|notation| notation == Notation::Textbook)
        && rules.iter().all(|rule| !defines(rule) || textbook::fits(&rule.bytes));
    let notation = |rule| if all_textbook && defines(rule) { Notation::Textbook } else { Notation::Ebnf };
    rules.iter().map(notation).collect()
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
