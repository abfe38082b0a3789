//! A line's text: coloured, trimmed or cut short, and ended.

use super::excerpt;
use super::row::Row;
use crate::automata::Span;
use crate::input::is_legacy_line;
use crate::print::palette::{Role, Stroke, TextPaints};
use crate::print::style::Style;
use crate::syntax::Encoding;
use unicode_segmentation::UnicodeSegmentation;

const ELLIPSIS_IN_1252: &[u8] = b"\x85";

pub struct Body {
    /// Leaves out the white space at the start.
    pub trims: bool,
    pub long_lines: Option<LongLines>,
    /// How many characters are kept on each side of a match.
    pub excerpt: Option<usize>,
    pub terminator: u8,
    /// A CR before the terminator belongs to the line's end.
    pub cr_is_line_end: bool,
    /// Whatever does not simply repeat a line of the file ends in CRLF.
    pub ends_in_crlf: bool,
    pub encoding: Encoding,
    /// A line that is not UTF-8 has been read as Windows-1252.
    pub reads_1252: bool,
}

/// A line of more than `most_bytes`, its terminator among them, gives way to a note.
#[derive(Clone, Copy)]
pub struct LongLines {
    pub most_bytes: usize,
    /// Its start is shown before the note.
    pub has_preview: bool,
    /// The note says how many matches it hides.
    pub counts_matches: bool,
}

impl Body {
    #[inline]
    pub(super) fn write(&self, style: &Style, row: &Row, out: &mut Vec<u8>) {
        if self.is_plain(style, row) {
            self.write_plain(row.text, out)
        } else {
            self.write_from(style, row, 0, out)
        }
    }

    /// Whether some of a line may be left out.
    pub(super) fn is_cut(&self) -> bool {
        self.trims || self.long_lines.is_some() || self.excerpt.is_some()
    }

    /// Whether the row's text is simply copied.
    #[inline]
    pub(super) fn is_plain(&self, style: &Style, row: &Row) -> bool {
        let paints = style.palette.of_text(row.role);
        let is_painted = !paints.rest.is_plain() || !(paints.matched.is_plain() || row.matches.is_empty());
        !(is_painted || self.is_cut() || style.escapes_controls || self.ends_in_crlf)
    }

    #[inline]
    pub(super) fn write_plain(&self, text: &[u8], out: &mut Vec<u8>) {
        out.extend_from_slice(text);
        out.push(self.terminator);
    }

    /// Writes a part of a text that is not cut, and after the last part the line's end.
    pub(super) fn write_part(&self, style: &Style, row: &Row, part: Span, out: &mut Vec<u8>) {
        if part.end < row.text.len() {
            highlight(style, row, part, out)
        } else {
            self.write_from(style, row, part.start, out)
        }
    }

    fn write_from(&self, style: &Style, row: &Row, from: usize, out: &mut Vec<u8>) {
        // A CR at the end is neither coloured nor written out as a control character. GNU grep
        // leaves it uncoloured even though it is text there.
        let has_gnu_colors = style.palette.stroke == Stroke::EachStretch && style.palette.colors_text();
        let sets_cr_apart = self.cr_is_line_end || style.escapes_controls || has_gnu_colors;
        let last_end = row.matches.last().map_or(0, |span| span.end);
        let has_cr =
            sets_cr_apart && row.text.ends_with(b"\r") && (last_end < row.text.len() || self.ends_in_crlf);
        let end = row.text.len() - usize::from(has_cr);
        let is_blank = |byte: &&u8| matches!(byte, b'\t'..=b'\r' | b' ');
        let start = if self.trims { row.text[..end].iter().take_while(is_blank).count() } else { from };

        let len = row.text.len() - start + usize::from(row.is_terminated);
        let ends_with_cr = if let Some(long_lines) = self.long_lines.filter(|long| len > long.most_bytes) {
            long_lines.write(style, row, start..end, out);
            self.ends_in_crlf
        } else {
            match self.excerpt {
                Some(reach) => self.excerpts(style, row, start..end, reach, out),
                None => highlight(style, row, start..end, out),
            }
            let is_colored = !row.matches.is_empty() && style.palette.colors_matches();
            has_cr || (self.ends_in_crlf && (is_colored || !row.is_terminated))
        };
        out.extend(ends_with_cr.then_some(b'\r'));
        out.push(self.terminator);
    }

