//! One thread's side of searching files: reads a block, queues the rest of the file for any thread,
//! and takes the block through its steps.

use super::emit::Emitter;
use super::long_line::LongLine;
use super::open_file::OpenFile;
use super::outlet::{Emitted, Page};
use super::select::{BlockSelector, Selection};
use super::sequence::Sequence;
use super::share::Share;
use super::state::Showing;
use crate::automata::CacheStats;
use crate::input::{Block, BlockText, Buffer, Cuts, Edge, Flow, Origin, Source};
use crate::os::{Kind, Status};
use crate::search::events::FileInfo;
use crate::search::output::Problem;
use crate::search::schedule::{Running, Task};
use crate::search::settings::Binary;
use crate::search::shared::Search;
use std::fs::File;
use std::io::Seek;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Instant;

/// After a read this large from a pipe, the next is unlikely to wait, and may start at once.
const BUSY_PIPE: usize = 32 << 10;

/// How many blocks may be deferred, and how many selected lines one of them may hold.
const MOST_DEFERRED: usize = 32;
const MOST_DEFERRED_LINES: usize = 16 << 10;

pub struct Opened {
    pub file: File,
    pub info: FileInfo,
    pub flow: Flow,
    pub is_stdin: bool,
}

/// Work on a file that any thread may take up.
pub enum BlockTask {
    Unread(Box<Unread>),
    /// It was selected from before the block ahead of it, and its thread did not wait.
    Deferred(Box<Selected>),
    Share(Box<Share>),
}

impl BlockTask {
    pub fn is_ready(&self) -> bool {
        match self {
            Self::Unread(_) | Self::Share(_) => true,
            Self::Deferred(selected) => selected.file.sequence.blocks_before(selected.index) == 0,
        }
    }
}

/// The blocks of a file from `index` on.
pub struct Unread {
    file: Arc<OpenFile>,
    index: usize,
    source: Source,
}

/// A block that has just been read. Unless it is mapped, it lies in the searcher's buffer.
pub struct Read {
    file: Arc<OpenFile>,
    index: usize,
    block: Block,
    source: Source,
}

impl Read {
    pub fn is_last(&self) -> bool {
        self.block.is_last
    }
}

/// A block whose lines have been selected.
pub struct Selected {
    file: Arc<OpenFile>,
    index: usize,
    block: Block,
    selection: Selection,
}

pub struct FileSearcher<'a> {
    search: Search<'a>,
    selector: BlockSelector<'a>,
    emitter: Emitter<'a>,
    buffer: Buffer,
    /// The last block's, to be filled again.
    spare_selection: Selection,
}

impl<'a> FileSearcher<'a> {
    pub fn new(search: Search<'a>) -> Self {
        Self {
            search,
            selector: BlockSelector::new(search),
            emitter: Emitter::new(search),
            buffer: Buffer::default(),
            spare_selection: Selection::default(),
        }
    }

    /// The block must go to [`Self::search`] next.
    pub fn read_first_block(&mut self, opened: Opened) -> Read {
        let Opened { mut file, mut info, flow, is_stdin } = opened;
        let settings = self.search.settings;
        let binary = if info.is_code { settings.binary_in_code } else { settings.binary };
        if settings.wants_len {
            let status = Status::of(&file).ok();
            info.len = status.filter(|status| status.kind == Kind::File).map(|status| status.len);
        }
        let may_seek = is_stdin && flow != Flow::Live;
        let seekable = if may_seek { file.try_clone().ok().zip(file.stream_position().ok()) } else { None };

        let started = Instant::now();
        let preprocessor = settings.preprocessor_for(&info.path);
        let is_stored = !is_stdin && flow != Flow::Live && preprocessor.is_none();
        let mut cuts = self.cuts(binary);
        cuts.nul_ends_lines &= !(is_stored && settings.nuls.checks_only_selected_lines);
        let origin = Origin { file, flow, path: (!is_stdin).then_some(&info.path), preprocessor };
        let (source, block) =
            Source::open(origin, cuts, &settings.decoding, &mut self.buffer, &mut self.selector.finder);
        info.mark_len = block.offset;
        if is_stdin {
            info.real_path = None.into();
        }
        let file = Arc::new(OpenFile {
            info,
            binary,
            cuts,
            started,
            is_stdin,
            seekable,
            has_reported_shrinking: AtomicBool::new(false),
            sequence: Sequence::default(),
        });
        Read { file, index: 0, block, source }
    }

