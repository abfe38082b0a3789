//! Asks the signatures which files may satisfy a formula.

use super::file_set::FileSet;
use super::question::Formula;
use crate::index::format::{Catalog, Fault, SlabReader};
use crate::index::store::Store;

/// All files, less those that a signature rules out. So a file without a signature is a candidate.
pub fn candidates(store: &Store, catalog: &Catalog, formula: &Formula) -> Result<FileSet, Fault> {
    let mut candidates = FileSet::all(catalog.file_count());
    if formula.is_true() {
        return Ok(candidates);
    }
    let gram_count = formula.gram_count();
    for segment in &catalog.summary.segments {
        let pages = store.open_segment(segment)?;
        for slab in &segment.slabs {
            let mut reader = SlabReader::new(&pages, slab, gram_count)?;
            let mut columns = vec![u8::MAX; reader.width];
            keep_those_that_satisfy(formula, &mut reader, &mut columns)?;
            for (column, file) in slab.files().enumerate() {
                if let Some(file) = file.filter(|_| columns[column / 8] >> (column % 8) & 1 == 0) {
                    candidates.remove(file);
                }
            }
        }
    }
    Ok(candidates)
}

/// `columns` has a bit for each file of the slab.
fn keep_those_that_satisfy(
    formula: &Formula,
    reader: &mut SlabReader,
    columns: &mut [u8],
) -> Result<(), Fault> {
    match formula {
        Formula::Grams(grams) => {
            for &gram in grams {
                if columns.iter().all(|&eight| eight == 0) {
                    break;
                }
                reader.keep_those_with(gram, columns)?;
            }
        }
        Formula::All(operands) => {
            for operand in operands {
                keep_those_that_satisfy(operand, reader, columns)?;
            }
        }
        Formula::Any(operands) => {
            let before = columns.to_vec();
            columns.fill(0);
            for operand in operands {
                let mut satisfying = before.clone();
                keep_those_that_satisfy(operand, reader, &mut satisfying)?;
                columns.iter_mut().zip(satisfying).for_each(|(kept, more)| *kept |= more);
            }
        }
    }
    Ok(())
}
