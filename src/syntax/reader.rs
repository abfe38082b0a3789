//! The cursor that the parsers share, and what they note about a list of patterns as they read.

use super::chars::{canonical_forms, start_of_last_letter};
use super::classes::{Classes, posix_class};
use super::named::Named;
use super::{Ast, Char, CharSet, Encoding, Error, ErrorKind, Folding, MAX_NESTING, MAX_REPEAT, Options};
use foldhash::{HashMap, HashSet};

#[derive(Default)]
pub struct Reader<'p> {
    /// The options in force here. Inline flags change `ignore_case` until their group ends.
    pub options: Options,
    /// Ignoring case never makes a character of ASCII equal to one beyond it.
    pub keeps_ascii_case_apart: bool,
    /// Bytes beyond ASCII have cases too.
    pub takes_bytes_for_latin_1: bool,
    /// The text keeps its CRs, and Perl's `.`, `^` and `$` take one for a line's end.
    pub is_cr_a_newline: bool,
    /// The text is cut at NUL, so an LF at its end is a part of it.
    pub may_end_in_lf: bool,
    pub at: usize,
    pub groups: Vec<Option<String>>,
    /// How many groups the earlier patterns of the list have. Each pattern counts its own from 1.
    pub earlier_groups: u32,
    pub arounds: u32,
    pub named: Named,
    /// Where `[:name:]` stands alone. As in GNU grep, any other mistake is reported first.
    pub class_outside_bracket: Option<usize>,
    pub saw_dangling_operator: bool,
    pub drops_dangling_operators: bool,
    text: &'p [u8],
    index: usize,
    depth: usize,
    all_cases: HashMap<(Char, Folding), Ast>,
    /// A long list names the same few classes again and again, and needs only one copy of each.
    known_sets: HashSet<CharSet>,
    /// Literal text that starts before this offset has only one form, or only one is wanted.
    one_form_until: usize,
}

/// What stands between the brackets of a bracket expression.
#[derive(Default)]
pub struct Listing {
    pub is_negated: bool,
    pub ranges: Vec<(Char, Char)>,
    pub classes: Vec<CharSet>,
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
        self.one_form_until =
            if self.options.uses_canonical_forms() && !text.is_ascii() { 0 } else { text.len() };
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

    pub fn eat_any(&mut self, prefixes: &[&str]) -> bool {
        prefixes.iter().any(|prefix| self.eat(prefix))
    }

    pub fn skip_blanks(&mut self) {
        while self.eat_any(&[" ", "\t"]) {}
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

    pub fn number_among_blanks(&mut self, radix: u32) -> Option<u32> {
        self.skip_blanks();
        let number = self.number(radix, usize::MAX);
        self.skip_blanks();
        number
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

    /// The members of `[:name:]`.
    pub fn named_class(&mut self, name: &[u8], classes: Classes) -> Option<CharSet> {
        let is_cased = matches!(name, b"upper" | b"lower");
        if is_cased {
            self.named.cased_class();
        }
        let name = if is_cased && self.options.ignore_case { b"alpha" } else { name };
        posix_class(name, classes)
    }

    pub fn literal(&mut self, c: Char) -> Ast {
        self.named.literal(c);
        let folding = self.folding();
        if folding == Folding::None {
            return Ast::Char(c);
        }
        let all_cases = || Ast::class(folding.closure(&CharSet::single(c)));
        self.all_cases.entry((c, folding)).or_insert_with(all_cases).clone()
    }

    /// Reads the literal text that comes next, if it has several canonical forms. It ends before a
    /// byte that `is_special`.
    pub fn text_in_all_forms(&mut self, is_special: impl Fn(u8) -> bool) -> Option<Ast> {
        if self.at < self.one_form_until {
            return None;
        }
        let rest = self.rest();
        let len = rest.iter().position(|&byte| is_special(byte)).unwrap_or(rest.len());
        let mut text = rest[..len].utf8_chunks().next()?.valid();
        // A repeat takes only the last letter, which is then read on its own.
        let may_be_repeated =
            matches!(rest[text.len()..], [b'*' | b'+' | b'?' | b'{', ..] | [b'\\', b'+' | b'?' | b'{', ..]);
        if may_be_repeated && let start @ 1.. = start_of_last_letter(text) {
            text = &text[..start];
        }
        let Some(forms) = canonical_forms(text) else {
            self.one_form_until = self.at + text.len();
            return None;
        };
        self.at += text.len();
        let branches =
            forms.iter().map(|form| Ast::concat(form.chars().map(|c| self.literal(c.into())).collect()));
        Some(Ast::alternate(branches.collect()))
    }

    /// A class that an escape such as `\w` stands for.
    pub fn class(&mut self, set: CharSet) -> Ast {
        self.named.class(&set);
        Ast::class(self.shared(set))
    }

    fn shared(&mut self, set: CharSet) -> CharSet {
        if let Some(known) = self.known_sets.get(&set) {
            return known.clone();
        }
        self.known_sets.insert(set.clone());
        set
    }

    /// The set of a bracket expression. Named classes are taken as they are, whatever the case.
    pub fn bracket_set(&mut self, listing: Listing) -> CharSet {
        let ends: Vec<Char> = listing.ranges.iter().flat_map(|&(from, to)| [from, to]).collect();
        let set = self.folding().closure(&CharSet::new(listing.ranges));
        let set = listing.classes.iter().fold(set, |all, class| all.union(class));
        if listing.is_negated {
            ends.iter().for_each(|&c| self.named.mention(c));
            return self.shared(self.complement(&set));
        }
        ends.iter().for_each(|&c| self.named.literal(c));
        listing.classes.iter().for_each(|class| self.named.class(class));
        if ends.contains(&'\r'.into()) {
            self.named.sets_with_cr.push(set.clone());
        }
        self.shared(set)
    }

    /// Which characters count as the same here.
    pub fn folding(&self) -> Folding {
        match self.options.encoding {
            _ if !self.options.ignore_case => Folding::None,
            Encoding::Bytes if self.takes_bytes_for_latin_1 => Folding::Latin1,
            Encoding::Utf8 if self.keeps_ascii_case_apart => Folding::AsciiApart,
            encoding => Folding::Usual(encoding),
        }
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
