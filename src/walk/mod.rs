//! Which files: operands as given, and a folder's entries by byte order of name, depth first.
//!
//! The walk has no threads and no loop of its own. It is a list of [`Work`], in output order, that
//! unfolds as the caller asks: a [`Subfolder`] is listed into more work, and a [`Batch`] yields one
//! [`Target`] after another. Pieces of work are independent, so any thread may take any of them.

mod batch;
mod folder;
mod git;
mod ignore;
mod name_filter;
mod operand;
mod options;
mod order;
mod parent;
mod problem;
mod small_file;
mod target;
mod work;

pub use batch::{Batch, Step};
pub use folder::{Listing, Visit, kind_among};
pub use ignore::{Dialect, IgnoreOptions, Rules, Verdict};
pub use name_filter::NameFilter;
pub use operand::Operand;
pub use options::{Devices, Folders, Options, Order, Ruling, SortKey};
pub use order::sorted;
pub use parent::Subfolder;
pub use problem::{Problem, Problems};
pub use target::Target;
pub use work::Work;
