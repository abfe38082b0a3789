//! Whether a text is all in one script, as Unicode's technical standard 39 has it.

use crate::syntax::{Char, Classes, decimal_digits};
use std::sync::LazyLock;
use unicode_script::{Script, ScriptExtension, UnicodeScript};

/// Japanese, Korean and Chinese each mix Han with scripts of their own.
const WRITTEN_WITH_HAN: [&[Script]; 3] =
    [&[Script::Hiragana, Script::Katakana], &[Script::Hangul], &[Script::Bopomofo]];

pub fn is_script_run(chars: impl Iterator<Item = Char>) -> bool {
    // Punctuation and accents belong to every script, and so does the start of a run.
    let mut shared = ScriptExtension::from(Script::Common);
    let mut may_be_mixture = [true; WRITTEN_WITH_HAN.len()];
    let mut first_zero = None;
    let mut count = 0;
    for c in chars {
        count += 1;
        let scripts = char::from_u32(c).map_or(Script::Unknown.into(), |c| c.script_extension());
        shared.intersect_with(scripts);
        for (may_be, own) in may_be_mixture.iter_mut().zip(WRITTEN_WITH_HAN) {
            *may_be &= own.iter().chain(&[Script::Han]).any(|&script| scripts.contains_script(script));
        }
        if let Some(zero) = zero_of(c)
            && *first_zero.get_or_insert(zero) != zero
        {
            return false;
        }
    }
    count < 2 || !shared.is_empty() || may_be_mixture.contains(&true)
}

/// The zero of the set of ten that a decimal digit belongs to.
fn zero_of(c: Char) -> Option<Char> {
    static DIGITS: LazyLock<Vec<(Char, Char)>> =
        LazyLock::new(|| decimal_digits(Classes::Unicode).ranges().to_vec());
    let &(from, _) = DIGITS.iter().find(|&&(from, to)| (from..=to).contains(&c))?;
    Some(c - (c - from) % 10)
}
