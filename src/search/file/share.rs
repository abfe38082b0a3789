//! The matches of a long line, printed by several threads.

use super::context::Shown;
use super::emit::Emitter;
use super::open_file::OpenFile;
use super::outlet::Page;
use crate::automata::Span;
use crate::input::{Block, Buffer};
use crate::matcher::Scratch;
use crate::search::events::Gap;
use crate::search::output::Problem;
use crate::search::schedule::{Running, Task};
use std::sync::Arc;

/// How much of a line one share covers, unless a single stretch is longer.
const SHARE_LEN: usize = 1 << 20;

/// Some stretches of a long line, whose matches one task prints.
pub struct Share {
    file: Arc<OpenFile>,
    /// The whole line.
    block: Block,
    shown: Shown,
    stretches: Vec<Span>,
    /// The part of the line whose pages this share gives back.
    own: Span,
}

impl Share {
    /// Whether a line is all that its block has, and long enough for several shares.
    pub fn would_pay(block: &Block, shown: &Shown) -> bool {
        let len = shown.line.end - shown.line.start;
        let is_alone = (len..=len + 1).contains(&block.len());
        // The last block ends the file, and must not wait for tasks that follow it.
        len > SHARE_LEN && is_alone && block.is_mapped() && !block.is_last
    }

    /// Divides a line whose matches lie in the `stretches`, or anywhere if none are given.
    pub fn out(file: &Arc<OpenFile>, block: &Block, mut shown: Shown, stretches: &[Span]) -> Vec<Self> {
        let line = shown.line.start..shown.line.end;
        let stretches = if stretches.is_empty() { std::slice::from_ref(&line) } else { stretches };
        let mut shares = Vec::new();
        let mut own_start = line.start;
        for stretches in stretches.chunk_by(|a, b| a.start / SHARE_LEN == b.start / SHARE_LEN) {
            let own = own_start..stretches.last().map_or(own_start, |last| last.end);
            own_start = own.end;
            let block = block.part(line.start..line.start + block.len());
            shares.push(Self { file: file.clone(), block, shown, stretches: stretches.to_vec(), own });
            // The first stretch has a match, so it is the first share that begins a group.
            shown.gap = Gap::None;
        }
        block.part(own_start..line.end).release();
        file.sequence.expect_printers(shares.len());
        shares
    }

    pub fn print<T: Task>(self, emitter: &mut Emitter, scratch: &mut Scratch, running: &mut Running<T>) {
        let Self { file, block, shown, stretches, own } = self;
        let no_buffer = Buffer::default();
        let page = Page { file: &file.info, block: &block, text: block.text(&no_buffer) };
        let emitted = emitter.emit_share(scratch, page, shown, &stretches, running);
        if let Some(error) = file.check_whole(&block, &emitted, &mut running.output) {
            running.output.report(&file.info.path, Problem::Io(error));
        }
        block.part(own).release();
        file.note_printed(&emitted);
    }
}
