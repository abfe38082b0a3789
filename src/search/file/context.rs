//! Decides which lines are shown around the selected ones. Its state passes from block to block.

use crate::scan::Line;
use crate::search::events::Gap;
use crate::search::settings::Context;
use memchr::{memchr, memrchr};

#[derive(Clone, Copy, Debug)]
pub struct Shown {
    /// Its index counts from the start of the file.
    pub line: Line,
    pub is_selected: bool,
    pub gap: Gap,
}

#[derive(Default)]
pub struct ContextState {
    /// The index of the line after the last one shown.
    next: Option<u64>,
    /// How many more lines are owed to the last selected one.
    pub owed: u64,
}

/// A block, after the lines that came before it.
pub struct Page<'b> {
    pub text: &'b [u8],
    pub terminator: u8,
    /// The block's first line. Only its start and index count.
    pub first: Line,
    /// Whether a line may be shown.
    pub is_printable: &'b mut dyn FnMut(&[u8]) -> bool,
}

impl ContextState {
    /// Lists the selected lines of a block with the lines around them.
    pub fn surround(&mut self, page: &mut Page, selected: &[Line], context: Context, shown: &mut Vec<Shown>) {
        // The line after the last selected one.
        let mut next = page.first;
        for &line in selected {
            let line = Line { index: page.first.index + line.index, ..line };
            self.show_after(page, next, line.start, shown);
            self.show_before(page, line, context.before, shown);
            self.show(page, Shown { line, is_selected: true, gap: Gap::None }, shown);
            self.owed = context.after;
            next = following(line);
        }
        self.show_after(page, next, page.text.len(), shown);
    }

    /// Shows the lines that are owed to the last selected one, from `next` up to the offset `limit`.
    fn show_after(&mut self, page: &mut Page, mut next: Line, limit: usize, shown: &mut Vec<Shown>) {
        while self.owed > 0 && next.start < limit {
            let line = page.with_its_end(next);
            let is_shown = self.show(page, Shown::context(line), shown);
            // As in GNU grep, they end at a line that cannot be shown.
            self.owed = if is_shown { self.owed - 1 } else { 0 };
            next = following(line);
        }
    }

    /// Shows up to `count` lines before a selected one, but none a second time.
    fn show_before(&mut self, page: &mut Page, selected: Line, count: u64, shown: &mut Vec<Shown>) {
        let lowest = selected.index.saturating_sub(count).max(self.next.unwrap_or(0));
        let mut next = selected;
        while next.start > 0 && next.index > lowest {
            next = page.preceding(next);
        }
        while next.start < selected.start {
            let line = page.with_its_end(next);
            self.show(page, Shown::context(line), shown);
            next = following(line);
        }
    }

    /// Lists a line with the gap before it, and returns true, unless it may not be shown.
    fn show(&mut self, page: &mut Page, entry: Shown, shown: &mut Vec<Shown>) -> bool {
        let line = entry.line;
        if !(page.is_printable)(&page.text[line.start..line.end]) {
            return false;
        }
        let gap = match self.next.replace(line.index + 1) {
            None => Gap::File,
            Some(next) if next == line.index => Gap::None,
            Some(_) => Gap::Lines,
        };
        shown.push(Shown { gap, ..entry });
        true
    }
}

impl Shown {
    fn context(line: Line) -> Self {
        Self { line, is_selected: false, gap: Gap::None }
    }
}

/// The next line, of which only the start and the index are known.
fn following(line: Line) -> Line {
    Line { start: line.end + 1, end: line.end + 1, index: line.index + 1 }
}

impl Page<'_> {
    fn with_its_end(&self, line: Line) -> Line {
        let len = memchr(self.terminator, &self.text[line.start..]);
        Line { end: len.map_or(self.text.len(), |len| line.start + len), ..line }
    }

    fn preceding(&self, line: Line) -> Line {
        let end = line.start - 1;
        let start = memrchr(self.terminator, &self.text[..end]).map_or(0, |at| at + 1);
        Line { start, end, index: line.index - 1 }
    }
}
