//! The next matches in a text that is held whole, as the library wants them.
//!
//! Most finders have the plan's filters built in, and take the text by themselves. For the others, if no match
//! can cross lines, runs of whole lines go the program's way: the plan selects some, and only those reach the
//! finder. It still gets a short text directly, and so the line that the search starts in, and a very long line.

use super::lines::LineMatches;
use super::scratch::Scratch;
use super::spans::{Cursor, Found, Glance, Wanted};
use crate::automata::{OverBudget, Span};
use crate::scan::Text;
use memchr::{memchr, memrchr};

impl Scratch<'_> {
    /// The first match from `from` on, or for [`Wanted::Any`] some span if there is one. `buffer` is for
    /// [`Self::find_next`], whose terms hold here too.
    #[inline]
    pub fn find_first(
        &mut self,
        text: &[u8],
        from: usize,
        wanted: Wanted,
        buffer: &mut Found,
    ) -> Result<Option<Span>, OverBudget> {
        if from > text.len() {
            return Ok(None);
        }
        match self.finder().glance(text, from, wanted) {
            Glance::Match(span) => Ok(Some(span)),
            Glance::NoMatch => Ok(None),
            Glance::NotBefore(start) => {
                self.find_next(text, &mut Cursor::at(start), wanted, buffer)?;
                Ok(buffer.spans.first().cloned())
            }
        }
    }

    /// Replaces `found` with some of the matches from the cursor on, and with none only at the text's end.
    /// After an error it holds those that came before. The text needs no conversion, and its lines end in LF.
    #[inline]
    pub fn find_next(
        &mut self,
        text: &[u8],
        cursor: &mut Cursor,
        wanted: Wanted,
        found: &mut Found,
    ) -> Result<(), OverBudget> {
        found.clear();
        while found.spans.is_empty() && !cursor.is_past(text) {
            let is_short = text.len() - cursor.at <= self.config.tuning.first_stretch;
            let outcome = match is_short || !self.goes_by_lines() {
                true => self.finder().resume(text, cursor, wanted, found),
                false => self.step_by_lines(text, cursor, wanted, found),
            };
            outcome.inspect_err(|_| cursor.finish())?;
        }
        Ok(())
    }

    #[inline]
    fn goes_by_lines(&mut self) -> bool {
        if self.goes_by_lines.is_none() {
            self.goes_by_lines = Some(!self.config.options.multiline && !self.finder().skips_quickly());
        }
        self.goes_by_lines == Some(true)
    }

    #[inline(never)]
    fn step_by_lines(
        &mut self,
        text: &[u8],
        cursor: &mut Cursor,
        wanted: Wanted,
        found: &mut Found,
    ) -> Result<(), OverBudget> {
        let tuning = self.config.tuning;
        let start = cursor.at;
        let ahead = |len: usize| &text[start..text.len().min(start + len)];
        if cursor.has_begun()
            && text[..start].ends_with(b"\n")
            && let Some(last_end) = memrchr(b'\n', ahead(cursor.next_stretch(tuning)))
        {
            cursor.begin_line(start + last_end + 1);
            return self.search_lines(text, start..cursor.at, wanted, found);
        }
        // The look for the line's end is bounded, or a loop of searches in one long line would be quadratic.
        let Some(len) = memchr(b'\n', ahead(8 * tuning.first_stretch)) else {
            return self.finder().resume(text, cursor, wanted, found);
        };
        let to_line_end = &text[..start + len];
        self.finder().resume(to_line_end, cursor, wanted, found)?;
        if cursor.is_past(to_line_end) {
            cursor.begin_line(to_line_end.len() + 1);
        }
        Ok(())
    }

    fn search_lines(
        &mut self,
        text: &[u8],
        block: Span,
        wanted: Wanted,
        found: &mut Found,
    ) -> Result<(), OverBudget> {
        let mut selected = LineMatches::default();
        let lines = Text::new(&text[block.clone()]);
        self.select(lines, &mut selected);
        let given_up = selected.undecided.first().copied();
        let ends = selected.matched.iter().take_while(|&&end| given_up.is_none_or(|given_up| end < given_up));
        let wanted_lines = if wanted.is_all() { usize::MAX } else { 1 };
        let line_of = |&end: &usize| memrchr(b'\n', &lines.bytes[..end]).map_or(0, |before| before + 1)..end;
        let chosen: Vec<Span> = ends.take(wanted_lines).map(line_of).collect();

        if !chosen.is_empty() {
            let over_budget = self.find_in_lines(lines.bytes, &chosen, wanted, found);
            if let Some(&index) = over_budget.first() {
                found.keep_before(chosen[index].start);
            }
            found.map(|at| block.start + at);
            if !over_budget.is_empty() {
                return Err(OverBudget);
            }
        }
        if given_up.is_some() && chosen.len() < wanted_lines { Err(OverBudget) } else { Ok(()) }
    }
}
