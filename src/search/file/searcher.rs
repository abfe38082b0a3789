//! One thread's side of searching files: reads a block, queues the rest of the file for any thread,
//! and takes the block through its steps.

use super::emit::{Emitted, Emitter};
use super::select::{BlockSelector, Selection};
use super::sequence::Sequence;
use super::state::{FileState, Showing};
use crate::automata::CacheStats;
use crate::input::{Block, Boundaries, Buffer, Cuts, Flow, Origin, Source};
use crate::matcher::Scratch;
use crate::os::{Kind, Status};
use crate::search::events::FileInfo;
use crate::search::output::{Output, Problem};
use crate::search::schedule::{Running, Task};
use crate::search::settings::{Binary, Goal};
use crate::search::shared::Search;
use std::fs::File;
use std::io::{self, Seek, SeekFrom};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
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

/// What the blocks of one file share.
struct SharedFile {
    info: FileInfo,
    binary: Binary,
    cuts: Cuts,
    started: Instant,
    is_stdin: bool,
    /// A standard input that can seek, and where it stood at first.
    seekable: Option<(File, u64)>,
    has_reported_shrinking: AtomicBool,
    sequence: Sequence,
}

/// Work on a file that any thread may take up.
pub enum BlockTask {
    Unread(Box<Unread>),
    /// It was selected from before the block ahead of it, and its thread did not wait.
    Deferred(Box<Selected>),
}

impl BlockTask {
    pub fn is_ready(&self) -> bool {
        match self {
            Self::Unread(_) => true,
            Self::Deferred(selected) => selected.file.sequence.blocks_before(selected.index) == 0,
        }
    }
}

/// The blocks of a file from `index` on.
pub struct Unread {
    file: Arc<SharedFile>,
    index: usize,
    source: Source,
}

/// A block that has just been read. Unless it is mapped, it lies in the searcher's buffer.
pub struct Read {
    file: Arc<SharedFile>,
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
    file: Arc<SharedFile>,
    index: usize,
    block: Block,
    selection: Selection,
}

