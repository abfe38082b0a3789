//! The settings of git's that bear on a walk.
//!
//! gitoxide parses each file and value. Which files there are, and in which order, is decided here,
//! since its own way runs git to ask, and takes `[includeif]` for another section than `[includeIf]`.

use super::repository::Repository;
use crate::os::{self, Folder};
use crate::walk::problem::{Problem, Problems};
use crate::walk::small_file;
use gix_config::file::Metadata;
use gix_config::path::interpolate;
use gix_glob::wildmatch::Mode;
use std::env;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

/// Git's own limit, which ends a cycle of includes.
const DEEPEST_INCLUDE: usize = 10;

/// Each file of a cycle may include it many times over, so the files are counted too.
const MOST_FILES: usize = 200;

#[derive(Default)]
pub struct Config {
    /// `core.excludesFile`: the user's global ignore file.
    pub excludes_file: Option<PathBuf>,
    /// `core.ignoreCase`, which git sets where the file system does so.
    pub ignores_case: bool,
    /// `extensions.objectFormat` is `sha256`.
    pub has_long_hashes: bool,
    /// `extensions.worktreeConfig`: each work tree has a file of settings.
    has_worktree_file: bool,
    /// Each `remote.*.url`, which an include may depend on.
    remote_urls: Vec<Vec<u8>>,
}

impl Config {
    pub fn read(repository: Option<&Repository>, problems: &mut Problems) -> Self {
        let mut reader = Reader::new(repository, Vec::new());
        reader.read_all();
        // Such a condition also sees the remotes that come after it.
        if reader.has_asked_for_remotes {
            reader = Reader::new(repository, reader.config.remote_urls);
            reader.read_all();
        }
        problems.append(&mut reader.problems);
        reader.config
    }
}

struct Reader<'r> {
    repository: Option<&'r Repository>,
    /// Those that an earlier reading has found.
    known_remote_urls: Vec<Vec<u8>>,
    has_asked_for_remotes: bool,
    depth: usize,
    files_read: usize,
    config: Config,
    problems: Problems,
}

/// `section.subsection.name`. Only in the subsection does case matter.
#[derive(Clone, Copy)]
struct Key<'k> {
    section: &'k [u8],
    subsection: Option<&'k [u8]>,
    name: &'k [u8],
}

impl<'r> Reader<'r> {
    fn new(repository: Option<&'r Repository>, known_remote_urls: Vec<Vec<u8>>) -> Self {
        Self {
            repository,
            known_remote_urls,
            has_asked_for_remotes: false,
            depth: 0,
            files_read: 0,
            config: Config { excludes_file: in_xdg_folder("git/ignore"), ..Config::default() },
            problems: Problems::new(),
        }
    }

    /// Each source overrules those before it.
    fn read_all(&mut self) {
        if !env::var_os("GIT_CONFIG_NOSYSTEM").is_some_and(|value| is_true(value.as_encoded_bytes())) {
            self.read_file(env::var_os("GIT_CONFIG_SYSTEM").unwrap_or_else(system_file).as_ref());
        }
        let user_files = match env::var_os("GIT_CONFIG_GLOBAL") {
            Some(only) => [Some(only.into()), None],
            None => [in_xdg_folder("git/config"), in_home(".gitconfig")],
        };
        user_files.iter().flatten().for_each(|file| self.read_file(file));
        if let Some(repository) = self.repository {
            self.read_file(&repository.common_folder.join("config"));
            if self.config.has_worktree_file {
                self.read_file(&repository.git_folder.join("config.worktree"));
            }
        }
        self.read_environment();
    }

    fn read_file(&mut self, path: &Path) {
        self.files_read += 1;
        if let Err(cause) = self.try_read_file(path) {
            self.problems.push((path.into(), Problem::BadRules { line: None, cause }));
        }
    }

    fn try_read_file(&mut self, path: &Path) -> Result<(), String> {
        let text = match small_file::read(Folder::CURRENT, path) {
            Ok(Some(text)) if !text.is_empty() => text,
            // As in git, settings that the user may not read are not meant for them.
            Err(error) if error.kind() != std::io::ErrorKind::PermissionDenied => {
                return Err(os::describe(&error));
            }
            _ => return Ok(()),
        };
        let file = gix_config::File::from_bytes_no_includes(&text, Metadata::default(), Default::default())
            .map_err(|_| "git cannot read these settings, so they have no effect")?;
        for section in file.sections() {
            let header = section.header();
            for (name, value) in section.body() {
                let subsection = header.subsection_name().map(|subsection| &**subsection);
                let key = Key { section: header.name(), subsection, name: name.as_bytes() };
                // A key with no `=` after it is true.
                let is_bare = value.is_empty() && section.value_implicit(&name) == Some(None);
                self.set(key, if is_bare { b"true" } else { &value }, path);
            }
        }
        Ok(())
    }

    fn read_environment(&mut self) {
        let count = env::var("GIT_CONFIG_COUNT").ok().and_then(|count| count.parse().ok()).unwrap_or(0u32);
        let pair = |index| {
            Some((
                env::var(format!("GIT_CONFIG_KEY_{index}")).ok()?,
                env::var_os(format!("GIT_CONFIG_VALUE_{index}"))?,
            ))
        };
        for (key, value) in (0..count).map_while(pair) {
            if let Some(key) = gix_config::KeyRef::parse_unvalidated(key.as_str().into()) {
                let subsection = key.subsection_name.map(|subsection| &**subsection);
                let key =
                    Key { section: key.section_name.as_bytes(), subsection, name: key.value_name.as_bytes() };
                self.set(key, value.as_encoded_bytes(), Path::new(""));
            }
        }
    }

