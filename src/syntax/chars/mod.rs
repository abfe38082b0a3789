//! Characters, sets of them, and which of them count as the same.

mod case;
mod encoding;
mod forms;
mod line_ending;
mod set;
mod windows_1252;

pub use case::{Folding, fold_char};
pub use encoding::{Char, EDGE, Encoding, INVALID_BYTES};
pub use forms::{canonical_forms, start_of_last_letter};
pub use line_ending::LineEnding;
pub use set::CharSet;
pub use windows_1252::{is_foreign_to_windows_1252, windows_1252_high_chars};
