//! Recursive descent: alternatives, sequences, repeats and atoms. The files beside this one add the
//! methods for groups, escapes and brackets.

use super::calls::{Linker, recurses_at_once};
use super::flags::{ClassKind, EmptyMatches, Flags, Settings};
use super::lower;
use super::references::{Groups, Target};
use crate::syntax::classes::{Classes, word_chars};
use crate::syntax::error::{Error, ErrorKind};
use crate::syntax::escape::text_edge;
use crate::syntax::reader::Reader;
use crate::syntax::tree::{Ast, Condition, Control, Look, Sides, Verb};
use foldhash::HashSet;

/// What `(?x)` ignores, beyond ASCII's spaces.
const OTHER_SPACES: [u32; 5] = [0x85, 0x200E, 0x200F, 0x2028, 0x2029];

pub struct Parser<'r, 'p> {
    pub reader: &'r mut Reader<'p>,
    pub flags: Flags,
    pub settings: Settings,
    /// Those that have been read so far.
    pub groups: Groups,
    /// Those of the whole pattern, on the second reading.
    pub all_groups: Option<Groups>,
    /// The groups that a backreference or a condition looks at, as numbered in the tree.
    pub referenced: HashSet<u32>,
    /// Between `\Q` and `\E`.
    pub quoting: bool,
    pub open_lookarounds: usize,
    /// How often `(*THEN)` has stood so far.
    pub thens: usize,
}

pub enum Atom {
    Repeatable(Ast),
    /// An anchor, a verb, or a group that only sets flags.
    Single(Ast),
}

impl<'r, 'p> Parser<'r, 'p> {
    pub fn new(reader: &'r mut Reader<'p>, all_groups: Option<Groups>) -> Self {
        Self {
            flags: Flags::new(&reader.options),
            reader,
            settings: Settings::default(),
            groups: Groups::default(),
            all_groups,
            referenced: HashSet::default(),
            quoting: false,
            open_lookarounds: 0,
            thens: 0,
        }
    }

    pub fn pattern(&mut self) -> Result<Ast, Error> {
        let ast = self.with_own_flags(|parser| {
            parser.settings = Settings::read(parser.reader)?;
            parser.reader.takes_bytes_for_latin_1 = parser.settings.unicode_classes;
            parser.alternation()
        })?;
        if self.reader.rest().is_empty() {
            Ok(ast)
        } else {
            self.fail(ErrorKind::UnopenedGroup, self.reader.at)
        }
    }

    /// Links the calls, applies the settings, and tells the reader of the groups.
    pub fn finish(mut self, ast: Ast) -> Result<Ast, Error> {
        let first_group = self.reader.groups.len();
        self.reader.groups.resize(first_group + self.groups.count as usize, None);
        for (name, numbers) in &self.groups.by_name {
            numbers.iter().for_each(|&number| {
                self.reader.groups[first_group + number as usize - 1] = Some(name.clone())
            });
        }

        let (routines, mut trees) = if self.groups.has_calls {
            self.groups.bodies.insert(0, ast.clone());
            Linker::new(&self.groups.bodies, &self.referenced).link(&ast)
        } else {
            (Vec::new(), vec![ast])
        };
        if recurses_at_once(&trees) {
            return self.refuse("recursive call could loop indefinitely", 0);
        }
        for tree in
            trees.iter_mut().filter(|tree| tree.nodes().any(|node| matches!(node, Ast::Around { .. })))
        {
            let forward = lower::read_lookbehinds_forward(tree, &|group| self.referenced.contains(&group));
            *tree = lower::number_lookarounds(&forward, &mut self.reader.arounds);
        }

        let has_verbs = trees.iter().any(|tree| tree.has_verb(|_| true));
        let opening = match has_verbs && self.settings.tries_every_start {
            true => Ast::control(Control::Verb(Verb::TryEveryStart), Vec::new()),
            false => Ast::Empty,
        };
        let closing = self.final_test();
        trees[0] = Ast::concat(vec![opening, std::mem::replace(&mut trees[0], Ast::Empty), closing]);
        Ok(if has_verbs || !routines.is_empty() {
            Ast::control(Control::Program { routines }, trees)
        } else {
            trees.remove(0)
        })
    }

