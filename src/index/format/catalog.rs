//! The picture of a tree: each folder's entries, with their stamps and what the ignore files said.
//!
//! Each folder has a record of its own, so a search reads only those of the folders that it enters.
//! They are followed by the [`Summary`], and by eight bytes that say where that starts. Records are
//! in postcard's encoding, which follows the order of the fields and variants below.

use super::pages::{Fault, PageWriter, Pages};
use crate::os::{Kind, Stamp};
use crate::walk::Verdict;
use serde::{Deserialize, Serialize};
use std::io;
use std::ops::{AddAssign, Range};
use std::path::Path;
use xxhash_rust::xxh3::xxh3_64;

/// Files are numbered so that those in and below any one folder have successive numbers.
pub type FileId = u32;

#[derive(Serialize, Deserialize)]
pub struct Summary {
    /// The canonical path of the tree.
    pub root: Vec<u8>,
    /// When the last file was read, in nanoseconds since 1970.
    pub built: i128,
    pub top: Subtree,
    pub folders: u32,
    pub segments: Vec<Segment>,
    /// The files whose [`Content`] is binary.
    pub binary_files: Vec<FileId>,
    /// The files with several names. A write through another name escapes the watch on their folder.
    pub linked_files: Vec<FileId>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Segment {
    pub id: u64,
    pub slabs: Vec<Slab>,
}

/// The signatures of one size in a segment: a row for each bit, and a column for each file.
#[derive(Clone, Serialize, Deserialize)]
pub struct Slab {
    pub offset: u64,
    pub rows: u32,
    /// For each column, its file's id plus one. Zero marks a file that has changed or gone since.
    columns: Vec<u32>,
}

impl Slab {
    pub fn new(offset: u64, rows: u32, files: impl Iterator<Item = Option<FileId>>) -> Self {
        Self { offset, rows, columns: files.map(|id| id.map_or(0, |id| id + 1)).collect() }
    }

    /// The file of each column.
    pub fn files(&self) -> impl ExactSizeIterator<Item = Option<FileId>> {
        self.columns.iter().map(|column| column.checked_sub(1))
    }
}

/// A folder with all below it, as its parent's record has it. That is enough to pass it over.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Subtree {
    /// Where the folder's own record lies.
    pub record: Range<u64>,
    pub files: Range<FileId>,
    /// What a code search counts in it, and what one with `--hidden` does.
    pub visible: Census,
    pub with_hidden: Census,
    pub contains: Contains,
}

/// What is anywhere in a subtree, besides the files that have ids.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct Contains {
    pub ignored_entries: bool,
    pub links: bool,
    /// FIFOs and sockets too.
    pub devices: bool,
    /// Something that every search must look at: an error, a repository, an unusual ignore file.
    pub exceptions: bool,
}

impl AddAssign for Contains {
    fn add_assign(&mut self, other: Self) {
        self.ignored_entries |= other.ignored_entries;
        self.links |= other.links;
        self.devices |= other.devices;
        self.exceptions |= other.exceptions;
    }
}

/// What a search would have counted in files that it passes over.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct Census {
    pub files: u64,
    pub bytes: u64,
    /// How many of the files start with a byte-order mark.
    pub marks: u64,
    /// How many entries were left out as ignored or hidden.
    pub ignored: u64,
}

impl AddAssign for Census {
    fn add_assign(&mut self, other: Self) {
        self.files = self.files.saturating_add(other.files);
        self.bytes = self.bytes.saturating_add(other.bytes);
        self.marks = self.marks.saturating_add(other.marks);
        self.ignored = self.ignored.saturating_add(other.ignored);
    }
}

#[derive(Serialize, Deserialize)]
pub struct FolderRecord<'r> {
    pub stamp: Digest,
    /// The fingerprint of the ignore rules that gave the verdicts.
    pub rules: u64,
    /// All of them, by byte order of name.
    #[serde(borrow)]
    pub entries: Vec<EntryRecord<'r>>,
}

impl FolderRecord<'_> {
    pub fn entry(&self, name: &[u8]) -> Option<&EntryRecord<'_>> {
        Some(&self.entries[self.entries.binary_search_by_key(&name, |entry| entry.name).ok()?])
    }
}

#[derive(Serialize, Deserialize)]
pub struct EntryRecord<'r> {
    pub name: &'r [u8],
    /// As the listing gave it.
    pub inode: Option<u64>,
    #[serde(with = "StoredVerdict")]
    pub verdict: Verdict,
    pub body: Body,
}

