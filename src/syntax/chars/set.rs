//! Sets of characters, as sorted ranges. A clone shares the ranges.

use super::encoding::{Char, Encoding, INVALID_BYTES};
use regex_syntax::hir::ClassUnicode;
use std::hash::{Hash, Hasher};
use std::sync::{Arc, LazyLock};

const LAST: Char = char::MAX as Char;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CharSet(Arc<Members>);

#[derive(Debug, PartialEq, Eq)]
struct Members {
    /// A bit for each member below 256, so that the common test needs no search.
    low: [u64; 4],
    /// Inclusive, ascending, and with a gap between neighbours.
    ranges: Vec<(Char, Char)>,
}

impl CharSet {
    /// Takes inclusive ranges in any order.
    pub fn new(ranges: impl IntoIterator<Item = (Char, Char)>) -> Self {
        let mut ranges: Vec<_> = ranges.into_iter().collect();
        ranges.sort();
        ranges.dedup_by(|next, kept| {
            let touches = next.0 <= kept.1 + 1;
            if touches {
                kept.1 = kept.1.max(next.1);
            }
            touches
        });
        let mut low = [0; 4];
        for &(from, to) in ranges.iter().take_while(|range| range.0 < 256) {
            for (word, first) in low.iter_mut().zip((0..).step_by(64)) {
                let bits_from = |c: Char| u64::MAX.unbounded_shl(c.saturating_sub(first));
                *word |= bits_from(from) & !bits_from(to + 1);
            }
        }
        Self(Arc::new(Members { low, ranges }))
    }

    pub fn single(c: Char) -> Self {
        Self::new([(c, c)])
    }

    pub fn of_chars(chars: &str) -> Self {
        Self::new(chars.chars().map(|c| (c.into(), c.into())))
    }

    pub fn nothing() -> Self {
        Self::new([])
    }

    /// Every character of any encoding, invalid bytes too.
    pub fn everything() -> Self {
        static EVERYTHING: LazyLock<CharSet> = LazyLock::new(|| CharSet::new([(0, LAST)]));
        EVERYTHING.clone()
    }

    /// Every well-formed character of an encoding.
    pub fn valid(encoding: Encoding) -> Self {
        static BYTES: LazyLock<CharSet> = LazyLock::new(|| CharSet::new([(0, 0xFF)]));
        static UTF8: LazyLock<CharSet> = LazyLock::new(|| CharSet::new([(0, 0xD7FF), (0xE000, LAST)]));
        match encoding {
            Encoding::Bytes => BYTES.clone(),
            Encoding::Utf8 => UTF8.clone(),
        }
    }

    pub fn ranges(&self) -> &[(Char, Char)] {
        &self.0.ranges
    }

    pub fn chars(&self) -> impl Iterator<Item = Char> {
        self.ranges().iter().flat_map(|&(from, to)| from..=to)
    }

    pub fn len(&self) -> usize {
        self.ranges().iter().map(|&(from, to)| (to - from + 1) as usize).sum()
    }

    pub fn is_empty(&self) -> bool {
        self.ranges().is_empty()
    }

    #[inline]
    pub fn contains(&self, c: Char) -> bool {
        match self.0.low.get(c as usize / 64) {
            Some(word) => word >> (c % 64) & 1 == 1,
            None => self.meets(c, c),
        }
    }

    /// Whether some member lies in `from..=to`.
    pub fn meets(&self, from: Char, to: Char) -> bool {
        let ranges = self.ranges();
        ranges.get(ranges.partition_point(|range| range.1 < from)).is_some_and(|range| range.0 <= to)
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        other.ranges().iter().any(|&(from, to)| self.meets(from, to))
    }

    pub fn has_invalid_bytes(&self) -> bool {
        self.meets(*INVALID_BYTES.start(), *INVALID_BYTES.end())
    }

    pub fn intersection(&self, other: &Self) -> Self {
        self.minus(&other.inverse())
    }

    pub fn union(&self, other: &Self) -> Self {
        Self::new(self.ranges().iter().chain(other.ranges()).copied())
    }

    pub fn minus(&self, other: &Self) -> Self {
        self.inverse().union(other).inverse()
    }

    /// The well-formed characters outside this set: what `[^…]` means.
    pub fn complement(&self, encoding: Encoding) -> Self {
        Self::valid(encoding).minus(self)
    }

    /// All that is outside this set, invalid bytes too.
    pub fn inverse(&self) -> Self {
        let starts = std::iter::once(0).chain(self.ranges().iter().map(|range| range.1 + 1));
        let limits = self.ranges().iter().map(|range| range.0).chain([LAST + 1]);
        Self::new(
            starts.zip(limits).filter(|(from, limit)| from < limit).map(|(from, limit)| (from, limit - 1)),
        )
    }
}

impl From<&ClassUnicode> for CharSet {
    fn from(class: &ClassUnicode) -> Self {
        // A range of `char`s skips the surrogates, where invalid bytes are numbered.
        let ranges = class.iter().map(|range| (Char::from(range.start()), Char::from(range.end())));
        let halves = ranges.flat_map(|(from, to)| [(from, to.min(0xD7FF)), (from.max(0xE000), to)]);
        Self::new(halves.filter(|(from, to)| from <= to))
    }
}

impl Hash for CharSet {
    /// Reads a fixed part, since a Unicode class has hundreds of ranges.
    fn hash<H: Hasher>(&self, state: &mut H) {
        let ranges = self.ranges();
        (self.0.low, ranges.len(), ranges.first(), ranges.last()).hash(state);
    }
}
