//! Many [factors](super::factors) as a table of strings.

use super::factors::{Aim, Factor, factors};
use super::string_table::StringTable;
use crate::matcher::config::Config;
use crate::matcher::lines::{BoxedSelector, Candidates};
use crate::syntax::{Ast, Char, Encoding, Extent, INVALID_BYTES, Options, fold_char};

/// Probes are faster than hashing for fewer strings than this.
const FEWEST_STRINGS: usize = 9;

pub struct Strings {
    pub table: StringTable,
    /// Finding one proves a match.
    pub decides: bool,
}

impl Strings {
    pub fn new(ast: &Ast, config: &Config) -> Option<Self> {
        let encoding = config.encoding();
        let factors = factors(ast, &|leaf| as_letter(leaf, encoding).is_some(), Aim::Distinct)?;
        if factors.all.len() < FEWEST_STRINGS {
            return None;
        }
        let spell = |factor: &Factor| {
            let mut bytes = Vec::new();
            factor
                .iter()
                .filter_map(|leaf| as_letter(leaf, encoding))
                .for_each(|c| encoding.push(c, &mut bytes));
            bytes
        };
        let strings: Vec<Vec<u8>> = factors.all.iter().map(spell).collect();
        // A table ignores the case of all its strings or of none.
        let ignore_case = factors.all.iter().flatten().any(|leaf| matches!(leaf, Ast::Class(_)));
        let options = Options { ignore_case, extent: Extent::Anywhere, ..config.options };
        let table = StringTable::new(&strings, &Config { options, ..*config });
        Some(Self { table, decides: factors.is_exact && !ignore_case })
    }

    pub fn selector(&self) -> BoxedSelector<'_> {
        let selector = self.table.selector();
        if self.decides { selector } else { Box::new(Candidates(selector)) }
    }
}

/// The character that stands for a leaf in a table: itself, or one of a class of its cases.
fn as_letter(leaf: &Ast, encoding: Encoding) -> Option<Char> {
    match *leaf {
        Ast::Char(c) => {
            let may_end_line = [b'\n', b'\r', 0].map(Char::from).contains(&c);
            (!may_end_line && !INVALID_BYTES.contains(&c)).then_some(c)
        }
        Ast::Class(ref set) if set.len() > 1 => {
            let first = set.chars().next()?;
            set.chars().all(|c| fold_char(c, encoding) == fold_char(first, encoding)).then_some(first)
        }
        _ => None,
    }
}
