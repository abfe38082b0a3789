//! Several walks of a [`LineDfa`] at once.
//!
//! One walk waits for each load before it can start the next. Walks over different lines do not
//! depend on each other, so the processor overlaps their loads.

use super::line::{LineDfa, MATCHED, START};
use super::state_cache::DfaState;
use memchr::{memchr, memrchr};

const LANES: usize = 8;

/// A run of lines shorter than this is not worth sharing between two lanes.
const SHORTEST_SPLIT: usize = 128;

/// Each lane walks `block[at..end]`, where `end` is the start of a line.
struct Lanes {
    state: [DfaState; LANES],
    at: [usize; LANES],
    end: [usize; LANES],
}

impl LineDfa<'_> {
    /// Pushes the end of each line that holds a match: the offset of its terminator, if it has one.
    pub fn select(&mut self, block: &[u8], ends: &mut Vec<usize>) {
        let terminated = memrchr(self.ending.terminator(), block).map_or(0, |last| last + 1);
        self.select_terminated(&block[..terminated], ends);
        if terminated < block.len() && self.is_match(&block[terminated..]) {
            ends.push(block.len());
        }
    }

    fn select_terminated(&mut self, block: &[u8], ends: &mut Vec<usize>) {
        let terminator = self.ending.terminator();
        self.hits.clear();
        self.hits.resize(block.len().div_ceil(64), 0);
        let mut lanes = Lanes { state: [START; LANES], at: [0; LANES], end: [0; LANES] };
        lanes.end[0] = block.len();
        while let Some(steps) = lanes.share(block, terminator) {
            if let Some(lane) = self.walk_together(block, &mut lanes, steps) {
                let next = self.next(&mut lanes.state, lane, Some(block[lanes.at[lane]]));
                self.take(next, block, &mut lanes, lane, terminator);
            }
        }
        // What is too little to share is walked one lane at a time.
        let flushes = self.cache.stats.flushes;
        for lane in 0..LANES {
            let at = lanes.at[lane];
            let end = lanes.end[lane];
            // A flush during an earlier lane's walk has lost this one's state, so it starts its line again.
            if at < end && self.cache.stats.flushes > flushes {
                lanes.at[lane] = memrchr(terminator, &block[..at]).map_or(0, |before| before + 1);
                lanes.state[lane] = START;
            }
            while lanes.at[lane] < end {
                let (next, read) = self.walk(lanes.state[lane], &block[lanes.at[lane]..end]);
                lanes.at[lane] += read;
                self.take(next, block, &mut lanes, lane, terminator);
            }
        }
        for (index, &(mut word)) in self.hits.iter().enumerate() {
            while word != 0 {
                ends.push(64 * index + word.trailing_zeros() as usize);
                word &= word - 1;
            }
        }
    }

    /// Moves a lane by the transition `next` on its current byte. If that decides the line, its
    /// rest is skipped.
    #[inline]
    fn take(&mut self, next: DfaState, block: &[u8], lanes: &mut Lanes, lane: usize, terminator: u8) {
        let mut at = lanes.at[lane];
        lanes.state[lane] = next;
        if next.is_tagged() {
            let rest = &block[at..lanes.end[lane]];
            at += memchr(terminator, rest).unwrap_or(rest.len() - 1);
            self.hits[at / 64] |= u64::from(next == MATCHED) << (at % 64);
            lanes.state[lane] = START;
        }
        lanes.at[lane] = at + 1;
    }

    /// Moves every lane by `steps` bytes, or until one meets a tagged transition. Returns that
    /// lane, which stands before the byte in question.
    #[inline(never)]
    fn walk_together(&self, block: &[u8], lanes: &mut Lanes, steps: usize) -> Option<usize> {
        let transitions = self.cache.transitions.as_ptr();
        let classes = &self.byte_classes;
        debug_assert!(classes.iter().all(|&class| usize::from(class) < self.end_column));
        let texts = lanes.at.map(|at| block[at..at + steps].as_ptr());
        let mut states = lanes.state.map(DfaState::row);
        let mut done = 0;
        let mut stopped = LANES;
        'walk: while done < steps {
            for lane in 0..LANES {
                debug_assert!(self.cache.has_row(DfaState(states[lane] as u32), self.end_column));
                // SAFETY: each text has `steps` bytes. A state is the offset of a whole row, which
                // has a column for every byte class.
                let next = unsafe {
                    let class = classes[usize::from(*texts[lane].add(done))];
                    *transitions.add(states[lane] + usize::from(class))
                };
                if next.is_tagged() {
                    stopped = lane;
                    break 'walk;
                }
                states[lane] = next.row();
            }
            done += 1;
        }
        for (lane, state) in states.into_iter().enumerate() {
            lanes.state[lane] = DfaState(state as u32);
            // The lanes before the one that stopped have taken one more step.
            lanes.at[lane] += done + usize::from(lane < stopped && done < steps);
        }
        (stopped < LANES).then_some(stopped)
    }
}