    /// What must hold where a match ends.
    pub fn final_test(&self) -> Ast {
        let not_empty = || lower::test_against(Condition::IsEmpty);
        match self.settings.empty_matches {
            EmptyMatches::Allowed => Ast::Empty,
            EmptyMatches::Never => not_empty(),
            EmptyMatches::NotAtSearchStart => {
                Ast::alternate(vec![not_empty(), lower::test_against(Condition::AtSearchStart)])
            }
        }
    }

    /// Fails with PCRE2's words for a mistake.
    pub fn refuse<T>(&self, message: &'static str, offset: usize) -> Result<T, Error> {
        self.fail(ErrorKind::Perl(message), offset)
    }

    pub fn fail<T>(&self, kind: ErrorKind, offset: usize) -> Result<T, Error> {
        Err(self.reader.error(kind, offset))
    }

    /// Undoes what `read` does to the flags.
    pub fn with_own_flags<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        let flags = self.flags;
        let ignore_case = self.reader.options.ignore_case;
        let keeps_ascii_case_apart = self.reader.keeps_ascii_case_apart;
        let outcome = read(self);
        self.flags = flags;
        self.reader.options.ignore_case = ignore_case;
        self.reader.keeps_ascii_case_apart = keeps_ascii_case_apart;
        outcome
    }

    /// The groups that the reference at `offset` means, as numbered in the tree. There is at least one,
    /// which on the first reading is a stand-in.
    pub fn resolve(&mut self, target: Target, offset: usize) -> Result<Vec<u32>, Error> {
        self.groups.has_references = true;
        let numbers = self.all_groups.as_ref().map_or(vec![1], |all| all.resolve(target));
        if numbers.is_empty() {
            return self.fail(ErrorKind::BadBackref, offset);
        }
        Ok(numbers.into_iter().map(|number| self.reader.earlier_groups + number).collect())
    }

    /// As [`Self::resolve`], for a reference to what the groups have captured.
    pub fn resolve_captures(&mut self, target: Target, offset: usize) -> Result<Vec<u32>, Error> {
        let groups = self.resolve(target, offset)?;
        self.referenced.extend(&groups);
        Ok(groups)
    }

    /// Of several groups with one name, it means the first that is set.
    pub fn backreference(&mut self, target: Target, offset: usize) -> Result<Ast, Error> {
        let groups = self.resolve_captures(target, offset)?;
        let folding = self.reader.folding();
        let choices = groups.iter().enumerate().map(|(index, &group)| {
            let earlier = &groups[..index];
            let guard = if earlier.is_empty() {
                Ast::Empty
            } else {
                lower::test_against(Condition::IsSet(earlier.to_vec()))
            };
            Ast::concat(vec![guard, Ast::Backref { group, folding }])
        });
        Ok(Ast::alternate(choices.collect()))
    }

    pub fn call(&mut self, target: Target, offset: usize) -> Result<Ast, Error> {
        self.groups.has_references = true;
        self.groups.has_calls = true;
        let group = if matches!(target, Target::Number(0)) { 0 } else { self.resolve(target, offset)?[0] };
        Ok(Ast::control(Control::Call(group as usize), Vec::new()))
    }

    pub fn alternation(&mut self) -> Result<Ast, Error> {
        self.alternation_with(|_| {})
    }

    /// `between` comes before each alternative but the first.
    pub fn alternation_with(&mut self, mut between: impl FnMut(&mut Self)) -> Result<Ast, Error> {
        let thens_before = self.thens;
        let mut branches = vec![self.branch()?];
        while self.reader.eat("|") {
            between(self);
            branches.push(self.branch()?);
        }
        if branches.len() > 1 && self.thens > thens_before {
            // Those verbs are now taken care of, and do not concern the alternatives around these.
            self.thens = thens_before;
            branches =
                branches.into_iter().map(|branch| Ast::control(Control::Branch, vec![branch])).collect();
        }
        Ok(Ast::alternate(branches))
    }

    pub fn branch(&mut self) -> Result<Ast, Error> {
        let mut parts = Vec::new();
        loop {
            self.skip_filler()?;
            match self.reader.peek() {
                None => break,
                Some(b'|' | b')') if !self.quoting => break,
                _ => {}
            }
            parts.push(match self.atom()? {
                Atom::Repeatable(atom) => self.repeated(atom)?,
                Atom::Single(atom) => atom,
            });
        }
        Ok(Ast::concat(parts))
    }

    /// Skips what matches nothing: comments, the marks around a quotation, and `(?x)`'s spaces.
    pub fn skip_filler(&mut self) -> Result<(), Error> {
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
                reader
                    .until(")")
                    .ok_or_else(|| reader.error(ErrorKind::Perl("missing ) after (?# comment"), start))?;
            } else if !self.flags.extended {
                return Ok(());
            } else if reader.eat("#") {
                let newline = self.settings.newline.chars();
                while reader.next().is_some_and(|c| !newline.contains(c)) {}
            } else if !reader
                .next()
                .is_some_and(|c| matches!(c, 0x09..=0x0D | 0x20) || OTHER_SPACES.contains(&c))
            {
                reader.at = start;
                return Ok(());
            }
        }
    }

    fn repeated(&mut self, atom: Ast) -> Result<Ast, Error> {
        self.skip_filler()?;
        let Some((min, max)) = self.counts()? else { return Ok(atom) };
        self.skip_filler()?;
        if !self.quoting && self.reader.eat("+") {
            return Ok(lower::atomic(atom.repeat(min, max)));
        }
        let is_inverted = !self.quoting && self.reader.eat("?");
        let greedy = is_inverted == self.flags.ungreedy;
        Ok(if max == Some(min) {
            atom.repeat(min, max)
        } else {
            Ast::Repeat { sub: Box::new(atom), min, max, greedy }
        })
    }

    /// Reads a repeat operator, if one comes next. A brace that opens none is a literal.
    pub fn counts(&mut self) -> Result<Option<(u32, Option<u32>)>, Error> {
        let reader = &mut *self.reader;
        let start = reader.at;
        match reader.next().filter(|_| !self.quoting).and_then(char::from_u32) {
            Some('*') => return Ok(Some((0, None))),
            Some('+') => return Ok(Some((1, None))),
            Some('?') => return Ok(Some((0, Some(1)))),
            Some('{') => {
                let min = reader.number_among_blanks(10);
                let max = if reader.eat(",") { reader.number_among_blanks(10) } else { min };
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

    fn atom(&mut self) -> Result<Atom, Error> {
        let start = self.reader.at;
        if self.counts()?.is_some() {
            return self.fail(ErrorKind::NothingToRepeat, start);
        }
        for (class, sides) in [("[[:<:]]", Sides::ONLY_AHEAD), ("[[:>:]]", Sides::ONLY_BEHIND)] {
            if !self.quoting && self.reader.eat(class) {
                return Ok(Atom::Repeatable(self.word_edge(sides)));
            }
        }
        let c = self.reader.next().expect("the branch has not ended");
        Ok(Atom::Repeatable(match char::from_u32(c).filter(|_| !self.quoting) {
            Some('(') => return self.parenthesized(start),
            Some('\\') => return self.escape(start),
            Some('^') => return Ok(Atom::Single(self.line_edge(Sides::NOT_BEHIND))),
            Some('$') => return Ok(Atom::Single(self.line_edge(Sides::NOT_AHEAD))),
            Some('[') => Ast::class(self.bracket(start)?),
            Some('.') if self.flags.dot_all => Ast::Class(self.reader.any_char()),
            Some('.') => self.not_newline(),
            _ => self.reader.literal(c),
        }))
    }

    pub fn classes(&self, kind: ClassKind) -> Classes {
        self.flags.classes(kind, &self.settings, self.reader.options.encoding)
    }

    pub fn word_edge(&self, sides: Sides) -> Ast {
        Ast::Look(Look::new(word_chars(self.classes(ClassKind::Words)), sides))
    }

    pub fn not_newline(&self) -> Ast {
        self.settings.newline.other_char(&self.reader.any_char())
    }

    /// `^` or `$`.
    fn line_edge(&self, sides: Sides) -> Ast {
        if !self.flags.multiline {
            return text_edge(sides);
        }
        let edge = self.settings.newline.edge(sides);
        if sides == Sides::NOT_AHEAD || !self.reader.may_end_in_lf {
            return edge;
        }
        // No line starts after a newline that ends the text.
        Ast::concat(vec![edge, Ast::alternate(vec![text_edge(Sides::NOT_BEHIND), text_edge(Sides::AHEAD)])])
    }
}
