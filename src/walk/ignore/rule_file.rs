//! One ignore file, read and ready to be asked.

use super::git_globs::{GitGlobs, is_disputed};
use super::options::Dialect;
use crate::input::{Decoding, UTF_8_MARK};
use crate::os::{self, Folder, Kind};
use crate::walk::problem::{Problem, Problems};
use crate::walk::small_file;
use gix_glob::pattern::Case;
use ignore::Match;
use ignore::gitignore::{Gitignore, GitignoreBuilder};
use std::path::Path;
use xxhash_rust::xxh3::xxh3_64_with_seed;

/// What ignore files say of an entry.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// No rule matches.
    None,
    Ignored,
    /// A rule with `!` matches, so it is taken even if it is hidden.
    Included,
}

/// The kinds of ignore files. Each overrules those before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Source {
    Extra,
    Global,
    Exclude,
    Gitignore,
    DotIgnore,
    Rgignore,
}

impl Source {
    pub fn is_gits(self) -> bool {
        matches!(self, Self::Global | Self::Exclude | Self::Gitignore)
    }
}

/// A folder from which rules start.
pub struct Location<'l> {
    pub folder: &'l Folder,
    /// As the user would write it.
    pub path: &'l Path,
    pub absolute: &'l Path,
}

/// How a file is to be read.
#[derive(Clone, Copy)]
pub struct Reading {
    pub source: Source,
    pub dialect: Dialect,
    pub case: Case,
}

pub struct RuleFile {
    pub source: Source,
    /// A hash of all that its verdicts depend on.
    pub fingerprint: u64,
    /// How much of an absolute path names the folder that the rules start from.
    base_len: usize,
    globs: Globs,
}

enum Globs {
    Git(GitGlobs),
    Ripgrep(Box<Gitignore>),
}

impl RuleFile {
    /// Returns nothing if there is no such file, or no rule in it.
    pub fn read(location: &Location, path: &Path, reading: Reading, problems: &mut Problems) -> Option<Self> {
        let mut complain =
            |line, cause| problems.push((location.path.join(path), Problem::BadRules { line, cause }));
        let Reading { source, dialect, case } = reading;
        let text = match small_file::read(location.folder, path) {
            Ok(None) if source == Source::Extra => Err("No such file or directory".into()),
            Ok(Some(text)) if source.is_gits() && Decoding::GUESS.foreign_encoding(&text).is_some() => {
                Err("git does not read UTF-16, so these rules have no effect".into())
            }
            outcome => outcome.map_err(|error| os::describe(&error)),
        };
        let text = text.map_err(|cause| complain(None, cause)).ok()??;

        // Where both agree git's way is taken: it is quicker to set up, and an index remembers it.
        let is_gits_way = source.is_gits() && (dialect == Dialect::Git || !is_disputed(&text));
        let base = location.absolute.join("");
        let manner = [source as u8, is_gits_way.into(), case as u8];
        let parts = [&manner, base.as_os_str().as_encoded_bytes(), &text];
        let fingerprint = parts.iter().fold(0, |seed, part| xxh3_64_with_seed(part, seed));

        let globs = if is_gits_way {
            Globs::Git(Some(GitGlobs::parse(&text, case)).filter(|globs| !globs.is_empty())?)
        } else {
            // The rules of an extra file meet paths as they are printed, which may be absolute.
            let root = if source == Source::Extra { location.absolute } else { Path::new(".") };
            let globs = ripgrep_globs(root, &Decoding::GUESS.apply(text), case, complain)?;
            Globs::Ripgrep(Box::new(globs))
        };
        Some(Self { source, fingerprint, base_len: base.as_os_str().len(), globs })
    }

    /// Takes an entry's path as it is printed, and its absolute path.
    pub fn verdict(&self, path: &Path, absolute: &Path, kind: Kind) -> Verdict {
        let is_folder = kind == Kind::Folder;
        let relative = match self.source {
            Source::Extra => path.as_os_str().into(),
            _ => os::tail(absolute.as_os_str(), self.base_len),
        };
        match &self.globs {
            Globs::Git(globs) => match globs.last_match(&os::with_slashes(&relative), Some(is_folder)) {
                None => Verdict::None,
                Some(rule) if rule.is_negative() => Verdict::Included,
                Some(_) => Verdict::Ignored,
            },
            Globs::Ripgrep(globs) => match globs.matched(Path::new(&relative), is_folder) {
                Match::None => Verdict::None,
                Match::Whitelist(_) => Verdict::Included,
                Match::Ignore(_) => Verdict::Ignored,
            },
        }
    }
}

/// A bad rule is complained of, with its line's number, and the others still count.
fn ripgrep_globs(
    root: &Path,
    text: &[u8],
    case: Case,
    mut complain: impl FnMut(Option<usize>, String),
) -> Option<Gitignore> {
    let mut builder = GitignoreBuilder::new(root);
    builder.case_insensitive(case == Case::Fold).expect("setting a flag succeeds");
    let lines = text.strip_prefix(UTF_8_MARK).unwrap_or(text).split(|&byte| byte == b'\n');
    for (number, line) in (1..).zip(lines) {
        let rule = Decoding::line_as_utf8(line.strip_suffix(b"\r").unwrap_or(line));
        if let Err(error) = builder.add_line(None, &rule) {
            complain(Some(number), error.to_string());
        }
    }
    let globs = builder.build().map_err(|error| complain(None, error.to_string())).ok()?;
    (!globs.is_empty()).then_some(globs)
}
