//! How a pattern is to be read.

use super::chars::{CharSet, Encoding};
use super::classes::{Classes, word_chars};
use super::tree::{Ast, Look, Sides};

/// The notation that a pattern is written in.
///
/// ```
/// let dots = kgrep::RegexBuilder::new("a.b").syntax(kgrep::Syntax::Fixed).build()?;
/// assert!(!dots.is_match("a+b")?);
/// # Ok::<(), kgrep::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Syntax {
    /// POSIX basic regular expressions, as in `grep -G`.
    Basic,
    /// POSIX extended regular expressions, as in `grep -E`.
    #[default]
    Extended,
    /// Plain strings, as in `grep -F`.
    Fixed,
    /// Perl's syntax and priorities, as in `grep -P`.
    Perl,
    /// The syntax and priorities of the `regex` crate, as in ripgrep.
    Rust,
}

/// How much of a line a match must cover.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Extent {
    #[default]
    Anywhere,
    Word,
    Line,
}

#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub syntax: Syntax,
    pub encoding: Encoding,
    pub extent: Extent,
    pub ignore_case: bool,
    /// The text holds several lines: `^` and `$` match at each LF, and `.` stops there.
    pub multiline: bool,
    /// In Perl's and Rust's syntax, `.` matches LF too.
    pub dot_matches_lf: bool,
    /// In Rust's syntax it is an error to spell out NUL, since a file that has one is not searched.
    pub refuses_nul: bool,
    /// Literal text matches both composed and decomposed, except in Perl's and Rust's syntax.
    pub equates_forms: bool,
    /// Perl's syntax is read as if it began with `(*UCP)`, and across lines that end in CRLF, with
    /// `(*ANYCRLF)` too.
    pub perl_implies_ucp_and_crlf: bool,
    /// BRE and ERE have `\d`, `\t`, `\xHH`, `\p{…}`, `(?:…)` and `(?i)`, which POSIX leaves undefined.
    pub extra_escapes: bool,
    /// Whose `\w` and `\s` the POSIX syntaxes have. Perl's are always Unicode's.
    pub classes: Classes,
    /// An operator with nothing to repeat is left out of [the matches shown](super::Pattern::shown).
    pub hides_dangling_operators: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            syntax: Syntax::default(),
            encoding: Encoding::default(),
            extent: Extent::default(),
            ignore_case: false,
            multiline: false,
            dot_matches_lf: false,
            refuses_nul: false,
            equates_forms: false,
            perl_implies_ucp_and_crlf: false,
            extra_escapes: true,
            classes: Classes::Unicode,
            hides_dangling_operators: false,
        }
    }
}

impl Options {
    /// With all that POSIX leaves open settled as GNU grep settles it.
    pub fn as_in_gnu_grep(self) -> Self {
        Self { extra_escapes: false, classes: Classes::Glibc, hides_dangling_operators: true, ..self }
    }

    /// The classes that apply to this syntax.
    pub(super) fn named_classes(&self) -> Classes {
        match self.syntax {
            _ if self.encoding == Encoding::Bytes => Classes::Ascii,
            Syntax::Perl | Syntax::Rust => Classes::Unicode,
            _ => self.classes,
        }
    }

    /// Whether literal text stands for its [canonical forms](super::canonical_forms).
    pub fn uses_canonical_forms(&self) -> bool {
        self.equates_forms
            && self.encoding == Encoding::Utf8
            && !matches!(self.syntax, Syntax::Perl | Syntax::Rust)
    }

    /// The members of `\w`.
    pub fn word_chars(&self) -> CharSet {
        word_chars(self.named_classes())
    }

    pub fn line_start(&self) -> Look {
        Look::new(self.line_chars(), Sides::NOT_BEHIND)
    }

    pub fn line_end(&self) -> Look {
        Look::new(self.line_chars(), Sides::NOT_AHEAD)
    }

    fn line_chars(&self) -> CharSet {
        if self.multiline { CharSet::single('\n'.into()).inverse() } else { CharSet::everything() }
    }

    /// The assertions that `-w` or `-x` puts before and after a match.
    pub fn edge_assertions(&self) -> Option<(Look, Look)> {
        match self.extent {
            Extent::Anywhere => None,
            Extent::Line => Some((self.line_start(), self.line_end())),
            Extent::Word => {
                let word = self.word_chars();
                Some((Look::new(word.clone(), Sides::NOT_BEHIND), Look::new(word, Sides::NOT_AHEAD)))
            }
        }
    }

    /// Puts [those assertions](Self::edge_assertions) around a tree.
    pub fn with_edges(&self, ast: Ast) -> Ast {
        match self.edge_assertions() {
            Some((before, after)) => Ast::concat(vec![Ast::Look(before), ast, Ast::Look(after)]),
            None => ast,
        }
    }
}
