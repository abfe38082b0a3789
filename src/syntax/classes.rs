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
    static UNICODE: LazyLock<CharSet> = LazyLock::new(|| table(r"\s"));
    static GLIBC: LazyLock<CharSet> = LazyLock::new(|| table(&format!(r"[\s--[{NO_BREAK}]]")));
    match classes {
        Classes::Ascii => ascii("\t\r  "),
        Classes::Unicode => UNICODE.clone(),
        Classes::Glibc => GLIBC.clone(),
    }
}

/// The members of `\d`.
pub fn decimal_digits(classes: Classes) -> CharSet {
    if classes == Classes::Ascii { ascii("09") } else { table(r"\p{Nd}") }
}

/// The members of `[:name:]`, as glibc defines them.
pub fn posix_class(name: &[u8], classes: Classes) -> Option<CharSet> {
    let graph = || format!(r"[[^\p{{Cc}}\p{{Cn}}\s][{NO_BREAK}--\x85]]");
    let (pairs, unicode) = match name {
        b"digit" => return Some(decimal_digits(Classes::Ascii)),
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

/// The members of `[:name:]` after `(*UCP)`, if PCRE2 then defines them otherwise than glibc does.
pub fn pcre2_posix_class(name: &[u8]) -> Option<CharSet> {
    const MARKS_THE_PAGE: &str = r"[\pL\pM\pN\pP\pS\p{Cf}--[\x{61C}\x{2066}-\x{2069}]]";
    Some(match name {
        b"alpha" => table(r"\pL"),
        b"alnum" => table(r"[\pL\pN]"),
        b"blank" => table(r"[\t\p{Zs}\x{180E}]"),
        b"cntrl" => table(r"\p{Cc}"),
        b"graph" => table(&format!(r"[{MARKS_THE_PAGE}--\x{{180E}}]")),
        b"print" => table(&format!(r"[{MARKS_THE_PAGE}\p{{Zs}}]")),
        b"punct" => table(r"[\pP[\pS&&\x00-\x7F]]"),
        _ => return None,
    })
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

/// As [`property`], with PCRE2's loose spelling. There a script also has the characters that it
/// shares with others.
pub fn pcre2_property(name: &[u8]) -> Option<CharSet> {
    let name = String::from_utf8(loosely(name)).ok()?;
    let with_own_name = |name: &str| property(name.as_bytes());
    match name.as_str() {
        "l&" => with_own_name("L&"),
        "xan" | "xwd" | "xsp" | "xps" => with_own_name(&name.replacen('x', "X", 1)),
        "xuc" => lookup(r"[$@`\xA0-\x{10FFFF}]"),
        "cs" => Some(CharSet::nothing()),
        "unknown" | "zzzz" => lookup(r"[\p{Cn}\p{Co}]"),
        _ => match name.split_once([':', '=']) {
            Some(("scx" | "scriptextensions", script)) => script_with_extensions(script),
            Some(_) => with_own_name(&name),
            None => script_with_extensions(&name).or_else(|| with_own_name(&name)),
        },
    }
}

/// Whether a name that [`pcre2_property`] does not know asks for a value of `Bidi_Class`, which has no table.
pub fn is_bidi_class(name: &[u8]) -> bool {
    let name = loosely(name);
    ["bidi", "bc:", "bc="].iter().any(|prefix| name.starts_with(prefix.as_bytes()))
}

fn loosely(name: &[u8]) -> Vec<u8> {
    name.iter().filter(|byte| !b" \t-_".contains(byte)).map(u8::to_ascii_lowercase).collect()
}

fn script_with_extensions(script: &str) -> Option<CharSet> {
    let in_table = |table: &str| property(format!("{table}={script}").as_bytes());
    Some(in_table("sc")?.union(&in_table("scx")?))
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
