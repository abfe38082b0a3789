//! The loop that runs the probes over a text.

use super::layout::{Layout, LookUp};
use super::rates::REACH;
use crate::scan::read_ahead::ReadAhead;
use crate::scan::vector::{Kernel, Simd, Table, WIDTH};

/// All that the probes of one vector of positions read.
type Window = [u8; WIDTH + REACH];

/// Returns the number of candidates that failed.
pub struct Scan<'a, F> {
    pub layout: &'a Layout,
    pub text: &'a [u8],
    /// If there is one, `found` gets the end of an occurrence's line in place of its position.
    pub terminator: Option<u8>,
    pub found: F,
}

impl<F: FnMut(usize, usize) -> usize> Kernel for Scan<'_, F> {
    type Output = usize;

    #[inline(always)]
    fn run(self, simd: impl Simd) -> usize {
        // With these as constants, each arm is a loop of its own, whose tables stay in registers.
        match (self.layout.look_up, self.layout.offsets.len()) {
            (LookUp::Masked, 2) => self.scan::<2>(simd, LookUp::Masked),
            (LookUp::Masked, 3) => self.scan::<3>(simd, LookUp::Masked),
            (LookUp::Masked, 4) => self.scan::<4>(simd, LookUp::Masked),
            (LookUp::Masked, _) => self.scan::<6>(simd, LookUp::Masked),
            (LookUp::LowNibble, 4) => self.scan::<4>(simd, LookUp::LowNibble),
            (LookUp::LowNibble, _) => self.scan::<6>(simd, LookUp::LowNibble),
            (LookUp::Whole, 2) => self.scan::<2>(simd, LookUp::Whole),
            (LookUp::Whole, 3) => self.scan::<3>(simd, LookUp::Whole),
            (LookUp::Whole, 4) => self.scan::<4>(simd, LookUp::Whole),
            (LookUp::Whole, _) => self.scan::<6>(simd, LookUp::Whole),
        }
    }
}

impl<F: FnMut(usize, usize) -> usize> Scan<'_, F> {
    #[inline(always)]
    fn scan<const N: usize>(mut self, simd: impl Simd, look_up: LookUp) -> usize {
        let text = self.text;
        let offsets: [usize; N] = std::array::from_fn(|probe| self.layout.offsets[probe] % REACH);
        let tables: &[Table; N] = self.layout.tables.first_chunk().expect("each probe has a table");
        let mut loaded = [simd.load_table(&tables[0]); N];
        for probe in 1..N {
            loaded[probe] = simd.load_table(&tables[probe]);
        }
        let ahead = ReadAhead::for_filter(text);
        let mut padded;
        let mut at = 0;
        let mut false_candidates = 0;
        while at < text.len() {
            // This loop, which passes over vectors without a candidate, is where the time goes.
            let (window, survivors) = loop {
                let Some(window) = text[at..].first_chunk() else {
                    padded = [0; WIDTH + REACH];
                    padded[..text.len() - at].copy_from_slice(&text[at..]);
                    break (&padded, probe(simd, look_up, &padded, &offsets, &loaded));
                };
                ahead.fetch(simd, at);
                let survivors = probe(simd, look_up, window, &offsets, &loaded);
                if !simd.is_zero(survivors) {
                    break (window, survivors);
                }
                at += WIDTH;
            };
            let mut mask = !simd.equal(survivors, 0);
            let mut resume = at + WIDTH;
            while mask != 0 {
                let position = mask.trailing_zeros() as usize;
                mask &= mask - 1;
                let flags = flags(window, position, &offsets, tables);
                let Some(sequence) = self.layout.confirm(text, at + position, flags) else {
                    false_candidates += 1;
                    continue;
                };
                let place = match self.terminator {
                    Some(terminator) => line_end(simd, text, at + position, terminator),
                    None => at + position,
                };
                let next = (self.found)(place, sequence);
                // The candidates before `next` are not wanted.
                mask &= u64::MAX.unbounded_shl((next - at).min(WIDTH) as u32);
                resume = resume.max(next);
            }
            at = resume;
        }
        false_candidates
    }
}

/// For each position of a window, the flags that survive all probes, and perhaps more.
#[inline(always)]
fn probe<S: Simd, const N: usize>(
    simd: S,
    look_up: LookUp,
    window: &Window,
    offsets: &[usize; N],
    tables: &[S::LoadedTable; N],
) -> S::Vector {
    let bytes = |probe: usize| window[offsets[probe]..].first_chunk().expect("probes stay within reach");
    let mut flags = look_up.of(simd, bytes(0), &tables[0]);
    let mut probe = 1;
    while probe < N {
        flags = simd.and(flags, look_up.of(simd, bytes(probe), &tables[probe]));
        probe += 1;
    }
    flags
}

/// Just those that survive at one position.
#[inline(always)]
fn flags<const N: usize>(window: &Window, position: usize, offsets: &[usize; N], tables: &[Table; N]) -> u8 {
    (0..N)
        .fold(u8::MAX, |all, probe| all & tables[probe].flags[usize::from(window[position + offsets[probe]])])
}

/// The offset of the first terminator from `at` on, or else the length of the text.
#[inline(always)]
fn line_end(simd: impl Simd, text: &[u8], at: usize, terminator: u8) -> usize {
    // Most lines end within two vectors, and then no branch depends on where.
    if let [near, far, ..] = text[at..].as_chunks().0 {
        let near = simd.equal(simd.load(near), terminator);
        let far = simd.equal(simd.load(far), terminator);
        let both = u128::from(far) << WIDTH | u128::from(near);
        if both != 0 {
            return at + both.trailing_zeros() as usize;
        }
    }
    memchr::memchr(terminator, &text[at..]).map_or(text.len(), |len| at + len)
}

impl LookUp {
    #[inline(always)]
    fn of<S: Simd>(self, simd: S, bytes: &[u8; WIDTH], table: &S::LoadedTable) -> S::Vector {
        match self {
            Self::Masked => simd.look_up_masked(simd.load(bytes), table),
            Self::LowNibble => simd.look_up_low_nibble(simd.load(bytes), table),
            Self::Whole => simd.look_up(simd.load(bytes), table),
        }
    }
}
