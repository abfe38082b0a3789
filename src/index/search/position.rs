//! Lists a folder as the walk would, but from the index as far as that still holds.
//!
//! Each thing that is remembered has its own reason to be believed:
//!
//! | remembered | holds while |
//! |---|---|
//! | the folder's entries | the folder is unchanged |
//! | the ignore files' verdicts | the rules, which are always read afresh, have the same fingerprint |
//! | that a file cannot match | the file is unchanged |
//! | that nothing in a subfolder matters | a watcher says that all below it is unchanged |
//!
//! An entry is unchanged if a watcher says so, or if it has the same stamp.

use super::guide::Guide;
use super::question::Demand;
use crate::index::changes::Trust;
use crate::index::format::{Body, Census, Digest, EntryRecord, FileRecord, FolderRecord, Subtree};
use crate::os::{self, Entry, Kind};
use crate::walk::{Devices, Listing, Options, Problems, Ruling, Subfolder, Visit, Work};
use std::borrow::Cow;
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// A folder of an index.
pub struct Position {
    guide: Arc<Guide>,
    subtree: Subtree,
    trust: Trust,
}

/// What is left to do in a folder.
pub enum Guided {
    Walk(Work),
    Folder(Subfolder, Box<Position>),
    /// Files that have no selected line, for a search that [speaks of each](Demand::EachFile).
    Unmatched(Vec<(PathBuf, Census)>),
}

#[derive(Default)]
pub struct Report {
    pub listing: Listing<Guided>,
    /// The files that need no more than counting.
    pub passed_over: Census,
}

impl Position {
    /// That of the folder at a path from the root, if the index has it.
    pub(super) fn at(guide: Arc<Guide>, path: &Path) -> Option<Self> {
        let subtree = guide.catalog.subtree(path)?;
        let trust =
            path.iter().fold(guide.root_trust.clone(), |outer, name| outer.of_entry(name, &guide.changes));
        Some(Self { guide, subtree, trust })
    }

    fn inner(&self, subtree: &Subtree, trust: Trust) -> Self {
        Self { guide: self.guide.clone(), subtree: subtree.clone(), trust }
    }

    /// `subfolder` is the same folder, as the walk has reached it.
    pub fn list(&self, subfolder: &Subfolder, options: &Options) -> Report {
        let mut report = Report::default();
        let mut buffer = Vec::new();
        let Ok(record) = self.guide.catalog.folder(&self.subtree, &mut buffer) else {
            let Listing { work, ignored, problems } = subfolder.list(options);
            report.listing =
                Listing { work: work.into_iter().map(Guided::Walk).collect(), ignored, problems };
            return report;
        };
        let problems = &mut report.listing.problems;
        let Some(mut visit) = Visit::open(subfolder, options, problems) else { return report };
        let members = self.members(&visit, &record, problems);
        let kind_of = |name: &str| {
            let index = members.binary_search_by(|member| (*member.name).cmp(name.as_ref())).ok()?;
            Some(members[index].kind)
        };
        visit.read_rules(kind_of, problems);

        let has_same_rules = visit.rules_fingerprint() == record.rules;
        let mut triage = Triage { position: self, options, visit, has_same_rules };
        let mut kept = Vec::new();
        for member in members {
            match triage.fate_of(member) {
                Fate::Dropped => {}
                Fate::Counted(census) => report.passed_over += census,
                Fate::Kept(member) => kept.push(member),
            }
        }
        report.listing.work = into_work(triage.visit, kept);
        report
    }

    /// The folder's entries as they are now.
    fn members<'r>(
        &self,
        visit: &Visit,
        record: &'r FolderRecord,
        problems: &mut Problems,
    ) -> Vec<Member<'r>> {
        let has_same_stamp =
            || visit.folder.stamp(Path::new("")).is_ok_and(|stamp| Digest::of(&stamp) == record.stamp);
        if visit.has_entries_in_reach() && (self.trust.is_unchanged() || has_same_stamp()) {
            let remembered = |entry: &'r EntryRecord| Member {
                name: os::name_of(entry.name),
                kind: entry.body.kind(),
                inode: entry.inode,
                record: Some(entry),
            };
            return record.entries.iter().map(remembered).collect();
        }
        let listed = |Entry { name, kind, inode }| {
            let record = record.entry(name.as_encoded_bytes()).filter(|entry| entry.body.kind() == kind);
            Member { name: name.into(), kind, inode, record }
        };
        visit.entries(problems).into_iter().map(listed).collect()
    }
}

/// An entry of the folder, with what the index has on one of that name and kind.
struct Member<'r> {
    name: Cow<'r, OsStr>,
    kind: Kind,
    inode: Option<u64>,
    record: Option<&'r EntryRecord<'r>>,
}

/// An entry that the search must still deal with.
enum Kept {
    /// In the ordinary way.
    Entry(Entry),
    Folder(OsString, Box<Position>),
    Unmatched(OsString, Census),
}

/// What becomes of a member.
enum Fate {
    /// The options leave it out, or nothing is asked about it.
    Dropped,
    /// It adds this to the totals, and no more.
    Counted(Census),
    Kept(Kept),
}

/// Decides the fate of each member of one folder.
///
/// | a member that the options take | is |
/// |---|---|
/// | an unchanged file that cannot matter | counted, or kept as unmatched if the search names each file |
/// | an unchanged folder with nothing that matters | counted |
/// | any other folder that the index has | kept with its position, to be listed in the same way |
/// | anything else | kept, for the ordinary path |
struct Triage<'t> {
    position: &'t Position,
    options: &'t Options,
    visit: Visit<'t>,
    has_same_rules: bool,
}

