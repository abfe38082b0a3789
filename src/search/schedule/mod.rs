//! Runs an ordered list of tasks on several threads, and writes their outputs in that order.
//!
//! A task may put new tasks right after itself, which gives a depth-first walk its order. A free
//! thread takes the first task that has not begun, so all work stays near the head of the list and
//! little output waits. Whoever finishes the head writes it, and all that is ready behind it.
//!
//! There is no deadlock, because a task may wait for an earlier one and never for a later one. The
//! head waits for nothing, and the thread that ends it is free to take the next.

mod list;
mod threads;

pub use list::Task;

use super::output::{Output, Sink, Writer};
use list::{List, TaskId};
use std::io;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// A task with this much output waits until it is the head, and writes it.
const LARGEST_OUTPUT: usize = 4 << 20;

/// A search that is over sooner than this would not repay the threads.
const SOLO: Duration = Duration::from_micros(150);

/// One thread's way of running tasks, with the buffers that it keeps between them.
pub trait Worker<T> {
    fn run(&mut self, task: T, running: &mut Running<T>);
}

/// Starts on the caller's thread alone, and calls for helpers once they would pay. With `threads`
/// zero, takes one for each core.
pub fn run<T: Task, W: Worker<T>>(
    tasks: Vec<T>,
    threads: usize,
    new_worker: impl Fn() -> W + Sync,
    sink: &mut dyn Sink,
) -> io::Result<()> {
    let schedule = Schedule {
        list: Mutex::new(List::new(tasks)),
        changed: Condvar::new(),
        writer: Mutex::new(Writer::new(sink)),
    };
    let mut own_worker = new_worker();
    let started = Instant::now();
    let helpers_would_pay =
        |list: &List<T>| threads != 1 && (list.wants_threads || (list.len() > 1 && started.elapsed() > SOLO));
    schedule.work_until(&mut own_worker, helpers_would_pay);

    if !lock(&schedule.list).is_over() {
        match threads::helpers(threads) {
            Some(helpers) => helpers.in_place_scope(|scope| {
                scope.spawn_broadcast(|_, _| schedule.work(&mut new_worker()));
                schedule.work(&mut own_worker);
            }),
            None => schedule.work(&mut own_worker),
        }
    }
    lock(&schedule.list).outcome.take().unwrap_or(Ok(()))
}

/// A panic ends the process, so nothing is left to protect from a poisoned lock.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

struct Schedule<'s, T> {
    list: Mutex<List<T>>,
    /// Wakes the threads that have no task, and the tasks that wait to be the head.
    changed: Condvar,
    /// Locked only by the thread that has set [`List::is_writing`], so nobody waits for it.
    writer: Mutex<Writer<'s>>,
}

type Locked<'l, T> = MutexGuard<'l, List<T>>;

impl<T: Task> Schedule<'_, T> {
    fn work(&self, worker: &mut impl Worker<T>) {
        self.work_until(worker, |_| false);
    }

    /// Runs tasks until the search is over, or until `should_pause`. The list is locked throughout,
    /// except while a task runs, output is written or the thread sleeps.
    fn work_until(&self, worker: &mut impl Worker<T>, should_pause: impl Fn(&List<T>) -> bool) {
        let mut running = Running {
            schedule: self,
            id: TaskId::default(),
            output: Output::default(),
            followers: Vec::new(),
        };
        let mut list = lock(&self.list);
        while !list.is_over() && !should_pause(&list) {
            let Some((id, task)) = list.begin() else {
                list = self.sleep(list);
                continue;
            };
            self.offer_tasks(&list);
            drop(list);

            running.id = id;
            worker.run(task, &mut running);

            list = lock(&self.list);
            list.insert_after(id, &mut running.followers);
            list.end(id, &mut running.output);
            list = self.write_what_is_ready(list);
            if running.output.bytes.capacity() == 0 {
                running.output.bytes = list.take_spare();
            }
        }
        self.wake(&list);
    }

    fn write_what_is_ready<'l>(&'l self, mut list: Locked<'l, T>) -> Locked<'l, T> {
        while let Some(mut output) = list.take_writable() {
            // The write may wait for a slow reader, and other threads can work meanwhile.
            if !output.bytes.is_empty() {
                self.offer_tasks(&list);
            }
            list = self.write(list, &mut output);
            list.keep_spare(output.bytes);
        }
        // The new head may have been waiting to become that.
        if list.head_is_running() {
            self.wake(&list);
        }
        list
    }

    fn write<'l>(&'l self, mut list: Locked<'l, T>, output: &mut Output) -> Locked<'l, T> {
        list.is_writing = true;
        drop(list);
        let result = lock(&self.writer).write(output);
        list = lock(&self.list);
        list.is_writing = false;
        if result.is_err() || output.is_final {
            list.outcome = Some(result);
            self.wake(&list);
        }
        list
    }

    fn sleep<'l>(&self, mut list: Locked<'l, T>) -> Locked<'l, T> {
        list.sleepers += 1;
        list = self.changed.wait(list).unwrap_or_else(PoisonError::into_inner);
        list.sleepers -= 1;
        list
    }

    /// Wakes the sleepers if there is a task for one of them.
    fn offer_tasks(&self, list: &List<T>) {
        if list.sleepers > 0 && list.has_ready_task() {
            self.changed.notify_all();
        }
    }

    fn wake(&self, list: &List<T>) {
        if list.sleepers > 0 {
            self.changed.notify_all();
        }
    }
}

/// What a task has of the schedule while it runs.
pub struct Running<'r, 's, T> {
    schedule: &'r Schedule<'s, T>,
    id: TaskId,
    pub output: Output,
    /// These go right after the task, in this order, when it ends.
    pub followers: Vec<T>,
}

impl<T: Task> Running<'_, '_, T> {
    /// Lets the followers begin while this task still runs.
    pub fn release_followers(&mut self) {
        let mut list = lock(&self.schedule.list);
        list.insert_after(self.id, &mut self.followers);
        list.wants_threads = true;
        self.schedule.wake(&list);
    }

    /// Whether all tasks before this one have ended.
    pub fn is_first(&self) -> bool {
        lock(&self.schedule.list).is_head(self.id)
    }

    /// Waits until all before this task is written, and writes what it has so far. Returns false
    /// if the search is over instead.
    pub fn wait_until_first(&mut self) -> bool {
        let mut list = lock(&self.schedule.list);
        while list.outcome.is_none() && (list.is_writing || !list.is_head(self.id)) {
            list = self.schedule.sleep(list);
        }
        if list.outcome.is_none() {
            list = self.schedule.write(list, &mut self.output);
        }
        list.outcome.is_none()
    }

    /// Whether [`Self::make_room`] would pass the output on.
    pub fn is_full(&self) -> bool {
        self.output.bytes.len() >= LARGEST_OUTPUT
    }

    /// Keeps the output within bounds. Returns false if the search is over.
    pub fn make_room(&mut self) -> bool {
        !self.is_full() || self.wait_until_first()
    }
}
