//! Finds the matches in a line, with their groups.
//!
//! Selecting a line needs no positions, so a [`Finder`] runs only when matches are to be shown, or
//! when no automaton can decide a line without them.

mod cursor;
mod finder;
mod grammar;
mod line_search;
mod nearby;
mod one_pass;
mod pattern;
mod program;
mod runs;
mod starts;
mod strings;
mod whole_text;
mod windows;

pub use cursor::Cursor;
pub use finder::{ByFinder, Finder, Found, Glance, Taker, Wanted};
pub use grammar::{GrammarFinder, Parser};
pub use pattern::PatternFinder;
pub use program::Program;
pub use starts::{Starts, TextEnd};
pub use strings::TableFinder;
pub use whole_text::{AcrossLines, Prefilter, WholeText};
