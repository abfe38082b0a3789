//! A bit for each position of a text, in words. Bit `i % 64` of word `i / 64` is position `i`.
//!
//! These loops are inlined into kernels, where the compiler turns them into vector code.

#[inline(always)]
pub fn combine(stream: &mut [u64], other: &[u64], operation: impl Fn(u64, u64) -> u64) {
    for (word, &other) in stream.iter_mut().zip(other) {
        *word = operation(*word, other);
    }
}

#[inline(always)]
pub fn is_empty(stream: &[u64]) -> bool {
    stream.iter().fold(0, |any, word| any | word) == 0
}

/// Sets `to` to `from`, moved `distance` positions on.
#[inline(always)]
pub fn advance(to: &mut [u64], from: &[u64], distance: usize) {
    let (gap, to) = to.split_at_mut((distance / 64).min(to.len()));
    let bits = distance % 64;
    if !gap.is_empty() {
        gap.fill(0);
    }
    if let [first, rest @ ..] = to {
        *first = from[0] << bits;
        for ((word, low), high) in rest.iter_mut().zip(from).zip(&from[1..]) {
            // Two shifts, since one by 64 would overflow.
            *word = high << bits | low >> 1 >> (63 - bits);
        }
    }
}

/// Adds each position that a marker reaches through zero or more positions of `class`. Adding a
/// marker to a run of ones carries it to the run's end, and clears every bit on the way.
#[inline(always)]
pub fn flood(markers: &mut [u64], class: &[u64]) {
    let mut carry = false;
    for (markers, &class) in markers.iter_mut().zip(class) {
        let sum;
        (sum, carry) = (*markers & class).carrying_add(class, carry);
        *markers |= sum ^ class;
    }
}

/// Moves the markers across exactly `count` characters of a class.
#[inline(always)]
pub fn exactly(markers: &mut Vec<u64>, class: &[u64], count: usize, run: &mut [u64], moved: &mut Vec<u64>) {
    if count == 1 {
        combine(markers, class, |markers, class| markers & class);
        advance(moved, markers, 1);
    } else if count > 1 {
        // `run` marks the positions that follow `len` members, and `len` doubles.
        advance(run, class, 1);
        let mut len = 1;
        while len < count {
            let more = len.min(count - len);
            advance(moved, run, more);
            combine(run, moved, |near, far| near & far);
            len += more;
        }
        advance(moved, markers, count);
        combine(moved, run, |moved, run| moved & run);
    } else {
        return;
    }
    std::mem::swap(markers, moved);
}

/// Adds where the markers get across up to `count` characters of a class, or any number.
#[inline(always)]
pub fn at_most(
    markers: &mut [u64],
    class: &[u64],
    count: Option<usize>,
    near: &mut [u64],
    moved: &mut [u64],
) {
    match count {
        None => flood(markers, class),
        Some(count @ 0..=3) => {
            for _ in 0..count {
                near.copy_from_slice(markers);
                combine(near, class, |markers, class| markers & class);
                advance(moved, near, 1);
                combine(markers, moved, |markers, moved| markers | moved);
            }
        }
        Some(count) => {
            // If any marker reaches a position, the nearest one does.
            near.copy_from_slice(markers);
            let mut reach = 0;
            while reach < count {
                let more = (reach + 1).min(count - reach);
                advance(moved, near, more);
                combine(near, moved, |near, moved| near | moved);
                reach += more;
            }
            flood(markers, class);
            combine(markers, near, |reached, near| reached & near);
        }
    }
}

/// Mirrors a stream, end for end.
#[inline(always)]
pub fn flip(to: &mut [u64], from: &[u64]) {
    for (word, source) in to.iter_mut().zip(from.iter().rev()) {
        *word = source.reverse_bits();
    }
}

/// Sets the positions in `range` that the stream has.
#[inline(always)]
pub fn set_range(stream: &mut [u64], range: std::ops::Range<usize>) {
    let below =
        |limit: usize, index: usize| !u64::MAX.unbounded_shl(limit.saturating_sub(64 * index).min(64) as u32);
    for (index, word) in stream.iter_mut().enumerate().take(range.end.div_ceil(64)).skip(range.start / 64) {
        *word |= below(range.end, index) & !below(range.start, index);
    }
}

/// The 64 positions from `at` on.
#[inline(always)]
pub fn word_at(stream: &[u64], at: usize) -> u64 {
    let word = |index: usize| stream.get(index).copied().unwrap_or(0);
    word(at / 64) >> (at % 64) | word(at / 64 + 1) << 1 << (63 - at % 64)
}

#[inline(always)]
pub fn ones(stream: &[u64]) -> impl Iterator<Item = usize> {
    let mut words = stream.iter();
    let mut word = 0u64;
    let mut word_end = 0usize;
    std::iter::from_fn(move || {
        while word == 0 {
            word = *words.next()?;
            word_end += 64;
        }
        let position = word_end - 64 + word.trailing_zeros() as usize;
        word &= word - 1;
        Some(position)
    })
}

/// Appends the positions that are set, each plus `origin`.
#[inline(always)]
pub fn push_ones(stream: &[u64], origin: usize, positions: &mut Vec<usize>) {
    // A loop over each word's ones would end in a branch that cannot be foreseen. So they are written
    // a few at a time, some in vain, and the next word's overwrite those.
    const FEW: usize = 3;
    let mut len = positions.len();
    let mut count = 0;
    for word in stream {
        count += word.count_ones() as usize;
    }
    if count < stream.len() / 8 {
        for position in ones(stream) {
            positions.push(origin + position);
        }
        return;
    }
    positions.resize(len + count + FEW, 0);
    for (index, &(mut word)) in stream.iter().enumerate() {
        let end = len + word.count_ones() as usize;
        loop {
            for position in &mut positions[len..len + FEW] {
                *position = origin + 64 * index + word.trailing_zeros() as usize;
                word &= word.wrapping_sub(1);
            }
            len += FEW;
            if len >= end {
                break;
            }
        }
        len = end;
    }
    positions.truncate(len);
}

/// The first position in `from..limit` that is set.
#[inline]
pub fn next_one(stream: &[u64], from: usize, limit: usize) -> Option<usize> {
    let mut index = from / 64;
    let mut word = stream.get(index)? & u64::MAX << (from % 64);
    while word == 0 && 64 * index < limit {
        index += 1;
        word = *stream.get(index)?;
    }
    Some(64 * index + word.trailing_zeros() as usize).filter(|&found| found < limit)
}
