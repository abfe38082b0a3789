//! Finds any of a few sequences of byte sets by probing a few of their positions.
//!
//! Each probe loads the text at its own offset and looks every byte up in a table of eight flags,
//! one for each bucket of sequences. A flag that survives all probes marks a candidate, which is
//! then compared in full. A sample of the text says which positions are rare enough to probe. When
//! too many candidates fail, the probes are chosen again, and there are more of them.

mod rates;

use crate::scan::byte_set::ByteSet;
use crate::scan::vector::{Isa, Kernel, Simd, Table, WIDTH};
use rates::{REACH, Rates};
use std::cell::LazyCell;

const BUCKETS: usize = 8;

/// More probes are not worth their time once candidates are expected to be this rare.
const RARE_ENOUGH: f32 = 1e-4;

/// One more probe costs about as much as a candidate that fails once in this many bytes.
const BYTES_PER_FALSE_CANDIDATE: usize = 4096;

/// A text this long is likely a piece of a larger one. While it is scanned, the next is fetched.
const PIECE_OF_MORE: usize = 64 << 10;

struct Member {
    sets: Vec<ByteSet>,
    /// The position in the sequence that the first probe reads.
    anchor: usize,
    /// Its index in the list that was given.
    index: usize,
}

pub struct Probes<'s> {
    sequences: &'s [Vec<ByteSet>],
    isa: Isa,
    layout: Layout,
    /// Failed candidates beyond the rate that is to be expected, and how many are borne.
    false_candidates: usize,
    patience: usize,
}

struct Layout {
    /// Ascending from 0.
    offsets: Vec<usize>,
    tables: Vec<Table>,
    buckets: [Vec<Member>; BUCKETS],
}

impl<'s> Probes<'s> {
    /// No sequence is empty. The probes are chosen again once `patience` candidates for each sequence
    /// have failed beyond the expected rate.
    pub fn new(sequences: &'s [Vec<ByteSet>], sample: &[u8], patience: usize, isa: Isa) -> Self {
        Self {
            sequences,
            isa,
            layout: Layout::new(sequences, &Rates::apart(sequences, sample), 0),
            false_candidates: 0,
            patience,
        }
    }

    /// Calls `found` with a position inside an occurrence and the index of its sequence, the least
    /// if there are several. `found` returns a later position to go on from.
    pub fn scan(&mut self, text: &[u8], found: impl FnMut(usize, usize) -> usize) {
        let false_candidates = self.isa.run(Scan { layout: &self.layout, text, found });
        self.false_candidates =
            (self.false_candidates + false_candidates).saturating_sub(text.len() / BYTES_PER_FALSE_CANDIDATE);
        if self.false_candidates > self.patience * self.sequences.len() {
            self.layout = Layout::new(
                self.sequences,
                &Rates::together(self.sequences, text),
                self.layout.offsets.len() + 1,
            );
            self.false_candidates = 0;
            self.patience = self.patience.saturating_mul(4).min(1 << 24);
        }
    }
}

impl Layout {
    fn new(sequences: &[Vec<ByteSet>], rates: &Rates, fewest_probes: usize) -> Self {
        let offsets = Self::choose_offsets(sequences.len(), rates, fewest_probes);
        let buckets = Self::fill_buckets(sequences, rates, &offsets);
        let table = |offset: &usize| {
            // A probe past the end of a sequence passes whatever it reads.
            let probed = buckets.iter().enumerate().flat_map(|(bucket, members)| {
                let sets = members.iter().map(move |member| member.sets.get(member.anchor + offset));
                sets.map(move |set| (set.unwrap_or(&ByteSet::ALL), 1 << bucket))
            });
            Table::new(probed)
        };
        Self { tables: offsets.iter().map(table).collect(), offsets, buckets }
    }

    /// The fewest probes, out of two, three, four and six, that leave few false candidates.
    fn choose_offsets(sequences: usize, rates: &Rates, fewest_probes: usize) -> Vec<usize> {
        let sequences_per_bucket = sequences.div_ceil(BUCKETS) as f32;
        let most_probes = LazyCell::new(|| rates.best_offsets(6));
        let least_rate = LazyCell::new(|| rates.total(&most_probes));
        let suffice = |offsets: &Vec<usize>| {
            // At each probe, the byte of any sequence in the bucket passes.
            let rate = rates.total(offsets) * sequences_per_bucket.powi(offsets.len() as i32);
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
            sets: sets.clone(),
            anchor: rates.best_anchor(index, offsets).0,
            index,
        };
        let mut members: Vec<Member> = sequences.iter().enumerate().map(member).collect();
        // Sequences that share a bucket mix their bytes, so neighbours should be alike.
        members.sort_by_key(|member| {
            ((member.sets.len() - member.anchor).min(offsets.len()), member.sets[member.anchor])
        });
        let mut buckets: [Vec<Member>; BUCKETS] = Default::default();
        for (rank, member) in members.into_iter().enumerate() {
            buckets[rank * BUCKETS / sequences.len()].push(member);
        }
        buckets
    }

