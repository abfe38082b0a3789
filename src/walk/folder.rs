//! Lists a folder, and keeps the entries that the options and the ignore files let through.
//!
//! [`Subfolder::list`] does all of that. The steps of a [`Visit`] are open to an index too, which can
//! spare some of them by what it remembers.

use super::ignore::{Location, Rules, Verdict};
use super::options::{ByOptions, Devices, Options, Ruling};
use super::parent::{HeldFolder, Lineage, Parent, Subfolder, or_here};
use super::problem::{Problem, Problems};
use super::work::Work;
use crate::os::{Entry, Folder, Kind};
use std::ffi::OsStr;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// What has come of listing a folder.
pub struct Listing<W = Work> {
    pub work: Vec<W>,
    /// How many entries were left out as ignored or hidden.
    pub ignored: u64,
    pub problems: Problems,
}

impl<W> Default for Listing<W> {
    fn default() -> Self {
        Self { work: Vec::new(), ignored: 0, problems: Problems::new() }
    }
}

impl Subfolder {
    pub fn list(&self, options: &Options) -> Listing {
        let mut listing = Listing::default();
        let Some(mut visit) = Visit::open(self, options, &mut listing.problems) else { return listing };
        let mut entries = visit.entries(&mut listing.problems);
        visit.read_rules(|name| kind_among(&entries, name), &mut listing.problems);
        entries.retain_mut(|entry| {
            if entry.kind == Kind::Link && options.follows_links {
                entry.kind = visit.target_kind(&entry.name);
                entry.inode = None;
            }
            let ruling = visit.rule(&entry.name, entry.kind, None);
            listing.ignored += u64::from(ruling == Ruling::Ignored);
            ruling == Ruling::Taken
        });
        listing.work = Work::of_entries(&visit.close(entries.len()), entries);
        listing
    }
}

/// The kind of the entry with this name, in a sorted listing.
pub fn kind_among(entries: &[Entry], name: &str) -> Option<Kind> {
    let index = entries.binary_search_by(|entry| (*entry.name).cmp(name.as_ref())).ok()?;
    Some(entries[index].kind)
}

/// A folder that is being listed.
pub struct Visit<'o> {
    options: &'o Options,
    pub folder: Folder,
    /// As it is printed.
    path: PathBuf,
    /// Its name in its parent.
    name: &'o Path,
    lineage: Lineage,
    /// Where an entry's paths are spelled out, to spare two allocations for each.
    entry_path: PathBuf,
    entry_absolute: PathBuf,
}

impl<'o> Visit<'o> {
    /// Returns nothing if the folder cannot be entered, or is not to be.
    pub fn open(subfolder: &'o Subfolder, options: &'o Options, problems: &mut Problems) -> Option<Self> {
        Self::try_open(subfolder, options).unwrap_or_else(|problem| {
            problems.push((or_here(&subfolder.path()).into(), problem));
            None
        })
    }

    fn try_open(subfolder: &'o Subfolder, options: &'o Options) -> Result<Option<Self>, Problem> {
        let path = subfolder.path();
        let (folder, mut lineage) = match &subfolder.parent {
            Some(parent) => (parent.reach(&subfolder.name, Folder::open_folder)?, parent.lineage.clone()),
            None => (Folder::CURRENT.open_folder(or_here(&path))?, Lineage::default()),
        };
        lineage.depth += 1;
        if (options.follows_links || options.one_file_system)
            && let Some(identity) = folder.status(".".as_ref())?.identity
        {
            if options.one_file_system
                && lineage.ancestors.first().is_some_and(|top| top.device != identity.device)
            {
                return Ok(None);
            }
            if lineage.ancestors.contains(&identity) {
                return Err(Problem::Loop);
            }
            lineage.ancestors.push(identity);
        }
        let name = &subfolder.name;
        Ok(Some(Self {
            options,
            folder,
            path,
            name,
            lineage,
            entry_path: PathBuf::new(),
            entry_absolute: PathBuf::new(),
        }))
    }

    /// Whether the folder's entries lie within the greatest depth.
    pub fn has_entries_in_reach(&self) -> bool {
        self.lineage.depth <= self.options.max_depth
    }

    /// All entries, by byte order of name. What could be listed before an error is still searched.
    pub fn entries(&self, problems: &mut Problems) -> Vec<Entry> {
        let mut entries = Vec::new();
        if self.has_entries_in_reach()
            && let Err(error) = self.folder.list(&mut entries)
        {
            problems.push((or_here(&self.path).into(), error.into()));
        }
        entries.sort_unstable_by(|a, b| a.name.cmp(&b.name));
        entries
    }

