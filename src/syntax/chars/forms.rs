//! Text that reads the same but is stored differently: `é` as one character, or as `e` and an accent.

use unicode_normalization::char::{canonical_combining_class, compose};
use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick, is_nfd_quick};

/// The text composed (NFC), then decomposed (NFD), then as it is given, each once. Returns nothing if
/// all three are the same.
pub fn canonical_forms(text: &str) -> Option<Vec<String>> {
    let has_one_form =
        || is_nfd_quick(text.chars()) == IsNormalized::Yes && is_nfc_quick(text.chars()) == IsNormalized::Yes;
    if text.is_ascii() || has_one_form() {
        return None;
    }
    let mut forms: Vec<String> = Vec::new();
    for form in [text.nfc().collect(), text.nfd().collect(), text.to_owned()] {
        if !forms.contains(&form) {
            forms.push(form);
        }
    }
    (forms.len() > 1).then_some(forms)
}

/// Where the last letter of a text starts, its accents being part of it, as are the jamo of a
/// Korean syllable.
pub fn start_of_last_letter(text: &str) -> usize {
    let mut start = 0;
    let mut letter = None;
    for (at, c) in text.char_indices() {
        match letter.and_then(|letter| compose(letter, c)) {
            Some(composed) => letter = Some(composed),
            None if canonical_combining_class(c) != 0 => {}
            None => {
                start = at;
                letter = Some(c);
            }
        }
    }
    start
}
