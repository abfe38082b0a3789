//! Where indexes lie: a folder for each tree, in the user's cache.
//!
//! An index tells what private files hold, and a false one could hide a line. So its folder is
//! closed to other users, and one that is not is never read.

use super::clock::now;
use super::format::{Catalog, Fault, Pages, Segment};
use crate::os;
use etcetera::BaseStrategy;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use xxhash_rust::xxh3::xxh3_128;

/// The folder that holds the stores of all trees.
pub struct Cache(PathBuf);

impl Cache {
    /// It need not exist yet.
    pub fn of_user() -> io::Result<Self> {
        let named = std::env::var_os("XDG_CACHE_HOME").map(PathBuf::from).filter(|path| path.is_absolute());
        let native =
            || etcetera::base_strategy::choose_native_strategy().ok().map(|system| system.cache_dir());
        let base = named
            .or_else(native)
            .ok_or_else(|| io::Error::other("there is no cache folder: set XDG_CACHE_HOME"))?;
        Ok(Self::at(base.join("kgrep")))
    }

    pub fn at(folder: PathBuf) -> Self {
        Self(folder)
    }

    pub fn folder(&self) -> &Path {
        &self.0
    }

    pub fn is_trusted(&self) -> bool {
        os::is_private_folder(&self.0)
    }

    /// The store of the tree at this canonical path. It need not exist.
    pub fn store_of(&self, root: &Path) -> Store {
        let name = format!("{:032x}", xxh3_128(root.as_os_str().as_encoded_bytes()));
        Store { root: root.into(), folder: self.0.join(name) }
    }

    /// The stores of the trees that a canonical path lies in, the nearest first. The cache is trusted.
    pub fn stores_around(&self, path: &Path) -> impl Iterator<Item = Store> {
        path.ancestors().map(|root| self.store_of(root)).filter(|store| os::is_private_folder(&store.folder))
    }

    pub fn create_store(&self, root: &Path) -> io::Result<Store> {
        let store = self.store_of(root);
        self.create()?;
        os::make_private_folder(&store.folder).map_err(|error| about(&store.folder, &error))?;
        Ok(store)
    }

    pub fn create(&self) -> io::Result<()> {
        os::make_private_folder(&self.0).map_err(|error| about(&self.0, &error))
    }
}

/// The folder of one tree's index.
#[derive(Clone)]
pub struct Store {
    /// The canonical path of the tree.
    pub root: PathBuf,
    pub folder: PathBuf,
}

impl Store {
    pub fn catalog_path(&self) -> PathBuf {
        self.folder.join("catalog")
    }

    /// Where a new catalog is written, before it takes the old one's place.
    pub fn draft_path(&self) -> PathBuf {
        self.folder.join("catalog.new")
    }

    pub fn segment_path(&self, id: u64) -> PathBuf {
        self.folder.join(format!("segment-{id:016x}"))
    }

    pub fn open_catalog(&self) -> Result<Catalog, Fault> {
        let catalog = Catalog::open(&self.catalog_path())?;
        if catalog.summary.root != self.root.as_os_str().as_encoded_bytes() {
            Err(Fault::Damaged)
        } else if now() < catalog.summary.built {
            // A file could now change and get its old stamp again.
            Err(Fault::ClockWentBack)
        } else {
            Ok(catalog)
        }
    }

    pub fn open_segment(&self, segment: &Segment) -> Result<Pages, Fault> {
        let pages = Pages::open(&self.segment_path(segment.id))?;
        if pages.id == segment.id { Ok(pages) } else { Err(Fault::Damaged) }
    }

    /// Waits until no other process updates this index, and keeps them out until the file is closed.
    pub fn lock_for_update(&self) -> io::Result<File> {
        let path = self.folder.join("update.lock");
        let lock = os::create_private_file(&path).and_then(|file| file.lock().map(|()| file));
        lock.map_err(|error| about(&path, &error))
    }

    /// Deletes what earlier updates have left: all segments but these, and a catalog that was never finished.
    pub fn tidy(&self, segments: impl Iterator<Item = u64>) {
        let kept: Vec<PathBuf> = segments.map(|id| self.segment_path(id)).collect();
        for entry in fs::read_dir(&self.folder).into_iter().flatten().flatten() {
            let is_segment = entry.file_name().as_encoded_bytes().starts_with(b"segment-");
            if (is_segment && !kept.contains(&entry.path())) || entry.path() == self.draft_path() {
                // It only takes up room, and the next update tries again.
                _ = fs::remove_file(entry.path());
            }
        }
    }
}

/// An error with the path that it is about.
pub fn about(path: &Path, error: &io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("{}: {}", path.display(), os::describe(error)))
}
