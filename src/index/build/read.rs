//! Reads the files that have no signature yet, on all cores, and writes theirs to new segments.

use super::progress::Progress;
use super::survey::{SurveyedFile, Tree};
use crate::index::clock;
use crate::index::format::grams::{self, GramSet};
use crate::index::format::{Content, Digest, FileId, Segment, Signature, write_segment};
use crate::index::store::{Store, about};
use crate::input::{Compression, Decoding, UTF_8_MARK};
use crate::os::{Folder, Stamp};
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// A file is read this much at a time, so its size does not matter.
const CHUNK: usize = 128 << 10;

/// A NUL this early lies in the first chunk of any search, so it is seen before a line is shown.
const EARLY: usize = 1 << 10;

/// Gives each file its content.
pub fn read_files(
    store: &Store,
    tree: &mut Tree,
    segment_bytes: usize,
    progress: &Progress,
) -> io::Result<Vec<Segment>> {
    let unread: Vec<FileId> =
        (0..).zip(&tree.files).filter(|(_, file)| file.content.is_none()).map(|(id, _)| id).collect();
    let unread_files = || unread.iter().map(|&id| &tree.files[id as usize]);
    progress.bytes_to_read.store(unread_files().map(|file| file.len).sum(), Relaxed);
    clock::wait_briefly_for(unread_files().map(|file| file.reliable_from));

    let root = Folder::CURRENT.open_folder(&store.root).map_err(|error| about(&store.root, &error))?;
    let next = AtomicUsize::new(0);
    let mut segments = Vec::new();
    while next.load(Relaxed) < unread.len() {
        // Each thread takes one file after another, until together they have filled a segment.
        let filled = AtomicUsize::new(0);
        let readings = rayon::broadcast(|_| {
            let mut reader = Reader { grams: GramSet::new(), buffer: Vec::new() };
            let mut readings = Vec::new();
            while filled.load(Relaxed) < segment_bytes
                && let Some(&id) = unread.get(next.fetch_add(1, Relaxed))
            {
                let file = &tree.files[id as usize];
                let reading = reader.read(&root, &tree.path_of(file), file);
                filled.fetch_add(reading.signature.as_ref().map_or(0, Signature::bytes), Relaxed);
                progress.bytes_read.fetch_add(file.len, Relaxed);
                progress.files_read.fetch_add(1, Relaxed);
                readings.push((id, reading));
            }
            readings
        });

        let mut signatures = Vec::new();
        for (id, reading) in readings.into_iter().flatten() {
            let file = &mut tree.files[id as usize];
            file.content = Some(reading.content);
            file.stamp = reading.stamp;
            signatures.extend(reading.signature.map(|signature| (id, signature)));
        }
        if !signatures.is_empty() {
            let id = clock::random_id();
            let segment = write_segment(&store.segment_path(id), id, signatures);
            segments.push(segment.map_err(|error| about(&store.folder, &error))?);
        }
    }
    Ok(segments)
}

struct Reading {
    content: Content,
    signature: Option<Signature>,
    /// The stamp that vouches for the other two.
    stamp: Digest,
}

struct Reader {
    grams: GramSet,
    buffer: Vec<u8>,
}

impl Reader {
    fn read(&mut self, root: &Folder, path: &Path, file: &SurveyedFile) -> Reading {
        let is_racy = clock::now() < file.reliable_from;
        // Each search will try such a file for itself, and so will the next update.
        let unknown = Reading { content: Content::Opaque, signature: None, stamp: Digest::UNRELIABLE };
        let Ok(mut opened) = root.open_file(path) else { return unknown };
        // The path may lead to something else by now. A later change shows in the stamp.
        if !Stamp::of(&opened).is_ok_and(|stamp| Digest::of(&stamp) == file.stamp) {
            return unknown;
        }
        let Ok(content) = self.collect_grams(&mut opened, path, file.len) else { return unknown };
        let is_text = matches!(content, Content::Text | Content::MarkedText);
        Reading {
            content,
            signature: is_text.then(|| Signature::of(self.grams.grams())),
            stamp: if is_racy { Digest::UNRELIABLE } else { file.stamp },
        }
    }

    /// Tells what a file holds. Of a text, it leaves the grams in the set.
    fn collect_grams(&mut self, file: &mut File, path: &Path, len: u64) -> io::Result<Content> {
        self.grams.clear();
        self.buffer.clear();
        let mut total = self.read_chunk(file)?;
        if Compression::is_suggested(path, &self.buffer)
            || Decoding::GUESS.foreign_encoding(&self.buffer).is_some()
        {
            return Ok(Content::Opaque);
        }
        if self.buffer.iter().take(EARLY).any(|&byte| byte == 0) {
            return Ok(Content::Binary);
        }
        let content = if self.buffer.starts_with(UTF_8_MARK) { Content::MarkedText } else { Content::Text };

        let mut is_last = total < CHUNK;
        loop {
            let Some(text) = whole_characters(&self.buffer, is_last) else { return Ok(Content::Opaque) };
            self.grams.add_text(text);
            if is_last {
                // A size that is not true is the mark of a file whose stamp is not true either.
                return Ok(if total as u64 == len { content } else { Content::Opaque });
            }
            // The last characters stay, for the grams that lie across the two chunks.
            let kept_from = text.char_indices().nth_back(grams::LONGEST).map_or(0, |(at, _)| at);
            self.buffer.drain(..kept_from);
            let added = self.read_chunk(file)?;
            total += added;
            is_last = added < CHUNK;
        }
    }

    /// Appends a chunk, which is short only at the file's end.
    fn read_chunk(&mut self, file: &mut File) -> io::Result<usize> {
        self.buffer.reserve(CHUNK);
        file.take(CHUNK as u64).read_to_end(&mut self.buffer)
    }
}

/// A chunk as text, without a character that the next chunk completes. Nothing if it is not text.
fn whole_characters(chunk: &[u8], is_last: bool) -> Option<&str> {
    if memchr::memchr(0, chunk).is_some() {
        return None;
    }
    match simdutf8::compat::from_utf8(chunk) {
        Err(error) if error.error_len().is_none() && !is_last => {
            str::from_utf8(&chunk[..error.valid_up_to()]).ok()
        }
        outcome => outcome.ok(),
    }
}