    /// Adds the folder's ignore files to the rules that it has inherited. `kind_of` tells which
    /// entries it has.
    pub fn read_rules(&mut self, kind_of: impl Fn(&str) -> Option<Kind>, problems: &mut Problems) {
        let options = &self.options.ignore;
        if !options.has_rules() {
            return;
        }
        let (inherited, absolute) = match self.lineage.rules.take() {
            Some((rules, parent)) => (Some(rules), parent.join(self.name)),
            None => (None, or_here(&self.path).canonicalize().unwrap_or_else(|_| self.path.clone())),
        };
        let location = Location { folder: &self.folder, path: &self.path, absolute: &absolute };
        let inherited = inherited.unwrap_or_else(|| Rules::above(&location, options, problems));
        let rules = inherited.enter(&location, kind_of, options, problems);
        if options.only_tracked && !rules.is_in_repository() {
            let error = io::Error::other("not in a git repository, so no file is tracked");
            problems.push((or_here(&self.path).into(), error.into()));
        }
        self.lineage.rules = Some((rules, absolute));
    }

    /// See [`Rules::fingerprint`].
    pub fn rules_fingerprint(&self) -> u64 {
        match &self.lineage.rules {
            Some((rules, _)) => rules.fingerprint(&self.options.ignore),
            None => Rules::default().fingerprint(&self.options.ignore),
        }
    }

    /// The kind of what a link leads to. A broken link stays one, and gets its message when its turn comes.
    pub fn target_kind(&self, link: &OsStr) -> Kind {
        self.folder.status(link.as_ref()).map_or(Kind::Link, |status| status.kind)
    }

    /// What the ignore files say of an entry.
    pub fn verdict(&mut self, name: &OsStr, kind: Kind) -> Verdict {
        let Some((rules, absolute)) = &self.lineage.rules else { return Verdict::None };
        let path = join(&mut self.entry_path, &self.path, name);
        rules.verdict(path, join(&mut self.entry_absolute, absolute, name), kind)
    }

    /// Says whether an entry is searched. The ignore files are asked only if their verdict is not `known`.
    pub fn rule(&mut self, name: &OsStr, kind: Kind, known: Option<Verdict>) -> Ruling {
        let options = self.options;
        let is_wanted_kind = match kind {
            Kind::File => true,
            Kind::Folder => self.lineage.depth < options.max_depth,
            Kind::Link => options.follows_links,
            Kind::Pipe | Kind::Device => options.devices == Devices::All,
        };
        if !is_wanted_kind || (options.ignore.only_tracked && !self.is_tracked(name, kind)) {
            return Ruling::Excluded;
        }
        let path = if options.looks_at_paths() {
            join(&mut self.entry_path, &self.path, name)
        } else {
            name.as_ref()
        };
        let without_a_rule = match options.rule(path, name, kind) {
            ByOptions::Final(ruling) => return ruling,
            ByOptions::UnlessARuleMatches(_) if options.ignore.only_tracked => return Ruling::Taken,
            ByOptions::UnlessARuleMatches(ruling) => ruling,
        };
        match known.unwrap_or_else(|| self.verdict(name, kind)) {
            Verdict::None => without_a_rule,
            Verdict::Ignored => Ruling::Ignored,
            Verdict::Included => Ruling::Taken,
        }
    }

    fn is_tracked(&mut self, name: &OsStr, kind: Kind) -> bool {
        let Some((rules, absolute)) = &self.lineage.rules else { return false };
        rules.is_tracked(join(&mut self.entry_absolute, absolute, name), kind)
    }

    /// Makes it the parent of the entries that are to be searched, of which there are `count`.
    pub fn close(self, count: usize) -> Arc<Parent> {
        let Self { options, folder, path, lineage, .. } = self;
        // Asking costs one call, and saves one for each file. A link may lead to another file system.
        let holds_stored_files = count > 2 && !options.follows_links && folder.holds_stored_files();
        Arc::new(Parent { held: HeldFolder::new(folder), path, holds_stored_files, lineage })
    }
}

fn join<'b>(buffer: &'b mut PathBuf, folder: &Path, name: &OsStr) -> &'b Path {
    buffer.as_mut_os_string().clear();
    buffer.extend([folder, name.as_ref()]);
    buffer
}
