//! One thread's side of a search: takes the walk a step further, or searches a block.

use super::events::{FileInfo, Summary};
use super::file::{BlockTask, FileSearcher, Opened};
use super::schedule::{self, Running};
use super::settings::Goal;
use super::shared::Search;
use crate::index::{Census, Guided, Indexes, Position};
use crate::input::Flow;
use crate::walk::{self, Batch, Folders, Listing, Order, Step, Subfolder, Target, Work};
use std::path::PathBuf;

pub enum Task {
    Walk(Work),
    /// A whole walk, whose files are to come in another order.
    Sort(Vec<Work>, Order),
    /// A folder that an index knows.
    Indexed(Subfolder, Box<Position>),
    /// Files that an index has found to have no selected line, and of which the format speaks.
    Unmatched(Vec<(PathBuf, Census)>),
    Block(BlockTask),
}

impl From<Work> for Task {
    fn from(work: Work) -> Self {
        Self::Walk(work)
    }
}

impl From<Guided> for Task {
    fn from(guided: Guided) -> Self {
        match guided {
            Guided::Walk(work) => Self::Walk(work),
            Guided::Folder(folder, position) => Self::Indexed(folder, position),
            Guided::Unmatched(files) => Self::Unmatched(files),
        }
    }
}

impl From<BlockTask> for Task {
    fn from(task: BlockTask) -> Self {
        Self::Block(task)
    }
}

impl schedule::Task for Task {
    fn is_ready(&self) -> bool {
        match self {
            Self::Block(task) => task.is_ready(),
            _ => true,
        }
    }
}

pub struct Worker<'a> {
    search: Search<'a>,
    indexes: Option<&'a Indexes<'a>>,
    searcher: FileSearcher<'a>,
}

impl schedule::Worker<Task> for Worker<'_> {
    fn run(&mut self, task: Task, running: &mut Running<Task>) {
        let options = &self.search.settings.walk;
        match task {
            Task::Sort(work, order) => self.go_on_with(walk::sorted(work, order, options), running),
            Task::Walk(Work::Folder(folder)) => match self.position_of(&folder) {
                Some(position) => self.list_by_index(&folder, &position, running),
                None => self.go_on_with(folder.list(options), running),
            },
            Task::Indexed(folder, position) => self.list_by_index(&folder, &position, running),
            Task::Unmatched(files) => self.announce_unmatched(files, running),
            Task::Walk(Work::Batch(batch)) => self.search_batch(batch, running),
            Task::Block(task) => self.searcher.resume(task, running),
        }
    }
}

impl<'a> Worker<'a> {
    pub fn new(search: Search<'a>, indexes: Option<&'a Indexes<'a>>) -> Self {
        Self { search, indexes, searcher: FileSearcher::new(search) }
    }

    /// Only an operand is looked up. Below it, the index itself hands out the positions.
    fn position_of(&self, folder: &Subfolder) -> Option<Position> {
        self.indexes?.position_of(folder.as_operand()?)
    }

    fn list_by_index(&self, folder: &Subfolder, position: &Position, running: &mut Running<Task>) {
        let report = position.list(folder, &self.search.settings.walk);
        self.count_unread(report.passed_over);
        self.go_on_with(report.listing, running);
    }

    fn announce_unmatched(&self, files: Vec<(PathBuf, Census)>, running: &mut Running<Task>) {
        let is_code = self.search.settings.walk.folders == Folders::Code;
        for (path, census) in files {
            let info = FileInfo { path, is_found: true, is_code, ..FileInfo::default() };
            let summary = Summary { bytes: self.search.bytes_searched(census), ..Summary::default() };
            self.search.format.end(&info, &summary, &mut running.output);
            self.count_unread(census);
        }
    }

    fn count_unread(&self, census: Census) {
        let totals = self.search.totals;
        totals.files.add(census.files);
        totals.bytes.add(self.search.bytes_searched(census));
        totals.ignored.add(census.ignored);
    }

    fn go_on_with(&self, listing: Listing<impl Into<Task>>, running: &mut Running<Task>) {
        for (path, problem) in listing.problems {
            running.output.report(&path, problem.into());
        }
        self.search.totals.ignored.add(listing.ignored);
        running.followers.extend(listing.work.into_iter().map(Into::into));
    }

    /// Takes the members of a batch in turn, for as long as each is done with at once. A folder, or
    /// a file of several blocks, makes tasks of its own, and the rest of the batch must follow those.
    fn search_batch(&mut self, mut batch: Batch, running: &mut Running<Task>) {
        let rest = |batch: Batch| (!batch.is_empty()).then_some(Task::Walk(Work::Batch(batch)));
        while let Some(step) = batch.next(&self.search.settings.walk) {
            match step {
                Step::Skipped => {}
                Step::Failed(path, problem) => running.output.report(&path, problem.into()),
                Step::Folder(folder) => {
                    running.followers.push(Task::Walk(Work::Folder(folder)));
                    return running.followers.extend(rest(batch));
                }
                Step::Input(target) if self.search.settings.goal == Goal::Name => self.name(target, running),
                Step::Input(target) => {
                    // Reading one of these takes something from others, or may never end. So it
                    // waits until it is certain to be wanted.
                    if (target.flow == Flow::Live || target.is_stdin()) && !running.wait_until_first() {
                        return;
                    }
                    let Some(opened) = self.open(target, running) else { continue };
                    let first = self.searcher.read_first_block(opened);
                    if !first.is_last() {
                        running.followers.extend(rest(batch));
                        return self.searcher.search(first, running);
                    }
                    self.searcher.search(first, running);
                }
            }
            if running.output.is_final || !running.make_room() {
                return;
            }
        }
    }

    fn open(&self, target: Target, running: &mut Running<Task>) -> Option<Opened> {
        let flow = target.flow;
        let is_stdin = target.is_stdin();
        let info = self.info(&target);
        self.search.totals.files_read.add(1);
        match target.open() {
            (path, Ok(file)) => Some(Opened { file, info: FileInfo { path, ..info }, flow, is_stdin }),
            (path, Err(error)) => {
                running.output.report(&path, error.into());
                None
            }
        }
    }

    /// Passes a file on without opening it.
    fn name(&self, target: Target, running: &mut Running<Task>) {
        let info = self.info(&target);
        self.search.format.end(
            &FileInfo { path: target.path, ..info },
            &Summary::default(),
            &mut running.output,
        );
        self.search.totals.files.add(1);
        self.search.totals.files_selected.add(1);
    }

    /// All but the path, which is moved and not copied.
    fn info(&self, target: &Target) -> FileInfo {
        let is_found = target.is_found();
        let is_code = is_found && self.search.settings.walk.folders == Folders::Code;
        FileInfo { path: PathBuf::new(), is_found, is_code, ..FileInfo::default() }
    }
}
