//! The options under the name `rg`: those of ripgrep 15. Under the name `kgrep`, each long name that
//! is free means the same.
//!
//! An entry without help undoes another, or is an old spelling. The help lists those together.

use super::table::{Table, table};
use super::values::*;
use crate::cli::args::{
    Action, Args, Case, Glob, GroupSeparator, PatternSource, RegexEngine, TextEncoding, TypeRule, When,
};
use crate::print::{LinkFormat, Naming, Report};
use crate::search::Binary;
use crate::syntax::Syntax;
use crate::walk::{Order, SortKey};

pub static TABLE: Table = table! { |args, value|
    "Patterns" {
        /// Search for PATTERN; repeat to search for any of several
        "-e" | "--regexp" takes "PATTERN" => args.patterns.push(PatternSource::Text(value.into())),
        /// Read patterns from FILE, one on each line
        "-f" | "--file" takes "FILE" => args.patterns.push(PatternSource::File(path(value))),
        /// Patterns are plain strings
        "-F" | "--fixed-strings" => args.syntax = Some(Syntax::Fixed),
        "--no-fixed-strings" => _ = args.syntax.take_if(|syntax| *syntax == Syntax::Fixed),
        /// Patterns are in Perl's syntax
        "-P" | "--pcre2" => args.regex_engine = RegexEngine::Perl,
        "--no-pcre2" | "--no-auto-hybrid-regex" => args.regex_engine = RegexEngine::Default,
        /// Which syntax; auto turns to Perl's if the default fails
        "--engine" takes "default|pcre2|auto" => args.regex_engine = choice(value, REGEX_ENGINES)?,
        "--auto-hybrid-regex" => args.regex_engine = RegexEngine::Either,
        /// Ignore case
        "-i" | "--ignore-case" => args.case = Case::Ignored,
        /// Heed case (the default)
        "-s" | "--case-sensitive" => args.case = Case::Sensitive,
        /// Ignore case unless the pattern has a capital
        "-S" | "--smart-case" => args.case = Case::Smart,
        /// Match only whole words
        "-w" | "--word-regexp" => {
            args.words = true;
            args.whole_lines = false;
        },
        /// Match only whole lines
        "-x" | "--line-regexp" => args.whole_lines = true,
        /// Select the lines that do not match
        "-v" | "--invert-match" => args.invert = true,
        "--no-invert-match" => args.invert = false,
        /// Let a match cross lines
        "-U" | "--multiline" => {
            args.multiline = true;
            args.stop_on_nonmatch = false;
        },
        "--no-multiline" => args.multiline = false,
        /// With --multiline, let . match the end of a line
        "--multiline-dotall" => args.dot_all = true,
        "--no-multiline-dotall" => args.dot_all = false,
        /// Match bytes, with classes and cases of ASCII alone
        "--no-unicode" | "--no-pcre2-unicode" => args.no_unicode = true,
        "--unicode" | "--pcre2-unicode" => args.no_unicode = false,
        /// Bound each lazy DFA's cache; the default is 8M
        "--dfa-size-limit" takes "SIZE" => args.dfa_cache = Some(exact_size(value)?),
        /// Has no effect: a pattern's limit is fixed, and high
        "--regex-size-limit" takes "SIZE" => exact_size(value)?,
    }

    "Choosing files" {
        /// Search only files of this type; all is any known one
        "-t" | "--type" takes "TYPE" => args.types.push(TypeRule::Select(text(value)?)),
        /// Skip files of this type
        "-T" | "--type-not" takes "TYPE" => args.types.push(TypeRule::Reject(text(value)?)),
        /// Add to a type: NAME:GLOB, or NAME:include:TYPE,TYPE
        "--type-add" takes "DEFINITION" => args.types.push(TypeRule::Add(text(value)?)),
        /// Forget the globs of a type
        "--type-clear" takes "TYPE" => args.types.push(TypeRule::Clear(text(value)?)),
        /// List the types
        "--type-list" => set_mode(args, |args| args.action = Action::TypeList),
        /// Search only paths that match; with a leading !, skip them
        "-g" | "--glob" takes "GLOB" => args.globs.push(Glob { text: text(value)?, case: Case::Sensitive }),
        /// As --glob, in any case
        "--iglob" takes "GLOB" => args.globs.push(Glob { text: text(value)?, case: Case::Ignored }),
        /// Take every --glob for an --iglob
        "--glob-case-insensitive" => args.globs_ignore_case = true,
        "--no-glob-case-insensitive" => args.globs_ignore_case = false,
        /// Search hidden files and folders too
        "-." | "--hidden" => args.hidden = true,
        "--no-hidden" => args.hidden = false,
        /// Once: --no-ignore; twice: and --hidden; thrice: and --binary
        "-u" | "--unrestricted" => lift_a_restriction(args)?,
        /// Follow symbolic links
        "-L" | "--follow" => args.follow = true,
        "--no-follow" => args.follow = false,
        /// Go at most NUM levels into a folder
        "-d" | "--max-depth" | "--maxdepth" takes "NUM" => args.max_depth = Some(number(value)?),
        /// Skip larger files in folders, as in 500K or 2M
        "--max-filesize" takes "SIZE" => args.max_filesize = Some(exact_size(value)? as u64),
        /// Enter no folder on another file system
        "--one-file-system" => args.one_file_system = true,
        "--no-one-file-system" => args.one_file_system = false,
        /// List the files that would be searched
        "--files" => set_mode(args, |args| args.action = Action::Files),
        /// Do not use the index that kgrep --index keeps
        "--no-index" => args.no_index = true,
    }

    "Ignore rules" {
        /// Obey none but those of --ignore-file
        "--no-ignore" => args.ignore.stop_looking_for_rules(),
        "--ignore" => args.ignore.look_for_rules(),
        /// Not those of .ignore and .rgignore
        "--no-ignore-dot" => args.ignore.no_dot = true,
        "--ignore-dot" => args.ignore.no_dot = false,
        /// None of git's
        "--no-ignore-vcs" => args.ignore.no_vcs = true,
        "--ignore-vcs" => args.ignore.no_vcs = false,
        /// Not those of .git/info/exclude
        "--no-ignore-exclude" => args.ignore.no_exclude = true,
        "--ignore-exclude" => args.ignore.no_exclude = false,
        /// Not those of git's core.excludesFile
        "--no-ignore-global" => args.ignore.no_global = true,
        "--ignore-global" => args.ignore.no_global = false,
        /// Not those in the folders above
        "--no-ignore-parent" => args.ignore.no_parent = true,
        "--ignore-parent" => args.ignore.no_parent = false,
        /// Obey the rules in FILE too, where no others apply
        "--ignore-file" takes "FILE" => args.ignore.files.push(path(value)),
        /// Pass over every --ignore-file
        "--no-ignore-files" => args.ignore.no_files = true,
        "--ignore-files" => args.ignore.no_files = false,
        /// Let rules match in any case
        "--ignore-file-case-insensitive" => args.ignore.any_case = true,
        "--no-ignore-file-case-insensitive" => args.ignore.any_case = false,
        /// Obey .gitignore outside a repository too
        "--no-require-git" => args.ignore.without_git = true,
        "--require-git" => args.ignore.without_git = false,
        /// No messages about rules that cannot be read
        "--no-ignore-messages" => args.ignore.no_messages = true,
        "--ignore-messages" => args.ignore.no_messages = false,
    }

    "Reading" {
        /// Decode files so: auto, none, or a name such as utf-16 or koi8-r
        "-E" | "--encoding" takes "NAME" => args.encoding = encoding(value)?,
        "--no-encoding" => args.encoding = TextEncoding::Auto,
        /// Search inside .gz, .bz2, .xz, .lzma, .zst, .lz4, .br and .Z
        "-z" | "--search-zip" => {
            args.search_zip = true;
            args.preprocessor = None;
        },
        "--no-search-zip" => args.search_zip = false,
        /// Search what PROGRAM writes when it is given each file's path
        "--pre" takes "PROGRAM" => {
            args.preprocessor = (!value.is_empty()).then(|| path(value));
            args.search_zip &= value.is_empty();
        },
        "--no-pre" => args.preprocessor = None,
        /// Give --pre only the paths that match
        "--pre-glob" takes "GLOB" => args.preprocessor_globs.push(text(value)?),
        /// Treat binary files as text
        "-a" | "--text" => args.binary = Some(Binary::Text),
        /// Say which binary files match, in folders too
        "--binary" => args.binary = Some(Binary::Hide),
        "--no-text" | "--no-binary" => args.binary = None,
        /// Lines end in CRLF or LF
        "--crlf" => {
            args.strips_cr = true;
            args.prints_crlf = true;
            args.null_data = false;
        },
        "--no-crlf" => {
            args.strips_cr = false;
            args.prints_crlf = false;
        },
        /// Lines end in NUL
        "--null-data" => {
            args.null_data = true;
            args.prints_crlf = false;
        },
        /// Leave each file after NUM selected lines
        "-m" | "--max-count" takes "NUM" => args.max_count = Some(number(value)?),
        /// Leave each file after its first run of selected lines
        "--stop-on-nonmatch" => {
            args.stop_on_nonmatch = true;
            args.multiline = false;
        },
        /// Look for a NUL only at a file's start and in selected lines
        "--mmap" => args.mmap = Some(true),
        "--no-mmap" => args.mmap = Some(false),
        /// Use NUM threads; 0 is one for each core
        "-j" | "--threads" takes "NUM" => args.threads = number(value)?,
    }

    "What to print" {
        /// Only the matches
        "-o" | "--only-matching" => args.only_matching = true,
        /// Only the number of selected lines in each file
        "-c" | "--count" => set_mode(args, |args| args.count = true),
        /// Only the number of matches in each file
        "--count-matches" => set_mode(args, |args| {
            args.count = true;
            args.counts_matches = true;
        }),
        /// Counts of 0 too
        "--include-zero" => args.include_zero = Some(true),
        "--no-include-zero" => args.include_zero = Some(false),
        /// Only the names of files with a selected line
        "-l" | "--files-with-matches" => set_mode(args, |args| args.list = Some(Report::NameIfSelected)),
        /// Only the names of files without one
        "--files-without-match" => set_mode(args, |args| args.list = Some(Report::NameUnlessSelected)),
        /// Nothing; stop at the first selected line
        "-q" | "--quiet" => args.quiet = true,
        /// No messages about files that cannot be read
        "--no-messages" => args.no_messages = true,
        "--messages" => args.no_messages = false,
        /// NUM lines after each selected line
        "-A" | "--after-context" takes "NUM" => args.after = context(args, value)?,
        /// NUM lines before it
        "-B" | "--before-context" takes "NUM" => args.before = context(args, value)?,
        /// NUM lines on both sides
        "-C" | "--context" takes "NUM" => args.context = context(args, value)?,
        /// Every line, selected or not
        "--passthru" | "--passthrough" => {
            args.passthru = true;
            args.before = None;
            args.after = None;
            args.context = None;
        },
        /// TEXT in place of each match, with $0, $1, ${name} and $$
        "-r" | "--replace" takes "TEXT" => args.replace = Some(value.into()),
        /// A note in place of each line of more than NUM bytes
        "-M" | "--max-columns" takes "NUM" => args.max_columns = number(value)?,
        /// The start of such a line, before the note
        "--max-columns-preview" => args.max_columns_preview = true,
        "--no-max-columns-preview" => args.max_columns_preview = false,
        /// No white space at the start of a line
        "--trim" => args.trim = true,
        "--no-trim" => args.trim = false,
        /// Figures about the search, at the end
        "--stats" => args.stats = true,
        "--no-stats" => args.stats = false,
        /// The plan and what was left out, on standard error
        "--debug" | "--trace" => args.debug = true,
    }

    "How to print" {
        /// Number the lines (the default on a terminal)
        "-n" | "--line-number" => args.line_numbers = Some(true),
        /// Do not number them
        "-N" | "--no-line-number" => args.line_numbers = Some(false),
        /// Give the line and the byte column of the first match
        "--column" => args.column = Some(true),
        "--no-column" => args.column = Some(false),
        /// Give each line's offset in its file
        "-b" | "--byte-offset" => args.byte_offsets = true,
        "--no-byte-offset" => args.byte_offsets = false,
        /// Always name the file
        "-H" | "--with-filename" => args.naming = Some(Naming::Always),
        /// Never name the file
        "-I" | "--no-filename" => args.naming = Some(Naming::Never),
        /// Put a file's name above its lines (as on a terminal)
        "--heading" => args.heading = Some(true),
        "--no-heading" => args.heading = Some(false),
        /// Colour, headings and line numbers, wherever the output goes
        "-p" | "--pretty" => {
            args.color = When::Always;
            args.heading = Some(true);
            args.line_numbers = Some(true);
        },
        /// When to colour
        "--color" takes "auto|always|ansi|never" => args.color = choice(value, WHEN_OR_ANSI)?,
        /// Change a colour, as in match:fg:blue or path:none
        "--colors" takes "CHANGE" => args.color_specs.get_or_insert_default().change(&text(value)?)?,
        /// Make names links, as in vscode or file://{host}{path}
        "--hyperlink-format" takes "FORMAT" => args.link_format = LinkFormat::parse(&text(value)?)?,
        /// Ask PROGRAM for the {host} of a link
        "--hostname-bin" takes "PROGRAM" => args.hostname_program = (!value.is_empty()).then(|| path(value)),
        /// Print file:line:column:text for each match
        "--vimgrep" => args.vimgrep = true,
        /// Print JSON Lines
        "--json" => set_mode(args, |args| args.json = true),
        "--no-json" => args.json = false,
        /// Put NUL after a file's name
        "-0" | "--null" => args.null = true,
        /// Put TEXT between groups of lines, in place of --
        "--context-separator" takes "TEXT" => args.group_separator = GroupSeparator::Text(unescaped(value)),
        "--no-context-separator" => args.group_separator = GroupSeparator::None,
        /// Put TEXT after the fields of a selected line, in place of :
        "--field-match-separator" takes "TEXT" => args.selected_separator = Some(unescaped(value)),
        /// Put TEXT after the fields of other lines, in place of -
        "--field-context-separator" takes "TEXT" => args.context_separator = Some(unescaped(value)),
        /// Put BYTE between the parts of a path
        "--path-separator" takes "BYTE" => args.path_separator = optional_byte(value)?,
        /// Take files in this order; none is by path too
        "--sort" takes "none|path|modified|accessed|created" => {
            // The walk's own order is by path, and it need not wait for the whole list.
            let key = choice(value, SORT_KEYS)?.filter(|&key| key != SortKey::Path);
            args.order = key.map(|key| Order { key, is_descending: false });
        },
        /// Take files in the reverse of this order
        "--sortr" takes "none|path|modified|accessed|created" => {
            args.order = choice(value, SORT_KEYS)?.map(|key| Order { key, is_descending: true });
        },
        "--sort-files" | "--no-sort-files" => args.order = None,
        /// Print a line as soon as it is found (always so)
        "--line-buffered" => {},
        "--no-line-buffered" | "--block-buffered" | "--no-block-buffered" => {},
    }

    "Set-up" {
        /// Read no file of default options
        "--no-config" => args.no_config = true,
        /// Print the manual page, or a shell's completions
        "--generate" takes "man|complete-bash|complete-zsh|complete-fish|complete-powershell" => {
            let what = choice(value, GENERATED)?;
            set_mode(args, |args| args.action = Action::Generate(what));
        },
        /// Print this help
        "-h" | "--help" => args.action = Action::Help,
        /// Print the version
        "-V" => args.action = Action::Version,
        /// Print the version, and what is built in
        "--version" => args.action = Action::Features,
        /// Say whether -P works
        "--pcre2-version" => args.action = Action::PerlVersion,
    }
};

/// Of the options that say what a run is for, the last one wins. But help and versions beat them all.
fn set_mode(args: &mut Args, set: impl FnOnce(&mut Args)) {
    if args.action.is_about_the_program() {
        return;
    }
    args.action = Action::Search;
    args.count = false;
    args.counts_matches = false;
    args.list = None;
    args.json = false;
    set(args);
}

fn context(args: &mut Args, value: &[u8]) -> Result<Option<u64>, String> {
    args.passthru = false;
    number(value).map(Some)
}

fn lift_a_restriction(args: &mut Args) -> Result<(), String> {
    args.restrictions_lifted += 1;
    match args.restrictions_lifted {
        1 => args.ignore.stop_looking_for_rules(),
        2 => args.hidden = true,
        3 => args.binary = Some(Binary::Hide),
        _ => return Err("three times is the most".into()),
    }
    Ok(())
}
