//! What a command line names as a place to search.

use std::path::PathBuf;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Operand {
    Stdin,
    Path(PathBuf),
    /// The current folder, with no `./` before the paths in it.
    Here,
}
