//! Pattern text to one syntax tree.
//!
//! [`parse`] reads BRE, ERE, fixed strings, or Perl's or Rust's syntax into an [`Ast`] over characters.
//! Case folding, `-w`, `-x` and the named classes are resolved here, so a tree means the same whichever
//! syntax it came from. It does not say which of two matches wins: the matcher is told that apart.

mod chars;
mod classes;
mod error;
mod escape;
mod final_cr;
mod named;
mod options;
mod parse;
mod pattern;
mod perl;
mod posix;
mod reader;
pub mod replacement;
mod rust;
#[cfg(test)]
mod tests;
mod tree;

pub use chars::{
    Char, CharSet, EDGE, Encoding, Folding, INVALID_BYTES, LineEnding, canonical_forms, fold_char,
    is_foreign_to_windows_1252, windows_1252_high_chars,
};
pub use classes::{Classes, decimal_digits};
pub use error::{Error, ErrorKind};
pub use options::{Extent, Options, Syntax};
pub use parse::{parse, parse_for_lines, pieces_between_bars, plain_string};
pub use pattern::Pattern;
pub use posix::wildcard_bracket;
pub use tree::{
    Ast, Condition, Control, Look, MAX_NESTING, MAX_REPEAT, Sides, Verb, share_prefixes,
    share_prefixes_in_order,
};
