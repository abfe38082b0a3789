//! One index, opened for one search.

use super::candidates::candidates;
use super::file_set::FileSet;
use super::question::{Demand, Formula, Question};
use crate::index::changes::{ChangedPaths, Trust};
use crate::index::format::{Catalog, Fault};
use crate::index::store::Store;
use crate::index::watch;

pub struct Guide {
    pub(super) catalog: Catalog,
    /// The files that may matter, if they are as they were.
    pub(super) candidates: FileSet,
    /// The files whose stamps are checked whatever a watcher says.
    pub(super) linked: FileSet,
    pub(super) changes: ChangedPaths,
    pub(super) root_trust: Trust,
    pub(super) is_watched: bool,
    pub(super) demand: Demand,
    /// The file that output goes to could be any of the files, and has a message even if it cannot match.
    pub(super) may_hold_output: bool,
}

impl Guide {
    pub fn open(store: &Store, question: &Question) -> Result<Self, Fault> {
        let catalog = store.open_catalog()?;
        let summary = &catalog.summary;
        // The watcher works out its answer while the signatures are read.
        let inquiry = watch::inquire(store, catalog.pages.id);
        let mut candidates = candidates(store, &catalog, &Formula::of(&(question.required)()))?;
        // How much of a binary file is searched cannot be told without reading it.
        if question.skips_binary && question.demand == Demand::Nothing {
            summary.binary_files.iter().for_each(|&id| candidates.remove(id));
        }
        let changes = inquiry.and_then(watch::Inquiry::changes);
        Ok(Self {
            candidates,
            linked: FileSet::of(catalog.file_count(), &summary.linked_files),
            root_trust: Trust::of_root(changes.as_ref()),
            is_watched: changes.is_some(),
            changes: changes.unwrap_or_default(),
            demand: question.demand,
            may_hold_output: question.output_changed.is_some_and(|changed| changed <= summary.built),
            catalog,
        })
    }
}
