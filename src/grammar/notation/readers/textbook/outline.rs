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

/// A `;`, `,` or `.` at the end of a rule may close it or be a terminal. It closes the rule if it
/// follows ε, or if each of several rules has one. The last of a list needs no comma.
fn drop_closing_marks(reader: &mut Reader, outlines: &mut [Outline]) {
    let text = reader.text;
    let last_pieces: Vec<_> = outlines.iter_mut().filter_map(|it| it.pieces.last_mut()).collect();
    let marks: Vec<_> =
        last_pieces.iter().map(|piece| habits::closing_mark(text.part((*piece).clone()))).collect();
    let Some((last_mark, earlier_marks)) = marks.split_last() else { return };
    let is_list =
        !earlier_marks.is_empty() && earlier_marks.iter().all(|it| it.is_some_and(|(mark, _)| mark == ','));
    let all_but_last_have_one = earlier_marks.iter().all(Option::is_some);

    // Each `--rule` is a text of its own.
    let others: Vec<_> =
        reader.draft.texts.iter().copied().filter(|other| !std::ptr::eq(*other, text)).collect();
    let other_rules = looks::rules(&others);
    let is_one_rule = earlier_marks.is_empty() && other_rules.is_empty();
    let all_have_one = all_but_last_have_one
        && (last_mark.is_some() || is_list)
        && (!earlier_marks.is_empty()
            || other_rules.iter().all(|(_, right)| habits::closing_mark(right).is_some()));
    let has_one_full_stop = text.bytes.iter().filter(|&&byte| byte == b'.').count() == 1;

    for (index, (piece, found)) in last_pieces.into_iter().zip(&marks).enumerate() {
        let Some((mark, before)) = *found else { continue };
        let offset = piece.start + text.part(piece.clone()).trim_end().len() - 1;
        let ends_sentence =
            mark == '.' && index == earlier_marks.len() && has_one_full_stop && others.is_empty();
        if habits::means_empty(before) {
            piece.end = offset;
        } else if all_have_one && !is_one_rule && !reader.is_told {
            reader
                .warn(offset, "this is read as the end of the rule: give --notation textbook for a terminal");
            piece.end = offset;
        } else if all_have_one || ends_sentence || all_but_last_have_one && earlier_marks.len() > 1 {
            reader.warn(
                offset,
                "this is read as a terminal: take it out, or give --notation textbook to keep it",
            );
        }
    }
}
