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
        mix(bytes & self.key_mask)
    }

    pub fn insert(&mut self, bytes: u128) {
        let (index, bits) = word_and_bits(self.hash(bytes), self.words.len());
        self.words[index] |= bits;
    }

    #[inline(always)]
    pub fn may_contain(&self, bytes: u128) -> bool {
        self.test()(bytes)
    }

    /// [`Self::may_contain`] for a loop, which can keep all that it needs in registers.
    #[inline(always)]
    pub fn test(&self) -> impl Fn(u128) -> bool {
        let words = &self.words[..];
        let key_mask = self.key_mask;
        // Knowing this, the compiler drops the check of each index.
        assert!(!words.is_empty());
        move |bytes| {
            let (index, bits) = word_and_bits(mix(bytes & key_mask), words.len());
            words[index] & bits == bits
        }
    }
}

#[inline(always)]
fn mix(key: u128) -> u64 {
    let low = key as u64 ^ 0x243F_6A88_85A3_08D3;
    let high = (key >> 64) as u64 ^ 0x9E37_79B9_7F4A_7C15;
    let product = u128::from(low) * u128::from(high);
    (product >> 64) as u64 ^ product as u64
}

/// The number of `words` is a power of two.
#[inline(always)]
fn word_and_bits(hash: u64, words: usize) -> (usize, u64) {
    ((hash >> 32) as usize & (words - 1), 1 << (hash % 64) | 1 << (hash >> 58))
}
