//! Where the probes lie, and which sequences each flag stands for.

use super::rates::Rates;
use super::sequence::Sequence;
use crate::scan::byte_set::ByteSet;
use crate::scan::vector::Table;
use std::cell::LazyCell;

const BUCKETS: usize = 8;

/// More probes are not worth their time once candidates are expected to be this rare.
const RARE_ENOUGH: f32 = 1e-4;

/// One more probe costs about as much as a candidate that fails once in this many bytes.
pub const BYTES_PER_FALSE_CANDIDATE: usize = 4096;

struct Member {
    sequence: Sequence,
    /// The position in the sequence that the first probe reads.
    anchor: usize,
    /// Its index in the list that was given.
    index: usize,
}

/// How a probe tests a byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LookUp {
    /// By a comparison, if each table is [masked](Table::masked).
    Masked,
    /// By half of it. That lets more through, in a third of the time.
    LowNibble,
    Whole,
}

pub struct Layout {
    pub look_up: LookUp,
    /// Ascending from 0.
    pub offsets: Vec<usize>,
    pub tables: Vec<Table>,
    buckets: [Vec<Member>; BUCKETS],
}

impl Layout {
    pub fn new(sequences: &[Vec<ByteSet>], rates: &Rates, fewest_probes: usize) -> Self {
        Self::at(Self::choose_offsets(sequences.len(), rates, fewest_probes), sequences, rates)
    }

    /// One that looks up low nibbles, if that would be quicker than this one and leave as few candidates.
    pub fn by_low_nibbles(&self, sequences: &[Vec<ByteSet>], sample: &[u8]) -> Option<Self> {
        if self.look_up == LookUp::Masked || self.offsets.len() < 3 {
            return None;
        }
        let as_seen = |sets: &Vec<ByteSet>| sets.iter().map(ByteSet::with_any_high_nibble).collect();
        let rates = Rates::apart(&sequences.iter().map(as_seen).collect::<Vec<_>>(), sample);
        let mut choices = [4, 6].into_iter().map(|count| rates.best_offsets(count));
        let offsets =
            choices.find(|offsets| passing(sequences.len(), &rates, offsets) < RARE_ENOUGH / 4.0)?;
        Some(Self { look_up: LookUp::LowNibble, ..Self::at(offsets, sequences, &rates) })
    }

    fn at(offsets: Vec<usize>, sequences: &[Vec<ByteSet>], rates: &Rates) -> Self {
        let buckets = Self::fill_buckets(sequences, rates, &offsets);
        let table = |offset: &usize| {
            // A probe past the end of a sequence passes whatever it reads.
            let probed = buckets.iter().enumerate().flat_map(|(bucket, members)| {
                let sets =
                    members.iter().map(move |member| sequences[member.index].get(member.anchor + offset));
                sets.map(move |set| (set.unwrap_or(&ByteSet::ALL), 1 << bucket))
            });
            Table::new(probed)
        };
        let tables: Vec<Table> = offsets.iter().map(table).collect();
        let is_masked = tables.iter().all(|table| table.masked.is_some());
        Self { look_up: if is_masked { LookUp::Masked } else { LookUp::Whole }, offsets, tables, buckets }
    }

    /// The fewest probes, out of two, three, four and six, that leave few false candidates.
    fn choose_offsets(sequences: usize, rates: &Rates, fewest_probes: usize) -> Vec<usize> {
        let most_probes = LazyCell::new(|| rates.best_offsets(6));
        let least_rate = LazyCell::new(|| rates.total(&most_probes));
        let suffice = |offsets: &Vec<usize>| {
            let rate = passing(sequences, rates, offsets);
            // Where occurrences are common, or the sequences short, more probes would find little to reject.
            let is_near_least =
                || rate < 2.0 * *least_rate && rate - *least_rate < 1.0 / BYTES_PER_FALSE_CANDIDATE as f32;
            rate < RARE_ENOUGH || is_near_least()
        };
        let counts = [2, 3, 4].into_iter().filter(|&count| count >= fewest_probes);
        counts.map(|count| rates.best_offsets(count)).find(suffice).unwrap_or_else(|| most_probes.clone())
    }

    fn fill_buckets(sequences: &[Vec<ByteSet>], rates: &Rates, offsets: &[usize]) -> [Vec<Member>; BUCKETS] {
        let member = |(index, sets): (usize, &Vec<ByteSet>)| Member {
            sequence: Sequence::new(sets),
            anchor: rates.best_anchor(index, offsets).0,
            index,
        };
        let mut members: Vec<Member> = sequences.iter().enumerate().map(member).collect();
        // Sequences that share a bucket mix their bytes, so neighbours should be alike.
        members.sort_by_key(|member| {
            let probed = &sequences[member.index][member.anchor..];
            (probed.len().min(offsets.len()), probed[0])
        });
        let mut buckets: [Vec<Member>; BUCKETS] = Default::default();
        for (rank, member) in members.into_iter().enumerate() {
            buckets[rank * BUCKETS / sequences.len()].push(member);
        }
        buckets
    }

    /// The first sequence that occurs with its anchor at `at`, among the buckets that have these flags.
    #[inline(always)]
    pub fn confirm(&self, text: &[u8], at: usize, mut flags: u8) -> Option<usize> {
        let mut first = None;
        while flags != 0 {
            for Member { sequence, anchor, index } in &self.buckets[flags.trailing_zeros() as usize] {
                if at >= *anchor && sequence.occurs_at(text, at - anchor) {
                    first = Some(first.map_or(*index, |other: usize| other.min(*index)));
                }
            }
            flags &= flags - 1;
        }
        first
    }
}

/// The share of positions that are candidates.
fn passing(sequences: usize, rates: &Rates, offsets: &[usize]) -> f32 {
    // At each probe, the byte of any sequence in the bucket passes.
    let sequences_per_bucket = sequences.div_ceil(BUCKETS) as f32;
    rates.total(offsets) * sequences_per_bucket.powi(offsets.len() as i32)
}