pub struct FileSearcher<'a> {
    search: Search<'a>,
    scratch: Scratch<'a>,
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
            scratch: search.matcher.scratch(),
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
        let (source, block) = Source::open(origin, cuts.clone(), &settings.decoding, &mut self.buffer);
        info.mark_len = block.offset;
        if is_stdin {
            info.real_path = None.into();
        }
        let file = Arc::new(SharedFile {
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
        let boundaries = match settings.max_count {
            _ if !matcher.is_multiline() => Boundaries::All,
            // How far the last match of `-m` reaches is worked out within one block.
            Some(_) => Boundaries::None,
            None => matcher.cut_points().map_or(Boundaries::None, Boundaries::Uncrossed),
        };
        let terminator = matcher.ending().terminator();
        Cuts {
            terminator,
            nul_ends_lines: matches!(binary, Binary::Hide | Binary::Skip) && terminator != 0,
            history: settings.context.map_or(0, |context| context.before),
            boundaries,
        }
    }

    pub fn resume<T: Task + From<BlockTask>>(&mut self, task: BlockTask, running: &mut Running<T>) {
        match task {
            BlockTask::Deferred(selected) => self.print(*selected, running),
            BlockTask::Unread(unread) if unread.file.sequence.is_settled() => {
                self.finish(&unread.file, unread.index, Some(unread.source), &mut running.output);
            }
            BlockTask::Unread(unread) => {
                let Unread { file, index, mut source } = *unread;
                source.skip_hole(|| self.selector.rejects_empty_lines(&mut self.scratch));
                let block = source.next(&mut self.buffer);
                self.search(Read { file, index, block, source }, running);
            }
        }
    }

    /// Queues the rest of the file before the task's other followers, and searches the block.
    pub fn search<T: Task + From<BlockTask>>(&mut self, read: Read, running: &mut Running<T>) {
        let Read { file, index, block, source } = read;
        if !block.is_last {
            let reads_ahead = self.may_read_ahead(&file, &block, &source);
            let rest = Unread { file: file.clone(), index: index + 1, source };
            running.followers.insert(0, BlockTask::Unread(Box::new(rest)).into());
            if reads_ahead {
                running.release_followers();
            }
        }

        self.scratch.begin_file(&file.info.path);
        let mut selection = std::mem::take(&mut self.spare_selection);
        let text = block.text(&self.buffer);
        self.selector.select(&mut self.scratch, text, &file.cuts, file.binary, &mut selection);

        // Waiting for the blocks before would tie this thread to the pace of one that the system may
        // have put aside. So the block becomes a task again, if it holds little and needs no buffer.
        let is_early = (1..=MOST_DEFERRED).contains(&file.sequence.blocks_before(index));
        let is_light = block.is_mapped() && selection.selected.len() <= MOST_DEFERRED_LINES;
        let selected = Selected { file, index, block, selection };
        if is_early && is_light {
            // A mapped file is always read ahead. Were the rest of it still among the followers, it
            // would come before this block.
            debug_assert!(selected.block.is_last || running.followers.is_empty());
            running.followers.push(BlockTask::Deferred(Box::new(selected)).into());
        } else {
            self.print(selected, running);
        }
    }

    /// A read that waits cannot be called off, so it starts early only if it is sure to matter.
    fn may_read_ahead(&self, file: &SharedFile, block: &Block, source: &Source) -> bool {
        let needs_all = self.search.settings.enough_lines() == u64::MAX && file.binary != Binary::Skip;
        !source.is_live() || (needs_all && block.len() >= BUSY_PIPE)
    }

    /// Updates the file's state by a block, in its order, and prints what that leaves to be shown.
    fn print<T: Task>(&mut self, selected: Selected, running: &mut Running<T>) {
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

        let mut emitted = Emitted::default();
        if let Some(showing) = showing {
            if let Some(code_page) = block.guess {
                running.output.report(&file.info.path, Problem::Guessed(code_page));
            }
            let lines = showing.lines(&selection);
            emitted = self.emitter.emit(&mut self.scratch, &file.info, &block, text, lines, running);
            // The file may also have shrunk just now, and then some of those lines are zeros.
            if block.has_shrunk() {
                running.output.truncate(emitted.unchecked_from);
                if !file.has_reported_shrinking.swap(true, Relaxed) {
                    error = Some(io::Error::other("the file shrank while it was being searched"));
                }
            }
            if let Some(error) = error {
                running.output.report(&file.info.path, Problem::Io(error));
            }
        }
        block.release();
        self.spare_selection = selection;

        file.sequence.note_printed(|summary| {
            summary.matches += emitted.matches;
            summary.bytes_printed += emitted.bytes;
        });
        if block.is_last {
            self.finish(&file, index + 1, None, &mut running.output);
        }
    }

    /// Comes after all of the file's `blocks`. There is a source if it has more that do not matter.
    fn finish(&self, file: &SharedFile, blocks: usize, unread: Option<Source>, output: &mut Output) {
        let Search { settings, format, totals, .. } = self.search;
        let state = file.sequence.finish(blocks);
        let mut summary = state.summary;
        summary.is_cut_short = file.binary == Binary::Skip && summary.binary_offset.is_some();
        if summary.is_cut_short {
            // What has been shown cannot be taken back, and `-l` never reads this far. So in a code
            // search the lines before count whatever the output, and a warning says why it stops there.
            let keeps_lines = summary.has_events || settings.nuls.keeps_earlier_lines;
            if summary.lines_selected > 0 && file.info.is_code && keeps_lines {
                output.report(&file.info.path, Problem::BinaryLeft);
            } else {
                summary.lines_selected = 0;
                summary.matches = 0;
            }
        } else if state.hides_a_line && file.binary == Binary::Hide {
            // As in GNU grep, the message counts as a group of lines: the next one gets a separator.
            output.separate(b"");
            output.report(&file.info.path, Problem::BinaryMatches);
        }
        if summary.has_events {
            summary.elapsed = file.started.elapsed();
        }
        format.end(&file.info, &summary, output);
        output.is_final |= settings.goal == Goal::AnyAtAll && summary.lines_selected > 0;

        totals.files.add(1);
        totals.files_selected.add(summary.lines_selected.min(1));
        totals.lines_selected.add(summary.lines_selected);
        totals.matches.add(summary.matches);
        totals.bytes_printed.add(summary.bytes_printed);

        if file.is_stdin {
            let has_reached_limit = settings.max_count == Some(summary.lines_selected);
            self.leave_stdin(file, has_reached_limit.then_some(&state), unread);
        }
    }

    /// Leaves standard input where the next command of a script expects it: after the last selected
    /// line if `-m` has stopped the search, and otherwise at its end.
    fn leave_stdin(&self, file: &SharedFile, stopped: Option<&FileState>, unread: Option<Source>) {
        if let Some((stdin, origin)) = &file.seekable {
            let position =
                stopped.map_or(SeekFrom::End(0), |state| SeekFrom::Start(origin + state.resume_at));
            // An input that will not move is no reason to fail a search that is complete.
            _ = (&*stdin).seek(position);
        } else if let Some(source) = unread
            && self.search.settings.drains_stdin
            && stopped.is_none()
        {
            source.drain();
        }
    }
}

impl Drop for FileSearcher<'_> {
    fn drop(&mut self) {
        let CacheStats { states_built, flushes } = self.scratch.cache_stats();
        self.search.totals.states_built.add(states_built);
        self.search.totals.flushes.add(flushes);
    }
}
