//! Special sequences: `? words ?`. The standard gives them no meaning, but some have a usual one.

use crate::grammar::expr::Expr;
use crate::grammar::notation::draft::NameKind;
use crate::grammar::notation::reader::Reader;
use crate::syntax::{Char, CharSet};

/// The meaning of the one that has just been read. Any other is prose.
pub fn sequence(reader: &mut Reader, start: usize) -> Expr {
    let spelling = reader.since(start);
    let words = spelling.trim_matches('?').trim().to_lowercase().replace('_', " ");
    let singular = words.trim_start_matches("iso 6429 character ").trim_end_matches('s');
    let Some(set) = numbered(&words).or_else(|| named(singular)) else {
        return reader.mention(reader.name(spelling, NameKind::Prose, start));
    };
    reader.spelled.cr |= set == CharSet::single('\r'.into());
    let one = reader.class(set.intersection(&CharSet::valid(reader.options.encoding)));
    // "All characters" is any one of them, but "white space characters" is a run.
    let is_run = singular.starts_with("white") && !words.ends_with("character");
    reader.token(if is_run { one.repeat(1, None) } else { one })
}

fn numbered(words: &str) -> Option<CharSet> {
    let prefixes = [("u+", 16), ("0x", 16), ("us-ascii character ", 10), ("ascii ", 10)];
    let number = |(prefix, radix)| Char::from_str_radix(words.strip_prefix(prefix)?, radix).ok();
    prefixes.into_iter().find_map(number).filter(|&c| c <= char::MAX.into()).map(CharSet::single)
}

fn named(words: &str) -> Option<CharSet> {
    let ranges: &[(char, char)] = match words.trim_start_matches("any ").trim_start_matches("all ") {
        "character" | "unicode character" => &[('\0', char::MAX)],
        "visible character" | "printable character" => &[(' ', '~'), ('\u{A0}', char::MAX)],
        "white space character" | "whitespace character" | "white space" | "whitespace" => {
            &[('\t', '\r'), (' ', ' ')]
        }
        "digit" | "decimal digit" => &[('0', '9')],
        "hex digit" | "hexadecimal digit" => &[('0', '9'), ('A', 'F'), ('a', 'f')],
        "space" => &[(' ', ' ')],
        "horizontal tabulation" | "tab" => &[('\t', '\t')],
        "line feed" | "newline" | "new line" => &[('\n', '\n')],
        "vertical tabulation" => &[('\x0B', '\x0B')],
        "form feed" => &[('\x0C', '\x0C')],
        "carriage return" => &[('\r', '\r')],
        _ => return None,
    };
    Some(CharSet::new(ranges.iter().map(|&(from, to)| (from.into(), to.into()))))
}
