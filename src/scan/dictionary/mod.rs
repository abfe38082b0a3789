//! Finds any of very many strings.
//!
//! Words fall into [`LengthGroup`]s, since the shortest word of a group limits what can be asked of
//! the text. For each stretch of text, a group hashes the fewer of two sets of positions:
//!
//! - those that start a long enough run of the bytes that words are made of;
//! - one in every `stride`. A word of `window + stride - 1` bytes covers a whole window at one of
//!   them, and all such windows are in a Bloom filter.

mod bloom;
mod length_group;

use crate::scan::bit_stream::next_one;
use crate::scan::read_ahead::ReadAhead;
use crate::scan::text::sixteen_bytes;
use crate::scan::vector::{AsciiSet, Isa, Kernel, Simd, WIDTH, split};
use length_group::{LengthGroup, Listed};

/// The least length in each group, the longest group first.
const LEAST_LENGTHS: [usize; 4] = [8, 5, 3, 1];

/// Candidates are gathered for this many vectors at a time, without a branch on the text.
const VECTORS: usize = 32;
const BATCH: usize = VECTORS * WIDTH;

/// Positions are listed this many at a time, some of them in vain, which spares most of the branches.
const LISTED_AT_ONCE: usize = 6;

/// With a stride this long, hashing takes less time than finding the runs of letters would.
const LONG_STRIDE: usize = 24;

/// No longer run is asked for, so that one more vector shows where each ends.
const LONGEST_RUN: usize = 32;

/// Where words are dense, each position is tried until about this many in a row have failed.
const MOST_MISSES: usize = 100;

pub struct Dictionary {
    isa: Isa,
    groups: Vec<LengthGroup>,
    /// The bytes that words are made of: these, and perhaps all high ones.
    letters: AsciiSet,
    has_high_letters: bool,
    not_after: AsciiSet,
}

impl Dictionary {
    /// No word is empty. A word need not be found right after an ASCII byte that is `not_after`.
    pub fn new(words: &[impl AsRef<[u8]>], not_after: impl Fn(u8) -> bool, isa: Isa) -> Self {
        let mut groups: [Vec<Listed>; LEAST_LENGTHS.len()] = Default::default();
        let mut is_letter = [false; 256];
        for (rank, word) in (0..).zip(words.iter().map(AsRef::as_ref)) {
            groups[LEAST_LENGTHS.iter().take_while(|&&least| word.len() < least).count()]
                .push(Listed { word, rank });
            word.iter().for_each(|&byte| is_letter[usize::from(byte)] = true);
        }
        Self {
            isa,
            groups: groups
                .iter()
                .filter(|words| !words.is_empty())
                .map(|words| LengthGroup::new(words))
                .collect(),
            letters: AsciiSet::new(|byte| is_letter[usize::from(byte)]),
            has_high_letters: is_letter[0x80..].contains(&true),
            not_after: AsciiSet::new(not_after),
        }
    }

    /// Each word once, in no useful order.
    pub fn words(&self) -> impl Iterator<Item = &[u8]> {
        self.groups.iter().flat_map(LengthGroup::words)
    }

    /// Calls `visit` at each position where a word starts and at some others, in order. It returns a later position
    /// to go on from.
    #[inline]
    pub fn scan(&self, text: &[u8], mut visit: impl FnMut(usize) -> usize) {
        let ahead = ReadAhead::for_filter(text);
        let listed = &mut [0; BATCH + LISTED_AT_ONCE];
        let mut from = 0;
        while from < text.len() {
            let len = BATCH.min(text.len() - from);
            let ahead = ahead.after(from);
            let candidates =
                self.isa.run(Candidates { dictionary: self, text: &text[from..], len, ahead, listed });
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
        self.groups
            .iter()
            .find_map(|group| group.prefixes_of(text).find(|prefix| fits(prefix.len)))
            .map(|prefix| prefix.len)
    }

    /// As [`Self::longest`], for the word that came first in the list.
    #[inline]
    pub fn first_listed(&self, text: &[u8], fits: impl Fn(usize) -> bool) -> Option<usize> {
        let prefixes =
            self.groups.iter().flat_map(|group| group.prefixes_of(text).map(move |prefix| (group, prefix)));
        let fitting = prefixes.filter(|(_, prefix)| fits(prefix.len));
        fitting.min_by_key(|(group, prefix)| group.rank(prefix)).map(|(_, prefix)| prefix.len)
    }
}

type Bits = [u64; VECTORS];

/// Sets a bit for each of the first `len` positions where a word may start.
struct Candidates<'a> {
    dictionary: &'a Dictionary,
    text: &'a [u8],
    len: usize,
    ahead: ReadAhead,
    /// Room for the positions that are to be hashed.
    listed: &'a mut [u16; BATCH + LISTED_AT_ONCE],
}

