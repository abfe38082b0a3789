//! The ignore files that hold in a folder: its own, and those of the folders above it.
//!
//! As in ripgrep, `.ignore` files come first, the nearest first. Inside a git repository there
//! follow its `.gitignore` files, its `info/exclude`, and the user's global file. A repository inside
//! another starts afresh.

mod git_config;
mod git_rule;

use super::problem::{Problem, Problems};
use crate::input::{Decoding, UTF_8_MARK};
use crate::os::{self, Folder, Kind};
use git_config::GitConfig;
use ignore::Match;
use ignore::gitignore::{Gitignore, GitignoreBuilder};
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// No more than this is read of an ignore file, which may be a link to a device.
const LARGEST_FILE: u64 = 64 << 20;

/// The rules in force. In each list a later file overrules an earlier one.
#[derive(Clone, Default)]
pub struct Rules {
    own: Vec<RuleFile>,
    repository: Option<Repository>,
}

#[derive(Clone)]
struct Repository {
    files: Vec<RuleFile>,
    ignores_case: bool,
}

#[derive(Clone)]
struct RuleFile {
    globs: Arc<Gitignore>,
    /// How much of an absolute path names the folder that the rules start from.
    base_len: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Dialect {
    /// That of `.ignore` files, which ripgrep defines.
    Own,
    Git {
        ignores_case: bool,
    },
}

/// A folder whose ignore files are to be read.
pub struct Location<'p> {
    pub folder: &'p Folder,
    /// As the user would write it.
    pub path: &'p Path,
    pub absolute: &'p Path,
}

impl Rules {
    /// The rules that the folders above `absolute` lay down.
    pub fn above(absolute: &Path, problems: &mut Problems) -> Arc<Self> {
        let ancestors: Vec<&Path> = absolute.ancestors().skip(1).collect();
        let mut rules = Arc::<Self>::default();
        for path in ancestors.into_iter().rev() {
            if let Ok(folder) = Folder::CURRENT.open_folder(path) {
                let has = |name: &str| folder.status(name.as_ref()).is_ok();
                rules = rules.enter(&Location { folder: &folder, path, absolute: path }, has, problems);
            }
        }
        rules
    }

    /// Adds the rules of a folder, which `has` some entries.
    pub fn enter(
        self: Arc<Self>,
        location: &Location,
        has: impl Fn(&str) -> bool,
        problems: &mut Problems,
    ) -> Arc<Self> {
        // Jujutsu obeys git's ignore files too.
        let is_root = has(".git") || has(".jj");
        let has_own = has(".ignore");
        let has_git = (is_root || self.repository.is_some()) && has(".gitignore");
        if !(is_root || has_own || has_git) {
            return self;
        }
        let mut rules = Arc::unwrap_or_clone(self);
        if is_root {
            rules.repository = Some(location.repository(problems));
        }
        if has_own {
            rules.own.extend(location.rule_file(".ignore".as_ref(), Dialect::Own, problems));
        }
        if has_git && let Some(Repository { files, ignores_case }) = &mut rules.repository {
            files.extend(location.rule_file(
                ".gitignore".as_ref(),
                Dialect::Git { ignores_case: *ignores_case },
                problems,
            ));
        }
        Arc::new(rules)
    }

    pub fn matched(&self, absolute: &Path, kind: Kind) -> Match<()> {
        let of_git = self.repository.iter().flat_map(|repository| &repository.files);
        let verdict = |file: &RuleFile| {
            let relative = os::tail(absolute.as_os_str(), file.base_len);
            file.globs.matched(Path::new(&relative), kind == Kind::Folder).map(|_| ())
        };
        of_git.chain(&self.own).rev().map(verdict).find(|verdict| !verdict.is_none()).unwrap_or(Match::None)
    }
}

fn read_small_file(folder: &Folder, path: &Path) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    folder.open_file(path)?.take(LARGEST_FILE).read_to_end(&mut bytes)?;
    Ok(bytes)
}

impl Location<'_> {
    /// The rules that hold throughout the repository whose root this is.
    fn repository(&self, problems: &mut Problems) -> Repository {
        let git_folder = self.git_folder();
        let GitConfig { excludes_file, ignores_case } =
            GitConfig::read(self.absolute.join(&git_folder).join("config"));
        let paths = [excludes_file, Some(git_folder.join("info/exclude"))];
        let read = |path: &PathBuf| self.rule_file(path, Dialect::Git { ignores_case }, problems);
        Repository { files: paths.iter().flatten().filter_map(read).collect(), ignores_case }
    }

    /// A submodule or a worktree has a file that leads to its git folder, and a worktree's leads on
    /// to the one that it shares.
    fn git_folder(&self) -> PathBuf {
        let follow = |file: &Path, prefix: &[u8]| {
            let text = read_small_file(self.folder, file).ok()?;
            Some(PathBuf::from(os::name_from_bytes(text.strip_prefix(prefix)?.trim_ascii())))
        };
        let Some(own) = follow(".git".as_ref(), b"gitdir:") else { return ".git".into() };
        own.join(follow(&own.join("commondir"), b"").unwrap_or_default())
    }

    fn rule_file(&self, path: &Path, dialect: Dialect, problems: &mut Problems) -> Option<RuleFile> {
        let mut complain =
            |line, cause| problems.push((self.path.join(path), Problem::BadRules { line, cause }));
        let bytes = match read_small_file(self.folder, path) {
            Ok(bytes) => bytes,
            Err(error) => {
                if !matches!(
                    error.kind(),
                    ErrorKind::NotFound | ErrorKind::NotADirectory | ErrorKind::IsADirectory
                ) {
                    complain(None, os::describe(&error));
                }
                return None;
            }
        };
        let text = match dialect {
            Dialect::Own => Decoding::GUESS.apply(bytes),
            Dialect::Git { .. } if Decoding::GUESS.foreign_encoding(&bytes).is_some() => {
                complain(None, "git does not read UTF-16, so these rules have no effect".into());
                return None;
            }
            Dialect::Git { .. } => bytes,
        };

        let mut builder = GitignoreBuilder::new(".");
        builder.case_insensitive(dialect == Dialect::Git { ignores_case: true }).ok()?;
        let lines = text.strip_prefix(UTF_8_MARK).unwrap_or(&text).split(|&byte| byte == b'\n');
        for (number, line) in (1..).zip(lines).filter(|(_, line)| !line.starts_with(b"#")) {
            let line = line.strip_suffix(b"\r").unwrap_or(line);
            let rule = match dialect {
                Dialect::Own => Some(Decoding::line_as_utf8(line).into_owned()),
                Dialect::Git { .. } => git_rule::respell(line),
            };
            if let Some(Err(error)) = rule.map(|rule| builder.add_line(None, &rule).map(drop)) {
                complain(Some(number), error.to_string());
            }
        }
        let globs = builder.build().map_err(|error| complain(None, error.to_string())).ok()?;
        let base_len = self.absolute.join("").as_os_str().len();
        (!globs.is_empty()).then(|| RuleFile { globs: Arc::new(globs), base_len })
    }
}