    /// Takes one setting from the file at `origin`.
    fn set(&mut self, key: Key, value: &[u8], origin: &Path) {
        let section = key.section.to_ascii_lowercase();
        let name = key.name.to_ascii_lowercase();
        match (&section[..], key.subsection, &name[..]) {
            (b"core", None, b"excludesfile") => self.config.excludes_file = expand_home(value),
            (b"core", None, b"ignorecase") => self.config.ignores_case = is_true(value),
            (b"extensions", None, b"objectformat") => self.config.has_long_hashes = value == b"sha256",
            (b"extensions", None, b"worktreeconfig") => self.config.has_worktree_file = is_true(value),
            (b"remote", Some(_), b"url") => self.config.remote_urls.push(value.into()),
            (b"include", None, b"path") => self.include(value, origin),
            (b"includeif", Some(condition), b"path") if self.holds(condition, origin) => {
                self.include(value, origin)
            }
            _ => {}
        }
    }

    fn include(&mut self, path: &[u8], origin: &Path) {
        if let Some(path) = expand_home(path)
            && self.depth < DEEPEST_INCLUDE
            && self.files_read < MOST_FILES
        {
            self.depth += 1;
            self.read_file(&origin.with_file_name("").join(path));
            self.depth -= 1;
        }
    }

    /// Whether the condition of an `includeIf` holds.
    fn holds(&mut self, condition: &[u8], origin: &Path) -> bool {
        if let Some(glob) = condition.strip_prefix(b"hasconfig:remote.*.url:") {
            self.has_asked_for_remotes = true;
            return self.known_remote_urls.iter().any(|url| matches(glob, url, Mode::empty()));
        }
        let Some(repository) = self.repository else { return false };
        if let Some(glob) = condition.strip_prefix(b"onbranch:") {
            repository.branch().is_some_and(|branch| matches(&and_below(glob), &branch, Mode::empty()))
        } else if let Some(glob) = condition.strip_prefix(b"gitdir:") {
            git_folder_matches(repository, glob, origin, Mode::empty())
        } else if let Some(glob) = condition.strip_prefix(b"gitdir/i:") {
            git_folder_matches(repository, glob, origin, Mode::IGNORE_CASE)
        } else {
            false
        }
    }
}

fn git_folder_matches(repository: &Repository, glob: &[u8], origin: &Path, case: Mode) -> bool {
    let real = |path: PathBuf| {
        let canonical = path.canonicalize().unwrap_or(path);
        os::with_slashes(os::plain_path(&canonical).as_os_str()).into_owned()
    };
    let glob = match glob {
        [b'.', rest @ ..] if rest.starts_with(b"/") => [&real(origin.with_file_name("")), rest].concat(),
        [b'~', rest @ ..] if rest.starts_with(b"/") => [&real(home().unwrap_or_default()), rest].concat(),
        [b'~', ..] => expand_home(glob).unwrap_or_default().into_os_string().into_encoded_bytes(),
        _ if Path::new(&os::name_of(glob)).has_root() => glob.into(),
        _ => [b"**/", glob].concat(),
    };
    matches(&and_below(&glob), &real(repository.git_folder.clone()), case)
}

/// A glob that ends in a slash stands for all that is below it.
fn and_below(glob: &[u8]) -> Vec<u8> {
    if glob.ends_with(b"/") { [glob, b"**"].concat() } else { glob.into() }
}

fn matches(glob: &[u8], text: &[u8], case: Mode) -> bool {
    gix_glob::wildmatch(glob.into(), text.into(), Mode::NO_MATCH_SLASH_LITERAL | case)
}

fn is_true(value: &[u8]) -> bool {
    gix_config::Boolean::try_from(os::name_from_bytes(value)).is_ok_and(|boolean| boolean.0)
}

/// Resolves `~/` and `~user/`. An empty path names no file.
fn expand_home(path: &[u8]) -> Option<PathBuf> {
    let home = home();
    let context = interpolate::Context { home_dir: home.as_deref(), ..Default::default() };
    gix_config::Path { value: path.into(), is_optional: false }.interpolate(context).ok()
}

/// Git goes by `HOME` on Windows too.
fn home() -> Option<PathBuf> {
    env::var_os("HOME").filter(|folder| !folder.is_empty()).map(PathBuf::from).or_else(env::home_dir)
}

/// Where git has it when it is installed in the usual place.
fn system_file() -> OsString {
    match env::var_os("ProgramFiles") {
        Some(programs) if cfg!(windows) => Path::new(&programs).join(r"Git\etc\gitconfig").into(),
        _ => "/etc/gitconfig".into(),
    }
}

fn in_home(name: &str) -> Option<PathBuf> {
    Some(home()?.join(name))
}

fn in_xdg_folder(name: &str) -> Option<PathBuf> {
    let named = env::var_os("XDG_CONFIG_HOME").filter(|folder| !folder.is_empty());
    Some(named.map(PathBuf::from).or_else(|| in_home(".config"))?.join(name))
}
