//! What can be wrong with a pattern, and where.

use super::{MAX_NESTING, MAX_REPEAT};
use std::fmt;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    pub kind: ErrorKind,
    /// Which pattern of the list.
    pub index: usize,
    /// The byte of that pattern to point at.
    pub offset: usize,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    UnclosedGroup,
    UnopenedGroup,
    UnclosedBracket,
    /// The pattern ends right after `[` or `[^`.
    BareBracket,
    UnclosedInterval,
    BadInterval,
    RepeatTooLarge,
    NothingToRepeat,
    BadRange,
    BadClassName,
    BadCollatingElement,
    ClassOutsideBracket,
    TrailingBackslash,
    BadBackref,
    BadEscape,
    BadCodePoint,
    BadProperty,
    BadGroupName,
    BadGroupFlag,
    KeepOutInLookaround,
    TooDeep,
    /// Perl syntax in a POSIX pattern.
    NeedsPerl,
    DuplicateGroupName,
    /// A mistake that only Perl's syntax allows for, in words.
    Perl(&'static str),
    Unsupported(&'static str),
    /// What `regex-syntax` has found: in a few words, and with the pattern quoted and marked.
    Rust {
        cause: String,
        report: String,
    },
    NotUtf8,
    /// The pattern spells out this byte, which ends a line, and matches may not cross lines.
    TerminatorInLine(u8),
    NulInText,
}

impl ErrorKind {
    /// GNU grep's words for the same mistake, where it has any.
    pub fn gnu_message(&self) -> Option<&'static str> {
        Some(match self {
            Self::UnclosedGroup => r"Unmatched ( or \(",
            Self::UnopenedGroup => r"Unmatched ) or \)",
            Self::UnclosedBracket => "Unmatched [, [^, [:, [., or [=",
            Self::BareBracket => "Invalid regular expression",
            Self::UnclosedInterval => r"Unmatched \{",
            Self::BadInterval => r"Invalid content of \{\}",
            Self::RepeatTooLarge => "Regular expression too big",
            Self::BadRange => "Invalid range end",
            Self::BadClassName => "Invalid character class name",
            Self::BadCollatingElement => "Invalid collation character",
            Self::ClassOutsideBracket => "character class syntax is [[:space:]], not [:space:]",
            Self::TrailingBackslash => "Trailing backslash",
            Self::BadBackref => "Invalid back reference",
            Self::TooDeep => "stack overflow",
            _ => return None,
        })
    }

    /// PCRE2's words for the same mistake, which GNU grep passes on.
    pub fn pcre2_message(&self) -> String {
        String::from(match self {
            Self::UnclosedGroup => "missing closing parenthesis",
            Self::UnopenedGroup => "unmatched closing parenthesis",
            Self::UnclosedBracket => "missing terminating ] for character class",
            Self::BadInterval => "numbers out of order in {} quantifier",
            Self::NothingToRepeat => "quantifier does not follow a repeatable item",
            Self::BadRange => "range out of order in character class",
            Self::BadClassName => "unknown POSIX class name",
            Self::ClassOutsideBracket => "POSIX named classes are supported only within a class",
            Self::TrailingBackslash => r"\ at end of pattern",
            Self::BadBackref => "reference to non-existent subpattern",
            Self::BadEscape => r"unrecognized character follows \",
            Self::BadCodePoint => r"character code point value in \x{} or \o{} is too large",
            Self::BadProperty => r"unknown property after \P or \p",
            Self::BadGroupName => "syntax error in subpattern name (missing terminator?)",
            Self::DuplicateGroupName => "two named subpatterns have the same name (PCRE2_DUPNAMES not set)",
            Self::BadGroupFlag => "unrecognized character after (? or (?-",
            Self::KeepOutInLookaround => {
                r"\K is not allowed in lookarounds (but see PCRE2_EXTRA_ALLOW_LOOKAROUND_BSK)"
            }
            _ => return self.to_string(),
        })
    }

    /// What ripgrep says of the same mistake. Editors show these messages, and some look into them.
    pub fn ripgrep_message(&self) -> String {
        let (problem, advice) = match self {
            Self::Rust { cause, report }
                if cause.contains("backreferences") || cause.contains("look-around") =>
            {
                (
                    report.clone(),
                    "Consider enabling PCRE2 with the --pcre2 flag, which can handle backreferences\nand look-around.",
                )
            }
            Self::Rust { report, .. } => return report.clone(),
            Self::TerminatorInLine(byte) => (
                format!("the literal {:?} is not allowed in a regex", char::from(*byte).to_string()),
                "Consider enabling multiline mode with the --multiline flag (or -U for short).\n\
                 When multiline mode is enabled, new line characters can be matched.",
            ),
            Self::NulInText => (
                r#"pattern contains "\0" but it is impossible to match"#.to_owned(),
                "Consider enabling text mode with the --text flag (or -a for short). Otherwise,\n\
                 binary detection is enabled and matching a NUL byte is impossible.",
            ),
            _ => return self.to_string(),
        };
        format!("{problem}\n\n{advice}")
    }
}

impl fmt::Display for ErrorKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::UnclosedGroup => "this parenthesis is never closed",
            Self::UnopenedGroup => "this parenthesis closes no group",
            Self::UnclosedBracket | Self::BareBracket => "this bracket is never closed",
            Self::UnclosedInterval => "this brace is never closed",
            Self::BadInterval => "a repeat count must be {n}, {n,}, {,m} or {n,m}, with n at most m",
            Self::RepeatTooLarge => {
                return write!(f, "this repeat count is too large: the limit is {MAX_REPEAT}");
            }
            Self::NothingToRepeat => "this operator has nothing to repeat",
            Self::BadRange => "a range must go from a character up to a character",
            Self::BadClassName => "no character class has this name",
            Self::BadCollatingElement => "a collating element must be one character",
            Self::ClassOutsideBracket => "a character class goes inside brackets: [[:space:]], not [:space:]",
            Self::TrailingBackslash => "the pattern ends in a backslash",
            Self::BadBackref => "this reference names no group that it can see",
            Self::BadEscape => "this escape is unknown or incomplete",
            Self::BadCodePoint => "no character has this number",
            Self::BadProperty => "no Unicode property has this name",
            Self::BadGroupName => "a group's name is letters, digits and _, not starting with a digit",
            Self::BadGroupFlag => "unknown flag or kind of group",
            Self::KeepOutInLookaround => r"\K is not allowed in a lookaround",
            Self::TooDeep => return write!(f, "nesting is too deep: the limit is {MAX_NESTING} levels"),
            Self::NeedsPerl => "this kind of group is Perl syntax: add -P",
            Self::DuplicateGroupName => "another group has this name: (?J) allows that",
            Self::Perl(message) => message,
            Self::Unsupported(what) => return write!(f, "{what} is not supported"),
            Self::Rust { cause, .. } => cause,
            Self::NotUtf8 => "pattern given is not valid UTF-8",
            Self::TerminatorInLine(_) => "the pattern holds a line's end, which only --multiline can match",
            Self::NulInText => "the pattern holds NUL, which only --text can match",
        })
    }
}
