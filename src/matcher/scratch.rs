//! One thread's side of a [`Matcher`].
//!
//! Selectors and finders read UTF-8 or bytes. A text that is meant otherwise is rewritten for them,
//! and their answers are mapped back to the text as it is.

use super::compiled::Matcher;
use super::config::Config;
use super::filter::LONGEST_FACTOR;
use super::lines::{LineMatches, Selector, is_legacy};
use super::rewritten::Rewritten;
use super::spans::{Finder, Found, Taker, Wanted, WholeText};
use crate::automata::{CacheStats, OverBudget, Span};
use crate::scan::Text;
use std::path::Path;

pub struct Scratch<'m> {
    matcher: &'m Matcher,
    pub(super) config: Config,
    /// Each is built on first use.
    selector: Option<Box<dyn Selector + 'm>>,
    finder: Option<Box<dyn Finder + 'm>>,
    literal_scan: Option<Option<Box<dyn Selector + 'm>>>,
    /// The text that the finder reads in place of the caller's, and where its lines are.
    copy: Rewritten,
    copied_lines: Vec<Span>,
    /// Whether [`Self::find_next`] runs the plan, once that is known.
    pub(super) goes_by_lines: Option<bool>,
}

impl Matcher {
    pub fn scratch(&self) -> Scratch<'_> {
        Scratch {
            matcher: self,
            config: self.config(),
            selector: None,
            finder: None,
            literal_scan: None,
            copy: Rewritten::default(),
            copied_lines: Vec::new(),
            goes_by_lines: None,
        }
    }
}

impl<'m> Scratch<'m> {
    #[inline]
    pub(super) fn finder(&mut self) -> &mut (dyn Finder + 'm) {
        &mut **self.finder.get_or_insert_with(|| self.matcher.finder())
    }

    /// Comes before the text of each file, whose name may tell its language.
    pub fn begin_file(&mut self, path: &Path) {
        let Some(reading) = self.matcher.reading else { return };
        let file = reading.open(path);
        self.selector
            .get_or_insert_with(|| self.matcher.line_plan().selector(&self.config))
            .begin_file(&file);
        self.finder.get_or_insert_with(|| self.matcher.finder()).begin_file(&file);
    }

    /// Says which lines match. The text is whole lines, and in multiline mode no match crosses its ends.
    pub fn select(&mut self, text: Text, lines: &mut LineMatches) {
        lines.clear();
        self.selector
            .get_or_insert_with(|| self.matcher.line_plan().selector(&self.config))
            .select(text, lines);
    }

    /// In multiline mode, the matches that the last [`Self::select`] has found.
    pub fn matches_of_selection(&self) -> &[Span] {
        self.selector.as_ref().map_or(&[], |selector| selector.matches())
    }

    /// Whether some literal that a selected line must hold may end in `text[part]`, which lies within a line.
    pub fn may_have_literal(&mut self, text: &[u8], part: Span) -> bool {
        let build = || Some(self.matcher.line_plan().first_condition()?.literal_scan());
        let Some(scan) = self.literal_scan.get_or_insert_with(build) else { return true };
        let mut lines = LineMatches::default();
        let bytes = &text[part.start.saturating_sub(LONGEST_FACTOR)..part.end];
        scan.select(Text { bytes, is_ascii: false }, &mut lines);
        !lines.is_empty()
    }

    /// Whether one long line is selected, or a stretch of it between cut points. It needs no conversion.
    pub fn has_match(&mut self, line: Text) -> Result<bool, OverBudget> {
        if self.matcher.cut_points().is_none() {
            let mut lines = LineMatches::default();
            self.select(line, &mut lines);
            return if lines.undecided.is_empty() { Ok(!lines.matched.is_empty()) } else { Err(OverBudget) };
        }
        // A selector would read all of a line that has the required text. A finder reads from there outward.
        let ending = self.config.ending;
        let end = line.bytes.len() - usize::from(line.bytes.last() == Some(&ending.terminator()));
        let content = Text { bytes: ending.content(line.bytes, 0, end), ..line };
        let finder = self.finder.get_or_insert_with(|| self.matcher.finder());
        let mut found = Found::default();
        finder.prepare(content);
        finder.find(content.bytes, 0..content.bytes.len(), Wanted::Any, &mut found)?;
        Ok(!found.spans.is_empty())
    }

