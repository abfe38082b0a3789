//! The first pass over a block: a bit for each line's end, and what kinds of bytes there are.
//!
//! All later passes find the block in the cache, and line starts and numbers come from the bits.

use crate::scan::bit_stream::ones;
use crate::scan::read_ahead::ReadAhead;
use crate::scan::vector::{Isa, Kernel, Simd, WIDTH, split};

/// A line of a text, without its terminator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Line {
    pub start: usize,
    pub end: usize,
    /// How many lines come before it.
    pub index: u64,
}

pub struct LineMap {
    isa: Isa,
    /// Set at each terminator, and at the end of a text whose last line has none.
    ends: Vec<u64>,
    pub lines: u64,
    pub has_nul: bool,
    pub is_ascii: bool,
}

impl LineMap {
    pub fn new(isa: Isa) -> Self {
        Self { isa, ends: Vec::new(), lines: 0, has_nul: false, is_ascii: true }
    }

    pub fn survey(&mut self, text: &[u8], terminator: u8) {
        self.isa.run(Survey { map: self, text, terminator });
    }

    /// Appends the lines that end at `ends`, which ascend. `origin` is added to each.
    pub fn locate(&self, ends: &[usize], origin: Line, lines: &mut Vec<Line>) {
        self.isa.run(Locate { map: self, ends, origin, lines });
    }

    /// As [`Self::locate`], for all the other lines.
    pub fn locate_others(&self, ends: &[usize], origin: Line, lines: &mut Vec<Line>) {
        self.isa.run(LocateOthers(Locate { map: self, ends, origin, lines }));
    }
}

impl Line {
    #[inline(always)]
    fn moved_by(self, origin: Self) -> Self {
        Self {
            start: origin.start + self.start,
            end: origin.start + self.end,
            index: origin.index + self.index,
        }
    }
}

struct Survey<'a> {
    map: &'a mut LineMap,
    text: &'a [u8],
    terminator: u8,
}

impl Kernel for Survey<'_> {
    type Output = ();

    #[inline(always)]
    fn run(self, simd: impl Simd) {
        let Self { map, text, terminator } = self;
        let (whole, last) = split(text, b' ');
        map.ends.resize(whole.len() + 1, 0);
        let last = simd.load(&last);
        // The least byte shows a NUL, and the union of all bytes shows a high bit.
        let mut least = last;
        let mut union = last;
        let mut lines = 0;
        let ahead = ReadAhead::for_survey(text);
        for (index, (word, bytes)) in map.ends.iter_mut().zip(whole).enumerate() {
            ahead.fetch(simd, WIDTH * index);
            let vector = simd.load(bytes);
            *word = simd.equal(vector, terminator);
            lines += u64::from(word.count_ones());
            least = simd.min(least, vector);
            union = simd.or(union, vector);
        }
        let is_unterminated = u64::from(text.last().is_some_and(|&byte| byte != terminator));
        map.ends[whole.len()] = simd.equal(last, terminator) | is_unterminated << (text.len() % WIDTH);
        map.lines = lines + u64::from(map.ends[whole.len()].count_ones());
        map.has_nul = simd.equal(least, 0) != 0;
        map.is_ascii = simd.high(union) == 0;
    }
}

/// It reads no vector, and is a kernel for the sake of the instructions that count bits.
struct Locate<'a> {
    map: &'a LineMap,
    ends: &'a [usize],
    origin: Line,
    lines: &'a mut Vec<Line>,
}

impl Kernel for Locate<'_> {
    type Output = ();

    #[inline(always)]
    fn run(self, _: impl Simd) {
        let Self { map, ends, origin, lines } = self;
        let mut words_counted = 0;
        let mut lines_counted = 0;
        for &end in ends {
            for word in &map.ends[words_counted..end / 64] {
                lines_counted += u64::from(word.count_ones());
            }
            words_counted = end / 64;
            let mut earlier_ends = map.ends[words_counted] & !(u64::MAX << (end % 64));
            let index = lines_counted + u64::from(earlier_ends.count_ones());

            // The line starts after the nearest earlier end, or else where the text does.
            let mut word = words_counted;
            while earlier_ends == 0 && word > 0 {
                word -= 1;
                earlier_ends = map.ends[word];
            }
            let start = 64 * word + 64 - earlier_ends.leading_zeros() as usize;
            lines.push(Line { start, end, index }.moved_by(origin));
        }
    }
}

struct LocateOthers<'a>(Locate<'a>);

impl Kernel for LocateOthers<'_> {
    type Output = ();

    #[inline(always)]
    fn run(self, _: impl Simd) {
        let Locate { map, ends, origin, lines } = self.0;
        let mut start = 0;
        let mut skipped = 0;
        for (index, end) in (0..).zip(ones(&map.ends)) {
            if ends.get(skipped) == Some(&end) {
                skipped += 1;
            } else {
                lines.push(Line { start, end, index }.moved_by(origin));
            }
            start = end + 1;
        }
    }
}
