//! The text of `--replace`, in which `$0`, `$1`, `${name}` and `$$` stand for something.

use super::style::visible;
use crate::automata::Span;
use crate::search::Event;

pub struct Template {
    pieces: Vec<Piece>,
    groups: usize,
}

enum Piece {
    Text(Vec<u8>),
    Group(usize),
}

impl Template {
    /// `names` has an entry for each capture group from 1 on.
    pub fn parse(mut text: &[u8], names: &[Option<String>]) -> Result<Self, String> {
        let mut pieces = Vec::new();
        while let Some(dollar) = memchr::memchr(b'$', text) {
            pieces.push(Piece::Text(text[..dollar].to_vec()));
            let rest = &text[dollar + 1..];
            let run = |test: fn(&u8) -> bool| rest.iter().take_while(|byte| test(byte)).count();
            let (name, len) = match rest.first() {
                Some(b'{') => {
                    let close = memchr::memchr(b'}', rest).ok_or("this ${ is never closed")?;
                    (&rest[1..close], close + 1)
                }
                Some(b'0'..=b'9') => (&rest[..run(u8::is_ascii_digit)], run(u8::is_ascii_digit)),
                Some(b'a'..=b'z' | b'A'..=b'Z' | b'_') => {
                    let len = run(|byte| byte.is_ascii_alphanumeric() || *byte == b'_');
                    (&rest[..len], len)
                }
                next => {
                    pieces.push(Piece::Text(b"$".into()));
                    text = &rest[usize::from(next == Some(&b'$'))..];
                    continue;
                }
            };
            pieces.push(Piece::Group(group_number(&visible(name), names)?));
            text = &rest[len..];
        }
        pieces.push(Piece::Text(text.to_vec()));
        Ok(Self { pieces, groups: names.len() })
    }

    pub fn needs_groups(&self) -> bool {
        self.pieces.iter().any(|piece| matches!(piece, Piece::Group(1..)))
    }

    /// Appends what replaces one of an event's matches.
    pub(super) fn expand(&self, event: &Event, index: usize, out: &mut Vec<u8>) {
        for piece in &self.pieces {
            out.extend_from_slice(match *piece {
                Piece::Text(ref text) => text,
                Piece::Group(0) => &event.whole[event.matches[index].clone()],
                Piece::Group(group) => event.groups[index * self.groups + group - 1].unwrap_or_default(),
            });
        }
    }

    /// An event's text with its matches replaced, and where the replacements lie in it.
    pub(super) fn apply(&self, event: &Event) -> (Vec<u8>, Vec<Span>) {
        let mut text = Vec::with_capacity(2 * event.whole.len());
        let mut spans = Vec::new();
        let mut copied = 0;
        for (index, span) in event.matches.iter().enumerate() {
            text.extend_from_slice(&event.whole[copied..span.start]);
            let start = text.len();
            self.expand(event, index, &mut text);
            spans.push(start..text.len());
            copied = span.end;
        }
        // The last match may have taken the terminator, and so end beyond the text.
        text.extend_from_slice(event.text.get(copied..).unwrap_or_default());
        (text, spans)
    }
}

fn group_number(reference: &str, names: &[Option<String>]) -> Result<usize, String> {
    let by_number = reference.parse().ok().filter(|&number| number <= names.len());
    let by_name = || Some(names.iter().position(|name| name.as_deref() == Some(reference))? + 1);
    by_number
        .or_else(by_name)
        .ok_or_else(|| format!("the pattern has no group {reference}; write $$ for a dollar sign"))
}
