//! The text of `--replace`, in which `$0`, `$1`, `${name}` and `$$` stand for something.

mod splice;

pub(super) use splice::{Spliced, outermost};

use crate::automata::Span;
use crate::input::{Charset, is_legacy_line};
use crate::search::Event;
use crate::syntax::replacement::{self, Groups, Mistake, Piece, group_number};
use encoding_rs::WINDOWS_1252;
use splice::Splicer;

pub struct Template {
    pieces: Vec<Piece>,
    groups: usize,
    /// The same pieces for a line in Windows-1252, if that can hold them.
    pieces_in_1252: Option<Vec<Piece>>,
    /// Lines may be in Windows-1252, and the text has characters that are spelled otherwise there.
    minds_1252: bool,
}

/// How a replacement is kept in one encoding with its line.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Spelling {
    AsGiven,
    TemplateIn1252,
    /// The line's code page cannot hold the replacement.
    LineInUtf8,
}

impl Spelling {
    pub(super) fn push_from_line(self, part: &[u8], out: &mut Vec<u8>) {
        match self {
            Self::LineInUtf8 => out.extend(WINDOWS_1252.decode_without_bom_handling(part).0.bytes()),
            _ => out.extend_from_slice(part),
        }
    }
}

impl Template {
    /// `names` has an entry for each capture group from 1 on.
    pub fn parse(text: &[u8], names: &[Option<String>], groups: Groups) -> Result<Self, Mistake> {
        Ok(Self::new(replacement::parse(text, names, groups)?, names))
    }

    /// As ripgrep reads it: `$1a` is the group named `1a`, a group that the pattern lacks is empty,
    /// and any other `$` is itself.
    pub fn parse_leniently(mut text: &[u8], names: &[Option<String>]) -> Self {
        let mut pieces = Vec::new();
        while let Some(dollar) = memchr::memchr(b'$', text) {
            pieces.push(Piece::Text(text[..dollar].to_vec()));
            let rest = &text[dollar + 1..];
            let braced = rest.strip_prefix(b"{");
            let start = braced.unwrap_or(rest);
            let len = start.iter().take_while(|&&byte| byte.is_ascii_alphanumeric() || byte == b'_').count();
            let (name, after) = start.split_at(len);
            let after = if braced.is_some() { after.strip_prefix(b"}") } else { Some(after) };
            if let Some(after) = after.filter(|_| !name.is_empty()) {
                pieces.extend(
                    group_number(&String::from_utf8_lossy(name), names, Groups::Numbered).map(Piece::Group),
                );
                text = after;
            } else {
                pieces.push(Piece::Text(b"$".into()));
                text = rest.strip_prefix(b"$").unwrap_or(rest);
            }
        }
        pieces.push(Piece::Text(text.to_vec()));
        Self::new(pieces, names)
    }

    fn new(pieces: Vec<Piece>, names: &[Option<String>]) -> Self {
        Self { pieces, groups: names.len(), pieces_in_1252: None, minds_1252: false }
    }

    /// For a search that reads a line that is not UTF-8 as Windows-1252.
    pub fn minding_1252(mut self) -> Self {
        let in_1252 = |piece: &Piece| match *piece {
            Piece::Text(ref text) => match str::from_utf8(text) {
                Ok(text) => Charset::Web(WINDOWS_1252).encode(text).map(Piece::Text),
                Err(_) => Some(Piece::Text(text.clone())),
            },
            Piece::Group(group) => Some(Piece::Group(group)),
            Piece::List(group) => Some(Piece::List(group)),
        };
        self.pieces_in_1252 = self.pieces.iter().map(in_1252).collect();
        self.minds_1252 =
            self.pieces.iter().any(|piece| matches!(piece, Piece::Text(text) if !text.is_ascii()));
        self
    }

    pub(super) fn spelling(&self, event: &Event) -> Spelling {
        match self.spelling_in_utf8(event) {
            Spelling::LineInUtf8 if self.pieces_in_1252.is_some() => Spelling::TemplateIn1252,
            spelling => spelling,
        }
    }

    /// For a replacement that stands apart from its line, and should be UTF-8 if the template is.
    pub(super) fn spelling_in_utf8(&self, event: &Event) -> Spelling {
        if self.minds_1252 && is_legacy_line(event.text) { Spelling::LineInUtf8 } else { Spelling::AsGiven }
    }

    /// Whether its spelling depends on the whole line.
    pub(super) fn minds_1252(&self) -> bool {
        self.minds_1252
    }

    pub fn needs_groups(&self) -> bool {
        self.pieces.iter().any(|piece| matches!(piece, Piece::Group(1..) | Piece::List(_)))
    }

    fn pieces(&self, spelling: Spelling) -> &[Piece] {
        let respelled = self.pieces_in_1252.as_ref().filter(|_| spelling == Spelling::TemplateIn1252);
        respelled.unwrap_or(&self.pieces)
    }

    /// For matches that may nest, with their groups as places in `text`.
    pub(super) fn splicer<'s>(
        &'s self,
        spelling: Spelling,
        text: &'s [u8],
        matches: &'s [Span],
        groups: &'s [Option<Span>],
    ) -> Splicer<'s> {
        Splicer { pieces: self.pieces(spelling), text, matches, groups }
    }

    /// Appends what replaces one of an event's matches.
    pub(super) fn expand(&self, event: &Event, index: usize, spelling: Spelling, out: &mut Vec<u8>) {
        for piece in self.pieces(spelling) {
            match *piece {
                Piece::Text(ref text) => out.extend_from_slice(text),
                Piece::Group(0) => spelling.push_from_line(&event.whole[event.matches[index].clone()], out),
                Piece::Group(group) | Piece::List(group) => {
                    let held = event.groups[index * self.groups + group - 1];
                    spelling.push_from_line(held.unwrap_or_default(), out);
                }
            }
        }
    }

    /// An event's text with its matches replaced, and where the replacements lie in it.
    pub(super) fn apply(&self, event: &Event) -> (Vec<u8>, Vec<Span>) {
        let mut text = Vec::with_capacity(2 * event.whole.len());
        let mut spans = Vec::new();
        self.write_applied(event, &mut text, |span| spans.push(span));
        (text, spans)
    }

    /// Appends an event's text with its matches replaced, and reports where in `out` each replacement lies.
    pub(super) fn write_applied(&self, event: &Event, out: &mut Vec<u8>, mut report: impl FnMut(Span)) {
        let mut copied = 0;
        let spelling = self.spelling(event);
        for (index, span) in event.matches.iter().enumerate() {
            spelling.push_from_line(&event.whole[copied..span.start], out);
            let start = out.len();
            self.expand(event, index, spelling, out);
            report(start..out.len());
            copied = span.end;
        }
        // The last match may have taken the terminator, and so end beyond the text.
        spelling.push_from_line(event.text.get(copied..).unwrap_or_default(), out);
    }
}
