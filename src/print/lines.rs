//! Lines as grep prints them: a head of name and numbers, and then the text.

use super::excerpt;
use super::origins::{Origin, origins};
use super::palette::{Paint, Role, TextPaints};
use super::style::Style;
use super::template::Template;
use crate::automata::{OverBudget, Span};
use crate::input::is_legacy_line;
use crate::matcher::Wanted;
use crate::search::{Event, FileInfo, Format, Gap, Output, Summary};
use crate::syntax::Encoding;

const ELLIPSIS_IN_1252: &[u8] = b"\x85";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    Lines,
    /// Each match on a line of its own.
    Matches,
    /// The line, once for each match.
    LinePerMatch,
}

pub struct Lines {
    pub style: Style,
    pub layout: Layout,
    /// A file's name stands above its lines, not before each.
    pub has_headings: bool,
    pub has_numbers: bool,
    pub has_columns: bool,
    pub has_offsets: bool,
    /// Pads the numbers and adds a tab, so that tabs in the text line up.
    pub aligns_tabs: bool,
    /// Stands between groups of lines.
    pub group_separator: Option<Vec<u8>>,
    pub replacement: Option<Template>,
    pub excerpt: Option<usize>,
    /// An event may hold several lines.
    pub is_multiline: bool,
    pub terminator: u8,
    pub encoding: Encoding,
    /// A line that is not UTF-8 has been read as Windows-1252.
    pub reads_1252: bool,
}

/// One line of an event.
#[derive(Clone, Copy)]
struct Row<'a> {
    file: &'a FileInfo,
    role: Role,
    number: u64,
    offset: u64,
    text: &'a [u8],
    matches: &'a [Span],
}

impl Lines {
    /// What the search must find in a line, for this to print it.
    pub fn wanted(&self) -> Option<Wanted> {
        let has_colour = self.style.palette.colors_matches();
        match &self.replacement {
            Some(template) if template.needs_groups() => Some(Wanted::Groups),
            None if self.layout == Layout::Lines && !has_colour && self.excerpt.is_none() => {
                self.has_columns.then_some(Wanted::First)
            }
            _ => Some(Wanted::Spans),
        }
    }

    #[inline]
    fn row(&self, row: Row, out: &mut Vec<u8>) {
        match self.layout {
            Layout::Matches => {
                for span in row.matches.iter().filter(|span| !span.is_empty()) {
                    self.lone_match(row, span.start, &row.text[span.clone()], out);
                }
            }
            Layout::LinePerMatch if !row.matches.is_empty() => {
                for matches in row.matches.chunks(1) {
                    let start = matches[0].start;
                    self.head(Row { offset: row.offset + start as u64, ..row }, Some(start), out);
                    self.body(Row { matches, ..row }, out);
                }
            }
            _ => {
                self.head(row, row.matches.first().map(|span| span.start), out);
                self.body(row, out);
            }
        }
    }

    /// Prints `text` on a line of its own, for the match at `start` in a row.
    #[inline]
    fn lone_match(&self, row: Row, start: usize, text: &[u8], out: &mut Vec<u8>) {
        self.head(Row { offset: row.offset + start as u64, ..row }, Some(start), out);
        self.style.palette.of_text(row.role).matched.apply(out, |out| self.style.text(text, out));
        out.push(self.terminator);
    }

    /// Prints what replaces each match, and nothing else of the event.
    fn lone_replacements(&self, mut row: Row, template: &Template, event: &Event, out: &mut Vec<u8>) {
        let mut replacement = Vec::new();
        // `row.number` is that of the line at this offset.
        let mut counted = 0;
        for (index, span) in event.matches.iter().enumerate().filter(|(_, span)| !span.is_empty()) {
            replacement.clear();
            template.expand(event, index, template.spelling(event), &mut replacement);
            if !self.is_multiline {
                self.lone_match(row, span.start, &replacement, out);
                continue;
            }
            row.number +=
                memchr::memchr_iter(self.terminator, &event.whole[counted..span.start]).count() as u64;
            counted = span.start;
            let replacement = replacement.strip_suffix(&[self.terminator]).unwrap_or(&replacement);
            for (number, line) in (row.number..).zip(replacement.split(|&byte| byte == self.terminator)) {
                self.lone_match(Row { number, ..row }, span.start, line, out);
            }
        }
    }

    #[inline]
    fn head(&self, row: Row, column: Option<usize>, out: &mut Vec<u8>) {
        let separator = if row.role == Role::Selected { b':' } else { b'-' };
        let palette = &self.style.palette;
        let before = out.len();
        if self.style.names(row.file) && !self.has_headings {
            self.style.name(row.file, separator, out);
        }
        let mut field = |paint: &Paint, number: u64| {
            paint.apply(out, |out| {
                let mut digits = itoa::Buffer::new();
                let digits = digits.format(number).as_bytes();
                if self.aligns_tabs {
                    out.resize(out.len() + self.number_width(row.file).saturating_sub(digits.len()), b' ');
                }
                out.extend_from_slice(digits);
            });
            self.style.separator(separator, out);
        };
        if self.has_numbers {
            field(&palette.number, row.number);
        }
        if let Some(column) = column.filter(|_| self.has_columns) {
            field(&palette.number, column as u64 + 1);
        }
        if self.has_offsets {
            field(&palette.offset, row.offset);
        }
        if self.aligns_tabs && out.len() > before && !row.text.is_empty() {
            out.push(b'\t');
        }
    }

    /// As in GNU grep, the width of the greatest number that a file of this size could need.
    fn number_width(&self, file: &FileInfo) -> usize {
        let greatest = file.len.map_or(i64::MAX as u64, |len| len + u64::from(self.has_numbers));
        greatest.checked_ilog10().unwrap_or(0) as usize + 1
    }

