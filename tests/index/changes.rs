//! After each of many random changes, and with no pause, a random search is the same with the index
//! and without it.

use crate::common::{Random, link_to_folder};
use crate::tree::Tree;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::PathBuf;

const FOLDERS: &[&str] = &["", "a", "a/deep", "b", "c", ".hidden", "new", "new/deep"];
const FILES: &[&str] = &["0", "1", "x.c", "y.log", ".env", "z.gz"];
const WORDS: &[&str] =
    &["alpha_one", "ALPHA_ONE", "beta two", "gamma(three)", "délta", "ПЯТЬ", "\u{212A}elvin", "ab"];
const RULES: &[&str] = &["*.log\n", "deep/\n", "b\n", "!.env\n", "*\n", "*.c\n!x.c\n", "{0,1}\n", "[\n", ""];

const PATTERNS: &[&[&str]] = &[
    &["alpha_one"],
    &["-i", "alpha_one"],
    &["-w", "[A-Z]+_ONE"],
    &["beta two|délta"],
    &["-i", "пять|kelvin|DÉLTA"],
    &["alpha.*two"],
    &["-F", "gamma(three)", "--and", "beta"],
    &["alpha", "--not", "two"],
    &["-P", r"(?<=beta )two"],
    &["--multiline", r"one\s+beta"],
    &["--rule", r#""gamma" parens"#],
    &["--code", "gamma($A)"],
    &["ab"],
    &["nowhere"],
];

const OPTIONS: &[&[&str]] = &[
    &["-l"],
    &["-L"],
    &["-c"],
    &["-v", "-c"],
    // With more threads, how far the others have got shows in the figures.
    &["-q", "-j1"],
    &["-C1"],
    &["-r"],
    &["-R"],
    &["-a"],
    &["-z"],
    &["--json"],
    &["--stats"],
    &["--stats"],
    &["--hidden"],
    &["--hidden"],
    &["--no-ignore"],
    &["--follow"],
    &["--search-zip"],
    &["--encoding=none"],
    &["--encoding=utf-16le"],
    &["--encoding=utf-32le"],
    &["--max-depth=2"],
    &["--max-filesize=20"],
    &["-t", "c"],
    &["-g", "*.log"],
    &["-g", "!deep"],
    &["a"],
    &["./b/", "a/deep"],
];

/// The same under the name `rg`, with what only that has.
const RIPGREP_OPTIONS: &[&[&str]] = &[
    &["-c", "--include-zero"],
    &["--files-without-match"],
    &["--files-without-match", "-q", "-j1"],
    &["--json"],
    &["--stats"],
    &["--passthru"],
    &["--mmap"],
    &["--binary"],
    &["--pre", "rev"],
    &["-z"],
    &["-uu"],
    &["-.", "-L"],
    &["--no-ignore-parent"],
    &["--no-ignore-vcs"],
    &["--no-ignore-dot"],
    &["--no-ignore-global"],
    &["--no-require-git"],
    &["--ignore-file-case-insensitive"],
    &["--iglob", "*.LOG"],
    &["a"],
];

struct Mutator {
    tree: Tree,
    random: Random,
}

impl Mutator {
    fn folder(&mut self) -> PathBuf {
        self.tree.path(self.random.pick(&FOLDERS[1..]))
    }

    fn file(&mut self) -> PathBuf {
        self.tree.path(self.random.pick(FOLDERS)).join(self.random.pick(FILES))
    }

    fn file_or_folder(&mut self) -> [PathBuf; 2] {
        if self.random.one_in(2) { [self.file(), self.file()] } else { [self.folder(), self.folder()] }
    }

    fn outside(&mut self) -> PathBuf {
        self.tree.sandbox.folder().join(self.random.pick(&["outside", "elsewhere"]))
    }

    /// Some words, saved in one of the ways that people save them.
    fn content(&mut self) -> Vec<u8> {
        let random = &mut self.random;
        let text: String =
            (0..=random.below(3)).flat_map(|_| [random.pick(WORDS), random.pick(&[" ", "\n"])]).collect();
        match random.below(16) {
            0 => format!("\u{FEFF}{text}").into(),
            1 => format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
            2 => text.chars().map(|c| u8::try_from(c).unwrap_or(b'?')).collect(),
            3 => format!("{text}\0\0\x01").into(),
            4 => text.replace('\n', "\r").into(),
            5 => text.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
            6 => [text.as_bytes(), b"\n", &[0; 100_000]].concat(),
            _ => text.into(),
        }
    }

    /// Fails if what it happens to pick does not exist, or is in the way.
    fn change(&mut self) -> io::Result<()> {
        let file = self.file();
        match self.random.below(14) {
            0..3 => {
                fs::create_dir_all(file.parent().unwrap()).and_then(|()| fs::write(&file, self.content()))
            }
            3 => File::options().append(true).open(file)?.write_all(&self.content()),
            4 => {
                // Neither the size nor the time of modification shows this one.
                let before = file.metadata()?;
                let mut content = self.content();
                content.resize(before.len() as usize, b' ');
                fs::write(&file, content)?;
                File::options().write(true).open(file)?.set_modified(before.modified()?)
            }
            5 => {
                let [from, to] = self.file_or_folder();
                fs::rename(from, to)
            }
            6 => {
                let [one, other] = self.file_or_folder();
                let aside = self.tree.sandbox.folder().join("aside");
                fs::rename(&one, &aside)?;
                let swapped = fs::rename(&other, &one);
                fs::rename(aside, if swapped.is_ok() { other } else { one }).or(swapped)
            }
            7 if self.random.one_in(5) => fs::remove_dir_all(self.folder()),
            7 => fs::remove_file(file),
            8 => {
                let [target, link] = self.file_or_folder();
                link_to_folder(&target, &link)
            }
            9 => {
                // A write through another name, which may then be gone again.
                let link = if self.random.one_in(2) { self.outside() } else { self.file() };
                fs::hard_link(file, &link)?;
                fs::write(&link, self.content())?;
                if self.random.one_in(2) { fs::remove_file(link) } else { Ok(()) }
            }
            10 => fs::write(self.outside(), self.content()),
            #[cfg(unix)]
            11 => {
                let mode = self.random.pick(&[0o000, 0o644, 0o644]);
                fs::set_permissions(file, std::os::unix::fs::PermissionsExt::from_mode(mode))
            }
            _ => {
                let in_folder = self.tree.path(self.random.pick(FOLDERS)).join(self.random.pick(&[
                    ".gitignore",
                    ".gitignore",
                    ".ignore",
                    ".rgignore",
                ]));
                let beyond = [
                    self.tree.path(".git/info/exclude"),
                    self.tree.sandbox.home().join(".config/git/ignore"),
                ];
                let path =
                    if self.random.one_in(4) { beyond[self.random.below(2)].clone() } else { in_folder };
                fs::create_dir_all(path.parent().unwrap())?;
                fs::write(path, self.random.pick(RULES))
            }
        }
    }

    fn search(&mut self) -> Vec<&'static str> {
        let (name, patterns, options) =
            self.random.pick(&[("kgrep", PATTERNS, OPTIONS), ("rg", &PATTERNS[..6], RIPGREP_OPTIONS)]);
        let mut command = vec![name];
        command.extend(self.random.pick(patterns));
        for _ in 0..self.random.below(4) {
            command.extend(self.random.pick(options));
        }
        command
    }
}

