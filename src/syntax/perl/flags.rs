//! Options that a pattern sets for itself: `(?i)` and its kin, and `(*UTF)` and its kin at the start.

use super::newline::Newline;
use crate::syntax::chars::Encoding;
use crate::syntax::classes::Classes;
use crate::syntax::error::{Error, ErrorKind};
use crate::syntax::options::Options;
use crate::syntax::reader::Reader;

/// They hold until their group ends. So do the flags for case, which the [`Reader`] keeps.
#[derive(Clone, Copy, Default)]
pub struct Flags {
    pub multiline: bool,
    pub dot_all: bool,
    pub extended: bool,
    /// `(?xx)`: spaces in brackets are ignored too.
    pub extended_brackets: bool,
    pub no_capture: bool,
    pub ungreedy: bool,
    pub duplicate_names: bool,
    ascii: AsciiOnly,
}

/// The classes that `(?a)` has confined to ASCII.
#[derive(Clone, Copy, Default)]
struct AsciiOnly {
    digits: bool,
    spaces: bool,
    words: bool,
    posix: bool,
    posix_digits: bool,
}

#[derive(Clone, Copy)]
pub enum ClassKind {
    Digits,
    Spaces,
    Words,
    Posix,
    PosixDigits,
}

/// They hold for the whole pattern.
#[derive(Clone, Copy, Default)]
pub struct Settings {
    /// `(*UCP)`: even `\d` follows Unicode, and so do bytes, as Latin-1.
    pub unicode_classes: bool,
    pub newline: Newline,
    /// `\R` is only CR, LF or both.
    pub line_break_is_crlf: bool,
    pub empty_matches: EmptyMatches,
    pub tries_every_start: bool,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum EmptyMatches {
    #[default]
    Allowed,
    NotAtSearchStart,
    Never,
}

/// Whether `(*UTF)` is among the options that a pattern starts with.
pub fn asks_for_utf8(pattern: &[u8]) -> bool {
    let mut leading =
        pattern.split_inclusive(|&byte| byte == b')').take_while(|item| item.starts_with(b"(*"));
    leading.any(|item| item == b"(*UTF)" || item == b"(*UTF8)")
}

impl Settings {
    pub fn read(reader: &mut Reader) -> Result<Self, Error> {
        let mut settings = Self {
            unicode_classes: reader.options.perl_implies_ucp_and_crlf
                && reader.options.encoding == Encoding::Utf8,
            newline: if reader.is_cr_a_newline { Newline::AnyCrLf } else { Newline::Lf },
            ..Self::default()
        };
        loop {
            let start = reader.at;
            let name = if reader.eat("(*") { reader.until(")") } else { None };
            match name.unwrap_or_default() {
                b"UCP" => settings.unicode_classes = true,
                b"LF" => settings.newline = Newline::Lf,
                b"CR" => settings.newline = Newline::Cr,
                b"NUL" => settings.newline = Newline::Nul,
                b"CRLF" => settings.newline = Newline::CrLf,
                b"ANYCRLF" => settings.newline = Newline::AnyCrLf,
                b"ANY" => settings.newline = Newline::Any,
                b"BSR_ANYCRLF" => settings.line_break_is_crlf = true,
                b"BSR_UNICODE" => settings.line_break_is_crlf = false,
                b"NOTEMPTY" => settings.empty_matches = EmptyMatches::Never,
                b"NOTEMPTY_ATSTART" => settings.empty_matches = EmptyMatches::NotAtSearchStart,
                b"NO_START_OPT" => settings.tries_every_start = true,
                b"CASELESS_RESTRICT" => reader.keeps_ascii_case_apart = true,
                b"TURKISH_CASING" => {
                    return Err(reader.error(ErrorKind::Unsupported("(*TURKISH_CASING)"), start));
                }
                // The encoding is settled before this. The others tune parts of PCRE2 that are not here.
                b"UTF" | b"UTF8" | b"NO_JIT" | b"NO_AUTO_POSSESS" | b"NO_DOTSTAR_ANCHOR" => {}
                name if is_limit(name) => {}
                _ => {
                    reader.at = start;
                    return Ok(settings);
                }
            }
        }
    }
}

fn is_limit(item: &[u8]) -> bool {
    let limits = ["LIMIT_MATCH=", "LIMIT_DEPTH=", "LIMIT_HEAP=", "LIMIT_RECURSION="];
    let number = limits.iter().find_map(|limit| item.strip_prefix(limit.as_bytes()));
    number.is_some_and(|digits| !digits.is_empty() && digits.iter().all(u8::is_ascii_digit))
}

impl Flags {
    pub fn new(options: &Options) -> Self {
        Self { multiline: options.multiline, dot_all: options.dot_matches_lf, ..Self::default() }
    }

