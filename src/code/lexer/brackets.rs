//! Pairs brackets in one pass, so that one without a partner spoils as little as it can.
//!
//! The kinds have ranks: curly above round above square. A closing bracket may give up on open ones
//! of a lower rank to reach its partner, and never on others. So a missing `)` is forgotten at the
//! end of its block, and a `)` too many closes nothing outside its block.

use super::token::{Bracket, Kind, Token};

#[derive(Default)]
pub struct Brackets {
    /// The indices of the tokens that are open, for each rank from the lowest.
    open: [Vec<u32>; 3],
}

fn rank(bracket: Bracket) -> usize {
    match bracket {
        Bracket::Square => 0,
        Bracket::Round => 1,
        Bracket::Curly | Bracket::Angle | Bracket::String => 2,
    }
}

impl Brackets {
    /// Notes that the token at `index` waits for a closing `bracket`.
    pub fn open(&mut self, bracket: Bracket, index: usize) {
        self.open[rank(bracket)].push(index as u32);
    }

    pub fn innermost(&self) -> Option<usize> {
        self.open.iter().filter_map(|open| open.last()).max().map(|&index| index as usize)
    }

    /// Returns the token that a closing `bracket` answers, if there is one.
    pub fn close(&mut self, bracket: Bracket, tokens: &mut [Token]) -> Option<usize> {
        let rank = rank(bracket);
        let partner = *self.open[rank].last()?;
        let is_inside_partner = |index: &u32| *index > partner;
        if self.open[rank + 1..].iter().any(|higher| higher.last().is_some_and(is_inside_partner)) {
            return None;
        }
        for lower in &mut self.open[..rank] {
            while let Some(index) = lower.pop_if(|index| is_inside_partner(index)) {
                tokens[index as usize].kind = Kind::Unpaired;
            }
        }
        self.open[rank].pop();
        Some(partner as usize)
    }

    /// Gives up on all that are still open.
    pub fn finish(self, tokens: &mut [Token]) {
        for index in self.open.into_iter().flatten() {
            tokens[index as usize].kind = Kind::Unpaired;
        }
    }
}

/// How far ahead the `>` of a generic type is looked for. The bounds keep lexing linear.
const LONGEST_TYPE_ARGUMENTS: usize = 240;
const DEEPEST_TYPE_ARGUMENTS: usize = 12;

/// What touches a `<` on its left.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Follows {
    Name,
    /// As in `Vec::<T>` and `List.<T>of`, where it cannot compare.
    MemberOperator,
    /// Then the types must start a path, as in Rust's `<T as Default>::default`.
    Other,
}

/// The length of the `<…>` that opens `text`, if it looks like a list of types and not like two
/// comparisons. Only a parser could be sure.
pub fn type_arguments_len(text: &[u8], follows: Follows) -> Option<usize> {
    let mut angles = 0;
    let mut others = 0usize;
    let mut rest = &text[..text.len().min(LONGEST_TYPE_ARGUMENTS)];
    let limit = rest.len();
    let may_compare = follows != Follows::MemberOperator;
    loop {
        let step = match rest {
            [b'-' | b'=', b'>', ..] => 2,
            [b'<', b'<' | b'=' | b' ', ..] | [b'&', b'&', ..] | [b'|', b'|', ..] | [b'=', b'=', ..] => {
                return None;
            }
            [b' ', b'>', ..] if may_compare => return None,
            [b'\'', b'\\', ..] | [b'\'', _, b'\'', ..] => return None,
            [b'<', ..] if angles < DEEPEST_TYPE_ARGUMENTS => {
                angles += 1;
                1
            }
            [b'>', after @ ..] if angles == 1 => {
                let fits = match follows {
                    Follows::Name => !after.first().is_some_and(u8::is_ascii_alphanumeric),
                    Follows::MemberOperator => true,
                    Follows::Other => after.starts_with(b"::"),
                };
                return (others == 0 && fits).then_some(limit - after.len());
            }
            [b'>', ..] => {
                angles -= 1;
                1
            }
            // Braces hold a constant, as in `f::<{ N + 1 }>`.
            [b'{' | b'}' | b'!', ..] if may_compare => return None,
            [b'(' | b'[' | b'{', ..] => {
                others += 1;
                1
            }
            [b')' | b']' | b'}', ..] => {
                others = others.checked_sub(1)?;
                1
            }
            // Only the type of an array, `[u8; 4]`, has a semicolon.
            [b';', ..] if others > 0 => 1,
            [byte, ..] if byte.is_ascii_alphanumeric() || b"_$ \t\r\n,.:&*'?+=|!".contains(byte) => 1,
            _ => return None,
        };
        rest = &rest[step..];
    }
}
