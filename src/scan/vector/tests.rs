//! Each operation of each instruction set against the portable one.

use super::portable::Portable;
use super::{AsciiSet, Isa, Kernel, Simd, Table, WIDTH};
use crate::scan::ByteSet;
use fastrand::Rng;

#[derive(Clone)]
struct Operands {
    bytes: [u8; WIDTH],
    others: [u8; WIDTH],
    range: (u8, u8),
    set: AsciiSet,
    keep: u64,
    table: Table,
}

impl Operands {
    fn random(random: &mut Rng) -> Self {
        let first = random.u8(..0x80);
        let range = (first, random.u8(first..0x80));
        // The bytes on either side of each limit that an operation has.
        let limits = [0, 0x7F, 0x80, 0xBF, 0xC0, 0xFF, first.wrapping_sub(1), first, range.1, range.1 + 1];
        let mut byte = |_| if random.bool() { random.u8(..) } else { limits[random.usize(..limits.len())] };
        let bytes = std::array::from_fn(&mut byte);
        let others = std::array::from_fn(&mut byte);
        // A letter in both cases makes a masked table.
        let both_cases = |byte: u8| ByteSet::from_iter([byte, byte ^ 0x20]);
        let sets: Vec<ByteSet> = bytes[..random.usize(1..9)].iter().copied().map(both_cases).collect();
        let table = Table::new(sets.iter().zip((0..8).map(|bit| 1 << bit)));
        let keep = [0, u64::MAX, random.u64(..), random.u64(..) | random.u64(..)][random.usize(..4)];
        Self { bytes, others, range, set: AsciiSet(random.u128(..).to_le_bytes()), keep, table }
    }
}

/// The bytes of a vector, read back by comparisons.
fn bytes_of<S: Simd>(simd: S, vector: S::Vector) -> [u8; WIDTH] {
    let mut bytes = [0; WIDTH];
    for bit in (0..8).map(|bit| 1 << bit) {
        let has_bit = simd.equal(simd.and(vector, simd.load(&[bit; WIDTH])), bit);
        (0..WIDTH).filter(|place| has_bit >> place & 1 == 1).for_each(|place| bytes[place] |= bit);
    }
    bytes
}

/// What the operations give that have just one right answer.
#[derive(Debug, PartialEq)]
struct Exact {
    vectors: [[u8; WIDTH]; 3],
    masks: [u64; 6],
    compressed: Vec<u8>,
}

impl Kernel for &Operands {
    type Output = Exact;

    fn run(self, simd: impl Simd) -> Exact {
        let vector = simd.load(&self.bytes);
        let other = simd.load(&self.others);
        let vectors = [simd.and(vector, other), simd.or(vector, other), simd.min(vector, other)];
        let masks = [
            simd.equal(vector, self.bytes[0]),
            simd.between(vector, self.range.0, self.range.1),
            simd.high(vector),
            simd.members(vector, &self.set),
            simd.continuations(vector),
            simd.expand(simd.high(other), self.keep),
        ];
        let mut compressed = [0; WIDTH];
        simd.compress(&self.bytes, self.keep, &mut compressed);
        let compressed = compressed[..self.keep.count_ones() as usize].into();
        Exact { vectors: vectors.map(|vector| bytes_of(simd, vector)), masks, compressed }
    }
}

/// Each way to look bytes up. It may give more flags than the table has.
struct LookUps<'o>(&'o Operands);

impl Kernel for LookUps<'_> {
    type Output = Vec<[u8; WIDTH]>;

    fn run(self, simd: impl Simd) -> Self::Output {
        let vector = simd.load(&self.0.bytes);
        let table = simd.load_table(&self.0.table);
        let mut flags = vec![simd.look_up(vector, &table), simd.look_up_low_nibble(vector, &table)];
        flags.extend(self.0.table.masked.map(|_| simd.look_up_masked(vector, &table)));
        flags.into_iter().map(|vector| bytes_of(simd, vector)).collect()
    }
}

struct IsZero([u8; WIDTH]);

impl Kernel for IsZero {
    type Output = bool;

    fn run(self, simd: impl Simd) -> bool {
        simd.is_zero(simd.load(&self.0))
    }
}

#[test]
fn exact_operations_equal_the_portable_ones() {
    let random = &mut Rng::with_seed(1);
    for _ in 0..1_000 {
        let operands = Operands::random(random);
        let expected = operands.run(Portable);
        Isa::available().for_each(|isa| assert_eq!(isa.run(&operands), expected, "{isa:?}"));
    }
}

#[test]
fn a_look_up_gives_all_flags_of_a_byte_and_none_to_a_stranger() {
    let random = &mut Rng::with_seed(2);
    for _ in 0..1_000 {
        let operands = Operands::random(random);
        let table = &operands.table;
        for isa in Isa::available() {
            for found in isa.run(LookUps(&operands)) {
                for (byte, found) in operands.bytes.map(usize::from).into_iter().zip(found) {
                    assert_eq!(found & table.flags[byte], table.flags[byte], "{isa:?} on {byte}");
                    assert!(found == 0 || table.nibbles[0][byte % 16] != 0, "{isa:?} on {byte}");
                }
            }
        }
    }
}

#[test]
fn any_one_bit_makes_a_vector_other_than_zero() {
    for isa in Isa::available() {
        assert!(isa.run(IsZero([0; WIDTH])), "{isa:?}");
        for bit in 0..8 * WIDTH {
            let mut bytes = [0; WIDTH];
            bytes[bit / 8] = 1 << (bit % 8);
            assert!(!isa.run(IsZero(bytes)), "{isa:?} on bit {bit}");
        }
    }
}

/// Otherwise the tests above would compare the portable code with itself.
#[test]
#[cfg(all(target_arch = "aarch64", not(feature = "portable")))]
fn arm_has_neon() {
    assert_eq!(Isa::best().name(), "NEON");
}
