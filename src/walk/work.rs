//! The pieces that a walk is handed out in.

use super::batch::Batch;
use super::operand::Operand;
use super::parent::{Parent, Subfolder};
use crate::os::{Entry, Kind};
use std::iter::{from_fn, once};
use std::sync::Arc;

/// Files are handed out this many at a time, so that threads seldom meet to get more.
pub(super) const BATCH: usize = 16;

pub enum Work {
    Folder(Subfolder),
    Batch(Batch),
}

impl Work {
    /// What a walk starts with.
    pub fn of_operands(operands: Vec<Operand>) -> Vec<Self> {
        // A few operands may each be large, and should not wait for one another.
        let size = (operands.len() / 64).clamp(1, BATCH);
        let mut operands = operands.into_iter().peekable();
        let mut work = Vec::new();
        while operands.peek().is_some() {
            work.push(Self::Batch(Batch::of_operands(operands.by_ref().take(size).collect())));
        }
        work
    }

    /// Each subfolder by itself, and the files between them in batches.
    pub fn of_entries(parent: &Arc<Parent>, entries: Vec<Entry>) -> Vec<Self> {
        let mut entries = entries.into_iter().peekable();
        let mut work = Vec::new();
        while let Some(entry) = entries.next() {
            work.push(if entry.kind == Kind::Folder {
                Self::Folder(Subfolder::inside(parent, entry.name))
            } else {
                let more = from_fn(|| entries.next_if(|entry| entry.kind != Kind::Folder));
                let files = once(entry).chain(more).take(BATCH).collect();
                Self::Batch(Batch::of_entries(parent.clone(), files))
            });
        }
        work
    }
}
