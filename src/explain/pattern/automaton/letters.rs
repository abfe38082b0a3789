//! The alphabet of the views: what a line can hold, in classes that no NFA at hand tells apart.
//!
//! A *letter* is the number of a class. Letters are numbered by how well their best members read,
//! so a search that tries them in order finds the most readable of the shortest words.

use crate::automata::{Alphabet, Nfa};
use crate::explain::pattern::set_notation::write_set;
use crate::explain::quote::printable;
use crate::syntax::{Char, CharSet, Encoding, INVALID_BYTES};

pub struct Letters {
    pub encoding: Encoding,
    pub classes: Vec<CharSet>,
    /// The most readable member of each class.
    pub samples: Vec<Char>,
    terminator: CharSet,
}

impl Letters {
    /// `terminator` is what no line holds.
    pub fn new<'n>(nfas: impl IntoIterator<Item = &'n Nfa>, encoding: Encoding, terminator: CharSet) -> Self {
        let sets: Vec<&CharSet> = nfas.into_iter().flat_map(|nfa| &nfa.sets).collect();

        // Lines are taken to be well formed, but for the invalid bytes that a pattern spells out.
        let invalid =
            sets.iter().flat_map(|set| set.ranges()).filter(|range| INVALID_BYTES.contains(&range.0));
        let possible = CharSet::new(invalid.copied()).union(&CharSet::valid(encoding)).minus(&terminator);

        let alphabet = Alphabet::new(sets.iter().copied().chain([&possible]));
        let mut ranges = vec![Vec::new(); alphabet.len()];
        for (from, to, class) in alphabet.intervals().filter(|interval| possible.contains(interval.0)) {
            ranges[class].push((from, to));
        }
        let with_sample = |class: CharSet| {
            let sample = class.chars().take(256).min_by_key(|&c| awkwardness(c, encoding))?;
            Some((sample, class))
        };
        let mut letters: Vec<_> = ranges.into_iter().map(CharSet::new).filter_map(with_sample).collect();
        letters.sort_by_key(|letter| awkwardness(letter.0, encoding));
        let (samples, classes) = letters.into_iter().unzip();
        Self { encoding, classes, samples, terminator }
    }

    pub fn len(&self) -> usize {
        self.samples.len()
    }

    /// The characters of some letters. No line holds the terminator, so it is added where that
    /// makes the set shorter to write: `[^a]`, not `[^a\n]`.
    pub fn union(&self, letters: &[usize]) -> CharSet {
        let exact = CharSet::new(letters.iter().flat_map(|&letter| self.classes[letter].ranges()).copied());
        if exact.len() == 1 {
            return exact;
        }
        let wider = exact.union(&self.terminator);
        let is_shorter = write_set(&wider, self.encoding).len() < write_set(&exact, self.encoding).len();
        if is_shorter { wider } else { exact }
    }

    pub fn bytes(&self, text: &[Char]) -> Vec<u8> {
        let mut bytes = Vec::new();
        text.iter().for_each(|&c| self.encoding.push(c, &mut bytes));
        bytes
    }
}

fn awkwardness(c: Char, encoding: Encoding) -> (u8, Char) {
    let rank = match printable(c, encoding) {
        Some('a'..='z') => 0,
        Some('0'..='9' | 'A'..='Z') => 1,
        Some('!'..='~') => 2,
        Some(_) => 3,
        None => 4,
    };
    (rank, c)
}
