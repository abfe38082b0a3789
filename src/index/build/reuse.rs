//! Chooses the segments of the old index that the new one keeps.
//!
//! A segment is never rewritten. The column of a file that has changed stays in it, unused. To get rid
//! of a segment, its other files are simply read again. That happens when much of it is unused, and
//! when it is small beside what must be read anyway. So there are few segments, and as in a
//! log-structured store each file is read again only a logarithmic number of times.

use super::survey::SurveyedFile;
use crate::index::format::{Catalog, Content, FileId, Segment, Slab};
use crate::index::store::Store;

/// The share of a segment that must still be in use.
const LEAST_IN_USE: f64 = 0.75;

/// A segment with no more text than this is merged by any update that reads a file.
const SMALL_TEXT: u64 = 1 << 20;

/// An old segment, with its columns renumbered.
struct Candidate {
    segment: Segment,
    /// The size of all its signatures, and of those still in use.
    bytes: u64,
    bytes_in_use: u64,
    /// The size of the files that would have to be read in its place.
    text: u64,
}

/// Gives each file that need not be read again its old content.
pub fn keep_segments(
    store: &Store,
    old: &Catalog,
    files: &mut [SurveyedFile],
    segment_bytes: usize,
) -> Vec<Segment> {
    let mut new_ids: Vec<Option<FileId>> = vec![None; old.file_count()];
    for (id, file) in (0..).zip(files.iter_mut()) {
        let Some(record) = file.old else { continue };
        if let Some(new_id) = new_ids.get_mut(record.id as usize) {
            *new_id = Some(id);
        }
        // These have no signature that could be lost.
        if matches!(record.content, Content::Binary | Content::Opaque) {
            file.content = Some(record.content);
        }
    }

    let mut candidates: Vec<Candidate> =
        old.summary.segments.iter().map(|segment| renumber(segment, &new_ids, files)).collect();
    candidates.retain(|candidate| {
        candidate.bytes_in_use as f64 >= LEAST_IN_USE * candidate.bytes as f64
            && is_sound(store, &candidate.segment)
    });

    // Merge the smallest first, since each makes the next more likely to be worth it.
    candidates.sort_by_key(|candidate| candidate.text);
    let text_without_content: u64 =
        files.iter().filter(|file| file.content.is_none()).map(|file| file.len).sum();
    let mut text_to_read = text_without_content.saturating_sub(candidates.iter().map(|kept| kept.text).sum());
    candidates.retain(|candidate| {
        let is_full = candidate.bytes > segment_bytes as u64 / 2;
        let is_merged = !is_full && text_to_read > 0 && candidate.text <= text_to_read.max(SMALL_TEXT);
        text_to_read += if is_merged { candidate.text } else { 0 };
        !is_merged
    });

    let segments: Vec<Segment> = candidates.into_iter().map(|candidate| candidate.segment).collect();
    for id in segments.iter().flat_map(|segment| &segment.slabs).flat_map(Slab::files).flatten() {
        let file = &mut files[id as usize];
        file.content = file.old.map(|record| record.content);
    }
    segments
}

fn renumber(old: &Segment, new_ids: &[Option<FileId>], files: &[SurveyedFile]) -> Candidate {
    let mut candidate =
        Candidate { segment: Segment { id: old.id, slabs: Vec::new() }, bytes: 0, bytes_in_use: 0, text: 0 };
    for slab in &old.slabs {
        let slab = Slab::new(slab.offset, slab.rows, slab.files().map(|id| *new_ids.get(id? as usize)?));
        let signature_bytes = u64::from(slab.rows / 8);
        candidate.bytes += signature_bytes * slab.files().len() as u64;
        for id in slab.files().flatten() {
            candidate.bytes_in_use += signature_bytes;
            candidate.text += files[id as usize].len;
        }
        candidate.segment.slabs.push(slab);
    }
    candidate
}

/// Damage that an update kept would slow every search for good.
fn is_sound(store: &Store, segment: &Segment) -> bool {
    store.open_segment(segment).and_then(|pages| pages.verify()).is_ok()
}
