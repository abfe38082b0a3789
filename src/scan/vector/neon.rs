//! [`Simd`] with NEON, which every 64-bit Arm system has.
//!
//! That is why each intrinsic here may be called, and all loads are of whole arrays.

use super::native::{FIRST_LEAD, HIGH_NIBBLE_BITS, PLACES_KEPT, intrinsics};
use super::simd::{AsciiSet, Simd, Table, WIDTH};
use std::arch::aarch64::*;

#[derive(Clone, Copy)]
pub struct Neon;

/// A register holds a quarter of a vector.
type Quarters = [uint8x16_t; 4];

#[derive(Clone, Copy)]
pub struct NeonTable {
    low: uint8x16_t,
    high: uint8x16_t,
    mask: uint8x16_t,
    value: uint8x16_t,
}

#[inline(always)]
fn each(vector: Quarters, step: impl Fn(uint8x16_t) -> uint8x16_t) -> Quarters {
    [step(vector[0]), step(vector[1]), step(vector[2]), step(vector[3])]
}

#[inline(always)]
fn pairwise(a: Quarters, b: Quarters, step: impl Fn(uint8x16_t, uint8x16_t) -> uint8x16_t) -> Quarters {
    [step(a[0], b[0]), step(a[1], b[1]), step(a[2], b[2]), step(a[3], b[3])]
}

impl Neon {
    intrinsics! {
        // Each byte of `tests` is all ones or all zeros. NEON cannot gather their bits in one step. So
        // each byte keeps the bit of its place among eight, and three rounds add up neighbours.
        fn mask(self, tests: Quarters) -> u64 {
            let places = vreinterpretq_u8_u64(vdupq_n_u64(0x8040_2010_0804_0201));
            let bits = each(tests, |quarter| vandq_u8(quarter, places));
            let fours = vpaddq_u8(vpaddq_u8(bits[0], bits[1]), vpaddq_u8(bits[2], bits[3]));
            vgetq_lane_u64::<0>(vreinterpretq_u64_u8(vpaddq_u8(fours, fours)))
        }

        fn by_low_nibble(self, vector: Quarters, table: uint8x16_t) -> Quarters {
            each(vector, |quarter| vqtbl1q_u8(table, vandq_u8(quarter, vdupq_n_u8(0xF))))
        }

        fn by_high_nibble(self, vector: Quarters, table: uint8x16_t) -> Quarters {
            each(vector, |quarter| vqtbl1q_u8(table, vshrq_n_u8::<4>(quarter)))
        }
    }
}

impl Simd for Neon {
    type Vector = Quarters;
    type LoadedTable = NeonTable;

    intrinsics! {
        fn load(self, bytes: &[u8; WIDTH]) -> Quarters {
            bytes.as_ptr().cast::<Quarters>().read_unaligned()
        }

        fn and(self, a: Quarters, b: Quarters) -> Quarters {
            pairwise(a, b, |a, b| vandq_u8(a, b))
        }

        fn or(self, a: Quarters, b: Quarters) -> Quarters {
            pairwise(a, b, |a, b| vorrq_u8(a, b))
        }

        fn min(self, a: Quarters, b: Quarters) -> Quarters {
            pairwise(a, b, |a, b| vminq_u8(a, b))
        }

        fn equal(self, vector: Quarters, byte: u8) -> u64 {
            self.mask(each(vector, |quarter| vceqq_u8(quarter, vdupq_n_u8(byte))))
        }

        fn between(self, vector: Quarters, first: u8, last: u8) -> u64 {
            let above_first = each(vector, |quarter| vsubq_u8(quarter, vdupq_n_u8(first)));
            self.mask(each(above_first, |quarter| vcleq_u8(quarter, vdupq_n_u8(last - first))))
        }

        fn high(self, vector: Quarters) -> u64 {
            self.mask(each(vector, |quarter| vcltzq_s8(vreinterpretq_s8_u8(quarter))))
        }

        fn members(self, vector: Quarters, set: &AsciiSet) -> u64 {
            // An index past the table gives zero, so with its top bit kept a high byte is in no set.
            let entries = vld1q_u8(set.0.as_ptr());
            let entries = each(vector, |quarter| vqtbl1q_u8(entries, vandq_u8(quarter, vdupq_n_u8(0x8F))));
            let bits = self.by_high_nibble(vector, vld1q_u8(HIGH_NIBBLE_BITS.as_ptr()));
            self.mask(pairwise(entries, bits, |entry, bit| vtstq_u8(entry, bit)))
        }

        fn is_zero(self, vector: Quarters) -> bool {
            let any = vorrq_u8(vorrq_u8(vector[0], vector[1]), vorrq_u8(vector[2], vector[3]));
            vgetq_lane_u64::<0>(vreinterpretq_u64_u8(vpmaxq_u8(any, any))) == 0
        }

        fn load_table(self, table: &Table) -> NeonTable {
            let (mask, value) = table.masked.unwrap_or_default();
            NeonTable {
                low: vld1q_u8(table.nibbles[0].as_ptr()),
                high: vld1q_u8(table.nibbles[1].as_ptr()),
                mask: vdupq_n_u8(mask),
                value: vdupq_n_u8(value),
            }
        }

        fn look_up_masked(self, vector: Quarters, table: &NeonTable) -> Quarters {
            each(vector, |quarter| vceqq_u8(vandq_u8(quarter, table.mask), table.value))
        }

        fn continuations(self, vector: Quarters) -> u64 {
            self.mask(each(vector, |quarter| vcltq_s8(vreinterpretq_s8_u8(quarter), vdupq_n_s8(FIRST_LEAD))))
        }

        fn compress(self, bytes: &[u8; WIDTH], keep: u64, out: &mut [u8; WIDTH]) {
            let mut len = 0;
            for (eight, keep) in bytes.as_chunks::<8>().0.iter().zip(keep.to_le_bytes()) {
                let kept = vtbl1_u8(vld1_u8(eight.as_ptr()), vcreate_u8(PLACES_KEPT[usize::from(keep)]));
                out[len..len + 8].copy_from_slice(&vget_lane_u64::<0>(vreinterpret_u64_u8(kept)).to_le_bytes());
                len += keep.count_ones() as usize;
            }
        }
    }

    #[inline(always)]
    fn look_up(self, vector: Quarters, table: &NeonTable) -> Quarters {
        self.and(self.by_low_nibble(vector, table.low), self.by_high_nibble(vector, table.high))
    }

    #[inline(always)]
    fn look_up_low_nibble(self, vector: Quarters, table: &NeonTable) -> Quarters {
        self.by_low_nibble(vector, table.low)
    }
}
