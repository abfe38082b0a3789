//! What a pattern takes for a newline, and the trees that follow from it for `.`, `^`, `$` and `\R`.

use super::lower::Lookaround;
use crate::syntax::chars::{Char, CharSet};
use crate::syntax::escape::text_edge;
use crate::syntax::tree::{Ast, Look, Sides};

const CR: Char = '\r' as Char;
const LF: Char = '\n' as Char;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Newline {
    #[default]
    Lf,
    Cr,
    Nul,
    /// Only the two together.
    CrLf,
    AnyCrLf,
    Any,
}

impl Newline {
    /// The characters that a newline can end in.
    pub fn chars(self) -> CharSet {
        CharSet::of_chars(match self {
            Self::Lf | Self::CrLf => "\n",
            Self::Cr => "\r",
            Self::Nul => "\0",
            Self::AnyCrLf => "\r\n",
            Self::Any => "\n\x0B\x0C\r\u{85}\u{2028}\u{2029}",
        })
    }

    /// Reads one newline.
    pub fn tree(self) -> Ast {
        match self {
            Self::Lf | Self::Cr | Self::Nul => Ast::class(self.chars()),
            Self::CrLf => crlf(),
            Self::AnyCrLf | Self::Any => crlf_or(&self.chars()),
        }
    }

    /// Reads one of `all` that does not begin a newline.
    pub fn other_char(self, all: &CharSet) -> Ast {
        match self {
            Self::CrLf => Ast::alternate(vec![Ast::Class(all.minus(&CharSet::single(CR))), lone_cr()]),
            _ => Ast::Class(all.minus(&self.chars())),
        }
    }

    /// The start of a line for [`Sides::NOT_BEHIND`], and its end for [`Sides::NOT_AHEAD`].
    pub fn edge(self, sides: Sides) -> Ast {
        let beside_one = Ast::Look(Look::new(self.chars().inverse(), sides));
        match self {
            Self::Lf | Self::Cr | Self::Nul => beside_one,
            Self::CrLf => {
                let beside = if sides == Sides::NOT_AHEAD { Lookaround::AHEAD } else { Lookaround::BEHIND };
                Ast::alternate(vec![text_edge(sides), beside.of(crlf())])
            }
            Self::AnyCrLf | Self::Any => {
                let not_after_cr = Lookaround::NOT_BEHIND.of(Ast::Char(CR));
                let not_before_lf = Lookaround::NOT_AHEAD.of(Ast::Char(LF));
                Ast::concat(vec![beside_one, Ast::alternate(vec![not_after_cr, not_before_lf])])
            }
        }
    }
}

/// CRLF, which is never split, or one of `singles`, among which is CR.
pub fn crlf_or(singles: &CharSet) -> Ast {
    Ast::alternate(vec![crlf(), lone_cr(), Ast::class(singles.minus(&CharSet::single(CR)))])
}

fn crlf() -> Ast {
    Ast::concat(vec![Ast::Char(CR), Ast::Char(LF)])
}

fn lone_cr() -> Ast {
    Ast::concat(vec![Ast::Char(CR), Lookaround::NOT_AHEAD.of(Ast::Char(LF))])
}