    /// The first sequence that occurs with its anchor at `at`.
    #[inline]
    fn confirm(&self, text: &[u8], at: usize) -> Option<usize> {
        let flags_at = |(table, offset): (&Table, &usize)| {
            table.flags[usize::from(*text.get(at + offset).unwrap_or(&0))]
        };
        let mut flags =
            self.tables.iter().zip(&self.offsets).map(flags_at).fold(u8::MAX, |all, one| all & one);
        let mut first = None;
        while flags != 0 {
            for Member { sets, anchor, index } in &self.buckets[flags.trailing_zeros() as usize] {
                let bytes = at.checked_sub(*anchor).and_then(|start| text.get(start..start + sets.len()));
                if bytes.is_some_and(|bytes| sets.iter().zip(bytes).all(|(set, &byte)| set.contains(byte))) {
                    first = Some(first.map_or(*index, |other: usize| other.min(*index)));
                }
            }
            flags &= flags - 1;
        }
        first
    }
}

/// Returns the number of candidates that failed.
struct Scan<'a, F> {
    layout: &'a Layout,
    text: &'a [u8],
    found: F,
}

impl<F: FnMut(usize, usize) -> usize> Kernel for Scan<'_, F> {
    type Output = usize;

    #[inline(always)]
    fn run(self, simd: impl Simd) -> usize {
        let tables = &self.layout.tables;
        match (tables.len(), tables.iter().all(|table| table.masked.is_some())) {
            (2, true) => self.scan::<2, true>(simd),
            (3, true) => self.scan::<3, true>(simd),
            (4, true) => self.scan::<4, true>(simd),
            (_, true) => self.scan::<6, true>(simd),
            (2, false) => self.scan::<2, false>(simd),
            (3, false) => self.scan::<3, false>(simd),
            (4, false) => self.scan::<4, false>(simd),
            (_, false) => self.scan::<6, false>(simd),
        }
    }
}

impl<F: FnMut(usize, usize) -> usize> Scan<'_, F> {
    #[inline(always)]
    fn scan<const N: usize, const MASKED: bool>(mut self, simd: impl Simd) -> usize {
        let text = self.text;
        let offsets: [usize; N] = std::array::from_fn(|probe| self.layout.offsets[probe] % REACH);
        let tables = self.layout.tables.first_chunk().expect("each probe has a table");
        let ahead = if text.len() >= PIECE_OF_MORE { text.len() } else { 0 };
        let mut at = 0;
        let mut false_candidates = 0;
        while at < text.len() {
            // This loop, which passes over vectors without a candidate, is where the time goes.
            let mut mask = 0;
            while let Some(window) = text.get(at..).and_then(<[u8]>::first_chunk) {
                simd.prefetch(text.as_ptr().wrapping_add(at + ahead));
                mask = candidates::<N, MASKED>(simd, window, &offsets, tables);
                if mask != 0 {
                    break;
                }
                at += WIDTH;
            }
            if mask == 0 {
                // Less than a window is left.
                let mut window = [0; WIDTH + REACH];
                window[..text.len() - at].copy_from_slice(&text[at..]);
                mask = candidates::<N, MASKED>(simd, &window, &offsets, tables);
            }
            let mut resume = at + WIDTH;
            while mask != 0 {
                let candidate = at + mask.trailing_zeros() as usize;
                mask &= mask - 1;
                if let Some(sequence) = self.layout.confirm(text, candidate) {
                    let next = (self.found)(candidate, sequence);
                    // The candidates before `next` are not wanted.
                    mask &= u64::MAX.unbounded_shl((next - at).min(WIDTH) as u32);
                    resume = resume.max(next);
                } else {
                    false_candidates += 1;
                }
            }
            at = resume;
        }
        false_candidates
    }
}

#[inline(always)]
fn candidates<const N: usize, const MASKED: bool>(
    simd: impl Simd,
    window: &[u8; WIDTH + REACH],
    offsets: &[usize; N],
    tables: &[Table; N],
) -> u64 {
    let bytes = |probe: usize| window[offsets[probe]..].first_chunk().expect("probes stay within reach");
    let mut flags = look_up::<_, MASKED>(simd, bytes(0), &tables[0]);
    let mut probe = 1;
    while probe < N {
        flags = simd.and(flags, look_up::<_, MASKED>(simd, bytes(probe), &tables[probe]));
        probe += 1;
    }
    !simd.equal(flags, 0)
}

#[inline(always)]
fn look_up<S: Simd, const MASKED: bool>(simd: S, bytes: &[u8; WIDTH], table: &Table) -> S::Vector {
    if MASKED { simd.look_up_masked(simd.load(bytes), table) } else { simd.look_up(simd.load(bytes), table) }
}
