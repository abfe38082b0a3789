//! Text that stays text.
//!
//! A pattern or a line may hold anything. What leaves these functions cannot move a terminal's
//! cursor, hide among its neighbours or end a Graphviz string. They share one spelling for such
//! characters, which is also a pattern's: `\t`, `\n`, `\r`, `\xHH` and `\x{…}`.

use crate::syntax::{Char, Encoding, INVALID_BYTES};

/// The character, if it shows as itself: a space, or a mark of its own on the screen.
pub fn printable(c: Char, encoding: Encoding) -> Option<char> {
    let c = char::from_u32(c)?;
    // The standard library knows which characters are invisible, unassigned or combining.
    let shows = if c.is_ascii() {
        !c.is_control()
    } else {
        encoding == Encoding::Utf8 && c.escape_debug().len() == 1
    };
    shows.then_some(c)
}

/// Appends a character as itself if it is printable, else as an escape.
pub fn push_visible(c: Char, encoding: Encoding, out: &mut String) {
    match (printable(c, encoding), c) {
        (Some(c), _) => out.push(c),
        (None, 0x09) => out.push_str(r"\t"),
        (None, 0x0A) => out.push_str(r"\n"),
        (None, 0x0D) => out.push_str(r"\r"),
        (None, _) if c < 0x80 || encoding == Encoding::Bytes || INVALID_BYTES.contains(&c) => {
            out.push_str(&format!(r"\x{:02X}", c & 0xFF))
        }
        (None, _) => out.push_str(&format!(r"\x{{{c:X}}}")),
    }
}

/// Text for a terminal. Backslashes and quotes are left as they are.
pub fn visible(text: impl AsRef<[u8]>, encoding: Encoding) -> String {
    let mut out = String::new();
    for (_, c) in encoding.chars(text.as_ref()) {
        push_visible(c, encoding, &mut out);
    }
    out
}

/// Text for a terminal in double quotes, so that its ends show and each escape has one meaning.
pub fn quoted(text: impl AsRef<[u8]>, encoding: Encoding) -> String {
    let mut out = String::from('"');
    for (_, c) in encoding.chars(text.as_ref()) {
        if matches!(char::from_u32(c), Some('"' | '\\')) {
            out.push('\\');
        }
        push_visible(c, encoding, &mut out);
    }
    out + "\""
}

/// Text for JSON. A byte stands for the character of that number, and an invalid one in UTF-8 for U+FFFD.
pub fn unicode(text: &[u8], encoding: Encoding) -> String {
    encoding.chars(text).map(|(_, c)| char::from_u32(c).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

/// A Graphviz string that is drawn as `label`, with a line for each of its lines.
pub fn dot_string(label: &str) -> String {
    /// Graphviz refuses a longer string, but joins strings with `+`.
    const PIECE: usize = 2_000;
    let lines: Vec<String> = label.split('\n').map(|line| visible(line, Encoding::Utf8)).collect();
    let mut out = String::from('"');
    for (count, c) in (1..).zip(lines.join("\n").chars()) {
        match c {
            '"' | '\\' => out.extend(['\\', c]),
            '\n' => out.push_str(r"\n"),
            '&' => out.push_str("&amp;"),
            _ => out.push(c),
        }
        if count % PIECE == 0 {
            out.push_str("\" + \"");
        }
    }
    out + "\""
}

/// A count with its noun: "1 state", "2 states".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn control_characters_and_invalid_bytes_become_escapes() {
        let text = ["é\t\x1B[m\u{202E}\u{85}".as_bytes(), b"\xFF"].concat();
        assert_eq!(visible(text, Encoding::Utf8), r"é\t\x1B[m\x{202E}\x{85}\xFF");
        assert_eq!(visible("é", Encoding::Bytes), r"\xC3\xA9");
    }

    #[test]
    fn quotes_and_backslashes_cannot_end_a_string() {
        assert_eq!(quoted("\"\\t\t", Encoding::Utf8), r#""\"\\t\t""#);
        assert_eq!(dot_string("\"\\N&lt;\n\0"), r#""\"\\N&amp;lt;\n\\x00""#);
    }
}
