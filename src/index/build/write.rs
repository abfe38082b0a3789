//! Turns a surveyed tree into a catalog.

use super::survey::{Role, SurveyedEntry, SurveyedFolder, Tree};
use crate::index::format::{
    Body, CatalogWriter, Census, Content, EntryRecord, FileId, FileRecord, FolderRecord, Subtree, Summary,
};
use crate::os::Kind;
use crate::walk::Verdict;
use std::collections::HashMap;
use std::io;
use std::path::{Path, PathBuf};

/// `summary` is given the subtree of the root.
pub fn write_catalog(
    path: &Path,
    id: u64,
    tree: &Tree,
    summary: impl FnOnce(Subtree) -> Summary,
) -> io::Result<()> {
    let mut writer = CatalogWriter::create(path, id)?;
    // In reverse each folder comes after those below it, whose subtrees wait here until it takes them.
    let mut written: HashMap<PathBuf, Subtree> = HashMap::new();
    for folder in tree.folders.iter().rev() {
        let entries = entry_records(tree, folder, &mut written);
        let mut subtree = Subtree { files: folder.first_file..folder.first_file, ..Subtree::default() };
        subtree.contains.exceptions = folder.is_exception;
        entries.iter().for_each(|entry| add_entry(&mut subtree, entry));
        subtree.record =
            writer.add_folder(&FolderRecord { stamp: folder.stamp, rules: folder.rules, entries })?;
        written.insert(folder.path.clone(), subtree);
    }
    let top = written.remove(Path::new("")).expect("a survey has its root");
    writer.finish(&summary(top))
}

fn entry_records<'t>(
    tree: &Tree,
    folder: &'t SurveyedFolder,
    written: &mut HashMap<PathBuf, Subtree>,
) -> Vec<EntryRecord<'t>> {
    let mut ids = folder.first_file..FileId::MAX;
    let record = |entry: &'t SurveyedEntry| {
        let body = match entry.role {
            Role::File => ids.next().map(|id| {
                let file = &tree.files[id as usize];
                let content = file.content.unwrap_or(Content::Opaque);
                Body::File(FileRecord { id, len: file.len, stamp: file.stamp, content })
            }),
            Role::Folder => {
                written.remove(&folder.path.join(&entry.name)).map(|subtree| Body::Folder(subtree.into()))
            }
            Role::Unindexed => None,
        };
        let body = body.unwrap_or(Body::Unindexed(entry.kind));
        EntryRecord { name: entry.name.as_encoded_bytes(), inode: entry.inode, verdict: entry.verdict, body }
    };
    folder.entries.iter().map(record).collect()
}

/// Adds an entry to what is known of its folder as a whole.
fn add_entry(subtree: &mut Subtree, entry: &EntryRecord) {
    let is_ignored = entry.verdict == Verdict::Ignored;
    let (visible, with_hidden) = match &entry.body {
        Body::File(file) => {
            subtree.files.end = subtree.files.end.max(file.id + 1);
            (file.census(), file.census())
        }
        Body::Folder(inner) => {
            subtree.files.end = subtree.files.end.max(inner.files.end);
            subtree.contains += inner.contains;
            (inner.visible, inner.with_hidden)
        }
        // A walk does not count these, not even as ignored.
        Body::Unindexed(Kind::Link) => return subtree.contains.links = true,
        Body::Unindexed(Kind::Pipe | Kind::Device) => return subtree.contains.devices = true,
        Body::Unindexed(Kind::File | Kind::Folder) => {
            subtree.contains.ignored_entries |= is_ignored;
            subtree.contains.exceptions |= !is_ignored;
            Default::default()
        }
    };
    let left_out = Census { ignored: 1, ..Census::default() };
    let is_hidden = entry.name.starts_with(b".") && entry.verdict == Verdict::None;
    subtree.visible += if is_ignored || is_hidden { left_out } else { visible };
    subtree.with_hidden += if is_ignored { left_out } else { with_hidden };
}
