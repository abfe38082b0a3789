//! What stands before a line's text: the file's name, and numbers.

use super::row::Row;
use crate::print::hyperlink::Position;
use crate::print::palette::{Paint, Role};
use crate::print::style::Style;
use crate::search::FileInfo;

pub struct Head {
    /// A file's name stands above its lines, not before each.
    pub has_headings: bool,
    pub has_numbers: bool,
    pub has_columns: bool,
    pub has_offsets: bool,
    /// Offsets start after a byte-order mark.
    pub offsets_skip_mark: bool,
    /// Pads the numbers and adds a tab, so that tabs in the text line up.
    pub aligns_tabs: bool,
    /// What follows each field of a selected line, and of a line of context.
    pub selected_separator: Vec<u8>,
    pub context_separator: Vec<u8>,
}

/// The last field that has been written, whose separator is still to come.
#[derive(Clone, Copy)]
enum Field {
    None,
    Name,
    Number,
}

impl Head {
    #[inline]
    pub(super) fn is_empty(&self, style: &Style, row: &Row) -> bool {
        let has_name = style.names(row.file) && !self.has_headings;
        !(has_name || self.has_numbers || self.has_columns || self.has_offsets)
    }

    #[inline]
    pub(super) fn write(&self, style: &Style, row: &Row, out: &mut Vec<u8>) {
        let mut last = Field::None;
        match style
            .links
            .as_ref()
            .filter(|_| style.names(row.file) && (self.has_numbers || !self.has_headings))
        {
            Some(links) => {
                let line = if self.has_numbers { row.number } else { 1 };
                let column = row.column.unwrap_or(0) as u64 + 1;
                links.wrap(row.file, Position { line, column }, out, |out| {
                    last = self.fields(style, row, out)
                });
            }
            None => last = self.fields(style, row, out),
        }
        self.separate(style, row, last, out);
        if self.aligns_tabs && !matches!(last, Field::None) && !row.text.is_empty() {
            out.push(b'\t');
        }
    }

    #[inline]
    fn fields(&self, style: &Style, row: &Row, out: &mut Vec<u8>) -> Field {
        let mut last = Field::None;
        if style.names(row.file) && !self.has_headings {
            style.path(row.file, out);
            last = Field::Name;
        }
        let mut field = |paint: &Paint, number: u64| {
            self.separate(style, row, last, out);
            paint.apply(out, |out| self.number(row.file, number, out));
            last = Field::Number;
        };
        if self.has_numbers {
            field(&style.palette.number, row.number);
        }
        if let Some(column) = row.column.filter(|_| self.has_columns) {
            field(&style.palette.column, column as u64 + 1);
        }
        if self.has_offsets {
            field(
                &style.palette.offset,
                row.offset - if self.offsets_skip_mark { row.file.mark_len } else { 0 },
            );
        }
        last
    }

    #[inline]
    fn separate(&self, style: &Style, row: &Row, last: Field, out: &mut Vec<u8>) {
        match (last, row.role) {
            (Field::None, _) => {}
            (Field::Name, _) if style.nul_after_name => out.push(0),
            (_, Role::Selected) => style.separator(&self.selected_separator, out),
            (_, Role::Context) => style.separator(&self.context_separator, out),
        }
    }

    #[inline]
    fn number(&self, file: &FileInfo, number: u64, out: &mut Vec<u8>) {
        let mut digits = itoa::Buffer::new();
        let digits = digits.format(number).as_bytes();
        if self.aligns_tabs {
            out.resize(out.len() + self.number_width(file).saturating_sub(digits.len()), b' ');
        }
        out.extend_from_slice(digits);
    }

    /// As in GNU grep, the width of the greatest number that a file of this size could need.
    fn number_width(&self, file: &FileInfo) -> usize {
        let greatest = file.len.map_or(i64::MAX as u64, |len| len + u64::from(self.has_numbers));
        greatest.checked_ilog10().unwrap_or(0) as usize + 1
    }
}
