//! Finds the index around each folder that a search names.

use super::guide::Guide;
use super::position::Position;
use super::question::Question;
use crate::index::store::{Cache, Store};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

/// How a search knew that the files which it did not read were unchanged.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Freshness {
    /// It used no index.
    None,
    Checked,
    Watched,
}

impl Freshness {
    pub fn name(self) -> &'static str {
        match self {
            Self::None => "none",
            Self::Checked => "checked",
            Self::Watched => "watched",
        }
    }
}

/// Each root that has been tried, with its guide if its index could be used.
type Opened = Vec<(PathBuf, Option<Arc<Guide>>)>;

pub struct Indexes<'q> {
    question: Question<'q>,
    /// It is looked for when the first folder turns up, so a search of files pays nothing.
    cache: OnceLock<Option<Cache>>,
    opened: Mutex<Opened>,
}

impl<'q> Indexes<'q> {
    pub fn new(question: Question<'q>) -> Self {
        Self { question, cache: OnceLock::new(), opened: Mutex::default() }
    }

    #[cfg(any(test, fuzzing))]
    pub fn in_cache(question: Question<'q>, cache: Cache) -> Self {
        Self { cache: Some(cache).into(), ..Self::new(question) }
    }

    /// Where a folder lies in the nearest index that knows it.
    pub fn position_of(&self, folder: &Path) -> Option<Position> {
        let cache = self.cache.get_or_init(|| Cache::of_user().ok().filter(Cache::is_trusted)).as_ref()?;
        let folder = folder.canonicalize().ok()?;
        let position_in =
            |store: Store| Position::at(self.guide(&store)?, folder.strip_prefix(&store.root).ok()?);
        cache.stores_around(&folder).find_map(position_in)
    }

    fn guide(&self, store: &Store) -> Option<Arc<Guide>> {
        let mut opened = self.lock();
        if let Some((_, guide)) = opened.iter().find(|(root, _)| *root == store.root) {
            return guide.clone();
        }
        // An index that cannot be used costs only time. `--index=status` says what is wrong with it.
        let guide = Guide::open(store, &self.question).ok().map(Arc::new);
        opened.push((store.root.clone(), guide.clone()));
        guide
    }

    /// Of several indexes, it is that of the slowest.
    pub fn freshness(&self) -> Freshness {
        let opened = self.lock();
        let watched = opened.iter().filter_map(|(_, guide)| Some(guide.as_ref()?.is_watched));
        match watched.min() {
            None => Freshness::None,
            Some(false) => Freshness::Checked,
            Some(true) => Freshness::Watched,
        }
    }

    fn lock(&self) -> MutexGuard<'_, Opened> {
        self.opened.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
