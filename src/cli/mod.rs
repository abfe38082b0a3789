//! The command line: arguments to a search, and its outcome to messages and an exit status.
//!
//! [`options`] reads the arguments into one typed configuration, [`Args`]. The name that the program
//! was called by picks the table of options and the defaults, and counts for nothing after that.
//! [`setup`] makes the parts of a search from the configuration, and [`search`] runs them. All that
//! is printed goes through the [`console`].

mod args;
mod console;
mod failure;
mod first_file;
mod hints;
mod index;
mod options;
mod rewrite;
mod search;
mod setup;
mod stats;

#[cfg(fuzzing)]
pub use options::fuzz_arguments;

use crate::search::Sink;
use args::{Action, Args, ClosedPipe};
use console::Console;
use failure::{Exit, Failure};
use options::help;
use setup::{Query, explain, files};
use std::ffi::OsString;
use std::process::ExitCode;

/// Runs the `kgrep` program on a command line, with this process's standard streams.
///
/// The first argument is the program's name: `grep`, `egrep` and `fgrep` choose GNU grep's behaviour,
/// and `rg` ripgrep's.
/// The status is 0 if a line was selected, 1 if none was, and 2 after an error.
///
/// Like the program, it may handle SIGBUS. Except under grep's names, it ignores SIGPIPE and SIGXFSZ.
///
/// ```
/// let status = kgrep::run(["kgrep", "--quiet", r"^\[package\]", "Cargo.toml"]);
/// assert_eq!(status, std::process::ExitCode::SUCCESS);
/// ```
pub fn run(arguments: impl IntoIterator<Item = impl Into<OsString>>) -> ExitCode {
    let arguments: Vec<OsString> = arguments.into_iter().map(Into::into).collect();
    let (mut args, parsed) = options::parse(&arguments);
    let outcome = parsed.and_then(|()| act(&mut args));
    let exit = outcome.unwrap_or_else(|failure| console::report(failure, &args));
    ExitCode::from(exit as u8)
}

fn act(args: &mut Args) -> Result<Exit, Failure> {
    if args.unix_byte_offsets {
        console::warn(args, "--unix-byte-offsets (-u) is obsolete");
    }
    if args.conventions.closed_pipe == ClosedPipe::EndsQuietly {
        crate::os::ignore_write_signals();
    }
    let text = match args.action {
        Action::Help => help::help(args.conventions.manual),
        Action::Version => help::version(&args.conventions),
        Action::Index(action) => return index::run(action, args),
        Action::Generate(what) => help::generate(what, args.conventions.manual),
        Action::Features => help::features(&args.conventions),
        Action::PerlVersion => help::PERL_VERSION.into(),
        Action::TypeList => files::type_list(args)?,
        Action::Search | Action::Files => return search_or_explain(args),
    };
    print(args, &text)?;
    Ok(Exit::Yes)
}

fn search_or_explain(args: &mut Args) -> Result<Exit, Failure> {
    if args.action == Action::Files {
        // They would have no effect, so a fault in them should have none.
        args.patterns.clear();
    }
    let query = Query::read(args)?;
    if args.diff || args.write {
        return rewrite::run(args, &query);
    }

    if let Some(pattern) = query.code.as_ref().filter(|_| args.view.is_some() || args.compare.is_some()) {
        let plan = setup::code::plan(args, pattern, &query.compile(args)?)?;
        return print(args, plan.as_bytes()).map(|()| Exit::Yes);
    }
    match explain::whole_view(args, &query)? {
        Some((text, exit)) => print(args, text.as_bytes()).map(|()| exit),
        None => search::run(args, &query),
    }
}

fn print(args: &Args, text: &[u8]) -> Result<(), Failure> {
    Console::new(args)?.write(text).map_err(Failure::Write)
}
