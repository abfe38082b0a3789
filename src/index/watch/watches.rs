//! Sets inotify's watches while an update surveys the tree, and writes their events into journals.

use super::journal::{Coverage, Journal, WatchId};
use crate::index::build::Observer;
use crate::os::{self, Folder, Kind};
use rustix::fs::inotify::{self, CreateFlags, Event, ReadFlags, WatchFlags};
use rustix::io::Errno;
use std::io;
use std::mem::MaybeUninit;
use std::os::fd::OwnedFd;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// A write through a mapping has no event of its own, but closing its file has.
const FILE_EVENTS: WatchFlags = WatchFlags::MODIFY
    .union(WatchFlags::ATTRIB)
    .union(WatchFlags::CLOSE_WRITE)
    .union(WatchFlags::DONT_FOLLOW);

const FOLDER_EVENTS: WatchFlags = FILE_EVENTS
    .union(WatchFlags::CREATE)
    .union(WatchFlags::DELETE)
    .union(WatchFlags::MOVE)
    .union(WatchFlags::DELETE_SELF)
    .union(WatchFlags::MOVE_SELF);

/// While an update runs, searches still use the old index. So then there are two journals.
#[derive(Default)]
pub struct Journals {
    /// For the index that is in use, with its catalog's id.
    pub current: Option<(u64, Journal)>,
    /// For the one that is being built.
    pub next: Option<Journal>,
}

impl Journals {
    pub fn each(&mut self) -> impl Iterator<Item = &mut Journal> {
        self.current.iter_mut().map(|(_, journal)| journal).chain(&mut self.next)
    }
}

pub struct Watches {
    pub inotify: OwnedFd,
    root: PathBuf,
    /// It is also held while a watch is set, so that none has an event before its path is known.
    journals: Mutex<Journals>,
    has_run_out: AtomicBool,
}

impl Watches {
    pub fn new(root: &Path) -> io::Result<Self> {
        let inotify =
            inotify::init(CreateFlags::CLOEXEC | CreateFlags::NONBLOCK).map_err(|error| match error {
                Errno::MFILE => io::Error::other(
                    "too many programs are watching files: raise fs.inotify.max_user_instances",
                ),
                other => other.into(),
            })?;
        Ok(Self {
            inotify,
            root: root.into(),
            journals: Mutex::default(),
            has_run_out: AtomicBool::new(false),
        })
    }

    pub fn journals(&self) -> MutexGuard<'_, Journals> {
        self.journals.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Runs an update that has this for its observer, and goes on with the catalog whose id it returns.
    /// The tree has about `entries` files and folders.
    pub fn follow_update(&self, entries: usize, update: impl Fn() -> io::Result<u64>) -> io::Result<()> {
        // Files get watches only if that leaves half of the user's to editors and the like.
        let coverage =
            if entries <= watch_limit() / 2 { Coverage::FoldersAndFiles } else { Coverage::Folders };
        let mut outcome = self.try_update(coverage, &update);
        if coverage == Coverage::FoldersAndFiles && self.has_run_out.load(Relaxed) {
            outcome = self.try_update(Coverage::Folders, &update);
        }
        if self.has_run_out.load(Relaxed) {
            return Err(io::Error::other(
                "there are too few watches for this tree: raise fs.inotify.max_user_watches",
            ));
        }
        outcome
    }

    fn try_update(&self, coverage: Coverage, update: impl Fn() -> io::Result<u64>) -> io::Result<()> {
        self.has_run_out.store(false, Relaxed);
        self.journals().next = Some(Journal::new(coverage));
        let outcome = update();

        let mut journals = self.journals();
        let next = journals.next.take().expect("it was begun above");
        let ended = match outcome {
            // Without all its watches a journal is of no use, and the old one has lost its index.
            Ok(_) if self.has_run_out.load(Relaxed) => {
                [Some(next), journals.current.take().map(|(_, old)| old)]
            }
            Ok(catalog) => [journals.current.replace((catalog, next)).map(|(_, old)| old), None],
            Err(_) => [Some(next), None],
        };
        for id in ended.iter().flatten().flat_map(Journal::watch_ids) {
            if journals.each().all(|journal| journal.paths_of(id).is_empty()) {
                // The kernel has already removed that of a file which is gone.
                _ = inotify::remove_watch(&self.inotify, id);
            }
        }
        outcome.map(drop)
    }