impl Lanes {
    /// Gives each idle lane half of the longest run. Returns how far all lanes can then go, or
    /// nothing if there is too little left to keep them all busy.
    #[inline]
    fn share(&mut self, block: &[u8], terminator: u8) -> Option<usize> {
        loop {
            let left: [usize; LANES] = std::array::from_fn(|lane| self.end[lane] - self.at[lane]);
            let least = left.into_iter().fold(usize::MAX, usize::min);
            if least > 0 {
                return Some(least);
            }
            let idle = left.iter().position(|&left| left == 0)?;
            let busiest =
                (0..LANES).max_by_key(|&lane| left[lane]).filter(|&lane| left[lane] >= SHORTEST_SPLIT)?;
            let at = self.at[busiest];
            let middle = at + left[busiest] / 2;
            let end = self.end[busiest];
            let after_middle = memchr(terminator, &block[middle..end - 1]).map(|len| middle + len);
            let cut = after_middle.or_else(|| Some(at + memrchr(terminator, &block[at..middle])?))? + 1;
            self.state[idle] = START;
            self.at[idle] = cut;
            self.end[idle] = end;
            self.end[busiest] = cut;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::LineDfa;
    use crate::automata::{Detail, Direction, LineEnding, Nfa};
    use crate::syntax::{Options, parse};
    use fastrand::Rng;

    /// Blocks of empty lines stop a lane at every step, and long lines leave runs that cannot be shared.
    #[test]
    fn lanes_select_the_lines_that_one_walk_does() {
        let mut rng = Rng::with_seed(1);
        let options = Options::default();
        for pattern in ["^$", "a", "^a", "ab$", "a[ab]{7}b$", "^(a|b)*a.{4}$"] {
            let ast = parse(&[pattern], &options).unwrap().ast;
            let nfa = Nfa::new(&ast, options.encoding, Direction::Forward, Detail::Language).unwrap();
            for _ in 0..200 {
                let longest = rng.choice([0, 2, 30, 400]).unwrap();
                let cache_limit = rng.choice([0, 2 << 10, 1 << 20]).unwrap();
                let mut alone = LineDfa::new(&nfa, LineEnding::Lf, 1 << 20);
                let mut block = Vec::new();
                let mut expected = Vec::new();
                for _ in 0..rng.usize(..=8_000 / (longest + 4)) {
                    let line: Vec<u8> = (0..rng.usize(..=longest)).map(|_| rng.u8(b'a'..=b'b')).collect();
                    block.extend(&line);
                    expected.extend(alone.is_match(&line).then_some(block.len()));
                    block.push(b'\n');
                }
                let mut selected = Vec::new();
                LineDfa::new(&nfa, LineEnding::Lf, cache_limit).select(&block, &mut selected);
                assert_eq!(selected, expected, "{pattern} with a cache of {cache_limit}");
            }
        }
    }
}
