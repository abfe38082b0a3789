//! `--index`: looks after the index of a folder, and tells how that went.

use super::args::{Args, IndexAction};
use super::console::{self, Console};
use super::failure::{Exit, Failure};
use crate::index::Progress;
use crate::index::commands::{Figures, Index, Status};
use crate::os;
use crate::print::{visible, visible_path};
use crate::search::Sink;
use std::io;
use std::path::Path;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

const BAR_WIDTH: u64 = 30;

pub fn run(action: IndexAction, args: &Args) -> Result<Exit, Failure> {
    let folder = match &args.operands[..] {
        [] => Path::new("."),
        [folder] => Path::new(folder),
        _ => return Err("--index takes one folder".into()),
    };
    let index = Index::of(folder).map_err(failure)?;
    let mut console = Console::new(args)?;
    match action {
        IndexAction::Update => build(args, &index, &mut console, Index::update)?,
        IndexAction::Watch => {
            build(args, &index, &mut console, Index::build)?;
            let message = |error| format!("{}; searches will check each file", describe(&error));
            index.watch().map_err(message)?;
        }
        // Whoever has started it may have gone away by then, which is no reason to end.
        IndexAction::Serve => index.serve(|| _ = console.write(b"ready\n")).map_err(failure)?,
        IndexAction::Stop => index.stop().map_err(failure)?,
        IndexAction::Remove => index.remove().map_err(failure)?,
        IndexAction::Status => console.write(status(index.status()).as_bytes()).map_err(Failure::Write)?,
    }
    Ok(Exit::Yes)
}

fn describe(error: &io::Error) -> String {
    visible(os::describe(error).as_bytes())
}

fn failure(error: io::Error) -> Failure {
    describe(&error).into()
}

/// Takes the `step` that builds. A person sees a bar meanwhile, and one line afterwards.
fn build(
    args: &Args,
    index: &Index,
    console: &mut Console,
    step: fn(&Index, usize, &Progress) -> io::Result<()>,
) -> Result<(), Failure> {
    let started = Instant::now();
    let progress = Progress::default();
    console
        .with_progress(|| progress_line(&progress), |_| step(index, args.threads, &progress))
        .map_err(failure)?;
    if console.talks_to_a_person() {
        console::tell(&format!(
            "kgrep: indexed {}: {} files, of which {} were read, in {:.1} s\n",
            visible_path(&os::plain_path(index.root())),
            progress.files_found.load(Relaxed),
            progress.files_read.load(Relaxed),
            started.elapsed().as_secs_f64()
        ));
    }
    Ok(())
}

fn progress_line(progress: &Progress) -> String {
    let total = progress.bytes_to_read.load(Relaxed);
    if total == 0 {
        return format!("listing… {} files", progress.files_found.load(Relaxed));
    }
    let done = progress.bytes_read.load(Relaxed).min(total);
    let filled = BAR_WIDTH * done / total;
    let bar = "#".repeat(filled as usize) + &"-".repeat((BAR_WIDTH - filled) as usize);
    format!("indexing [{bar}] {} of {}", size(done), size(total))
}

fn status(status: Option<Status>) -> String {
    let Some(Status { root, figures }) = status else { return "none\n".into() };
    let root = visible_path(&os::plain_path(&root));
    match figures {
        Ok(Figures { freshness, files, bytes, age: elapsed }) => {
            format!(
                "{}\nroot: {root}\nfiles: {files}\nsize: {}\nage: {}\n",
                freshness.name(),
                size(bytes),
                age(elapsed)
            )
        }
        Err(cause) => {
            format!("none\nroot: {root}\npassed over: {}; run kgrep --index\n", visible(cause.as_bytes()))
        }
    }
}

fn size(bytes: u64) -> String {
    match bytes {
        0..1_000_000 => format!("{} kB", bytes.div_ceil(1_000)),
        _ => format!("{} MB", (bytes + 500_000) / 1_000_000),
    }
}

fn age(age: Duration) -> String {
    match age.as_secs() {
        seconds @ 0..120 => format!("{seconds} s"),
        seconds @ 120..7_200 => format!("{} min", seconds / 60),
        seconds @ 7_200..172_800 => format!("{} h", seconds / 3_600),
        seconds => format!("{} days", seconds / 86_400),
    }
}
