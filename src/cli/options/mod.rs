//! Arguments to the typed configuration.
//!
//! A [`table`] lists each option once: its spellings, its help, and what it sets. There is one for
//! [`kgrep`] and grep, and one for [`ripgrep`]. [`getopt`] reads the arguments by it, and [`help`]
//! makes the help, the manual page and the completions from it.

mod abbreviations;
mod config_file;
mod getopt;
pub mod help;
mod kgrep;
mod pages;
mod ripgrep;
mod table;
#[cfg(test)]
mod tests;
mod values;
mod vocabulary;

use super::args::{Args, Personality};
use super::console;
use super::failure::Failure;
use crate::os;
use crate::print::visible_path;
use std::ffi::{OsStr, OsString};
use std::path::Path;
use vocabulary::Vocabulary;

/// Fills in the configuration as far as it can, since even a failure is worded by it.
pub fn parse(command_line: &[OsString]) -> (Args, Result<(), Failure>) {
    let name = command_line.first().and_then(|path| Path::new(path).file_stem());
    let name = name.and_then(OsStr::to_str).unwrap_or_default();
    // Windows runs `rg.exe` for `RG` too.
    let name = &if cfg!(windows) { name.to_ascii_lowercase() } else { name.into() };
    let (mut personality, arguments) = match command_line.get(1..).unwrap_or_default() {
        // It must come first, as it changes which letters take a value.
        [first, rest @ ..] if first == "--compat=rg" => (Personality::Ripgrep, rest),
        all => (Personality::of(name), all),
    };

    // The command line is read again if it turns out to change what came before it.
    let mut args = personality.defaults(name);
    let mut outcome = getopt::read(arguments, vocabulary(personality), &mut args);
    if args.asks_for_grep && personality != Personality::Grep {
        personality = Personality::Grep;
        args = personality.defaults(name);
        outcome = getopt::read(arguments, vocabulary(personality), &mut args);
    }
    if let Some(path) = config_path(&args).filter(|_| outcome.is_ok()) {
        args = personality.defaults(name);
        outcome = read_config(path.as_ref(), vocabulary(personality), &mut args)
            .and_then(|()| getopt::read(arguments, vocabulary(personality), &mut args));
    }
    (args, outcome)
}

fn vocabulary(personality: Personality) -> Vocabulary {
    match personality {
        Personality::Kgrep => Vocabulary::KGREP,
        Personality::Grep => Vocabulary::GREP,
        Personality::Ripgrep => Vocabulary::RIPGREP,
    }
}

/// Only the environment names such a file. None is looked for, least of all in the tree to be searched.
fn config_path(args: &Args) -> Option<OsString> {
    let is_wanted = !args.no_config && !args.action.is_about_the_program();
    let variable = args.conventions.config_variable.filter(|_| is_wanted)?;
    std::env::var_os(variable).filter(|path| !path.is_empty())
}

fn read_config(path: &Path, vocabulary: Vocabulary, args: &mut Args) -> Result<(), Failure> {
    let name = visible_path(path);
    match config_file::arguments(path) {
        Ok(arguments) => {
            getopt::read(&arguments, vocabulary, args).map_err(|failure| failure.within(&name))?
        }
        Err(error) => {
            console::warn(args, &format!("{name}: no options are read from it: {}", os::describe(&error)))
        }
    }
    args.syntax_may_change = true;
    Ok(())
}

/// Reads NUL-separated arguments as each personality, and with them the small languages of their values.
#[cfg(fuzzing)]
pub fn fuzz_arguments(data: &[u8]) {
    let arguments: Vec<OsString> = data.split(|&byte| byte == 0).map(os::name_from_bytes).collect();
    for personality in [Personality::Kgrep, Personality::Grep, Personality::Ripgrep] {
        let mut args = personality.defaults("");
        // Suggesting an option takes as long as a thousand inputs.
        args.conventions.gives_advice = false;
        if let Err(failure) = getopt::read(&arguments, vocabulary(personality), &mut args) {
            assert!(failure.describe(args.program).starts_with(args.program));
        }
        if let Some(text) = &args.replace {
            crate::print::Template::parse_leniently(text, &[None, Some("name".into())]);
        }
    }
}
