//! Perl syntax, as PCRE2 defines it: groups, flags, repeats and references.
//!
//! What only looks irregular is lowered here. A lookaround of one character becomes a [`Look`],
//! and a possessive repeat of one character becomes a repeat and a `Look`.

mod escape;

use super::escape::{text_edge, word_edge};
use super::reader::Reader;
use super::{Ast, CharSet, Encoding, Error, ErrorKind, Look, Sides};

#[derive(Clone, Copy, Default)]
struct Flags {
    multiline: bool,
    dot_all: bool,
    extended: bool,
    /// `(?xx)`: spaces in brackets are ignored too.
    extended_brackets: bool,
    no_capture: bool,
    ungreedy: bool,
}

enum Target<'p> {
    Number(u32),
    Name(&'p [u8]),
}

struct Parser<'r, 'p> {
    reader: &'r mut Reader<'p>,
    flags: Flags,
    /// Between `\Q` and `\E`.
    quoting: bool,
    open_arounds: usize,
    /// Each backreference with its offset. A reference may come before its group, so the tree
    /// holds an index into this list until the pattern ends.
    references: Vec<(Target<'p>, usize)>,
}

pub fn parse(reader: &mut Reader) -> Result<Ast, Error> {
    let options = reader.options;
    let flags = Flags { multiline: options.multiline, dot_all: options.dot_matches_lf, ..Flags::default() };
    // These only ask for what a UTF-8 search does anyway.
    let idle_options = ["(*UTF)", "(*UTF8)", "(*UCP)"];
    while options.encoding == Encoding::Utf8 && idle_options.iter().any(|option| reader.eat(option)) {}
    let mut parser = Parser { reader, flags, quoting: false, open_arounds: 0, references: Vec::new() };
    let ast = parser.alternation()?;
    parser.reader.options = options;
    if !parser.reader.rest().is_empty() {
        return Err(parser.reader.error(ErrorKind::UnopenedGroup, parser.reader.at));
    }
    let groups = parser.resolve_references()?;
    Ok(if groups.is_empty() { ast } else { with_groups(&ast, &groups) })
}

/// Puts the number of its group in each backreference.
fn with_groups(ast: &Ast, groups: &[u32]) -> Ast {
    match *ast {
        Ast::Backref { group, ignore_case } => Ast::Backref { group: groups[group as usize], ignore_case },
        _ => ast.map(|child| with_groups(child, groups)),
    }
}

fn not_before(set: CharSet) -> Ast {
    Ast::Look(Look::new(set, Sides::NOT_AHEAD))
}

/// `(?>…)`, without the backtracker where the tree has no choice to forget or repeats one character.
fn atomic(ast: Ast) -> Ast {
    if let Ast::Repeat { sub, min, max, greedy: true } = &ast
        && let Some(set) = sub.as_set()
    {
        let stopped_early = Ast::concat(vec![ast.clone(), not_before(set)]);
        return match *max {
            None => stopped_early,
            Some(max) if max == *min => ast,
            Some(max) => Ast::alternate(vec![sub.clone().repeat(max, Some(max)), stopped_early]),
        };
    }
    let has_choice = ast.nodes().any(|node| matches!(node, Ast::Alternate(_) | Ast::Repeat { .. }));
    if has_choice { Ast::Atomic(Box::new(ast)) } else { ast }
}

impl<'p> Parser<'_, 'p> {
    fn own_groups(&self) -> &[Option<String>] {
        &self.reader.groups[self.reader.earlier_groups as usize..]
    }

    fn group_named(&self, name: &[u8]) -> Option<u32> {
        let has_name = |group: &Option<String>| group.as_ref().is_some_and(|own| own.as_bytes() == name);
        self.own_groups().iter().position(has_name).map(|index| index as u32 + 1)
    }

    fn resolve_references(&self) -> Result<Vec<u32>, Error> {
        let resolve = |(target, offset): &(Target, usize)| {
            let number = match *target {
                Target::Number(number) => {
                    Some(number).filter(|&n| n >= 1 && n as usize <= self.own_groups().len())
                }
                Target::Name(name) => self.group_named(name),
            };
            let group = number.map(|number| self.reader.earlier_groups + number);
            group.ok_or_else(|| self.reader.error(ErrorKind::BadBackref, *offset))
        };
        self.references.iter().map(resolve).collect()
    }

