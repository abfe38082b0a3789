//! English prose in other scripts and encodings.

use super::{LARGE, fill};

/// Two bytes a letter, with the habits of a real language.
pub fn in_cyrillic(prose: &str) -> String {
    let letters: Vec<char> = "абцдефгхижклмнопщрстувшюызАБЦДЕФГХИЖКЛМНОПЩРСТУВШЮЫЗ".chars().collect();
    let spell = |c: char| match c {
        'a'..='z' => letters[c as usize - 'a' as usize],
        'A'..='Z' => letters[c as usize - 'A' as usize + 26],
        _ => c,
    };
    let mut lines = prose.lines();
    fill(LARGE, || lines.next().unwrap_or_default().chars().map(spell).collect())
}

/// Three bytes for each two letters, and no spaces: some hundreds of characters, of which a few are common.
pub fn in_chinese(prose: &str) -> String {
    let character = |letters: &[u8]| {
        let number = letters.iter().fold(0, |number, letter| 27 * number + u32::from(letter % 32));
        char::from_u32(0x4E00 + 28 * number).expect("it lies among the unified ideographs")
    };
    let spell = |line: &str| {
        let words = line.as_bytes().split(|byte| !byte.is_ascii_alphabetic());
        words.flat_map(|word| word.chunks(2)).map(character).chain(['。']).collect()
    };
    let mut lines = prose.lines().filter(|line| !line.is_empty()).cycle();
    fill(LARGE, || spell(lines.next().unwrap_or_default()))
}

/// With an accent on most lines.
pub fn with_accents(prose: &str) -> String {
    prose.replace("e ", "é ").replace("ar", "är")
}

/// What Latin-1 lacks is left out.
pub fn in_latin_1(text: &str) -> Vec<u8> {
    text.chars().filter_map(|c| u8::try_from(c).ok()).collect()
}

pub fn in_utf_16(text: &str) -> Vec<u8> {
    "\u{FEFF}".encode_utf16().chain(text.encode_utf16()).flat_map(u16::to_le_bytes).collect()
}
