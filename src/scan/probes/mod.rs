//! Finds any of a few sequences of byte sets by probing a few of their positions.
//!
//! Each probe loads the text at its own offset and looks every byte up in a table of eight flags,
//! one for each bucket of sequences. A flag that survives all probes marks a candidate, which is
//! then compared in full. A sample of the text says which positions are rare enough to probe. When
//! too many candidates fail, the probes are chosen again, and there are more of them.

mod kernel;
mod layout;
mod rates;
mod sequence;

use crate::scan::byte_set::ByteSet;
use crate::scan::vector::Isa;
use kernel::Scan;
use layout::{BYTES_PER_FALSE_CANDIDATE, Layout, LookUp};
use rates::Rates;

pub struct Probes<'s> {
    sequences: &'s [Vec<ByteSet>],
    isa: Isa,
    layout: Layout,
    /// Failed candidates beyond the rate that is to be expected, and how many are borne.
    false_candidates: usize,
    patience: usize,
}

impl<'s> Probes<'s> {
    /// No sequence is empty. The probes are chosen again once `patience` candidates for each sequence
    /// have failed beyond the expected rate.
    pub fn new(sequences: &'s [Vec<ByteSet>], sample: &[u8], patience: usize, isa: Isa) -> Self {
        let whole = Layout::new(sequences, &Rates::apart(sequences, sample), 0);
        let quicker = isa.looks_up_nibbles().then(|| whole.by_low_nibbles(sequences, sample)).flatten();
        Self { sequences, isa, layout: quicker.unwrap_or(whole), false_candidates: 0, patience }
    }

    /// Calls `found` with a position inside an occurrence and the index of its sequence, the least
    /// if there are several. `found` returns a later position to go on from.
    pub fn scan(&mut self, text: &[u8], found: impl FnMut(usize, usize) -> usize) {
        self.run(text, None, found);
    }

    /// Calls `found` with the end of each line that has an occurrence, and the index of some sequence
    /// that occurs in it.
    pub fn scan_lines(&mut self, text: &[u8], terminator: u8, mut found: impl FnMut(usize, usize)) {
        self.run(text, Some(terminator), |end, sequence| {
            found(end, sequence);
            end + 1
        });
    }

    fn run(&mut self, text: &[u8], terminator: Option<u8>, found: impl FnMut(usize, usize) -> usize) {
        let false_candidates = self.isa.run(Scan { layout: &self.layout, text, terminator, found });
        self.false_candidates =
            (self.false_candidates + false_candidates).saturating_sub(text.len() / BYTES_PER_FALSE_CANDIDATE);
        if self.false_candidates > self.patience * self.sequences.len() {
            let fewest_probes = match self.layout.look_up {
                LookUp::LowNibble => 3,
                LookUp::Masked | LookUp::Whole => self.layout.offsets.len() + 1,
            };
            self.layout = Layout::new(self.sequences, &Rates::together(self.sequences, text), fewest_probes);
            self.false_candidates = 0;
            self.patience = self.patience.saturating_mul(4).min(1 << 24);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn probes_of_low_nibbles_find_what_whole_ones_do() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut compared = 0;
        for _ in 0..200 {
            let mut word =
                || -> Vec<u8> { (0..random.usize(5..9)).map(|_| random.u8(b'a'..=b'p')).collect() };
            let words = [word(), word(), word(), word()];
            // Some words are whole, and others differ from one in a single high nibble.
            let mut text = Vec::new();
            for _ in 0..100 {
                text.extend((0..random.usize(..20)).map(|_| random.u8(b'a'..=b'p')));
                let mut word = words[random.usize(..words.len())].clone();
                word[random.usize(..5)] ^= [0, 0x10, 0x20, 0x80][random.usize(..4)];
                text.extend(word);
                text.push(b'\n');
            }
            let as_sets = |word: Vec<u8>| word.into_iter().map(|byte| ByteSet::from_iter([byte])).collect();
            let sequences: [Vec<ByteSet>; 4] = words.map(as_sets);
            let whole = Layout::new(&sequences, &Rates::apart(&sequences, &text), 3);
            let Some(by_nibbles) = whole.by_low_nibbles(&sequences, &text) else { continue };
            let [expected, found] = [whole, by_nibbles].map(|layout| {
                let mut probes =
                    Probes { layout, ..Probes::new(&sequences, &text, usize::MAX / 4, Isa::best()) };
                let mut ends = Vec::new();
                probes.scan_lines(&text, b'\n', |end, _| ends.push(end));
                ends
            });
            assert_eq!(found, expected, "{}", text.escape_ascii());
            compared += expected.len();
        }
        assert!(compared > 2_000, "{compared}");
    }
}
