//! The list of notations: what each is called, how it is recognized and which parser reads it.

use super::draft::Text;
use super::reader::Reader;
use super::{abnf, ebnf, textbook};
use crate::grammar::Error;

/// The way in which a grammar is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notation {
    /// Named rules, quoted text and regular operators: `list = "[" (item ("," item)*)? "]" ;`.
    Ebnf,
    /// Capitals are variables and all else is a terminal: `S -> ε | SS | (S)`.
    Textbook,
    /// The notation of Internet standards, RFC 5234 and RFC 7405: `pair = key "=" 1*DIGIT`.
    Abnf,
}

impl Notation {
    /// What a sentence calls it.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Ebnf => "EBNF",
            Self::Textbook => "textbook",
            Self::Abnf => "ABNF",
        }
    }

    /// Tells a file's notation by its name and its looks.
    pub(super) fn of_file(file: &Text) -> Self {
        if file.name.to_ascii_lowercase().ends_with(".abnf") {
            Self::Abnf
        } else if textbook::fits(&file.bytes) {
            Self::Textbook
        } else {
            Self::Ebnf
        }
    }

    /// Adds all the rules of the reader's text to its draft.
    pub(super) fn parse(self, mut reader: Reader) -> Result<(), Error> {
        match self {
            Self::Ebnf => ebnf::parse(&mut reader),
            Self::Textbook => textbook::parse(&mut reader),
            Self::Abnf => abnf::parse(&mut reader),
        }
    }
}
