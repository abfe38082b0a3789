//! Words of a [`Dictionary`](super::Dictionary) that are about as long as each other: two Bloom
//! filters that reject most positions, and sorted buckets that decide the rest.

use super::bloom::{Bloom, LONGEST_KEY};
use crate::scan::text::sixteen_bytes;
use foldhash::fast::FixedState;
use std::hash::BuildHasher;

/// No more of a word than this chooses its bucket.
const LONGEST_BUCKET_KEY: usize = 32;

/// A window should turn up by chance at one position in this many.
const RARITY: f32 = 200.0;

/// A word, and its position in the whole list.
#[derive(Clone, Copy)]
pub struct Listed<'w> {
    pub word: &'w [u8],
    pub rank: u32,
}

/// A word that a text starts with.
pub struct Prefix {
    pub len: usize,
    index: usize,
}

struct Word {
    /// Its first bytes, as a number that sorts as they do.
    head: u64,
    /// Its offset in `LengthGroup::bytes`.
    start: usize,
    len: u32,
    /// How many entries before it the longest word stands that is a prefix of it, or 0.
    to_prefix: u32,
}

pub struct LengthGroup {
    pub shortest: usize,
    pub stride: usize,
    /// The windows that start in a word's first `stride` bytes, unless that is 1.
    pub windows: Bloom,
    pub heads: Bloom,
    /// Bucket `n` is `words[bounds[n]..bounds[n + 1]]`, in byte order.
    bounds: Vec<u32>,
    words: Vec<Word>,
    /// Beside `words`, since most searches never read them.
    ranks: Vec<u32>,
    bytes: Vec<u8>,
}

impl LengthGroup {
    pub fn new(list: &[Listed]) -> Self {
        let shortest = list.iter().map(|listed| listed.word.len()).min().unwrap_or(1);
        // Each word has `stride` windows, and their filter should stay in the cache.
        let longest_stride = match list.len() {
            ..200 => 64,
            200..200_000 => 8,
            _ => 2,
        };
        let stride = (shortest.saturating_sub(least_window(list)) + 1).min(longest_stride);
        let window_count = if stride > 1 { list.len() * stride } else { 0 };
        let mut group = Self {
            shortest,
            stride,
            windows: Bloom::new(window_count, (shortest + 1 - stride).min(LONGEST_KEY)),
            heads: Bloom::new(list.len(), shortest.min(LONGEST_KEY)),
            bounds: vec![0; (2 * list.len()).next_power_of_two() + 1],
            words: Vec::with_capacity(list.len()),
            ranks: Vec::with_capacity(list.len()),
            bytes: Vec::with_capacity(list.iter().map(|listed| listed.word.len()).sum()),
        };
        let bucket_of = |word| group.bucket(word, sixteen_bytes(word, 0)) as u32;
        let mut sorted: Vec<_> =
            list.iter().map(|&Listed { word, rank }| (bucket_of(word), word, rank)).collect();
        sorted.sort_unstable();
        sorted.dedup_by_key(|(_, word, _)| *word);

        // The words so far that are prefixes of the last, with their indices.
        let mut prefixes: Vec<(usize, &[u8])> = Vec::new();
        for (index, (bucket, word, rank)) in sorted.into_iter().enumerate() {
            while prefixes.pop_if(|(_, prefix)| !word.starts_with(prefix)).is_some() {}
            let to_prefix = prefixes.last().map_or(0, |(prefix_index, _)| index - prefix_index) as u32;
            prefixes.push((index, word));
            group.push(word, to_prefix);
            group.ranks.push(rank);
            group.bounds[bucket as usize + 1] += 1;
        }
        // So far these are the sizes of the buckets.
        (1..group.bounds.len()).for_each(|bucket| group.bounds[bucket] += group.bounds[bucket - 1]);
        group
    }

