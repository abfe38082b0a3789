//! A few operands, or a few files of one folder, which one thread takes in turn.

use super::operand::Operand;
use super::options::{Devices, Folders, Options};
use super::parent::{Parent, Subfolder};
use super::problem::Problem;
use super::target::{Origin, Target};
use crate::input::Flow;
use crate::os::{self, Entry, Folder, Kind, Status};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::vec::IntoIter;

pub struct Batch(Members);

enum Members {
    Operands(IntoIter<Operand>),
    Entries(Arc<Parent>, IntoIter<Entry>),
    /// From a walk that is over.
    Targets(IntoIter<Target>),
}

/// What a member of a batch turns out to be.
pub enum Step {
    Input(Target),
    Folder(Subfolder),
    /// An option leaves it out.
    Skipped,
    Failed(PathBuf, Problem),
}

impl Batch {
    pub(super) fn of_operands(operands: Vec<Operand>) -> Self {
        Self(Members::Operands(operands.into_iter()))
    }

    pub(super) fn of_entries(parent: Arc<Parent>, entries: Vec<Entry>) -> Self {
        Self(Members::Entries(parent, entries.into_iter()))
    }

    pub(super) fn of_targets(targets: Vec<Target>) -> Self {
        Self(Members::Targets(targets.into_iter()))
    }

    pub fn is_empty(&self) -> bool {
        match &self.0 {
            Members::Operands(operands) => operands.len() == 0,
            Members::Entries(_, entries) => entries.len() == 0,
            Members::Targets(targets) => targets.len() == 0,
        }
    }

    pub fn next(&mut self, options: &Options) -> Option<Step> {
        Some(match &mut self.0 {
            Members::Entries(parent, entries) => found(parent, entries.next()?, options),
            Members::Targets(targets) => Step::Input(targets.next()?),
            Members::Operands(operands) => match operands.next()? {
                Operand::Here => Step::Folder(Subfolder::operand(PathBuf::new())),
                Operand::Path(path) => named(path, options),
                Operand::Stdin => stdin(options)
                    .unwrap_or_else(|problem| Step::Failed(options.stdin_label.clone(), problem)),
            },
        })
    }
}

fn stdin(options: &Options) -> Result<Step, Problem> {
    let file = os::unbuffered(io::stdin())?;
    let status = Status::of(&file)?;
    if options.is_output(&status) {
        return Err(Problem::InputIsOutput);
    }
    let path = options.stdin_label.clone();
    Ok(Step::Input(Target { path, flow: status.kind.into(), origin: Origin::Stdin(file) }))
}

fn named(path: PathBuf, options: &Options) -> Step {
    let status = match Folder::CURRENT.status(&path) {
        Ok(status) => status,
        Err(error) => return Step::Failed(path, error.into()),
    };
    let names = if status.kind == Kind::Folder { &options.folder_names } else { &options.file_names };
    if !names.admits_operand(&os::with_slashes(path.as_os_str())) {
        return Step::Skipped;
    }
    match (status.kind, options.folders) {
        (Kind::Folder, Folders::Skip) => Step::Skipped,
        (Kind::Folder, Folders::Recurse | Folders::Code) => {
            Step::Folder(Subfolder::operand(without_extra_slashes(&path)))
        }
        (Kind::Pipe | Kind::Device, _) if options.devices == Devices::None => Step::Skipped,
        _ if options.is_output(&status) => Step::Failed(path, Problem::InputIsOutput),
        _ => Step::Input(Target { path, flow: status.kind.into(), origin: Origin::Operand }),
    }
}

/// As in GNU grep, `dir//` is spelled `dir/`.
fn without_extra_slashes(path: &Path) -> PathBuf {
    let bytes = path.as_os_str().as_encoded_bytes();
    let slashes = bytes.iter().rev().take_while(|&&byte| byte == b'/').count();
    os::name_from_bytes(&bytes[..bytes.len() - slashes.saturating_sub(1)]).into()
}

fn found(parent: &Arc<Parent>, entry: Entry, options: &Options) -> Step {
    let name = Path::new(&entry.name);
    let path = parent.path_of(name);
    // Most files are opened with no call before that.
    if options.may_be_output(entry.inode) || options.max_filesize.is_some() || entry.kind == Kind::Link {
        match parent.reach(name, Folder::status) {
            Ok(status) if options.is_too_large(status.len) => return Step::Skipped,
            Ok(status) if options.is_output(&status) => return Step::Failed(path, Problem::InputIsOutput),
            Err(error) if entry.kind == Kind::Link => return Step::Failed(path, error.into()),
            // Opening the file will fail too, and say why.
            Ok(_) | Err(_) => {}
        }
    }
    let is_stored = entry.kind == Kind::File && parent.holds_stored_files;
    let flow = if is_stored { Flow::Stored } else { entry.kind.into() };
    Step::Input(Target { path, flow, origin: Origin::Found(parent.clone(), entry) })
}
