//! The difference between two versions of a file, as a unified diff that `git apply` takes.
//!
//! A patch is applied to bytes, so it is made from the bytes, in whatever encoding they are.

use crate::print::style::Style;
use imara_diff::{Algorithm, Diff, Hunk, InternedInput};
use std::ops::Range;
use std::path::Path;

/// The unchanged lines around a change, as `git apply` expects.
const CONTEXT: u32 = 3;

/// `path` is relative. The versions differ.
pub fn patch(path: &Path, old: &[u8], new: &[u8], style: &Style) -> Vec<u8> {
    let input = InternedInput::new(old, new);
    let mut diff = Diff::compute(Algorithm::Myers, &input);
    diff.postprocess_lines(&input);
    let hunks: Vec<Hunk> = diff.hunks().collect();

    let mut out = [b"--- ", &name("a/", path)[..], b"\n+++ ", &name("b/", path), b"\n"].concat();
    let old_line = |index: u32| input.interner[input.before[index as usize]];
    let new_line = |index: u32| input.interner[input.after[index as usize]];
    for near in hunks.chunk_by(|first, next| next.before.start - first.before.end <= 2 * CONTEXT) {
        let first = &near[0];
        let last = &near[near.len() - 1];
        let lead = first.before.start.min(CONTEXT);
        let trail = (input.before.len() as u32 - last.before.end).min(CONTEXT);
        let old_lines = first.before.start - lead..last.before.end + trail;
        let new_lines = first.after.start - lead..last.after.end + trail;
        out.extend(format!("@@ -{} +{} @@\n", extent(&old_lines), extent(&new_lines)).bytes());

        let mut shown = old_lines.start;
        for hunk in near {
            (shown..hunk.before.start).for_each(|index| push_line(b' ', old_line(index), style, &mut out));
            hunk.before.clone().for_each(|index| push_line(b'-', old_line(index), style, &mut out));
            hunk.after.clone().for_each(|index| push_line(b'+', new_line(index), style, &mut out));
            shown = hunk.before.end;
        }
        (shown..old_lines.end).for_each(|index| push_line(b' ', old_line(index), style, &mut out));
    }
    out
}

/// The first line and their number. No lines at all are placed by the line before them.
fn extent(lines: &Range<u32>) -> String {
    format!("{},{}", lines.start + u32::from(!lines.is_empty()), lines.len())
}

fn push_line(sign: u8, line: &[u8], style: &Style, out: &mut Vec<u8>) {
    let colour: &[u8] = match sign {
        _ if !style.palette.colors_matches() => b"",
        b'-' => b"\x1B[31m",
        b'+' => b"\x1B[32m",
        _ => b"",
    };
    let content = line.strip_suffix(b"\r\n").or(line.strip_suffix(b"\n")).unwrap_or(line);
    out.extend_from_slice(colour);
    out.push(sign);
    style.text(content, out);
    if !colour.is_empty() {
        out.extend_from_slice(b"\x1B[m");
    }
    match &line[content.len()..] {
        [] => out.extend_from_slice(b"\n\\ No newline at end of file\n"),
        ending => out.extend_from_slice(ending),
    }
}

/// A name as git writes it: in C's quotes if it has any odd byte, and before a tab if it has a space.
fn name(side: &str, path: &Path) -> Vec<u8> {
    let parts: Vec<&[u8]> = path.iter().map(|part| part.as_encoded_bytes()).collect();
    let name = [side.as_bytes(), &parts.join(&b'/')].concat();
    let is_plain = |byte: &u8| matches!(byte, b' '..=b'~') && !b"\"\\".contains(byte);
    if name.iter().all(is_plain) {
        let end: &[u8] = if name.contains(&b' ') { b"\t" } else { b"" };
        return [&name, end].concat();
    }
    let spell =
        |byte: &u8| if is_plain(byte) { char::from(*byte).to_string() } else { format!("\\{byte:03o}") };
    format!("\"{}\"", name.iter().map(spell).collect::<String>()).into()
}
