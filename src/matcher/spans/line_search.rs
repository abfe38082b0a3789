//! How far the search of one line has come, and where its matches go. Several engines may take turns at it.

use super::finder::{Found, Taker, Wanted};
use super::program::Program;
use crate::automata::Span;

pub struct LineSearch<'a, 't> {
    /// The prepared text. Only matches that start in it are wanted, though the line may go on.
    pub text: &'a [u8],
    pub line: &'a [u8],
    /// Where the line starts in `text`.
    pub offset: usize,
    /// No match that is yet to be found starts before this offset in the line.
    pub at: usize,
    pub wanted: Wanted,
    pub wants_more: bool,
    /// Without it, all matches stay in `found`.
    pub batching: Option<Batching<'a, 't>>,
    /// How many groups are wanted of each match.
    groups: usize,
    found: &'a mut Found,
    pub last_end: Option<usize>,
    /// Where `\G` holds before the first match.
    pub origin: usize,
}

pub struct Batching<'a, 't> {
    pub len: usize,
    pub take: &'a mut Taker<'t>,
}

impl<'a> LineSearch<'a, '_> {
    #[inline]
    pub fn new(program: &Program, text: &'a [u8], line: Span, wanted: Wanted, found: &'a mut Found) -> Self {
        Self {
            text,
            offset: line.start,
            line: &text[line],
            at: 0,
            wanted,
            wants_more: true,
            batching: None,
            groups: if matches!(wanted, Wanted::Groups | Wanted::FirstWithGroups) {
                program.groups
            } else {
                0
            },
            found,
            last_end: None,
            origin: 0,
        }
    }

    /// The last offset in the line at which a wanted match may start.
    #[inline]
    pub fn last_start(&self) -> usize {
        self.line.len().min(self.text.len() - self.offset)
    }

    pub fn wants_groups(&self) -> bool {
        self.groups > 0
    }

    /// Takes a match, unless it is empty and touches the one before. Its groups come from group 0 on.
    #[inline]
    pub fn push<G: IntoIterator<Item = Option<Span>>>(&mut self, span: Span, groups: impl FnOnce() -> G) {
        if self.last_end.replace(span.end) == Some(span.end) {
            return;
        }
        let offset = self.offset;
        let in_text = |span: Span| offset + span.start..offset + span.end;
        self.found.spans.push(in_text(span));
        if self.wants_groups() {
            // The NFA lacks the last groups if they are repeated zero times.
            let groups = groups().into_iter().skip(1).chain(std::iter::repeat(None)).take(self.groups);
            self.found.groups.extend(groups.map(|group| group.map(in_text)));
        }
        self.wants_more = self.wanted.is_all();
        if let Some(Batching { len, take }) = &mut self.batching
            && self.found.spans.len() >= *len
        {
            self.wants_more &= self.found.hand_to(take);
        }
    }
}
