//! Standard output, and the messages on standard error.

mod messages;
mod progress;

pub use messages::{report, tell, warn};

use super::args::Args;
use super::failure::Failure;
use crate::input::CodePage;
use crate::os::{self, Folder, Kind, Status};
use crate::print::visible;
use crate::search::{Problem, Sink};
use crate::walk;
use progress::Progress;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

pub struct Console<'a> {
    args: &'a Args,
    stdout: os::Stdout,
    /// That of standard output.
    pub status: Option<Status>,
    pub is_terminal: bool,
    pub has_errors: bool,
    /// The first file whose code page was guessed.
    guessed: Option<(PathBuf, CodePage)>,
    progress: Option<Arc<Progress>>,
}

impl<'a> Console<'a> {
    pub fn new(args: &'a Args) -> Result<Self, Failure> {
        let stdout = os::unbuffered(io::stdout()).map_err(Failure::Write)?;
        let status = Status::of(&stdout).ok();
        let is_terminal = status.is_none_or(|status| status.kind == Kind::Device) && stdout.is_terminal();
        let stdout = os::stdout(stdout);
        Ok(Self { args, stdout, status, is_terminal, has_errors: false, guessed: None, progress: None })
    }

    /// Output goes to the null device, so only the exit status can matter.
    pub fn is_discarded(&self) -> bool {
        let Some(Status { kind: Kind::Device, identity: Some(identity), .. }) = self.status else {
            return false;
        };
        let is_null =
            Folder::CURRENT.status("/dev/null".as_ref()).is_ok_and(|null| null.identity == Some(identity));
        // In place of a closed stream there is the null device too, but it cannot be written.
        is_null && (&self.stdout).write(b"").is_ok()
    }

    pub fn talks_to_a_person(&self) -> bool {
        self.args.conventions.gives_advice && !self.args.quiet && io::stderr().is_terminal()
    }

    /// Does some work beside a line with the `news` of it. Into a pipe there is none, as a pager may
    /// own the screen.
    pub fn with_progress<T>(
        &mut self,
        news: impl Fn() -> String + Send,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let is_piped = self.status.is_some_and(|status| status.kind == Kind::Pipe);
        let is_dumb = os::terminal_type().is_some_and(|term| term == "dumb");
        if is_piped || is_dumb || !self.talks_to_a_person() {
            return work(self);
        }
        let progress = self.progress.insert(Arc::new(Progress::new())).clone();
        progress.watch(news, || work(self))
    }

    /// When the file that output goes to last changed. If that is unknown, it was long ago.
    pub fn last_change(&self) -> i128 {
        os::Stamp::of(&self.stdout).map_or(i128::MIN, |stamp| stamp.changed)
    }

    /// After a search that has found nothing, says so if that may be due to a wrong guess.
    pub fn doubt_guesses(&self) {
        if let Some((path, code_page)) = &self.guessed {
            let advice = "if that is wrong, give --encoding";
            self.tell_of(
                path,
                &format!(": warning: not UTF-8, so it was read as {}; {advice}", code_page.name()),
            );
        }
    }

    fn tell_of(&self, path: &Path, message: &str) {
        let name = path.as_os_str().as_encoded_bytes();
        let name =
            if self.args.conventions.escapes_controls { visible(name).into_bytes() } else { name.into() };
        let line = [self.args.program.as_bytes(), b": ", &name, message.as_bytes(), b"\n"].concat();
        self.on_a_clear_line(|| _ = io::stderr().write_all(&line));
    }

    fn on_a_clear_line<T>(&self, print: impl FnOnce() -> T) -> T {
        match &self.progress {
            Some(progress) => progress.on_a_clear_line(print),
            None => print(),
        }
    }
}

impl Sink for Console<'_> {
    fn write(&mut self, mut bytes: &[u8]) -> io::Result<()> {
        while !bytes.is_empty() {
            match self.on_a_clear_line(|| (&self.stdout).write(bytes)) {
                Ok(0) => return Err(io::ErrorKind::WriteZero.into()),
                Ok(len) => bytes = &bytes[len..],
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                // Someone else has made the pipe non-blocking.
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => {
                    std::thread::sleep(Duration::from_millis(1))
                }
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }

    fn report(&mut self, path: &Path, problem: Problem) {
        self.has_errors |= is_error(&problem)
            || (self.args.conventions.is_strict_about_walks
                && matches!(problem, Problem::Walk(walk::Problem::Loop)));
        let message = match problem {
            Problem::OverBudget(line) => {
                format!(":{line}: gave up on this line after {} steps: raise --budget", self.args.budget())
            }
            Problem::BinaryMatches | Problem::BinaryLeft
                if self.args.conventions.binary.is_noted_in_output =>
            {
                return;
            }
            Problem::Walk(walk::Problem::BadRules { .. }) if self.args.ignore.no_messages => return,
            Problem::BinaryMatches => ": binary file matches".into(),
            _ if self.args.no_messages => return,
            Problem::Guessed(code_page) => {
                self.guessed.get_or_insert_with(|| (path.into(), code_page));
                return;
            }
            // A preprocessor's own words may be among these.
            Problem::Io(error) => format!(": {}", visible(os::describe(&error).as_bytes())),
            Problem::BinaryLeft => ": warning: the rest of this file is binary, and was not searched".into(),
            Problem::Walk(problem) => describe_walk_problem(problem),
        };
        self.tell_of(path, &message);
    }
}

/// Any other problem is a warning, and leaves the exit status alone.
fn is_error(problem: &Problem) -> bool {
    matches!(
        problem,
        Problem::Io(_)
            | Problem::OverBudget(_)
            | Problem::Walk(walk::Problem::Io(_) | walk::Problem::InputIsOutput)
    )
}

/// What follows the path in the message.
fn describe_walk_problem(problem: walk::Problem) -> String {
    match problem {
        walk::Problem::Io(error) => format!(": {}", os::describe(&error)),
        walk::Problem::InputIsOutput => ": input file is also the output".into(),
        walk::Problem::Loop => ": warning: recursive directory loop".into(),
        walk::Problem::BadRules { line, cause } => {
            let place = line.map(|line| format!(":{line}")).unwrap_or_default();
            format!("{place}: warning: {}", visible(cause.as_bytes()))
        }
    }
}
