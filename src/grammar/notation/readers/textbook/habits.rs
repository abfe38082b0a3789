//! What people type beside the symbols of a rule: words for ε, ranges, a note, a closing mark.

use std::ops::RangeInclusive;

/// These are empty wherever they stand.
pub const EPSILONS: [&str; 3] = ["ε", "ϵ", "λ"];

/// These are empty if they are all of an alternative.
const LOOK_ALIKES: &str = "ɛ𝜀𝜖𝛆𝛜𝜺𝝐𝝴𝞊ꞓ∊∈єЄƐℇΛ𝜆𝛌\u{F065}";
const WORDS: [&str; 9] =
    ["epsilon", "eps", "varepsilon", "lambda", "empty", "(empty)", "<empty>", "\"\"", "''"];

/// Some write these for ε, and others mean the terminals.
pub const DOUBTFUL_WORDS: [&str; 4] = ["e", "^", "null", "nil"];

/// Typeset in place of `|`.
pub const BARS: [&str; 3] = ["∣", "│", "｜"];

/// Typeset in place of `-` and `*`.
pub const TYPESET_SIGNS: [char; 3] = ['–', '−', '∗'];

/// A longer one stands before one that it starts with.
const ELLIPSES: [&str; 9] = ["....", "...", "..", ". . .", "…", "⋯", r"\dots", r"\ldots", r"\cdots"];

const NOTE_MARKS: [&str; 7] = ["#", "//", "/*", "--", "%", ";", "("];

/// Whether a whole alternative stands for the empty string.
pub fn means_empty(alternative: &str) -> bool {
    let word = alternative.trim_matches('$').trim_start_matches('\\').to_lowercase();
    let is_one_character = alternative.chars().count() == 1;
    WORDS.contains(&word.as_str())
        || EPSILONS.contains(&alternative)
        || is_one_character && LOOK_ALIKES.contains(alternative)
}

/// The terminals that an alternative stands for, if it is a range: `0..9`, `[a-z]`, or the ellipsis in
/// `0 | 1 | ... | 9`, which takes its ends from its neighbours.
pub fn range(before: &str, alternative: &str, after: &str) -> Option<Vec<char>> {
    let unbracketed =
        alternative.strip_prefix('[').and_then(|it| it.strip_suffix(']')).unwrap_or(alternative);
    // Any other dash may well be a minus sign.
    let (first, last) = match unbracketed {
        "0-9" | "1-9" | "a-z" => unbracketed.split_once('-'),
        _ => ELLIPSES.iter().find_map(|ellipsis| alternative.split_once(ellipsis)),
    }?;
    let own_ends = [first.trim(), last.trim()];
    let end = |own: &str, neighbour: &str| if own.is_empty() { neighbour } else { own }.parse().ok();
    let mut chars = alike(end(own_ends[0], before)?, end(own_ends[1], after)?)?;
    // A neighbour is an alternative already.
    if own_ends[0].is_empty() {
        chars.next();
    }
    if own_ends[1].is_empty() {
        chars.next_back();
    }
    Some(chars.collect())
}

fn alike(from: char, to: char) -> Option<RangeInclusive<char>> {
    let are_alike = from.is_ascii_digit() && to.is_ascii_digit() || (from..=to).all(char::is_lowercase);
    (from < to && are_alike).then_some(from..=to)
}

pub struct Note {
    pub offset: usize,
    /// It could hardly be symbols.
    pub is_certain: bool,
    pub has_words: bool,
}

/// Finds the note after a rule's right side.
pub fn note(right: &str) -> Option<Note> {
    let starts = right.char_indices().filter(|(_, c)| c.is_whitespace()).map(|(at, c)| at + c.len_utf8());
    starts.take(LONGEST_RULE).find_map(|offset| note_at(right, offset))
}

/// In words. Each is tried as the start of a note.
const LONGEST_RULE: usize = 1_000;

/// `#` and `(` are favourite terminals, so something must show that they open a note here: the words
/// after them, the space before them, or that they follow ε.
fn note_at(right: &str, offset: usize) -> Option<Note> {
    let (before, rest) = right.split_at(offset);
    let mark = NOTE_MARKS.into_iter().find(|mark| rest.starts_with(mark))?;
    let symbols = before.trim_end();
    let remark = rest[mark.len()..].trim_end();
    let last_alternative = symbols.rsplit('|').next()?.trim();
    if last_alternative.is_empty() || remark.is_empty() {
        return None;
    }
    let words = count_words(remark);
    let has_bar = remark.contains('|');
    // In a table of rules, all symbols may stand far apart.
    let is_set_apart = (before.ends_with("  ") || before.ends_with('\t')) && !remark.starts_with("  ");

    let (is_note, is_certain) = match mark {
        _ if means_empty(last_alternative) && (words > 0 || !has_bar) => (true, true),
        "(" => {
            let inside = remark.strip_suffix(')').filter(|_| !has_bar)?;
            let is_label = is_set_apart && inside.parse::<u32>().is_ok();
            let is_phrase = words > usize::from(!is_set_apart) && inside.trim().contains(' ');
            (is_label || is_phrase && (is_set_apart || !inside.contains(char::is_uppercase)), false)
        }
        "#" | "//" | "/*" if has_bar => (is_set_apart && words > 1, true),
        "#" | "//" | "/*" => (is_set_apart || words > 0, words > usize::from(!is_set_apart)),
        // The others are operators in many a grammar of statements: `S -> for ( E ; E ; next ) | stop`.
        _ => (is_set_apart && words > 0 && !has_bar, false),
    };
    is_note.then_some(Note { offset, is_certain, has_words: words > 0 })
}

/// Counts words of prose and formulas such as `a^n`, as against the strings such as `abba` and `aXb`
/// that exercises are made of.
fn count_words(text: &str) -> usize {
    let is_word = |word: &&str| {
        word.chars().count() >= 3
            && word.chars().skip(1).all(char::is_lowercase)
            && !word.chars().all(|c| "abcdxyz".contains(c) || c.is_uppercase())
    };
    let formulas = ["^n", "ⁿ", "n >= ", "n ≥ "].iter().filter(|formula| text.contains(**formula));
    text.split(|c: char| !c.is_alphabetic()).filter(is_word).count() + 2 * formulas.count()
}

/// The `;`, `,` or `.` that ends a right side, and what stands before it in the last alternative.
pub fn closing_mark(right: &str) -> Option<(char, &str)> {
    let right = right.trim_end();
    let mark = right.chars().last().filter(|c| matches!(c, ';' | ',' | '.'))?;
    let last = right[..right.len() - 1].rsplit('|').next()?.trim();
    (!last.is_empty() && !last.ends_with(mark)).then_some((mark, last))
}

/// Whether an alternative, written without spaces, is read as its symbols and draws no warning.
pub fn is_plain_in_textbook(alternative: &str) -> bool {
    !means_empty(alternative)
        && !DOUBTFUL_WORDS.contains(&alternative)
        && range("", alternative, "").is_none()
        && closing_mark(alternative).is_none()
        && !alternative.contains(TYPESET_SIGNS)
        && !BARS.iter().chain(&ELLIPSES).any(|mark| alternative.contains(mark))
}
