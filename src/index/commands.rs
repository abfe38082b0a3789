//! What `--index` does to the index of a folder.
//!
//! A folder in an indexed tree stands for that tree, as it does for a search.

use super::build::{Progress, Update};
use super::clock::now;
use super::format::Fault;
use super::search::Freshness;
use super::store::{Cache, Store, about};
use super::watch;
use crate::os;
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

pub struct Status {
    pub root: PathBuf,
    pub figures: Result<Figures, String>,
}

pub struct Figures {
    pub freshness: Freshness,
    pub files: usize,
    /// On the disk.
    pub bytes: u64,
    pub age: Duration,
}

/// The index of one tree. It need not exist yet.
pub struct Index {
    cache: Cache,
    store: Store,
}

impl Index {
    /// That of the nearest indexed tree that has the folder, or else of the folder itself.
    pub fn of(folder: &Path) -> io::Result<Self> {
        let cache = Cache::of_user()?;
        let store = match folder.canonicalize() {
            Ok(real) if real.is_dir() => {
                let around =
                    cache.stores_around(&real).find(|store| store.root == real || has_folder(store, &real));
                around.filter(|_| cache.is_trusted()).unwrap_or_else(|| cache.store_of(&real))
            }
            Ok(_) => return Err(about(folder, &io::Error::other("Not a directory"))),
            // The index of a tree that is gone can still be removed.
            Err(error) => {
                Some(cache.store_of(&std::path::absolute(folder)?.components().collect::<PathBuf>()))
                    .filter(|store| store.folder.exists())
                    .ok_or_else(|| about(folder, &error))?
            }
        };
        Ok(Self { cache, store })
    }

    pub fn root(&self) -> &Path {
        &self.store.root
    }

    /// Builds it or brings it up to date. Zero `threads` are one for each core.
    pub fn update(&self, threads: usize, progress: &Progress) -> io::Result<()> {
        self.build(threads, progress)?;
        // A watcher can vouch only for an index that it has checked itself. If it fails, searches check.
        _ = watch::refresh(&self.store);
        Ok(())
    }

    /// The same, for a tree that is about to be [watched](Self::watch).
    pub fn build(&self, threads: usize, progress: &Progress) -> io::Result<()> {
        self.cache.create_store(self.root())?;
        let outcome = Update { threads, ..Update::new(&self.store, progress) }.run();
        if outcome.is_err() && !self.store.catalog_path().exists() {
            // An empty store would only hide that there is no index.
            _ = std::fs::remove_dir_all(&self.store.folder);
        }
        outcome.map(drop)
    }

    /// Leaves a watcher running, and returns once it is ready.
    pub fn watch(&self) -> io::Result<()> {
        watch::start(&self.store)
    }

    /// Is the watcher.
    pub fn serve(&self, when_ready: impl FnOnce()) -> io::Result<()> {
        // How many watches it takes depends on the number of files, which an index tells.
        if !self.is_trusted() || self.store.open_catalog().is_err() {
            self.build(0, &Progress::default())?;
        }
        watch::serve(&self.store, when_ready)
    }

    pub fn stop(&self) -> io::Result<()> {
        // Another user's lock could name any process.
        if self.is_trusted() { watch::stop(&self.store) } else { Ok(()) }
    }

    pub fn remove(&self) -> io::Result<()> {
        self.stop()?;
        match std::fs::remove_dir_all(&self.store.folder) {
            Err(error) if error.kind() != io::ErrorKind::NotFound => Err(about(&self.store.folder, &error)),
            _ => Ok(()),
        }
    }

    fn is_trusted(&self) -> bool {
        self.cache.is_trusted() && os::is_private_folder(&self.store.folder)
    }

    /// Returns nothing if there is no index. All of it is verified.
    pub fn status(&self) -> Option<Status> {
        self.store.catalog_path().symlink_metadata().ok()?;
        let figures = if self.is_trusted() {
            self.figures().map_err(|fault| fault.to_string())
        } else {
            Err(format!("other users have access to {}", self.store.folder.display()))
        };
        Some(Status { root: self.root().into(), figures })
    }

    fn figures(&self) -> Result<Figures, Fault> {
        let catalog = self.store.open_catalog()?;
        catalog.pages.verify()?;
        let mut bytes = catalog.pages.stored_len()?;
        for segment in &catalog.summary.segments {
            let pages = self.store.open_segment(segment)?;
            pages.verify()?;
            bytes += pages.stored_len()?;
        }
        let is_watched =
            watch::inquire(&self.store, catalog.pages.id).and_then(watch::Inquiry::changes).is_some();
        Ok(Figures {
            freshness: if is_watched { Freshness::Watched } else { Freshness::Checked },
            files: catalog.file_count(),
            bytes,
            age: Duration::from_nanos((now() - catalog.summary.built) as u64),
        })
    }
}

/// Whether an index has a folder, which it does not if that is ignored or new.
fn has_folder(store: &Store, folder: &Path) -> bool {
    let Ok(catalog) = store.open_catalog() else { return false };
    folder.strip_prefix(&store.root).is_ok_and(|path| catalog.subtree(path).is_some())
}

/// Returns true once in the user's life, so that they are told of the index no more often.
pub fn claim_the_one_hint() -> bool {
    let claim = |cache: Cache| {
        let mark = cache.folder().join("hinted");
        Ok::<_, io::Error>(
            !mark.exists() && cache.create().and_then(|()| os::create_private_file(&mark)).is_ok(),
        )
    };
    Cache::of_user().and_then(claim).unwrap_or(false)
}
