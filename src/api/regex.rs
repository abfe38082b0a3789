//! Regular expressions for programs.

use super::compiled::{Compiled, config, option_methods, search_methods};
use super::{Captures, Error, Match, Matches};
use crate::matcher::{Config, Matcher, Wanted};
use crate::syntax::{Extent, Syntax};
use std::fmt;

/// A compiled regular expression. It is cheap to clone, and threads may share it.
///
/// A text is read as UTF-8, and may hold other bytes. `^` and `$` match at the edges of each line,
/// and `.` does not match LF, but `\s` and `[^a]` do. A line ends at LF alone, so CR is an ordinary
/// character. A match is the leftmost and longest, except in Perl's syntax.
///
/// A search takes time linear in the text and cannot fail, unless it has to backtrack. It does for
/// a backreference, an atomic group or a possessive repeat of more than one character, and for the
/// [`captures`](Self::captures) inside a lookaround. Then it fails with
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
    pattern: String,
    compiled: Compiled,
}

impl Regex {
    /// Compiles an extended regular expression, as `kgrep PATTERN` does. [`RegexBuilder`] has the
    /// other syntaxes.
    pub fn new(pattern: &str) -> Result<Self, Error> {
        RegexBuilder::new(pattern).build()
    }

    search_methods!();

    /// The first match, with its capture groups. Inside a match they follow Perl's priorities.
    pub fn captures<'t>(&self, text: &'t (impl AsRef<[u8]> + ?Sized)) -> Result<Option<Captures<'t>>, Error> {
        let text = text.as_ref();
        let names = self.compiled.matcher().groups();
        let found = self.compiled.find(text, Wanted::FirstWithGroups)?;
        Ok(found.spans.into_iter().next().map(|whole| {
            let groups =
                std::iter::once(Some(whole)).chain(found.groups.into_iter().take(names.len())).collect();
            Captures { text, groups, names: names.into() }
        }))
    }
}

impl fmt::Debug for Regex {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Regex").field(&self.pattern).finish()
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
    pub fn new(pattern: &str) -> Self {
        Self { pattern: pattern.into(), config: config() }
    }

    /// The notation that the pattern is in. The default is [`Syntax::Extended`].
    pub fn syntax(&mut self, syntax: Syntax) -> &mut Self {
        self.config.options.syntax = syntax;
        self
    }

    option_methods!();

    /// Compiles the pattern. A mistake in it, or a limit passed, is [`Invalid`](crate::ErrorKind::Invalid).
    pub fn build(&self) -> Result<Regex, Error> {
        let matcher = Matcher::new(&[&self.pattern], &self.config).map_err(Error::of_pattern)?;
        Ok(Regex { pattern: self.pattern.clone(), compiled: Compiled::new(matcher) })
    }
}
