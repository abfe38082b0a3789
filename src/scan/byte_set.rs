//! Sets of bytes.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct ByteSet([u64; 4]);

impl ByteSet {
    pub const ALL: Self = Self([u64::MAX; 4]);

    pub fn insert(&mut self, byte: u8) {
        self.0[usize::from(byte / 64)] |= 1 << (byte % 64);
    }

    pub fn remove(&mut self, byte: u8) {
        self.0[usize::from(byte / 64)] &= !(1 << (byte % 64));
    }

    #[inline]
    pub fn contains(&self, byte: u8) -> bool {
        self.0[usize::from(byte / 64)] >> (byte % 64) & 1 == 1
    }

    pub fn len(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// A mask and a value, if the members are just the bytes that have that value under the mask.
    /// A letter in both cases is such a set.
    pub fn as_masked(&self) -> Option<(u8, u8)> {
        // The bits that are set in every member, and in some.
        let always = self.bytes().reduce(|all, byte| all & byte)?;
        let ever = self.bytes().reduce(|any, byte| any | byte)?;
        let varying = always ^ ever;
        (self.len() == 1 << varying.count_ones()).then_some((!varying, always))
    }

    /// All bytes that end in the same four bits as a member.
    pub fn with_any_high_nibble(&self) -> Self {
        let low_nibbles = self.bytes().fold(0, |bits, byte| bits | 1 << (byte % 16));
        Self([low_nibbles * 0x0001_0001_0001_0001; 4])
    }

    pub fn bytes(&self) -> impl Iterator<Item = u8> {
        super::bit_stream::ones(&self.0).map(|byte| byte as u8)
    }
}

impl FromIterator<u8> for ByteSet {
    fn from_iter<I: IntoIterator<Item = u8>>(bytes: I) -> Self {
        let mut set = Self::default();
        bytes.into_iter().for_each(|byte| set.insert(byte));
        set
    }
}
