//! The rules that hold in a folder: its own, and those of the folders above it.
//!
//! Of two kinds of file the later [`Source`] decides, and of one kind the nearest. A repository
//! inside another drops the outer one's files.

use super::git_globs::is_disputed;
use super::options::{Dialect, IgnoreOptions};
use super::rule_file::{Location, Reading, RuleFile, Source, Verdict};
use crate::input::Decoding;
use crate::os::{self, Folder, Kind};
use crate::walk::git::{Config, Repository, Tracked};
use crate::walk::problem::Problems;
use crate::walk::small_file;
use gix_glob::pattern::Case;
use std::ffi::OsStr;
use std::io;
use std::path::Path;
use std::sync::Arc;
use xxhash_rust::xxh3::xxh3_64_with_seed;

#[derive(Clone, Default)]
pub struct Rules {
    /// A later file overrules an earlier one.
    files: Vec<Arc<RuleFile>>,
    is_in_repository: bool,
    /// The repository's `core.ignoreCase`.
    git_ignores_case: bool,
    /// If only tracked files are taken: those of the repository, and the length of its work tree's path.
    tracked: Option<(Arc<Tracked>, usize)>,
}

impl Rules {
    /// The rules that an operand inherits: those of the options, and of the folders above it.
    pub fn above(operand: &Location, options: &IgnoreOptions, problems: &mut Problems) -> Arc<Self> {
        let mut rules = Self::default();
        if !options.extra_files.is_empty() {
            let here = std::env::current_dir().unwrap_or_default();
            let location = Location { folder: Folder::CURRENT, path: Path::new(""), absolute: &here };
            for path in &options.extra_files {
                rules.add(&location, path, Source::Extra, options, problems);
            }
        }
        if options.global && !options.requires_git {
            rules.add_global(operand, &Config::read(None, problems), options, problems);
        }

        // Even where their files do not count, one of them may be the top of a repository.
        let without_files = IgnoreOptions {
            dot_ignore: false,
            rgignore: false,
            gitignore: false,
            exclude: false,
            ..options.clone()
        };
        let options = if options.parents { options } else { &without_files };
        let ancestors: Vec<&Path> = operand.absolute.ancestors().skip(1).collect();
        let mut rules = Arc::new(rules);
        for path in ancestors.into_iter().rev() {
            // One that cannot be opened has no rules that could be read.
            if let Ok(folder) = Folder::CURRENT.open_folder(path) {
                let kind_of = |name: &str| Some(folder.stamp(name.as_ref()).ok()?.kind);
                rules = rules.enter(
                    &Location { folder: &folder, path, absolute: path },
                    kind_of,
                    options,
                    problems,
                );
            }
        }
        rules
    }

    /// Adds the rules of a folder. `kind_of` tells which entries it has.
    pub fn enter(
        mut self: Arc<Self>,
        location: &Location,
        kind_of: impl Fn(&str) -> Option<Kind>,
        options: &IgnoreOptions,
        problems: &mut Problems,
    ) -> Arc<Self> {
        if options.involves_git()
            && let Some(repository) = self.repository_at(location, &kind_of, options)
        {
            Arc::make_mut(&mut self).enter_repository(location, &repository, options, problems);
        }
        // Git does not follow a link to a `.gitignore`.
        let is_followed = |kind| kind != Kind::Link || options.dialect == Dialect::Ripgrep;
        if self.reads_gitignore(options) && kind_of(".gitignore").is_some_and(is_followed) {
            Arc::make_mut(&mut self).add(
                location,
                ".gitignore".as_ref(),
                Source::Gitignore,
                options,
                problems,
            );
        }
        let others = [
            (options.dot_ignore, ".ignore", Source::DotIgnore),
            (options.rgignore, ".rgignore", Source::Rgignore),
        ];
        for (counts, name, source) in others {
            if counts && kind_of(name).is_some() {
                Arc::make_mut(&mut self).add(location, name.as_ref(), source, options, problems);
            }
        }
        self
    }

    fn reads_gitignore(&self, options: &IgnoreOptions) -> bool {
        options.gitignore && (self.is_in_repository || !options.requires_git)
    }

    /// The repository of which this folder is the top, if it is one.
    fn repository_at(
        &self,
        location: &Location,
        kind_of: impl Fn(&str) -> Option<Kind>,
        options: &IgnoreOptions,
    ) -> Option<Repository> {
        if let Some((work_tree, repository)) = Repository::named()
            && options.dialect == Dialect::Git
            && work_tree == location.absolute
        {
            return Some(repository.clone());
        }
        // Jujutsu obeys git's ignore files too.
        let is_jujutsu = kind_of(".jj").is_some();
        if !is_jujutsu && kind_of(".git").is_none() {
            return None;
        }
        // An empty `.git` is a usual way to make ignore files count. But it must not drop any.
        let repository = Repository::of(location.absolute);
        let any_mark_will_do = !self.is_in_repository || options.dialect == Dialect::Ripgrep;
        (is_jujutsu || any_mark_will_do || repository.is_valid()).then_some(repository)
    }

