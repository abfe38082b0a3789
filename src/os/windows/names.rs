//! Names and paths: UTF-16 that need not be valid, backslashes, and wildcards that no shell has expanded.

use glob::MatchOptions;
use std::borrow::Cow;
use std::ffi::{OsStr, OsString};
use std::os::windows::ffi::OsStringExt;
use std::path::{Component, Path, PathBuf, Prefix};

/// A name may hold half of a surrogate pair, which is encoded as if it were a character.
pub fn name_of(mut bytes: &[u8]) -> Cow<'_, OsStr> {
    if let Ok(text) = str::from_utf8(bytes) {
        return OsStr::new(text).into();
    }
    let mut units = Vec::new();
    let is_surrogate = |three: &[u8]| matches!(three, [0xED, 0xA0..=0xBF, 0x80..=0xBF]);
    while let Some(at) = bytes.windows(3).position(is_surrogate) {
        units.extend(String::from_utf8_lossy(&bytes[..at]).encode_utf16());
        units.push(0xD000 | u16::from(bytes[at + 1] & 0x3F) << 6 | u16::from(bytes[at + 2] & 0x3F));
        bytes = &bytes[at + 3..];
    }
    units.extend(String::from_utf8_lossy(bytes).encode_utf16());
    OsString::from_wide(&units).into()
}

pub fn with_slashes(path: &OsStr) -> Cow<'_, [u8]> {
    let bytes = path.as_encoded_bytes();
    if !bytes.contains(&b'\\') {
        return bytes.into();
    }
    bytes.iter().map(|&byte| if byte == b'\\' { b'/' } else { byte }).collect()
}

/// `\\?\C:\a` becomes `C:\a`, and `\\?\UNC\host\a` becomes `\\host\a`.
pub fn plain_path(path: &Path) -> Cow<'_, Path> {
    let bytes = path.as_os_str().as_encoded_bytes();
    let plain = match prefix(path) {
        Some(Prefix::VerbatimDisk(_)) => bytes[br"\\?\".len()..].to_vec(),
        Some(Prefix::VerbatimUNC(..)) => [br"\\", &bytes[br"\\?\UNC\".len()..]].concat(),
        _ => return path.into(),
    };
    PathBuf::from(&*name_of(&plain)).into()
}

fn prefix(path: &Path) -> Option<Prefix<'_>> {
    match path.components().next()? {
        Component::Prefix(prefix) => Some(prefix.kind()),
        _ => None,
    }
}

/// No name can hold `*` or `?`, so they are wildcards even in quotes. Brackets stand for themselves.
///
/// As in a Unix shell, a wildcard passes over names that start with a dot, and an operand that
/// matches nothing stays as it is, to be reported.
pub fn expand_wildcards(operand: &OsStr) -> impl Iterator<Item = PathBuf> {
    let is_verbatim = prefix(operand.as_ref()).is_some_and(|prefix| prefix.is_verbatim());
    let pattern = operand.to_str().filter(|text| text.contains(['*', '?']) && !is_verbatim);
    let mut paths = pattern.and_then(matching_paths).unwrap_or_default();
    if paths.is_empty() {
        paths.push(operand.into());
    }
    paths.into_iter()
}

fn matching_paths(pattern: &str) -> Option<Vec<PathBuf>> {
    let options = MatchOptions {
        case_sensitive: false,
        require_literal_separator: true,
        require_literal_leading_dot: true,
    };
    let found = glob::glob_with(&pattern.replace('[', "[[]"), options).ok()?;
    // A folder that cannot be listed is kept, so that the search says what is wrong with it.
    Some(found.map(|path| path.unwrap_or_else(|error| error.path().into())).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_name_comes_back_from_its_bytes() {
        let random = &mut fastrand::Rng::with_seed(1);
        let units = [0x61, 0xE9, 0xD7FF, 0xD800, 0xDBFF, 0xDC00, 0xDFFF, 0xE000];
        for _ in 0..2_000 {
            let wide: Vec<u16> = (0..random.usize(..6)).map(|_| units[random.usize(..units.len())]).collect();
            let name = OsString::from_wide(&wide);
            assert_eq!(name_of(name.as_encoded_bytes()), name);
        }
    }

    #[test]
    fn a_canonical_path_loses_its_prefix_where_it_has_a_plain_form() {
        for (canonical, plain) in [
            (r"\\?\C:\a\b", r"C:\a\b"),
            (r"\\?\UNC\host\share\a", r"\\host\share\a"),
            (r"\\?\Volume{1}\a", r"\\?\Volume{1}\a"),
            (r"a\b", r"a\b"),
        ] {
            assert_eq!(plain_path(canonical.as_ref()).as_os_str(), plain);
        }
    }
}
