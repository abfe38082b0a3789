//! A Bloom filter for keys of up to sixteen bytes. Each key has two bits in one word, so a test is
//! a multiplication or two, and one load.

pub const LONGEST_KEY: usize = 16;

pub struct Bloom {
    words: Vec<u64>,
    /// The bytes of the text that belong to a key.
    key_mask: u128,
}

impl Bloom {
    pub fn new(keys: usize, key_len: usize) -> Self {
        // A small filter may be sparse. A large one must stay in the cache as far as it can.
        let words = keys.min(1 << 13).max(keys / 4).clamp(64, 1 << 22).next_power_of_two();
        Self { words: vec![0; words], key_mask: u128::MAX >> (8 * (LONGEST_KEY - key_len)) }
    }

    /// Mixes the key that `bytes` starts with.
    #[inline(always)]
    pub fn hash(&self, bytes: u128) -> u64 {
        let key = bytes & self.key_mask;
        let low = key as u64 ^ 0x243F_6A88_85A3_08D3;
        let high = (key >> 64) as u64 ^ 0x9E37_79B9_7F4A_7C15;
        let product = u128::from(low) * u128::from(high);
        (product >> 64) as u64 ^ product as u64
    }

    #[inline(always)]
    fn word_and_bits(&self, hash: u64) -> (usize, u64) {
        ((hash >> 32) as usize & (self.words.len() - 1), 1 << (hash % 64) | 1 << (hash >> 58))
    }

    pub fn insert(&mut self, bytes: u128) {
        let (index, bits) = self.word_and_bits(self.hash(bytes));
        self.words[index] |= bits;
    }

    #[inline(always)]
    pub fn may_contain(&self, bytes: u128) -> bool {
        let (index, bits) = self.word_and_bits(self.hash(bytes));
        self.words[index] & bits == bits
    }
}

/// The sixteen bytes from `at` on, with zeros past the end.
#[inline(always)]
pub fn bytes_at(text: &[u8], at: usize) -> u128 {
    match text.get(at..at + LONGEST_KEY).and_then(<[u8]>::first_chunk) {
        Some(bytes) => u128::from_le_bytes(*bytes),
        None => last_bytes(text, at),
    }
}

#[cold]
fn last_bytes(text: &[u8], at: usize) -> u128 {
    text.iter().skip(at).rev().fold(0, |bytes, &byte| bytes << 8 | u128::from(byte))
}
