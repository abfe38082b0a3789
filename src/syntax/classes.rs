//! Named character classes. The Unicode tables are `regex-syntax`'s, and each is loaded only when a
//! pattern names it.

use super::chars::{CharSet, Encoding};
use regex_syntax::hir::{Class, HirKind};
use std::sync::LazyLock;

/// Whose idea of letters and spaces holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Classes {
    Ascii,
    Unicode,
    /// As Unicode's, but `\w` has no combining marks, and `\s` no spaces that do not break.
    Glibc,
}

/// Spaces that glibc counts as graphic, because they do not separate words.
const NO_BREAK: &str = r"\x85\xA0\x{2007}\x{202F}";

/// The members of `\w`.
pub fn word_chars(classes: Classes) -> CharSet {
    static UNICODE: LazyLock<CharSet> = LazyLock::new(|| table(r"\w"));
    static GLIBC: LazyLock<CharSet> = LazyLock::new(|| table(r"[\p{Alphabetic}\p{Nd}_]"));
    match classes {
        Classes::Ascii => ascii("09AZ__az"),
        Classes::Unicode => UNICODE.clone(),
        Classes::Glibc => GLIBC.clone(),
    }
}

/// The members of `\s`.
pub fn space_chars(classes: Classes) -> CharSet {
    match classes {
        Classes::Ascii => ascii("\t\r  "),
        Classes::Unicode => table(r"\s"),
        Classes::Glibc => table(&format!(r"[\s--[{NO_BREAK}]]")),
    }
}

pub fn digits() -> CharSet {
    ascii("09")
}

/// The members of `[:name:]`, as glibc defines them.
pub fn posix_class(name: &[u8], classes: Classes) -> Option<CharSet> {
    let graph = || format!(r"[[^\p{{Cc}}\p{{Cn}}\s][{NO_BREAK}--\x85]]");
    let (pairs, unicode) = match name {
        b"digit" => return Some(digits()),
        b"xdigit" => return Some(ascii("09AFaf")),
        b"space" => return Some(space_chars(classes)),
        b"alpha" => ("AZaz", r"[\p{Alphabetic}\p{Nd}--0-9]".into()),
        b"alnum" => ("09AZaz", r"[\p{Alphabetic}\p{Nd}]".into()),
        b"upper" => ("AZ", r"[\p{Uppercase}\p{Lt}]".into()),
        b"lower" => ("az", r"\p{Lowercase}".into()),
        b"blank" => ("\t\t  ", format!(r"[\t\p{{Zs}}--[{NO_BREAK}]]")),
        b"cntrl" => ("\0\x1F\x7F\x7F", r"[\p{Cc}\p{Zl}\p{Zp}]".into()),
        b"graph" => ("!~", graph()),
        b"print" => (" ~", format!(r"[{}\p{{Zs}}]", graph())),
        b"punct" => ("!/:@[`{~", format!(r"[{}--[\p{{Alphabetic}}\p{{Nd}}]]", graph())),
        _ => return None,
    };
    Some(if classes == Classes::Ascii { ascii(pairs) } else { table(&unicode) })
}

/// The members of `\p{name}`.
pub fn property(name: &[u8]) -> Option<CharSet> {
    let name = str::from_utf8(name).ok()?;
    let is_plain = name.chars().all(|c| c.is_ascii_alphanumeric() || " _-=:&".contains(c));
    match name {
        // These are PCRE2's own.
        "L&" => lookup(r"\p{LC}"),
        "Xan" => lookup(r"[\pL\pN]"),
        "Xwd" => lookup(r"[\pL\pN\p{Mn}\p{Pc}]"),
        "Xsp" | "Xps" => lookup(r"[\pZ\t-\r\x85\x{180E}]"),
        _ if is_plain => lookup(&format!(r"\p{{{name}}}")),
        _ => None,
    }
}

/// Builds a set from the first and last character of each range.
pub fn ascii(pairs: &str) -> CharSet {
    CharSet::new(pairs.as_bytes().chunks(2).map(|pair| (pair[0].into(), pair[1].into())))
}

fn table(class: &str) -> CharSet {
    lookup(class).expect("a built-in class names only tables that exist")
}

fn lookup(class: &str) -> Option<CharSet> {
    match regex_syntax::parse(class).ok()?.kind() {
        HirKind::Class(Class::Unicode(class)) => Some(CharSet::from(class)),
        HirKind::Literal(one) => Some(CharSet::single(Encoding::Utf8.char_at(&one.0, 0).0)),
        _ => Some(CharSet::nothing()),
    }
}
