//! What a selector is, and how it names lines.

use crate::automata::{CacheStats, LineEnding, OverBudget, Span};
use crate::matcher::source_file::SourceFile;
use crate::scan::Text;
use memchr::{memchr, memchr_iter};

pub trait Selector: Send {
    /// Comes before the text of each file, if the matcher reads source code.
    fn begin_file(&mut self, _: &SourceFile) {}

    /// Fills `lines`, which is empty. The text is whole lines.
    fn select(&mut self, text: Text, lines: &mut LineMatches);

    /// For matches across lines: those by which it has selected the lines of the last text.
    fn matches(&self) -> &[Span] {
        &[]
    }

    fn cache_stats(&self) -> CacheStats {
        CacheStats::default()
    }
}

pub type BoxedSelector<'m> = Box<dyn Selector + 'm>;

/// Lines, each given by its *end*: the offset of its terminator, or the length of a block whose last
/// line has none. Both lists ascend.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct LineMatches {
    pub matched: Vec<usize>,
    /// A prefilter let them pass, or an engine ran out of budget on them.
    pub undecided: Vec<usize>,
}

impl LineMatches {
    pub fn clear(&mut self) {
        self.matched.clear();
        self.undecided.clear();
    }

    /// Moves the lines that match among the undecided ones.
    pub fn demote(&mut self) {
        merge(&mut self.undecided, &self.matched);
        self.matched.clear();
    }

    pub(in crate::matcher) fn is_empty(&self) -> bool {
        self.matched.is_empty() && self.undecided.is_empty()
    }

    pub(in crate::matcher) fn push(&mut self, end: usize, is_match: Result<bool, OverBudget>) {
        match is_match {
            Ok(true) => self.matched.push(end),
            Ok(false) => {}
            Err(OverBudget) => self.undecided.push(end),
        }
    }

    pub(in crate::matcher) fn map(&mut self, mut change: impl FnMut(usize) -> usize) {
        self.matched.iter_mut().chain(&mut self.undecided).for_each(|end| *end = change(*end));
    }

    /// Adds what is known of other lines.
    pub(super) fn merge(&mut self, other: &Self) {
        merge(&mut self.matched, &other.matched);
        merge(&mut self.undecided, &other.undecided);
    }

    /// The ends of the lines that are in neither list.
    pub(super) fn rejected(&self, text: &[u8], ending: LineEnding) -> Vec<usize> {
        let mut lists = [&self.matched, &self.undecided].map(|ends| ends.iter().copied().peekable());
        let mut is_listed = |end: usize| lists.iter_mut().any(|list| list.next_if_eq(&end).is_some());
        lines(text, ending).map(|line| line.end).filter(|&end| !is_listed(end)).collect()
    }
}

fn merge(ends: &mut Vec<usize>, more: &[usize]) {
    let has_two_runs = !ends.is_empty() && !more.is_empty();
    ends.extend_from_slice(more);
    if has_two_runs {
        // A stable sort merges two ascending runs in linear time.
        ends.sort();
    }
}

/// Each line of a block, from its start to its end.
pub fn lines(text: &[u8], ending: LineEnding) -> impl Iterator<Item = Span> {
    let unterminated = text.last().is_some_and(|&byte| byte != ending.terminator()).then_some(text.len());
    let mut next = 0;
    memchr_iter(ending.terminator(), text)
        .chain(unterminated)
        .map(move |end| std::mem::replace(&mut next, end + 1)..end)
}

/// The end of the line that holds `at`.
#[inline]
pub fn line_end(text: &[u8], at: usize, ending: LineEnding) -> usize {
    memchr(ending.terminator(), &text[at..]).map_or(text.len(), |len| at + len)
}
