//! What the finders of one thread know of the file at hand, if they read it as source code.

use crate::automata::OverBudget;
use crate::code::{Language, Matches};
use std::borrow::Cow;
use std::hash::BuildHasher;
use std::path::Path;
use std::sync::{Arc, OnceLock};

/// How a matcher reads source code.
#[derive(Clone, Copy)]
pub struct Reading {
    /// That of every file, whatever its name.
    pub language: Option<&'static Language>,
    pub matches: Reach,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reach {
    InLines,
    AcrossLines,
    /// Across lines, and inside each other.
    Nested,
}

impl Reading {
    pub fn open(&self, path: &Path) -> SourceFile {
        SourceFile::new(self.language.unwrap_or_else(|| Language::of_file(path)))
    }
}

#[derive(Clone)]
pub struct SourceFile {
    pub language: &'static Language,
    /// The first matches by shape that were found in it, with a hash of the text that they are in.
    known: Arc<OnceLock<(u64, Matches)>>,
}

impl SourceFile {
    pub fn new(language: &'static Language) -> Self {
        Self { language, known: Arc::default() }
    }

    /// One finder selects a file's lines and another shows its matches, but the file is lexed once.
    /// The text may still differ between them, as a binary file's NULs are line ends only to the first.
    pub fn matches(
        &self,
        text: &[u8],
        find: impl FnOnce() -> Result<Matches, OverBudget>,
    ) -> Result<Cow<'_, Matches>, OverBudget> {
        let hash = foldhash::quality::FixedState::default().hash_one(text);
        Ok(match self.known.get() {
            Some((known, matches)) if *known == hash => Cow::Borrowed(matches),
            Some(_) => Cow::Owned(find()?),
            None => {
                let matches = find()?;
                Cow::Borrowed(&self.known.get_or_init(|| (hash, matches)).1)
            }
        })
    }
}

impl Default for SourceFile {
    fn default() -> Self {
        Self::new(Language::PLAIN)
    }
}
