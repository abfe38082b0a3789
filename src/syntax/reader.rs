//! The cursor that the parsers share, and what they note about a list of patterns as they read.

use super::classes::posix_class;
use super::{Ast, Char, CharSet, Error, ErrorKind, MAX_NESTING, MAX_REPEAT, Options};
use foldhash::HashMap;

#[derive(Default)]
pub struct Reader<'p> {
    /// The options in force here. Inline flags change `ignore_case` until their group ends.
    pub options: Options,
    pub at: usize,
    pub groups: Vec<Option<String>>,
    /// How many groups the earlier patterns of the list have. Each pattern counts its own from 1.
    pub earlier_groups: u32,
    pub arounds: u32,
    pub names_cr: bool,
    pub names_capital: bool,
    pub names_any_char: bool,
    /// There is a class that ignoring case would change, such as `[:upper:]`.
    pub names_cased_class: bool,
    /// Where `[:name:]` stands alone. As in GNU grep, any other mistake is reported first.
    pub class_outside_bracket: Option<usize>,
    pub saw_dangling_operator: bool,
    pub drops_dangling_operators: bool,
    text: &'p [u8],
    index: usize,
    depth: usize,
    all_cases: HashMap<Char, Ast>,
}

impl<'p> Reader<'p> {
    pub fn new(options: Options) -> Self {
        Self { options, ..Self::default() }
    }

    pub fn begin(&mut self, index: usize, text: &'p [u8]) {
        self.index = index;
        self.text = text;
        self.at = 0;
        self.depth = 0;
        self.earlier_groups = self.groups.len() as u32;
    }

    pub fn rest(&self) -> &'p [u8] {
        &self.text[self.at..]
    }

    pub fn peek(&self) -> Option<u8> {
        self.rest().first().copied()
    }

    pub fn sees(&self, prefix: &str) -> bool {
        self.rest().starts_with(prefix.as_bytes())
    }

    pub fn eat(&mut self, prefix: &str) -> bool {
        let found = self.sees(prefix);
        self.at += if found { prefix.len() } else { 0 };
        found
    }

    pub fn next(&mut self) -> Option<Char> {
        let (c, len) = self.options.encoding.char_at(self.text, self.at);
        self.at += len;
        (len > 0).then_some(c)
    }

    /// Consumes all up to and including `close`, and returns what stood before it.
    pub fn until(&mut self, close: &str) -> Option<&'p [u8]> {
        let rest = self.rest();
        let len = memchr::memmem::find(rest, close.as_bytes())?;
        self.at += len + close.len();
        Some(&rest[..len])
    }

    /// Reads at most `most` digits. A value that is too large saturates.
    pub fn number(&mut self, radix: u32, most: usize) -> Option<u32> {
        let mut value = None;
        for digit in self.rest().iter().take(most).map_while(|&byte| char::from(byte).to_digit(radix)) {
            value = Some(value.unwrap_or(0u32).saturating_mul(radix).saturating_add(digit));
            self.at += 1;
        }
        value
    }

    pub fn error(&self, kind: ErrorKind, offset: usize) -> Error {
        Error { kind, index: self.index, offset }
    }

    pub fn check_counts(&self, min: u32, max: Option<u32>, offset: usize) -> Result<(), Error> {
        match max.unwrap_or(min) {
            max if max < min => Err(self.error(ErrorKind::BadInterval, offset)),
            max if max > MAX_REPEAT => Err(self.error(ErrorKind::RepeatTooLarge, offset)),
            _ => Ok(()),
        }
    }

    pub fn descend(&mut self, offset: usize) -> Result<(), Error> {
        self.depth += 1;
        if self.depth > MAX_NESTING { Err(self.error(ErrorKind::TooDeep, offset)) } else { Ok(()) }
    }

    pub fn ascend(&mut self) {
        self.depth -= 1;
    }

    pub fn open_group(&mut self, name: Option<String>) -> u32 {
        self.groups.push(name);
        self.groups.len() as u32
    }

    /// Notes that the pattern spells out `c`.
    pub fn note(&mut self, c: Char) {
        self.names_any_char = true;
        self.names_cr |= c == Char::from('\r');
        self.names_capital |= char::from_u32(c).is_some_and(char::is_uppercase);
    }

    /// The members of `[:name:]`.
    pub fn named_class(&mut self, name: &[u8]) -> Option<CharSet> {
        let is_cased = matches!(name, b"upper" | b"lower");
        self.names_cased_class |= is_cased;
        let name = if is_cased && self.options.ignore_case { b"alpha" } else { name };
        posix_class(name, self.options.named_classes())
    }

    pub fn literal(&mut self, c: Char) -> Ast {
        self.note(c);
        if !self.options.ignore_case {
            return Ast::Char(c);
        }
        let encoding = self.options.encoding;
        self.all_cases
            .entry(c)
            .or_insert_with(|| Ast::class(CharSet::single(c).with_all_cases(encoding)))
            .clone()
    }

    /// The members that a bracket expression lists. Named classes are taken as they are, whatever the case.
    pub fn listed(&self, ranges: Vec<(Char, Char)>, classes: &[CharSet]) -> CharSet {
        let mut set = CharSet::new(ranges);
        if self.options.ignore_case {
            set = set.with_all_cases(self.options.encoding);
        }
        classes.iter().fold(set, |all, class| all.union(class))
    }

    /// What `[^…]` makes of a set.
    pub fn complement(&self, set: &CharSet) -> CharSet {
        set.complement(self.options.encoding)
    }

    pub fn any_char(&self) -> CharSet {
        CharSet::valid(self.options.encoding)
    }

    pub fn any_but_lf(&self) -> CharSet {
        self.complement(&CharSet::single('\n'.into()))
    }
}