impl Kernel for Candidates<'_> {
    type Output = Bits;

    #[inline(always)]
    fn run(mut self, simd: impl Simd) -> Bits {
        let Dictionary { groups, letters, has_high_letters, not_after, .. } = self.dictionary;
        for at in (0..BATCH).step_by(2 * WIDTH) {
            self.ahead.fetch(simd, at);
        }
        let mut candidates = [0; VECTORS];
        if let [group] = &groups[..]
            && group.stride >= LONG_STRIDE
        {
            self.hash_by_strides(group, &[u64::MAX; VECTORS], &mut candidates);
            return candidates;
        }

        let (whole, last) = split(&self.text[..self.text.len().min(BATCH + WIDTH)], 0);
        let mut is_letter = [0; VECTORS + 2];
        let mut may_start = [0; VECTORS + 2];
        let mut carry = 0;
        for index in 0..=whole.len() {
            let vector = simd.load(whole.get(index).unwrap_or(&last));
            let high = if *has_high_letters { simd.high(vector) } else { 0 };
            let blocking = simd.members(vector, not_after);
            is_letter[index] = simd.members(vector, letters) | high;
            may_start[index] = !(blocking << 1 | carry);
            carry = blocking >> 63;
        }

        for group in groups {
            let mut starts = run_starts(is_letter, group.shortest.min(LONGEST_RUN));
            let mut count = 0;
            for index in 0..VECTORS {
                starts[index] &= may_start[index];
                count += starts[index].count_ones() as usize;
            }
            // Strides take one hash for every `stride` bytes, and the other way one for each start.
            if group.stride == 1 || count * group.stride <= self.len {
                self.hash_each(group, &starts, &mut candidates);
            } else {
                self.hash_by_strides(group, &starts, &mut candidates);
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
        let more = known.min(len - known);
        let before = bits;
        for index in 0..=VECTORS {
            bits[index] &= before[index] >> more | before[index + 1] << (64 - more);
        }
        known += more;
    }
    std::array::from_fn(|index| bits[index])
}

impl Candidates<'_> {
    #[inline(always)]
    fn hash_each(&mut self, group: &LengthGroup, starts: &Bits, candidates: &mut Bits) {
        let listed = &mut *self.listed;
        let mut count = 0;
        for (index, &(mut word)) in starts.iter().enumerate() {
            let end = count + word.count_ones() as usize;
            loop {
                for slot in &mut listed[count..count + LISTED_AT_ONCE] {
                    *slot = (WIDTH * index) as u16 + word.trailing_zeros() as u16;
                    word &= word.wrapping_sub(1);
                }
                count += LISTED_AT_ONCE;
                if count >= end {
                    break;
                }
            }
            count = end;
        }
        // Each start is written down again, and kept only if it passes, which needs no branch.
        let mut passed = 0;
        let text = self.text;
        let may_be_head = group.heads.test();
        for index in 0..count {
            let start = listed[index];
            listed[passed % BATCH] = start;
            passed += usize::from(may_be_head(sixteen_bytes(text, start.into())));
        }
        for &start in &listed[..passed] {
            candidates[usize::from(start) / 64] |= 1 << (start % 64);
        }
    }

    #[inline(always)]
    fn hash_by_strides(&mut self, group: &LengthGroup, starts: &Bits, candidates: &mut Bits) {
        let Self { text, len, .. } = *self;
        let passed = &mut *self.listed;
        let stride = group.stride;
        let may_be_window = group.windows.test();
        // Each stride is written down, and kept only if it passes, which needs no branch.
        let mut count = 0;
        let mut first = 0;
        while first < len {
            passed[count % BATCH] = first as u16;
            count += usize::from(may_be_window(sixteen_bytes(text, first + stride - 1)));
            first += stride;
        }
        for &first in &passed[..count] {
            for start in usize::from(first)..self.len.min(usize::from(first) + group.stride) {
                let passes = group.heads.may_contain(sixteen_bytes(self.text, start));
                candidates[start / 64] |= starts[start / 64] & u64::from(passes) << (start % 64);
            }
        }
    }
}
