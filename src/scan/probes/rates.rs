//! Which positions of some sequences are best to probe, by a sample of the text.

use crate::scan::bit_stream::word_at;
use crate::scan::byte_set::ByteSet;

/// Probes lie within this many bytes of each other.
pub const REACH: usize = 32;

const SAMPLE: usize = 8 << 10;

pub struct Rates {
    /// How often the set at each position of each sequence matches a byte.
    apart: Vec<Vec<f32>>,
    /// For each position of each sequence, a bit for each offset in the sample where the sequence does
    /// not start, although that position matches. It is empty if positions are taken to be independent.
    near_misses: Vec<Vec<Vec<u64>>>,
}

impl Rates {
    /// Quick, and good enough unless the text repeats a part of a sequence, as logs do.
    pub fn apart(sequences: &[Vec<ByteSet>], sample: &[u8]) -> Self {
        let mut counts = [0.25f32; 256];
        sample.iter().take(SAMPLE).for_each(|&byte| counts[usize::from(byte)] += 1.0);
        let total: f32 = counts.iter().sum();
        let rate = |set: &ByteSet| set.bytes().map(|byte| counts[usize::from(byte)]).sum::<f32>() / total;
        let apart = sequences.iter().map(|sets| sets.iter().take(REACH).map(rate).collect()).collect();
        Self { apart, near_misses: Vec::new() }
    }

    pub fn together(sequences: &[Vec<ByteSet>], sample: &[u8]) -> Self {
        let sample = &sample[..sample.len().min(SAMPLE)];
        let starts_that_pass = |(position, set): (usize, &ByteSet)| {
            let mask =
                |bytes: &[u8]| bytes.iter().rfold(0, |mask, &byte| mask << 1 | u64::from(set.contains(byte)));
            let members: Vec<u64> = sample.chunks(64).map(mask).collect();
            (0..members.len()).map(|index| word_at(&members, 64 * index + position)).collect()
        };
        let near_misses = |sets: &Vec<ByteSet>| {
            let mut streams: Vec<Vec<u64>> =
                sets.iter().take(REACH).enumerate().map(starts_that_pass).collect();
            for index in 0..sample.len().div_ceil(64) {
                let occurrences = streams.iter().fold(u64::MAX, |all, stream| all & stream[index]);
                streams.iter_mut().for_each(|stream| stream[index] &= !occurrences);
            }
            streams
        };
        Self { near_misses: sequences.iter().map(near_misses).collect(), ..Self::apart(sequences, sample) }
    }

    /// How often probes at some positions of a sequence all pass in vain. One past its end always passes.
    fn passing(&self, sequence: usize, positions: impl Iterator<Item = usize> + Clone) -> f32 {
        let by_chance: f32 = positions.clone().filter_map(|at| self.apart[sequence].get(at)).product();
        let Some(streams) = self.near_misses.get(sequence) else { return by_chance };
        let mut passed = [u64::MAX; SAMPLE / 64];
        let passed = &mut passed[..streams[0].len()];
        for stream in positions.filter_map(|at| streams.get(at)) {
            passed.iter_mut().zip(stream).for_each(|(word, other)| *word &= other);
        }
        by_chance + passed.iter().map(|word| word.count_ones()).sum::<u32>() as f32 / SAMPLE as f32
    }

    /// Where in a sequence the first probe does best, and how often all of them pass then.
    pub fn best_anchor(&self, sequence: usize, offsets: &[usize]) -> (usize, f32) {
        let passing =
            |anchor| (anchor, self.passing(sequence, offsets.iter().map(move |offset| anchor + offset)));
        (0..self.apart[sequence].len()).map(passing).min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or((0, 1.0))
    }

    pub fn total(&self, offsets: &[usize]) -> f32 {
        (0..self.apart.len()).map(|sequence| self.best_anchor(sequence, offsets).1).sum()
    }

    /// The best among adjacent probes, every other byte, and what is best for some of the sequences.
    pub fn best_offsets(&self, count: usize) -> Vec<usize> {
        let spaced = [1, 2].map(|step| (0..count).map(|probe| probe * step).collect());
        let choices = (0..self.apart.len().min(4)).map(|sequence| self.greedy_offsets(sequence, count));
        let rated = choices.chain(spaced).map(|offsets| (self.total(&offsets), offsets));
        rated.min_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1).unwrap_or_default()
    }

    fn greedy_offsets(&self, sequence: usize, count: usize) -> Vec<usize> {
        let mut chosen: Vec<usize> = Vec::new();
        for _ in 0..count {
            let free =
                (0..self.apart[sequence].len().max(count)).filter(|position| !chosen.contains(position));
            let rated = free.map(|next| (next, self.passing(sequence, chosen.iter().copied().chain([next]))));
            chosen.extend(rated.min_by(|a, b| a.1.total_cmp(&b.1)).map(|best| best.0));
        }
        chosen.sort_unstable();
        chosen.iter().map(|position| position - chosen[0]).collect()
    }
}
