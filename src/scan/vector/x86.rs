//! [`Simd`] with AVX2 and with AVX-512.
//!
//! An [`Avx2`] or an [`Avx512`] is made only after its instructions have been detected. That is why
//! each intrinsic here may be called, and all loads and stores are of whole arrays.

use super::native::{FIRST_LEAD, HIGH_NIBBLE_BITS, PLACES_KEPT, intrinsics};
use super::simd::{AsciiSet, Kernel, Simd, Table, WIDTH};
use std::arch::x86_64::*;

#[derive(Clone, Copy, Debug)]
pub enum Level {
    Avx512(Avx512),
    Avx2(Avx2),
}

#[derive(Clone, Copy, Debug)]
pub struct Avx2(());

#[derive(Clone, Copy, Debug)]
pub struct Avx512(());

#[derive(Clone, Copy)]
pub struct Avx2Table {
    low: __m256i,
    high: __m256i,
    mask: __m256i,
    value: __m256i,
}

impl Level {
    pub fn available() -> impl Iterator<Item = Self> {
        macro_rules! has {
            ($($feature:tt)*) => { $(is_x86_feature_detected!($feature))&&* };
        }
        let avx2 = has!("avx2" "bmi1" "bmi2" "lzcnt" "popcnt");
        let avx512 = avx2 && has!("avx512bw" "avx512vl" "avx512vbmi" "avx512vbmi2" "avx512vpopcntdq" "gfni");
        avx512.then_some(Self::Avx512(Avx512(()))).into_iter().chain(avx2.then_some(Self::Avx2(Avx2(()))))
    }

    pub fn name(self) -> &'static str {
        if matches!(self, Self::Avx2(_)) { "AVX2" } else { "AVX-512" }
    }

    #[inline]
    pub fn run<K: Kernel>(self, kernel: K) -> K::Output {
        #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
        fn with_avx2<K: Kernel>(kernel: K, simd: Avx2) -> K::Output {
            kernel.run(simd)
        }
        #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
        #[target_feature(enable = "avx512bw,avx512vl,avx512vbmi,avx512vbmi2,avx512vpopcntdq,gfni")]
        fn with_avx512<K: Kernel>(kernel: K, simd: Avx512) -> K::Output {
            kernel.run(simd)
        }
        // SAFETY: `available` has detected the features that each function enables.
        unsafe {
            match self {
                Self::Avx2(simd) => with_avx2(kernel, simd),
                Self::Avx512(simd) => with_avx512(kernel, simd),
            }
        }
    }
}

impl Avx2 {
    intrinsics! {
        fn mask(self, halves: [__m256i; 2]) -> u64 {
            u64::from(_mm256_movemask_epi8(halves[0]) as u32) | (_mm256_movemask_epi8(halves[1]) as u64) << 32
        }

        fn twice(self, entries: &[u8; 16]) -> __m256i {
            _mm256_broadcastsi128_si256(_mm_loadu_si128(entries.as_ptr().cast()))
        }

        fn has_bits(self, half: __m256i, table: &Avx2Table) -> __m256i {
            _mm256_cmpeq_epi8(_mm256_and_si256(half, table.mask), table.value)
        }

        fn by_low_nibble(self, half: __m256i, entries: __m256i) -> __m256i {
            _mm256_shuffle_epi8(entries, _mm256_and_si256(half, _mm256_set1_epi8(0xF)))
        }

        fn by_high_nibble(self, half: __m256i, entries: __m256i) -> __m256i {
            self.by_low_nibble(_mm256_srli_epi16(half, 4), entries)
        }

        fn is_member(self, half: __m256i, set: &AsciiSet) -> __m256i {
            let low = self.twice(&set.0);
            let bit = self.by_high_nibble(half, self.twice(&HIGH_NIBBLE_BITS));
            // The shuffle reads the low nibble by itself, and makes zero of a high byte.
            _mm256_cmpeq_epi8(_mm256_and_si256(_mm256_shuffle_epi8(low, half), bit), bit)
        }
    }
}

