//! `--within`: whether a stretch of text lies in code, in a comment or in a string.

use super::lexer::{Lexed, Region, RegionKind};
use crate::automata::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Within {
    Code,
    Comments,
    Strings,
}

impl Lexed {
    /// Whether `text[span]`, without the white space at its ends, lies there.
    ///
    /// It lies in a comment or a string if one holds all of it, marks included. It lies in code if
    /// none does, and neither of its ends cuts into one: `f("a")` is code, and so is `f("`.
    pub fn lies(&self, within: Within, text: &[u8], span: Span) -> bool {
        let span = trimmed(text, span);
        let first = self.region_at(span.start);
        let holder = first.filter(|region| span.end <= region.span.end).map(|region| region.kind);
        match within {
            Within::Comments => holder == Some(RegionKind::Comment),
            Within::Strings => holder == Some(RegionKind::String),
            Within::Code => {
                let starts_inside = first.is_some_and(|region| region.span.start < span.start);
                let last = self.region_at(span.end).filter(|region| region.span.start + 1 < span.end);
                holder.is_none() && !starts_inside && last.is_none()
            }
        }
    }

    fn region_at(&self, offset: usize) -> Option<&Region> {
        let index = self.regions.partition_point(|region| region.span.end <= offset);
        self.regions.get(index).filter(|region| region.span.start <= offset)
    }
}

/// A span of nothing but white space stays as it is.
pub fn trimmed(text: &[u8], span: Span) -> Span {
    let inside = text[span.clone()].trim_ascii_start();
    if inside.is_empty() {
        return span;
    }
    let start = span.end - inside.len();
    start..start + inside.trim_ascii_end().len()
}
