//! The plain options that no argument sets, only a personality.

use crate::input::{Detection, Unpacking};
use crate::print::Layout;

#[derive(Clone, Copy, Default)]
pub struct Conventions {
    pub manual: Manual,
    /// What `--version` prints before kgrep's own version, and after it.
    pub version: [&'static str; 2],
    /// The variable of the environment that names a file of default options.
    pub config_variable: Option<&'static str>,

    pub characters: Characters,
    /// Reads what POSIX leaves undefined as GNU grep does, and words a pattern's errors as it does.
    pub has_gnu_syntax: bool,
    /// An argument is one pattern, even if it has several lines.
    pub keeps_patterns_whole: bool,

    /// `.rgignore` counts, and git's files are read as ripgrep reads them.
    pub has_ripgrep_ignores: bool,
    /// Standard input is `<stdin>` in all output, and not only in JSON.
    pub has_short_stdin_label: bool,
    pub unpacking: Unpacking,
    pub detection: Detection,
    /// Reads what is not UTF-8 in a legacy code page, and ends lines at a lone CR.
    pub guesses_encodings: bool,
    pub binary: BinaryConventions,
    /// Reads a list of patterns or wildcards as any editor may have saved it, and not byte for byte.
    pub tidies_lists: bool,
    /// A CR before LF is no part of a pattern in a list, whatever it is in the files searched.
    pub lists_may_have_crlf: bool,
    /// A line that is not valid in the locale's encoding makes its file binary.
    pub hides_invalid_lines: bool,

    /// Reads nothing when the patterns plainly select nothing, and leaves each file at its first
    /// selected line when the output is thrown away. Scripts can see both.
    pub takes_gnu_shortcuts: bool,
    /// Reads standard input to its end even when the answer is known.
    pub drains_stdin: bool,
    pub closed_pipe: ClosedPipe,
    pub uses_index: bool,
    /// When files without a selected line are listed, it is those that make the exit status 0.
    pub status_follows_listing: bool,
    /// It is an error if links lead in a circle, or if a search of this folder opens no file.
    pub is_strict_about_walks: bool,

    /// What `-o` prints.
    pub only_matching: Layout,
    /// `-c` counts matches under `-o`, and where they span lines.
    pub counts_what_would_be_shown: bool,
    /// No replacement is an error: a group that the pattern lacks is empty.
    pub has_lenient_templates: bool,
    /// `-C0` puts a separator between lines that are not adjacent.
    pub separates_without_context: bool,
    /// After the last line of `-m`, a line of context that matches is shown as selected.
    pub selects_in_last_context: bool,
    pub offsets_skip_mark: bool,
    /// Where lines end in NUL, so do names, counts and separators.
    pub nul_ends_all_output: bool,
    pub stats: StatsForm,

    pub colors: ColorScheme,
    /// A terminal gets headings and line numbers without asking.
    pub dresses_terminal: bool,
    /// That holds for numbers even if only standard input is searched.
    pub numbers_stdin: bool,
    /// Control characters are written out, in messages and on a terminal.
    pub escapes_controls: bool,
    /// Gives hints, suggests options, and shows that a long search is alive.
    pub gives_advice: bool,
}

/// What a NUL does to the search of a file.
#[derive(Clone, Copy, Default)]
pub struct BinaryConventions {
    /// A file is binary from the start of the first stretch of this length that has one.
    pub chunk_len: usize,
    /// A few files that are named are looked through only at their start and in selected lines.
    pub trusts_named_files: bool,
    /// A skipped file's earlier lines are counted, as they are shown and as they get it listed.
    pub counts_earlier_lines: bool,
    /// The note that a binary file matches is a line of the output, and not a message.
    pub is_noted_in_output: bool,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum StatsForm {
    #[default]
    OnStandardError,
    /// ripgrep's figures, for which every match is counted.
    AfterOutput,
}

/// Whose help is shown.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Manual {
    #[default]
    Kgrep,
    Grep,
    Ripgrep,
}

/// Whether a character is a byte or a UTF-8 sequence, unless an option says.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Characters {
    #[default]
    ByLocale,
    /// Only `LC_ALL=C`, which nobody sets by accident, asks for bytes.
    Utf8UnlessForcedToC,
    /// Even in files that are not decoded.
    AlwaysUtf8,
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
    Ripgrep,
}
