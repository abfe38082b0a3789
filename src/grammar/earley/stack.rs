//! The graph-structured stack: who waits for which call to return. It is the only part of the
//! chart that outlives a position.
//!
//! A *frame* is a node of that stack: one rule, called at one position, with all its callers. In
//! CYK's terms it is a row of the table, all the cells for that rule and that start. Frames are
//! numbered as they are opened, and a set of them is kept as words of 64 bits, of which only the
//! non-zero ones are stored. So a sparse table costs an entry for each item, and a dense one an
//! entry for every 64.

use crate::grammar::network::SiteId;

/// Where the automaton of an [`Item`] began.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Origin {
    /// In the top: the offset at which the match would start.
    Start(usize),
    /// In a rule: the frames `64 * word + n`, for each bit `n` that is set.
    Frames { word: u32, bits: u64 },
}

impl Origin {
    pub fn frame(frame: usize) -> Self {
        Self::Frames { word: (frame / 64) as u32, bits: 1 << (frame % 64) }
    }

    pub fn newest_frame(self) -> Option<usize> {
        match self {
            Self::Start(_) => None,
            Self::Frames { word, bits } => Some(64 * word as usize + bits.ilog2() as usize),
        }
    }
}

/// Earley's item: how far a rule has got, and where it began.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Item<Dot> {
    pub dot: Dot,
    pub origin: Origin,
}

/// An item whose dot stands before a rule, and which waits for that rule to return.
pub type Caller = Item<SiteId>;

impl<Dot: Copy + Eq> Item<Dot> {
    /// Takes in another item if one can stand for both, and returns whether it did.
    #[inline]
    fn absorb(&mut self, other: Self) -> bool {
        match (&mut self.origin, other.origin) {
            (Origin::Frames { word, bits }, Origin::Frames { word: other_word, bits: more })
                if self.dot == other.dot && *word == other_word =>
            {
                *bits |= more;
                true
            }
            _ => false,
        }
    }
}

/// Adds an item. Neighbouring frames tend to arrive one after another, and then share an entry.
#[inline]
pub fn push<Dot: Copy + Eq>(items: &mut Vec<Item<Dot>>, item: Item<Dot>) {
    if !items.last_mut().is_some_and(|last| last.absorb(item)) {
        items.push(item);
    }
}

/// Joins the items that fit in one. Two starts with one dot have the same future, so the later
/// one can never be the leftmost match, and is dropped.
#[inline]
pub fn merge<Dot: Copy + Ord>(items: &mut Vec<Item<Dot>>) {
    if items.len() > 1 {
        items.sort_unstable();
        items.dedup_by(|next, kept| match kept.origin {
            Origin::Start(_) => kept.dot == next.dot,
            Origin::Frames { .. } => kept.absorb(*next),
        });
    }
}

#[derive(Default)]
pub struct Stack {
    frames: Vec<Frame>,
    callers: Vec<Caller>,
}

struct Frame {
    /// Its callers end here, and start where those of the frame before it end.
    callers_end: usize,
    /// Frames that open at one position may call each other. This is the first of a later position.
    position_end: usize,
}

impl Stack {
    pub fn len(&self) -> usize {
        self.frames.len()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.frames[..]) + size_of_val(&self.callers[..])
    }

    #[inline]
    pub fn push(&mut self, callers: &[Caller], position_end: usize) {
        self.callers.extend_from_slice(callers);
        self.frames.push(Frame { callers_end: self.callers.len(), position_end });
    }

    #[inline]
    pub fn callers(&self, frame: usize) -> &[Caller] {
        &self.callers[self.callers_start(frame)..self.frames[frame].callers_end]
    }

    fn callers_start(&self, frame: usize) -> usize {
        frame.checked_sub(1).map_or(0, |before| self.frames[before].callers_end)
    }

    /// Drops the frames of every position after that of `newest`. No caller is younger than its
    /// callee, so nothing can return to them. On deterministic text this leaves a plain stack.
    #[inline]
    pub fn keep_through(&mut self, newest: Option<usize>) {
        let len = newest.map_or(0, |frame| self.frames[frame].position_end);
        self.callers.truncate(self.callers_start(len));
        self.frames.truncate(len);
    }
}

/// Sets of frames, one in each row, that are emptied in time proportional to their use.
pub struct FrameSets {
    rows: Vec<Vec<u64>>,
    /// The row and index of each word that is not zero.
    used: Vec<(u32, u32)>,
    /// The length of all rows together.
    words: usize,
}

impl FrameSets {
    pub fn new(rows: usize) -> Self {
        Self { rows: vec![Vec::new(); rows], used: Vec::new(), words: 0 }
    }

    pub fn bytes(&self) -> usize {
        size_of::<u64>() * self.words
    }

    /// Adds frames to a row, and returns those that are new to it.
    #[inline]
    pub fn insert(&mut self, row: u32, word: u32, bits: u64) -> u64 {
        let words = &mut self.rows[row as usize];
        if words.len() <= word as usize {
            self.words += word as usize + 1 - words.len();
            words.resize(word as usize + 1, 0);
        }
        let old = words[word as usize];
        let new = bits & !old;
        if new != 0 {
            words[word as usize] = old | new;
            if old == 0 {
                self.used.push((row, word));
            }
        }
        new
    }

    #[inline]
    pub fn clear(&mut self) {
        for (row, word) in self.used.drain(..) {
            self.rows[row as usize][word as usize] = 0;
        }
    }
}
