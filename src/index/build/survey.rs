//! Walks a tree as a code search with `--hidden` would, and notes all that it sees. It reads only
//! the ignore files.

use super::progress::Progress;
use crate::index::clock;
use crate::index::format::{Body, Catalog, Content, Digest, FileId, FileRecord, Subtree};
use crate::index::store::{Store, about};
use crate::os::{Entry, Folder, Identity, Kind, Stamp};
use crate::walk::{self, Problem, Problems, Rules, Subfolder, Verdict, Visit, kind_among};
use rayon::Scope;
use std::ffi::{OsStr, OsString};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, PoisonError};

/// Is told of each folder and file just before the survey looks at it. So whatever changes
/// afterwards, a watch that is set here will report. Paths start from the root.
pub trait Observer: Sync {
    fn before_folder(&self, _path: &Path, _folder: &Folder) {}

    fn before_file(&self, _folder: &Path, _name: &Path) {}

    /// Whether a file is known to have been written since the old index was built, whatever its stamp says.
    fn has_seen_a_write(&self, _folder: &Path, _name: &Path) -> bool {
        false
    }
}

pub struct Unobserved;

impl Observer for Unobserved {}

pub struct Tree {
    /// Each is followed by those below it.
    pub folders: Vec<SurveyedFolder>,
    /// By id: those of each folder in turn.
    pub files: Vec<SurveyedFile>,
}

pub struct SurveyedFolder {
    /// From the root.
    pub path: PathBuf,
    pub stamp: Digest,
    pub rules: u64,
    /// Every search must come here and look for itself.
    pub is_exception: bool,
    pub entries: Vec<SurveyedEntry>,
    /// The id of the first entry that is a [`Role::File`]. The others follow it.
    pub first_file: FileId,
}

pub struct SurveyedEntry {
    pub name: OsString,
    pub kind: Kind,
    pub inode: Option<u64>,
    pub verdict: Verdict,
    pub role: Role,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    File,
    /// It has a [`SurveyedFolder`], unless it could not be listed.
    Folder,
    Unindexed,
}

pub struct SurveyedFile {
    /// The indices of its folder, and of its entry there.
    pub folder: u32,
    pub entry: u32,
    pub len: u64,
    pub stamp: Digest,
    pub reliable_from: i128,
    pub is_linked: bool,
    /// Its record in the old index, if it has not changed since.
    pub old: Option<FileRecord>,
    /// Nothing until it has been read, or its old record is kept.
    pub content: Option<Content>,
}

impl Tree {
    pub fn path_of(&self, file: &SurveyedFile) -> PathBuf {
        let folder = &self.folders[file.folder as usize];
        folder.path.join(&folder.entries[file.entry as usize].name)
    }
}

pub fn survey(
    store: &Store,
    old: Option<&Catalog>,
    observer: &dyn Observer,
    progress: &Progress,
) -> io::Result<Tree> {
    let identity_of = |path: &Path| Folder::CURRENT.status(path).ok()?.identity;
    let surveyor = Surveyor {
        options: walk::Options { skips_hidden: false, ..walk::Options::of_code_search() },
        old,
        observer,
        progress,
        cache: store.folder.parent().and_then(identity_of),
        found: Mutex::default(),
    };
    let top = Pending {
        subfolder: Subfolder::operand(store.root.clone()),
        path: PathBuf::new(),
        old: old.map(|old| old.summary.top.clone()),
        parent_device: None,
    };
    rayon::scope(|scope| surveyor.survey(top, scope)).map_err(|error| about(&store.root, &error))?;

    let mut found = surveyor.found.into_inner().unwrap_or_else(PoisonError::into_inner);
    // Paths compare by their components, so each folder comes right before those below it.
    found.sort_unstable_by(|a, b| a.0.path.cmp(&b.0.path));
    let mut tree = Tree { folders: Vec::new(), files: Vec::new() };
    for (index, (folder, files)) in (0..).zip(found) {
        let first_file = tree.files.len() as FileId;
        tree.folders.push(SurveyedFolder { first_file, ..folder });
        tree.files.extend(files.into_iter().map(|file| SurveyedFile { folder: index, ..file }));
    }
    Ok(tree)
}

/// A folder that is still to be surveyed.
struct Pending {
    subfolder: Subfolder,
    path: PathBuf,
    old: Option<Subtree>,
    parent_device: Option<u64>,
}

struct Surveyor<'s> {
    options: walk::Options,
    old: Option<&'s Catalog>,
    observer: &'s dyn Observer,
    progress: &'s Progress,
    /// The folder of all indexes. It may lie in the tree, and then must not be indexed itself.
    cache: Option<Identity>,
    found: Mutex<Vec<(SurveyedFolder, Vec<SurveyedFile>)>>,
}