    fn cuts(&self, binary: Binary) -> Cuts {
        let Search { settings, matcher, .. } = self.search;
        let terminator = matcher.ending().terminator();
        Cuts {
            terminator,
            nul_ends_lines: matches!(binary, Binary::Hide | Binary::Skip) && terminator != 0,
            history: settings.context.map_or(0, |context| context.before),
            matches_span_lines: matcher.is_multiline(),
        }
    }

    pub fn resume<T: Task + From<BlockTask>>(&mut self, task: BlockTask, running: &mut Running<T>) {
        match task {
            BlockTask::Deferred(selected) => self.print(*selected, running),
            BlockTask::Share(share) => share.print(&mut self.emitter, &mut self.selector.scratch, running),
            BlockTask::Unread(unread) if unread.file.sequence.is_settled() => {
                unread.file.finish(self.search, unread.index, Some(unread.source), &mut running.output);
            }
            BlockTask::Unread(unread) => {
                let Unread { file, index, mut source } = *unread;
                source.skip_hole(|| self.selector.rejects_empty_lines());
                let block = source.next(&mut self.buffer, &mut self.selector.finder);
                self.search(Read { file, index, block, source }, running);
            }
        }
    }

    /// Queues the rest of the file before the task's other followers, and searches the block.
    pub fn search<T: Task + From<BlockTask>>(&mut self, read: Read, running: &mut Running<T>) {
        let Read { file, index, mut block, source } = read;
        // A block that starts inside a long line counts as two: that line, and then the rest.
        let own_index = index + usize::from(block.starts != Edge::Line);
        if !block.is_last {
            let reads_ahead = self.may_read_ahead(&file, &block, &source);
            let rest = Unread { file: file.clone(), index: own_index + 1, source };
            running.followers.insert(0, BlockTask::Unread(Box::new(rest)).into());
            if reads_ahead {
                running.release_followers();
            }
        }

        self.selector.scratch.begin_file(&file.info.path);
        let mut selection = std::mem::take(&mut self.spare_selection);
        let end_of_long_line = self.select_whole_lines(&file, &mut block, &mut selection);
        if own_index != index {
            let long_line = self.select_long_line(&file, index, &block, end_of_long_line);
            self.print_or_defer(long_line, running);
        }
        self.print_or_defer(Selected { file, index: own_index, block, selection }, running);
    }

    /// Narrows a block to its whole lines, and selects among them. If it ends inside a long line, leaves that
    /// part for a later block. If it has the end of a long line that began before it, returns that part.
    fn select_whole_lines(
        &mut self,
        file: &OpenFile,
        block: &mut Block,
        selection: &mut Selection,
    ) -> Option<LongLine> {
        let text = block.text(&self.buffer);
        let block_end = text.bytes.len();
        let ends_inside_line = text.ends != Edge::Line;
        let mut first_part = (block.starts != Edge::Line)
            .then(|| self.selector.read_long_line(file, text, text.start, block.starts));
        let only_part = first_part.take_if(|part| part.ends != Edge::Line);
        let start = first_part.as_ref().map_or(text.start, |part| part.range.end);
        let last_part = if only_part.is_some() {
            selection.clear();
            only_part
        } else {
            self.selector.select(file, BlockText { start, ..text }, selection)
        };

        let end = last_part.as_ref().map_or(block_end, |part| part.range.start);
        if ends_inside_line {
            // If the selection has stopped early, no later line matters. But its block must not wait for ever.
            let part = last_part.unwrap_or(LongLine::empty(block_end, Edge::Line));
            if !self.search.settings.lists_lines() && !part.is_in_doubt() {
                block.part(part.range.clone()).release();
            }
            file.sequence.leave(part);
        }
        block.narrow(start..end);
        first_part
    }

