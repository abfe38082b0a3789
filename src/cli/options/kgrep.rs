//! The options under the name `kgrep` and under grep's names: all of GNU grep's, and kgrep's own.

use super::table::{Table, table};
use super::values::*;
use crate::cli::args::{
    Action, Args, Case, Condition, FileNames, Glob, GroupSeparator, PatternSource, Polarity, RegexEngine,
    TypeRule,
};
use crate::print::{Naming, Report};
use crate::search::Binary;
use crate::syntax::Syntax;
use crate::walk::Folders;

pub static TABLE: Table = table! { |args, value|
    "Patterns" {
        /// Search for PATTERN; repeat to search for any of several
        "-e" | "--regexp" takes "PATTERN" => args.patterns.push(PatternSource::Text(value.into())),
        /// Read patterns from FILE, one on each line
        "-f" | "--file" takes "FILE" => args.patterns.push(PatternSource::File(path(value))),
        /// Patterns are extended regular expressions (the default)
        "-E" | "--extended-regexp" => choose_syntax(args, Syntax::Extended)?,
        /// Patterns are basic regular expressions (the default as grep)
        "-G" | "--basic-regexp" => choose_syntax(args, Syntax::Basic)?,
        /// Patterns are plain strings
        "-F" | "--fixed-strings" | "--fixed-regexp" => choose_syntax(args, Syntax::Fixed)?,
        /// Patterns are in Perl's syntax
        "-P" | "--perl-regexp" => choose_syntax(args, Syntax::Perl)?,
        // For old scripts, so the help leaves it out.
        "-X" takes "MATCHER" => choose_syntax(args, matcher(value)?)?,
        /// Ignore case
        "-i" | "-y" | "--ignore-case" => args.case = Case::Ignored,
        /// Heed case (the default)
        "--no-ignore-case" => args.case = Case::Sensitive,
        /// Ignore case unless the pattern has a capital
        "-S" | "--smart-case" => args.case = Case::Smart,
        /// Match only whole words
        "-w" | "--word-regexp" => args.words = true,
        /// Match only whole lines
        "-x" | "--line-regexp" => args.whole_lines = true,
        /// Select the lines that do not match
        "-v" | "--invert-match" => args.invert = true,
        /// A line must match this too
        "--and" takes "PATTERN" => add_condition(args, value, Polarity::MustMatch),
        /// A line must not match this
        "--not" takes "PATTERN" => add_condition(args, value, Polarity::MustNotMatch),
        /// Let a match cross lines
        "--multiline" => args.multiline = true,
    }

    "Grammars" {
        /// Match a context-free grammar in place of a pattern
        "--grammar" takes "FILE" => args.grammar = Some(path(value)),
        /// Add a rule or an expression; the first is the start
        "--rule" takes "TEXT" => args.rules.push(text(value)?),
        /// Read the grammar so, whatever it looks like
        "--notation" takes "ebnf|textbook|abnf|w3c|iso|gbnf|nltk|pda" => args.notation = Some(choice(value, NOTATIONS)?),
        /// Find code of this shape: $A is an expression, $$$ any balanced text
        "--code" takes "TEXT" => args.code.push(value.into()),
        /// Read all code as this language, whatever a file's name says
        "--lang" takes "TYPE" => args.language = Some(language(value)?),
        /// Keep only the matches that lie there
        "--within" takes "code|comments|strings" => args.within = Some(choice(value, WITHIN)?),
    }

    "Choosing files" {
        /// Search only files of this type
        "-t" | "--type" takes "TYPE" => args.types.push(TypeRule::Select(text(value)?)),
        /// Skip files of this type
        "--type-not" takes "TYPE" => args.types.push(TypeRule::Reject(text(value)?)),
        /// List the types
        "--type-list" => args.action = Action::TypeList,
        /// Search only paths that match; with a leading !, skip them
        "-g" | "--glob" takes "GLOB" => args.globs.push(Glob { text: text(value)?, case: Case::Sensitive }),
        /// Search hidden files and folders too
        "--hidden" => args.hidden = true,
        /// Search what .gitignore and .ignore files leave out
        "--no-ignore" => args.ignore.stop_looking_for_rules(),
        /// Search only the files that git tracks, whatever the rules say
        "--tracked" => args.tracked = true,
        /// Follow symbolic links
        "--follow" => args.follow = true,
        /// Go at most NUM levels into a folder
        "--max-depth" takes "NUM" => args.max_depth = Some(number(value)?),
        /// Skip larger files in folders, as in 500K or 2M
        "--max-filesize" takes "SIZE" => args.max_filesize = Some(size(value)?),
        /// List the files that would be searched
        "--files" => args.action = Action::Files,
        /// Search the paths in FILE, one on each line or ended by NULs
        "--files-from" takes "FILE" => args.files_from.push(path(value)),
        /// Search every file in a folder, hidden and ignored ones too
        "-r" | "--recursive" => args.folders = Some(Folders::Recurse),
        /// The same, following symbolic links
        "-R" | "--dereference-recursive" => {
            args.folders = Some(Folders::Recurse);
            args.dereference = true;
        },
        /// What to do with a folder
        "-d" | "--directories" takes "read|recurse|skip" => args.folders = Some(folder_action(value)?),
        /// What to do with a device, FIFO or socket
        "-D" | "--devices" takes "read|skip" => {
            args.devices = Some(choice(value, DEVICES).or(Err("unknown devices method"))?);
        },
        /// Search only files whose name matches
        "--include" takes "GLOB" => args.file_names.push(FileNames::Include(value.into())),
        /// Skip files whose name matches
        "--exclude" takes "GLOB" => args.file_names.push(FileNames::Exclude(value.into())),
        /// Skip files whose name matches a line of FILE
        "--exclude-from" takes "FILE" => args.file_names.push(FileNames::ExcludeFrom(path(value))),
        /// Skip folders whose name matches
        "--exclude-dir" takes "GLOB" => args.folder_names.push(without_final_slashes(value).into()),
    }

    "Reading" {
        /// Decode files so: auto, none, or a name such as utf-16 or koi8-r
        "--encoding" takes "NAME" => args.encoding = encoding(value)?,
        /// Search inside gzip, bzip2, xz and zstd files
        "--search-zip" => args.search_zip = true,
        /// Treat binary files as text
        "-a" | "--text" => args.binary = Some(Binary::Text),
        /// Treat binary files as having no match
        "-I" => args.binary = Some(Binary::Skip),
        /// How to treat a binary file
        "--binary-files" takes "binary|text|without-match" => {
            args.binary = Some(choice(value, BINARY).or(Err("unknown binary-files type"))?);
        },
        /// Lines end in NUL
        "-z" | "--null-data" => args.null_data = true,
        /// A CR before LF is part of the line
        "-U" | "--binary" => args.strips_cr = false,
        // For old scripts, so the help leaves it out.
        "-u" | "--unix-byte-offsets" => args.unix_byte_offsets = true,
        /// Leave each file after NUM selected lines
        "-m" | "--max-count" takes "NUM" => args.max_count = max_count(value)?,
        /// Use NUM threads; 0 is one for each core
        "-j" | "--threads" takes "NUM" => args.threads = number(value)?,
    }

    "What to print" {
        /// Only the matches
        "-o" | "--only-matching" => args.only_matching = true,
        /// Only the number of selected lines in each file
        "-c" | "--count" => {
            args.count = true;
            args.counts_matches = false;
            args.json = false;
        },
        /// Only the names of files with a selected line
        "-l" | "--files-with-matches" => list_files(args, Report::NameIfSelected),
        /// Only the names of files without one
        "-L" | "--files-without-match" => list_files(args, Report::NameUnlessSelected),
        /// Nothing; stop at the first selected line
        "-q" | "--quiet" | "--silent" => args.quiet = true,
        /// No messages about files that cannot be read
        "-s" | "--no-messages" => args.no_messages = true,
        /// NUM lines after each selected line
        "-A" | "--after-context" takes "NUM" => args.after = context(args, value)?,
        /// NUM lines before it
        "-B" | "--before-context" takes "NUM" => args.before = context(args, value)?,
        /// NUM lines on both sides; also -NUM
        "-C" | "--context" takes "NUM" => args.context = context(args, value)?,
        /// TEXT in place of each match, with $0, $1, ${name} and $$
        "--replace" takes "TEXT" => args.replace = Some(value.into()),
        /// The replacement as a patch for git apply
        "--diff" => args.diff = true,
        /// Carry out the replacement in the files
        "--write" => args.write = true,
        /// Only NUM characters on each side of each match
        "--excerpt" takes "NUM" => args.excerpt = Some(number(value)?),
        /// Figures about the search, on standard error
        "--stats" => args.stats = true,
    }

    "How to print" {
        /// Number the lines (the default on a terminal)
        "-n" | "--line-number" => args.line_numbers = Some(true),
        /// Do not number them
        "--no-line-number" => args.line_numbers = Some(false),
        /// Give the line and the byte column of the first match
        "--column" => args.column = Some(true),
        /// Give each line's offset in its file
        "-b" | "--byte-offset" => args.byte_offsets = true,
        /// Always name the file
        "-H" | "--with-filename" => args.naming = Some(Naming::Always),
        /// Never name the file
        "-h" | "--no-filename" => args.naming = Some(Naming::Never),
        /// Call standard input NAME
        "--label" takes "NAME" => args.label = Some(path(value)),
        /// Put a file's name above its lines (the default on a terminal)
        "--heading" => args.heading = Some(true),
        /// Put it before each line
        "--no-heading" => args.heading = Some(false),
        /// When to colour; GREP_COLORS says how
        "--color" | "--colour" takes "auto|always|never" or "auto" => args.color = when(value)?,
        /// Print file:line:column:text for each match
        "--vimgrep" => args.vimgrep = true,
        /// Print JSON Lines, in ripgrep's format
        "--json" => {
            args.json = true;
            args.count = false;
            args.list = None;
        },
        /// Put NUL after a file's name
        "-Z" | "--null" => args.null = true,
        /// Line the text up at a tab stop
        "-T" | "--initial-tab" => args.initial_tab = true,
        /// Put TEXT between groups of lines, in place of --
        "--group-separator" takes "TEXT" => args.group_separator = GroupSeparator::Text(value.into()),
        /// Put nothing between them
        "--no-group-separator" => args.group_separator = GroupSeparator::None,
        /// Print a line as soon as it is found (always so)
        "--line-buffered" => {},
    }

    "Engines and explanations" {
        /// Show how the search would run, or another view of it
        "--explain" takes "VIEW" or "plan" => args.view = Some(choice(value, VIEWS)?),
        /// Explain in Graphviz's language
        "--dot" => args.dot = true,
        /// Say how the pattern's lines relate to those of OTHER
        "--compare" takes "OTHER" => args.compare = Some(value.into()),
        /// Force one engine, with no filter before it
        "--engine" takes "auto|dfa|nfa|backtrack|cyk" => args.engine = choice(value, ENGINES)?,
        /// Bound each lazy DFA's cache; the default is 8M
        "--dfa-cache" takes "SIZE" => args.dfa_cache = Some(memory_size(value)?),
        /// Give up on a line after so many steps of backtracking or parsing
        "--budget" takes "STEPS" => args.budget = Some(number(value)?),
    }

    "Set-up" {
        /// Look after a folder's index, which searches use by themselves
        "--index" takes "update|watch|serve|stop|status|remove" or "update" => {
            args.action = Action::Index(choice(value, INDEX_ACTIONS)?);
        },
        /// Search without an index
        "--no-index" => args.no_index = true,
        /// Behave as GNU grep; or, as --compat=rg and first, as ripgrep
        "--compat" => args.asks_for_grep = true,
        /// Print the manual page, or a shell's completions
        "--generate" takes "man|complete-bash|complete-zsh|complete-fish|complete-powershell" => {
            args.action = Action::Generate(choice(value, GENERATED)?);
        },
        /// Print this help
        "--help" => ask_for_help(args),
        /// Print the version
        "-V" | "--version" => args.action = Action::Version,
    }
};

fn choose_syntax(args: &mut Args, syntax: Syntax) -> Result<(), String> {
    let may_change = std::mem::take(&mut args.syntax_may_change);
    args.regex_engine = RegexEngine::Default;
    match args.syntax.replace(syntax) {
        Some(earlier) if earlier != syntax && !may_change => Err("conflicting matchers specified".into()),
        _ => Ok(()),
    }
}

fn context(args: &mut Args, value: &[u8]) -> Result<Option<u64>, String> {
    args.passthru = false;
    context_length(value).map(Some)
}

fn add_condition(args: &mut Args, pattern: &[u8], polarity: Polarity) {
    args.conditions.push(Condition { pattern: pattern.into(), polarity });
}

fn list_files(args: &mut Args, report: Report) {
    args.list = Some(report);
    args.json = false;
}

/// As in GNU grep, `--version` wins wherever it stands.
fn ask_for_help(args: &mut Args) {
    if args.action != Action::Version {
        args.action = Action::Help;
    }
}
