//! Builds an index, or brings one up to date. Building is an update with nothing to keep.
//!
//! 1. The [`survey`] walks the tree, and takes the stamp of each folder and file.
//! 2. [`reuse`] chooses the old segments that are still worth keeping.
//! 3. The other files are [`read`], and their signatures go into new segments.
//! 4. The new catalog is written, and one rename makes it the index.
//!
//! Until that rename the old index stays whole and in use, so an update may fail or be killed at any point.

mod progress;
mod read;
mod reuse;
mod survey;
mod write;

pub use progress::Progress;
pub use survey::{Observer, Unobserved};

use super::clock::{now, random_id};
use super::format::{Catalog, Content, Segment, Summary};
use super::store::{Store, about};
use rayon::ThreadPoolBuilder;

use std::io;

/// Signatures wait in memory until they fill a segment, so this bounds what building takes.
const SEGMENT_BYTES: usize = 192 << 20;

pub struct Update<'u> {
    pub store: &'u Store,
    pub observer: &'u dyn Observer,
    pub progress: &'u Progress,
    /// Zero is one for each core.
    pub threads: usize,
    pub segment_bytes: usize,
}

impl<'u> Update<'u> {
    pub fn new(store: &'u Store, progress: &'u Progress) -> Self {
        Self { store, observer: &Unobserved, progress, threads: 0, segment_bytes: SEGMENT_BYTES }
    }

    /// Returns the id of the new catalog.
    pub fn run(&self) -> io::Result<u64> {
        let _lock = self.store.lock_for_update()?;
        let pool = ThreadPoolBuilder::new().num_threads(self.threads).build().map_err(io::Error::other)?;
        let outcome = pool.install(|| self.replace_catalog());
        // Whichever catalog is in use now, nothing else is needed. One that cannot be read needs nothing.
        let catalog = Catalog::open(&self.store.catalog_path());
        self.store
            .tidy(catalog.iter().flat_map(|catalog| &catalog.summary.segments).map(|segment| segment.id));
        outcome
    }

    fn replace_catalog(&self) -> io::Result<u64> {
        // Whatever is wrong with the old one, building from nothing mends it.
        let old = self.store.open_catalog().ok();
        let mut tree = survey::survey(self.store, old.as_ref(), self.observer, self.progress)?;
        let mut segments: Vec<Segment> = match &old {
            Some(old) => reuse::keep_segments(self.store, old, &mut tree.files, self.segment_bytes),
            None => Vec::new(),
        };
        // Not all file systems of Windows let a file be replaced while it is open.
        drop(old);
        segments.extend(read::read_files(self.store, &mut tree, self.segment_bytes, self.progress)?);

        let id = random_id();
        let draft = self.store.draft_path();
        let ids_where = |test: fn(&survey::SurveyedFile) -> bool| {
            (0..).zip(&tree.files).filter(|(_, file)| test(file)).map(|(id, _)| id).collect()
        };
        let summary = |top| Summary {
            root: self.store.root.as_os_str().as_encoded_bytes().into(),
            built: now(),
            top,
            folders: tree.folders.len() as u32,
            segments,
            binary_files: ids_where(|file| file.content == Some(Content::Binary)),
            linked_files: ids_where(|file| file.is_linked),
        };
        write::write_catalog(&draft, id, &tree, summary)
            .and_then(|()| std::fs::rename(&draft, self.store.catalog_path()))
            .map_err(|error| about(&self.store.folder, &error))?;
        Ok(id)
    }
}
