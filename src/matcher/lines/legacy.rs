//! Lines that are not UTF-8, which are read as Windows-1252: whole, or if they are mostly UTF-8, at
//! their faults. Selectors read UTF-8, so such lines are converted for them.

use super::selector::{BoxedSelector, LineMatches, Selector, lines};
use crate::automata::{CacheStats, LineEnding, Span};
use crate::matcher::config::Config;
use crate::matcher::rewritten::Rewritten;
use crate::scan::Text;

pub fn is_legacy(text: Text) -> bool {
    // Unlike the basic check, this one stops at the first fault.
    !text.is_ascii && simdutf8::compat::from_utf8(text.bytes).is_err()
}

/// What becomes of the CR of each CRLF.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FinalCr {
    /// An engine that reads line by line passes over it by itself.
    Kept,
    Dropped,
}

/// Makes `copy` the text with its Windows-1252 lines in UTF-8. Returns false, and does nothing, if
/// the copy would not differ.
pub fn rewrite(text: Text, config: &Config, final_cr: FinalCr, copy: &mut Rewritten) -> bool {
    let has_legacy = config.guesses_legacy && is_legacy(text);
    let drops_cr = final_cr == FinalCr::Dropped && config.ending == LineEnding::CrLf;
    if !(has_legacy || (drops_cr && memchr::memchr(b'\r', text.bytes).is_some())) {
        return false;
    }
    copy.clear();
    if !drops_cr && has_no_utf8(text.bytes) {
        copy.push_windows_1252(text.bytes, 0..text.bytes.len());
        return true;
    }
    for Span { start, end } in lines(text.bytes, config.ending) {
        let kept_len =
            if drops_cr { config.ending.content(text.bytes, start, end).len() } else { end - start };
        let kept = start..start + kept_len;
        if has_legacy && is_legacy(Text::new(&text.bytes[kept.clone()])) {
            copy.push_legacy(text.bytes, kept);
        } else {
            copy.push(text.bytes, kept);
        }
        if end < text.bytes.len() {
            copy.push_terminator(text.bytes, end);
        }
    }
    true
}

/// Whether no line of a text can be UTF-8 beyond ASCII, be it whole or damaged. That is usual in
/// Windows-1252, and then its lines need not be judged one by one.
fn has_no_utf8(text: &[u8]) -> bool {
    let pairs = text.iter().zip(text.iter().skip(1));
    // With no early exit, this becomes vector code.
    !pairs.fold(false, |found, (&lead, &next)| found | (lead >= 0xC0) & (next & 0xC0 == 0x80))
}

/// Runs a selector on the [rewritten](rewrite) text.
pub struct Converting<'m> {
    selector: BoxedSelector<'m>,
    config: Config,
    copy: Rewritten,
}

impl<'m> Converting<'m> {
    pub fn new(selector: BoxedSelector<'m>, config: &Config) -> Self {
        Self { selector, config: *config, copy: Rewritten::default() }
    }
}

impl Selector for Converting<'_> {
    fn select(&mut self, text: Text, lines: &mut LineMatches) {
        if rewrite(text, &self.config, FinalCr::Kept, &mut self.copy) {
            self.selector.select(Text { bytes: &self.copy.text, ..text }, lines);
            lines.map(self.copy.to_source());
        } else {
            self.selector.select(text, lines);
        }
    }

    fn cache_stats(&self) -> CacheStats {
        self.selector.cache_stats()
    }
}
