use super::*;
use ErrorKind::*;
use std::borrow::Cow;

fn read(pattern: &str, syntax: Syntax) -> Result<Ast, Error> {
    parse(&[pattern], &Options { syntax, ..Options::default() }).map(|pattern| pattern.ast)
}

#[test]
fn errors_point_at_their_cause() {
    let cases = [
        (Syntax::Extended, "a(b", UnclosedGroup, 1),
        (Syntax::Extended, "ab[c", UnclosedBracket, 2),
        (Syntax::Extended, "a{2,1}", BadInterval, 1),
        (Syntax::Extended, "a{32768}", RepeatTooLarge, 1),
        (Syntax::Extended, "[az-a]", BadRange, 2),
        (Syntax::Extended, "[[:word:]]", BadClassName, 1),
        (Syntax::Extended, "x[:alpha:]", ClassOutsideBracket, 1),
        (Syntax::Extended, "[:alpha:](", UnclosedGroup, 9),
        (Syntax::Perl, r"a\N{SPACE}", Perl(r"PCRE2 does not support \F, \L, \l, \N{name}, \U, or \u"), 1),
        (Syntax::Extended, r"(a)|\1", BadBackref, 4),
        (Syntax::Extended, r"a\p{Klingon}", BadProperty, 1),
        (Syntax::Extended, r"\x{D800}", BadCodePoint, 0),
        (Syntax::Extended, "a(?=b)", NeedsPerl, 1),
        (Syntax::Basic, r"a\)", UnopenedGroup, 1),
        (Syntax::Basic, r"a\{1", UnclosedInterval, 1),
        (Syntax::Basic, "a\\", TrailingBackslash, 1),
        (Syntax::Perl, "a**", NothingToRepeat, 2),
        (Syntax::Perl, "a)", UnopenedGroup, 1),
        (Syntax::Perl, r"(a)\k<b>", BadBackref, 3),
        (Syntax::Perl, "(?<a>x)(?<a>y)", DuplicateGroupName, 10),
        (Syntax::Perl, r"(?=a\K)", KeepOutInLookaround, 4),
        (Syntax::Perl, r"a\y", BadEscape, 1),
        (Syntax::Perl, "(a(?2))", BadBackref, 2),
        (Syntax::Perl, "(a)?(?(1)b|c|d)", Perl("conditional subpattern contains more than two branches"), 12),
    ];
    for (syntax, pattern, kind, offset) in cases {
        assert_eq!(read(pattern, syntax), Err(Error { kind, index: 0, offset }), "{pattern}");
    }
}

#[test]
fn the_syntaxes_share_one_tree() {
    let extended = read(r"(a|b)+c{2,3}\.", Syntax::Extended);
    assert_eq!(read(r"\(a\|b\)\+c\{2,3\}\.", Syntax::Basic), extended);
    assert_eq!(read(r"(?x) (a|b)+ c{2,3} \Q.\E # note", Syntax::Perl), extended);
    assert_eq!(read("a.*", Syntax::Fixed), read(r"a\.\*", Syntax::Extended));
}

#[test]
fn plain_strings_are_told_from_patterns() {
    let plain = |pattern: &str, syntax| plain_string(pattern.as_bytes(), syntax).map(Cow::into_owned);
    assert_eq!(plain(r"a\.b", Syntax::Extended), Some(b"a.b".to_vec()));
    assert_eq!(plain("f(x)", Syntax::Basic), Some(b"f(x)".to_vec()));
    assert_eq!(plain(r"f\(x\)", Syntax::Basic), None);
    assert_eq!(plain(r"a\b", Syntax::Perl), None);
}

#[test]
fn decoding_cuts_at_the_same_places_in_both_directions() {
    let bytes = [b'a', 0x80, 0xA0, 0xBF, 0xC0, 0xC3, 0xE0, 0xED, 0xF0, 0xF4];
    for number in 0..100_000 {
        let text: Vec<u8> = (0..5).map(|place| bytes[number / 10usize.pow(place) % 10]).collect();
        let forward: Vec<_> = Encoding::Utf8.chars(&text).collect();
        let expected = text.utf8_chunks().flat_map(|chunk| {
            chunk
                .valid()
                .chars()
                .map(Char::from)
                .chain(chunk.invalid().iter().map(|&byte| Encoding::invalid_byte(byte)))
        });
        assert!(forward.iter().map(|found| found.1).eq(expected), "{text:x?}");
        let mut end = text.len();
        for &(start, c) in forward.iter().rev() {
            assert_eq!(Encoding::Utf8.char_before(&text, end), (c, end - start), "{text:x?}");
            assert!((start..end).all(|at| Encoding::Utf8.is_boundary(&text, at) == (at == start)));
            end = start;
        }
    }
}

#[test]
fn all_cases_of_a_letter_fold_to_one() {
    for family in ["kK\u{212A}", "sSſ", "σςΣ", "éÉ", "жЖ", "ßẞ"] {
        let mut folded = family.chars().map(|c| fold_char(c.into(), Encoding::Utf8));
        let first = folded.next();
        assert!(folded.all(|c| Some(c) == first), "{family}");
    }
    assert_ne!(fold_char('ı'.into(), Encoding::Utf8), fold_char('i'.into(), Encoding::Utf8));
    assert_ne!(fold_char(0xC9, Encoding::Bytes), fold_char(0xE9, Encoding::Bytes));
}
