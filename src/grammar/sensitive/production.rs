//! A rule that rewrites one string of symbols into another.

/// A terminal or a variable.
pub type Symbol = u8;

/// One more is kept for the edge of a form.
pub const MAX_SYMBOLS: usize = Symbol::MAX as usize;

/// Neither side is empty.
#[derive(Clone, Debug)]
pub struct Production {
    pub left: Vec<Symbol>,
    pub right: Vec<Symbol>,
}

impl Production {
    pub fn reversed(&self) -> Self {
        Self { left: self.right.clone(), right: self.left.clone() }
    }
}
