//! One line of output, before it is spelled out.

use crate::automata::Span;
use crate::print::palette::Role;
use crate::search::{Event, FileInfo};

#[derive(Clone, Copy)]
pub struct Row<'a> {
    pub file: &'a FileInfo,
    pub role: Role,
    pub number: u64,
    pub offset: u64,
    /// Where the match that the row stands for starts in its line.
    pub column: Option<usize>,
    /// Without a terminator.
    pub text: &'a [u8],
    /// In the file, a terminator follows the text.
    pub is_terminated: bool,
    /// Those to be coloured, as offsets in `text`.
    pub matches: &'a [Span],
    /// All that the text has.
    pub all_matches: &'a [Span],
}

impl<'a> Row<'a> {
    #[inline]
    pub fn of(file: &'a FileInfo, event: &Event<'a>) -> Self {
        Self {
            file,
            role: if event.is_selected { Role::Selected } else { Role::Context },
            number: event.number,
            offset: event.offset,
            column: event.matches.first().map(|span| span.start),
            text: event.text,
            is_terminated: event.whole.len() > event.text.len(),
            matches: event.matches,
            all_matches: event.matches,
        }
    }
}
