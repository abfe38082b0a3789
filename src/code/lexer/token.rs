//! What the lexer makes of a text.

use crate::automata::Span;

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub start: u32,
    pub end: u32,
    /// For a bracket, the index of its partner.
    pub partner: u32,
    pub kind: Kind,
    /// What stands between it and the token before.
    pub gap: Gap,
    /// The nearest bracket around it holds a list or an expression, and not statements.
    pub in_list: bool,
}

impl Token {
    pub fn span(&self) -> Span {
        self.start as usize..self.end as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Word,
    Number,
    /// A whole string, character or regex literal with no code inside.
    String,
    Operator,
    /// `,`, `;`, or the text between two pieces of code in a string.
    Separator,
    Open(Bracket),
    Close(Bracket),
    /// A bracket or a quote without a partner. No hole takes it.
    Unpaired,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bracket {
    Round,
    Square,
    Curly,
    /// Around the arguments of a generic type.
    Angle,
    /// The text of a string before its first piece of code, and that after its last.
    String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Gap {
    None,
    /// Blanks or comments.
    Space,
    Line,
    /// The end of a directive such as `#define`, or the start of the text.
    Break,
}

/// A stretch of text that is not code.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Region {
    pub span: Span,
    pub kind: RegionKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RegionKind {
    Comment,
    String,
}