    fn alternation(&mut self) -> Result<Ast, Error> {
        let mut branches = vec![self.branch()?];
        while self.reader.eat("|") {
            branches.push(self.branch()?);
        }
        Ok(Ast::alternate(branches))
    }

    fn branch(&mut self) -> Result<Ast, Error> {
        let mut parts = Vec::new();
        loop {
            self.skip_filler()?;
            match self.reader.peek() {
                None => break,
                Some(b'|' | b')') if !self.quoting => break,
                _ => {}
            }
            let is_anchor = matches!(
                self.reader.rest(),
                [b'^' | b'$', ..] | [b'\\', b'A' | b'b' | b'B' | b'K' | b'z' | b'Z', ..]
            ) && !self.quoting;
            if let Some(atom) = self.atom()? {
                parts.push(if is_anchor { atom } else { self.repeated(atom)? });
            }
        }
        Ok(Ast::concat(parts))
    }

    /// Skips what matches nothing: comments, the marks around a quotation, and `(?x)`'s spaces.
    fn skip_filler(&mut self) -> Result<(), Error> {
        loop {
            let reader = &mut *self.reader;
            let start = reader.at;
            if reader.eat(r"\E") {
                self.quoting = false;
            } else if self.quoting {
                return Ok(());
            } else if reader.eat(r"\Q") {
                self.quoting = true;
            } else if reader.eat("(?#") {
                reader.until(")").ok_or_else(|| reader.error(ErrorKind::UnclosedGroup, start))?;
            } else if self.flags.extended && matches!(reader.peek(), Some(b'\t'..=b'\r' | b' ')) {
                reader.at += 1;
            } else if self.flags.extended && reader.sees("#") {
                reader.at += memchr::memchr(b'\n', reader.rest()).unwrap_or(reader.rest().len());
            } else {
                return Ok(());
            }
        }
    }

    fn repeated(&mut self, atom: Ast) -> Result<Ast, Error> {
        self.skip_filler()?;
        let Some((min, max)) = self.counts()? else { return Ok(atom) };
        self.skip_filler()?;
        if !self.quoting && self.reader.eat("+") {
            return Ok(atomic(atom.repeat(min, max)));
        }
        let greedy = (!self.quoting && self.reader.eat("?")) == self.flags.ungreedy;
        Ok(if max == Some(min) {
            atom.repeat(min, max)
        } else {
            Ast::Repeat { sub: Box::new(atom), min, max, greedy }
        })
    }

    fn counts(&mut self) -> Result<Option<(u32, Option<u32>)>, Error> {
        let reader = &mut *self.reader;
        let start = reader.at;
        match reader.next().filter(|_| !self.quoting).and_then(char::from_u32) {
            Some('*') => return Ok(Some((0, None))),
            Some('+') => return Ok(Some((1, None))),
            Some('?') => return Ok(Some((0, Some(1)))),
            Some('{') => {
                let min = reader.number(10, usize::MAX);
                let max = if reader.eat(",") { reader.number(10, usize::MAX) } else { min };
                if min.or(max).is_some() && reader.eat("}") {
                    let min = min.unwrap_or(0);
                    return reader.check_counts(min, max, start).map(|()| Some((min, max)));
                }
            }
            _ => {}
        }
        reader.at = start;
        Ok(None)
    }

    /// Returns nothing for a group that only sets flags.
    fn atom(&mut self) -> Result<Option<Ast>, Error> {
        let start = self.reader.at;
        if self.counts()?.is_some() {
            return Err(self.reader.error(ErrorKind::NothingToRepeat, start));
        }
        if !self.quoting {
            for (class, sides) in [("[[:<:]]", Sides::ONLY_AHEAD), ("[[:>:]]", Sides::ONLY_BEHIND)] {
                if self.reader.eat(class) {
                    return Ok(Some(word_edge(self.reader, sides)));
                }
            }
        }
        let lines = super::Options { multiline: self.flags.multiline, ..self.reader.options };
        let c = self.reader.next().expect("the branch has not ended");
        Ok(Some(match char::from_u32(c).filter(|_| !self.quoting) {
            Some('(') => return self.group(start),
            Some('[') => Ast::class(escape::bracket(self.reader, self.flags.extended_brackets)?),
            Some('.') if self.flags.dot_all => Ast::Class(self.reader.any_char()),
            Some('.') => Ast::Class(self.reader.any_but_lf()),
            Some('^') => Ast::Look(lines.line_start()),
            Some('$') => Ast::Look(lines.line_end()),
            Some('\\') => self.escape(start)?,
            _ => self.reader.literal(c),
        }))
    }

