//! Regular expressions for programs.

use super::compiled::{Compiled, by_lines, whole_text_config};
use super::lazy::Lazy;
use super::lines::matching_lines;
use super::matches::Names;
use super::{Captures, Error, Match, Matches};
use crate::matcher::{Config, Matcher, Wanted};
use crate::syntax::replacement::{self, Groups, Piece};
use crate::syntax::{Encoding, Extent, Syntax};
use std::borrow::Cow;
use std::{fmt, io, iter};

/// A compiled regular expression. It is cheap to clone, and threads may share it without waiting for
/// each other.
///
/// A text is read as UTF-8, and may hold other bytes. `^` and `$` match at the edges of each line,
/// and `.` does not match LF, but `\s` and `[^a]` do. A line ends at LF alone, so CR is an ordinary
/// character. A match is the leftmost and longest, except in Perl's and Rust's syntax.
///
/// A search takes time linear in the text and cannot fail, unless it has to backtrack. It does for
/// a backreference, recursion, a condition, a verb, an atomic group or a possessive repeat of more than
/// one character, and for the [`captures`](Self::captures) inside a lookaround. Then it fails with
/// [`OverBudget`](crate::ErrorKind::OverBudget) once it has used up its [budget](RegexBuilder::budget).
///
/// ```
/// use kgrep::{RegexBuilder, Syntax};
///
/// let setting = RegexBuilder::new(r"(?<key>\w+)=(\d+)").syntax(Syntax::Perl).build()?;
/// let captures = setting.captures("retries=3 wait=40")?.expect("there is a match");
/// assert_eq!(captures.name("key").map(|key| key.as_bytes()), Some(&b"retries"[..]));
/// assert_eq!(setting.find_iter("retries=3 wait=40")?.count(), 2);
/// # Ok::<(), kgrep::Error>(())
/// ```
#[derive(Clone)]
pub struct Regex {
    builder: RegexBuilder,
    compiled: Compiled,
    names: Names,
}

impl Regex {
    /// Compiles an extended regular expression, as `kgrep PATTERN` does. [`RegexBuilder`] has the
    /// other syntaxes.
    ///
    /// ```
    /// assert!(kgrep::Regex::new(r"^\d{4}(-\d\d){2}$").is_ok());
    /// assert!(kgrep::Regex::new("(unclosed").is_err());
    /// ```
    pub fn new(pattern: &str) -> Result<Self, Error> {
        RegexBuilder::new(pattern).build()
    }

    /// Whether some part of the text matches.
    ///
    /// ```
    /// assert!(kgrep::Regex::new("colou?r")?.is_match("what color?")?);
    /// # Ok::<(), kgrep::Error>(())
    /// ```
    pub fn is_match(&self, text: &(impl AsRef<[u8]> + ?Sized)) -> Result<bool, Error> {
        self.compiled.is_match(text.as_ref())
    }