    fn push(&mut self, word: &[u8], to_prefix: u32) {
        let first_bytes = sixteen_bytes(word, 0);
        self.words.push(Word {
            head: head(first_bytes),
            start: self.bytes.len(),
            len: word.len() as u32,
            to_prefix,
        });
        self.bytes.extend_from_slice(word);
        self.heads.insert(first_bytes);
        if self.stride > 1 {
            (0..self.stride).for_each(|offset| self.windows.insert(sixteen_bytes(word, offset)));
        }
    }

    pub fn words(&self) -> impl Iterator<Item = &[u8]> {
        self.words.iter().map(|word| self.spelling(word))
    }

    pub fn rank(&self, prefix: &Prefix) -> u32 {
        self.ranks[prefix.index]
    }

    #[inline]
    fn spelling(&self, word: &Word) -> &[u8] {
        &self.bytes[word.start..][..word.len as usize]
    }

    #[inline]
    fn bucket(&self, text: &[u8], first_bytes: u128) -> usize {
        let hash = match self.shortest {
            ..=LONGEST_KEY => self.heads.hash(first_bytes) >> 6,
            longer => FixedState::default().hash_one(&text[..longer.min(LONGEST_BUCKET_KEY)]),
        };
        hash as usize & (self.bounds.len() - 2)
    }

    /// The words that `text` starts with, the longest first.
    #[inline]
    pub fn prefixes_of(&self, text: &[u8]) -> impl Iterator<Item = Prefix> {
        let (mut next, shared) =
            self.last_not_above(text).map_or((None, 0), |(index, shared)| (Some(index), shared));
        std::iter::from_fn(move || {
            loop {
                let index = next?;
                let Word { len, to_prefix, .. } = self.words[index];
                next = (to_prefix > 0).then(|| index - to_prefix as usize);
                if len as usize <= shared {
                    return Some(Prefix { len: len as usize, index });
                }
            }
        })
    }

    /// The index of the last word in the text's bucket that does not sort above it, and how many bytes
    /// they share. Each word that the text starts with is a prefix of that one.
    #[inline]
    fn last_not_above(&self, text: &[u8]) -> Option<(usize, usize)> {
        let first_bytes = sixteen_bytes(text, 0);
        if text.len() < self.shortest || !self.heads.may_contain(first_bytes) {
            return None;
        }
        let bucket = self.bucket(text, first_bytes);
        let bucket_start = self.bounds[bucket] as usize;
        let words = &self.words[bucket_start..self.bounds[bucket + 1] as usize];
        let head = head(first_bytes);
        let is_not_above =
            |word: &Word| if word.head == head { self.spelling(word) <= text } else { word.head < head };
        let last = words.partition_point(is_not_above).checked_sub(1)?;
        let shared = match words[last].head ^ head {
            0 => common_prefix(self.spelling(&words[last]), text),
            difference => text.len().min(difference.leading_zeros() as usize / 8),
        };
        Some((bucket_start + last, shared))
    }
}

#[inline]
fn common_prefix(a: &[u8], b: &[u8]) -> usize {
    let chunks = a.as_chunks::<32>().0.iter().zip(b.as_chunks::<32>().0);
    let whole = 32 * chunks.take_while(|(a, b)| a == b).count();
    whole + a[whole..].iter().zip(&b[whole..]).take_while(|(a, b)| a == b).count()
}

fn head(first_bytes: u128) -> u64 {
    (first_bytes as u64).swap_bytes()
}

/// The more words there are, and the fewer letters they have, the longer a window must be.
fn least_window(list: &[Listed]) -> usize {
    let mut counts = [0f32; 256];
    for Listed { word, .. } in list.iter().step_by(list.len() / 256 + 1) {
        word.iter().take(LONGEST_KEY).for_each(|&byte| counts[usize::from(byte)] += 1.0);
    }
    let total: f32 = counts.iter().sum();
    // The chance that two letters are the same. Those of a language are not independent.
    let agreement = counts.iter().map(|count| (count / total).powi(2)).sum::<f32>().max(0.12);
    let is_rare = |len: &usize| list.len() as f32 * agreement.powi(*len as i32) * RARITY < 1.0;
    (4..LONGEST_KEY).find(is_rare).unwrap_or(LONGEST_KEY)
}
