//! [`Simd`] in plain Rust, for any processor. Tests hold the other implementations equal to it.

use super::simd::{AsciiSet, Simd, Table, WIDTH};

#[derive(Clone, Copy)]
pub struct Portable;

impl Portable {
    #[inline(always)]
    fn mask(vector: [u8; WIDTH], test: impl Fn(u8) -> bool) -> u64 {
        // The product gathers the low bit of each of eight bytes in its top byte.
        let gather = |eight: &[u8; 8]| u64::from_le_bytes(*eight).wrapping_mul(0x0102_0408_1020_4080) >> 56;
        let tests = vector.map(|byte| u8::from(test(byte)));
        tests.as_chunks().0.iter().rev().fold(0, |mask, eight| mask << 8 | gather(eight))
    }
}

impl Simd for Portable {
    type Vector = [u8; WIDTH];
    type LoadedTable = [u8; 256];

    #[inline(always)]
    fn load(self, bytes: &[u8; WIDTH]) -> Self::Vector {
        *bytes
    }

    #[inline(always)]
    fn and(self, a: Self::Vector, b: Self::Vector) -> Self::Vector {
        std::array::from_fn(|index| a[index] & b[index])
    }

    #[inline(always)]
    fn or(self, a: Self::Vector, b: Self::Vector) -> Self::Vector {
        std::array::from_fn(|index| a[index] | b[index])
    }

    #[inline(always)]
    fn min(self, a: Self::Vector, b: Self::Vector) -> Self::Vector {
        std::array::from_fn(|index| a[index].min(b[index]))
    }

    #[inline(always)]
    fn equal(self, vector: Self::Vector, byte: u8) -> u64 {
        Self::mask(vector, |other| other == byte)
    }

    #[inline(always)]
    fn between(self, vector: Self::Vector, first: u8, last: u8) -> u64 {
        Self::mask(vector, |byte| (first..=last).contains(&byte))
    }

    #[inline(always)]
    fn high(self, vector: Self::Vector) -> u64 {
        Self::mask(vector, |byte| byte >= 0x80)
    }

    #[inline(always)]
    fn members(self, vector: Self::Vector, set: &AsciiSet) -> u64 {
        Self::mask(vector, |byte| u32::from(set.0[usize::from(byte % 16)]) >> (byte / 16) & 1 == 1)
    }

    #[inline(always)]
    fn is_zero(self, vector: Self::Vector) -> bool {
        vector == [0; WIDTH]
    }

    #[inline(always)]
    fn load_table(self, table: &Table) -> Self::LoadedTable {
        table.flags
    }

    #[inline(always)]
    fn look_up(self, vector: Self::Vector, table: &Self::LoadedTable) -> Self::Vector {
        vector.map(|byte| table[usize::from(byte)])
    }

    #[inline(always)]
    fn continuations(self, vector: Self::Vector) -> u64 {
        Self::mask(vector, |byte| byte & 0xC0 == 0x80)
    }
}
