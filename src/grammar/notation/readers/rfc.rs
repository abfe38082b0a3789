//! The ABNF in the whole text of an RFC.
//!
//! A rule starts where a line has a name and `=`, and goes on through the lines that are indented
//! further. Prose and examples can look like that too, so a rule is kept only if it parses and says
//! something that a grammar would. A name may have several rules: an example, its rule, and a copy
//! or a variant in an appendix. Each mention means the nearest, and `--rule` means the last.

use super::abnf;
use crate::grammar::error::Error;
use crate::grammar::expr::Expr;
use crate::grammar::notation::draft::{Definition, Name, NameKind, Text};
use crate::grammar::notation::reader::Reader;
use foldhash::{HashMap, HashSet};

/// The heading that names an RFC stands within this many bytes of its start.
const HEADING: usize = 2_000;

/// A rule is cut back by at most this many paragraphs to find where its text ends.
const MOST_PARAGRAPHS: usize = 8;

pub fn is_rfc(text: &Text) -> bool {
    let head = &text.bytes[..text.bytes.len().min(HEADING)];
    head.split(|&byte| byte == b'\n')
        .map(|line| line.trim_ascii_start().to_ascii_lowercase())
        .any(|line| line.starts_with(b"request for comments:") || line.starts_with(b"internet-draft  "))
}

pub fn parse(reader: &mut Reader) -> Result<(), Error> {
    reader.draft.borrows_names = true;
    let mut found = Vec::new();
    while !reader.rest().is_empty() {
        let line_start = reader.at;
        reader.skip_spaces();
        let start = reader.at;
        let line_end = start + reader.rest_of_line().len();
        let opens_rule = reader.within(start..line_end, |reader| abnf::left_side(reader).is_some());
        reader.at = line_end;
        if opens_rule {
            let ends = paragraph_ends(reader, start - line_start);
            let mut longest_first = ends.into_iter().take(MOST_PARAGRAPHS).rev();
            let parsed = longest_first.find_map(|end| Some((rule(reader, start, end)?, end)));
            reader.at = parsed.as_ref().map_or(line_end, |&(_, end)| end);
            found.extend(parsed.map(|(definition, _)| definition));
        }
        reader.eat("\n");
    }
    let defined: HashSet<String> = found.iter().map(key).collect();
    found.retain(|definition| !is_prose(reader, definition, &defined));
    tell_namesakes_apart(&mut found, reader);
    reader.draft.definitions.append(&mut found);
    Ok(())
}

/// Renames each rule that a later one shares its name with, and the mentions that are nearest to it.
fn tell_namesakes_apart<'t>(found: &mut [Definition<'t>], reader: &mut Reader<'_, 't>) {
    let mut offsets: HashMap<String, Vec<usize>> = HashMap::default();
    for definition in found.iter().filter(|definition| definition.name.kind != NameKind::Incremental) {
        offsets.entry(key(definition)).or_default().push(definition.name.offset);
    }
    let rename = |name: &mut Name| {
        let Some(namesakes) = offsets.get(&name.spelling.to_ascii_lowercase()) else { return };
        let after = namesakes.partition_point(|&offset| offset < name.offset).min(namesakes.len() - 1);
        let distance = |index: &usize| namesakes[*index].abs_diff(name.offset);
        let nearest = std::cmp::min_by_key(after.saturating_sub(1), after, distance);
        if nearest + 1 < namesakes.len() {
            name.spelling += &format!(" ({})", nearest + 1);
        }
    };
    found
        .iter_mut()
        .map(|definition| &mut definition.name)
        .chain(&mut reader.draft.mentions)
        .for_each(rename);
}

fn key(definition: &Definition) -> String {
    definition.name.spelling.to_ascii_lowercase()
}

/// From the end of a rule's first line, finds where each paragraph that may belong to it ends.
fn paragraph_ends(reader: &mut Reader, indent: usize) -> Vec<usize> {
    let mut ends = vec![reader.at];
    let mut follows_blank = false;
    while reader.eat("\n") {
        let line = reader.rest_of_line();
        let content = line.trim_ascii_start();
        reader.skip_line();
        if content.is_empty() || abnf::is_page_header_or_footer(line) {
            follows_blank = true;
            continue;
        }
        let continues =
            line.len() - content.len() > indent || content.starts_with(b"/") || content.starts_with(b";");
        let end = reader.at;
        let opens_rule = reader.within(end - content.len()..end, |reader| abnf::left_side(reader).is_some());
        reader.at = end;
        if !continues || opens_rule || follows_blank && is_sentence(content) {
            break;
        }
        if !std::mem::take(&mut follows_blank) {
            ends.pop();
        }
        ends.push(end);
    }
    ends
}

/// Whether a line is several bare words, which would parse as names.
fn is_sentence(line: &[u8]) -> bool {
    line.iter().all(|byte| byte.is_ascii_alphabetic() || b" ,.:".contains(byte))
        && line.split(|&byte| byte == b' ').filter(|word| !word.is_empty()).count() > 3
}

/// The rule that takes up all of `start..end`, if one does.
fn rule<'t>(reader: &mut Reader<'_, 't>, start: usize, end: usize) -> Option<Definition<'t>> {
    reader.spelled = Default::default();
    reader.within(start..end, |reader| abnf::rule(reader).ok().filter(|_| reader.rest().is_empty()))
}

/// Whether a rule is a row of words, most of which name nothing: `x = y means that they agree`.
fn is_prose(reader: &Reader, definition: &Definition, defined: &HashSet<String>) -> bool {
    let parts = definition.body.parts();
    let is_unknown = |part: &&Expr| match part {
        Expr::Rule(mention) => {
            let name = &reader.draft.mentions[*mention];
            let is_core = name.spelling.len() > 1 && !name.spelling.contains(char::is_lowercase);
            name.kind != NameKind::Prose && !is_core && !defined.contains(&name.spelling.to_ascii_lowercase())
        }
        _ => false,
    };
    parts.iter().all(|part| matches!(part, Expr::Rule(_)))
        && 2 * parts.iter().filter(is_unknown).count() > parts.len()
}
