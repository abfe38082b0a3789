//! Basic and extended regular expressions, by recursive descent, with GNU's extensions.
//!
//! The two differ in which operators take a backslash, and in that BRE makes an operator literal
//! where it could mean nothing else.

mod bracket;
mod wildcard;

pub use wildcard::wildcard_bracket;

use super::reader::Reader;
use super::{Ast, Error, ErrorKind, MAX_NESTING, Sides, Syntax, escape};

type Counts = (u32, Option<u32>);

struct Parser<'r, 'p> {
    reader: &'r mut Reader<'p>,
    basic: bool,
    open_groups: usize,
    /// Bit `n` is set once group `n` has closed on the way here, so that `\n` may name it.
    closed: u16,
    /// Repeats of repeats deepen the tree without a parenthesis.
    stacked_repeats: usize,
}

pub fn parse(reader: &mut Reader) -> Result<Ast, Error> {
    let basic = reader.options.syntax == Syntax::Basic;
    let ast = Parser { reader, basic, open_groups: 0, closed: 0, stacked_repeats: 0 }.alternation()?;
    match reader.class_outside_bracket {
        Some(offset) => Err(reader.error(ErrorKind::ClassOutsideBracket, offset)),
        None => Ok(ast),
    }
}

impl Parser<'_, '_> {
    /// The length of `operator` if it comes next, spelled as this syntax spells it.
    fn operator_len(&self, operator: u8) -> Option<usize> {
        match *self.reader.rest() {
            [b'\\', next, ..] if self.basic && next == operator => Some(2),
            [next, ..] if !self.basic && next == operator => Some(1),
            _ => None,
        }
    }

    fn eat(&mut self, operator: u8) -> bool {
        self.operator_len(operator).inspect(|len| self.reader.at += len).is_some()
    }

    fn at_branch_end(&self) -> bool {
        self.reader.rest().is_empty()
            || self.operator_len(b'|').is_some()
            || (self.open_groups > 0 && self.operator_len(b')').is_some())
    }

    fn alternation(&mut self) -> Result<Ast, Error> {
        let ignore_case = self.reader.options.ignore_case;
        let closed_before = self.closed;
        let mut branches = vec![self.branch()?];
        while self.eat(b'|') {
            let closed_elsewhere = std::mem::replace(&mut self.closed, closed_before);
            branches.push(self.branch()?);
            self.closed |= closed_elsewhere;
        }
        self.reader.options.ignore_case = ignore_case;
        Ok(Ast::alternate(branches))
    }

    fn branch(&mut self) -> Result<Ast, Error> {
        let mut parts: Vec<Ast> = Vec::new();
        let mut has_only_assertions = true;
        let mut is_last_repeated = false;
        while !self.at_branch_end() {
            let start = self.reader.at;
            let has_nothing_to_repeat =
                !is_last_repeated && matches!(parts.last(), None | Some(Ast::Look(_)));
            let is_dangling = has_nothing_to_repeat
                && !self.basic
                && matches!(self.reader.peek(), Some(b'*' | b'+' | b'?' | b'{'));
            self.reader.saw_dangling_operator |= is_dangling;
            if is_dangling && self.reader.drops_dangling_operators {
                self.reader.at += 1;
                if self.reader.eat(")") {
                    parts.push(self.reader.literal(')'.into()));
                }
                continue;
            }

            let counts = match self.basic && has_only_assertions {
                // In BRE an operator is literal here.
                true => None,
                false => match self.repeat_operator() {
                    // So is a dangling brace in ERE, whatever follows it.
                    Err(error) if is_dangling && error.kind == ErrorKind::BadInterval => None,
                    other => other?,
                },
            };
            is_last_repeated = counts.is_some();
            if let Some(counts) = counts {
                let sub = parts.pop().unwrap_or(Ast::Empty);
                parts.push(self.repeat(sub, counts, start)?);
                continue;
            }

            self.reader.at = start;
            let may_be_anchor = !self.basic || parts.is_empty();
            let atom = if may_be_anchor && self.reader.eat("^") {
                Ast::Look(self.reader.options.line_start())
            } else {
                self.atom()?
            };
            has_only_assertions &= matches!(atom, Ast::Look(_));
            parts.push(atom);
        }
        Ok(Ast::concat(parts))
    }

    fn repeat(&mut self, sub: Ast, (min, max): Counts, start: usize) -> Result<Ast, Error> {
        let is_simple = |min, max| min <= 1 && matches!(max, None | Some(1));
        match sub {
            Ast::Repeat { sub, min: inner_min, max: inner_max, .. }
                if is_simple(min, max) && is_simple(inner_min, inner_max) =>
            {
                return Ok(sub.repeat(min * inner_min, max.and(inner_max)));
            }
            Ast::Repeat { .. } => self.stacked_repeats += 1,
            _ => {}
        }
        if self.stacked_repeats > MAX_NESTING {
            return Err(self.reader.error(ErrorKind::TooDeep, start));
        }
        Ok(sub.repeat(min, max))
    }

