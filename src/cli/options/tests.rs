use super::table;
use super::vocabulary::Vocabulary;

/// The long options of release 0.1, written out apart from the lists that the program goes by.
const GNU: &str = "after-context basic-regexp before-context binary binary-files byte-offset color colour context \
    count dereference-recursive devices directories exclude exclude-dir exclude-from extended-regexp file \
    files-with-matches files-without-match fixed-strings fixed-regexp group-separator help ignore-case include \
    initial-tab invert-match label line-buffered line-number line-regexp max-count no-filename no-group-separator \
    no-ignore-case no-messages null null-data only-matching perl-regexp quiet recursive regexp silent text \
    unix-byte-offsets version with-filename word-regexp";
const OWN: &str = "and budget column compare compat dfa-cache dot encoding engine excerpt explain files files-from \
    follow generate glob grammar heading hidden json max-depth max-filesize multiline no-heading no-ignore \
    no-line-number not notation replace rule search-zip smart-case stats threads type type-list type-not vimgrep";

/// The option that a release-0.1 name belongs to, by its spellings.
fn spellings(name: &str) -> &'static [&'static str] {
    table::by_name(Vocabulary::KGREP.table, name)
        .unwrap_or_else(|| panic!("--{name} is gone"))
        .option
        .spellings
}

/// The one option of these that `prefix` may stand for.
fn only_completion(prefix: &str, names: &str) -> Option<&'static [&'static str]> {
    let mut options: Vec<_> =
        names.split(' ').filter(|name| name.starts_with(prefix)).map(spellings).collect();
    options.dedup();
    (options.len() == 1).then(|| options[0])
}

#[test]
fn every_released_name_and_abbreviation_keeps_its_meaning() {
    let released = || GNU.split(' ').chain(OWN.split(' '));
    for prefix in released().flat_map(|name| (1..=name.len()).map(|len| &name[..len])) {
        let meaning = if released().any(|name| name == prefix) {
            Some(spellings(prefix))
        } else if GNU.split(' ').any(|name| name.starts_with(prefix)) {
            only_completion(prefix, GNU)
        } else {
            only_completion(prefix, OWN)
        };
        if meaning.is_some() {
            let found = Vocabulary::KGREP.by_name(prefix).ok().map(|named| named.option.spellings);
            assert_eq!(found, meaning, "--{prefix}");
        }
    }
}

#[test]
fn the_released_letters_stay_and_no_letter_is_borrowed() {
    let letters: String =
        ('!'..='~').filter(|&letter| Vocabulary::KGREP.by_letter(letter as u8).is_some()).collect();
    assert_eq!(letters, "ABCDEFGHILPRSTUVXZabcdefghijlmnoqrstuvwxyz");
}

#[test]
fn a_later_option_is_spelled_in_full() {
    for name in ["tracked", "count-matches", "passthru"] {
        assert!(Vocabulary::KGREP.by_name(name).is_ok());
        assert!(Vocabulary::KGREP.by_name(&name[..name.len() - 1]).is_err());
    }
}

#[test]
fn each_spelling_of_a_table_reaches_its_own_option() {
    for vocabulary in [Vocabulary::KGREP, Vocabulary::RIPGREP] {
        for option in table::options(vocabulary.table) {
            let by_letter = option.letters().map(|letter| vocabulary.by_letter(letter));
            let by_name = option.names().map(|name| vocabulary.by_name(name).ok().map(|named| named.option));
            for found in by_letter.chain(by_name) {
                assert_eq!(found.map(|found| found.spellings), Some(option.spellings));
            }
        }
    }
}
