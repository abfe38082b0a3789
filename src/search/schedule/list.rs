//! The ordered list of tasks. Its first slot is the *head*: all output before it has been written.

use crate::search::output::Output;
use std::io;

/// No task begins this far behind the head, or while this many bytes wait to be written.
const WINDOW: usize = 1024;
const MOST_HELD: usize = 8 << 20;

/// How many written buffers are kept to be used again, and the size of the largest.
const MOST_SPARE: usize = 4;
const LARGEST_SPARE: usize = 8 << 20;

pub trait Task: Send {
    /// One that is not is passed over for now. It must be once all before it have ended.
    fn is_ready(&self) -> bool;
}

/// Tells the running tasks apart, since their slots move.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct TaskId(u64);

enum Slot<T> {
    Waiting(T),
    Running(TaskId),
    Done(Output),
}

pub struct List<T> {
    /// In reverse, with the head last, because all changes are near the head.
    slots: Vec<Slot<T>>,
    last_id: TaskId,
    /// The bytes of output in slots that are done.
    held: usize,
    /// Buffers that have been written, and whose pages are still warm.
    spare: Vec<Vec<u8>>,
    /// A thread is writing output that has left the list. Nothing may overtake that.
    pub is_writing: bool,
    /// How many threads wait for a change. Waking none would still cost a system call.
    pub sleepers: usize,
    /// Set once a task has offered work that can run beside it.
    pub wants_threads: bool,
    /// Set if the search ends early: by an error of the sink, or by an output that is final.
    pub outcome: Option<io::Result<()>>,
}

impl<T: Task> List<T> {
    pub fn new(tasks: Vec<T>) -> Self {
        Self {
            slots: tasks.into_iter().rev().map(Slot::Waiting).collect(),
            last_id: TaskId::default(),
            held: 0,
            spare: Vec::new(),
            is_writing: false,
            sleepers: 0,
            wants_threads: false,
            outcome: None,
        }
    }

    pub fn len(&self) -> usize {
        self.slots.len()
    }

    pub fn is_over(&self) -> bool {
        self.outcome.is_some() || self.slots.is_empty()
    }

    /// The index of the first task that may begin. The head always may, or nothing would free memory.
    fn first_ready(&self) -> Option<usize> {
        let reach = if self.held < MOST_HELD { WINDOW } else { 1 };
        let mut nearest = (0..self.slots.len()).rev().take(reach);
        nearest.find(|&index| matches!(&self.slots[index], Slot::Waiting(task) if task.is_ready()))
    }

    pub fn has_ready_task(&self) -> bool {
        self.first_ready().is_some()
    }

    /// Takes the first task that may begin, and keeps its slot for it.
    pub fn begin(&mut self) -> Option<(TaskId, T)> {
        let index = self.first_ready()?;
        self.last_id.0 += 1;
        match std::mem::replace(&mut self.slots[index], Slot::Running(self.last_id)) {
            Slot::Waiting(task) => Some((self.last_id, task)),
            _ => unreachable!("only a waiting task is ready"),
        }
    }

    fn index_of(&self, id: TaskId) -> usize {
        let is_own = |slot: &Slot<T>| matches!(slot, Slot::Running(running) if *running == id);
        self.slots.iter().rposition(is_own).expect("a running task has a slot")
    }

    pub fn is_head(&self, id: TaskId) -> bool {
        matches!(self.slots.last(), Some(Slot::Running(head)) if *head == id)
    }

    pub fn head_is_running(&self) -> bool {
        matches!(self.slots.last(), Some(Slot::Running(_)))
    }

    /// Moves `followers` to the slots right after a running task.
    pub fn insert_after(&mut self, id: TaskId, followers: &mut Vec<T>) {
        if !followers.is_empty() {
            let index = self.index_of(id);
            self.slots.splice(index..index, followers.drain(..).rev().map(Slot::Waiting));
        }
    }

    /// Ends a task. If it has output, that is moved to its slot, to wait for the head.
    pub fn end(&mut self, id: TaskId, output: &mut Output) {
        let index = self.index_of(id);
        if output.is_empty() {
            self.slots.remove(index);
        } else {
            self.held += output.bytes.len();
            self.slots[index] = Slot::Done(std::mem::take(output));
        }
    }

    /// Takes the head's output, if it is done and may be written now.
    pub fn take_writable(&mut self) -> Option<Output> {
        if self.is_writing || self.outcome.is_some() {
            return None;
        }
        let Slot::Done(output) = self.slots.pop_if(|head| matches!(head, Slot::Done(_)))? else {
            return None;
        };
        self.held -= output.bytes.len();
        Some(output)
    }

    pub fn keep_spare(&mut self, buffer: Vec<u8>) {
        if self.spare.len() < MOST_SPARE && buffer.capacity() <= LARGEST_SPARE {
            self.spare.push(buffer);
        }
    }

    pub fn take_spare(&mut self) -> Vec<u8> {
        self.spare.pop().unwrap_or_default()
    }
}
