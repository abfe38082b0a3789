//! The programs that kgrep can be, and the one place that says how they differ.
//!
//! A [`Personality`] is turned into the [`Args`] that hold before any option is read. What an option
//! can change is a default there. What none can is one of the [`Conventions`]. The rest of the
//! program reads those, and never asks which personality it has.

use super::config::{Args, When};
use super::conventions::{
    BinaryConventions, Characters, ClosedPipe, ColorScheme, Conventions, Manual, StatsForm,
};
use crate::input::{CHUNK, Detection, Unpacking};
use crate::print::Layout;
use crate::syntax::Syntax;
use crate::walk::Folders;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Personality {
    Kgrep,
    /// GNU grep: its standard output, its messages and its exit status.
    Grep,
    /// ripgrep 15: its options, its standard output and its exit status.
    Ripgrep,
}

impl Personality {
    /// The personality of a program that is called by this name.
    pub fn of(name: &str) -> Self {
        match name {
            "grep" | "egrep" | "fgrep" => Self::Grep,
            "rg" => Self::Ripgrep,
            _ => Self::Kgrep,
        }
    }

    /// The configuration before any option. `--compat` changes the personality and not the `name`.
    pub fn defaults(self, name: &str) -> Args {
        let is_called_grep = Self::of(name) == Self::Grep;
        match self {
            Self::Kgrep => Args {
                program: "kgrep",
                conventions: KGREP,
                folders: Some(Folders::Code),
                strips_cr: true,
                color: When::Auto,
                ..Args::default()
            },
            Self::Ripgrep => Args {
                program: "rg",
                conventions: RIPGREP,
                default_syntax: Syntax::Rust,
                folders: Some(Folders::Code),
                color: When::Auto,
                include_zero: Some(false),
                ..Args::default()
            },
            Self::Grep => Args {
                program: if is_called_grep { "grep" } else { "kgrep" },
                conventions: if is_called_grep {
                    GREP
                } else {
                    Conventions { manual: Manual::Kgrep, ..GREP }
                },
                default_syntax: if name == "grep" { Syntax::Basic } else { Syntax::Extended },
                // These names stand for an option, so another syntax conflicts with them.
                syntax: match name {
                    "egrep" => Some(Syntax::Extended),
                    "fgrep" => Some(Syntax::Fixed),
                    _ => None,
                },
                ..Args::default()
            },
        }
    }
}

const KGREP: Conventions = Conventions {
    manual: Manual::Kgrep,
    version: ["kgrep ", ""],
    config_variable: Some("KGREP_CONFIG_PATH"),
    characters: Characters::Utf8UnlessForcedToC,
    has_gnu_syntax: false,
    keeps_patterns_whole: false,
    has_ripgrep_ignores: false,
    has_short_stdin_label: false,
    unpacking: Unpacking::ByContent,
    detection: Detection::Content,
    guesses_encodings: true,
    binary: BinaryConventions {
        chunk_len: CHUNK,
        trusts_named_files: false,
        counts_earlier_lines: true,
        is_noted_in_output: false,
    },
    lists_may_have_crlf: false,
    tidies_lists: true,
    hides_invalid_lines: false,
    takes_gnu_shortcuts: false,
    drains_stdin: false,
    closed_pipe: ClosedPipe::EndsQuietly,
    uses_index: true,
    status_follows_listing: false,
    is_strict_about_walks: false,
    only_matching: Layout::Matches,
    counts_what_would_be_shown: false,
    has_lenient_templates: false,
    separates_without_context: true,
    selects_in_last_context: false,
    offsets_skip_mark: false,
    nul_ends_all_output: false,
    stats: StatsForm::OnStandardError,
    colors: ColorScheme::Kgrep,
    dresses_terminal: true,
    numbers_stdin: true,
    escapes_controls: true,
    gives_advice: true,
};

const GREP: Conventions = Conventions {
    manual: Manual::Grep,
    // Scripts look for "GNU" here to learn whether they may use its options.
    version: ["grep (kgrep, compatible with GNU grep) ", ""],
    config_variable: None,
    characters: Characters::ByLocale,
    detection: Detection::None,
    has_gnu_syntax: true,
    guesses_encodings: false,
    tidies_lists: false,
    hides_invalid_lines: true,
    takes_gnu_shortcuts: true,
    drains_stdin: true,
    closed_pipe: ClosedPipe::RaisesSignal,
    uses_index: false,
    colors: ColorScheme::Gnu,
    dresses_terminal: false,
    escapes_controls: false,
    gives_advice: false,
    ..KGREP
};

const RIPGREP: Conventions = Conventions {
    manual: Manual::Ripgrep,
    // Editors read the number here to learn which options they may use.
    version: ["ripgrep 15.2.0 (compatible: kgrep ", ")"],
    config_variable: Some("RIPGREP_CONFIG_PATH"),
    characters: Characters::AlwaysUtf8,
    keeps_patterns_whole: true,
    has_ripgrep_ignores: true,
    has_short_stdin_label: true,
    unpacking: Unpacking::ByName,
    detection: Detection::Marks,
    guesses_encodings: false,
    binary: BinaryConventions {
        chunk_len: 64 << 10,
        trusts_named_files: true,
        counts_earlier_lines: false,
        is_noted_in_output: true,
    },
    tidies_lists: false,
    lists_may_have_crlf: true,
    status_follows_listing: true,
    is_strict_about_walks: true,
    only_matching: Layout::MatchesOrLines,
    counts_what_would_be_shown: true,
    has_lenient_templates: true,
    separates_without_context: false,
    selects_in_last_context: true,
    offsets_skip_mark: true,
    nul_ends_all_output: true,
    stats: StatsForm::AfterOutput,
    colors: ColorScheme::Ripgrep,
    numbers_stdin: false,
    escapes_controls: false,
    gives_advice: false,
    ..KGREP
};
