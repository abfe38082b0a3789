//! Cuts a text into rules, and takes off each rule's number, note and closing mark.

use super::{habits, looks};
use crate::grammar::error::Error;
use crate::grammar::notation::reader::Reader;
use std::ops::Range;

/// Where the parts of a rule stand in the text.
pub struct Outline {
    /// An expression has none.
    pub left: Option<Range<usize>>,
    /// The right side, a piece for each line.
    pub pieces: Vec<Range<usize>>,
}

pub fn outlines(reader: &mut Reader) -> Result<Vec<Outline>, Error> {
    let mut outlines: Vec<Outline> = Vec::new();
    loop {
        reader.take_while(char::is_whitespace);
        let line_end = reader.at + reader.rest_of_line().len();
        let line = reader.text.part(reader.at..line_end);
        let piece_above = outlines.last_mut().and_then(|above| above.pieces.last_mut());
        if reader.rest().is_empty() {
            drop_closing_marks(reader, &mut outlines);
            return Ok(outlines);
        } else if looks::is_comment(line) {
            reader.skip_line();
        } else if let Some(len) = looks::continuation(line).filter(|_| piece_above.is_some()) {
            reader.at += len;
            continue_rule(&mut outlines, piece(reader, line_end));
        } else if let Some((left, right)) = looks::split_at_arrow(&line[looks::numbering(line)..]) {
            let left_start = reader.at + looks::numbering(line);
            reader.at += line.len() - right.len();
            let left = Some(left_start..left_start + left.len());
            outlines.push(Outline { left, pieces: vec![piece(reader, line_end)] });
        } else if let Some(above) = piece_above
            && let Some(before_bar) = reader.text.part(above.clone()).trim_end().strip_suffix('|')
        {
            above.end = above.start + before_bar.len();
            continue_rule(&mut outlines, piece(reader, line_end));
        } else if reader.allows_expression && outlines.is_empty() {
            outlines.push(Outline { left: None, pieces: vec![piece(reader, line_end)] });
        } else {
            return Err(
                reader.error(reader.at, "expected a rule, such as S -> aSb | ε, or a comment after #")
            );
        }
    }
}

fn continue_rule(outlines: &mut [Outline], piece: Range<usize>) {
    if let Some(rule) = outlines.last_mut() {
        rule.pieces.push(piece);
    }
}

/// Passes the rest of a rule's line, and returns where its symbols stand.
fn piece(reader: &mut Reader, line_end: usize) -> Range<usize> {
    let start = reader.at;
    let right = reader.text.part(start..line_end);
    let next_rule = looks::next_rule(right);
    if let Some(note) = habits::note(right).filter(|note| next_rule.is_none_or(|next| note.offset < next)) {
        if !note.is_certain {
            reader.warn(
                start + note.offset,
                "this is read as a note: take out the space before it for terminals",
            );
        }
        reader.at = line_end;
        return start..start + note.offset;
    }
    reader.at = next_rule.map_or(line_end, |separator| start + separator + 1);
    start..next_rule.map_or(line_end, |separator| start + separator)
}

/// A `;`, `,` or `.` at the end of a rule may close it or be a terminal.
fn drop_closing_marks(reader: &mut Reader, outlines: &mut [Outline]) {
    let text = reader.text;
    let rules = looks::rules(&reader.draft.texts);
    let pieces = outlines.iter().filter_map(|outline| outline.pieces.last());
    let mut rights: Vec<&str> = pieces.map(|piece| text.part(piece.clone())).collect();
    if rights.len() == 1 && rules.len() > 1 {
        // Each `--rule` is a text of its own.
        rights = rules.iter().map(|(_, right)| right.as_str()).collect();
    }
    let usage = usage_of_marks(&rights);
    for piece in outlines.iter_mut().filter_map(|outline| outline.pieces.last_mut()) {
        let right = text.part(piece.clone()).trim_end();
        let Some((_, before)) = habits::closing_mark(right) else { continue };
        let offset = piece.start + right.len() - 1;
        if habits::means_empty(before) {
            piece.end = offset;
        } else if usage == Usage::Closing && !reader.is_told {
            reader
                .warn(offset, "this is read as the end of the rule: give --notation textbook for a terminal");
            piece.end = offset;
        } else if usage != Usage::Terminal {
            reader.warn(
                offset,
                "this is read as a terminal: take it out, or give --notation textbook to keep it",
            );
        }
    }
}

/// What the marks at the ends of rules are.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Usage {
    Closing,
    Doubtful,
    Terminal,
}

/// They close the rules if each of several has the same one, and it stands nowhere else. The last rule
/// may have a full stop instead, and that of a list with commas needs no mark.
fn usage_of_marks(rights: &[&str]) -> Usage {
    let marks: Vec<Option<char>> = rights.iter().map(|right| Some(habits::closing_mark(right)?.0)).collect();
    let Some((&last, earlier)) = marks.split_last() else { return Usage::Terminal };
    let is_only_at_ends = |mark: char| {
        let all: usize = rights.iter().map(|right| right.matches(mark).count()).sum();
        all == marks.iter().filter(|&&end| end == Some(mark)).count()
    };
    let shared =
        marks[0].filter(|&mark| earlier.iter().all(|&end| end == Some(mark)) && is_only_at_ends(mark));
    let ends_sentence = last == Some('.') && is_only_at_ends('.') && !earlier.contains(&last);
    match shared {
        Some(_) if earlier.is_empty() => Usage::Doubtful,
        Some(mark) if last == shared || ends_sentence || mark == ',' && last.is_none() => Usage::Closing,
        Some(_) if earlier.len() > 1 => Usage::Doubtful,
        _ if ends_sentence || !earlier.is_empty() && marks.iter().all(Option::is_some) => Usage::Doubtful,
        _ => Usage::Terminal,
    }
}