    /// Hands the matches in one line to `take` in batches, as offsets in `text`.
    pub fn stream(
        &mut self,
        text: &[u8],
        line: Span,
        wanted: Wanted,
        take: &mut Taker,
    ) -> Result<(), OverBudget> {
        let content = Text::new(self.config.ending.content(text, line.start, line.end));
        let needs_conversion = self.needs_conversion(content);
        let finder = self.finder.get_or_insert_with(|| self.matcher.finder());
        if !needs_conversion {
            return finder.stream(content, wanted, &mut |found| {
                found.map(|at| line.start + at);
                take(found)
            });
        }
        self.copy.clear();
        self.copy.push_legacy(text, line.start..line.start + content.bytes.len());
        let mut to_source = self.copy.to_source();
        finder.stream(Text { bytes: &self.copy.text, is_ascii: false }, wanted, &mut |found| {
            found.map(&mut to_source);
            take(found)
        })
    }

    /// Finds the matches in a text as one piece, whatever lines it has.
    pub fn find_in_whole(&mut self, text: Text, wanted: Wanted, found: &mut Found) -> Result<(), OverBudget> {
        let finder = self.finder.get_or_insert_with(|| self.matcher.finder());
        WholeText::new(text, &self.config, &mut self.copy).find(&mut **finder, wanted, found)
    }

    /// Finds the matches in some lines of a text, which ascend. Returns the indices of those lines
    /// that ran out of budget.
    pub fn find_in_lines(
        &mut self,
        text: &[u8],
        lines: &[Span],
        wanted: Wanted,
        found: &mut Found,
    ) -> Vec<usize> {
        found.clear();
        // A line that is alone may be huge, and gains nothing from being copied.
        if let [line] = lines
            && let content = Text::new(self.config.ending.content(text, line.start, line.end))
            && !self.needs_conversion(content)
        {
            let finder = self.finder.get_or_insert_with(|| self.matcher.finder());
            finder.prepare(content);
            let outcome = finder.find(content.bytes, 0..content.bytes.len(), wanted, found);
            found.map(|at| line.start + at);
            return if outcome.is_err() { vec![0] } else { Vec::new() };
        }

        self.copy_lines(text, lines);
        let finder = self.finder.get_or_insert_with(|| self.matcher.finder());
        finder.prepare(Text::new(&self.copy.text));
        let mut over_budget = Vec::new();
        for (index, line) in self.copied_lines.iter().enumerate() {
            if finder.find(&self.copy.text, line.clone(), wanted, found).is_err() {
                over_budget.push(index);
            }
        }
        found.map(self.copy.to_source());
        over_budget
    }

    /// Gathers lines with their endings into one text in UTF-8, which a finder can prepare in bulk.
    fn copy_lines(&mut self, text: &[u8], lines: &[Span]) {
        self.copy.clear();
        self.copied_lines.clear();
        for line in lines {
            let content = self.config.ending.content(text, line.start, line.end);
            let content_end = line.start + content.len();
            let next_line = text.len().min(line.end + 1);
            let copy_start = self.copy.text.len();
            if self.config.guesses_legacy && is_legacy(Text::new(content)) {
                self.copy.push_legacy(text, line.start..content_end);
                self.copied_lines.push(copy_start..self.copy.text.len());
                self.copy.push(text, content_end..next_line);
            } else {
                self.copy.push(text, line.start..next_line);
                self.copied_lines.push(copy_start..copy_start + content.len());
            }
        }
    }

    /// Whether a line that holds this text is read as Windows-1252, in whole or in part.
    pub fn needs_conversion(&self, text: Text) -> bool {
        self.config.guesses_legacy && is_legacy(text)
    }

    pub fn cache_stats(&self) -> CacheStats {
        let of_selector = self.selector.iter().map(|selector| selector.cache_stats());
        of_selector.chain(self.finder.iter().map(|finder| finder.cache_stats())).sum()
    }
}
