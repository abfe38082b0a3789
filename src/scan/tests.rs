//! Each kernel against a plain loop, at each instruction set. The bit streams are tested where
//! their programs are made, in the matcher.

use super::vector::{AsciiSet, Kernel, Simd, WIDTH};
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

/// The operations that bit streams rest on.
struct Operations {
    bytes: [u8; WIDTH],
    range: (u8, u8),
    set: AsciiSet,
    keep: u64,
}

impl Kernel for Operations {
    type Output = (u64, u64, Vec<u8>);

    fn run(self, simd: impl Simd) -> Self::Output {
        let vector = simd.load(&self.bytes);
        let mut kept = [0; WIDTH];
        simd.compress(&self.bytes, self.keep, &mut kept);
        let kept = kept[..self.keep.count_ones() as usize].to_vec();
        (simd.between(vector, self.range.0, self.range.1), simd.members(vector, &self.set), kept)
    }
}

#[test]
fn vectors_are_classified_and_compressed_as_their_bytes_are() {
    let random = &mut Rng::with_seed(4);
    for first in 0..0x80 {
        for last in first..0x80 {
            let bytes: [u8; WIDTH] = std::array::from_fn(|_| random.u8(..));
            let members = random.u128(..);
            let keep = random.u64(..) | [0, random.u64(..), u64::MAX][random.usize(..3)];
            let in_range = |byte: u8| (first..=last).contains(&byte);
            let in_set = |byte: u8| byte < 0x80 && members >> byte & 1 == 1;
            assert_eq!(AsciiSet::new(in_range).as_range(), Some((first, last)));
            let set = AsciiSet::new(in_set);
            assert_eq!(set.as_range(), None);

            let mask = |test: &dyn Fn(u8) -> bool| {
                bytes.iter().rfold(0, |mask, &it| mask << 1 | u64::from(test(it)))
            };
            let kept = (0..WIDTH).filter(|at| keep >> at & 1 == 1).map(|at| bytes[at]).collect();
            let expected = (mask(&in_range), mask(&in_set), kept);
            for isa in Isa::available() {
                assert_eq!(
                    isa.run(Operations { bytes, range: (first, last), set, keep }),
                    expected,
                    "{isa:?}"
                );
            }
        }
    }
}

#[test]
fn the_ones_of_a_stream_are_listed_at_any_density() {
    let random = &mut Rng::with_seed(5);
    for sparsity in (0..12).cycle().take(600) {
        let len = random.usize(..40);
        let word = |_| (0..sparsity).fold(u64::MAX, |word, _| word & random.u64(..));
        let stream: Vec<u64> = (0..len).map(word).collect();
        let mut listed = vec![7];
        bit_stream::push_ones(&stream, 100, &mut listed);
        let ones = (0..64 * len).filter(|at| stream[at / 64] >> (at % 64) & 1 == 1);
        assert_eq!(listed, Vec::from_iter([7].into_iter().chain(ones.map(|at| 100 + at))));
    }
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
fn probes_find_the_end_of_each_line_with_an_occurrence() {
    let random = &mut Rng::with_seed(6);
    let sequences = [b"ab", b"ca"].map(|word| word.map(|byte| ByteSet::from_iter([byte])).to_vec());
    for _ in 0..500 {
        let mut text = Vec::new();
        let mut expected = Vec::new();
        for _ in 0..random.usize(..8) {
            let len = random.usize(..300) >> random.u32(..4);
            let line = string(random, b"abcdefghijkl", len);
            text.extend(&line);
            expected.extend(line.windows(2).any(|pair| pair == b"ab" || pair == b"ca").then_some(text.len()));
            text.push(b'\n');
        }
        text.truncate(text.len().saturating_sub(random.usize(..2)));
        for isa in Isa::available() {
            let mut probes = Probes::new(&sequences, &text, 4, isa);
            let mut ends = Vec::new();
            at_page_edge(&text, |text| probes.scan_lines(text, b'\n', |end, _| ends.push(end)));
            assert_eq!(ends, expected, "{isa:?} on {text:?}");
        }
    }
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
