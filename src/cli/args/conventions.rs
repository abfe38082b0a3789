//! The plain options that no argument sets, only a personality.

#[derive(Clone, Copy, Default)]
pub struct Conventions {
    pub manual: Manual,
    /// What `--version` prints before kgrep's own version, and after it.
    pub version: [&'static str; 2],

    pub characters: Characters,
    /// Reads what POSIX leaves undefined as GNU grep does, and words a pattern's errors as it does.
    pub has_gnu_syntax: bool,
    /// Tells a file's encoding from its bytes.
    pub guesses_encodings: bool,
    /// Reads a list of patterns or wildcards as any editor may have saved it, and not byte for byte.
    pub tidies_lists: bool,
    /// A line that is not valid in the locale's encoding makes its file binary.
    pub hides_invalid_lines: bool,

    /// Reads nothing when the patterns plainly select nothing, and leaves each file at its first
    /// selected line when the output is thrown away. Scripts can see both.
    pub takes_gnu_shortcuts: bool,
    /// Reads standard input to its end even when the answer is known.
    pub drains_stdin: bool,
    pub closed_pipe: ClosedPipe,
    pub uses_index: bool,

    pub colors: ColorScheme,
    /// A terminal gets headings and line numbers without asking.
    pub dresses_terminal: bool,
    /// Control characters are written out, in messages and on a terminal.
    pub escapes_controls: bool,
    /// Gives hints, suggests options, and shows that a long search is alive.
    pub gives_advice: bool,
}

/// Whose help is shown.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Manual {
    #[default]
    Kgrep,
    Grep,
}

/// Whether a character is a byte or a UTF-8 sequence, unless an option says.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Characters {
    #[default]
    ByLocale,
    /// Only `LC_ALL=C`, which nobody sets by accident, asks for bytes.
    Utf8UnlessForcedToC,
}

/// What happens when the reader of the output goes away.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum ClosedPipe {
    /// SIGPIPE ends the process, or if the caller ignores that, an error does.
    #[default]
    RaisesSignal,
    EndsQuietly,
}

/// Which colours are used, and which variables of the environment have a say.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum ColorScheme {
    #[default]
    Kgrep,
    Gnu,
}