fn hold_searches_equal(action: &str, freshness: &str) {
    let mut searches_with_output = 0;
    let mut searches_helped = 0;
    for seed in 0..16 {
        let mut mutator = Mutator { tree: Tree::new(), random: Random::with_seed(seed) };
        (0..40).for_each(|_| _ = mutator.change());
        mutator.tree.index(action);
        for step in 0..40 {
            while mutator.change().is_err() {}
            if mutator.random.one_in(8) {
                mutator.tree.index("update");
            }
            let command = mutator.search();
            println!("seed {seed}, step {step}");
            searches_with_output += usize::from(!mutator.tree.search(&command).is_empty());
            mutator.tree.search(&["kgrep", "-l", "-e", "alpha_one", "-e", "beta two"]);
        }
        searches_helped += usize::from(mutator.tree.figure("index", &["nowhere"]) == freshness);
    }
    assert!(searches_with_output > 100 && searches_helped >= 12, "{searches_with_output}, {searches_helped}");
}

#[test]
fn a_checked_index_is_never_stale() {
    hold_searches_equal("update", "checked");
}

#[test]
#[cfg(all(target_os = "linux", not(feature = "portable")))]
fn a_watched_index_is_never_stale() {
    hold_searches_equal("watch", "watched");
}

#[test]
fn a_file_with_an_early_nul_is_read_where_it_may_have_a_line() {
    let tree = Tree::new();
    tree.write("wide", "wanted\n".chars().flat_map(|c| u32::from(c).to_le_bytes()).collect::<Vec<u8>>());
    tree.write("padded", [&b"wanted\n"[..], &[0; 200_000]].concat());
    tree.index("update");
    assert_eq!(tree.search(&["kgrep", "--encoding=utf-32le", "wanted"]), "wide:wanted\n");
    assert!(tree.search(&["kgrep", "-al", "wanted"]).contains("padded"));
    tree.search(&["rg", "--mmap", "wanted"]);
}

#[test]
fn only_the_candidates_are_read() {
    let tree = Tree::indexed("update");
    for arguments in
        [&["needle"][..], &["-iw", "NEEDLE"], &["-L", "needle"], &["e", "--and", "needle"], &["needle", "a"]]
    {
        assert_eq!(tree.figure("files read", arguments), "1", "{arguments:?}");
    }
    assert_eq!(tree.figure("files read", &["-v", "needle"]), "40");
    assert_eq!(tree.figure("index", &["--no-index", "needle"]), "none");
    assert_eq!(tree.figure("index", &["--compat", "-r", "needle"]), "none");
}
