//! Reads the values of options: words from a list, numbers, sizes and names.

use crate::cli::args::{Generated, IndexAction, RegexEngine, TextEncoding, View, When};
use crate::code::{Language, Within};
use crate::explain::{GrammarView, LineView, PatternView};
use crate::grammar::Notation;
use crate::input::Charset;
use crate::matcher::Engine;
use crate::os::name_from_bytes;
use crate::print::visible;
use crate::search::Binary;
use crate::syntax::Syntax;
use crate::walk::{Devices, Folders, SortKey};
use clap_complete::Shell;
use std::path::PathBuf;

pub type Choices<T> = &'static [(&'static str, T)];

const MATCHERS: Choices<Syntax> =
    &[("grep", Syntax::Basic), ("egrep", Syntax::Extended), ("fgrep", Syntax::Fixed), ("perl", Syntax::Perl)];
pub const NOTATIONS: Choices<Notation> = &[
    ("ebnf", Notation::Ebnf),
    ("textbook", Notation::Textbook),
    ("abnf", Notation::Abnf),
    ("w3c", Notation::W3c),
    ("iso", Notation::Iso),
    ("gbnf", Notation::Gbnf),
    ("nltk", Notation::Nltk),
    ("pda", Notation::Pda),
];
pub const WITHIN: Choices<Within> =
    &[("code", Within::Code), ("comments", Within::Comments), ("strings", Within::Strings)];
const FOLDERS: Choices<Folders> =
    &[("read", Folders::Read), ("recurse", Folders::Recurse), ("skip", Folders::Skip)];
pub const DEVICES: Choices<Devices> = &[("read", Devices::All), ("skip", Devices::None)];
pub const BINARY: Choices<Binary> =
    &[("binary", Binary::Hide), ("text", Binary::Text), ("without-match", Binary::Skip)];
#[rustfmt::skip]
const WHEN: Choices<When> = &[
    ("auto", When::Auto), ("always", When::Always), ("never", When::Never),
    ("tty", When::Auto), ("if-tty", When::Auto), ("yes", When::Always), ("force", When::Always), ("no", When::Never), ("none", When::Never),
];
pub const WHEN_OR_ANSI: Choices<When> =
    &[("auto", When::Auto), ("always", When::Always), ("ansi", When::Always), ("never", When::Never)];
pub const REGEX_ENGINES: Choices<RegexEngine> =
    &[("default", RegexEngine::Default), ("pcre2", RegexEngine::Perl), ("auto", RegexEngine::Either)];
pub const SORT_KEYS: Choices<Option<SortKey>> = &[
    ("none", None),
    ("path", Some(SortKey::Path)),
    ("modified", Some(SortKey::Modified)),
    ("accessed", Some(SortKey::Accessed)),
    ("created", Some(SortKey::Created)),
];
pub const ENGINES: Choices<Engine> = &[
    ("auto", Engine::Auto),
    ("dfa", Engine::Dfa),
    ("nfa", Engine::Nfa),
    ("backtrack", Engine::Backtrack),
    ("cyk", Engine::Cyk),
];
pub const INDEX_ACTIONS: Choices<IndexAction> = &[
    ("update", IndexAction::Update),
    ("watch", IndexAction::Watch),
    ("serve", IndexAction::Serve),
    ("stop", IndexAction::Stop),
    ("status", IndexAction::Status),
    ("remove", IndexAction::Remove),
];
pub const GENERATED: Choices<Generated> = &[
    ("man", Generated::Manual),
    ("complete-bash", Generated::Completions(Shell::Bash)),
    ("complete-zsh", Generated::Completions(Shell::Zsh)),
    ("complete-fish", Generated::Completions(Shell::Fish)),
    ("complete-powershell", Generated::Completions(Shell::PowerShell)),
];
pub const VIEWS: Choices<View> = &[
    ("plan", View::Plan),
    ("examples", View::Examples),
    ("pump", View::Pump),
    ("nfa", View::Pattern(PatternView::Nfa)),
    ("dfa", View::Pattern(PatternView::Dfa)),
    ("min", View::Pattern(PatternView::Min)),
    ("regex", View::Pattern(PatternView::Regex)),
    ("backtracking", View::Pattern(PatternView::Backtracking)),
    ("clean", View::Grammar(GrammarView::Clean)),
    ("cnf", View::Grammar(GrammarView::Cnf)),
    ("gnf", View::Grammar(GrammarView::Gnf)),
    ("pda", View::Grammar(GrammarView::Pda)),
    ("table", View::Line(LineView::Table)),
    ("tree", View::Line(LineView::Tree)),
    ("count", View::Line(LineView::Count)),
    ("likely", View::Line(LineView::Likely)),
];

pub fn choice<T: Copy>(value: &[u8], choices: Choices<T>) -> Result<T, String> {
    let chosen = choices.iter().find(|(name, _)| name.as_bytes() == value);
    chosen.map(|&(_, meaning)| meaning).ok_or_else(|| {
        let names: Vec<&str> = choices.iter().map(|&(name, _)| name).collect();
        format!("invalid argument '{}': choose from {}", visible(value), names.join(", "))
    })
}

fn abbreviated<T: Copy>(value: &[u8], choices: Choices<T>) -> Result<T, String> {
    let candidates: Vec<_> = choices.iter().filter(|(name, _)| name.as_bytes().starts_with(value)).collect();
    match candidates[..] {
        [&(_, only)] => Ok(only),
        _ => choice(value, choices),
    }
}

pub fn folder_action(value: &[u8]) -> Result<Folders, String> {
    abbreviated(value, FOLDERS).map_err(|cause| format!("--directories: {cause}"))
}

