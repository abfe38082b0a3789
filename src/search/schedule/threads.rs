//! The threads that help the caller's own.

use crate::os;
use rayon::{ThreadBuilder, ThreadPool, ThreadPoolBuilder};
use std::thread;

/// More threads than this only contend for the kernel's locks, unless they are asked for.
const MOST_THREADS: usize = 16;
const MOST_THREADS_ASKED_FOR: usize = 256;

/// A thread has a file and some folders open.
const DESCRIPTORS_FOR_A_THREAD: usize = 8;

/// Enough for the deepest pattern, as automata are built by the thread that first needs them.
const STACK: usize = 4 << 20;

/// The helpers that make up `threads` in all, or with zero one thread for each core. Returns nothing
/// if none is needed, or none is to be had.
pub fn helpers(threads: usize) -> Option<ThreadPool> {
    let wanted = match threads {
        0 => thread::available_parallelism().map_or(1, usize::from).min(MOST_THREADS),
        _ => threads.min(MOST_THREADS_ASKED_FOR),
    };
    let allowed = wanted.min(os::descriptor_limit() / DESCRIPTORS_FOR_A_THREAD);
    if allowed <= 1 {
        return None;
    }
    let spawn = |helper: ThreadBuilder| {
        os::spread(&thread::Builder::new().stack_size(STACK).spawn(|| helper.run())?);
        Ok(())
    };
    ThreadPoolBuilder::new().num_threads(allowed - 1).spawn_handler(spawn).build().ok()
}
