//! The two settings of git's that bear on what it ignores.

use crate::os::{Folder, name_from_bytes};
use std::path::{Path, PathBuf};

/// How many files one may bring in, itself among them. This ends a cycle of includes.
const MOST_FILES: usize = 32;

pub struct GitConfig {
    /// `core.excludesFile`: the user's global ignore file.
    pub excludes_file: Option<PathBuf>,
    /// `core.ignoreCase`, which git sets where the file system does so.
    pub ignores_case: bool,
}

impl GitConfig {
    /// Reads the system's file, the user's and the repository's. Each overrules those before it.
    pub fn read(repository_file: PathBuf) -> Self {
        let variable = |name| std::env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
        let in_home = |name| Some(std::env::home_dir()?.join(name));
        let in_xdg_folder =
            |name| Some(variable("XDG_CONFIG_HOME").or_else(|| in_home(".config"))?.join(name));
        let system_file = variable("GIT_CONFIG_SYSTEM").unwrap_or_else(|| "/etc/gitconfig".into());
        let user_files = match variable("GIT_CONFIG_GLOBAL") {
            Some(only) => [Some(only), None],
            None => [in_xdg_folder("git/config"), in_home(".gitconfig")],
        };

        let mut config = Self { excludes_file: in_xdg_folder("git/ignore"), ignores_case: false };
        for file in [system_file].into_iter().chain(user_files.into_iter().flatten()).chain([repository_file])
        {
            config.add_file(&file, &mut { MOST_FILES });
        }
        config
    }

    fn add_file(&mut self, path: &Path, files_left: &mut usize) {
        let Some(left) = files_left.checked_sub(1) else { return };
        *files_left = left;
        let text = super::read_small_file(Folder::CURRENT, path).unwrap_or_default();
        let mut section = Vec::new();
        for line in text.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii) {
            if let Some(header) = line.strip_prefix(b"[") {
                section =
                    header.iter().take_while(|&&byte| byte != b']').map(u8::to_ascii_lowercase).collect();
                continue;
            }
            let mut halves = line.splitn(2, |&byte| byte == b'=').map(<[u8]>::trim_ascii);
            let key = halves.next().unwrap_or_default().to_ascii_lowercase();
            let value = unquote(halves.next().unwrap_or(b"true"));
            match (&section[..], &key[..]) {
                (b"core", b"excludesfile") => self.excludes_file = Some(expand_home(&value)),
                (b"core", b"ignorecase") => {
                    self.ignores_case =
                        matches!(&value.to_ascii_lowercase()[..], b"true" | b"yes" | b"on" | b"1");
                }
                (b"include", b"path") => {
                    self.add_file(&path.with_file_name("").join(expand_home(&value)), files_left)
                }
                _ => {}
            }
        }
    }
}

/// A value without its quotes, its backslashes and the comment after it.
fn unquote(text: &[u8]) -> Vec<u8> {
    let (mut bytes, mut value, mut is_quoted) = (text.iter(), Vec::new(), false);
    while let Some(&byte) = bytes.next() {
        match byte {
            b'"' => is_quoted = !is_quoted,
            b'#' | b';' if !is_quoted => break,
            b'\\' => value.extend(bytes.next()),
            _ => value.push(byte),
        }
    }
    value.trim_ascii_end().into()
}

fn expand_home(path: &[u8]) -> PathBuf {
    match (path.strip_prefix(b"~/"), std::env::home_dir()) {
        (Some(rest), Some(home)) => home.join(name_from_bytes(rest)),
        _ => name_from_bytes(path).into(),
    }
}
