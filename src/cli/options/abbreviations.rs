//! Which option a long name means, when it may be cut short.
//!
//! A new option must not change what an old command line means. So only the names in two closed
//! lists can be abbreviated, and a later option gets only a name that meant nothing before it.

use super::table::{self, Named, Table};

/// GNU grep's long options.
#[rustfmt::skip]
const GNU: &[&str] = &[
    "after-context", "basic-regexp", "before-context", "binary", "binary-files", "byte-offset", "color",
    "colour", "context", "count", "dereference-recursive", "devices", "directories", "exclude",
    "exclude-dir", "exclude-from", "extended-regexp", "file", "files-with-matches", "files-without-match",
    "fixed-strings", "fixed-regexp", "group-separator", "help", "ignore-case", "include", "initial-tab",
    "invert-match", "label", "line-buffered", "line-number", "line-regexp", "max-count", "no-filename",
    "no-group-separator", "no-ignore-case", "no-messages", "null", "null-data", "only-matching",
    "perl-regexp", "quiet", "recursive", "regexp", "silent", "text", "unix-byte-offsets", "version",
    "with-filename", "word-regexp",
];

/// The long options that release 0.1 added to those.
#[rustfmt::skip]
const FIRST_RELEASE: &[&str] = &[
    "and", "budget", "column", "compare", "compat", "dfa-cache", "dot", "encoding", "engine", "excerpt",
    "explain", "files", "files-from", "follow", "generate", "glob", "grammar", "heading", "hidden", "json",
    "max-depth", "max-filesize", "multiline", "no-heading", "no-ignore", "no-line-number", "not",
    "notation", "replace", "rule", "search-zip", "smart-case", "stats", "threads", "type", "type-list",
    "type-not", "vimgrep",
];

/// Who gets a name such as `--files`, which is one of kgrep's and also the start of GNU's options.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Precedence {
    WholeNames,
    GnuAbbreviations,
}

pub enum Unresolved {
    Unknown,
    /// With the names that it may stand for.
    Ambiguous(Vec<&'static str>),
}

pub fn is_gnu(name: &str) -> bool {
    GNU.contains(&name)
}

pub fn resolve(table: Table, typed: &str, precedence: Precedence) -> Result<Named, Unresolved> {
    let exact = table::by_name(table, typed);
    let is_final = is_gnu(typed) || (precedence == Precedence::WholeNames && FIRST_RELEASE.contains(&typed));
    if let Some(exact) = exact.filter(|_| is_final) {
        return Ok(exact);
    }
    let mut candidates = completions(table, typed, GNU);
    if candidates.is_empty() {
        candidates = completions(table, typed, FIRST_RELEASE);
    }
    match (&candidates[..], exact) {
        (&[only], _) | (_, Some(only)) => Ok(only),
        ([], None) => Err(Unresolved::Unknown),
        (several, None) => Err(Unresolved::Ambiguous(several.iter().map(|each| each.name).collect())),
    }
}

/// The options with a name that starts with `prefix`. Two names of one option count once.
fn completions(table: Table, prefix: &str, names: &[&str]) -> Vec<Named> {
    let fitting = names.iter().filter(|name| name.starts_with(prefix));
    let mut found: Vec<Named> = fitting.filter_map(|name| table::by_name(table, name)).collect();
    found.dedup_by_key(|each| each.option.spellings);
    found
}