    /// The first match. The search reads little beyond what it needs to know where that ends.
    ///
    /// ```
    /// let found = kgrep::Regex::new("a|ab")?.find("cabs")?;
    /// assert_eq!(found.map(|found| found.range()), Some(1..3));
    /// # Ok::<(), kgrep::Error>(())
    /// ```
    pub fn find<'t>(&self, text: &'t (impl AsRef<[u8]> + ?Sized)) -> Result<Option<Match<'t>>, Error> {
        self.compiled.find_at(text.as_ref(), 0)
    }

    /// The first match that starts at byte `start` or later. Unlike in a slice, `^`, `\b` and lookbehind
    /// see the text before it. Past the end of the text there is none.
    ///
    /// ```
    /// let word = kgrep::Regex::new(r"\b\w+")?;
    /// assert_eq!(word.find_at("one two", 1)?.map(|found| found.range()), Some(4..7));
    /// # Ok::<(), kgrep::Error>(())
    /// ```
    pub fn find_at<'t>(
        &self,
        text: &'t (impl AsRef<[u8]> + ?Sized),
        start: usize,
    ) -> Result<Option<Match<'t>>, Error> {
        self.compiled.find_at(text.as_ref(), start)
    }

    /// All matches. They are found before this returns, so iterating cannot fail.
    ///
    /// ```
    /// let numbers = kgrep::Regex::new("[0-9]+")?.find_iter("3 by 40")?;
    /// assert_eq!(Vec::from_iter(numbers.map(|number| number.as_str())), ["3", "40"]);
    /// # Ok::<(), kgrep::Error>(())
    /// ```
    pub fn find_iter<'t>(&self, text: &'t (impl AsRef<[u8]> + ?Sized)) -> Result<Matches<'t>, Error> {
        self.compiled.all(text.as_ref())
    }

    /// The matches of [`find_iter`](Self::find_iter), found as they are asked for. An error is the last item.
    ///
    /// ```
    /// let text = "word ".repeat(1_000_000);
    /// let third = kgrep::Regex::new(r"\w+")?.find_lazily(&text).nth(2).transpose()?;
    /// assert_eq!(third.map(|word| word.start()), Some(10));
    /// # Ok::<(), kgrep::Error>(())
    /// ```
    pub fn find_lazily<'t>(
        &self,
        text: &'t (impl AsRef<[u8]> + ?Sized),
    ) -> impl Iterator<Item = Result<Match<'t>, Error>> {
        let mut matches = Lazy::new(&self.compiled, text.as_ref(), Wanted::Spans);
        iter::from_fn(move || matches.next_match())
    }

    /// The first match, with its capture groups. Inside a match they follow Perl's priorities.
    ///
    /// ```
    /// let captures = kgrep::Regex::new(r"(\w+)@(\w+)")?.captures("to ann@home")?.expect("it matches");
    /// assert_eq!(captures.get(1).map(|user| user.as_str()), Some("ann".into()));
    /// # Ok::<(), kgrep::Error>(())
    /// ```
    pub fn captures<'t>(&self, text: &'t (impl AsRef<[u8]> + ?Sized)) -> Result<Option<Captures<'t>>, Error> {
        self.compiled.captures(text.as_ref(), &self.names)
    }

    /// Each match with its groups, found as they are asked for. An error is the last item.
    ///
    /// ```
    /// let setting = kgrep::Regex::new(r"(\w+)=(\w+)")?;
    /// let mut keys = Vec::new();
    /// for captures in setting.captures_iter("a=1 b=2") {
    ///     keys.extend(captures?.get(1).map(|key| key.as_str()));
    /// }
    /// assert_eq!(keys, ["a", "b"]);
    /// # Ok::<(), kgrep::Error>(())
    /// ```
    pub fn captures_iter<'t>(
        &self,
        text: &'t (impl AsRef<[u8]> + ?Sized),
    ) -> impl Iterator<Item = Result<Captures<'t>, Error>> {
        let mut matches = Lazy::new(&self.compiled, text.as_ref(), Wanted::Groups);
        iter::from_fn(move || matches.next_captures(&self.names))
    }

    /// The text with each match replaced. As for `--replace`, `$0` stands for the match, `$1` and `${name}`
    /// for a group, and `$$` for a dollar sign. A group that the pattern lacks is an error.
    ///
    /// ```
    /// let date = kgrep::Regex::new(r"(\d+)/(\d+)/(\d{4})")?;
    /// assert_eq!(date.replace_all("due 09/04/2031", "$3-$2-$1")?, "due 2031-04-09");
    /// assert!(date.replace_all("due 09/04/2031", "$4").is_err());
    /// # Ok::<(), kgrep::Error>(())
    /// ```
    pub fn replace_all<'t>(&self, text: &'t str, replacement: &str) -> Result<Cow<'t, str>, Error> {
        let pieces = replacement::parse(replacement.as_bytes(), &self.names, Groups::Numbered)
            .map_err(Error::of_replacement)?;
        let needs_groups = pieces.iter().any(|piece| matches!(piece, Piece::Group(1..)));
        let wanted = if needs_groups { Wanted::Groups } else { Wanted::Spans };
        let mut matches = Lazy::new(&self.compiled, text.as_bytes(), wanted);

        let mut new = String::new();
        let mut copied = None;
        // Matches and groups lie between characters, and so do the pieces of the replacement.
        while let Some(found) = matches.next_match().transpose()? {
            if copied.is_none() {
                new.reserve(text.len());
            }
            new.push_str(&text[copied.unwrap_or(0)..found.start()]);
            copied = Some(found.end());
            for piece in &pieces {
                new.push_str(match *piece {
                    Piece::Text(ref literal) => str::from_utf8(literal).expect("it was cut from a string"),
                    Piece::Group(0) => &text[found.range()],
                    Piece::Group(number) | Piece::List(number) => {
                        matches.group_of_last(number).map_or("", |span| &text[span])
                    }
                });
            }
        }
        let Some(copied) = copied else { return Ok(text.into()) };
        new.push_str(&text[copied..]);
        Ok(new.into())
    }

    /// The parts of the text before, between and after the matches. An error is the last item.
    ///
    /// ```
    /// let fields: Result<Vec<&str>, _> = kgrep::Regex::new(" *, *")?.split("a, b ,,c").collect();
    /// assert_eq!(fields?, ["a", "b", "", "c"]);
    /// # Ok::<(), kgrep::Error>(())
    /// ```
    pub fn split<'t>(&self, text: &'t str) -> impl Iterator<Item = Result<&'t str, Error>> {
        let mut matches = self.find_lazily(text);
        let mut next_start = Some(0);
        iter::from_fn(move || {
            let start = next_start.take()?;
            let Some(outcome) = matches.next() else { return Some(Ok(&text[start..])) };
            Some(outcome.map(|found| {
                next_start = Some(found.end());
                &text[start..found.start()]
            }))
        })
    }

    /// The lines of a reader that have a match, as grep selects them: each is searched alone. A line comes
    /// with its number, from 1, and without its LF. The reader needs no buffer, and memory grows only with
    /// the longest line.
    ///
    /// An error of the reader is the last item. A line that runs out of budget gives an [`io::Error`] that
    /// holds an [`Error`], and the search goes on.
    ///
    /// ```
    /// let log = "ok\nerror: disk full\nok\n".as_bytes();
    /// let errors: std::io::Result<Vec<_>> = kgrep::Regex::new("^error")?.matching_lines(log).collect();
    /// assert_eq!(errors?, [(2, b"error: disk full".to_vec())]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn matching_lines<R: io::Read>(
        &self,
        reader: R,
    ) -> impl Iterator<Item = io::Result<(u64, Vec<u8>)>> + use<R> {
        let compiled = match self.compiled.matcher().is_multiline() {
            true => self.builder.compile(&by_lines(&self.builder.config)),
            false => Ok(self.compiled.clone()),
        };
        matching_lines(compiled, reader)
    }
}