#[derive(Serialize, Deserialize)]
pub enum Body {
    File(FileRecord),
    Folder(Box<Subtree>),
    /// Only its name and kind are known.
    Unindexed(#[serde(with = "StoredKind")] Kind),
}

impl Body {
    pub fn kind(&self) -> Kind {
        match self {
            Self::File(_) => Kind::File,
            Self::Folder(_) => Kind::Folder,
            Self::Unindexed(kind) => *kind,
        }
    }
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct FileRecord {
    pub id: FileId,
    pub len: u64,
    pub stamp: Digest,
    pub content: Content,
}

impl FileRecord {
    pub fn census(&self) -> Census {
        Census { files: 1, bytes: self.len, marks: (self.content == Content::MarkedText).into(), ignored: 0 }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Content {
    /// UTF-8 with no NUL, which every search takes as it is. Only text has a signature.
    Text,
    /// The same, after a byte-order mark.
    MarkedText,
    /// It has a NUL among its first bytes, and is not UTF-16 or UTF-32.
    Binary,
    /// Anything else: another encoding, an archive, a file that could not be read.
    Opaque,
}

/// A hash of the parts of a [`Stamp`] that change with an entry.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Digest([u8; 8]);

impl Digest {
    /// Of an entry that could change again without its stamp showing it. No stamp has this digest.
    pub const UNRELIABLE: Self = Self([0; 8]);

    /// The device is left out, since its number may change when the system starts.
    pub fn of(stamp: &Stamp) -> Self {
        let inode = stamp.identity.map_or(0, |identity| identity.inode);
        let fields = [inode.into(), stamp.len.into(), stamp.modified, stamp.changed].map(i128::to_le_bytes);
        Self(xxh3_64(fields.as_flattened()).max(1).to_le_bytes())
    }
}

// These mirror types of other folders, so that a change there cannot alter the format unnoticed.

#[derive(Serialize, Deserialize)]
#[serde(remote = "Verdict")]
enum StoredVerdict {
    None,
    Ignored,
    Included,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Kind")]
enum StoredKind {
    File,
    Folder,
    Link,
    Pipe,
    Device,
}

pub struct Catalog {
    pub pages: Pages,
    pub summary: Summary,
}

impl Catalog {
    pub fn open(path: &Path) -> Result<Self, Fault> {
        let pages = Pages::open(path)?;
        let mut buffer = Vec::new();
        let end = pages.len.checked_sub(8).ok_or(Fault::Damaged)?;
        let start = pages.read(end..pages.len, &mut buffer)?.try_into().expect("it has eight bytes");
        let summary: Summary = decode(pages.read(u64::from_le_bytes(start)..end, &mut buffer)?)?;
        // Each file has a record, and this bounds all that is allocated for the files.
        if u64::from(summary.top.files.end) > pages.len {
            return Err(Fault::Damaged);
        }
        Ok(Self { pages, summary })
    }

    pub fn file_count(&self) -> usize {
        self.summary.top.files.end as usize
    }

    /// The folder at a path from the root, if the index has it.
    pub fn subtree(&self, path: &Path) -> Option<Subtree> {
        let mut buffer = Vec::new();
        path.iter().try_fold(self.summary.top.clone(), |outer, name| {
            match &self.folder(&outer, &mut buffer).ok()?.entry(name.as_encoded_bytes())?.body {
                Body::Folder(inner) => Some((**inner).clone()),
                _ => None,
            }
        })
    }

    pub fn folder<'b>(&self, subtree: &Subtree, buffer: &'b mut Vec<u8>) -> Result<FolderRecord<'b>, Fault> {
        decode(self.pages.read(subtree.record.clone(), buffer)?)
    }
}

fn decode<'b, T: Deserialize<'b>>(bytes: &'b [u8]) -> Result<T, Fault> {
    postcard::from_bytes(bytes).map_err(|_| Fault::Damaged)
}

pub struct CatalogWriter(PageWriter);

impl CatalogWriter {
    pub fn create(path: &Path, id: u64) -> io::Result<Self> {
        PageWriter::create(path, id).map(Self)
    }

    /// Returns where the record lies.
    pub fn add_folder(&mut self, record: &FolderRecord) -> io::Result<Range<u64>> {
        self.append(record)
    }

    pub fn finish(mut self, summary: &Summary) -> io::Result<()> {
        let start = self.append(summary)?.start;
        self.0.append(&start.to_le_bytes())?;
        self.0.finish()
    }

    fn append(&mut self, record: &impl Serialize) -> io::Result<Range<u64>> {
        self.0.append(&postcard::to_allocvec(record).expect("every record can be encoded"))
    }
}
