//! Which ignore files count.

use std::path::PathBuf;

#[derive(Clone)]
pub struct IgnoreOptions {
    /// `.ignore` files.
    pub dot_ignore: bool,
    /// `.rgignore` files, which overrule those.
    pub rgignore: bool,
    /// `.gitignore` files.
    pub gitignore: bool,
    /// A repository's `info/exclude`.
    pub exclude: bool,
    /// The file that git's `core.excludesFile` names.
    pub global: bool,
    /// The files in the folders above an operand count too.
    pub parents: bool,
    /// Git's files count only inside a repository, and each repository starts afresh.
    pub requires_git: bool,
    /// More files, whose rules start from the current folder. All others overrule them.
    pub extra_files: Vec<PathBuf>,
    pub ignores_case: bool,
    pub dialect: Dialect,
    /// In place of all rules: just the files that git tracks are taken.
    pub only_tracked: bool,
}

/// Whose reading of git's files to follow, where there are two.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dialect {
    Git,
    /// Braces list alternatives, a `.gitignore` may be a link, any `.git` marks a repository and may
    /// be entered by a rule, and `core.ignoreCase` and `GIT_DIR` are not heeded.
    Ripgrep,
}

impl IgnoreOptions {
    /// No file is ignored.
    pub const NONE: Self = Self {
        dot_ignore: false,
        rgignore: false,
        gitignore: false,
        exclude: false,
        global: false,
        parents: true,
        requires_git: true,
        extra_files: Vec::new(),
        ignores_case: false,
        dialect: Dialect::Git,
        only_tracked: false,
    };

    /// Those of a code search.
    pub fn usual() -> Self {
        Self { dot_ignore: true, gitignore: true, exclude: true, global: true, ..Self::NONE }
    }

    pub(in crate::walk) fn involves_git(&self) -> bool {
        self.gitignore || self.exclude || self.global || self.only_tracked
    }

    pub(in crate::walk) fn has_rules(&self) -> bool {
        self.involves_git() || self.dot_ignore || self.rgignore || !self.extra_files.is_empty()
    }
}
