//! After a search that has found nothing, tries the options that might have found something.

use crate::cli::args::{Args, FileNames};
use crate::cli::console::Console;
use crate::cli::first_file::FirstFile;
use crate::cli::setup::{Query, operands, settings};
use crate::matcher::Matcher;
use crate::search::{Binary, Goal};
use crate::syntax::{self, Syntax};
use crate::walk::{Devices, Folders, Operand};
use std::time::{Duration, Instant};

/// How long a person is kept waiting, for all of the retries together.
const PATIENCE: Duration = Duration::from_millis(400);

/// A retry stops only between files, so it leaves out those that would take long.
const LARGEST_FILE: u64 = 8 << 20;

/// An option that opens files which are otherwise skipped, or read as they are.
struct Remedy {
    options: &'static str,
    may_help: fn(&Args) -> bool,
    apply: fn(&mut Args),
}

const REMEDIES: [Remedy; 6] = [
    Remedy {
        options: "--hidden",
        may_help: |args| is_code(args) && !args.hidden,
        apply: |args| args.hidden = true,
    },
    Remedy { options: "--no-ignore", may_help: is_code, apply: |args| args.ignore.stop_looking_for_rules() },
    Remedy { options: "--follow", may_help: |args| !args.follow, apply: |args| args.follow = true },
    Remedy {
        options: "--search-zip",
        may_help: |args| !args.search_zip,
        apply: |args| args.search_zip = true,
    },
    Remedy {
        options: "-a",
        may_help: |args| is_code(args) && args.binary.is_none(),
        apply: |args| args.binary = Some(Binary::Text),
    },
    Remedy {
        options: "--hidden --no-ignore",
        may_help: |args| is_code(args) && !args.hidden,
        apply: |args| {
            args.hidden = true;
            args.ignore.stop_looking_for_rules();
        },
    },
];

fn is_code(args: &Args) -> bool {
    args.folders() == Folders::Code
}

pub enum Retried {
    /// With the hint.
    Found(String),
    InVain,
    /// The input cannot be read again, or not in time.
    Unsure,
}

/// `elapsed` is what the first search took.
pub fn retry(args: &Args, query: &Query, matcher: &Matcher, console: &Console, elapsed: Duration) -> Retried {
    let Some(operands) = repeatable_operands(args).filter(|_| elapsed < PATIENCE) else {
        return Retried::Unsure;
    };
    let first_match = FirstFile::before(Instant::now() + PATIENCE);
    let mut args = args.clone();
    args.devices = Some(Devices::None);
    args.max_filesize = Some(args.max_filesize.map_or(LARGEST_FILE, |given| given.min(LARGEST_FILE)));
    // What is in there is seldom what anybody meant.
    args.folder_names.push(b".git".into());

    let hint = |options: &str, args: &Args, matcher: &Matcher| {
        let settings = settings::settings(args, query, matcher, Goal::Any, console).ok()?;
        let name = first_match.find(&settings, matcher, operands.clone())?;
        Some(format!("with {options} there is a match, in {name}"))
    };
    if let Some(hint) = as_fixed_strings(&args, query).and_then(|matcher| hint("-F", &args, &matcher)) {
        return Retried::Found(hint);
    }
    for remedy in REMEDIES.iter().filter(|remedy| (remedy.may_help)(&args)) {
        if first_match.is_late() {
            return Retried::Unsure;
        }
        let mut args = args.clone();
        (remedy.apply)(&mut args);
        if let Some(hint) = hint(remedy.options, &args, matcher) {
            return Retried::Found(hint);
        }
    }
    Retried::InVain
}

/// The operands, unless searching them again would read a pipe a second time, or run a program.
fn repeatable_operands(args: &Args) -> Option<Vec<Operand>> {
    let has_list = args.file_names.iter().any(|names| matches!(names, FileNames::ExcludeFrom(_)));
    if has_list || args.preprocessor.is_some() || !args.files_from.is_empty() {
        return None;
    }
    operands::operands(args).ok().filter(|operands| !operands.contains(&Operand::Stdin))
}

/// The matcher that `-F` would give, if that differs.
fn as_fixed_strings(args: &Args, query: &Query) -> Option<Matcher> {
    let is_plain =
        |pattern: &[u8]| syntax::plain_string(pattern, args.syntax()).is_some_and(|text| *text == *pattern);
    if args.invert || query.patterns.iter().all(is_plain) {
        return None;
    }
    let mut query = query.clone();
    query.config.options.syntax = Syntax::Fixed;
    query.compile(args).ok()
}
