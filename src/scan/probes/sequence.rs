//! Compares a sequence of byte sets with the text, at a position that the probes have let through.

use crate::scan::byte_set::ByteSet;
use crate::scan::text::sixteen_bytes;

/// One masked comparison tests the first sixteen bytes. That settles each plain byte among them, and each
/// letter in both its cases, so most candidates cost no loop and no more than one branch.
pub struct Sequence {
    len: usize,
    mask: u128,
    value: u128,
    /// The positions that the comparison leaves open, with their sets.
    others: Vec<(usize, ByteSet)>,
}

impl Sequence {
    pub fn new(sets: &[ByteSet]) -> Self {
        let mut sequence = Self { len: sets.len(), mask: 0, value: 0, others: Vec::new() };
        for (position, set) in sets.iter().enumerate() {
            match set.as_masked() {
                Some((mask, value)) if position < size_of::<u128>() => {
                    sequence.mask |= u128::from(mask) << (8 * position);
                    sequence.value |= u128::from(value) << (8 * position);
                }
                _ => sequence.others.push((position, *set)),
            }
        }
        sequence
    }

    #[inline(always)]
    pub fn occurs_at(&self, text: &[u8], start: usize) -> bool {
        sixteen_bytes(text, start) & self.mask == self.value
            && start + self.len <= text.len()
            && self.others.iter().all(|(position, set)| set.contains(text[start + position]))
    }
}
