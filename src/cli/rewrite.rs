//! Runs `--diff` and `--write`.
//!
//! An ordinary search first lists the files that have a match. Only when it is over are they
//! rewritten, one after another. So the search never meets a file that it has changed, and a file
//! that it has reached twice is rewritten once.

use super::args::{Action, Args};
use super::console::{self, Console};
use super::failure::{Exit, Failure};
use super::setup::{Query, formats, operands, settings};
use super::stats;
use crate::automata::OverBudget;
use crate::os;
use crate::print::{OldFile, Rewriter, Style, patch};
use crate::search::{Event, FileInfo, Format, Goal, Output, Problem, Search, Sink, Summary, Totals};
use crate::walk::Operand;
use foldhash::HashSet;
use std::io;
use std::path::{Component, Path, PathBuf};
use std::time::Instant;

pub fn run(args: &Args, query: &Query) -> Result<Exit, Failure> {
    let started = Instant::now();
    let option = if args.write { "--write" } else { "--diff" };
    if let Some(other) = conflict(args) {
        return Err(format!("{option} does not go with {other}").into());
    }
    let matcher = query.compile(args)?;
    let template = formats::replacement(args, query, &matcher)?;
    let template = template.ok_or_else(|| format!("{option} needs the new text: add --replace"))?;
    let operands = operands::operands(args)?;
    if operands.contains(&Operand::Stdin) {
        return Err(format!("{option} works on files, not on standard input: name a file or a folder").into());
    }
    let mut console = Console::new(args)?;
    let style = formats::style(args, &console, &operands);
    let settings = settings::settings(args, query, &matcher, Goal::Any, &console)?;

    let totals = Totals::default();
    let search = Search { settings: &settings, matcher: &matcher, format: &PathList, totals: &totals };
    let mut list = Vec::new();
    let news = || format!("searching… {} files", totals.files.get());
    console
        .with_progress(news, |console| search.run(operands, &mut Collector { list: &mut list, console }))
        .map_err(Failure::Write)?;

    let rewriter = Rewriter {
        matcher: &matcher,
        scratch: matcher.scratch(),
        template: &template,
        decoding: settings.decoding,
        reads_1252: query.config.guesses_legacy,
        max_count: args.max_count,
        budget: args.budget(),
    };
    let mut files = Files { args, rewriter, style, seen: HashSet::default(), written: 0 };
    let outcome = files.rewrite_all(&list, &mut console);
    if args.write && !args.quiet {
        let plural = if files.written == 1 { "" } else { "s" };
        console::tell(&format!("{}: rewrote {} file{plural}\n", args.program, files.written));
    }
    outcome.map_err(Failure::Write)?;
    if list.is_empty() {
        console.doubt_guesses();
    }
    if args.stats {
        console::tell(&stats::table(&totals, &matcher, started.elapsed()));
    }
    Ok(match list.is_empty() {
        _ if console.has_errors => Exit::Error,
        true => Exit::No,
        false => Exit::Yes,
    })
}

/// An option that asks for other lines or other output. Passing over it could rewrite what the user
/// only meant to see.
fn conflict(args: &Args) -> Option<&'static str> {
    let conflicts = [
        (args.invert, "-v"),
        (args.only_matching, "-o"),
        (args.count, "-c"),
        (args.list.is_some(), "-l or -L"),
        (args.json, "--json"),
        (args.preprocessor.is_some(), "--pre"),
        (args.vimgrep, "--vimgrep"),
        (args.view.is_some(), "--explain"),
        (args.action == Action::Files, "--files"),
    ];
    conflicts.into_iter().find_map(|(is_given, name)| is_given.then_some(name))
}

/// The path of each file with a selected line, and a NUL after it.
struct PathList;

impl Format for PathList {
    fn line(&self, _: &FileInfo, _: &Event, _: &mut Output) -> Result<(), OverBudget> {
        Ok(())
    }

    fn end(&self, file: &FileInfo, summary: &Summary, out: &mut Output) {
        if summary.lines_selected > 0 {
            out.bytes.extend_from_slice(file.path.as_os_str().as_encoded_bytes());
            out.bytes.push(0);
        }
    }
}

/// Keeps a search's output, and passes its messages on.
struct Collector<'c, 'a> {
    list: &'c mut Vec<u8>,
    console: &'c mut Console<'a>,
}

impl Sink for Collector<'_, '_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.list.extend_from_slice(bytes);
        Ok(())
    }

    fn report(&mut self, path: &Path, problem: Problem) {
        self.console.report(path, problem);
    }
}

struct Files<'f> {
    args: &'f Args,
    rewriter: Rewriter<'f>,
    style: Style,
    /// The canonical paths of those that have had their turn.
    seen: HashSet<PathBuf>,
    written: usize,
}

impl Files<'_> {
    /// Fails only if the patch cannot be printed.
    fn rewrite_all(&mut self, list: &[u8], console: &mut Console) -> io::Result<()> {
        for name in list.split(|&byte| byte == 0).filter(|name| !name.is_empty()) {
            let path = PathBuf::from(os::name_from_bytes(name));
            match self.rewrite(&path) {
                Ok(patch) => console.write(&patch)?,
                Err(error) => console.report(&path, Problem::Io(error)),
            }
        }
        Ok(())
    }

    /// Returns the file's patch, if there is one and it is asked for.
    fn rewrite(&mut self, path: &Path) -> io::Result<Vec<u8>> {
        let canonical = path.canonicalize()?;
        if !self.seen.insert(canonical.clone()) {
            return Ok(Vec::new());
        }
        let old = OldFile::read(&canonical)?;
        let new = self.rewriter.rewrite(path, &old.bytes)?;
        if new == old.bytes {
            return Ok(Vec::new());
        }
        let is_shown = self.args.diff && !self.args.quiet;
        let patch = is_shown.then(|| patch(&name_in_patch(&canonical), &old.bytes, &new, &self.style));
        if self.args.write {
            old.replace(&new)?;
            self.written += 1;
        }
        Ok(patch.unwrap_or_default())
    }
}

/// `git apply` follows no link, and takes neither `..` nor a root. So a file is named by its real path
/// from the current folder, or if it lies outside that, from the root.
fn name_in_patch(canonical: &Path) -> PathBuf {
    let here = Path::new(".").canonicalize().ok();
    let relative = here.and_then(|here| canonical.strip_prefix(here).ok()).unwrap_or(canonical);
    relative.components().filter(|part| matches!(part, Component::Normal(_))).collect()
}
