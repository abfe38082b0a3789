use super::build::{Progress, Update};
use super::format::grams::{self, Gram, GramSet};
use super::format::{
    Body, Catalog, CatalogWriter, Content, Fault, Pages, Signature, SlabReader, write_segment,
};
use super::fuzzing::walk_by_catalog;
use super::search::{Formula, candidates};
use super::store::{Cache, Store};
use crate::matcher::{Case, Required};
use crate::syntax::{Encoding, fold_char};
use fastrand::Rng;
use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use tempfile::TempDir;

struct Scratch {
    store: Store,
    _folder: TempDir,
}

impl Scratch {
    fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let root = folder.path().canonicalize().unwrap().join("tree");
        fs::create_dir_all(root.join("sub")).unwrap();
        Self { store: Cache::at(root.with_file_name("cache")).create_store(&root).unwrap(), _folder: folder }
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.store.root.join(name), text).unwrap();
    }

    /// Returns the new catalog, and how many files were read for it.
    fn update(&self, segment_bytes: Option<usize>) -> (Catalog, u64) {
        let progress = Progress::default();
        let mut update = Update::new(&self.store, &progress);
        update.segment_bytes = segment_bytes.unwrap_or(update.segment_bytes);
        update.run().unwrap();
        (self.store.open_catalog().unwrap(), progress.files_read.into_inner())
    }
}

/// The names of the files in one folder of an index that may hold some text.
fn candidates_in(folder: &str, store: &Store, catalog: &Catalog, text: &str, case: Case) -> Vec<String> {
    let set = candidates(store, catalog, &Formula::of(&Required::text(text.as_bytes(), case))).unwrap();
    let mut buffer = Vec::new();
    let record = catalog.folder(&catalog.subtree(folder.as_ref()).unwrap(), &mut buffer).unwrap();
    let entries =
        record.entries.iter().filter(|entry| matches!(entry.body, Body::File(file) if set.contains(file.id)));
    entries.map(|entry| String::from_utf8(entry.name.into()).unwrap()).collect()
}

fn random_text(random: &mut Rng, len: usize) -> String {
    let letters: Vec<char> = "abcdefgABCK_01  \n(;éÉжЖ\u{212A}ſ語😀".chars().collect();
    (0..len).map(|_| letters[random.usize(..letters.len())]).collect()
}

#[test]
fn a_set_of_grams_is_the_list_of_them_without_repeats() {
    let mut random = Rng::with_seed(1);
    let mut set = GramSet::new();
    for len in 0..300 {
        let text = random_text(&mut random, len);
        let mut plain = Vec::new();
        grams::of_any_case(&text, &mut plain);
        grams::of_exact_case(&text, &mut plain);
        set.clear();
        set.add_text(&text);
        let mut found = set.grams().to_vec();
        found.sort_unstable();
        assert_eq!(found, Vec::from_iter(BTreeSet::from_iter(plain)));
    }
}

#[test]
fn the_rows_of_a_slab_say_what_each_signature_does() {
    let mut random = Rng::with_seed(2);
    let scratch = Scratch::new();
    let sets: Vec<Vec<Gram>> =
        (0..150).map(|file| (0..file * 7).map(|_| random.u32(..4_000)).collect()).collect();
    let signatures = (0..).zip(sets.iter().map(|set| Signature::of(set))).collect();
    let segment = write_segment(&scratch.store.segment_path(7), 7, signatures).unwrap();
    let plain: Vec<Signature> = sets.iter().map(|set| Signature::of(set)).collect();
    let pages = scratch.store.open_segment(&segment).unwrap();
    // With the second count, each slab is read whole.
    for (slab, gram_count) in segment.slabs.iter().flat_map(|slab| [(slab, 0), (slab, 1_000)]) {
        let mut reader = SlabReader::new(&pages, slab, gram_count).unwrap();
        for gram in 0..200 {
            let mut columns = vec![u8::MAX; reader.width];
            reader.keep_those_with(gram, &mut columns).unwrap();
            for (column, file) in slab.files().flatten().enumerate() {
                let is_kept = columns[column / 8] >> (column % 8) & 1 == 1;
                assert_eq!(is_kept, plain[file as usize].may_have(gram));
                assert!(is_kept || !sets[file as usize].contains(&gram));
            }
        }
    }
}

#[test]
fn a_file_is_a_candidate_for_each_piece_of_its_text() {
    let mut random = Rng::with_seed(3);
    for segment_bytes in [None, Some(500)] {
        let scratch = Scratch::new();
        let mut texts = vec![String::new(); 30];
        let mut ruled_out = 0;
        for round in 0..6 {
            for (name, text) in texts.iter_mut().enumerate().filter(|(name, _)| name % (round + 1) == 0) {
                *text = random_text(&mut random, 20 + 10 * name);
                scratch.write(&name.to_string(), text);
            }
            let (catalog, _) = scratch.update(segment_bytes);
            assert_eq!(catalog.summary.segments.len() > 1, segment_bytes.is_some());
            for (name, text) in texts.iter().enumerate() {
                let piece: String = text.chars().skip(random.usize(..10)).take(random.usize(1..12)).collect();
                for (piece, case) in
                    [(piece.replace('a', "A").replace('ж', "Ж"), Case::Folded), (piece, Case::Exact)]
                {
                    let found = candidates_in("", &scratch.store, &catalog, &piece, case);
                    assert!(found.contains(&name.to_string()), "{piece:?} in {text:?}");
                    ruled_out += texts.len() - found.len();
                }
            }
        }
        assert!(ruled_out > 4_000, "{ruled_out}");
    }
}

