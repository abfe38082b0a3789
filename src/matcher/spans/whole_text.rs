//! Matches that may cross lines.

use super::finder::{Finder, Found, Wanted};
use crate::automata::{CacheStats, LineEnding, OverBudget, Span};
use crate::matcher::config::Config;
use crate::matcher::lines::{BoxedSelector, FinalCr, LineMatches, Selector, line_end, rewrite};
use crate::matcher::rewritten::Rewritten;
use crate::matcher::source_file::SourceFile;
use crate::scan::Text;

/// After a match, this many texts are not given to the prefilter.
const TEXTS_UNFILTERED: usize = 8;

/// A text as engines read it in one piece: in UTF-8, and with LF alone at the end of each line.
pub struct WholeText<'t> {
    text: Text<'t>,
    /// Set if the text is a copy.
    copy: Option<&'t Rewritten>,
}

impl<'t> WholeText<'t> {
    pub fn new(text: Text<'t>, config: &Config, copy: &'t mut Rewritten) -> Self {
        if rewrite(text, config, FinalCr::Dropped, copy) {
            Self { text: Text { bytes: &copy.text, ..text }, copy: Some(copy) }
        } else {
            Self { text, copy: None }
        }
    }

    /// Replaces `found` with the matches, as offsets in the original text.
    pub fn find(&self, finder: &mut dyn Finder, wanted: Wanted, found: &mut Found) -> Result<(), OverBudget> {
        found.clear();
        finder.prepare(self.text);
        finder.find(self.text.bytes, 0..self.text.bytes.len(), wanted, found)?;
        if let Some(copy) = self.copy {
            found.map(copy.to_source());
        }
        Ok(())
    }
}

/// Selects each line that a match touches.
pub struct AcrossLines<'m> {
    /// Where it lets no line pass, the text has no match.
    prefilter: Option<Prefilter<'m>>,
    finder: Box<dyn Finder + 'm>,
    config: Config,
    copy: Rewritten,
    /// The matches in the last text.
    found: Found,
    /// How many more texts go straight to the finder.
    texts_unfiltered: usize,
}

pub struct Prefilter<'m> {
    pub selector: BoxedSelector<'m>,
    /// It keeps the finder from running out of budget on some texts, so it must run on all.
    pub shows_in_output: bool,
}

impl<'m> AcrossLines<'m> {
    pub fn new(prefilter: Option<Prefilter<'m>>, finder: Box<dyn Finder + 'm>, config: &Config) -> Self {
        Self {
            prefilter,
            finder,
            config: *config,
            copy: Rewritten::default(),
            found: Found::default(),
            texts_unfiltered: 0,
        }
    }
}

impl Selector for AcrossLines<'_> {
    fn begin_file(&mut self, file: &SourceFile) {
        self.finder.begin_file(file);
    }

    fn select(&mut self, text: Text, lines: &mut LineMatches) {
        // Soon after a match, a text is likely to pass. And the finder has a scan of its own.
        self.texts_unfiltered = match self.found.spans.is_empty() {
            true => self.texts_unfiltered.saturating_sub(1),
            false => TEXTS_UNFILTERED,
        };
        self.found.clear();
        let whole = WholeText::new(text, &self.config, &mut self.copy);
        if let Some(prefilter) = &mut self.prefilter
            && (self.texts_unfiltered == 0 || prefilter.shows_in_output)
        {
            prefilter.selector.select(whole.text, lines);
            if lines.is_empty() {
                return;
            }
            lines.clear();
        }
        match whole.find(&mut *self.finder, Wanted::Spans, &mut self.found) {
            Ok(()) => {
                push_touched_lines(text.bytes, &self.found.spans, self.config.ending, &mut lines.matched);
                let given_up: Vec<Span> = self.found.given_up.iter().map(|&at| at..at).collect();
                push_touched_lines(text.bytes, &given_up, self.config.ending, &mut lines.undecided);
                // With only some of its matches, a line would be a wrong answer.
                lines.matched.retain(|end| lines.undecided.binary_search(end).is_err());
            }
            // The budget is for the whole text, which its first line stands for.
            Err(OverBudget) => {
                self.found.clear();
                lines.undecided.push(line_end(text.bytes, 0, self.config.ending));
            }
        }
    }

    fn matches(&self) -> &[Span] {
        &self.found.spans
    }

    fn cache_stats(&self) -> CacheStats {
        self.finder.cache_stats()
    }
}

/// The spans ascend by their starts, and may lie inside each other.
fn push_touched_lines(text: &[u8], spans: &[Span], ending: LineEnding, ends: &mut Vec<usize>) {
    // An empty match at the very end is in a line only if the last line has no terminator.
    let is_unterminated = text.last().is_some_and(|&byte| byte != ending.terminator());
    let after_last_line = text.len() + usize::from(is_unterminated);
    let mut at = 0;
    for span in spans {
        let touched_end = span.end.max(span.start + 1).min(after_last_line);
        at = at.max(span.start);
        while at < touched_end {
            let end = line_end(text, at, ending);
            ends.push(end);
            at = end + 1;
        }
    }
}
