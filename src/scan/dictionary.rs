//! Finds any of very many strings.
//!
//! Words are grouped in [`Tier`]s by length, since the shortest word of a group limits what can be
//! asked of the text. For each stretch of text, a tier hashes the fewer of two sets of positions:
//!
//! - those that start a long enough run of the bytes that words are made of;
//! - one in every `stride`. A word of `window + stride - 1` bytes covers a whole window at one of
//!   them, and all such windows are in a Bloom filter.

use super::bit_stream::next_one;
use super::bloom::bytes_at;
use super::simd::{AsciiSet, Isa, Kernel, Simd, WIDTH, split};
use super::tier::Tier;

/// The least length in each tier, the longest tier first.
const TIERS: [usize; 4] = [8, 5, 3, 1];

/// Candidates are gathered for this many vectors at a time, without a branch on the text.
const VECTORS: usize = 32;
const BATCH: usize = VECTORS * WIDTH;

/// No longer run is asked for, so that one more vector shows where each ends.
const LONGEST_RUN: usize = 32;

const MOST_MISSES: usize = 100;

pub struct Dictionary {
    isa: Isa,
    tiers: Vec<Tier>,
    /// The bytes that words are made of: these, and perhaps all high ones.
    letters: AsciiSet,
    has_high_letters: bool,
    not_after: AsciiSet,
}

impl Dictionary {
    /// No word is empty. A word need not be found right after an ASCII byte that is `not_after`.
    pub fn new(words: &[impl AsRef<[u8]>], not_after: impl Fn(u8) -> bool, isa: Isa) -> Self {
        let mut tiers: [Vec<&[u8]>; TIERS.len()] = Default::default();
        let mut is_letter = [false; 256];
        for word in words.iter().map(AsRef::as_ref) {
            tiers[TIERS.iter().take_while(|&&least| word.len() < least).count()].push(word);
            word.iter().for_each(|&byte| is_letter[usize::from(byte)] = true);
        }
        Self {
            isa,
            tiers: tiers.iter().filter(|words| !words.is_empty()).map(|words| Tier::new(words)).collect(),
            letters: AsciiSet::new(|byte| is_letter[usize::from(byte)]),
            has_high_letters: is_letter[0x80..].contains(&true),
            not_after: AsciiSet::new(not_after),
        }
    }

    /// Each word once, in no useful order.
    pub fn words(&self) -> impl Iterator<Item = &[u8]> {
        self.tiers.iter().flat_map(Tier::words)
    }

    /// Calls `visit` at each position where a word starts and at some others, in order. It returns a later position
    /// to go on from.
    #[inline]
    pub fn scan(&self, text: &[u8], mut visit: impl FnMut(usize) -> usize) {
        let mut from = 0;
        while from < text.len() {
            let len = BATCH.min(text.len() - from);
            let candidates = self.isa.run(Candidates { dictionary: self, text: &text[from..], len });
            let mut at = 0;
            while let Some(candidate) = next_one(&candidates, at, len) {
                at = visit(from + candidate) - from;
            }
            from += at.max(len);
            // Where words are everywhere, the next is found sooner than the candidates for all.
            let is_dense = candidates.iter().map(|word| word.count_ones() as usize).sum::<usize>() > len / 4;
            let mut misses = 0;
            while is_dense && misses < MOST_MISSES && from < text.len() {
                let next = visit(from);
                misses = if next > from + 1 { misses / 2 } else { misses + 1 };
                from = next;
            }
        }
    }

    /// The length of the longest word that `text` starts with, among the lengths that `fits` accepts.
    #[inline]
    pub fn longest(&self, text: &[u8], fits: impl Fn(usize) -> bool) -> Option<usize> {
        self.tiers.iter().find_map(|tier| tier.longest(text, &fits))
    }
}

type Bits = [u64; VECTORS];

/// Sets a bit for each of the first `len` positions where a word may start.
struct Candidates<'a> {
    dictionary: &'a Dictionary,
    text: &'a [u8],
    len: usize,
}

impl Kernel for Candidates<'_> {
    type Output = Bits;

    #[inline(always)]
    fn run(self, simd: impl Simd) -> Bits {
        let Dictionary { tiers, letters, has_high_letters, not_after, .. } = self.dictionary;
        let (whole, last) = split(&self.text[..self.text.len().min(BATCH + WIDTH)], 0);
        let (mut is_letter, mut may_start, mut carry) = ([0; VECTORS + 2], [0; VECTORS + 2], 0);
        for index in 0..=whole.len() {
            let vector = simd.load(whole.get(index).unwrap_or(&last));
            let high = if *has_high_letters { simd.high(vector) } else { 0 };
            let blocking = simd.members(vector, not_after);
            is_letter[index] = simd.members(vector, letters) | high;
            may_start[index] = !(blocking << 1 | carry);
            carry = blocking >> 63;
        }

        let mut candidates = [0; VECTORS];
        for tier in tiers {
            let (mut starts, mut count) = (run_starts(is_letter, tier.shortest.min(LONGEST_RUN)), 0);
            for index in 0..VECTORS {
                starts[index] &= may_start[index];
                count += starts[index].count_ones() as usize;
            }
            if tier.stride == 1 || count * tier.stride <= self.len {
                self.hash_each(tier, &starts, &mut candidates);
            } else {
                self.hash_by_strides(tier, &starts, &mut candidates);
            }
        }
        candidates
    }
}

/// The positions from which `len` bits are set.
#[inline(always)]
fn run_starts(mut bits: [u64; VECTORS + 2], len: usize) -> Bits {
    let mut known = 1;
    while known < len {
        let (more, before) = (known.min(len - known), bits);
        for index in 0..=VECTORS {
            bits[index] &= before[index] >> more | before[index + 1] << (64 - more);
        }
        known += more;
    }
    std::array::from_fn(|index| bits[index])
}

impl Candidates<'_> {
    #[inline(always)]
    fn hash_each(&self, tier: &Tier, starts: &Bits, candidates: &mut Bits) {
        // Listing four at a time, some of them in vain, spares most of the branches.
        let (mut listed, mut count) = ([0u16; BATCH + 4], 0);
        for (index, &(mut word)) in starts.iter().enumerate() {
            let end = count + word.count_ones() as usize;
            loop {
                for slot in &mut listed[count..count + 4] {
                    *slot = (WIDTH * index) as u16 + word.trailing_zeros() as u16;
                    word &= word.wrapping_sub(1);
                }
                count += 4;
                if count >= end {
                    break;
                }
            }
            count = end;
        }
        for &start in &listed[..count] {
            let passes = tier.heads.may_contain(bytes_at(self.text, start.into()));
            candidates[usize::from(start) / 64 % VECTORS] |= u64::from(passes) << (start % 64);
        }
    }

    #[inline(always)]
    fn hash_by_strides(&self, tier: &Tier, starts: &Bits, candidates: &mut Bits) {
        let (mut passed, mut count, mut first) = ([0u16; BATCH], 0, 0);
        while first < self.len {
            passed[count % BATCH] = first as u16;
            count += usize::from(tier.windows.may_contain(bytes_at(self.text, first + tier.stride - 1)));
            first += tier.stride;
        }
        for &first in &passed[..count] {
            for start in usize::from(first)..self.len.min(usize::from(first) + tier.stride) {
                let passes = tier.heads.may_contain(bytes_at(self.text, start));
                candidates[start / 64] |= starts[start / 64] & u64::from(passes) << (start % 64);
            }
        }
    }
}
