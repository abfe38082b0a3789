//! Each kernel against a plain loop, at each instruction set. The bit streams are tested where
//! their programs are made, in the matcher.

use super::*;
use fastrand::Rng;

/// Calls `test` with a copy of `bytes` that ends where readable memory does.
pub fn at_page_edge<T>(bytes: &[u8], test: impl FnOnce(&[u8]) -> T) -> T {
    // No system has larger pages.
    const PAGE: usize = 64 << 10;
    let edge = bytes.len().next_multiple_of(PAGE);
    let mut pages = memmap2::MmapMut::map_anon(edge + PAGE).unwrap();
    pages[edge - bytes.len()..edge].copy_from_slice(bytes);
    #[cfg(unix)]
    // SAFETY: the last page belongs to the mapping, and nothing refers to it.
    assert_eq!(unsafe { libc::mprotect(pages.as_mut_ptr().add(edge).cast(), PAGE, libc::PROT_NONE) }, 0);
    test(&pages[edge - bytes.len()..edge])
}

fn string(random: &mut Rng, letters: &[u8], len: usize) -> Vec<u8> {
    (0..len).map(|_| letters[random.usize(..letters.len())]).collect()
}

/// Few letters, so that near misses are common. Some share a nibble, or all but the top bit.
fn letters(random: &mut Rng) -> &'static [u8] {
    [&b"ab"[..], b"abc\n", b"aqbr\n", b"a\xE1b\xE2\0", b"abcdefgh \n\0"][random.usize(..5)]
}

#[test]
fn the_line_map_has_every_line() {
    let random = &mut Rng::with_seed(1);
    for len in (0..300).chain([1023, 1024, 1025]) {
        let letters = letters(random);
        let text = string(random, letters, len);
        let mut all = Vec::new();
        for (index, line) in (0..).zip(text.split_inclusive(|&byte| byte == b'\n')) {
            let start = all.last().map_or(0, |before: &Line| before.end + 1);
            all.push(Line { start, end: start + line.strip_suffix(b"\n").unwrap_or(line).len(), index });
        }
        let (chosen, others): (Vec<Line>, Vec<Line>) = all.iter().partition(|_| random.bool());
        let ends: Vec<usize> = chosen.iter().map(|line| line.end).collect();
        for isa in Isa::available() {
            let mut map = LineMap::new(isa);
            map.survey(&[b'\n'; 500], b'\n');
            at_page_edge(&text, |text| map.survey(text, b'\n'));
            let expected = (all.len() as u64, text.contains(&0), text.is_ascii());
            assert_eq!((map.lines, map.has_nul, map.is_ascii), expected, "{isa:?} on {text:?}");
            let origin = Line { start: 0, end: 0, index: 0 };
            let mut lines = Vec::new();
            map.locate(&ends, origin, &mut lines);
            assert_eq!(lines, chosen, "{isa:?} on {text:?}");
            lines.clear();
            map.locate_others(&ends, origin, &mut lines);
            assert_eq!(lines, others, "{isa:?} on {text:?}");
        }
    }
}

#[test]
fn probes_find_a_sequence_just_when_one_occurs() {
    let random = &mut Rng::with_seed(2);
    let mut outcomes = [0; 2];
    for _ in 0..300 {
        let letters = letters(random);
        let count = [1, 2, 9, 40][random.usize(..4)];
        let shortest = random.usize(1..12);
        let mut sequence = || -> Vec<ByteSet> {
            let len = shortest + random.usize(..30) / 29 * 30 + random.usize(..3);
            let set = |_| {
                let size = random.usize(4..9) / 4;
                string(random, letters, size).into_iter().collect()
            };
            (0..len).map(set).collect()
        };
        let sequences: Vec<_> = (0..count).map(|_| sequence()).collect();
        let sample = string(random, letters, 100);
        // With little patience the probes are chosen again and again.
        let patience = [4, 1_000][random.usize(..2)];
        let mut scanners: Vec<_> =
            Isa::available().map(|isa| Probes::new(&sequences, &sample, patience, isa)).collect();
        for _ in 0..12 {
            let len = random.usize(..260);
            let text = string(random, letters, len);
            let occurs = |index: usize, start: usize| {
                let bytes = text.get(start..start + sequences[index].len());
                bytes.is_some_and(|bytes| {
                    bytes.iter().zip(&sequences[index]).all(|(&byte, set)| set.contains(byte))
                })
            };
            let occurrences: Vec<_> = (0..count)
                .flat_map(|index| (0..len).map(move |start| (index, start)))
                .filter(|&(index, start)| occurs(index, start))
                .map(|(index, start)| (index, start..start + sequences[index].len()))
                .collect();
            outcomes[usize::from(occurrences.is_empty())] += 1;
            for probes in &mut scanners {
                let mut reports = Vec::new();
                at_page_edge(&text, |text| {
                    probes.scan(text, |at, index| {
                        reports.push((at, index));
                        at + 1
                    })
                });
                for (at, index) in &reports {
                    assert!(occurrences.iter().any(|(own, span)| own == index && span.contains(at)));
                }
                for (index, span) in &occurrences {
                    assert!(reports.iter().any(|(at, least)| least <= index && span.contains(at)));
                }
            }
        }
    }
    assert!(outcomes.iter().all(|&count| count > 500), "{outcomes:?}");
}

#[test]
fn the_dictionary_finds_the_longest_and_the_first_word_at_each_position() {
    let random = &mut Rng::with_seed(3);
    for round in 0..120 {
        let letters = letters(random);
        let count = [1, 5, 60, 400, 2_500][round % 5];
        let shortest = random.usize(1..20) + round % 7 / 6 * 50;
        let mut word = || {
            let len = shortest + random.usize(..12);
            string(random, letters, len)
        };
        let words: Vec<Vec<u8>> = (0..count).map(|_| word()).collect();
        let mut text = Vec::new();
        for _ in 0..random.usize(..200) {
            let word = &words[random.usize(..count)];
            text.extend(&word[..word.len() - random.usize(..2)]);
        }
        let known: std::collections::HashSet<&[u8]> = words.iter().map(Vec::as_slice).collect();
        let fits = |len: usize| round % 2 == 0 || !len.is_multiple_of(3);
        let blocker = (round % 3 == 0).then_some(b'a');
        let may_start = |start: &usize| *start == 0 || Some(text[start - 1]) != blocker;
        let longest = |start: usize| {
            let is_word = |len: usize| text.get(start..start + len).is_some_and(|word| known.contains(word));
            (shortest..shortest + 12).rfind(|&len| fits(len) && is_word(len)).map(|len| (start, len))
        };
        let expected: Vec<_> = (0..text.len()).filter(may_start).filter_map(longest).collect();
        for isa in Isa::available() {
            let dictionary = Dictionary::new(&words, |byte| Some(byte) == blocker, isa);
            let mut found = Vec::new();
            at_page_edge(&text, |text| {
                dictionary.scan(text, |start| {
                    found.extend(dictionary.longest(&text[start..], fits).map(|len| (start, len)));
                    start + 1
                })
            });
            for &(start, _) in found.iter().take(20) {
                let first = words.iter().find(|word| fits(word.len()) && text[start..].starts_with(word));
                assert_eq!(dictionary.first_listed(&text[start..], fits), first.map(Vec::len));
            }
            found.retain(|word| may_start(&word.0));
            assert_eq!(found, expected, "{isa:?} in round {round}");
        }
    }
}
