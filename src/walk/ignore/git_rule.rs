//! Respells a line of one of git's ignore files, so that the `ignore` crate reads it as git does.
//!
//! To git, braces are plain characters and three stars are two. Its brackets have escapes and named
//! classes, and never match a slash.

use crate::syntax::{Encoding, wildcard_bracket};

/// A glob must be UTF-8, so this stands in for a byte that is not.
const ANY_HIGH_BYTE: &str = "[!\0-\x7F]";

/// Returns nothing for a rule that git never matches.
pub fn respell(line: &[u8]) -> Option<String> {
    let (negation, mut rest) = line.strip_prefix(b"!").map_or(("", line), |rest| ("!", rest));
    let trimmed = rest.trim_ascii_end();
    let is_anchored = trimmed.strip_suffix(b"/").unwrap_or(trimmed).contains(&b'/');
    let mut glob = String::new();
    while let Some(first) = rest.first() {
        let len = match first {
            b'[' => {
                let (set, len) = wildcard_bracket(rest, Encoding::Bytes)?;
                glob += &bracket(|byte| byte != b'/' && set.contains(byte.into()))?;
                len
            }
            // At either end of a rule, no path can have this slash.
            b'\\' if rest.get(1) == Some(&b'/') => {
                if glob.is_empty() || rest.trim_ascii_end().len() == 2 {
                    return None;
                }
                glob += if glob == "**" || glob.ends_with("/**") { "/*/" } else { "/" };
                2
            }
            b'*' => {
                let stars = rest.iter().take_while(|&&byte| byte == b'*').count();
                glob += &"**"[..stars.min(2)];
                stars
            }
            _ => {
                let escape = usize::from(*first == b'\\');
                let (c, len @ 1..) = Encoding::Utf8.char_at(rest, escape) else { return None };
                match char::from_u32(c) {
                    Some(c) if escape == 1 || "{}".contains(c) => glob.extend(['\\', c]),
                    Some(c) => glob.push(c),
                    None => glob += ANY_HIGH_BYTE,
                }
                escape + len
            }
        };
        rest = &rest[len..];
    }
    // A slash that has been added to a bracket must not anchor the rule.
    let anywhere = if !is_anchored && line.contains(&b'[') { "**/" } else { "" };
    Some(format!("{negation}{anywhere}{glob}"))
}

/// A glob for one byte of a set. Bytes beyond ASCII are all in it, if any is.
fn bracket(has: impl Fn(u8) -> bool) -> Option<String> {
    let is_negated = (0x80..=0xFF).any(&has);
    if !is_negated && !(1..0x80).any(&has) {
        return None;
    }
    let is_listed = |byte: u8| has(byte) != is_negated;
    let mut glob = String::from(if is_negated { "[!" } else { "[" });
    // There are no escapes: `]` is plain if it comes first and `-` if last. No name has a NUL, which
    // keeps `!` and `^` from coming first.
    glob.extend(is_listed(b']').then_some(']'));
    glob.push('\0');
    for byte in (1..0x80).filter(|&byte| is_listed(byte) && !b"]-".contains(&byte)) {
        glob.push(byte.into());
    }
    glob.extend(is_listed(b'-').then_some('-'));
    Some(glob + "]")
}