pub fn when(value: &[u8]) -> Result<When, String> {
    choice(&value.to_ascii_lowercase(), WHEN).map_err(|cause| format!("--color: {cause}"))
}

pub fn matcher(value: &[u8]) -> Result<Syntax, String> {
    choice(value, MATCHERS).map_err(|_| format!("invalid matcher {}", visible(value)))
}

/// A negative count is no limit.
pub fn max_count(value: &[u8]) -> Result<Option<u64>, String> {
    Ok(integer(value).ok_or("invalid max count")?.try_into().ok())
}

pub fn path(value: &[u8]) -> PathBuf {
    name_from_bytes(value).into()
}

pub fn text(value: &[u8]) -> Result<String, String> {
    String::from_utf8(value.into()).map_err(|_| format!("'{}' is not UTF-8", visible(value)))
}

pub fn without_final_slashes(mut path: &[u8]) -> &[u8] {
    while let [shorter @ .., last] = path
        && std::path::is_separator(char::from(*last))
        && !shorter.is_empty()
    {
        path = shorter;
    }
    path
}

/// As C's `strtol` reads it: one that is too large is the largest.
fn integer(value: &[u8]) -> Option<i64> {
    use std::num::IntErrorKind::{NegOverflow, PosOverflow};
    match str::from_utf8(value.trim_ascii_start()).ok()?.parse::<i64>() {
        Ok(number) => Some(number),
        Err(error) if *error.kind() == PosOverflow => Some(i64::MAX),
        Err(error) if *error.kind() == NegOverflow => Some(i64::MIN),
        Err(_) => None,
    }
}

pub fn number<T: TryFrom<u64>>(value: &[u8]) -> Result<T, String> {
    let number = integer(value).and_then(|number| u64::try_from(number).ok()?.try_into().ok());
    number.ok_or_else(|| format!("'{}' is not a whole number from 0 up", visible(value)))
}

pub fn context_length(value: &[u8]) -> Result<u64, String> {
    number(value).map_err(|_| format!("{}: invalid context length argument", visible(value)))
}

pub fn size(value: &[u8]) -> Result<u64, String> {
    let unit = value.last().and_then(|last| b"KMG".iter().position(|unit| unit.eq_ignore_ascii_case(last)));
    let digits = &value[..value.len() - usize::from(unit.is_some())];
    let number: u64 = number(digits)
        .map_err(|_| format!("'{}' is not a size such as 4096, 64K, 8M or 1G", visible(value)))?;
    let bytes_in_unit = unit.map_or(1, |index| 1024 << (10 * index));
    Ok(number.saturating_mul(bytes_in_unit))
}

/// A size of something in memory. One that is too large is the largest.
pub fn memory_size(value: &[u8]) -> Result<usize, String> {
    Ok(size(value)?.try_into().unwrap_or(usize::MAX))
}

/// A size for which being too large is an error.
pub fn exact_size(value: &[u8]) -> Result<usize, String> {
    let size = size(value)?;
    let exact = usize::try_from(size).ok().filter(|_| size < i64::MAX as u64);
    exact.ok_or_else(|| format!("'{}' is too large", visible(value)))
}

/// Reads `\t`, `\r`, `\n`, `\0`, `\\` and `\xHH`. Any other backslash is itself.
pub fn unescaped(mut value: &[u8]) -> Vec<u8> {
    let digit = |byte: &u8| char::from(*byte).to_digit(16).map(|digit| digit as u8);
    let mut bytes = Vec::new();
    loop {
        let (byte, rest) = match value {
            [] => return bytes,
            [b'\\', b't', rest @ ..] => (b'\t', rest),
            [b'\\', b'r', rest @ ..] => (b'\r', rest),
            [b'\\', b'n', rest @ ..] => (b'\n', rest),
            [b'\\', b'0', rest @ ..] => (0, rest),
            [b'\\', b'\\', rest @ ..] => (b'\\', rest),
            [b'\\', b'x', high, low, rest @ ..] if let Some((high, low)) = digit(high).zip(digit(low)) => {
                (16 * high + low, rest)
            }
            [byte, rest @ ..] => (*byte, rest),
        };
        bytes.push(byte);
        value = rest;
    }
}

pub fn optional_byte(value: &[u8]) -> Result<Option<u8>, String> {
    match unescaped(value)[..] {
        [] => Ok(None),
        [byte] => Ok(Some(byte)),
        _ => Err(format!("'{}' is more than one byte", visible(value))),
    }
}

pub fn encoding(value: &[u8]) -> Result<TextEncoding, String> {
    const SOME_NAMES: &str = "auto, none, utf-8, utf-16le, latin1, koi8-r, shift_jis or gbk";
    match (value, Charset::for_label(value)) {
        (b"auto", _) => Ok(TextEncoding::Auto),
        (b"none", _) => Ok(TextEncoding::Bytes),
        (_, Some(named)) => Ok(TextEncoding::Named(named)),
        (_, None) => Err(format!("unknown encoding '{}': try {SOME_NAMES}", visible(value))),
    }
}

/// A type whose language is not known is read as its files would be: as plain text.
pub fn language(value: &[u8]) -> Result<&'static Language, String> {
    let name = String::from_utf8_lossy(value);
    let is_type = || ignore::types::TypesBuilder::new().add_defaults().select(&name).build().is_ok();
    Language::named(&name).or_else(|| is_type().then_some(Language::PLAIN)).ok_or_else(|| {
        let known: Vec<&str> =
            Language::all().iter().filter_map(|language| language.types.first().copied()).collect();
        format!("no language is named {}; there are {}", visible(value), known.join(", "))
    })
}
