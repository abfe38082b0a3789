//! A pattern's capture groups, and how other parts of it refer to them.
//!
//! Numbers here count from 1 in each pattern. In the tree they count through a whole list of patterns.

use crate::syntax::chars::Encoding;
use crate::syntax::error::{Error, ErrorKind};
use crate::syntax::reader::Reader;
use crate::syntax::tree::Ast;
use foldhash::HashMap;

pub const MALFORMED_G: &str =
    r"\g is not followed by a braced, angle-bracketed, or quoted name/number or by a plain number";

#[derive(Default)]
pub struct Groups {
    /// The number of the group that was opened last. Each branch of `(?|…)` sets it back.
    pub last: u32,
    pub count: u32,
    /// The groups of each name, in the order of the pattern.
    pub by_name: HashMap<String, Vec<u32>>,
    /// Some part of the pattern depends on a later one.
    pub has_references: bool,
    pub has_skips_to_marks: bool,
    pub has_calls: bool,
    /// The inside of the first group of each number. They are kept only if there are calls.
    pub bodies: HashMap<u32, Ast>,
}

#[derive(Clone, Copy)]
pub enum Target<'p> {
    Number(u32),
    Name(&'p str),
}

impl Groups {
    pub fn open(&mut self) -> u32 {
        self.last += 1;
        self.count = self.count.max(self.last);
        self.last
    }

    /// The groups that a reference means. There are none if it is a mistake.
    pub fn resolve(&self, target: Target) -> Vec<u32> {
        match target {
            Target::Number(number) => Vec::from_iter((1..=self.count).contains(&number).then_some(number)),
            Target::Name(name) => self.by_name.get(name).cloned().unwrap_or_default(),
        }
    }

    /// Reads `3`, or `-1` for the last group opened, or `+1` for the next. One that leads outside the
    /// pattern gives a number that no group has.
    pub fn read_number(&self, reader: &mut Reader) -> Option<u32> {
        let start = reader.at;
        let sign = ["-", "+"].into_iter().find(|sign| reader.eat(sign));
        let Some(number) = reader.number(10, usize::MAX) else {
            reader.at = start;
            return None;
        };
        Some(match sign {
            None => number,
            Some("-") if (1..=self.last).contains(&number) => self.last + 1 - number,
            Some("+") if number > 0 => self.last.saturating_add(number),
            Some(_) => u32::MAX,
        })
    }

    /// Reads a number or a name, and the `close` after it.
    pub fn read_target<'p>(&self, reader: &mut Reader<'p>, close: &str) -> Result<Target<'p>, Error> {
        let start = reader.at;
        skip_blanks_in_braces(reader, close);
        let Some(number) = self.read_number(reader) else {
            return read_name(reader, close).map(Target::Name);
        };
        skip_blanks_in_braces(reader, close);
        if reader.eat(close) {
            return Ok(Target::Number(number));
        }
        let message = if close == ")" { "missing closing parenthesis for condition" } else { MALFORMED_G };
        Err(reader.error(ErrorKind::Perl(message), start))
    }
}

/// Reads a name and the `close` after it.
pub fn read_name<'p>(reader: &mut Reader<'p>, close: &str) -> Result<&'p str, Error> {
    let start = reader.at;
    skip_blanks_in_braces(reader, close);
    let is_utf8 = reader.options.encoding == Encoding::Utf8;
    let is_in_name = |c: char| c == '_' || (c.is_alphanumeric() && (is_utf8 || c.is_ascii()));
    let name_start = reader.at;
    let rest = reader.rest();
    let mut name_end = name_start;
    while reader.next().and_then(char::from_u32).is_some_and(is_in_name) {
        name_end = reader.at;
    }
    reader.at = name_end;
    skip_blanks_in_braces(reader, close);
    match str::from_utf8(&rest[..name_end - name_start]) {
        Ok("") => Err(reader.error(ErrorKind::Perl("subpattern name expected"), start)),
        Ok(name) if name.starts_with(char::is_numeric) => {
            Err(reader.error(ErrorKind::Perl("subpattern name must start with a non-digit"), start))
        }
        Ok(name) if reader.eat(close) => Ok(name),
        _ => Err(reader.error(ErrorKind::BadGroupName, start)),
    }
}

fn skip_blanks_in_braces(reader: &mut Reader, close: &str) {
    if close == "}" {
        reader.skip_blanks();
    }
}
