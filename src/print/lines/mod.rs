//! Lines as grep prints them. An event is laid out as rows, and each row is a [`Head`] and a [`Body`].

mod body;
mod excerpt;
mod head;
mod nested;
mod origins;
mod row;

pub use body::{Body, LongLines};
pub use head::Head;

use super::nested::{Nested, Nesting};
use super::style::Style;
use super::template::Template;
use crate::automata::{OverBudget, Span};
use crate::matcher::Wanted;
use crate::search::{Event, FileInfo, Format, Gap, Output, Summary};
use origins::{Origin, origins};
use row::Row;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Layout {
    #[default]
    Lines,
    /// Each match that is not empty, on a line of its own.
    Matches,
    /// Each match on a line of its own, and whole lines where there is none: ripgrep's `-o`.
    MatchesOrLines,
    /// The line, once for each match.
    LinePerMatch,
}

pub struct Lines {
    pub style: Style,
    pub layout: Layout,
    pub head: Head,
    pub body: Body,
    /// Stands between groups of lines.
    pub group_separator: Option<Vec<u8>>,
    pub replacement: Option<Template>,
    /// An event may hold several lines.
    pub is_multiline: bool,
    pub nesting: Option<Nesting>,
    /// Says in the output, as ripgrep does, that a file with a selected line is binary.
    pub notes_binary_files: bool,
}

impl Lines {
    /// What the search must find in a line, for this to print it.
    pub fn wanted(&self) -> Option<Wanted> {
        let shows_matches = self.layout != Layout::Lines
            || self.style.palette.colors_matches()
            || self.body.excerpt.is_some();
        match &self.replacement {
            Some(template) if template.needs_groups() => Some(Wanted::Groups),
            None if !shows_matches && !self.head.has_columns => None,
            None if !shows_matches && self.body.long_lines.is_none() => Some(Wanted::First),
            _ => Some(Wanted::Spans),
        }
    }

    #[inline]
    fn write(&self, row: &Row, out: &mut Vec<u8>) {
        self.head.write(&self.style, row, out);
        self.body.write(&self.style, row, out);
    }

    /// Prints one line of the input, in as many rows as the layout has for it.
    #[inline]
    fn lay_out(&self, line: &Row, out: &mut Vec<u8>) {
        match self.layout {
            Layout::Lines => self.write(line, out),
            Layout::MatchesOrLines | Layout::LinePerMatch if line.matches.is_empty() => self.write(line, out),
            Layout::Matches | Layout::MatchesOrLines => {
                // A part of a match that spans lines may be empty, and is then no match of its own.
                let shows_empty = self.layout == Layout::MatchesOrLines && !self.is_multiline;
                let is_bare = self.head.is_empty(&self.style, line) && self.body.is_plain(&self.style, line);
                for span in line.matches.iter().filter(|span| shows_empty || !span.is_empty()) {
                    let text = &line.text[span.clone()];
                    if is_bare {
                        self.body.write_plain(text, out);
                    } else {
                        self.lone_match(line, span.start, text, out);
                    }
                }
            }
            Layout::LinePerMatch => {
                for matches in line.matches.chunks(1) {
                    let start = matches[0].start;
                    self.write(
                        &Row { offset: line.offset + start as u64, column: Some(start), matches, ..*line },
                        out,
                    );
                }
            }
        }
    }

    /// Prints `text` on a line of its own, for the match at `start` in a line.
    #[inline]
    fn lone_match(&self, line: &Row, start: usize, text: &[u8], out: &mut Vec<u8>) {
        let whole = 0..text.len();
        let matches = std::slice::from_ref(&whole);
        let offset = line.offset + start as u64;
        let row = Row {
            offset,
            column: Some(start),
            text,
            is_terminated: false,
            matches,
            all_matches: matches,
            ..*line
        };
        if self.layout == Layout::MatchesOrLines {
            return self.write(&row, out);
        }
        // In GNU grep a lone match has none of its line's colour, and it is never cut.
        self.head.write(&self.style, &Row { text: line.text, ..row }, out);
        self.style.palette.of_text(row.role).matched.apply(out, |out| self.style.text(text, out));
        out.push(self.body.terminator);
    }

    /// Prints what replaces each match, and nothing else of the event.
    fn lone_replacements(&self, mut row: Row, template: &Template, event: &Event, out: &mut Vec<u8>) {
        let terminator = self.body.terminator;
        let spelling = template.spelling(event);
        let mut replacement = Vec::new();
        // `row.number` is that of the line at this offset.
        let mut counted = 0;
        for (index, span) in event.matches.iter().enumerate().filter(|(_, span)| !span.is_empty()) {
            replacement.clear();
            template.expand(event, index, spelling, &mut replacement);
            if !self.is_multiline {
                self.lone_match(&row, span.start, &replacement, out);
                continue;
            }
            row.number += memchr::memchr_iter(terminator, &event.whole[counted..span.start]).count() as u64;
            counted = span.start;
            let replacement = replacement.strip_suffix(&[terminator]).unwrap_or(&replacement);
            for (number, line) in (row.number..).zip(replacement.split(|&byte| byte == terminator)) {
                self.lone_match(&Row { number, ..row }, span.start, line, out);
            }
        }
    }

