//! The body of the fuzz target for the format's reader.

use super::format::PageWriter;
use super::search::{Demand, Guided, Indexes, Question};
use super::store::Cache;
use crate::matcher::{Case, Required};
use crate::walk::{Options, Subfolder};
use std::path::Path;

/// Makes these bytes the content of the catalog for the tree at `root`, and walks the tree by it.
/// They get valid checksums, which would otherwise keep them from all of the reader but its first lines.
pub fn walk_by_catalog(content: &[u8], root: &Path, cache: &Path) {
    let store = Cache::at(cache.into()).create_store(root).expect("the cache can be written");
    let write = || {
        let mut writer = PageWriter::create(&store.catalog_path(), 1)?;
        writer.append(content)?;
        writer.finish()
    };
    write().expect("the catalog can be written");

    let required = Box::new(|| Required::text(b"needle", Case::Exact));
    let question = Question { required, demand: Demand::Totals, skips_binary: true, output_changed: None };
    let indexes = Indexes::in_cache(question, Cache::at(cache.into()));
    let Some(top) = indexes.position_of(root) else { return };
    let mut folders = vec![(Subfolder::operand(root.into()), Box::new(top))];
    // A catalog may name a folder `.`, and so lead in a circle.
    for _ in 0..100 {
        let Some((folder, position)) = folders.pop() else { break };
        for work in position.list(&folder, &Options::of_code_search()).listing.work {
            if let Guided::Folder(folder, position) = work {
                folders.push((folder, position));
            }
        }
    }
}

/// The same, with a tree and a cache in the temporary folder. The root's path is put where a summary
/// has it, since no fuzzer would guess that.
#[cfg(fuzzing)]
pub fn catalog(data: &[u8]) {
    let scratch = std::env::temp_dir().join(format!("kgrep-fuzz-{}", std::process::id()));
    std::fs::create_dir_all(scratch.join("tree/a")).expect("the temporary folder can be written");
    let root = scratch.join("tree").canonicalize().expect("it has just been made");
    let (records, summary) = data.split_at(data.len() / 2);
    let path = postcard::to_allocvec(root.as_os_str().as_encoded_bytes()).expect("bytes can be encoded");
    let content = [records, &path, summary, &(records.len() as u64).to_le_bytes()].concat();
    walk_by_catalog(&content, &root, &scratch.join("cache"));
}
