//! `(?[…])`: an expression over sets of characters. `!` binds tightest, then `&`, then `+ | - ^`.

use super::escape::Member;
use super::parser::Parser;
use crate::syntax::chars::CharSet;
use crate::syntax::error::{Error, ErrorKind};
use crate::syntax::reader::Listing;

impl Parser<'_, '_> {
    /// Reads from just after the `(?[` at `start`.
    pub fn extended_class(&mut self, start: usize) -> Result<CharSet, Error> {
        self.with_own_flags(|parser| {
            parser.flags.extended_brackets = true;
            let set = parser.sum()?;
            if !parser.eat_in_bracket("]") {
                return parser.fail(
                    ErrorKind::Perl("expected an operator or ] in this extended character class"),
                    parser.reader.at,
                );
            }
            parser.close(start).map(|()| set)
        })
    }

    fn sum(&mut self) -> Result<CharSet, Error> {
        let mut set = self.product()?;
        while let Some(operator) =
            ["+", "|", "-", "^"].into_iter().find(|operator| self.eat_in_bracket(operator))
        {
            let other = self.product()?;
            set = match operator {
                "-" => set.minus(&other),
                "^" => set.minus(&other).union(&other.minus(&set)),
                _ => set.union(&other),
            };
        }
        Ok(set)
    }

    fn product(&mut self) -> Result<CharSet, Error> {
        let mut set = self.factor()?;
        while self.eat_in_bracket("&") {
            set = set.intersection(&self.factor()?);
        }
        Ok(set)
    }

    fn factor(&mut self) -> Result<CharSet, Error> {
        let mut is_negated = false;
        while self.eat_in_bracket("!") {
            is_negated = !is_negated;
        }
        let set = self.operand()?;
        Ok(if is_negated { self.reader.complement(&set) } else { set })
    }

    fn operand(&mut self) -> Result<CharSet, Error> {
        let start = self.reader.at;
        if self.eat_in_bracket("(") {
            self.reader.descend(start)?;
            let set = self.sum()?;
            self.reader.ascend();
            self.close(start).map(|()| set)
        } else if self.eat_in_bracket("[") {
            self.posix_class()?.map_or_else(|| self.bracket(start), Ok)
        } else if self.eat_in_bracket("\\") {
            Ok(match self.member_escape(start)? {
                Member::Char(c) => {
                    self.reader.bracket_set(Listing { ranges: vec![(c, c)], ..Listing::default() })
                }
                Member::Class(set) => set,
            })
        } else {
            self.fail(
                ErrorKind::Perl("expected a class, an escape or ( in this extended character class"),
                start,
            )
        }
    }
}
