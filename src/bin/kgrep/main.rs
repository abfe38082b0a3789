//! The `kgrep` program: the library's `run`, in a process that is set up for it.

#![cfg_attr(all(unix, not(test)), no_main)]

mod memory;
#[cfg(all(unix, not(test)))]
mod unix;

#[global_allocator]
static ALLOCATOR: memory::Allocator = memory::Allocator;

/// Windows gives the first thread 1 MiB of stack, and the limits on nesting count on what Unix gives.
#[cfg(windows)]
fn main() -> std::process::ExitCode {
    let run = || kgrep::run(std::env::args_os());
    match std::thread::Builder::new().stack_size(8 << 20).spawn(run) {
        Ok(thread) => thread.join().unwrap_or(2.into()),
        Err(_) => run(),
    }
}
