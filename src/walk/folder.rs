//! Lists a folder, and keeps the entries that the options and the ignore files let through.

use super::ignore::{Location, Rules};
use super::options::{Devices, Options, Ruling};
use super::parent::{HeldFolder, Lineage, Parent, Subfolder};
use super::problem::{Problem, Problems};
use super::work::Work;
use crate::os::{Entry, Folder, Kind};
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// One thread's side of a walk.
pub struct Lister<'o> {
    options: &'o Options,
    /// Where an entry's paths are spelled out, to spare two allocations for each.
    path: PathBuf,
    absolute_path: PathBuf,
}

#[derive(Default)]
pub struct Listing {
    pub work: Vec<Work>,
    /// How many entries were left out as ignored or hidden.
    pub ignored: u64,
    pub problems: Problems,
}

/// A folder that is being listed.
struct Visit {
    folder: Folder,
    path: PathBuf,
    lineage: Lineage,
}

impl<'o> Lister<'o> {
    pub fn new(options: &'o Options) -> Self {
        Self { options, path: PathBuf::new(), absolute_path: PathBuf::new() }
    }

    pub fn list(&mut self, subfolder: &Subfolder) -> Listing {
        let mut listing = Listing::default();
        if let Err(problem) = self.try_list(subfolder, &mut listing) {
            listing.problems.push((or_here(&subfolder.path()).into(), problem));
        }
        listing
    }

    fn try_list(&mut self, subfolder: &Subfolder, listing: &mut Listing) -> Result<(), Problem> {
        let options = self.options;
        let mut visit = self.open(subfolder)?;

        let mut entries = Vec::new();
        let is_in_reach = visit.lineage.depth <= options.max_depth;
        // What could be listed before an error is still searched.
        let outcome = if is_in_reach { visit.folder.list(&mut entries) } else { Ok(()) };
        entries.sort_unstable_by(|a, b| a.name.cmp(&b.name));

        if options.obeys_ignore_files {
            visit.read_rules(&subfolder.name, &entries, &mut listing.problems);
        }
        entries.retain_mut(|entry| {
            let ruling = self.rule(entry, &visit);
            listing.ignored += u64::from(ruling == Ruling::Ignored);
            ruling == Ruling::Taken
        });

        // Asking costs one call, and saves one for each file. A link may lead to another file system.
        let holds_stored_files =
            entries.len() > 2 && !options.follows_links && visit.folder.holds_stored_files();
        let Visit { folder, path, lineage } = visit;
        let parent = Arc::new(Parent { held: HeldFolder::new(folder), path, holds_stored_files, lineage });
        listing.work = Work::of_entries(&parent, entries);
        Ok(outcome?)
    }

    fn open(&self, subfolder: &Subfolder) -> Result<Visit, Problem> {
        let path = subfolder.path();
        let (folder, mut lineage) = match &subfolder.parent {
            Some(parent) => (parent.reach(&subfolder.name, Folder::open_folder)?, parent.lineage.clone()),
            None => (Folder::CURRENT.open_folder(or_here(&path))?, Lineage::default()),
        };
        lineage.depth += 1;
        if self.options.follows_links
            && let Some(identity) = folder.status(".".as_ref())?.identity
        {
            if lineage.ancestors.contains(&identity) {
                return Err(Problem::Loop);
            }
            lineage.ancestors.push(identity);
        }
        Ok(Visit { folder, path, lineage })
    }

    /// Says whether an entry is searched. A link that is followed takes on its target's kind.
    fn rule(&mut self, entry: &mut Entry, visit: &Visit) -> Ruling {
        let options = self.options;
        if entry.kind == Kind::Link && options.follows_links {
            // A broken link stays one, and gets its message when its turn comes.
            entry.kind = visit.folder.status(entry.name.as_ref()).map_or(Kind::Link, |status| status.kind);
            entry.inode = None;
        }
        let is_wanted_kind = match entry.kind {
            Kind::File => true,
            Kind::Folder => visit.lineage.depth < options.max_depth,
            Kind::Link => options.follows_links,
            Kind::Pipe | Kind::Device => options.devices == Devices::All,
        };
        if !is_wanted_kind {
            return Ruling::Excluded;
        }
        let by_ignore_files = || match &visit.lineage.rules {
            Some((rules, folder)) => {
                rules.matched(join(&mut self.absolute_path, folder, &entry.name), entry.kind)
            }
            None => ignore::Match::None,
        };
        options.rule(join(&mut self.path, &visit.path, &entry.name), entry, by_ignore_files)
    }
}

impl Visit {
    /// Adds the folder's ignore files to the rules that it has inherited. An operand inherits those
    /// of the folders above it.
    fn read_rules(&mut self, name: &Path, entries: &[Entry], problems: &mut Problems) {
        let (inherited, absolute) = match self.lineage.rules.take() {
            Some((rules, parent)) => (rules, parent.join(name)),
            None => {
                let absolute =
                    std::fs::canonicalize(or_here(&self.path)).unwrap_or_else(|_| self.path.clone());
                (Rules::above(&absolute, problems), absolute)
            }
        };
        let has = |name: &str| entries.binary_search_by(|entry| (*entry.name).cmp(name.as_ref())).is_ok();
        let location = Location { folder: &self.folder, path: &self.path, absolute: &absolute };
        self.lineage.rules = Some((inherited.enter(&location, has, problems), absolute));
    }
}

fn join<'b>(buffer: &'b mut PathBuf, folder: &Path, name: &OsStr) -> &'b Path {
    buffer.as_mut_os_string().clear();
    buffer.extend([folder, name.as_ref()]);
    buffer
}

fn or_here(path: &Path) -> &Path {
    if path.as_os_str().is_empty() { ".".as_ref() } else { path }
}