    fn excerpts(&self, style: &Style, row: &Row, range: Span, reach: usize, out: &mut Vec<u8>) {
        let is_1252 = self.reads_1252 && is_legacy_line(row.text);
        let encoding = if is_1252 { Encoding::Bytes } else { self.encoding };
        // To a terminal the one byte would be a control character.
        let ellipsis = if is_1252 && !style.escapes_controls { ELLIPSIS_IN_1252 } else { "…".as_bytes() };
        let mut shown_to = range.start;
        // The windows are found in the whole text, in which all of the matches lie.
        for window in excerpt::windows(row.text, row.matches, reach, encoding) {
            let window = within(&window, &range);
            if window.start > shown_to {
                out.extend_from_slice(ellipsis);
            }
            shown_to = window.end;
            highlight(style, row, window, out);
        }
        if shown_to < range.end {
            out.extend_from_slice(ellipsis);
        }
    }
}

impl LongLines {
    /// The notes are ripgrep's to the letter, since editors look for them.
    fn write(self, style: &Style, row: &Row, range: Span, out: &mut Vec<u8>) {
        let has_matches = !row.all_matches.is_empty();
        let note = if self.has_preview {
            let cut = range.start + graphemes_len(&row.text[range.clone()], self.most_bytes);
            highlight(style, row, range.start..cut, out);
            let matches = if style.palette.colors_matches() { row.matches } else { row.all_matches };
            match matches.iter().filter(|span| (cut..row.text.len()).contains(&span.start)).count() {
                _ if !has_matches => " [... omitted end of long line]".into(),
                1 => " [... 1 more match]".into(),
                count => format!(" [... {count} more matches]"),
            }
        } else if self.counts_matches && has_matches {
            format!("[Omitted long line with {} matches]", row.all_matches.len())
        } else if row.role == Role::Selected {
            "[Omitted long matching line]".into()
        } else {
            "[Omitted long context line]".into()
        };
        out.extend_from_slice(note.as_bytes());
    }
}

/// The length of the first `count` characters as a reader counts them, each with its accents.
fn graphemes_len(text: &[u8], count: usize) -> usize {
    let lengths = text.utf8_chunks().flat_map(|chunk| {
        let fault = Some(chunk.invalid().len()).filter(|&len| len > 0);
        chunk.valid().graphemes(true).map(str::len).chain(fault)
    });
    lengths.take(count).sum()
}

fn within(span: &Span, range: &Span) -> Span {
    span.start.clamp(range.start, range.end)..span.end.clamp(range.start, range.end)
}

/// Writes a range of the row's text in its colours.
fn highlight(style: &Style, row: &Row, range: Span, out: &mut Vec<u8>) {
    let TextPaints { matched, rest } = style.palette.of_text(row.role);
    let first = row.matches.partition_point(|span| span.end <= range.start);
    let touching = row.matches[first..].iter().take_while(|span| span.start < range.end);
    let spans =
        touching.map(|span| within(span, &range)).filter(|span| !span.is_empty() && !matched.is_plain());
    let mut spans = spans.peekable();
    let mut at = range.start;
    let text = |span: Span, out: &mut Vec<u8>| style.text(&row.text[span], out);
    match style.palette.stroke {
        Stroke::EachStretch => {
            for span in spans {
                // As in GNU grep, the line's colour is ended by the match's.
                out.extend_from_slice(&rest.on);
                text(at..span.start, out);
                at = span.end;
                matched.apply(out, |out| text(span, out));
            }
            if at < range.end {
                rest.apply(out, |out| text(at..range.end, out));
            }
        }
        Stroke::WholeLine if row.matches.is_empty() => text(range, out),
        Stroke::WholeLine => rest.apply(out, |out| {
            while let Some(mut span) = spans.next() {
                while let Some(adjacent) = spans.next_if(|next| next.start == span.end) {
                    span.end = adjacent.end;
                }
                text(at..span.start, out);
                at = span.end;
                matched.apply(out, |out| text(span, out));
            }
            text(at..range.end, out);
        }),
    }
}
