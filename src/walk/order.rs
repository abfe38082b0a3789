//! Other orders than the walk's own. They need the whole walk to be over before any file is searched.

use super::batch::{Batch, Step};
use super::folder::Listing;
use super::options::{Options, Order, SortKey};
use super::target::Target;
use super::work::{BATCH, Work};
use std::time::SystemTime;

/// Does the work of a walk, and returns the same files in this order. Ties keep the walk's order.
pub fn sorted(work: Vec<Work>, order: Order, options: &Options) -> Listing {
    let mut listing = Listing::default();
    let mut targets = all_targets(work, options, &mut listing);
    // Reversing before and after a stable sort turns the order round, but not that of ties.
    if order.is_descending && order.key != SortKey::Path {
        targets.reverse();
    }
    if order.key == SortKey::Path {
        targets.sort_by(|a, b| a.path.cmp(&b.path));
    } else {
        // A file whose time is unknown comes after all others.
        targets.sort_by_cached_key(|target| time_of(target, order.key).ok_or(()));
    }
    if order.is_descending {
        targets.reverse();
    }

    let mut targets = targets.into_iter().peekable();
    while targets.peek().is_some() {
        listing.work.push(Work::Batch(Batch::of_targets(targets.by_ref().take(BATCH).collect())));
    }
    listing
}

/// Walks on this thread. What else turns up goes to `listing`.
fn all_targets(mut work: Vec<Work>, options: &Options, listing: &mut Listing) -> Vec<Target> {
    let mut targets = Vec::new();
    // A stack, with the next piece last.
    work.reverse();
    while let Some(piece) = work.pop() {
        match piece {
            Work::Folder(folder) => {
                let mut inner = folder.list(options);
                listing.ignored += inner.ignored;
                listing.problems.append(&mut inner.problems);
                work.extend(inner.work.into_iter().rev());
            }
            Work::Batch(mut batch) => {
                let Some(step) = batch.next(options) else { continue };
                work.push(Work::Batch(batch));
                match step {
                    Step::Input(target) => targets.push(target),
                    Step::Folder(folder) => work.push(Work::Folder(folder)),
                    Step::Failed(path, problem) => listing.problems.push((path, problem)),
                    Step::Skipped => {}
                }
            }
        }
    }
    targets
}

fn time_of(target: &Target, key: SortKey) -> Option<SystemTime> {
    let metadata = target.path.metadata().ok()?;
    match key {
        SortKey::Path => None,
        SortKey::Modified => metadata.modified().ok(),
        SortKey::Accessed => metadata.accessed().ok(),
        SortKey::Created => metadata.created().ok(),
    }
}
