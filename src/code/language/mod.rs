//! What kgrep knows of each language. [`row`] says what a row can hold, and [`table`] has the rows.

mod row;
mod table;

pub use row::{Comment, Delimiter, Escape, Language, Level, Lines, Quote};

use std::path::Path;

impl Language {
    /// For a file of no known language: brackets and `"` strings.
    pub const PLAIN: &Self = &table::LANGUAGES[0];

    pub fn all() -> &'static [Self] {
        &table::LANGUAGES
    }

    /// By one of the names that `--type` has for it.
    pub fn named(name: &str) -> Option<&'static Self> {
        Self::all().iter().find(|language| language.types.contains(&name))
    }

    pub fn of_file(path: &Path) -> &'static Self {
        let name = path.file_name().unwrap_or_default().as_encoded_bytes();
        // A compressed file or a template is in the language of what it becomes.
        let wrappers = [".gz", ".bz2", ".xz", ".zst", ".in"];
        let name = wrappers.iter().find_map(|wrapper| name.strip_suffix(wrapper.as_bytes())).unwrap_or(name);
        let fits = |file: &&str| match file.starts_with('.') {
            true => name.ends_with(file.as_bytes()),
            false => name == file.as_bytes(),
        };
        Self::all().iter().find(|language| language.files.iter().any(fits)).unwrap_or(Self::PLAIN)
    }
}
