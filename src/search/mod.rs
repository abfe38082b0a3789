//! From operands to events, on all cores and in a fixed order.
//!
//! A search is one ordered list of tasks, which the [`schedule`] runs. A task lists a folder, opens
//! some files, or searches one block of a [`file`], and each thread's [`worker`] knows how to do
//! these. A task hands [`Event`]s to a [`Format`], which writes to the task's own [`Output`].
//! Outputs reach the [`Sink`] in the order of the list.

mod events;
mod file;
mod indexed;
mod output;
mod schedule;
mod settings;
mod shared;
mod totals;
mod worker;

pub use events::{Event, FileInfo, Format, Gap, Summary};
pub use output::{Output, Problem, Sink};
pub use settings::{Binary, Context, Goal, IndexUse, NulRules, Preprocessor, Settings};
pub use shared::Search;
pub use totals::Totals;

use crate::index::Indexes;
use crate::walk::{Operand, Work};
use std::io;
use worker::{Task, Worker};

impl Search<'_> {
    /// Stops at the first error of the sink.
    pub fn run(self, operands: Vec<Operand>, sink: &mut dyn Sink) -> io::Result<()> {
        let work = Work::of_operands(operands);
        let tasks = match self.settings.walk.order {
            Some(order) => vec![Task::Sort(work, order)],
            None => work.into_iter().map(Task::Walk).collect(),
        };
        let indexes = self.settings.index.map(|index| Indexes::new(self.question(index)));
        let outcome =
            schedule::run(tasks, self.settings.threads, || Worker::new(self, indexes.as_ref()), sink);
        if let Some(indexes) = &indexes {
            self.totals.freshness.get_or_init(|| indexes.freshness());
        }
        outcome
    }
}
