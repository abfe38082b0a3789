//! Moves a chunk's markers through a program, step by step.
//!
//! Additions carry only toward later positions. So a `BACKWARD` program runs on streams that are
//! flipped end for end, where it reads forward like any other.

use super::chunk::Chunk;
use super::classify::classify;
use super::program::{Class, Program, Step};
use crate::scan::bit_stream::{advance, at_most, combine, exactly, flip, is_empty, set_range};
use crate::scan::vector::{Simd, WIDTH};

/// A cut can divide a character or a CRLF, so nothing is known of this many positions beside it.
const UNKNOWN_AT_CUT: usize = 2;

/// Whether the text goes on before a chunk, and after it.
#[derive(Clone, Copy)]
pub struct Neighbours {
    pub before: bool,
    pub after: bool,
}

/// The members of a class in the current chunk. They are computed when a marker first needs them.
#[derive(Clone, Default)]
struct Members {
    stream: Vec<u64>,
    is_current: bool,
}

/// A choice that is under way.
#[derive(Default)]
struct Choice {
    /// The markers that start each branch.
    entered: Vec<u64>,
    /// The markers that have come through the branches so far.
    passed: Vec<u64>,
}

pub struct Machine {
    classes: Vec<Members>,
    /// The outermost first. Entries are kept for their memory once their choice has closed.
    choices: Vec<Choice>,
}

impl Machine {
    pub fn new(program: &Program) -> Self {
        Self { classes: vec![Members::default(); program.classes.len()], choices: Vec::new() }
    }

    /// Leaves a marker wherever a match may end. `text` is what the chunk was begun with.
    #[inline(always)]
    pub fn run<const BACKWARD: bool>(
        &mut self,
        simd: impl Simd,
        program: &Program,
        chunk: &mut Chunk,
        text: &[u8],
        neighbours: Neighbours,
    ) {
        self.classes.iter_mut().for_each(|members| members.is_current = false);
        let len = if chunk.is_squeezed() { chunk.squeezed.len() } else { text.len() };
        // Where the reading starts and stops, if the text goes on there. A match from beyond the
        // entrance may come in at any step.
        //
        // A stream is padded to whole words, and flipping it puts the padding first:
        //
        //     forward   0 ── text ──► len ···· padding ···· last_bit
        //     backward  0 ···· padding ···· last_bit - len ── text, from its end ──► last_bit
        let last_bit = WIDTH * chunk.markers.len() - 1;
        let entrance =
            if BACKWARD { neighbours.after.then(|| last_bit - len) } else { neighbours.before.then_some(0) };
        let exit =
            if BACKWARD { neighbours.before.then_some(last_bit) } else { neighbours.after.then_some(len) };

        let mut depth = 0;
        let mut has_markers = true;
        for &step in &program.steps {
            match step {
                Step::Run { .. } | Step::Look { .. } if !has_markers && entrance.is_none() => continue,
                Step::Run { class, min, max } => {
                    let members =
                        self.classes[class].get::<BACKWARD>(simd, program.classes[class], chunk, text);
                    cross_run(chunk, members, min, max, entrance);
                }
                Step::Look { class, holds } => {
                    let members =
                        self.classes[class].get::<BACKWARD>(simd, program.classes[class], chunk, text);
                    keep_where_it_holds::<BACKWARD>(chunk, members, holds, exit);
                }
                Step::Open => {
                    self.choices.resize_with(self.choices.len().max(depth + 1), Choice::default);
                    let Choice { entered, passed } = &mut self.choices[depth];
                    entered.clone_from(&chunk.markers);
                    passed.clear();
                    passed.resize(entered.len(), 0);
                    depth += 1;
                }
                Step::Or => {
                    let Choice { entered, passed } = &mut self.choices[depth - 1];
                    combine(passed, &chunk.markers, |passed, markers| passed | markers);
                    chunk.markers.copy_from_slice(entered);
                }
                Step::Close => {
                    depth -= 1;
                    combine(&mut chunk.markers, &self.choices[depth].passed, |markers, passed| {
                        markers | passed
                    });
                }
            }
            if let Some(entrance) = entrance {
                set_range(&mut chunk.markers, entrance..entrance + UNKNOWN_AT_CUT);
            }
            has_markers = !is_empty(&chunk.markers);
        }
    }
}

impl Members {
    #[inline(always)]
    fn get<const BACKWARD: bool>(
        &mut self,
        simd: impl Simd,
        class: Class,
        chunk: &mut Chunk,
        text: &[u8],
    ) -> &[u64] {
        let stream = &mut self.stream;
        if !self.is_current {
            let text = if chunk.is_squeezed() { &chunk.squeezed } else { text };
            classify(simd, text, class.ascii, stream, &mut chunk.ahead);
            if class.beyond_ascii {
                combine(stream, &chunk.high, |ascii, high| ascii | high);
            }
            combine(stream, &chunk.content, |members, content| members & content);
            if BACKWARD {
                // Read backward, a character lies ahead of the position that follows it.
                advance(&mut chunk.spare[0], stream, 1);
                flip(stream, &chunk.spare[0]);
            }
            self.is_current = true;
        }
        stream
    }
}

/// Moves the markers across `min` to `max` members of a class.
#[inline(always)]
fn cross_run(chunk: &mut Chunk, members: &[u64], min: usize, max: Option<usize>, entrance: Option<usize>) {
    let [first, second] = &mut chunk.spare;
    exactly(&mut chunk.markers, members, min, first, second);
    if let Some(entrance) = entrance {
        // Any number of the first `min` may lie beyond the cut.
        set_range(&mut chunk.markers, entrance..entrance + min + UNKNOWN_AT_CUT);
    }
    at_most(&mut chunk.markers, members, max.map(|max| max - min), first, second);
}

/// Drops the markers where an assertion is known to fail.
#[inline(always)]
fn keep_where_it_holds<const BACKWARD: bool>(
    chunk: &mut Chunk,
    members: &[u64],
    table: [bool; 4],
    exit: Option<usize>,
) {
    // Each entry of the truth table becomes a word of all ones or all zeros.
    let [if_neither, mut if_ahead, mut if_behind, if_both] =
        table.map(|holds| u64::from(holds).wrapping_neg());
    if BACKWARD {
        std::mem::swap(&mut if_ahead, &mut if_behind);
    }
    let holds = &mut chunk.spare[0];
    advance(holds, members, 1);
    combine(holds, members, |behind, ahead| {
        (!behind & !ahead & if_neither)
            | (!behind & ahead & if_ahead)
            | (behind & !ahead & if_behind)
            | (behind & ahead & if_both)
    });

    // Beside a character beyond ASCII it may hold either way. `high` is never flipped.
    if !is_empty(&chunk.high) {
        let last_word = holds.len() - 1;
        for (index, holds) in holds.iter_mut().enumerate() {
            let index = if BACKWARD { last_word - index } else { index };
            let carried = chunk.high.get(index.wrapping_sub(1)).map_or(0, |word| word >> 63);
            let beside_high = chunk.high[index] | chunk.high[index] << 1 | carried;
            *holds |= if BACKWARD { beside_high.reverse_bits() } else { beside_high };
        }
    }
    if let Some(exit) = exit {
        set_range(holds, exit + 1 - UNKNOWN_AT_CUT..exit + 1);
    }
    combine(&mut chunk.markers, holds, |markers, holds| markers & holds);
}
