//! What typesetting leaves in a grammar that is copied from a slide, a PDF or LaTeX source.
//!
//! Each change is made only where the left sides or the arrows show that the text needs it, since
//! anywhere else these characters may be terminals. Lines keep their numbers.

use super::looks::{self, fits_textbook};
use crate::grammar::notation::draft::Text;
use unicode_normalization::UnicodeNormalization;

const INVISIBLE: [char; 4] = ['\u{AD}', '\u{200B}', '\u{2060}', '\u{FEFF}'];

/// A longer command stands before one that it starts with.
#[rustfmt::skip]
const LATEX: [(&str, &str); 22] = [
    (r"\\", ""), (r"\longrightarrow", "→"), (r"\rightarrow", "→"), (r"\Rightarrow", "→"), (r"\to", "→"),
    (r"\mid", "|"), (r"\vert", "|"), (r"\varepsilon", "ε"), (r"\epsilon", "ε"), (r"\lambda", "λ"),
    (r"\quad", " "), (r"\,", " "), (r"\;", " "), (r"\ ", " "), (r"\#", "#"), (r"\$", "$"), (r"\&", "&"),
    (r"\{", "{"), (r"\}", "}"), ("$", ""), ("&", " "), ("~", " "),
];

/// The text in plain characters, if it then is a textbook grammar.
pub fn tidied(text: &Text) -> Option<Text> {
    let mut plain = str::from_utf8(&text.bytes).ok()?.replace(INVISIBLE, "");
    let has_arrow = plain.char_indices().any(|(at, _)| looks::arrow(&plain[at..]).is_some());
    if !has_arrow {
        plain = without_latex(&plain);
    }
    let left_sides: String = plain.lines().filter_map(looks::split_at_arrow).map(|(left, _)| left).collect();
    if left_sides.contains(is_mathematical_letter) {
        let upright = |c| if is_mathematical_letter(c) { std::iter::once(c).nfkc().next() } else { Some(c) };
        plain = plain.chars().filter_map(upright).collect();
    }
    if left_sides.contains("_{") {
        plain = without_braced_subscripts(&plain);
    }
    if left_sides.contains(looks::is_prime) {
        plain = plain.replace('″', "''").replace(looks::is_prime, "'");
    }
    let tidied = Text::new(&text.name, without_braces(plain).as_bytes());
    fits_textbook(&tidied).then_some(tidied)
}

/// The italic h was in Unicode before the others, as Planck's constant.
fn is_mathematical_letter(c: char) -> bool {
    matches!(c, '\u{1D400}'..='\u{1D7FF}' | 'ℎ')
}

fn without_latex(text: &str) -> String {
    let mut plain = String::new();
    let mut rest = text;
    while let Some(c) = rest.chars().next() {
        let argument = |command: &str| rest.strip_prefix(command)?.split_once('}');
        if let Some((_, after)) = argument(r"\begin{").or(argument(r"\end{")) {
            rest = after;
        } else if let Some((command, meaning)) = LATEX.iter().find(|(command, _)| rest.starts_with(command)) {
            plain += meaning;
            rest = &rest[command.len()..];
        } else {
            plain.push(c);
            rest = &rest[c.len_utf8()..];
        }
    }
    plain
}

/// Makes `S_1_2` of `S_{12}`.
fn without_braced_subscripts(text: &str) -> String {
    let mut pieces = text.split("_{");
    let mut plain = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let (subscript, rest) = piece.split_once('}').unwrap_or(("", piece));
        plain.extend(subscript.chars().flat_map(|c| ['_', c]));
        plain += rest;
    }
    plain
}

/// Blanks out what is around the rules in `P = { S -> aSb, S -> ε }`.
fn without_braces(text: String) -> String {
    let Some((name, inside)) = text.trim_end().strip_suffix('}').and_then(|open| open.split_once('{')) else {
        return text;
    };
    let is_name = matches!(name.trim().strip_suffix(['=', ':']).map(str::trim), Some("P" | "R"));
    if !is_name && !name.trim().is_empty() {
        return text;
    }
    name.replace(|c| c != '\n', " ") + " " + inside
}
