//! Why a view is refused: it passes a [`Limit`], or it does not apply.

use crate::grammar::MAX_SYMBOLS;
use std::fmt;

/// A bound on one construction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limit {
    /// What is being built, such as "the DFA".
    pub subject: &'static str,
    pub most: usize,
    /// What `most` counts, such as "states".
    pub unit: &'static str,
}

impl Limit {
    pub fn check(self, amount: usize) -> Result<(), Error> {
        if amount <= self.most { Ok(()) } else { Err(Error::TooBig(self)) }
    }
}

/// A running total that must stay within a limit.
pub struct Meter {
    limit: Limit,
    spent: usize,
}

impl Meter {
    pub fn new(limit: Limit) -> Self {
        Self { limit, spent: 0 }
    }

    pub fn spend(&mut self, amount: usize) -> Result<(), Error> {
        self.spent = self.spent.saturating_add(amount);
        self.limit.check(self.spent)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Error {
    TooBig(Limit),
    /// `--dot` was asked of this view, which is no graph.
    NoPicture(&'static str),
    /// The view has no answer for this input, for the reason given.
    DoesNotApply(&'static str),
}

impl Error {
    pub(super) const GRAMMAR_TOO_BIG: Self =
        Self::TooBig(Limit { subject: "the grammar", most: MAX_SYMBOLS, unit: "symbols" });

    pub(super) const CONTEXT_SENSITIVE: Self =
        Self::DoesNotApply("this grammar is context-sensitive, so its only views are plan and examples");
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::TooBig(Limit { subject, most, unit }) => {
                write!(f, "{subject} is too large to explain: the limit is {most} {unit}")
            }
            Self::NoPicture(view) => write!(f, "--dot does not apply to {view}, which is not a graph"),
            Self::DoesNotApply(reason) => f.write_str(reason),
        }
    }
}

impl std::error::Error for Error {}
