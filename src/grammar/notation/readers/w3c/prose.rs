//! The headings and paragraphs that are pasted along with a recommendation's numbered rules.
//!
//! A rule has no closing mark, and a heading is a row of words as a rule may be. So a line is prose
//! only if its place and its first word both speak for that.

use crate::grammar::notation::draft::Text;
use crate::grammar::notation::reader::Reader;

/// The lines after which all rules are terminals, in the recommendations and in tools that copy them.
pub const HEADINGS: [&str; 5] = [
    "Productions for terminals:",
    "Productions for terminals",
    "Terminal Symbols",
    "@terminals",
    "<?TOKENS?>",
];

/// Whether the rule above ends here.
pub fn starts_here(reader: &Reader) -> bool {
    if !reader.is_at_line_start() {
        return false;
    }
    let before = &reader.text.bytes[..reader.at];
    let rule = before.trim_ascii_end();
    let line = String::from_utf8_lossy(reader.rest_of_line());
    let is_complete = !matches!(rule.last(), Some(b'|' | b'(' | b'=' | b'-'));
    let is_words = line.starts_with(char::is_alphanumeric) || line.starts_with("[Definition");
    if !is_complete || !is_words {
        return false;
    }
    let gap = &before[rule.len()..];
    let follows_blank_line = gap.iter().filter(|&&byte| byte == b'\n').count() > 1;
    let is_like_heading = gap.ends_with(b"\n") && !line.contains(['|', '*', '+', '?', '\'', '"']);
    let first_word = line.split(|c: char| c.is_whitespace() || "*+?(".contains(c)).next().unwrap_or_default();
    if has_rule(reader.text, first_word) {
        follows_blank_line && is_like_heading
    } else {
        follows_blank_line || is_like_heading
    }
}

/// Passes lines, up to one that `opens_rule` or to one of the [`HEADINGS`].
pub fn skip(reader: &mut Reader, opens_rule: impl Fn(&mut Reader) -> bool) {
    while !reader.rest().is_empty() && !reader.looking_at(&opens_rule) {
        // A heading may have a number, such as A.2.1.
        reader.take_while(|c| c.is_ascii_digit() || "A.".contains(c));
        reader.skip_spaces();
        if HEADINGS.iter().any(|heading| reader.rest_of_line().trim_ascii_end() == heading.as_bytes()) {
            return;
        }
        reader.skip_line();
        reader.take_while(char::is_whitespace);
    }
}

pub fn has_rule(text: &Text, name: &str) -> bool {
    let is_left_side = |at: usize| {
        let opens_word = at == 0 || !text.bytes[at - 1].is_ascii_alphanumeric();
        opens_word && text.bytes[at + name.len()..].trim_ascii_start().starts_with(b"::=")
    };
    memchr::memmem::find_iter(&text.bytes, name).any(is_left_side)
}
