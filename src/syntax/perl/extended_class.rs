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
            parser.end_expression("]")?;
            if !parser.reader.eat(")") {
                return parser
                    .refuse("terminating ] with no following closing parenthesis in (?[...]", start);
            }
            Ok(set)
        })
    }

    fn end_expression(&mut self, close: &str) -> Result<(), Error> {
        if self.eat_in_bracket(close) {
            return Ok(());
        }
        let at = self.reader.at;
        match self.reader.peek() {
            None => self.fail(ErrorKind::UnclosedBracket, at),
            Some(b']') => self.fail(ErrorKind::UnclosedGroup, at),
            Some(b')') => self.fail(ErrorKind::UnopenedGroup, at),
            Some(_) => {
                self.refuse("unexpected expression in extended character class (no preceding operator)", at)
            }
        }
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
            self.end_expression(")").map(|()| set)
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
            let message = match self.reader.peek() {
                None => return self.fail(ErrorKind::UnclosedBracket, start),
                Some(b']' | b')') => "empty expression in extended character class",
                Some(b'+' | b'|' | b'-' | b'^' | b'&') => {
                    "unexpected operator in extended character class (no preceding operand)"
                }
                Some(_) => "unexpected character in (?[...]) extended character class",
            };
            self.refuse(message, start)
        }
    }
}