impl Simd for Avx2 {
    type Vector = [__m256i; 2];
    type LoadedTable = Avx2Table;

    intrinsics! {
        fn load(self, bytes: &[u8; WIDTH]) -> Self::Vector {
            bytes.as_ptr().cast::<Self::Vector>().read_unaligned()
        }

        fn and(self, a: Self::Vector, b: Self::Vector) -> Self::Vector {
            [_mm256_and_si256(a[0], b[0]), _mm256_and_si256(a[1], b[1])]
        }

        fn or(self, a: Self::Vector, b: Self::Vector) -> Self::Vector {
            [_mm256_or_si256(a[0], b[0]), _mm256_or_si256(a[1], b[1])]
        }

        fn min(self, a: Self::Vector, b: Self::Vector) -> Self::Vector {
            [_mm256_min_epu8(a[0], b[0]), _mm256_min_epu8(a[1], b[1])]
        }

        fn equal(self, vector: Self::Vector, byte: u8) -> u64 {
            let byte = _mm256_set1_epi8(byte as i8);
            self.mask([_mm256_cmpeq_epi8(vector[0], byte), _mm256_cmpeq_epi8(vector[1], byte)])
        }

        fn between(self, vector: Self::Vector, first: u8, last: u8) -> u64 {
            // The range moves to the top of the signed bytes, where one comparison tells it.
            let shift = i8::MAX - last as i8;
            let below = _mm256_set1_epi8(first as i8 + shift - 1);
            let shift = _mm256_set1_epi8(shift);
            let moved = [_mm256_add_epi8(vector[0], shift), _mm256_add_epi8(vector[1], shift)];
            self.mask([_mm256_cmpgt_epi8(moved[0], below), _mm256_cmpgt_epi8(moved[1], below)])
        }

        fn compress(self, bytes: &[u8; WIDTH], keep: u64, out: &mut [u8; WIDTH]) {
            let mut len = 0;
            for (eight, keep) in bytes.as_chunks().0.iter().zip(keep.to_le_bytes()) {
                let places = _mm_cvtsi64_si128(PLACES_KEPT[usize::from(keep)] as i64);
                let kept = _mm_shuffle_epi8(_mm_cvtsi64_si128(i64::from_le_bytes(*eight)), places);
                out[len..len + 8].copy_from_slice(&_mm_cvtsi128_si64(kept).to_le_bytes());
                len += keep.count_ones() as usize;
            }
        }

        fn is_zero(self, vector: Self::Vector) -> bool {
            let either = _mm256_or_si256(vector[0], vector[1]);
            _mm256_testz_si256(either, either) == 1
        }

        fn load_table(self, table: &Table) -> Avx2Table {
            let (mask, value) = table.masked.unwrap_or_default();
            Avx2Table {
                low: self.twice(&table.nibbles[0]),
                high: self.twice(&table.nibbles[1]),
                mask: _mm256_set1_epi8(mask as i8),
                value: _mm256_set1_epi8(value as i8),
            }
        }

        fn continuations(self, vector: Self::Vector) -> u64 {
            let lead = _mm256_set1_epi8(FIRST_LEAD);
            self.mask([_mm256_cmpgt_epi8(lead, vector[0]), _mm256_cmpgt_epi8(lead, vector[1])])
        }

        fn prefetch(self, address: *const u8) {
            _mm_prefetch::<_MM_HINT_T1>(address.cast())
        }

        fn expand(self, bits: u64, keep: u64) -> u64 {
            _pdep_u64(bits, keep)
        }
    }

    #[inline(always)]
    fn high(self, vector: Self::Vector) -> u64 {
        self.mask(vector)
    }

    #[inline(always)]
    fn members(self, vector: Self::Vector, set: &AsciiSet) -> u64 {
        self.mask([self.is_member(vector[0], set), self.is_member(vector[1], set)])
    }

