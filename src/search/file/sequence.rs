//! Lets the blocks of one file at its [`FileState`] one at a time, in their order. The parts of a long line
//! also meet here.

use super::long_line::LongLine;
use super::state::FileState;
use crate::input::Edge;
use crate::search::events::Summary;
use crate::search::schedule::lock;
use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

#[derive(Default)]
pub struct Sequence {
    /// The index of the block that is next. It changes only under the lock, and is read without.
    next: AtomicUsize,
    /// A copy of [`FileState::is_settled`] that needs no lock.
    is_settled: AtomicBool,
    guarded: Mutex<Guarded>,
    changed: Condvar,
}

#[derive(Default)]
struct Guarded {
    state: FileState,
    /// How many blocks have been printed, in whatever order.
    printed: usize,
    /// How many tasks besides the blocks are to print something.
    extra_printers: usize,
    /// The parts of long lines that wait for the block with their line's end, by their own ends.
    parts: BTreeMap<usize, LongLine>,
    /// Waking nobody would still cost a system call for each file.
    sleepers: usize,
}

impl Sequence {
    /// How many blocks must still update the state before this one may.
    pub fn blocks_before(&self, index: usize) -> usize {
        index - self.next.load(Relaxed)
    }

    /// Whether no later block matters.
    pub fn is_settled(&self) -> bool {
        self.is_settled.load(Relaxed)
    }

    /// Waits for the blocks before this one, and then lets it update the state.
    pub fn in_order<T>(&self, index: usize, update: impl FnOnce(&mut FileState) -> T) -> T {
        let mut guarded = self.lock_when(|_| self.blocks_before(index) == 0);
        let result = update(&mut guarded.state);
        self.is_settled.store(guarded.state.is_settled, Relaxed);
        self.next.store(index + 1, Relaxed);
        self.wake(&guarded);
        result
    }

    /// Leaves the part of a long line with which a block ends.
    pub fn leave(&self, part: LongLine) {
        let mut guarded = lock(&self.guarded);
        guarded.parts.insert(part.range.end, part);
        self.wake(&guarded);
    }

    /// Waits for the parts before the `last` one, and makes one line of them all. The blocks that have them
    /// wait for nothing before they leave them.
    pub fn join(&self, last: LongLine) -> LongLine {
        let mut later = Vec::new();
        let mut line = last;
        while line.starts != Edge::Line {
            let start = line.range.start;
            let earlier = self.lock_when(|guarded| guarded.parts.contains_key(&start)).parts.remove(&start);
            later.push(std::mem::replace(&mut line, earlier.expect("it has just been seen")));
        }
        later.into_iter().rev().for_each(|part| line.extend(part));
        line
    }

    /// Notes that more tasks will each print a part of a block that has not been printed yet.
    pub fn expect_printers(&self, count: usize) {
        lock(&self.guarded).extra_printers += count;
    }

    /// Notes that a block has been printed, and lets it add to the file's figures.
    pub fn note_printed(&self, add_figures: impl FnOnce(&mut Summary)) {
        let mut guarded = lock(&self.guarded);
        add_figures(&mut guarded.state.summary);
        guarded.printed += 1;
        self.wake(&guarded);
    }

    /// Waits until the file's `blocks` have all been printed, and takes its final state.
    pub fn finish(&self, blocks: usize) -> FileState {
        std::mem::take(
            &mut self.lock_when(|guarded| guarded.printed == blocks + guarded.extra_printers).state,
        )
    }

    fn lock_when(&self, is_ready: impl Fn(&Guarded) -> bool) -> MutexGuard<'_, Guarded> {
        let mut guarded = lock(&self.guarded);
        while !is_ready(&guarded) {
            guarded.sleepers += 1;
            guarded = self.changed.wait(guarded).unwrap_or_else(PoisonError::into_inner);
            guarded.sleepers -= 1;
        }
        guarded
    }

    fn wake(&self, guarded: &Guarded) {
        if guarded.sleepers > 0 {
            self.changed.notify_all();
        }
    }
}