#[test]
fn text_that_lies_across_two_chunks_is_indexed() {
    let scratch = Scratch::new();
    let word = "ab😀\u{212A}Éxy_12";
    for shift in 0..20 {
        scratch.write(&format!("{shift:02}"), &("\n".repeat((128 << 10) - shift) + word));
    }
    let (catalog, _) = scratch.update(None);
    assert_eq!(candidates_in("", &scratch.store, &catalog, word, Case::Exact).len(), 20);
    assert_eq!(candidates_in("", &scratch.store, &catalog, "nowhere to be found", Case::Exact).len(), 0);
}

#[test]
fn an_update_reads_only_what_has_changed() {
    let scratch = Scratch::new();
    (0..20).for_each(|name| scratch.write(&name.to_string(), &"some filler\n".repeat(10_000)));
    assert_eq!(scratch.update(None).1, 20);
    assert_eq!(scratch.update(None).1, 0);
    scratch.write("7", "needle");
    let (catalog, files_read) = scratch.update(None);
    assert_eq!((files_read, catalog.summary.segments.len()), (1, 2));
    assert_eq!(candidates_in("", &scratch.store, &catalog, "needle", Case::Exact), ["7"]);
}

#[test]
fn an_index_from_the_future_is_neither_used_nor_kept() {
    let scratch = Scratch::new();
    scratch.write("file", "text");
    let (mut catalog, _) = scratch.update(None);
    catalog.summary.built += 3_600 * 1_000_000_000;
    let mut buffer = Vec::new();
    let mut writer = CatalogWriter::create(&scratch.store.draft_path(), 1).unwrap();
    catalog.summary.top.record =
        writer.add_folder(&catalog.folder(&catalog.summary.top, &mut buffer).unwrap()).unwrap();
    writer.finish(&catalog.summary).unwrap();
    drop(catalog);
    fs::rename(scratch.store.draft_path(), scratch.store.catalog_path()).unwrap();
    assert!(matches!(scratch.store.open_catalog(), Err(Fault::ClockWentBack)));
    assert_eq!(scratch.update(None).1, 1);
}

#[test]
fn no_catalog_makes_the_reader_panic() {
    let scratch = Scratch::new();
    ["one", "two", "sub/three"].iter().for_each(|name| scratch.write(name, "needle"));
    let (catalog, _) = scratch.update(None);
    let valid = catalog.pages.read(0..catalog.pages.len, &mut Vec::new()).unwrap().to_vec();
    let mut random = Rng::with_seed(4);
    for _ in 0..3_000 {
        let mut content = valid.clone();
        for _ in 0..random.usize(1..4) {
            let at = random.usize(..content.len());
            match random.usize(..4) {
                0 => content[at] = random.u8(..),
                1 => content[at] = random.u8(..4),
                2 => _ = content.splice(at..at, [0xFF; 4]),
                _ => _ = content.remove(at),
            }
        }
        walk_by_catalog(&content, &scratch.store.root, scratch.store.folder.parent().unwrap());
    }
}

/// A new version of Unicode may fold more characters, and then an old index would lack their grams.
#[test]
fn case_is_folded_as_in_format_1() {
    let folded: Vec<u8> = (0..0x2_0000).flat_map(|c| fold_char(c, Encoding::Utf8).to_le_bytes()).collect();
    assert_eq!(xxhash_rust::xxh3::xxh3_64(&folded), 3_331_217_407_295_459_814);
}

/// `tests/data/index-1` is an index of `/sample`, which had the files that are named below.
#[test]
fn an_index_of_format_1_opens_whole() {
    let scratch = Scratch::new();
    let store = Store { root: PathBuf::from("/sample"), folder: scratch.store.folder.clone() };
    for entry in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/index-1")).unwrap() {
        let source = entry.unwrap().path();
        let mut copy =
            crate::os::create_private_file(&store.folder.join(source.file_name().unwrap())).unwrap();
        std::io::copy(&mut fs::File::open(source).unwrap(), &mut copy).unwrap();
    }
    let catalog = Catalog::open(&store.catalog_path()).unwrap();
    catalog.pages.verify().unwrap();
    catalog
        .summary
        .segments
        .iter()
        .try_for_each(|segment| Pages::verify(&store.open_segment(segment)?))
        .unwrap();
    assert_eq!(catalog.summary.root, b"/sample");
    assert_eq!((catalog.file_count(), catalog.summary.folders, catalog.summary.top.visible.files), (7, 2, 6));

    let mut buffer = Vec::new();
    let top = catalog.folder(&catalog.summary.top, &mut buffer).unwrap();
    let content = |name: &str| match &top.entry(name.as_bytes()).unwrap().body {
        Body::File(file) => Some(file.content),
        _ => None,
    };
    let contents = ["logo.png", "marked.txt", "old.txt", "build.log"].map(content);
    assert_eq!(contents, [Some(Content::Binary), Some(Content::MarkedText), Some(Content::Opaque), None]);

    let in_source = |text, case| candidates_in("src", &store, &catalog, text, case);
    assert_eq!(in_source("resume_device", Case::Folded), ["pm.c", "pm.h"]);
    assert_eq!(in_source("RESUME_DEVICE", Case::Exact), ["pm.h"]);
    assert_eq!(in_source("out of memory", Case::Exact), ["pm.c"]);
    assert_eq!(in_source("ПРИВЕТ, МИР", Case::Folded), ["greeting.rs"]);
}
