//! Where to search: the paths that are named or listed, and otherwise standard input or this folder.

use super::option_file;
use crate::cli::args::{Action, Args, FileNames, PatternSource};
use crate::cli::failure::Failure;
use crate::input::Decoding;
use crate::os::{self, Kind, Status};
use crate::walk::{Folders, Operand};
use std::path::{Path, PathBuf};

pub fn operands(args: &Args) -> Result<Vec<Operand>, Failure> {
    if args.operands.is_empty() && args.files_from.is_empty() {
        let is_here = match args.folders() {
            Folders::Code => args.action == Action::Files || !has_input(args),
            other => other == Folders::Recurse,
        };
        return Ok(vec![if is_here { Operand::Here } else { Operand::Stdin }]);
    }
    let mut operands = Vec::with_capacity(args.operands.len());
    for name in &args.operands {
        if name == "-" {
            operands.push(Operand::Stdin);
        } else {
            operands.extend(os::expand_wildcards(name).map(Operand::Path));
        }
    }
    for list in &args.files_from {
        operands.extend(listed_paths(list)?.into_iter().map(Operand::Path));
    }
    Ok(operands)
}

fn listed_paths(list: &Path) -> Result<Vec<PathBuf>, String> {
    let list = option_file::read_saved_list(list)?;
    let separator = if list.contains(&0) { 0 } else { b'\n' };
    let names = list.split(|&byte| byte == separator).filter(|name| !name.is_empty());
    Ok(names.filter_map(listed_path).collect())
}

/// A name means its very bytes, if there is such a file. Otherwise an editor may have saved it in
/// Windows-1252 or with spaces after it, and a blank line means nothing.
fn listed_path(name: &[u8]) -> Option<PathBuf> {
    let exact = PathBuf::from(os::name_from_bytes(name));
    let tidied = PathBuf::from(&*Decoding::line_as_utf8(name.trim_ascii_end()));
    let exists = |path: &Path| path.symlink_metadata().is_ok();
    if tidied == exact || exists(&exact) {
        Some(exact)
    } else if tidied == Path::new("") {
        None
    } else {
        Some(if exists(&tidied) { tidied } else { exact })
    }
}

/// Whether something has been put on standard input, and not used up by an option.
fn has_input(args: &Args) -> bool {
    let is_used = args
        .patterns
        .iter()
        .any(|source| matches!(source, PatternSource::File(path) if path == "-"))
        || args.file_names.iter().any(|names| matches!(names, FileNames::ExcludeFrom(path) if path == "-"))
        || args.grammar.as_ref().is_some_and(|path| path == "-");
    let status = os::unbuffered(std::io::stdin()).and_then(|stdin| Status::of(&stdin));
    !is_used && status.is_ok_and(|status| matches!(status.kind, Kind::File | Kind::Pipe))
}
