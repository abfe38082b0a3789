//! A file of which any part can be read and verified by itself.
//!
//! After a header, the content lies in pages of 1,024 bytes, of which the last four are a checksum.
//! That also covers the file's id and the page's number, so a page is valid only in its own place.

use crate::os;
use std::fmt;
use std::fs::File;
use std::io::{self, BufWriter, Seek, Write};
use std::ops::Range;
use std::path::Path;
use xxhash_rust::xxh3::xxh3_64_with_seed;

pub const VERSION: u32 = 1;

const MAGIC: &[u8; 8] = b"kgrepidx";

/// The magic, the version, the id, the content's length, and a checksum of those. In every version
/// the first two stay where they are.
const HEADER: usize = 8 + 4 + 8 + 8 + CHECKSUM;

const PAGE: usize = 1024;
const CHECKSUM: usize = 4;
const PAYLOAD: usize = PAGE - CHECKSUM;

/// Why an index, or a part of it, cannot be used.
#[derive(Debug)]
pub enum Fault {
    Io(io::Error),
    Damaged,
    UnknownFormat(u32),
    ClockWentBack,
}

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Self {
        if error.kind() == io::ErrorKind::UnexpectedEof { Self::Damaged } else { Self::Io(error) }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Io(error) => write!(f, "the index cannot be read: {}", os::describe(error)),
            Self::ClockWentBack => f.write_str("the clock has gone back since the index was built"),
            Self::Damaged => f.write_str("the index is damaged"),
            Self::UnknownFormat(version) => write!(f, "the index has an unknown format, number {version}"),
        }
    }
}

fn checksum(bytes: &[u8], seed: u64) -> [u8; CHECKSUM] {
    (xxh3_64_with_seed(bytes, seed) as u32).to_le_bytes()
}

fn header(id: u64, len: u64) -> Vec<u8> {
    let mut header = [&MAGIC[..], &VERSION.to_le_bytes(), &id.to_le_bytes(), &len.to_le_bytes()].concat();
    header.extend(checksum(&header, 0));
    header
}

pub struct Pages {
    file: File,
    /// Drawn at random for each file.
    pub id: u64,
    /// Of the content.
    pub len: u64,
}

impl Pages {
    pub fn open(path: &Path) -> Result<Self, Fault> {
        let file = os::open_private_file(path)?;
        let mut found = [0; HEADER];
        os::read_exact_at(&file, &mut found, 0)?;
        let field = |at: usize| u64::from_le_bytes(found[at..at + 8].try_into().expect("it has eight bytes"));
        let version = field(8) as u32;
        if found.starts_with(MAGIC) && version != VERSION {
            return Err(Fault::UnknownFormat(version));
        }
        let pages = Self { id: field(12), len: field(20), file };
        // This also bounds all that is allocated to read it.
        let is_whole = pages.len.div_ceil(PAYLOAD as u64).checked_mul(PAGE as u64)
            == pages.stored_len()?.checked_sub(HEADER as u64);
        if found[..] == header(pages.id, pages.len) && is_whole { Ok(pages) } else { Err(Fault::Damaged) }
    }

    /// The size of the file.
    pub fn stored_len(&self) -> io::Result<u64> {
        Ok(self.file.metadata()?.len())
    }

    /// Reads a range of the content into `buffer`, which may then be used again.
    pub fn read<'b>(&self, range: Range<u64>, buffer: &'b mut Vec<u8>) -> Result<&'b [u8], Fault> {
        if range.start > range.end || range.end > self.len {
            return Err(Fault::Damaged);
        }
        let first = range.start / PAYLOAD as u64;
        let count = (range.end.div_ceil(PAYLOAD as u64) - first) as usize;
        buffer.resize(count * PAGE, 0);
        os::read_exact_at(&self.file, buffer, HEADER as u64 + first * PAGE as u64)?;
        for index in 0..count {
            let (payload, stored) = buffer[index * PAGE..][..PAGE].split_at(PAYLOAD);
            if stored != checksum(payload, self.id.wrapping_add(first + index as u64)) {
                return Err(Fault::Damaged);
            }
            // This closes the gaps that the checksums leave.
            buffer.copy_within(index * PAGE..index * PAGE + PAYLOAD, index * PAYLOAD);
        }
        let skipped = (range.start % PAYLOAD as u64) as usize;
        Ok(&buffer[skipped..][..(range.end - range.start) as usize])
    }

    /// Reads all of it.
    pub fn verify(&self) -> Result<(), Fault> {
        const STEP: usize = 256 * PAYLOAD;
        let mut buffer = Vec::new();
        for start in (0..self.len).step_by(STEP) {
            self.read(start..self.len.min(start + STEP as u64), &mut buffer)?;
        }
        Ok(())
    }
}

pub struct PageWriter {
    file: BufWriter<File>,
    id: u64,
    /// How much content has been written.
    pub len: u64,
    /// The content of the page that is being filled.
    page: Vec<u8>,
}

impl PageWriter {
    pub fn create(path: &Path, id: u64) -> io::Result<Self> {
        let mut file = BufWriter::with_capacity(256 * PAGE, os::create_private_file(path)?);
        // The header comes last, so that a file which was never finished has none.
        file.write_all(&[0; HEADER])?;
        Ok(Self { file, id, len: 0, page: Vec::with_capacity(PAYLOAD) })
    }

    /// Returns where the bytes lie in the content.
    pub fn append(&mut self, mut bytes: &[u8]) -> io::Result<Range<u64>> {
        let start = self.len;
        while !bytes.is_empty() {
            let (fitting, rest) = bytes.split_at(bytes.len().min(PAYLOAD - self.page.len()));
            self.page.extend_from_slice(fitting);
            self.len += fitting.len() as u64;
            bytes = rest;
            if self.page.len() == PAYLOAD {
                self.write_page()?;
            }
        }
        Ok(start..self.len)
    }

    fn write_page(&mut self) -> io::Result<()> {
        let number = (self.len - 1) / PAYLOAD as u64;
        self.page.resize(PAYLOAD, 0);
        self.file.write_all(&self.page)?;
        self.file.write_all(&checksum(&self.page, self.id.wrapping_add(number)))?;
        self.page.clear();
        Ok(())
    }

    /// The file is not forced to the disk. If the system goes down first, the checksums will show it.
    pub fn finish(mut self) -> io::Result<()> {
        if !self.page.is_empty() {
            self.write_page()?;
        }
        self.file.rewind()?;
        self.file.write_all(&header(self.id, self.len))?;
        self.file.flush()
    }
}
