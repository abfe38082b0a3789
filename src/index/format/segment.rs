//! Signatures of files, stored so that one read asks all of them about a gram.
//!
//! A file's [`Signature`] is a Bloom filter of its grams, with a size to suit their number. Those of
//! one size form a [`Slab`], which is stored *bit-sliced*: row `r` holds bit `r` of every signature.
//! So the files that may have a gram are the AND of two rows from each slab.
//!
//! Unlike posting lists, signatures need no sorting or merging to build. Each file's stands by
//! itself, so an update only adds a segment for the files that have changed.

use super::catalog::{FileId, Segment, Slab};
use super::grams::Gram;
use super::pages::{Fault, PageWriter, Pages};
use std::io;
use std::path::Path;

/// With two hash functions, about one absent gram in eight then seems present. A literal has many grams, and
/// a file must seem to have them all.
const BITS_FOR_A_GRAM: usize = 4;

const FEWEST_BITS: usize = 512;

/// The bits that stand for a gram, in a signature of `size` bits.
fn bits_of(gram: Gram, size: u32) -> [u32; 2] {
    [0x9E37_79B1, 0x85EB_CA6B]
        .map(|factor| ((u64::from(gram.wrapping_mul(factor)) * u64::from(size)) >> 32) as u32)
}

pub struct Signature(Box<[u8]>);

impl Signature {
    /// The grams are distinct.
    pub fn of(grams: &[Gram]) -> Self {
        // The sizes go 2, 3, 4, 6, 8, 12… More of them would waste less room, and cost a search more reads.
        let least = (BITS_FOR_A_GRAM * grams.len()).max(FEWEST_BITS);
        let power = least.next_power_of_two();
        let size = if power / 4 * 3 >= least { power / 4 * 3 } else { power };

        let mut bytes = vec![0; size / 8];
        for bit in grams.iter().flat_map(|&gram| bits_of(gram, size as u32)) {
            bytes[bit as usize / 8] |= 1 << (bit % 8);
        }
        Self(bytes.into())
    }

    pub fn bytes(&self) -> usize {
        self.0.len()
    }

    /// What a slab's rows say of one column, asked in the plain way.
    #[cfg(test)]
    pub fn may_have(&self, gram: Gram) -> bool {
        bits_of(gram, 8 * self.0.len() as u32)
            .iter()
            .all(|bit| self.0[*bit as usize / 8] >> (bit % 8) & 1 == 1)
    }
}

pub fn write_segment(path: &Path, id: u64, mut signatures: Vec<(FileId, Signature)>) -> io::Result<Segment> {
    signatures.sort_unstable_by_key(|(file, signature)| (signature.bytes(), *file));
    let mut writer = PageWriter::create(path, id)?;
    let mut slabs = Vec::new();
    for members in signatures.chunk_by(|a, b| a.1.bytes() == b.1.bytes()) {
        let rows = 8 * members[0].1.bytes() as u32;
        slabs.push(Slab::new(writer.len, rows, members.iter().map(|(file, _)| Some(*file))));
        let columns: Vec<&[u8]> = members.iter().map(|(_, signature)| &*signature.0).collect();
        write_transposed(&columns, &mut writer)?;
    }
    writer.finish()?;
    Ok(Segment { id, slabs })
}

/// Writes eight rows at a time, which come from one byte of each column.
fn write_transposed(columns: &[&[u8]], writer: &mut PageWriter) -> io::Result<()> {
    let width = columns.len().div_ceil(8);
    let mut rows = vec![0; 8 * width];
    for at in 0..columns[0].len() {
        for (group, eight_columns) in columns.chunks(8).enumerate() {
            let square = eight_columns.iter().rfold(0, |square, column| square << 8 | u64::from(column[at]));
            for (row, byte) in transpose(square).to_le_bytes().into_iter().enumerate() {
                rows[row * width + group] = byte;
            }
        }
        writer.append(&rows)?;
    }
    Ok(())
}

/// Mirrors a square of 8 × 8 bits, a byte for each row, in its diagonal. It swaps the corners of each
/// block of 2 × 2 bits, then those of 4 × 4, and then those of the whole.
fn transpose(mut square: u64) -> u64 {
    for (distance, corners) in
        [(7, 0x00AA_00AA_00AA_00AA), (14, 0x0000_CCCC_0000_CCCC), (28, 0x0000_0000_F0F0_F0F0)]
    {
        let differing = (square ^ square >> distance) & corners;
        square ^= differing | differing << distance;
    }
    square
}

/// What a read costs, in the bytes that could have been copied in its time.
const COST_OF_A_READ: u64 = 4 << 10;

pub struct SlabReader<'s> {
    pages: &'s Pages,
    slab: &'s Slab,
    /// The bytes in a row.
    pub width: usize,
    /// All rows, if so many are needed that one read is quicker.
    whole: Option<Vec<u8>>,
    buffer: Vec<u8>,
}

impl<'s> SlabReader<'s> {
    /// It will be asked about `gram_count` grams at most.
    pub fn new(pages: &'s Pages, slab: &'s Slab, gram_count: usize) -> Result<Self, Fault> {
        let width = slab.files().len().div_ceil(8);
        let len = u64::from(slab.rows) * width as u64;
        if len == 0 || slab.offset.checked_add(len).is_none_or(|end| end > pages.len) {
            return Err(Fault::Damaged);
        }
        let mut buffer = Vec::new();
        let is_read_whole = gram_count as u64 * COST_OF_A_READ > len;
        let whole = if is_read_whole {
            Some(pages.read(slab.offset..slab.offset + len, &mut buffer)?.to_vec())
        } else {
            None
        };
        Ok(Self { pages, slab, width, whole, buffer })
    }

    /// Clears the bit of each column whose file does not have a gram.
    pub fn keep_those_with(&mut self, gram: Gram, columns: &mut [u8]) -> Result<(), Fault> {
        for row in bits_of(gram, self.slab.rows) {
            let start = row as usize * self.width;
            let row = match &self.whole {
                Some(rows) => &rows[start..][..self.width],
                None => {
                    let start = self.slab.offset + start as u64;
                    self.pages.read(start..start + self.width as u64, &mut self.buffer)?
                }
            };
            columns.iter_mut().zip(row).for_each(|(kept, has)| *kept &= has);
        }
        Ok(())
    }
}
