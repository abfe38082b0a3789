//! Arguments to the typed configuration.
//!
//! A [`table`] lists each option once: its spellings, its help, and what it sets. [`getopt`] reads
//! the arguments by it, and [`help`] makes the help, the manual page and the completions from it.

mod abbreviations;
mod getopt;
pub mod help;
mod kgrep;
mod table;
mod values;

use super::args::{Args, Personality};
use super::failure::Failure;
use abbreviations::Precedence;
use std::ffi::{OsStr, OsString};
use std::path::Path;

/// Fills in the configuration as far as it can, since even a failure is worded by it.
pub fn parse(command_line: &[OsString]) -> (Args, Result<(), Failure>) {
    let name = command_line.first().and_then(|path| Path::new(path).file_stem());
    let name = name.and_then(OsStr::to_str).unwrap_or_default();
    let arguments = command_line.get(1..).unwrap_or_default();

    let personality = Personality::of(name);
    let (args, outcome) = parse_as(personality, name, arguments);
    // `--compat` bears on the options before it too.
    if args.asks_for_grep && personality != Personality::Grep {
        return parse_as(Personality::Grep, name, arguments);
    }
    (args, outcome)
}

fn parse_as(personality: Personality, name: &str, arguments: &[OsString]) -> (Args, Result<(), Failure>) {
    let mut args = personality.defaults(name);
    let outcome = match personality {
        Personality::Kgrep => getopt::read(arguments, Precedence::WholeNames, &mut args),
        Personality::Grep => getopt::read(arguments, Precedence::GnuAbbreviations, &mut args),
    };
    (args, outcome)
}