    /// Makes a block of the long line that has its `last_part` before `next`. Without one, the block is empty.
    fn select_long_line(
        &mut self,
        file: &Arc<OpenFile>,
        index: usize,
        next: &Block,
        last_part: Option<LongLine>,
    ) -> Selected {
        let text = next.text(&self.buffer);
        let mut selection = Selection::default();
        selection.clear();
        let mut range = text.start..text.start;
        if let Some(last_part) = last_part {
            let line = file.sequence.join(last_part);
            self.selector.add_long_line(file, text, &line, &mut selection);
            range = line.range;
        }
        Selected { file: file.clone(), index, block: next.part(range), selection }
    }

    /// Waiting for the blocks before would tie this thread to the pace of one that the system may have put
    /// aside. So the block becomes a task again, if it holds little and needs no buffer.
    fn print_or_defer<T: Task + From<BlockTask>>(&mut self, selected: Selected, running: &mut Running<T>) {
        let is_early = (1..=MOST_DEFERRED).contains(&selected.file.sequence.blocks_before(selected.index));
        let is_light = selected.selection.selected.len() <= MOST_DEFERRED_LINES;
        // A mapped file is always read ahead. So any followers are for the long line before this block.
        let must_follow = !running.followers.is_empty();
        if selected.block.is_mapped() && (must_follow || (is_early && is_light)) {
            running.followers.push(BlockTask::Deferred(Box::new(selected)).into());
        } else {
            self.print(selected, running);
        }
    }

    /// A read that waits cannot be called off, so it starts early only if it is sure to matter.
    fn may_read_ahead(&self, file: &OpenFile, block: &Block, source: &Source) -> bool {
        let needs_all = self.search.settings.enough_lines() == u64::MAX && file.binary != Binary::Skip;
        !source.is_live() || (needs_all && block.len() >= BUSY_PIPE)
    }

    /// Updates the file's state by a block, in its order, and prints what that leaves to be shown.
    fn print<T: Task + From<BlockTask>>(&mut self, selected: Selected, running: &mut Running<T>) {
        let Selected { file, index, mut block, mut selection } = selected;
        let mut error = block.error.take();
        let text = block.text(&self.buffer);

        // A block may have been read ahead in vain. Then it says nothing, not even of its error.
        let showing = file.sequence.in_order(index, |state| {
            if state.is_settled {
                return None;
            }
            if block.has_shrunk() {
                // With no lines, and not with `None`, so that the check below reports it.
                state.is_settled = true;
                return Some(Showing::NOTHING);
            }
            Some(state.update(
                self.search,
                &file.info.path,
                file.binary,
                text,
                &mut selection,
                &mut running.output,
            ))
        });

        let mut emitted = Emitted::before(&running.output);
        if let Some(showing) = showing {
            if let Some(code_page) = block.guess {
                running.output.report(&file.info.path, Problem::Guessed(code_page));
            }
            let mut lines = showing.lines(&selection).peekable();
            let has_context = self.search.settings.context.is_some();
            let is_shared =
                |shown: &_| !has_context && Share::would_pay(&block, shown) && self.emitter.streams(shown);
            if let Some(shown) = lines.next_if(is_shared) {
                let shares = Share::out(&file, &block, shown, &selection.stretches);
                running
                    .followers
                    .extend(shares.into_iter().map(|share| BlockTask::Share(Box::new(share)).into()));
                // The shares give its pages back.
                block.narrow(shown.line.start..shown.line.start);
            } else {
                let page = Page { file: &file.info, block: &block, text };
                emitted = self.emitter.emit(&mut self.selector.scratch, page, &selection, lines, running);
            }
            error = file.check_whole(&block, &emitted, &mut running.output).or(error);
            if let Some(error) = error {
                running.output.report(&file.info.path, Problem::Io(error));
            }
        }
        block.release();
        self.spare_selection = selection;

        file.note_printed(&emitted);
        if block.is_last {
            file.finish(self.search, index + 1, None, &mut running.output);
        }
    }
}

impl Drop for FileSearcher<'_> {
    fn drop(&mut self) {
        let CacheStats { states_built, flushes } = self.selector.scratch.cache_stats();
        self.search.totals.states_built.add(states_built);
        self.search.totals.flushes.add(flushes);
    }
}
