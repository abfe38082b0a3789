//! What a finder is, and what it finds.

use super::cursor::Cursor;
use crate::automata::{CacheStats, LineEnding, OverBudget, Span};
use crate::matcher::lines::{LineMatches, Selector, lines};
use crate::matcher::source_file::SourceFile;
use crate::scan::Text;

pub trait Finder: Send {
    /// Comes before the text of each file, if the matcher reads source code.
    fn begin_file(&mut self, _: &SourceFile) {}

    /// Comes before each line of a text is searched in turn, for work that is faster in bulk.
    fn prepare(&mut self, text: Text);

    /// Appends the matches in `text[line]`, as offsets in `text`.
    fn find(&mut self, text: &[u8], line: Span, wanted: Wanted, found: &mut Found) -> Result<(), OverBudget>;

    /// Prepares a text of one long line, and hands its matches to `take` in batches. A finder that can
    /// does so as it goes, and then its memory does not grow with their number.
    fn stream(&mut self, line: Text, wanted: Wanted, take: &mut Taker) -> Result<(), OverBudget> {
        let mut found = Found::default();
        self.prepare(line);
        let outcome = self.find(line.bytes, 0..line.bytes.len(), wanted, &mut found);
        found.hand_to(take);
        outcome
    }

    /// Appends the matches that start in the next stretch of a text, which is taken as one line and has not
    /// been prepared, and moves the cursor on. A finder that cannot pause is asked only from the start of
    /// the text, and takes all of it.
    fn resume(
        &mut self,
        text: &[u8],
        cursor: &mut Cursor,
        wanted: Wanted,
        found: &mut Found,
    ) -> Result<(), OverBudget> {
        cursor.finish();
        self.find_in_whole(text, wanted, found)
    }

    /// Tries just the first place from `from` on where a match may start, if that is quick. The text is
    /// as for [`Self::resume`], `from` lies in it, and one span is wanted.
    fn glance(&mut self, _text: &[u8], from: usize, _: Wanted) -> Glance {
        Glance::NotBefore(from)
    }

    /// Prepares a text and searches it as one line.
    fn find_in_whole(&mut self, text: &[u8], wanted: Wanted, found: &mut Found) -> Result<(), OverBudget> {
        self.prepare(Text { bytes: text, is_ascii: false });
        self.find(text, 0..text.len(), wanted, found)
    }

    /// Whether it passes over a long text without matches about as quickly as the plan would.
    fn skips_quickly(&self) -> bool {
        false
    }

    fn cache_stats(&self) -> CacheStats {
        CacheStats::default()
    }
}

/// What one attempt has shown of the first match.
#[derive(Debug, PartialEq, Eq)]
pub enum Glance {
    Match(Span),
    NoMatch,
    /// If there is one, it starts here or later.
    NotBefore(usize),
}

/// Takes some matches, and returns whether more are wanted.
pub type Taker<'t> = dyn FnMut(&mut Found) -> bool + 't;

/// How much a [`Finder`] is to find in a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wanted {
    /// Some span if there is a match, and else none.
    Any,
    /// The first match, and more if they come at no cost.
    First,
    FirstWithGroups,
    Spans,
    /// All matches, with their groups.
    Groups,
}

impl Wanted {
    pub fn is_all(self) -> bool {
        matches!(self, Self::Spans | Self::Groups)
    }
}

#[derive(Debug, Default)]
pub struct Found {
    /// Successive matches. An empty one never touches the one before it. Those of code with holes may
    /// nest, and come by start, the outer first.
    pub spans: Vec<Span>,
    /// For [`Wanted::Groups`]: the capture groups of each match in turn, from group 1 on.
    pub groups: Vec<Option<Span>>,
    /// Where the budget ran out, for a finder that has one for each start. They ascend.
    pub given_up: Vec<usize>,
}

impl Found {
    pub fn clear(&mut self) {
        self.spans.clear();
        self.groups.clear();
        self.given_up.clear();
    }

    /// Passes on the matches, if there are any, and forgets them. Returns whether more are wanted.
    pub(super) fn hand_to(&mut self, take: &mut Taker) -> bool {
        let wants_more = self.spans.is_empty() || take(self);
        self.clear();
        wants_more
    }

    /// Drops the matches that start at `offset` or later. They do not nest.
    pub(in crate::matcher) fn keep_before(&mut self, offset: usize) {
        let kept = self.spans.partition_point(|span| span.start < offset);
        self.groups.truncate(self.groups.len() / self.spans.len().max(1) * kept);
        self.spans.truncate(kept);
    }

    pub fn map(&mut self, mut change: impl FnMut(usize) -> usize) {
        for span in self.spans.iter_mut().chain(self.groups.iter_mut().flatten()) {
            *span = change(span.start)..change(span.end);
        }
        self.given_up.iter_mut().for_each(|at| *at = change(*at));
    }
}

/// Selects the lines in which a finder finds something.
pub struct ByFinder<'m> {
    pub finder: Box<dyn Finder + 'm>,
    pub ending: LineEnding,
}

impl Selector for ByFinder<'_> {
    fn select(&mut self, text: Text, selected: &mut LineMatches) {
        let mut found = Found::default();
        self.finder.prepare(text);
        for Span { start, end } in lines(text.bytes, self.ending) {
            let content = start..start + self.ending.content(text.bytes, start, end).len();
            found.clear();
            let outcome = self.finder.find(text.bytes, content, Wanted::Any, &mut found);
            selected.push(end, outcome.map(|()| !found.spans.is_empty()));
        }
    }

    fn cache_stats(&self) -> CacheStats {
        self.finder.cache_stats()
    }
}