    fn group(&mut self, start: usize) -> Result<Option<Ast>, Error> {
        let outer = (self.flags, self.reader.options);
        if let Some(kind) = unsupported_group(self.reader.rest()) {
            return Err(self.reader.error(kind, start));
        }
        let arounds = [("?=", true, false), ("?!", true, true), ("?<=", false, false), ("?<!", false, true)];
        let ast = if let Some((_, ahead, negated)) = arounds.into_iter().find(|kind| self.reader.eat(kind.0))
        {
            self.open_arounds += 1;
            let sub = self.body(start)?;
            self.open_arounds -= 1;
            self.around(sub, ahead, negated)
        } else if self.reader.eat("?>") {
            atomic(self.body(start)?)
        } else if self.reader.eat("*F)") || self.reader.eat("*FAIL)") {
            Ast::never()
        } else if self.reader.eat("?P=") {
            self.named_reference(")", start)?
        } else if let Some(name) = self.group_name()? {
            self.capture(Some(name), start)?
        } else if self.reader.eat("?") {
            self.read_flags(start)?;
            if self.reader.eat(")") {
                return Ok(None);
            }
            self.reader.at += 1;
            self.body(start)?
        } else if self.flags.no_capture {
            self.body(start)?
        } else {
            self.capture(None, start)?
        };
        (self.flags, self.reader.options) = outer;
        Ok(Some(ast))
    }

    fn body(&mut self, start: usize) -> Result<Ast, Error> {
        self.reader.descend(start)?;
        let sub = self.alternation()?;
        self.reader.ascend();
        if self.reader.eat(")") { Ok(sub) } else { Err(self.reader.error(ErrorKind::UnclosedGroup, start)) }
    }

    fn capture(&mut self, name: Option<String>, start: usize) -> Result<Ast, Error> {
        let index = self.reader.open_group(name);
        Ok(Ast::Group { index, sub: Box::new(self.body(start)?) })
    }

    fn around(&mut self, sub: Ast, ahead: bool, negated: bool) -> Ast {
        if let Some(set) = sub.as_set() {
            let sides = if negated { Sides::NOT_AHEAD } else { Sides::AHEAD };
            return Ast::Look(Look::new(set, if ahead { sides } else { sides.mirrored() }));
        }
        self.reader.arounds += 1;
        Ast::Around { id: self.reader.arounds - 1, ahead, negated, sub: Box::new(sub) }
    }

    fn group_name(&mut self) -> Result<Option<String>, Error> {
        let forms = [("?<", ">"), ("?P<", ">"), ("?'", "'")];
        let Some((_, close)) = forms.into_iter().find(|form| self.reader.eat(form.0)) else {
            return Ok(None);
        };
        let start = self.reader.at;
        let name = self.reader.until(close).and_then(|name| str::from_utf8(name).ok()).filter(|name| {
            name.starts_with(|c: char| !c.is_ascii_digit())
                && name.chars().all(|c| c.is_alphanumeric() || c == '_')
                && self.group_named(name.as_bytes()).is_none()
        });
        name.map(|name| Some(name.to_owned()))
            .ok_or_else(|| self.reader.error(ErrorKind::BadGroupName, start))
    }

    /// Reads up to the `:` or `)` that ends a list of flags.
    fn read_flags(&mut self, start: usize) -> Result<(), Error> {
        let reader = &mut *self.reader;
        let flags = &mut self.flags;
        if reader.eat("^") {
            *flags = Flags { ungreedy: flags.ungreedy, ..Flags::default() };
            reader.options.ignore_case = false;
        }
        let mut on = true;
        loop {
            match reader.peek() {
                None => return Err(reader.error(ErrorKind::UnclosedGroup, start)),
                Some(b':' | b')') => return Ok(()),
                Some(b'-') if on => on = false,
                Some(b'i') => reader.options.ignore_case = on,
                Some(b'm') => flags.multiline = on,
                Some(b's') => flags.dot_all = on,
                Some(b'n') => flags.no_capture = on,
                Some(b'U') => flags.ungreedy = on,
                Some(b'x') => {
                    flags.extended = on;
                    flags.extended_brackets = on && reader.sees("xx");
                    reader.at += usize::from(reader.sees("xx"));
                }
                Some(b'J') => {
                    return Err(reader.error(ErrorKind::Unsupported("(?J), for duplicate names,"), start));
                }
                Some(_) => return Err(reader.error(ErrorKind::BadGroupFlag, reader.at)),
            }
            reader.at += 1;
        }
    }