impl fmt::Debug for Regex {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Regex").field(&self.builder.pattern).finish()
    }
}

/// Compiles a [`Regex`] with options.
///
/// ```
/// let answer = kgrep::RegexBuilder::new("yes|no").ignore_case(true).whole_line(true).build()?;
/// assert_eq!(answer.find("not now\nNo\n")?.map(|found| found.range()), Some(8..10));
/// # Ok::<(), kgrep::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct RegexBuilder {
    pattern: String,
    config: Config,
}

impl RegexBuilder {
    /// Starts from the options of [`Regex::new`].
    ///
    /// ```
    /// assert!(kgrep::RegexBuilder::new("a+").build()?.is_match("banana")?);
    /// # Ok::<(), kgrep::Error>(())
    /// ```
    pub fn new(pattern: &str) -> Self {
        Self { pattern: pattern.into(), config: whole_text_config() }
    }

    /// The notation that the pattern is in. The default is [`Syntax::Extended`].
    ///
    /// ```
    /// let price = kgrep::RegexBuilder::new(r"(?<=\$)\d+").syntax(kgrep::Syntax::Perl).build()?;
    /// assert_eq!(price.find("2 for $5")?.map(|found| found.range()), Some(7..8));
    /// # Ok::<(), kgrep::Error>(())
    /// ```
    pub fn syntax(&mut self, syntax: Syntax) -> &mut Self {
        self.config.options.syntax = syntax;
        self
    }

    /// Ignores case, as `-i` does.
    ///
    /// ```
    /// assert!(kgrep::RegexBuilder::new("été").ignore_case(true).build()?.is_match("ÉTÉ")?);
    /// # Ok::<(), kgrep::Error>(())
    /// ```
    pub fn ignore_case(&mut self, yes: bool) -> &mut Self {
        self.config.options.ignore_case = yes;
        self
    }

    /// Matches only whole lines, as `-x` does.
    ///
    /// ```
    /// assert!(!kgrep::RegexBuilder::new("no").whole_line(true).build()?.is_match("not now")?);
    /// # Ok::<(), kgrep::Error>(())
    /// ```
    pub fn whole_line(&mut self, yes: bool) -> &mut Self {
        self.config.options.extent = if yes { Extent::Line } else { Extent::Anywhere };
        self
    }

    /// The steps that backtracking may take on one text, or on each of its lines if no match can cross
    /// them. The default is a few seconds' worth.
    ///
    /// ```
    /// let doubled = kgrep::RegexBuilder::new(r"^(.+)\1$").budget(10_000).build()?;
    /// assert!(doubled.is_match("bonbon")?);
    /// # Ok::<(), kgrep::Error>(())
    /// ```
    pub fn budget(&mut self, steps: u64) -> &mut Self {
        self.config.budget = steps;
        self
    }

    /// Compiles the pattern. A mistake in it, or a limit passed, is [`Invalid`](crate::ErrorKind::Invalid).
    ///
    /// ```
    /// assert!(kgrep::RegexBuilder::new("a{2,1}").build().is_err());
    /// ```
    pub fn build(&self) -> Result<Regex, Error> {
        let compiled = self.compile(&self.config)?;
        Ok(Regex { builder: self.clone(), names: compiled.matcher().groups().into(), compiled })
    }

    fn compile(&self, config: &Config) -> Result<Compiled, Error> {
        let matcher = Matcher::new(&[&self.pattern], config).map_err(Error::of_pattern)?;
        if matcher.encoding() != Encoding::Utf8 {
            return Err(Error::invalid("the pattern can match a part of a character"));
        }
        Ok(Compiled::new(matcher))
    }
}