    fn replaced(&self, row: Row, template: &Template, event: &Event, out: &mut Vec<u8>) {
        if self.layout == Layout::Matches || (self.layout == Layout::MatchesOrLines && self.is_multiline) {
            return self.lone_replacements(row, template, event, out);
        }
        // If nothing depends on the new text, it needs no buffer of its own.
        let is_one_row = self.layout == Layout::Lines && !self.is_multiline;
        if is_one_row && !self.head.aligns_tabs && self.body.is_plain(&self.style, &row) {
            self.head.write(&self.style, &row, out);
            template.write_applied(event, out, drop);
            return out.push(self.body.terminator);
        }
        let (text, matches) = template.apply(event);
        let row = Row { text: &text, matches: &matches, all_matches: &matches, ..row };
        if self.is_multiline {
            self.split(&row, &origins(event, &text, &matches, self.body.terminator), out);
        } else {
            self.lay_out(&row, out);
        }
    }

    /// Prints a row that may hold several lines, each with its part of the matches. If the row has
    /// been rewritten, `origins` says where each of its lines came from.
    fn split(&self, whole: &Row, origins: &[Origin], out: &mut Vec<u8>) {
        let mut start = 0;
        let mut matches = whole.matches;
        let mut parts = Vec::new();
        let ends = memchr::memchr_iter(self.body.terminator, whole.text).chain([whole.text.len()]);
        for (index, end) in ends.enumerate() {
            let origin = origins.get(index).copied().unwrap_or(Origin { line: index, offset: start });
            let text = &whole.text[start..end];
            let is_past = |span: &Span| span.start < start && span.end <= start;
            matches = &matches[matches.partition_point(is_past)..];
            parts.clear();
            for span in matches.iter().take_while(|span| span.start <= end) {
                // An editor wants one entry for a match, where it begins.
                if self.layout != Layout::LinePerMatch || span.start >= start {
                    let without_cr = if self.body.cr_is_line_end { text.strip_suffix(b"\r") } else { None };
                    let part_end =
                        if span.end > end { without_cr.unwrap_or(text).len() } else { span.end - start };
                    parts.push(span.start.saturating_sub(start).min(part_end)..part_end);
                }
            }
            if start == 0 || self.layout != Layout::LinePerMatch || !parts.is_empty() {
                let line = Row {
                    number: whole.number + origin.line as u64,
                    offset: whole.offset + origin.offset as u64,
                    column: parts.first().map(|part| part.start),
                    text,
                    is_terminated: whole.is_terminated || end < whole.text.len(),
                    matches: &parts,
                    all_matches: &parts,
                    ..*whole
                };
                self.lay_out(&line, out);
            }
            start = end + 1;
        }
    }

    fn begin_group(&self, file: &FileInfo, gap: Gap, out: &mut Output) {
        if gap == Gap::File && self.head.has_headings {
            out.separate(self.style.line_end);
            if self.style.names(file) {
                self.style.name_alone(file, &mut out.bytes);
            }
        } else if let Some(separator) = &self.group_separator {
            let mut line = Vec::new();
            self.style.separator(separator, &mut line);
            line.extend_from_slice(self.style.line_end);
            out.separate(&line);
        }
    }
}

impl Format for Lines {
    fn line(&self, file: &FileInfo, event: &Event, out: &mut Output) -> Result<(), OverBudget> {
        if event.gap != Gap::None {
            self.begin_group(file, event.gap, out);
        }
        let row = Row::of(file, event);
        if let Some(nesting) = self.nesting.as_ref().filter(|_| !event.matches.is_empty()) {
            return self.nested(row, event, Nested::new(event, nesting), &mut out.bytes);
        }
        match &self.replacement {
            Some(template) if !event.matches.is_empty() => {
                self.replaced(row, template, event, &mut out.bytes)
            }
            _ if self.is_multiline => self.split(&row, &[], &mut out.bytes),
            _ => self.lay_out(&row, &mut out.bytes),
        }
        Ok(())
    }

    fn prints_matches_apart(&self) -> bool {
        match (self.layout, &self.replacement) {
            (Layout::Matches | Layout::MatchesOrLines, None) => true,
            (Layout::Matches, Some(template)) => !template.minds_1252(),
            // In ripgrep, a replacement moves the columns of all later ones.
            _ => false,
        }
    }

    fn prints_in_parts(&self) -> bool {
        let palette = &self.style.palette;
        let is_as_it_stands =
            self.layout == Layout::Lines && self.replacement.is_none() && !self.body.is_cut();
        is_as_it_stands
            && !self.is_multiline
            && palette.selected.rest.is_plain()
            && palette.context.rest.is_plain()
    }

    fn part(&self, file: &FileInfo, event: &Event, part: Span, out: &mut Output) {
        let row = Row::of(file, event);
        if part.start == 0 {
            if event.gap != Gap::None {
                self.begin_group(file, event.gap, out);
            }
            self.head.write(&self.style, &row, &mut out.bytes);
        }
        self.body.write_part(&self.style, &row, part, &mut out.bytes);
    }

    fn end(&self, file: &FileInfo, summary: &Summary, out: &mut Output) {
        let Some(offset) =
            summary.binary_offset.filter(|_| self.notes_binary_files && summary.lines_selected > 0)
        else {
            return;
        };
        out.separate(b"");
        if self.style.names(file) {
            self.style.linked_path(file, &mut out.bytes);
            out.bytes.extend_from_slice(b": ");
        }
        let what = if summary.is_cut_short {
            "WARNING: stopped searching binary file after match"
        } else {
            "binary file matches"
        };
        out.bytes.extend(format!("{what} (found \"\\0\" byte around offset {offset})\n").bytes());
    }
}