    fn enter_repository(
        &mut self,
        location: &Location,
        repository: &Repository,
        options: &IgnoreOptions,
        problems: &mut Problems,
    ) {
        let config = Config::read(Some(repository), problems);
        self.is_in_repository = true;
        self.git_ignores_case = config.ignores_case && options.dialect == Dialect::Git;
        self.files.retain(|file| match file.source {
            Source::Global => false,
            source => !(source.is_gits() && options.requires_git),
        });
        if options.global {
            self.add_global(location, &config, options, problems);
        }
        if options.exclude {
            self.add(
                location,
                &repository.common_folder.join("info/exclude"),
                Source::Exclude,
                options,
                problems,
            );
        }
        if options.only_tracked {
            let base_len = location.absolute.join("").as_os_str().len();
            let report =
                |error: io::Error| problems.push((repository.git_folder.join("index"), error.into()));
            let tracked = Tracked::read(repository, &config).map_err(report).ok();
            self.tracked = tracked.map(|tracked| (Arc::new(tracked), base_len));
        }
    }

    fn add_global(
        &mut self,
        location: &Location,
        config: &Config,
        options: &IgnoreOptions,
        problems: &mut Problems,
    ) {
        if let Some(path) = &config.excludes_file {
            self.add(location, path, Source::Global, options, problems);
        }
    }

    fn add(
        &mut self,
        location: &Location,
        path: &Path,
        source: Source,
        options: &IgnoreOptions,
        problems: &mut Problems,
    ) {
        let reading = Reading { source, dialect: options.dialect, case: self.case(source, options) };
        if let Some(file) = RuleFile::read(location, path, reading, problems) {
            let index = self.files.partition_point(|earlier| earlier.source <= source);
            self.files.insert(index, Arc::new(file));
        }
    }

    fn case(&self, source: Source, options: &IgnoreOptions) -> Case {
        let ignores_case = match source {
            Source::Extra => false,
            _ => options.ignores_case || (source.is_gits() && self.git_ignores_case),
        };
        if ignores_case { Case::Fold } else { Case::Sensitive }
    }

    pub fn is_in_repository(&self) -> bool {
        self.is_in_repository
    }

    /// Takes an entry's path as it is printed, and its absolute path.
    pub fn verdict(&self, path: &Path, absolute: &Path, kind: Kind) -> Verdict {
        let mut verdicts = self.files.iter().rev().map(|file| file.verdict(path, absolute, kind));
        verdicts.find(|&verdict| verdict != Verdict::None).unwrap_or(Verdict::None)
    }

    /// Whether git tracks an entry, or for a folder something in it.
    pub fn is_tracked(&self, absolute: &Path, kind: Kind) -> bool {
        self.tracked.as_ref().is_some_and(|(tracked, base_len)| {
            let path = os::tail(absolute.as_os_str(), *base_len);
            let path = &os::with_slashes(&path);
            // A tracked link that is followed may have turned into a folder.
            tracked.has_file(path) || (kind == Kind::Folder && tracked.has_folder(path))
        })
    }

    /// A hash of all that decides the verdicts in this folder, and how `.gitignore` and `.ignore`
    /// files below it are read. While it stays the same, an index may remember those verdicts.
    pub fn fingerprint(&self, options: &IgnoreOptions) -> u64 {
        let manner = [
            options.dot_ignore,
            self.reads_gitignore(options),
            options.ignores_case,
            self.git_ignores_case,
            options.only_tracked,
        ];
        // Any folder below may be the work tree that the environment names.
        let work_tree = Repository::named().map(|(path, _)| path.as_os_str().as_encoded_bytes());
        let start =
            xxh3_64_with_seed(work_tree.unwrap_or_default(), xxh3_64_with_seed(&manner.map(u8::from), 0));
        self.files.iter().fold(start, |seed, file| xxh3_64_with_seed(&file.fingerprint.to_le_bytes(), seed))
    }

    /// Whether all options that give these rules the same fingerprint would read this entry alike.
    /// If not, it is a reason for each walk to come here and look.
    pub fn is_read_alike(folder: &Folder, name: &OsStr, kind: Kind) -> bool {
        let has_plain_rules = || {
            let text = small_file::read(folder, name.as_ref()).ok().flatten();
            text.is_some_and(|text| !is_disputed(&text) && Decoding::GUESS.foreign_encoding(&text).is_none())
        };
        match name.as_encoded_bytes() {
            b".git" | b".jj" | b".rgignore" => false,
            // What a link leads to may change unnoticed.
            b".ignore" => kind == Kind::File,
            b".gitignore" => kind == Kind::File && has_plain_rules(),
            _ => true,
        }
    }
}
