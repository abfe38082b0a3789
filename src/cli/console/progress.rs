//! The line that long and silent work shows on standard error.

use super::messages::tell;
use crate::os;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// Work that has printed nothing for this long shows that it is alive.
const SILENCE: Duration = Duration::from_millis(1200);

const REFRESH: Duration = Duration::from_millis(200);

const CLEAR_LINE: &str = "\r\x1B[K";

/// Whoever writes to the terminal holds the lock, so the line never mixes with other output.
pub struct Progress(Mutex<State>);

struct State {
    last_output: Instant,
    is_shown: bool,
}

impl Progress {
    pub fn new() -> Self {
        Self(Mutex::new(State { last_output: Instant::now(), is_shown: false }))
    }

    /// Keeps the line up to date while `work` runs, and then clears it. `news` says how far that has come.
    pub fn watch<T>(&self, news: impl Fn() -> String + Send, work: impl FnOnce() -> T) -> T {
        let (running, ended) = mpsc::channel::<()>();
        let refresh_until_ended = move || {
            while ended.recv_timeout(REFRESH) == Err(RecvTimeoutError::Timeout) {
                self.refresh(&news());
            }
        };
        let outcome = std::thread::scope(|scope| {
            // If there is no thread to be had, the work goes on without its progress line.
            _ = std::thread::Builder::new().spawn_scoped(scope, refresh_until_ended);
            // Dropping this, however the work ends, is what stops the thread.
            let _running = running;
            work()
        });
        self.on_a_clear_line(|| outcome)
    }

    pub fn on_a_clear_line<T>(&self, print: impl FnOnce() -> T) -> T {
        let mut state = self.lock();
        state.last_output = Instant::now();
        if std::mem::take(&mut state.is_shown) {
            tell(CLEAR_LINE);
        }
        print()
    }

    fn refresh(&self, news: &str) {
        let mut state = self.lock();
        // In `sudo dmesg | kgrep usb`, the line must not wipe out the prompt.
        if state.last_output.elapsed() > SILENCE && !os::terminal_asks_for_a_password() {
            tell(&format!("{CLEAR_LINE}kgrep: {news}\r"));
            state.is_shown = true;
        }
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
