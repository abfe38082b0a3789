//! Words of a [`Dictionary`](super::Dictionary) that are about as long as each other: two Bloom
//! filters that reject most positions, and sorted buckets that decide the rest.

use super::bloom::{Bloom, LONGEST_KEY, bytes_at};
use foldhash::fast::FixedState;
use std::hash::BuildHasher;

/// No more of a word than this chooses its bucket.
const LONGEST_BUCKET_KEY: usize = 32;

/// A window should turn up by chance at one position in this many.
const RARITY: f32 = 200.0;

struct Word {
    /// Its first bytes, as a number that sorts as they do.
    head: u64,
    /// Its place in `Tier::bytes`.
    start: usize,
    len: u32,
    /// How many places before it the longest word stands that is a prefix of it, or 0.
    to_prefix: u32,
}

pub struct Tier {
    pub shortest: usize,
    pub stride: usize,
    /// The windows that start in a word's first `stride` bytes, unless that is 1.
    pub windows: Bloom,
    pub heads: Bloom,
    /// Bucket `n` is `words[bounds[n]..bounds[n + 1]]`, in byte order.
    bounds: Vec<u32>,
    words: Vec<Word>,
    bytes: Vec<u8>,
}

impl Tier {
    pub fn new(list: &[&[u8]]) -> Self {
        let shortest = list.iter().map(|word| word.len()).min().unwrap_or(1);
        let longest_stride = if list.len() < 200_000 { 8 } else { 2 };
        let stride = (shortest.saturating_sub(least_window(list)) + 1).min(longest_stride);
        let mut tier = Self {
            shortest,
            stride,
            windows: Bloom::new(
                if stride > 1 { list.len() * stride } else { 0 },
                (shortest + 1 - stride).min(LONGEST_KEY),
            ),
            heads: Bloom::new(list.len(), shortest.min(LONGEST_KEY)),
            bounds: vec![0; (2 * list.len()).next_power_of_two() + 1],
            words: Vec::with_capacity(list.len()),
            bytes: Vec::with_capacity(list.iter().map(|word| word.len()).sum()),
        };
        let place = |&word| (tier.bucket(word, bytes_at(word, 0)), word);
        let mut sorted: Vec<(usize, &[u8])> = list.iter().map(place).collect();
        sorted.sort_unstable();
        sorted.dedup();

        // The words so far that are prefixes of the last, with their places.
        let mut prefixes: Vec<(usize, &[u8])> = Vec::new();
        for (place, (bucket, word)) in sorted.into_iter().enumerate() {
            while prefixes.pop_if(|prefix| !word.starts_with(prefix.1)).is_some() {}
            let to_prefix = prefixes.last().map_or(0, |prefix| place - prefix.0) as u32;
            prefixes.push((place, word));
            let first_bytes = bytes_at(word, 0);
            tier.words.push(Word {
                head: head(first_bytes),
                start: tier.bytes.len(),
                len: word.len() as u32,
                to_prefix,
            });
            tier.bytes.extend_from_slice(word);
            tier.bounds[bucket + 1] += 1;
            tier.heads.insert(first_bytes);
            if stride > 1 {
                (0..stride).for_each(|offset| tier.windows.insert(bytes_at(word, offset)));
            }
        }
        (1..tier.bounds.len()).for_each(|bucket| tier.bounds[bucket] += tier.bounds[bucket - 1]);
        tier
    }

    pub fn words(&self) -> impl Iterator<Item = &[u8]> {
        self.words.iter().map(|word| &self.bytes[word.start..][..word.len as usize])
    }

    #[inline]
    fn bucket(&self, text: &[u8], first_bytes: u128) -> usize {
        let hash = match self.shortest {
            ..=LONGEST_KEY => self.heads.hash(first_bytes) >> 6,
            longer => FixedState::default().hash_one(&text[..longer.min(LONGEST_BUCKET_KEY)]),
        };
        hash as usize & (self.bounds.len() - 2)
    }

    #[inline]
    pub fn longest(&self, text: &[u8], fits: impl Fn(usize) -> bool) -> Option<usize> {
        let first_bytes = bytes_at(text, 0);
        if text.len() < self.shortest || !self.heads.may_contain(first_bytes) {
            return None;
        }
        let (bucket, head) = (self.bucket(text, first_bytes), head(first_bytes));
        let words = &self.words[self.bounds[bucket] as usize..self.bounds[bucket + 1] as usize];
        let spelling = |word: &Word| &self.bytes[word.start..][..word.len as usize];
        // Each word that the text starts with is a prefix of the last word that is not above it.
        let is_not_above =
            |word: &Word| if word.head == head { spelling(word) <= text } else { word.head < head };
        let mut place = words.partition_point(is_not_above).checked_sub(1)?;
        let shared = match words[place].head ^ head {
            0 => common_prefix(spelling(&words[place]), text),
            difference => text.len().min(difference.leading_zeros() as usize / 8),
        };
        loop {
            let Word { len, to_prefix, .. } = words[place];
            if len as usize <= shared && fits(len as usize) {
                return Some(len as usize);
            }
            place -= Some(to_prefix as usize).filter(|&distance| distance > 0)?;
        }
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
fn least_window(list: &[&[u8]]) -> usize {
    let mut counts = [0f32; 256];
    for word in list.iter().step_by(list.len() / 256 + 1) {
        word.iter().take(LONGEST_KEY).for_each(|&byte| counts[usize::from(byte)] += 1.0);
    }
    let total: f32 = counts.iter().sum();
    // The chance that two letters are the same. Those of a language are not independent.
    let agreement = counts.iter().map(|count| (count / total).powi(2)).sum::<f32>().max(0.12);
    let is_rare = |len: &usize| list.len() as f32 * agreement.powi(*len as i32) * RARITY < 1.0;
    (4..LONGEST_KEY).find(is_rare).unwrap_or(LONGEST_KEY)
}