    pub fn classes(&self, kind: ClassKind, settings: &Settings, encoding: Encoding) -> Classes {
        let is_unicode_anyway =
            encoding == Encoding::Utf8 && !matches!(kind, ClassKind::Digits | ClassKind::PosixDigits);
        let is_confined = match kind {
            ClassKind::Digits => self.ascii.digits,
            ClassKind::Spaces => self.ascii.spaces,
            ClassKind::Words => self.ascii.words,
            ClassKind::Posix => self.ascii.posix,
            ClassKind::PosixDigits => self.ascii.posix_digits,
        };
        if (settings.unicode_classes || is_unicode_anyway) && !is_confined {
            Classes::Unicode
        } else {
            Classes::Ascii
        }
    }

    /// Reads from just after `(?` up to the `:` or `)` that ends a list of flags.
    pub fn read(&mut self, reader: &mut Reader, group_start: usize) -> Result<(), Error> {
        let resets = reader.eat("^");
        if resets {
            *self = Self {
                ungreedy: self.ungreedy,
                duplicate_names: self.duplicate_names,
                ascii: self.ascii,
                ..Self::default()
            };
            reader.options.ignore_case = false;
            reader.keeps_ascii_case_apart = false;
        }
        let mut on = true;
        loop {
            let at = reader.at;
            let letter = reader.peek().ok_or_else(|| reader.error(ErrorKind::UnclosedGroup, group_start))?;
            if letter == b':' || letter == b')' {
                return Ok(());
            }
            reader.at += 1;
            match letter {
                b'-' if on && !resets => on = false,
                b'-' => return Err(reader.error(ErrorKind::Perl("invalid hyphen in option setting"), at)),
                b'P' => return Err(reader.error(ErrorKind::Perl("unrecognized character after (?P"), at)),
                b'i' => reader.options.ignore_case = on,
                b'r' => reader.keeps_ascii_case_apart = on,
                b'm' => self.multiline = on,
                b's' => self.dot_all = on,
                b'n' => self.no_capture = on,
                b'U' => self.ungreedy = on,
                b'J' => self.duplicate_names = on,
                b'x' => {
                    self.extended = on;
                    self.extended_brackets = reader.sees("x") && on;
                    while reader.eat("x") {}
                }
                b'a' => self.ascii.chosen_by(reader).into_iter().for_each(|flag| *flag = on),
                _ => return Err(reader.error(ErrorKind::BadGroupFlag, at)),
            }
        }
    }
}

impl AsciiOnly {
    /// Reads the capital that may follow the flag `a`.
    fn chosen_by(&mut self, reader: &mut Reader) -> Vec<&mut bool> {
        let Self { digits, spaces, words, posix, posix_digits } = self;
        match ["D", "S", "W", "P", "T"].into_iter().find(|capital| reader.eat(capital)) {
            Some("D") => vec![digits],
            Some("S") => vec![spaces],
            Some("W") => vec![words],
            Some("P") => vec![posix, posix_digits],
            Some(_) => vec![posix_digits],
            None => vec![digits, spaces, words, posix, posix_digits],
        }
    }
}
