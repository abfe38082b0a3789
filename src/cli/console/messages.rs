//! Messages on standard error.

use crate::cli::args::{Args, ClosedPipe};
use crate::cli::failure::{Exit, Failure};
use std::io::{self, Write};

/// Writes to standard error. If that fails, there is nobody left to tell.
pub fn tell(text: &str) {
    _ = io::stderr().write_all(text.as_bytes());
}

pub fn warn(args: &Args, message: &str) {
    tell(&format!("{}: warning: {message}\n", args.program));
}

/// Tells what has ended the run.
pub fn report(failure: Failure, args: &Args) -> Exit {
    let is_closed_pipe =
        matches!(&failure, Failure::Write(error) if error.kind() == io::ErrorKind::BrokenPipe);
    if is_closed_pipe && args.conventions.closed_pipe == ClosedPipe::EndsQuietly {
        return Exit::Yes;
    }
    tell(&failure.describe(args.program));
    Exit::Error
}
