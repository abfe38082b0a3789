//! One thread's side of a [`Matcher`].
//!
//! Selectors and finders read UTF-8 or bytes. A text that is meant otherwise is rewritten for them,
//! and their answers are mapped back to the text as it is.

use super::compiled::Matcher;
use super::config::Config;
use super::lines::{LineMatches, Selector, is_legacy};
use super::rewritten::Rewritten;
use super::spans::{Finder, Found, Wanted, WholeText};
use crate::automata::{CacheStats, OverBudget, Span};
use crate::scan::Text;
use std::path::Path;

pub struct Scratch<'m> {
    matcher: &'m Matcher,
    config: Config,
    /// Each is built on first use.
    selector: Option<Box<dyn Selector + 'm>>,
    finder: Option<Box<dyn Finder + 'm>>,
    /// The text that the finder reads in place of the caller's, and where its lines are.
    copy: Rewritten,
    copied_lines: Vec<Span>,
}

impl Matcher {
    pub fn scratch(&self) -> Scratch<'_> {
        Scratch {
            matcher: self,
            config: self.config(),
            selector: None,
            finder: None,
            copy: Rewritten::default(),
            copied_lines: Vec::new(),
        }
    }
}

impl Scratch<'_> {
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
            && let content = self.config.ending.content(text, line.start, line.end)
            && !self.needs_conversion(content)
        {
            let finder = self.finder.get_or_insert_with(|| self.matcher.finder());
            finder.prepare(Text { bytes: content, is_ascii: false });
            let outcome = finder.find(content, 0..content.len(), wanted, found);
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
            if self.needs_conversion(content) {
                self.copy.push_legacy(text, line.start..content_end);
                self.copied_lines.push(copy_start..self.copy.text.len());
                self.copy.push(text, content_end..next_line);
            } else {
                self.copy.push(text, line.start..next_line);
                self.copied_lines.push(copy_start..copy_start + content.len());
            }
        }
    }

    fn needs_conversion(&self, line: &[u8]) -> bool {
        self.config.guesses_legacy && is_legacy(Text::new(line))
    }

    pub fn cache_stats(&self) -> CacheStats {
        let of_selector = self.selector.iter().map(|selector| selector.cache_stats());
        of_selector.chain(self.finder.iter().map(|finder| finder.cache_stats())).sum()
    }
}