    #[inline]
    fn body(&self, row: Row, out: &mut Vec<u8>) {
        let is_painted = !row.matches.is_empty() || !self.style.palette.of_text(row.role).rest.is_plain();
        if !is_painted && !self.style.escapes_controls && self.excerpt.is_none() {
            out.extend_from_slice(row.text);
        } else {
            // A CR at the end is neither coloured nor written out as a control character.
            let last_end = row.matches.last().map_or(0, |span| span.end);
            let end = row.text.len() - usize::from(row.text.ends_with(b"\r") && last_end < row.text.len());
            match self.excerpt {
                Some(reach) => self.excerpts(Row { text: &row.text[..end], ..row }, reach, out),
                None => self.highlight(row, 0..end, row.matches, out),
            }
            out.extend_from_slice(&row.text[end..]);
        }
        out.push(self.terminator);
    }

    fn excerpts(&self, row: Row, reach: usize, out: &mut Vec<u8>) {
        let mut matches = row.matches;
        let mut shown_to = 0;
        let is_1252 = self.reads_1252 && is_legacy_line(row.text);
        let encoding = if is_1252 { Encoding::Bytes } else { self.encoding };
        // To a terminal the one byte would be a control character.
        let ellipsis =
            if is_1252 && !self.style.escapes_controls { ELLIPSIS_IN_1252 } else { "…".as_bytes() };
        for window in excerpt::windows(row.text, row.matches, reach, encoding) {
            if window.start > 0 {
                out.extend_from_slice(ellipsis);
            }
            let (inside, later) = matches.split_at(matches.partition_point(|span| span.end <= window.end));
            matches = later;
            shown_to = window.end;
            self.highlight(row, window, inside, out);
        }
        if shown_to < row.text.len() {
            out.extend_from_slice(ellipsis);
        }
    }

    fn highlight(&self, row: Row, range: Span, matches: &[Span], out: &mut Vec<u8>) {
        let TextPaints { matched: paint, rest: line_paint } = self.style.palette.of_text(row.role);
        let mut at = range.start;
        for span in matches.iter().filter(|span| !span.is_empty() && !paint.is_plain()) {
            // As in GNU grep, the line's colour is ended by the match's.
            out.extend_from_slice(&line_paint.on);
            self.style.text(&row.text[at..span.start], out);
            paint.apply(out, |out| self.style.text(&row.text[span.clone()], out));
            at = span.end;
        }
        if at < range.end {
            line_paint.apply(out, |out| self.style.text(&row.text[at..range.end], out));
        }
    }

    fn begin_group(&self, file: &FileInfo, gap: Gap, out: &mut Output) {
        if gap == Gap::File && self.has_headings {
            out.separate(b"\n");
            if self.style.names(file) {
                self.style.name(file, b'\n', &mut out.bytes);
            }
        } else if let Some(separator) = &self.group_separator {
            let mut line = Vec::new();
            self.style.palette.separator.apply(&mut line, |line| line.extend_from_slice(separator));
            line.push(b'\n');
            out.separate(&line);
        }
    }

    /// Prints a row that may hold several lines, each with its part of the matches. If the row has
    /// been rewritten, `origins` says where each of its lines came from.
    fn split(&self, whole: Row, origins: &[Origin], out: &mut Vec<u8>) {
        let mut start = 0;
        let mut matches = whole.matches;
        let mut parts = Vec::new();
        let ends = memchr::memchr_iter(self.terminator, whole.text).chain([whole.text.len()]);
        for (index, end) in ends.enumerate() {
            let origin = origins.get(index).copied().unwrap_or(Origin { line: index, offset: start });
            let text = &whole.text[start..end];
            let is_past = |span: &Span| span.start < start && span.end <= start;
            matches = &matches[matches.partition_point(is_past)..];
            parts.clear();
            for span in matches.iter().take_while(|span| span.start <= end) {
                // An editor wants one entry for a match, where it begins.
                if self.layout != Layout::LinePerMatch || span.start >= start {
                    let without_cr = text.strip_suffix(b"\r").unwrap_or(text);
                    let part_end = if span.end > end { without_cr.len() } else { span.end - start };
                    parts.push(span.start.saturating_sub(start).min(part_end)..part_end);
                }
            }
            if start == 0 || self.layout != Layout::LinePerMatch || !parts.is_empty() {
                self.row(
                    Row {
                        number: whole.number + origin.line as u64,
                        offset: whole.offset + origin.offset as u64,
                        text,
                        matches: &parts,
                        ..whole
                    },
                    out,
                );
            }
            start = end + 1;
        }
    }
}

impl Format for Lines {
    fn line(&self, file: &FileInfo, event: &Event, out: &mut Output) -> Result<(), OverBudget> {
        if event.gap != Gap::None {
            self.begin_group(file, event.gap, out);
        }
        let Event { is_selected, number, offset, text, matches, .. } = *event;
        let role = if is_selected { Role::Selected } else { Role::Context };
        let row = Row { file, role, number, offset, text, matches };
        match &self.replacement {
            None if self.is_multiline => self.split(row, &[], &mut out.bytes),
            None => self.row(row, &mut out.bytes),
            Some(template) if self.layout == Layout::Matches => {
                self.lone_replacements(row, template, event, &mut out.bytes);
            }
            Some(template) => {
                let (text, matches) = template.apply(event);
                let row = Row { text: &text, matches: &matches, ..row };
                if self.is_multiline {
                    self.split(row, &origins(event, &text, &matches, self.terminator), &mut out.bytes);
                } else {
                    self.row(row, &mut out.bytes);
                }
            }
        }
        Ok(())
    }

    fn end(&self, _: &FileInfo, _: &Summary, _: &mut Output) {}
}
