//! A reader for each notation. Each adds the rules of its text to the same kind of draft.

mod abnf;
mod ebnf;
mod gbnf;
mod iso;
mod nltk;
mod operators;
mod pda;
mod rfc;
mod textbook;
mod w3c;

pub use ebnf::has_left_side;
pub use pda::looks_like_pda;
pub use rfc::is_rfc;
pub use textbook::{
    fits_textbook, fits_textbook_strictly, has_textbook_rules, is_plain_in_textbook, is_typed_textbook,
    tidied,
};

use super::kind::Notation;
use super::reader::Reader;
use crate::grammar::error::Error;

pub fn parse(notation: Notation, reader: &mut Reader) -> Result<(), Error> {
    match notation {
        Notation::Ebnf => ebnf::parse(reader),
        Notation::Textbook => textbook::parse(reader),
        Notation::Abnf if is_rfc(reader.text) => rfc::parse(reader),
        Notation::Abnf => abnf::parse(reader),
        Notation::W3c => w3c::parse(reader),
        Notation::Iso => iso::parse(reader),
        Notation::Gbnf => gbnf::parse(reader),
        Notation::Nltk => nltk::parse(reader),
        Notation::Pda => pda::parse(reader),
    }
}