impl Triage<'_> {
    fn fate_of(&mut self, mut member: Member) -> Fate {
        let Position { guide, trust, .. } = self.position;
        let trust = trust.of_entry(&member.name, &guide.changes);
        if member.kind == Kind::Link && self.options.follows_links {
            let kind = self.visit.target_kind(&member.name);
            member = Member { kind, inode: None, record: None, ..member };
        }
        let body = member.record.map(|record| &record.body);
        let irrelevant_file = match body {
            Some(Body::File(file)) if self.cannot_matter(file, member.inode) => Some(file),
            _ => None,
        };

        // If nobody counts it, it makes no difference whether the rules would take it. This spares asking them.
        if guide.demand == Demand::Nothing
            && irrelevant_file.is_some_and(|file| self.watcher_vouches(file, &trust))
        {
            return Fate::Dropped;
        }
        let verdict = member.record.filter(|_| self.has_same_rules).map(|record| record.verdict);
        match self.visit.rule(&member.name, member.kind, verdict) {
            Ruling::Excluded => return Fate::Dropped,
            Ruling::Ignored => return Fate::Counted(Census { ignored: 1, ..Census::default() }),
            Ruling::Taken => {}
        }

        match (irrelevant_file, body) {
            (Some(file), _) if self.is_unchanged(file, &member.name, &trust) => match guide.demand {
                _ if self.options.is_too_large(file.len) => Fate::Dropped,
                Demand::EachFile => Fate::Kept(Kept::Unmatched(member.name.into_owned(), file.census())),
                Demand::Nothing | Demand::Totals => Fate::Counted(file.census()),
            },
            (_, Some(Body::Folder(subtree))) if trust.is_unchanged() && self.can_pass_over(subtree) => {
                match guide.demand {
                    // Its census may be that of other options.
                    Demand::Nothing => Fate::Dropped,
                    _ if self.options.skips_hidden => Fate::Counted(subtree.visible),
                    _ => Fate::Counted(subtree.with_hidden),
                }
            }
            (_, Some(Body::Folder(subtree))) => {
                Fate::Kept(Kept::Folder(member.name.into_owned(), self.position.inner(subtree, trust).into()))
            }
            _ => Fate::Kept(Kept::Entry(Entry {
                name: member.name.into_owned(),
                kind: member.kind,
                inode: member.inode,
            })),
        }
    }

    /// Whether a file, if it is unchanged, has neither a line to select nor a message.
    fn cannot_matter(&self, file: &FileRecord, inode: Option<u64>) -> bool {
        !self.position.guide.candidates.contains(file.id) && !self.options.may_be_output(inode)
    }

    fn watcher_vouches(&self, file: &FileRecord, trust: &Trust) -> bool {
        trust.is_unchanged() && !self.position.guide.linked.contains(file.id)
    }

    fn is_unchanged(&self, file: &FileRecord, name: &OsStr, trust: &Trust) -> bool {
        let has_same_stamp =
            || self.visit.folder.stamp(name.as_ref()).is_ok_and(|stamp| Digest::of(&stamp) == file.stamp);
        self.watcher_vouches(file, trust) || (!matches!(trust, Trust::Changed) && has_same_stamp())
    }

    /// Whether a walk of an unchanged subtree would come to nothing but its census.
    fn can_pass_over(&self, subtree: &Subtree) -> bool {
        let Self { options, has_same_rules, .. } = *self;
        let guide = &self.position.guide;
        let is_census_enough = match guide.demand {
            Demand::Nothing => true,
            Demand::Totals => has_same_rules && options.takes_all_that_rules_allow(),
            Demand::EachFile => false,
        };
        // The index knows nothing of these, and other options than its own may take them.
        let contains = subtree.contains;
        let may_take_ignored = !has_same_rules || options.globs.num_whitelists() > 0;
        let has_unknown_entries = contains.exceptions
            || (contains.ignored_entries && may_take_ignored)
            || (contains.links && options.follows_links)
            || (contains.devices && options.devices == Devices::All);

        is_census_enough
            && !has_unknown_entries
            && !guide.may_hold_output
            && !guide.candidates.meets(&subtree.files)
            && !guide.linked.meets(&subtree.files)
    }
}

/// Keeps the order of the entries, and puts neighbours of one kind together.
fn into_work(visit: Visit, kept: Vec<Kept>) -> Vec<Guided> {
    let parent = visit.close(kept.iter().filter(|kept| matches!(kept, Kept::Entry(_))).count());
    let mut work = Vec::new();
    let mut entries = Vec::new();
    let flush = |entries: &mut Vec<Entry>, work: &mut Vec<Guided>| {
        work.extend(Work::of_entries(&parent, std::mem::take(entries)).into_iter().map(Guided::Walk));
    };
    for kept in kept {
        match kept {
            Kept::Entry(entry) => entries.push(entry),
            Kept::Folder(name, position) => {
                flush(&mut entries, &mut work);
                work.push(Guided::Folder(Subfolder::inside(&parent, name), position));
            }
            Kept::Unmatched(name, census) => {
                flush(&mut entries, &mut work);
                let file = (parent.path_of(name.as_ref()), census);
                match work.last_mut() {
                    Some(Guided::Unmatched(files)) => files.push(file),
                    _ => work.push(Guided::Unmatched(vec![file])),
                }
            }
        }
    }
    flush(&mut entries, &mut work);
    work
}