    fn reference(&mut self, target: Target<'p>, start: usize) -> Ast {
        self.references.push((target, start));
        Ast::Backref { group: self.references.len() as u32 - 1, ignore_case: self.reader.options.ignore_case }
    }

    fn named_reference(&mut self, close: &str, start: usize) -> Result<Ast, Error> {
        let name = self.reader.until(close).ok_or_else(|| self.reader.error(ErrorKind::BadBackref, start))?;
        Ok(self.reference(Target::Name(name), start))
    }

    /// `\g1`, `\g{-1}` or `\g{name}`, from just after the `g`.
    fn g_reference(&mut self, start: usize) -> Result<Ast, Error> {
        let opened = self.own_groups().len() as u32;
        let reader = &mut *self.reader;
        if matches!(reader.peek(), Some(b'<' | b'\'')) {
            return Err(reader.error(ErrorKind::Recursion, start));
        }
        let braced = reader.eat("{");
        let back = reader.eat("-");
        let forward = reader.eat("+");
        let number = match reader.number(10, usize::MAX) {
            None if braced && !back && !forward => return self.named_reference("}", start),
            Some(0) | None => 0,
            Some(_) if braced && !reader.eat("}") => 0,
            Some(distance) if back => (opened + 1).saturating_sub(distance),
            Some(distance) if forward => opened.saturating_add(distance),
            Some(number) => number,
        };
        Ok(self.reference(Target::Number(number), start))
    }

    fn escape(&mut self, start: usize) -> Result<Ast, Error> {
        if matches!(self.reader.peek(), Some(b'1'..=b'9')) {
            let cannot_be_octal = matches!(self.reader.peek(), Some(b'8' | b'9'));
            let number = self.reader.number(10, usize::MAX).unwrap_or(0);
            if number < 10 || cannot_be_octal || number as usize <= self.own_groups().len() {
                return Ok(self.reference(Target::Number(number), start));
            }
        }
        self.reader.at = start + 1;
        let forms = [("k<", ">"), ("k'", "'"), ("k{", "}")];
        if let Some((_, close)) = forms.into_iter().find(|form| self.reader.eat(form.0)) {
            return self.named_reference(close, start);
        }
        if self.reader.eat("g") {
            return self.g_reference(start);
        }
        if self.reader.eat("Z") {
            let lf = Ast::Char('\n'.into()).repeat(0, Some(1));
            return Ok(self.around(Ast::concat(vec![lf, text_edge(Sides::NOT_AHEAD)]), true, false));
        }
        if self.open_arounds > 0 && self.reader.sees("K") {
            return Err(self.reader.error(ErrorKind::KeepOutInLookaround, start));
        }
        escape::outside_bracket(self.reader, start)
    }
}

/// Names the construct that follows an opening parenthesis, if kgrep does not have it.
fn unsupported_group(text: &[u8]) -> Option<ErrorKind> {
    Some(ErrorKind::Unsupported(match text {
        [b'?', b'R' | b'&' | b'0'..=b'9', ..]
        | [b'?', b'+' | b'-', b'0'..=b'9', ..]
        | [b'?', b'P', b'>', ..] => {
            return Some(ErrorKind::Recursion);
        }
        _ if text.starts_with(b"?(DEFINE)") => return Some(ErrorKind::Recursion),
        _ if text.starts_with(b"*F)") || text.starts_with(b"*FAIL)") => return None,
        [b'?', b'(', ..] => "a conditional group",
        [b'?', b'|', ..] => "a branch reset group",
        [b'?', b'C', ..] => "a callout",
        [b'?', b'*', ..] | [b'?', b'<', b'*', ..] => "a non-atomic lookaround",
        [b'*', b':' | b'A'..=b'Z' | b'a'..=b'z', ..] => "a backtracking control verb or (*…) option",
        _ => return None,
    }))
}