    #[inline(always)]
    fn look_up(self, vector: Self::Vector, table: &Avx2Table) -> Self::Vector {
        let by_high =
            [self.by_high_nibble(vector[0], table.high), self.by_high_nibble(vector[1], table.high)];
        self.and(self.look_up_low_nibble(vector, table), by_high)
    }

    #[inline(always)]
    fn look_up_low_nibble(self, vector: Self::Vector, table: &Avx2Table) -> Self::Vector {
        [self.by_low_nibble(vector[0], table.low), self.by_low_nibble(vector[1], table.low)]
    }

    #[inline(always)]
    fn look_up_masked(self, vector: Self::Vector, table: &Avx2Table) -> Self::Vector {
        [self.has_bits(vector[0], table), self.has_bits(vector[1], table)]
    }
}

impl Simd for Avx512 {
    type Vector = __m512i;
    type LoadedTable = [__m512i; 2];

    intrinsics! {
        fn load(self, bytes: &[u8; WIDTH]) -> __m512i {
            _mm512_loadu_si512(bytes.as_ptr().cast())
        }

        fn and(self, a: __m512i, b: __m512i) -> __m512i {
            _mm512_and_si512(a, b)
        }

        fn or(self, a: __m512i, b: __m512i) -> __m512i {
            _mm512_or_si512(a, b)
        }

        fn min(self, a: __m512i, b: __m512i) -> __m512i {
            _mm512_min_epu8(a, b)
        }

        fn equal(self, vector: __m512i, byte: u8) -> u64 {
            _mm512_cmpeq_epi8_mask(vector, _mm512_set1_epi8(byte as i8))
        }

        fn between(self, vector: __m512i, first: u8, last: u8) -> u64 {
            let above_first = _mm512_sub_epi8(vector, _mm512_set1_epi8(first as i8));
            _mm512_cmple_epu8_mask(above_first, _mm512_set1_epi8((last - first) as i8))
        }

        fn high(self, vector: __m512i) -> u64 {
            _mm512_movepi8_mask(vector)
        }

        fn members(self, vector: __m512i, set: &AsciiSet) -> u64 {
            let low = _mm512_broadcast_i32x4(_mm_loadu_si128(set.0.as_ptr().cast()));
            let high = _mm512_broadcast_i32x4(_mm_loadu_si128(HIGH_NIBBLE_BITS.as_ptr().cast()));
            // The permutation reads six bits of each index, and the table repeats every sixteen.
            let high_bits = _mm512_permutexvar_epi8(_mm512_srli_epi16(vector, 4), high);
            _mm512_test_epi8_mask(_mm512_shuffle_epi8(low, vector), high_bits)
        }

        fn is_zero(self, vector: __m512i) -> bool {
            _mm512_test_epi8_mask(vector, vector) == 0
        }

        fn load_table(self, table: &Table) -> [__m512i; 2] {
            table.folded.as_ptr().cast::<[__m512i; 2]>().read_unaligned()
        }

        fn look_up(self, vector: __m512i, halves: &[__m512i; 2]) -> __m512i {
            _mm512_permutex2var_epi8(halves[0], vector, halves[1])
        }

        fn continuations(self, vector: __m512i) -> u64 {
            _mm512_cmplt_epi8_mask(vector, _mm512_set1_epi8(FIRST_LEAD))
        }

        fn compress(self, bytes: &[u8; WIDTH], keep: u64, out: &mut [u8; WIDTH]) {
            _mm512_storeu_si512(out.as_mut_ptr().cast(), _mm512_maskz_compress_epi8(keep, self.load(bytes)))
        }

        fn prefetch(self, address: *const u8) {
            _mm_prefetch::<_MM_HINT_T1>(address.cast())
        }

        fn expand(self, bits: u64, keep: u64) -> u64 {
            _pdep_u64(bits, keep)
        }
    }
}
