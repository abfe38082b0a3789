//! What the lines of a textbook grammar look like, before any is parsed: where the arrow stands, and
//! whether a text is in this notation at all.

use crate::grammar::notation::draft::Text;

const ARROWS: [&str; 10] = ["->", "-->", "--->", "=>", "==>", "::=", ":=", "–>", "—>", "−>"];

/// The length of the arrow that `text` starts with.
pub fn arrow(text: &str) -> Option<usize> {
    let is_arrow = |c: &char| {
        // The blocks of arrows, and the arrow of the Symbol font as it is pasted.
        matches!(c, '→'..='⇿' | '➔'..='➾' | '⟴'..='⟿' | '⤀'..='⥿' | '⬀'..='⮿' | '🠀'..='🢫' | '\u{F0AE}' | '\u{F0E0}')
            && !"⇐⟵⟸".contains(*c)
    };
    let spelled = ARROWS.iter().find(|arrow| text.starts_with(**arrow)).map(|arrow| arrow.len());
    spelled.or(text.chars().next().filter(is_arrow).map(char::len_utf8))
}

/// The length of the bullet, or of the label such as `1.`, `(2)` or `R3:`, with the blanks after it.
pub fn numbering(line: &str) -> usize {
    let Some((label, rest)) = line.split_once(char::is_whitespace) else { return 0 };
    let is_label = match label.strip_suffix(['.', ')', ':']).map(|it| it.trim_start_matches('(')) {
        Some(name) if label.ends_with(':') => !name.is_empty() && name.chars().all(char::is_alphanumeric),
        Some(number) => number.parse::<u32>().is_ok(),
        None => ["-", "*", "•", "◦", "▪", "–"].contains(&label),
    };
    if is_label { line.len() - rest.trim_start().len() } else { 0 }
}

/// Cuts a rule at its arrow.
pub fn split_at_arrow(line: &str) -> Option<(&str, &str)> {
    let (at, len) = line.char_indices().find_map(|(at, _)| Some((at, arrow(&line[at..])?)))?;
    let left = line[..at].trim_end();
    (left.contains(char::is_alphabetic) && !left.contains(['|', '"', '='])).then(|| (left, &line[at + len..]))
}

/// The length of the bar or arrow by which a line goes on with the rule above.
pub fn continuation(line: &str) -> Option<usize> {
    line.starts_with('|').then_some(1).or_else(|| arrow(line))
}

pub fn is_prime(c: char) -> bool {
    matches!(c, '\'' | '′' | '″' | '’' | 'ʹ')
}

fn is_subscript(c: char) -> bool {
    matches!(c, '₀'..='₉' | 'ₐ'..='ₜ' | 'ᵢ'..='ᵥ')
}

/// The capital that `text` starts with, and the primes, subscripts and digits that follow it.
pub fn marked_capital(text: &str) -> Option<&str> {
    let mut rest = text.strip_prefix(char::is_uppercase)?;
    loop {
        let after_underscore = rest.strip_prefix('_').and_then(|it| it.strip_prefix(char::is_alphanumeric));
        let after_mark = rest.strip_prefix(|c: char| is_prime(c) || is_subscript(c) || c.is_ascii_digit());
        match after_underscore.or(after_mark) {
            Some(shorter) => rest = shorter,
            None => return Some(&text[..text.len() - rest.len()]),
        }
    }
}

/// Where another rule starts in the same line, after a comma or a semicolon: the separator's offset.
pub fn next_rule(right: &str) -> Option<usize> {
    let opens_rule = |rest: &str| {
        marked_capital(rest).is_some_and(|variable| arrow(rest[variable.len()..].trim_start()).is_some())
    };
    let separators = right.match_indices([',', ';']).map(|(at, _)| at);
    // In `T -> (T,T->T)` the arrow is a terminal.
    let is_outside = |at: usize| right[..at].rfind('(') <= right[..at].rfind(')');
    let mut before_rules = separators.filter(|&at| opens_rule(right[at + 1..].trim_start()));
    before_rules.find(|&at| right[at + 1..].starts_with(' ') || is_outside(at))
}

/// The two sides of each rule.
pub fn rules(texts: &[&Text]) -> Vec<(String, String)> {
    let mut rules = Vec::new();
    for line in texts.iter().flat_map(|text| rule_lines(text)) {
        let mut rest = &line[numbering(&line)..];
        while let Some((left, right)) = split_at_arrow(rest) {
            let end = next_rule(right);
            rules.push((left.to_owned(), right[..end.unwrap_or(right.len())].to_owned()));
            rest = end.map_or("", |end| right[end + 1..].trim_start());
        }
    }
    rules
}

/// Whether a whole line is a comment.
pub fn is_comment(line: &str) -> bool {
    ["#", "//", "% ", "```"].iter().any(|mark| line.starts_with(mark))
}

fn rule_lines(text: &Text) -> impl Iterator<Item = String> {
    text.lines().into_iter().filter(|line| !is_comment(line))
}

/// Whether each left side is one capital before `->` or `→`, and nothing is quoted. No other
/// notation is tried for such a text.
pub fn fits_textbook_strictly(text: &Text) -> bool {
    text.lines().iter().filter(|line| !line.starts_with('#')).all(|line| {
        let after_capital = line.strip_prefix(char::is_uppercase).map(str::trim_start);
        let has_arrow = after_capital.is_some_and(|rest| rest.starts_with("->") || rest.starts_with('→'));
        (has_arrow || line.starts_with('|'))
            && ['"', '\''].iter().all(|&quote| line.matches(quote).count() < 2)
    })
}

fn is_rule(line: &str) -> bool {
    split_at_arrow(&line[numbering(line)..]).is_some()
}

/// Neither a prime nor the `""` that stands for ε counts.
fn has_quotes(line: &str) -> bool {
    let line = line.replace("\"\"", "").replace(" ''", "");
    let pairs = std::iter::once(' ').chain(line.chars()).zip(line.chars());
    let is_marked = |before: char| before.is_alphanumeric() || is_prime(before) || is_subscript(before);
    let opening_quotes = pairs.filter(|&(before, c)| c == '\'' && !is_marked(before)).count();
    line.matches('"').count() > 1 || opening_quotes > 0 && line.matches('\'').count() > 1
}

/// Whether there is a rule, and nothing is quoted.
pub fn has_textbook_rules(text: &Text) -> bool {
    rule_lines(text).any(|line| is_rule(&line)) && !rule_lines(text).any(|line| has_quotes(&line))
}

/// Whether, besides, each line is a rule or goes on with one.
pub fn fits_textbook(text: &Text) -> bool {
    let mut is_open = false;
    let mut fits = |line: String| {
        let follows_bar = std::mem::replace(&mut is_open, line.ends_with('|'));
        follows_bar || continuation(&line).is_some() || is_rule(&line)
    };
    let is_strict = fits_textbook_strictly(text) && rule_lines(text).any(|line| is_rule(&line));
    is_strict || has_textbook_rules(text) && rule_lines(text).all(&mut fits)
}
