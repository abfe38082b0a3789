//! Runs a program on a file, and reads what it writes in place of the file.

use super::compression::Reader;
use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::thread::JoinHandle;

/// So much of what a program says on standard error is kept, for the message if it fails.
const MOST_COMPLAINT: u64 = 4 << 10;

/// Runs `program PATH` with the file on its standard input. No shell sees either name.
pub fn preprocess(program: &OsStr, path: &Path, file: File) -> Reader {
    // The program must not take a file's name for an option.
    let is_like_option = path.as_os_str().as_encoded_bytes().starts_with(b"-");
    let argument = if is_like_option { Path::new(".").join(path) } else { PathBuf::from(path) };
    let mut command = Command::new(program);
    command.arg(argument).stdin(file);
    output_of(command)
}

/// The format of `compress` is rare enough to be left to the system's own program.
pub(super) fn uncompress(file: File) -> Reader {
    let mut command = Command::new("uncompress");
    command.arg("-c").stdin(file);
    output_of(command)
}

/// If the program cannot be started or does not succeed, that is the reader's error.
fn output_of(mut command: Command) -> Reader {
    let name = command.get_program().to_string_lossy().into_owned();
    let running = Running::start(&mut command);
    Box::new(ProgramOutput { name, running })
}

struct ProgramOutput {
    name: String,
    running: io::Result<Running>,
}

impl Read for ProgramOutput {
    fn read(&mut self, space: &mut [u8]) -> io::Result<usize> {
        let fault = |what: String| io::Error::other(format!("{} {what}", self.name));
        match &mut self.running {
            Err(error) => Err(fault(format!("could not be started: {}", crate::os::describe(error)))),
            Ok(running) => match running.stdout.read(space)? {
                0 if !space.is_empty() => running.finish().map(|()| 0).map_err(fault),
                len => Ok(len),
            },
        }
    }
}

struct Running {
    child: Child,
    stdout: ChildStdout,
    /// Reads standard error meanwhile, as a program that has filled that pipe would wait for ever.
    complaint: Option<JoinHandle<Vec<u8>>>,
}

impl Running {
    fn start(command: &mut Command) -> io::Result<Self> {
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
        let stdout = child.stdout.take().expect("it is piped");
        let mut stderr = child.stderr.take().expect("it is piped");
        let mut running = Self { child, stdout, complaint: None };
        running.complaint = Some(std::thread::Builder::new().spawn(move || {
            let mut complaint = Vec::new();
            // A fault here costs only the wording of a message.
            _ = stderr.by_ref().take(MOST_COMPLAINT).read_to_end(&mut complaint);
            _ = io::copy(&mut stderr, &mut io::sink());
            complaint
        })?);
        Ok(running)
    }

    fn finish(&mut self) -> Result<(), String> {
        let status = self.child.wait().map_err(|error| format!("was lost: {error}"))?;
        if status.success() {
            return Ok(());
        }
        let complaint = self.complaint.take().and_then(|thread| thread.join().ok()).unwrap_or_default();
        let complaint = String::from_utf8_lossy(&complaint);
        let lines: String =
            complaint.lines().filter(|line| !line.is_empty()).flat_map(|line| [": ", line]).collect();
        Err(format!("failed with {status}{lines}"))
    }
}

impl Drop for Running {
    /// A search that has its answer leaves early. Both calls do nothing to a program that has ended.
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}
