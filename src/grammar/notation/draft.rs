//! Rules as a notation's parser leaves them, before their names are looked up.

use crate::grammar::{Error, Expr};

/// A file or a rule, with each CRLF made LF.
pub struct Text {
    pub name: String,
    pub bytes: Vec<u8>,
}

impl Text {
    pub fn new(name: &str, bytes: &[u8]) -> Self {
        let kept = (0..bytes.len()).filter(|&at| !bytes[at..].starts_with(b"\r\n"));
        let bytes = kept.map(|at| bytes[at]).collect();
        Self { name: name.to_owned(), bytes }
    }

    pub fn error(&self, offset: usize, message: impl Into<String>) -> Error {
        Error::new(&self.name, &self.bytes, offset, message)
    }
}

/// Here `Expr::Rule` is an index into `mentions`.
#[derive(Default)]
pub struct Draft<'t> {
    pub definitions: Vec<Definition<'t>>,
    pub mentions: Vec<Name<'t>>,
    pub skips: Vec<(Expr, Spelled)>,
}

pub struct Definition<'t> {
    /// The spelling is empty for an expression without a left side.
    pub name: Name<'t>,
    pub body: Expr,
    pub spelled: Spelled,
}

pub struct Name<'t> {
    pub spelling: String,
    pub kind: NameKind,
    pub text: &'t Text,
    pub offset: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum NameKind {
    Exact,
    /// ABNF ignores the case of a name.
    Caseless,
    /// The left side of ABNF's `=/`, which may add to a core rule.
    Incremental,
    /// ABNF's `<words>`, which is a mistake only if it names no rule and the search needs it.
    Prose,
}

impl Name<'_> {
    pub fn error(&self, message: impl Into<String>) -> Error {
        self.text.error(self.offset, message)
    }
}

/// Which notable characters a rule spells out.
#[derive(Clone, Copy, Default)]
pub struct Spelled {
    pub cr: bool,
    pub capital: bool,
}

impl std::ops::BitOrAssign for Spelled {
    fn bitor_assign(&mut self, other: Self) {
        self.cr |= other.cr;
        self.capital |= other.capital;
    }
}