impl<'s> Surveyor<'s> {
    /// Surveys one folder, and leaves those in it to any thread. After an error it is not indexed.
    fn survey(&'s self, pending: Pending, scope: &Scope<'s>) -> io::Result<()> {
        let mut problems = Problems::new();
        let Some(mut visit) = Visit::open(&pending.subfolder, &self.options, &mut problems) else {
            return Err(first_error(problems));
        };
        let began = clock::now();
        let device = self.check_indexable(&visit.folder, pending.parent_device)?;
        self.observer.before_folder(&pending.path, &visit.folder);
        let stamp = visit.folder.stamp(Path::new(""))?;
        let entries = visit.entries(&mut problems);
        if !problems.is_empty() {
            return Err(first_error(problems));
        }
        visit.read_rules(|name| kind_among(&entries, name), &mut problems);

        let mut buffer = Vec::new();
        let old = self
            .old
            .zip(pending.old.as_ref())
            .and_then(|(old, subtree)| old.folder(subtree, &mut buffer).ok());
        let mut folder = SurveyedFolder {
            path: pending.path,
            stamp: if clock::reliable_from(&stamp) <= began {
                Digest::of(&stamp)
            } else {
                Digest::UNRELIABLE
            },
            rules: visit.rules_fingerprint(),
            is_exception: !problems.is_empty(),
            entries: Vec::with_capacity(entries.len()),
            first_file: 0,
        };
        let mut files = Vec::new();
        let mut subfolders = Vec::new();
        for Entry { name, kind, inode } in entries {
            let verdict = visit.verdict(&name, kind);
            let old =
                old.as_ref().and_then(|old| old.entry(name.as_encoded_bytes())).map(|entry| &entry.body);
            let mut role = role_of(&name, kind, verdict);
            if role == Role::File {
                self.observer.before_file(&folder.path, name.as_ref());
                let old = old.filter(|_| !self.observer.has_seen_a_write(&folder.path, name.as_ref()));
                match visit.folder.stamp(name.as_ref()) {
                    Ok(stamp) if stamp.kind == Kind::File => {
                        files.push(surveyed_file(&stamp, folder.entries.len(), old))
                    }
                    _ => role = Role::Unindexed,
                }
            } else if role == Role::Folder {
                let old =
                    if let Some(Body::Folder(subtree)) = old { Some((**subtree).clone()) } else { None };
                subfolders.push((name.clone(), old));
            }
            folder.is_exception |= !Rules::is_read_alike(&visit.folder, &name, kind);
            folder.entries.push(SurveyedEntry { name, kind, inode, verdict, role });
        }
        self.progress.files_found.fetch_add(files.len() as u64, Relaxed);

        let parent = visit.close(0);
        for (name, old) in subfolders {
            let path = folder.path.join(&name);
            let pending =
                Pending { subfolder: Subfolder::inside(&parent, name), path, old, parent_device: device };
            // Each search will try this folder for itself, and say what is wrong.
            scope.spawn(move |scope| _ = self.survey(pending, scope));
        }
        self.found.lock().unwrap_or_else(PoisonError::into_inner).push((folder, files));
        Ok(())
    }

    /// Returns the folder's device.
    fn check_indexable(&self, folder: &Folder, parent_device: Option<u64>) -> io::Result<Option<u64>> {
        let identity = folder.stamp(Path::new(""))?.identity;
        let device = identity.map(|identity| identity.device);
        if identity.is_some() && identity == self.cache {
            Err(io::Error::other("the folder of the indexes cannot be indexed"))
        } else if device != parent_device && folder.is_virtual() {
            Err(io::Error::other(
                "this file system makes up its files as they are read, so it cannot be indexed",
            ))
        } else {
            Ok(device)
        }
    }
}

fn role_of(name: &OsStr, kind: Kind, verdict: Verdict) -> Role {
    let is_ignored = verdict == Verdict::Ignored;
    match kind {
        // An ignore file counts even if it ignores itself, so its changes must be noticed like a file's.
        Kind::File if !is_ignored || name == ".gitignore" || name == ".ignore" => Role::File,
        // These change all the time, and few searches enter them.
        Kind::Folder if !is_ignored && ![".git", ".jj", ".hg", ".svn"].iter().any(|own| name == *own) => {
            Role::Folder
        }
        _ => Role::Unindexed,
    }
}

fn surveyed_file(stamp: &Stamp, entry: usize, old: Option<&Body>) -> SurveyedFile {
    let digest = Digest::of(stamp);
    SurveyedFile {
        folder: 0,
        entry: entry as u32,
        len: stamp.len,
        stamp: digest,
        reliable_from: clock::reliable_from(stamp),
        is_linked: stamp.links > 1,
        old: match old {
            Some(Body::File(record)) if record.stamp == digest => Some(*record),
            _ => None,
        },
        content: None,
    }
}

fn first_error(problems: Problems) -> io::Error {
    match problems.into_iter().next() {
        Some((_, Problem::Io(error))) => error,
        _ => io::Error::other("it cannot be listed"),
    }
}
