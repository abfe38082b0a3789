//! The command line, as typed values.

use super::conventions::Conventions;
use super::ignore::IgnoreArgs;
use crate::automata::Budget;
use crate::code::{Language, Within};
use crate::grammar::Notation;
use crate::input::Charset;
use crate::matcher::Engine;
use crate::print::{ColorSpecs, LinkFormat, Naming, Report};
use crate::search::{Binary, Context};
use crate::syntax::Syntax;
use crate::walk::{Devices, Folders, Order};
use std::ffi::OsString;
use std::path::PathBuf;

#[derive(Clone, Default)]
pub struct Args {
    /// The name that messages begin with.
    pub program: &'static str,
    pub conventions: Conventions,
    /// `--compat` was given, so the arguments are to be read again, as GNU grep's.
    pub asks_for_grep: bool,
    pub no_config: bool,
    pub action: Action,
    pub operands: Vec<OsString>,
    /// `-u`, which does nothing but earn a warning.
    pub unix_byte_offsets: bool,

    // What to match.
    pub patterns: Vec<PatternSource>,
    /// The one that is asked for.
    pub syntax: Option<Syntax>,
    /// It comes from a file of default options, so another is no conflict.
    pub syntax_may_change: bool,
    pub default_syntax: Syntax,
    pub regex_engine: RegexEngine,
    pub no_unicode: bool,
    pub dot_all: bool,
    pub case: Case,
    pub words: bool,
    pub whole_lines: bool,
    pub invert: bool,
    pub multiline: bool,
    pub conditions: Vec<Condition>,
    pub grammar: Option<PathBuf>,
    pub rules: Vec<String>,
    pub notation: Option<Notation>,
    pub code: Vec<Vec<u8>>,
    pub language: Option<&'static Language>,
    pub within: Option<Within>,

    // Which files.
    pub folders: Option<Folders>,
    pub devices: Option<Devices>,
    /// `-R`, which also reads the devices that it finds.
    pub dereference: bool,
    pub follow: bool,
    pub hidden: bool,
    pub ignore: IgnoreArgs,
    /// How often `-u` has been given.
    pub restrictions_lifted: u8,
    pub one_file_system: bool,
    pub order: Option<Order>,
    pub tracked: bool,
    pub max_depth: Option<usize>,
    pub max_filesize: Option<u64>,
    pub types: Vec<TypeRule>,
    pub file_names: Vec<FileNames>,
    pub folder_names: Vec<Vec<u8>>,
    pub globs: Vec<Glob>,
    pub globs_ignore_case: bool,
    pub files_from: Vec<PathBuf>,

    // How to read them.
    pub binary: Option<Binary>,
    pub null_data: bool,
    /// A CR before LF belongs to the line's end.
    pub strips_cr: bool,
    pub encoding: TextEncoding,
    pub search_zip: bool,
    pub preprocessor: Option<PathBuf>,
    pub preprocessor_globs: Vec<String>,
    pub mmap: Option<bool>,
    pub stop_on_nonmatch: bool,
    pub threads: usize,
    pub no_index: bool,

    // What to print, and how.
    pub quiet: bool,
    pub no_messages: bool,
    pub count: bool,
    /// The count is of matches, not of lines.
    pub counts_matches: bool,
    pub include_zero: Option<bool>,
    /// `-l` or `-L`.
    pub list: Option<Report>,
    pub max_count: Option<u64>,
    pub only_matching: bool,
    pub naming: Option<Naming>,
    pub label: Option<PathBuf>,
    pub line_numbers: Option<bool>,
    pub byte_offsets: bool,
    pub column: Option<bool>,
    pub vimgrep: bool,
    pub json: bool,
    pub heading: Option<bool>,
    pub initial_tab: bool,
    pub null: bool,
    pub color: When,
    pub color_specs: Option<ColorSpecs>,
    pub link_format: Option<LinkFormat>,
    pub hostname_program: Option<PathBuf>,
    pub path_separator: Option<u8>,
    pub selected_separator: Option<Vec<u8>>,
    pub context_separator: Option<Vec<u8>>,
    pub prints_crlf: bool,
    pub trim: bool,
    /// Zero is no limit.
    pub max_columns: usize,
    pub max_columns_preview: bool,
    pub excerpt: Option<usize>,
    pub replace: Option<Vec<u8>>,
    pub diff: bool,
    pub write: bool,
    pub stats: bool,
    pub debug: bool,
    pub passthru: bool,
    pub before: Option<u64>,
    pub after: Option<u64>,
    pub context: Option<u64>,
    pub group_separator: GroupSeparator,

