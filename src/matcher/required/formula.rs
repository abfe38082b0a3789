//! Formulas of AND and OR over literals.

use crate::syntax::{Encoding, fold_char};
use std::fmt;

/// Operands are compared in pairs, to drop those that add nothing, only if there are this few.
const MOST_COMPARED: usize = 64;

/// How many operands of each AND or OR are shown to people.
const MOST_SHOWN: usize = 8;

/// A condition on the bytes of a file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Required {
    /// Holds for every file.
    Anything,
    /// The file holds this text.
    Text(Literal),
    /// There are at least two operands.
    All(Vec<Required>),
    /// With no operand, it holds for no file. Otherwise there are at least two.
    Any(Vec<Required>),
}

/// Text that is not empty, and has no LF, CR or NUL. So it does not matter how a file's lines end.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Literal {
    pub text: String,
    pub case: Case,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Case {
    /// The text stands in the file as it is.
    Exact,
    /// The text is [folded](Literal::folded), and stands in the file once that is folded too.
    Folded,
}

impl Literal {
    /// The text with [`fold_char`] applied to each character. A file that holds the literal, in
    /// either [`Case`], holds this once it is folded in the same way.
    pub fn folded(&self) -> String {
        let fold = |c: char| char::from_u32(fold_char(c.into(), Encoding::Utf8)).unwrap_or(c);
        self.text.chars().map(fold).collect()
    }

    /// Whether every file that holds this literal holds `other` too.
    fn implies(&self, other: &Self) -> bool {
        self.case == other.case && self.text.contains(&other.text)
    }
}

impl Required {
    /// What can be said of a file in which these bytes stand.
    ///
    /// Line ends are left out, and so is each byte that is no part of a whole character, since
    /// folding the file may change it.
    pub fn text(bytes: &[u8], case: Case) -> Self {
        let literal = |piece: &str| {
            let exact = Literal { text: piece.to_owned(), case: Case::Exact };
            Self::Text(if case == Case::Folded { Literal { text: exact.folded(), case } } else { exact })
        };
        let pieces = bytes.utf8_chunks().flat_map(|chunk| chunk.valid().split(['\n', '\r', '\0']));
        Self::all(pieces.filter(|piece| !piece.is_empty()).map(literal))
    }

    pub fn all(operands: impl IntoIterator<Item = Self>) -> Self {
        let mut flat = Vec::new();
        for operand in operands {
            match operand {
                Self::Anything => {}
                Self::All(inner) => flat.extend(inner),
                other => flat.push(other),
            }
        }
        drop_redundant(&mut flat, |kept, other| kept.implies(other));
        if flat.len() > 1 { Self::All(flat) } else { flat.pop().unwrap_or(Self::Anything) }
    }

    pub fn any(operands: impl IntoIterator<Item = Self>) -> Self {
        let mut flat = Vec::new();
        for operand in operands {
            match operand {
                Self::Anything => return Self::Anything,
                Self::Any(inner) => flat.extend(inner),
                other => flat.push(other),
            }
        }
        drop_redundant(&mut flat, |kept, other| other.implies(kept));
        if flat.len() == 1 { flat.remove(0) } else { Self::Any(flat) }
    }

    /// Whether `other` plainly holds wherever this does. It looks only at literals and short ORs of
    /// them, so that simplifying stays linear.
    fn implies(&self, other: &Self) -> bool {
        let (Some(ours), Some(theirs)) = (self.short_alternatives(), other.short_alternatives()) else {
            return false;
        };
        let implies_one_of_theirs = |ours: &Self| {
            theirs
                .iter()
                .any(|theirs| matches!((ours, theirs), (Self::Text(a), Self::Text(b)) if a.implies(b)))
        };
        ours.iter().all(implies_one_of_theirs)
    }

    fn short_alternatives(&self) -> Option<&[Self]> {
        match self {
            Self::Text(_) => Some(std::slice::from_ref(self)),
            Self::Any(operands) if operands.len() <= MOST_COMPARED => Some(operands),
            _ => None,
        }
    }
}

/// Removes each operand that another one `covers`.
fn drop_redundant(operands: &mut Vec<Required>, covers: impl Fn(&Required, &Required) -> bool) {
    if operands.len() < 2 || operands.len() > MOST_COMPARED {
        return;
    }
    for operand in std::mem::take(operands) {
        if !operands.iter().any(|kept| covers(kept, &operand)) {
            operands.retain(|kept| !covers(&operand, kept));
            operands.push(operand);
        }
    }
}

impl fmt::Display for Required {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (operands, operator) = match self {
            Self::Anything => return f.write_str("anything"),
            Self::Text(Literal { text, case: Case::Exact }) => return write!(f, "{text:?}"),
            Self::Text(Literal { text, case: Case::Folded }) => return write!(f, "{text:?} in any case"),
            Self::Any(operands) if operands.is_empty() => return f.write_str("what no text has"),
            Self::All(operands) => (operands, " and "),
            Self::Any(operands) => (operands, " or "),
        };
        for (index, operand) in operands.iter().enumerate().take(MOST_SHOWN) {
            f.write_str(if index > 0 { operator } else { "" })?;
            match operand {
                Self::All(_) | Self::Any(_) => write!(f, "({operand})")?,
                _ => write!(f, "{operand}")?,
            }
        }
        match operands.len().saturating_sub(MOST_SHOWN) {
            0 => Ok(()),
            rest => write!(f, "{operator}{rest} more"),
        }
    }
}
