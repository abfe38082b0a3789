//! Folders of the shapes that cost a search the most.

use super::{LARGE, fill, gzip};
use fastrand::Rng;
use std::path::Path;
use std::{fs, io};

/// Hands out a text in pieces of whole lines, from its start again when it runs out.
fn pieces(text: &str) -> impl FnMut(usize) -> String {
    let mut lines = text.lines().cycle();
    move |len| fill(len, || lines.next().unwrap_or_default().into())
}

/// An ignore file above the corpus must not hide a folder's files.
fn make_repository(folder: &Path) -> io::Result<()> {
    fs::create_dir_all(folder.join(".git"))
}

/// Very many small logs, and a few huge ones among them.
pub fn small_files(folder: &Path, log: &str, random: &mut Rng) -> io::Result<()> {
    make_repository(folder)?;
    let mut piece = pieces(log);
    for number in 0..40_000 {
        let subfolder = folder.join(format!("{:03}", number / 200));
        fs::create_dir_all(&subfolder)?;
        let len = if number % 15_000 == 7_000 { LARGE / 2 } else { random.usize(100..2_000) };
        fs::write(subfolder.join(format!("{number}.log")), piece(len))?;
    }
    Ok(())
}

/// One folder with all its files side by side.
pub fn flat(folder: &Path, text: &str, count: usize, len: usize) -> io::Result<()> {
    fs::create_dir_all(folder)?;
    let mut piece = pieces(text);
    (0..count).try_for_each(|number| fs::write(folder.join(format!("{number}.txt")), piece(len)))
}

pub fn rotated_logs(folder: &Path, log: &str) -> io::Result<()> {
    fs::create_dir_all(folder)?;
    let mut piece = pieces(log);
    (1..=60).try_for_each(|day| fs::write(folder.join(format!("log.{day}.gz")), gzip(&piece(LARGE / 100))?))
}

/// Packages that hold packages, each with an ignore file and few files to a folder.
pub fn packages(folder: &Path, code: &str, count: usize, random: &mut Rng) -> io::Result<()> {
    const RULES: &str = "*.log\n*.tmp\n/dist/\ncoverage/\n.cache\n**/*.min.js\n*.sw[op]\n!keep.log\n";
    make_repository(folder)?;
    let mut piece = pieces(code);
    let mut packages = vec![folder.to_owned()];
    for number in 0..count {
        // A late package is the likelier parent, which makes the tree deep.
        let parent = &packages[random.usize(packages.len() / 2..packages.len())];
        let package = parent.join(format!("modules/package-{number}"));
        for (subfolder, name) in
            [("src", "index.js"), ("src", "types.ts"), ("test", "all.js"), ("dist", "a.js")]
        {
            fs::create_dir_all(package.join(subfolder))?;
            fs::write(package.join(subfolder).join(name), piece(random.usize(200..8_000)))?;
        }
        fs::write(package.join(".gitignore"), format!("{RULES}/out-{number}\n"))?;
        packages.push(package);
    }
    Ok(())
}
