//! Selectors made of others.
//!
//! A later selector gets the lines that an earlier one has left as one compact block. So each runs at
//! its full speed, whether it comes first or last.

use super::selector::{BoxedSelector, LineMatches, Selector, lines};
use crate::automata::{CacheStats, LineEnding, OverBudget, Span};
use crate::matcher::rewritten::Rewritten;
use crate::matcher::source_file::SourceFile;
use crate::scan::Text;
use memchr::memrchr;

/// A selector that is run on some of a block's lines.
pub(super) struct OnSomeLines<'m> {
    pub selector: BoxedSelector<'m>,
    ending: LineEnding,
    gathered: Rewritten,
    answers: LineMatches,
}

impl<'m> OnSomeLines<'m> {
    pub fn new(selector: BoxedSelector<'m>, ending: LineEnding) -> Self {
        Self { selector, ending, gathered: Rewritten::default(), answers: LineMatches::default() }
    }

    /// Adds its answers for the lines at `ends` to `lines`.
    pub fn select(&mut self, text: Text, ends: &[usize], lines: &mut LineMatches) {
        let terminator = self.ending.terminator();
        let with_terminator = |end: usize| {
            let start = memrchr(terminator, &text.bytes[..end]).map_or(0, |before| before + 1);
            start..text.bytes.len().min(end + 1)
        };
        self.answers.clear();
        match *ends {
            [] => return,
            // A line that is alone may be huge, and needs no copy.
            [end] => {
                let line = with_terminator(end);
                self.selector.select(text.slice(line.clone()), &mut self.answers);
                self.answers.map(|end| line.start + end);
            }
            _ => {
                self.gathered.clear();
                ends.iter().for_each(|&end| self.gathered.push(text.bytes, with_terminator(end)));
                self.selector.select(Text { bytes: &self.gathered.text, ..text }, &mut self.answers);
                self.answers.map(self.gathered.to_source());
            }
        }
        lines.merge(&self.answers);
    }
}

/// Selects the lines that both of two selectors select.
pub struct Both<'m> {
    first: BoxedSelector<'m>,
    second: OnSomeLines<'m>,
    passed: Vec<usize>,
}

impl<'m> Both<'m> {
    pub fn new(first: BoxedSelector<'m>, second: BoxedSelector<'m>, ending: LineEnding) -> Self {
        Self { first, second: OnSomeLines::new(second, ending), passed: Vec::new() }
    }
}

impl Selector for Both<'_> {
    fn begin_file(&mut self, file: &SourceFile) {
        self.first.begin_file(file);
    }

    fn select(&mut self, text: Text, lines: &mut LineMatches) {
        self.first.select(text, lines);
        self.passed.clear();
        std::mem::swap(&mut self.passed, &mut lines.matched);
        self.second.select(text, &self.passed, lines);
    }

    fn matches(&self) -> &[Span] {
        self.first.matches()
    }

    fn cache_stats(&self) -> CacheStats {
        self.first.cache_stats() + self.second.selector.cache_stats()
    }
}

/// Selects the lines that either of two selectors selects.
pub struct Either<'m> {
    first: BoxedSelector<'m>,
    second: OnSomeLines<'m>,
}

impl<'m> Either<'m> {
    pub fn new(first: BoxedSelector<'m>, second: BoxedSelector<'m>, ending: LineEnding) -> Self {
        Self { first, second: OnSomeLines::new(second, ending) }
    }
}

impl Selector for Either<'_> {
    fn select(&mut self, text: Text, lines: &mut LineMatches) {
        self.first.select(text, lines);
        let rejected = lines.rejected(text.bytes, self.second.ending);
        self.second.select(text, &rejected, lines);
    }

    fn cache_stats(&self) -> CacheStats {
        self.first.cache_stats() + self.second.selector.cache_stats()
    }
}

/// Selects the lines that a selector rejects.
pub struct Not<'m> {
    pub selector: BoxedSelector<'m>,
    pub ending: LineEnding,
}

impl Selector for Not<'_> {
    fn select(&mut self, text: Text, lines: &mut LineMatches) {
        self.selector.select(text, lines);
        lines.matched = lines.rejected(text.bytes, self.ending);
    }

    fn cache_stats(&self) -> CacheStats {
        self.selector.cache_stats()
    }
}

/// Makes a prefilter of a selector: the lines that it selects are only candidates.
pub struct Candidates<'m>(pub BoxedSelector<'m>);

impl Selector for Candidates<'_> {
    fn select(&mut self, text: Text, lines: &mut LineMatches) {
        self.0.select(text, lines);
        lines.demote();
    }

    fn cache_stats(&self) -> CacheStats {
        self.0.cache_stats()
    }
}

/// Selects by a test of each line's content.
pub struct EachLine<F> {
    pub is_match: F,
    pub ending: LineEnding,
}

impl<F: FnMut(&[u8]) -> Result<bool, OverBudget> + Send> Selector for EachLine<F> {
    fn select(&mut self, text: Text, selected: &mut LineMatches) {
        for Span { start, end } in lines(text.bytes, self.ending) {
            selected.push(end, (self.is_match)(self.ending.content(text.bytes, start, end)));
        }
    }
}
