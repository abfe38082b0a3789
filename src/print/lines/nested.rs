//! Lines whose matches lie inside each other.

use super::origins::origins;
use super::row::Row;
use super::{Layout, Lines};
use crate::automata::{OverBudget, Span};
use crate::print::nested::{Applied, Nested};
use crate::search::Event;
use memchr::{memchr, memchr_iter};

impl Lines {
    pub(super) fn nested(
        &self,
        row: Row,
        event: &Event,
        mut nested: Nested,
        out: &mut Vec<u8>,
    ) -> Result<(), OverBudget> {
        match (self.layout, &self.replacement) {
            (Layout::Matches | Layout::MatchesOrLines, _) => return self.each_alone(row, event, nested, out),
            (_, Some(template)) => {
                let Applied { text, replaced, replacements } = nested.apply(template)?;
                let origins = origins(
                    &Event { matches: &replaced, ..*event },
                    &text,
                    &replacements,
                    self.body.terminator,
                );
                self.split(&Row { text: &text, matches: &replacements, ..row }, &origins, out);
            }
            (Layout::Lines, None) => self.split(&Row { matches: &nested.merged(), ..row }, &[], out),
            (Layout::LinePerMatch, None) => {
                let mut first_lines = Vec::new();
                for index in 0..nested.matches.len() {
                    nested.pay_for(index)?;
                    let Span { start, end } = nested.matches[index];
                    let first_line = self.lines_of(&event.whole[start..end]).next().unwrap_or_default();
                    first_lines.push(start..start + self.without_ending(first_line).len());
                }
                self.split(&Row { matches: &first_lines, ..row }, &[], out);
            }
        }
        Ok(())
    }

    /// Prints each match whole, or what replaces it, before those inside it.
    fn each_alone(
        &self,
        mut line: Row,
        event: &Event,
        mut nested: Nested,
        out: &mut Vec<u8>,
    ) -> Result<(), OverBudget> {
        let spelling = self.replacement.as_ref().map(|template| template.spelling(event));
        let mut replacement = Vec::new();
        // `line` has the number and the offset of the line that holds this offset.
        let mut counted = 0;
        for index in 0..nested.matches.len() {
            nested.pay_for(index)?;
            let span = nested.matches[index].clone();
            for end in memchr_iter(self.body.terminator, &event.whole[counted..span.start]) {
                line.number += 1;
                line.offset = event.offset + (counted + end + 1) as u64;
            }
            counted = span.start;

            let mut text = &event.whole[span.clone()];
            if let Some((template, spelling)) = self.replacement.as_ref().zip(spelling) {
                replacement.clear();
                nested.replace(template, index, spelling, &mut replacement)?;
                text = &replacement;
            }
            let column = span.start - (line.offset - event.offset) as usize;
            self.lone_lines(line, column, text, out);
        }
        Ok(())
    }

    /// Prints each line of a text that starts at a column of `line`.
    fn lone_lines(&self, mut line: Row, mut column: usize, text: &[u8], out: &mut Vec<u8>) {
        if memchr(self.body.terminator, text).is_none() {
            return self.lone_match(&line, column, text, out);
        }
        for part in self.lines_of(text) {
            if !self.without_ending(part).is_empty() {
                self.lone_match(&line, column, self.without_ending(part), out);
            }
            line.number += 1;
            line.offset += (column + part.len()) as u64;
            column = 0;
        }
    }

    fn lines_of<'t>(&self, text: &'t [u8]) -> impl Iterator<Item = &'t [u8]> {
        text.split_inclusive(|&byte| byte == self.body.terminator)
    }

    fn without_ending<'t>(&self, line: &'t [u8]) -> &'t [u8] {
        let Some(content) = line.strip_suffix(&[self.body.terminator]) else { return line };
        content.strip_suffix(b"\r").filter(|_| self.body.cr_is_line_end).unwrap_or(content)
    }
}
