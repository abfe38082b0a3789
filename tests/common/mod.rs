//! A scratch folder in which to run the program, cut off from the user's settings.

// Each test file uses its own part of this module.
#![allow(dead_code)]

use std::ffi::OsStr;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use tempfile::TempDir;

/// `.ci/systems` names a script in its place, which starts the program of another system.
pub const KGREP: &str = match option_env!("KGREP_UNDER_TEST") {
    Some(script) => script,
    None => env!("CARGO_BIN_EXE_kgrep"),
};

pub struct Sandbox {
    root: TempDir,
}

impl Sandbox {
    /// `kgrep`, `grep`, `egrep`, `fgrep` and `rg` are the program under test.
    pub fn new() -> Self {
        let sandbox = Self { root: tempfile::tempdir().unwrap() };
        for folder in ["bin", "home", "work"] {
            fs::create_dir(sandbox.root.path().join(folder)).unwrap();
        }
        for name in ["kgrep", "grep", "egrep", "fgrep", "rg"] {
            link_to_program(&sandbox.link(name)).unwrap();
        }
        sandbox
    }

    pub fn link(&self, name: &str) -> PathBuf {
        self.root.path().join("bin").join(name).with_extension(std::env::consts::EXE_EXTENSION)
    }

    pub fn home(&self) -> PathBuf {
        self.root.path().join("home")
    }

    /// Where commands run.
    pub fn folder(&self) -> PathBuf {
        self.root.path().join("work")
    }

    /// Writes a file, and makes the folders above it.
    pub fn write(&self, path: impl AsRef<Path>, content: impl AsRef<[u8]>) {
        let path = self.folder().join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }

    /// A command that inherits only `PATH`, and has nothing on standard input.
    pub fn command(&self, program: impl AsRef<OsStr>) -> Command {
        let inherited = std::env::var_os("PATH").unwrap_or_default();
        let path = std::iter::once(self.root.path().join("bin")).chain(std::env::split_paths(&inherited));
        let mut command = Command::new(program);
        command
            .current_dir(self.folder())
            .stdin(Stdio::null())
            .env_clear()
            .env("PATH", std::env::join_paths(path).unwrap())
            .env("HOME", self.home())
            .env("XDG_CONFIG_HOME", self.home().join(".config"))
            .env("GIT_CONFIG_SYSTEM", "/dev/null")
            .env("LC_ALL", "C.UTF-8")
            .env("TERM", "xterm");
        if cfg!(windows) {
            // No program starts without the first, and the cache would not be looked for in `HOME`.
            command.env("SystemRoot", std::env::var_os("SystemRoot").unwrap());
            command.env("XDG_CACHE_HOME", self.home().join(".cache"));
        }
        command
    }
}

#[cfg(unix)]
fn link_to_program(link: &Path) -> io::Result<()> {
    std::os::unix::fs::symlink(KGREP, link)
}

/// A symbolic link would need a privilege, and a hard link needs the same drive.
#[cfg(windows)]
fn link_to_program(link: &Path) -> io::Result<()> {
    fs::hard_link(KGREP, link).or_else(|_| fs::copy(KGREP, link).map(drop))
}

pub fn link_to_folder(folder: &Path, link: &Path) -> io::Result<()> {
    #[cfg(unix)]
    return std::os::unix::fs::symlink(folder, link);
    #[cfg(windows)]
    return std::os::windows::fs::symlink_dir(folder, link);
}

/// Output with the paths in it as Unix writes them.
pub fn with_slashes(text: &str) -> String {
    text.replace(std::path::MAIN_SEPARATOR, "/")
}

pub struct Random(fastrand::Rng);

impl Random {
    pub fn with_seed(seed: u64) -> Self {
        Self(fastrand::Rng::with_seed(seed))
    }

    pub fn below(&mut self, limit: usize) -> usize {
        self.0.usize(..limit)
    }

    pub fn one_in(&mut self, cases: usize) -> bool {
        self.below(cases) == 0
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }
}
