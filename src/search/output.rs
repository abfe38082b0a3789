//! What a task has to say, held until its turn comes.

use crate::input::CodePage;
use crate::walk;
use std::io;
use std::ops::Range;
use std::path::{Path, PathBuf};

#[derive(Debug)]
pub enum Problem {
    Io(io::Error),
    /// The number of the line.
    OverBudget(u64),
    Walk(walk::Problem),
    /// A selected line is not shown.
    BinaryMatches,
    /// A code search has selected some lines, and then left the file at a NUL.
    BinaryLeft,
    /// The file is not UTF-8, and was read in this code page. That matters if nothing is found.
    Guessed(CodePage),
}

impl From<io::Error> for Problem {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

impl From<walk::Problem> for Problem {
    fn from(problem: walk::Problem) -> Self {
        match problem {
            walk::Problem::Io(error) => Self::Io(error),
            other => Self::Walk(other),
        }
    }
}

/// Where a search's output and messages go, in their final order.
pub trait Sink: Send {
    fn write(&mut self, bytes: &[u8]) -> io::Result<()>;

    fn report(&mut self, path: &Path, problem: Problem);
}

#[derive(Debug, Default)]
pub struct Output {
    pub bytes: Vec<u8>,
    /// Each with the length that `bytes` had when it came up.
    problems: Vec<(usize, PathBuf, Problem)>,
    /// The separator before the first group of lines in here, if there is such a group.
    first_separator: Option<Range<usize>>,
    /// Nothing after this counts.
    pub(super) is_final: bool,
}

impl Output {
    /// Starts a group of lines. The separator is dropped if no group came before in the whole search.
    pub fn separate(&mut self, separator: &[u8]) {
        self.first_separator.get_or_insert(self.bytes.len()..self.bytes.len() + separator.len());
        self.bytes.extend_from_slice(separator);
    }

    /// Ends the whole search after this output.
    pub fn end_search(&mut self) {
        self.is_final = true;
    }

    pub(super) fn report(&mut self, path: &Path, problem: Problem) {
        self.problems.push((self.bytes.len(), path.into(), problem));
    }

    pub(super) fn is_empty(&self) -> bool {
        self.bytes.is_empty() && self.problems.is_empty() && self.first_separator.is_none() && !self.is_final
    }

    /// Takes back the bytes from `len` on.
    pub(super) fn truncate(&mut self, len: usize) {
        self.bytes.truncate(len);
        self.problems.retain(|problem| problem.0 <= len);
        self.first_separator.take_if(|separator| separator.end > len);
    }
}

/// Passes outputs on, one after another.
pub struct Writer<'s> {
    sink: &'s mut dyn Sink,
    has_had_group: bool,
}

impl<'s> Writer<'s> {
    pub fn new(sink: &'s mut dyn Sink) -> Self {
        Self { sink, has_had_group: false }
    }

    /// Leaves the output empty.
    pub fn write(&mut self, output: &mut Output) -> io::Result<()> {
        // A task cannot know whether its group is the first of the search, which has no separator.
        let separator = output.first_separator.take();
        let dropped = separator.clone().filter(|_| !self.has_had_group).unwrap_or_default();
        self.has_had_group |= separator.is_some();

        let mut written = 0;
        let mut write_up_to = |sink: &mut dyn Sink, end: usize| {
            let start = std::mem::replace(&mut written, end);
            sink.write(&output.bytes[start.min(dropped.start)..end.min(dropped.start)])?;
            sink.write(&output.bytes[start.max(dropped.end)..end.max(dropped.end)])
        };
        for (at, path, problem) in output.problems.drain(..) {
            write_up_to(self.sink, at)?;
            self.sink.report(&path, problem);
        }
        write_up_to(self.sink, output.bytes.len())?;
        output.bytes.clear();
        Ok(())
    }
}
