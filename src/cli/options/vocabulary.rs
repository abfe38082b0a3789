//! Which options a personality knows, and how it lets them be spelled.

use super::abbreviations::{self, Precedence, Unresolved};
use super::table::{self, Named, Opt, Table};
use super::{kgrep, ripgrep};

#[derive(Clone, Copy)]
pub struct Vocabulary {
    pub table: Table,
    /// Without this, names are spelled in full.
    pub abbreviations: Option<Precedence>,
    /// Lends each of its long names that means nothing otherwise.
    pub lender: Table,
    pub habits: Habits,
}

/// The small things in which two parsers of arguments differ.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Habits {
    /// `-5` is context, and `POSIXLY_CORRECT` ends the options at the first operand.
    Getopt,
    /// `-A=5` is `-A5`.
    Ripgrep,
}

impl Vocabulary {
    pub const KGREP: Self = Self {
        table: kgrep::TABLE,
        abbreviations: Some(Precedence::WholeNames),
        lender: ripgrep::TABLE,
        habits: Habits::Getopt,
    };
    pub const GREP: Self =
        Self { abbreviations: Some(Precedence::GnuAbbreviations), lender: &[], ..Self::KGREP };
    pub const RIPGREP: Self =
        Self { table: ripgrep::TABLE, abbreviations: None, lender: &[], habits: Habits::Ripgrep };

    pub fn by_letter(&self, letter: u8) -> Option<&'static Opt> {
        table::options(self.table).find(|option| option.letters().any(|own| own == letter))
    }

    pub fn by_name(&self, typed: &str) -> Result<Named, Unresolved> {
        self.own_by_name(typed).or_else(|unresolved| table::by_name(self.lender, typed).ok_or(unresolved))
    }

    fn own_by_name(&self, typed: &str) -> Result<Named, Unresolved> {
        match self.abbreviations {
            Some(precedence) => abbreviations::resolve(self.table, typed, precedence),
            None => table::by_name(self.table, typed).ok_or(Unresolved::Unknown),
        }
    }

    /// The names that are taken from the lender.
    pub fn borrowed(&self) -> impl Iterator<Item = Named> {
        let all = table::options(self.lender)
            .flat_map(|option| option.names().map(move |name| Named { option, name }));
        all.filter(|named| self.own_by_name(named.name).is_err())
    }
}