    /// If there is none, it may still have moved the reader.
    fn repeat_operator(&mut self) -> Result<Option<Counts>, Error> {
        let start = self.reader.at;
        if self.reader.eat("*") {
            Ok(Some((0, None)))
        } else if self.eat(b'+') {
            Ok(Some((1, None)))
        } else if self.eat(b'?') {
            Ok(Some((0, Some(1))))
        } else if self.eat(b'{') {
            self.interval(start)
        } else {
            Ok(None)
        }
    }

    /// Reads from just after the brace. In ERE a brace that opens no interval is a literal.
    fn interval(&mut self, start: usize) -> Result<Option<Counts>, Error> {
        let min = self.reader.number(10, usize::MAX);
        let has_comma = self.reader.eat(",");
        let max = if has_comma { self.reader.number(10, usize::MAX) } else { min };
        let kind = if self.eat(b'}') {
            if has_comma || min.is_some() {
                let min = min.unwrap_or(0);
                return self.reader.check_counts(min, max, start).map(|()| Some((min, max)));
            }
            ErrorKind::BadInterval
        } else if self.reader.sees(",") {
            ErrorKind::BadInterval
        } else if !self.basic {
            return Ok(None);
        } else if self.reader.rest().contains(&b',') || self.reader.until(r"\}").is_some() {
            ErrorKind::BadInterval
        } else {
            ErrorKind::UnclosedInterval
        };
        Err(self.reader.error(kind, start))
    }

    fn atom(&mut self) -> Result<Ast, Error> {
        let start = self.reader.at;
        if self.eat(b'(') {
            return self.group(start);
        }
        if self.basic && self.eat(b')') {
            return Err(self.reader.error(ErrorKind::UnopenedGroup, start));
        }
        if let Some(text) = self.reader.text_in_all_forms(|byte| br"\.[*^$()|+?{".contains(&byte)) {
            return Ok(text);
        }
        let options = self.reader.options;
        let c = self.reader.next().expect("the branch has not ended");
        Ok(match char::from_u32(c) {
            Some('\\') => self.escape(start)?,
            Some('[') => Ast::class(bracket::parse(self.reader)?),
            Some('.') if options.multiline => Ast::Class(self.reader.any_but_lf()),
            Some('.') => Ast::Class(self.reader.any_char()),
            Some('$') if !self.basic || self.at_branch_end() => Ast::Look(options.line_end()),
            _ => self.reader.literal(c),
        })
    }

    fn group(&mut self, start: usize) -> Result<Ast, Error> {
        let outer_case = self.reader.options.ignore_case;
        let is_special = !self.basic && self.reader.options.extra_escapes && self.reader.eat("?");
        if is_special {
            if self.reader.eat("i") {
                self.reader.options.ignore_case = true;
            } else if self.reader.eat("-i") {
                self.reader.options.ignore_case = false;
            }
            if self.reader.eat(")") {
                return Ok(Ast::Empty);
            }
            if !self.reader.eat(":") {
                return Err(self.reader.error(ErrorKind::NeedsPerl, start));
            }
        }
        let index = (!is_special).then(|| self.reader.open_group(None));
        self.reader.descend(start)?;
        self.open_groups += 1;
        let sub = self.alternation()?;
        if !self.eat(b')') {
            return Err(self.reader.error(ErrorKind::UnclosedGroup, start));
        }
        self.open_groups -= 1;
        self.reader.ascend();
        self.reader.options.ignore_case = outer_case;
        let Some(index) = index else { return Ok(sub) };
        self.closed |= 1u16.checked_shl(index - self.reader.earlier_groups).unwrap_or(0);
        Ok(Ast::Group { index, sub: Box::new(sub) })
    }

    fn escape(&mut self, start: usize) -> Result<Ast, Error> {
        let reader = &mut *self.reader;
        let c = reader.next().ok_or_else(|| reader.error(ErrorKind::TrailingBackslash, start))?;
        let letter = u8::try_from(c).unwrap_or(0);
        let has_extras = reader.options.extra_escapes;
        if (has_extras || b"wWsS".contains(&letter))
            && let Some(set) = escape::class(reader, letter, start)?
        {
            return Ok(reader.class(set));
        }
        if has_extras && let Some(c) = escape::character(reader, letter, start)? {
            return Ok(reader.literal(c));
        }
        Ok(match letter {
            b'1'..=b'9' if self.closed >> (letter - b'0') & 1 == 1 => Ast::Backref {
                group: reader.earlier_groups + u32::from(letter - b'0'),
                folding: reader.folding(),
            },
            b'1'..=b'9' => return Err(reader.error(ErrorKind::BadBackref, start)),
            b'b' => escape::word_edge(reader, Sides::DIFFER),
            b'B' => escape::word_edge(reader, Sides::AGREE),
            b'<' => escape::word_edge(reader, Sides::ONLY_AHEAD),
            b'>' => escape::word_edge(reader, Sides::ONLY_BEHIND),
            b'`' => escape::text_edge(Sides::NOT_BEHIND),
            b'\'' => escape::text_edge(Sides::NOT_AHEAD),
            _ => reader.literal(c),
        })
    }
}
