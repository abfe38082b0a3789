//! The programs that kgrep can be, and the one place that says how they differ.
//!
//! A [`Personality`] is turned into the [`Args`] that hold before any option is read. What an option
//! can change is a default there. What none can is one of the [`Conventions`]. The rest of the
//! program reads those, and never asks which personality it has.

use super::config::{Args, When};
use super::conventions::{Characters, ClosedPipe, ColorScheme, Conventions, Manual};
use crate::syntax::Syntax;
use crate::walk::Folders;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Personality {
    Kgrep,
    /// GNU grep: its standard output, its messages and its exit status.
    Grep,
}

impl Personality {
    /// The personality of a program that is called by this name.
    pub fn of(name: &str) -> Self {
        match name {
            "grep" | "egrep" | "fgrep" => Self::Grep,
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
    characters: Characters::Utf8UnlessForcedToC,
    has_gnu_syntax: false,
    guesses_encodings: true,
    tidies_lists: true,
    hides_invalid_lines: false,
    takes_gnu_shortcuts: false,
    drains_stdin: false,
    closed_pipe: ClosedPipe::EndsQuietly,
    uses_index: true,
    colors: ColorScheme::Kgrep,
    dresses_terminal: true,
    escapes_controls: true,
    gives_advice: true,
};

const GREP: Conventions = Conventions {
    manual: Manual::Grep,
    // Scripts look for "GNU" here to learn whether they may use its options.
    version: ["grep (kgrep, compatible with GNU grep) ", ""],
    characters: Characters::ByLocale,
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
};
