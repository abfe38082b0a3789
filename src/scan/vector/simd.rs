//! Vectors of 64 bytes.
//!
//! A value of a [`Simd`] type is proof that the processor has its instructions, so kernels are
//! safe code. A *mask* has bit `i` for byte `i` of a vector.

use crate::scan::byte_set::ByteSet;

pub const WIDTH: usize = 64;

/// A map from each byte to eight flags.
#[derive(Clone)]
pub struct Table {
    pub flags: [u8; 256],
    /// The union of the flags by the low seven bits.
    pub folded: [u8; 128],
    /// Their union by low nibble, and by high nibble, for instruction sets that can
    /// only look up sixteen entries.
    pub nibbles: [[u8; 16]; 2],
    /// The bytes that have flags, [as a mask and a value](ByteSet::as_masked), if they are such a set.
    /// Comparing is quicker than looking up nibbles.
    pub masked: Option<(u8, u8)>,
}

impl Table {
    pub fn new<'s>(sets: impl Iterator<Item = (&'s ByteSet, u8)>) -> Self {
        let mut table = Self { flags: [0; 256], folded: [0; 128], nibbles: [[0; 16]; 2], masked: None };
        let mut flagged = ByteSet::default();
        for (set, flags) in sets {
            for byte in set.bytes() {
                flagged.insert(byte);
                let byte = usize::from(byte);
                table.flags[byte] |= flags;
                table.folded[byte % 128] |= flags;
                table.nibbles[0][byte % 16] |= flags;
                table.nibbles[1][byte / 16] |= flags;
            }
        }
        // A comparison gives a byte all flags or none, which is too many if they differ among the bytes.
        let mut flags = flagged.bytes().map(|byte| table.flags[usize::from(byte)]);
        let first = flags.next();
        let are_alike = flags.all(|other| Some(other) == first);
        table.masked = flagged.as_masked().filter(|_| are_alike);
        table
    }
}

/// A set of ASCII bytes. Bit `h` of entry `l` stands for the byte `16h + l`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct AsciiSet(pub [u8; 16]);

impl AsciiSet {
    pub fn new(contains: impl Fn(u8) -> bool) -> Self {
        Self(std::array::from_fn(|low| {
            (0..8).map(|high| u8::from(contains(16 * high + low as u8)) << high).sum()
        }))
    }

    /// Its first and its last member, if it has all between them.
    pub fn as_range(&self) -> Option<(u8, u8)> {
        let contains = |byte: &u8| self.0[usize::from(byte % 16)] >> (byte / 16) & 1 == 1;
        let first = (0..0x80).find(contains)?;
        let last = (0..0x80).rfind(contains)?;
        (first..last).all(|byte| contains(&byte)).then_some((first, last))
    }
}

pub trait Simd: Copy {
    type Vector: Copy;
    /// A [`Table`] as registers hold it. A loop that read the table itself would load it on each turn.
    type LoadedTable: Copy;

    fn load(self, bytes: &[u8; WIDTH]) -> Self::Vector;
    fn and(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn or(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn min(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn equal(self, vector: Self::Vector, byte: u8) -> u64;
    /// The bytes from `first` to `last`, which are ASCII.
    fn between(self, vector: Self::Vector, first: u8, last: u8) -> u64;
    fn high(self, vector: Self::Vector) -> u64;
    fn members(self, vector: Self::Vector, set: &AsciiSet) -> u64;
    fn is_zero(self, vector: Self::Vector) -> bool;
    fn load_table(self, table: &Table) -> Self::LoadedTable;

    /// The flags of each byte, and perhaps more.
    fn look_up(self, vector: Self::Vector, table: &Self::LoadedTable) -> Self::Vector;

    /// [`Self::look_up`] in a table that is [masked](Table::masked).
    #[inline(always)]
    fn look_up_masked(self, vector: Self::Vector, table: &Self::LoadedTable) -> Self::Vector {
        self.look_up(vector, table)
    }

    /// [`Self::look_up`] by each byte's low nibble alone, where that is quicker. It gives more flags.
    #[inline(always)]
    fn look_up_low_nibble(self, vector: Self::Vector, table: &Self::LoadedTable) -> Self::Vector {
        self.look_up(vector, table)
    }

    /// The bytes that continue a UTF-8 sequence.
    fn continuations(self, vector: Self::Vector) -> u64;

    /// Asks for some memory to be brought into the cache. Any address will do, and none is read.
    #[inline(always)]
    fn prefetch(self, _: *const u8) {}

    /// Moves the bytes in `keep` to the front of `out`.
    #[inline(always)]
    fn compress(self, bytes: &[u8; WIDTH], keep: u64, out: &mut [u8; WIDTH]) {
        let mut len = 0;
        for (index, &byte) in bytes.iter().enumerate() {
            out[len % WIDTH] = byte;
            len += (keep >> index & 1) as usize;
        }
    }

    /// Spreads the low bits of `bits` over the places in `keep`: the inverse of `compress`.
    #[inline(always)]
    fn expand(self, mut bits: u64, mut keep: u64) -> u64 {
        let mut spread = 0;
        while bits != 0 && keep != 0 {
            spread |= (keep & keep.wrapping_neg()) * (bits & 1);
            bits >>= 1;
            keep &= keep - 1;
        }
        spread
    }
}

/// Code that is compiled once for each instruction set. All that `run` calls must be inlined.
pub trait Kernel {
    type Output;

    fn run(self, simd: impl Simd) -> Self::Output;
}

/// The whole vectors of a text, and then its rest, padded with `filler` and never full.
#[inline(always)]
pub fn split(text: &[u8], filler: u8) -> (&[[u8; WIDTH]], [u8; WIDTH]) {
    let (whole, rest) = text.as_chunks();
    let mut last = [filler; WIDTH];
    last[..rest.len()].copy_from_slice(rest);
    (whole, last)
}