    // Engines and explanations.
    pub engine: Engine,
    pub dfa_cache: Option<usize>,
    pub budget: Option<u64>,
    pub view: Option<View>,
    pub dot: bool,
    pub compare: Option<Vec<u8>>,
}

impl Args {
    pub fn folders(&self) -> Folders {
        self.folders.unwrap_or(Folders::Read)
    }

    pub fn syntax(&self) -> Syntax {
        match self.syntax {
            Some(Syntax::Fixed) => Syntax::Fixed,
            _ if self.regex_engine == RegexEngine::Perl => Syntax::Perl,
            given => given.unwrap_or(self.default_syntax),
        }
    }

    /// Whether the exit status says that some file has no selected line.
    pub fn succeeds_by_files_without(&self) -> bool {
        self.conventions.status_follows_listing && self.list == Some(Report::NameUnlessSelected)
    }

    pub fn budget(&self) -> u64 {
        self.budget.unwrap_or(Budget::DEFAULT_STEPS)
    }

    /// The lines before and after, if any context is asked for, even none.
    pub fn context(&self) -> Option<Context> {
        if self.passthru {
            return Some(Context { before: 0, after: u64::MAX });
        }
        let before = self.before.or(self.context);
        let after = self.after.or(self.context);
        let context = Context { before: before.unwrap_or(0), after: after.unwrap_or(0) };
        let is_asked_for = before.or(after).is_some() && self.conventions.separates_without_context;
        (is_asked_for || context != Context::default()).then_some(context)
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Action {
    #[default]
    Search,
    Files,
    TypeList,
    Index(IndexAction),
    Generate(Generated),
    Help,
    Version,
    Features,
    PerlVersion,
}

impl Action {
    pub fn is_about_the_program(self) -> bool {
        matches!(self, Self::Help | Self::Version | Self::Features | Self::PerlVersion)
    }
}

/// ripgrep's choice between its own syntax and Perl's. `-F` overrules it.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum RegexEngine {
    #[default]
    Default,
    Perl,
    /// Perl's, if the patterns are not valid otherwise.
    Either,
}

#[derive(Clone)]
pub struct Glob {
    pub text: String,
    pub case: Case,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Generated {
    Manual,
    Completions(clap_complete::Shell),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum IndexAction {
    Update,
    Watch,
    /// Is the watcher, in the foreground.
    Serve,
    Stop,
    Status,
    Remove,
}

#[derive(Clone)]
pub enum PatternSource {
    Text(Vec<u8>),
    File(PathBuf),
}

/// A further pattern that a line is held to.
#[derive(Clone)]
pub struct Condition {
    pub pattern: Vec<u8>,
    pub polarity: Polarity,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Polarity {
    MustMatch,
    MustNotMatch,
}

#[derive(Clone)]
pub enum TypeRule {
    Select(String),
    Reject(String),
    Add(String),
    Clear(String),
}

/// The line between groups of lines that have context.
#[derive(Clone, Default)]
pub enum GroupSeparator {
    #[default]
    Dashes,
    Text(Vec<u8>),
    None,
}

#[derive(Clone)]
pub enum FileNames {
    Include(Vec<u8>),
    Exclude(Vec<u8>),
    ExcludeFrom(PathBuf),
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Case {
    #[default]
    Sensitive,
    Ignored,
    Smart,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum TextEncoding {
    #[default]
    Auto,
    Bytes,
    Named(Charset),
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum When {
    Always,
    #[default]
    Never,
    Auto,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum View {
    Plan,
    Examples,
    Pump,
    Pattern(crate::explain::PatternView),
    Grammar(crate::explain::GrammarView),
    Line(crate::explain::LineView),
}
