//! The files that the race searches: code and prose from a source tree, and the rest from a seed.

mod folders;
mod records;
mod scripts;

use fastrand::Rng;
use flate2::{Compression, write::GzEncoder};
use records::{NOUNS, bases, event, key, pick, request, table_row};
use std::collections::BTreeSet;
use std::fs;
use std::io::{self, Write};
use std::path::Path;

/// The size of each large file.
const LARGE: usize = 64 << 20;

/// A corpus is made anew if other code than this has made it.
const RECIPE: &str = concat!(
    include_str!("mod.rs"),
    include_str!("folders.rs"),
    include_str!("records.rs"),
    include_str!("scripts.rs")
);

/// Fills `folder`, unless it has been filled from the same tree before.
pub fn prepare(folder: &Path, tree: &Path) -> io::Result<()> {
    let has_same_tree = fs::read_link(folder.join("tree")).is_ok_and(|earlier| earlier == tree);
    if has_same_tree && fs::read_to_string(folder.join("recipe")).is_ok_and(|earlier| earlier == RECIPE) {
        return Ok(());
    }
    eprintln!("writing the corpus to {}", folder.display());
    if folder.exists() {
        fs::remove_dir_all(folder)?;
    }
    fs::create_dir_all(folder)?;
    let random = &mut Rng::with_seed(1);
    write_code(folder, &gather(tree, &["c", "rs"])?, random)?;
    write_prose(folder, &gather(tree, &["md", "rst"])?, random)?;
    write_logs(folder, random)?;
    write_data(folder, random)?;
    std::os::unix::fs::symlink(tree, folder.join("tree"))?;
    // Writing all this to the disk would take a core away from the race.
    std::process::Command::new("sync").status()?;
    // This comes last, as it marks the corpus as complete.
    fs::write(folder.join("recipe"), RECIPE)
}

fn write_code(folder: &Path, code: &str, random: &mut Rng) -> io::Result<()> {
    fs::write(folder.join("code.txt"), code)?;
    fs::write(folder.join("code-50k.txt"), head(code, 50 << 10))?;
    fs::write(folder.join("crlf.txt"), code.replace('\n', "\r\n"))?;
    let mut words = code.split_ascii_whitespace().cycle();
    let long_line = || words.by_ref().take(400_000).collect::<Vec<_>>().join(" ");
    fs::write(folder.join("minified.txt"), fill(LARGE, long_line))?;
    fs::write(folder.join("tiny.txt"), "[package]\nname = \"example\"\nversion = \"1.4.2\"\n")?;
    folders::flat(&folder.join("flat"), code, 5_000, 4_000)?;
    folders::packages(&folder.join("deep"), code, 2_000, random)?;
    folders::packages(&folder.join("project"), code, 40, random)
}

fn write_prose(folder: &Path, prose: &str, random: &mut Rng) -> io::Result<()> {
    fs::write(folder.join("prose.txt"), prose)?;
    fs::write(folder.join("cyrillic.txt"), scripts::in_cyrillic(prose))?;
    fs::write(folder.join("chinese.txt"), scripts::in_chinese(prose))?;
    let accented = scripts::with_accents(prose);
    fs::write(folder.join("accents.txt"), &accented)?;
    fs::write(folder.join("latin-1.txt"), scripts::in_latin_1(&accented))?;
    fs::write(folder.join("utf-16.txt"), scripts::in_utf_16(head(prose, LARGE / 2)))?;

    let is_word = |word: &&str| word.len() > 2 && word.bytes().all(|byte| byte.is_ascii_lowercase());
    let running: Vec<&str> = prose.split_ascii_whitespace().filter(is_word).take(2_000_000).collect();
    let distinct: BTreeSet<&str> = running.iter().copied().collect();
    let long: Vec<&str> = distinct.into_iter().filter(|word| word.len() > 5).collect();
    let mut some_of = |words: &[&str], count| list(count, || words[random.usize(..words.len())].into());
    fs::write(folder.join("words-300.txt"), some_of(&running, 300))?;
    fs::write(folder.join("words-30.txt"), some_of(&long, 30))?;
    fs::write(folder.join("words-10000.txt"), some_of(&long, 10_000))
}

fn write_logs(folder: &Path, random: &mut Rng) -> io::Result<()> {
    let log = fill(LARGE, || request(random));
    fs::write(folder.join("access.log"), &log)?;
    fs::write(folder.join("access-1m.log"), head(&log, 1 << 20))?;
    fs::write(folder.join("access-8m.log"), head(&log, 8 << 20))?;
    fs::write(folder.join("access.log.gz"), gzip(&log)?)?;
    fs::write(folder.join("access.log.zst"), zstd::encode_all(log.as_bytes(), 3)?)?;
    fs::write(folder.join("events.jsonl"), fill(LARGE, || event(random)))?;
    folders::small_files(&folder.join("small"), &log, random)?;
    folders::rotated_logs(&folder.join("rotated"), &log)?;
    let rule = || format!("/{}/{}[0-9]? HTTP/1\\.[01]", pick(random, &NOUNS), random.u32(1000..10_000));
    fs::write(folder.join("patterns-200.txt"), list(200, rule))
}

fn write_data(folder: &Path, random: &mut Rng) -> io::Result<()> {
    let dna = fill(LARGE, || bases(random, 70));
    fs::write(folder.join("dna.fa"), &dna)?;
    let mut reads = dna.lines().step_by(40).map(|line| line[30..50].into());
    fs::write(folder.join("primers-2000.txt"), list(2_000, || reads.next().unwrap_or_default()))?;
    fs::write(folder.join("keys.txt"), fill(LARGE / 2, || key(random)))?;
    fs::write(folder.join("keys-100000.txt"), list(100_000, || key(random)))?;
    fs::write(folder.join("table.csv"), fill(LARGE, || table_row(random)))?;
    let mut noise = vec![0; LARGE];
    random.fill(&mut noise);
    fs::write(folder.join("noise.bin"), noise)
}

/// The tree's files with these extensions, end to end, and again if they are too few.
fn gather(tree: &Path, extensions: &[&str]) -> io::Result<String> {
    let mut text = String::new();
    let walk = ignore::WalkBuilder::new(tree).sort_by_file_name(Ord::cmp).build();
    for entry in walk.flatten() {
        let is_wanted = entry.path().extension().is_some_and(|own| extensions.iter().any(|it| own == *it));
        if is_wanted && text.len() < LARGE {
            text += &fs::read_to_string(entry.path()).unwrap_or_default().replace(['\0', '\r'], "");
        }
    }
    if text.is_empty() {
        return Err(io::Error::other(format!("{} has no {extensions:?} files", tree.display())));
    }
    let mut lines = text.lines().cycle();
    Ok(fill(LARGE, || lines.next().unwrap_or_default().into()))
}

fn fill(len: usize, mut line: impl FnMut() -> String) -> String {
    let mut text = String::new();
    while text.len() < len {
        text += &(line() + "\n");
    }
    text
}

fn list(lines: usize, mut line: impl FnMut() -> String) -> String {
    (0..lines).map(|_| line() + "\n").collect()
}

/// The whole lines among the first `len` bytes.
fn head(text: &str, len: usize) -> &str {
    &text[..memchr::memrchr(b'\n', &text.as_bytes()[..len]).map_or(0, |end| end + 1)]
}

fn gzip(text: &str) -> io::Result<Vec<u8>> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(text.as_bytes())?;
    encoder.finish()
}