    fn watch(&self, path: &Path, events: WatchFlags) {
        let mut journals = self.journals();
        let Some(journal) = &mut journals.next else { return };
        // If a file has just become a folder, or the reverse, the events of the other kind must stay.
        match inotify::add_watch(&self.inotify, self.root.join(path), events | WatchFlags::MASK_ADD) {
            Ok(id) => journal.add_watch(id, path),
            Err(Errno::NOSPC | Errno::NOMEM) => self.has_run_out.store(true, Relaxed),
            Err(_) => journal.add_unwatched(path),
        }
    }

    /// Empties the kernel's queue into the journals. Returns whether there was any event.
    pub fn read_events(&self) -> io::Result<bool> {
        let mut buffer = [MaybeUninit::uninit(); 64 << 10];
        let mut reader = inotify::Reader::new(&self.inotify, &mut buffer);
        let mut has_any = false;
        loop {
            match reader.next() {
                Ok(event) => self.note(&event),
                Err(Errno::AGAIN) => return Ok(has_any),
                Err(Errno::INTR) => continue,
                Err(error) => return Err(error.into()),
            }
            has_any = true;
        }
    }

    fn note(&self, event: &Event) {
        let name = os::name_of(event.file_name().map_or(b"", |name| name.to_bytes()));
        let flags = event.events();
        for journal in self.journals().each() {
            if flags.contains(ReadFlags::QUEUE_OVERFLOW)
                || self.is_new_hard_link(journal, event, name.as_ref())
            {
                journal.note_loss();
            } else if !journal.paths_of(event.wd()).is_empty() {
                journal.note(event.wd(), name.as_ref());
                // Each of these can bring any number of files into a search.
                if flags.contains(ReadFlags::ISDIR) || *name == *".gitignore" || *name == *".ignore" {
                    journal.note_large_change();
                }
            }
        }
    }

    /// Where files have no watches of their own, nothing tells which of them has got another name.
    fn is_new_hard_link(&self, journal: &Journal, event: &Event, name: &Path) -> bool {
        let is_arrival = event.events().intersects(ReadFlags::CREATE | ReadFlags::MOVED_TO);
        let is_linked = |folder: &[u8]| {
            let stamp = Folder::CURRENT.stamp(&self.root.join(os::name_of(folder)).join(name));
            stamp.is_ok_and(|stamp| stamp.kind == Kind::File && stamp.links > 1)
        };
        is_arrival
            && journal.coverage == Coverage::Folders
            && journal.paths_of(event.wd()).iter().any(|path| is_linked(path))
    }

    /// Makes an event of anything being deleted from a folder outside the tree.
    pub fn wake_on_deletion_in(&self, folder: &Path) -> io::Result<WatchId> {
        Ok(inotify::add_watch(&self.inotify, folder, WatchFlags::DELETE)?)
    }
}

impl Observer for Watches {
    fn before_folder(&self, path: &Path, folder: &Folder) {
        if folder.holds_stored_files() {
            self.watch(path, FOLDER_EVENTS);
        } else if let Some(journal) = &mut self.journals().next {
            // A network file system reports only the changes that this machine makes.
            journal.add_unwatched(path);
        }
    }

    fn before_file(&self, folder: &Path, name: &Path) {
        if self.journals().next.as_ref().is_some_and(|journal| journal.coverage == Coverage::FoldersAndFiles)
        {
            self.watch(&folder.join(name), FILE_EVENTS);
        }
    }

    fn has_seen_a_write(&self, folder: &Path, name: &Path) -> bool {
        self.journals().current.as_ref().is_some_and(|(_, journal)| journal.has_change_to(&folder.join(name)))
    }
}

/// How many watches all of this user's programs may have together.
fn watch_limit() -> usize {
    // The second is that of a container, which may be lower.
    let limits = ["/proc/sys/fs/inotify/max_user_watches", "/proc/sys/user/max_inotify_watches"];
    limits
        .iter()
        .filter_map(|path| std::fs::read_to_string(path).ok()?.trim().parse().ok())
        .min()
        .unwrap_or(0)
}
