//! From a file's bytes to the same with each match replaced, and nothing else changed.

use super::left_alone;
use crate::automata::{Budget, LineEnding, OverBudget, Span};
use crate::input::{Charset, Compression, Decoding, is_legacy_line};
use crate::matcher::{Found, LineMatches, Matcher, Scratch, Wanted};
use crate::print::template::{Spelling, Spliced, Template, outermost};
use crate::scan::Text;
use encoding_rs::WINDOWS_1252;
use std::io;
use std::path::Path;

pub struct Rewriter<'r> {
    pub matcher: &'r Matcher,
    pub scratch: Scratch<'r>,
    pub template: &'r Template,
    pub decoding: Decoding,
    /// A line that is not UTF-8 is read as Windows-1252.
    pub reads_1252: bool,
    /// Only so many lines of each file are selected.
    pub max_count: Option<u64>,
    pub budget: u64,
}

impl Rewriter<'_> {
    pub fn rewrite(&mut self, path: &Path, bytes: &[u8]) -> io::Result<Vec<u8>> {
        if Compression::of(bytes).is_some() {
            return Err(left_alone("it is compressed"));
        }
        let form = self.decoding.form_of(bytes);
        let text = form.decode(bytes);
        if self.matcher.ending() != LineEnding::Nul && text.contains(&0) {
            return Err(left_alone("it is binary"));
        }
        if !form.is_own_bytes() && form.encode(&text).as_deref() != Some(bytes) {
            return Err(left_alone("some of it is not valid in its encoding, and would be lost"));
        }

        let steps = self.budget;
        let over_budget =
            |OverBudget| left_alone(format!("gave up on a match after {steps} steps: raise --budget"));
        let found = self.find(path, &text).map_err(over_budget)?;
        // A mark says that the file is UTF-8, whatever faults it has.
        let may_be_1252 = self.reads_1252 && form.mark.is_empty();
        let mut new = NewText::new(&text, may_be_1252.then(|| Legacy::new(&text)));
        let splicer = self.template.splicer(Spelling::AsGiven, &text, &found.spans, &found.groups);
        let mut copied = 0;
        for index in outermost(&found.spans) {
            new.copy(&text[copied..found.spans[index].start]);
            splicer.replace(index, &mut Budget::new(self.budget), &mut new).map_err(over_budget)?;
            copied = found.spans[index].end;
        }
        new.copy(&text[copied..]);

        let encoded = form.encode(&new.bytes).filter(|_| !new.lacks_a_character);
        encoded.ok_or_else(|| left_alone("its encoding cannot hold the new text"))
    }

    /// The matches that start on a selected line.
    fn find(&mut self, path: &Path, text: &[u8]) -> Result<Found, OverBudget> {
        let mut selected = LineMatches::default();
        self.scratch.begin_file(path);
        self.scratch.select(Text::new(text), &mut selected);
        if !selected.undecided.is_empty() {
            return Err(OverBudget);
        }
        let terminator = self.matcher.ending().terminator();
        let line =
            |&end: &usize| memchr::memrchr(terminator, &text[..end]).map_or(0, |before| before + 1)..end;
        let most = self.max_count.map_or(usize::MAX, |most| usize::try_from(most).unwrap_or(usize::MAX));
        let lines: Vec<Span> = selected.matched.iter().take(most).map(line).collect();

        let wanted = if self.template.needs_groups() { Wanted::Groups } else { Wanted::Spans };
        let mut found = Found::default();
        if !self.matcher.is_multiline() {
            let given_up = self.scratch.find_in_lines(text, &lines, wanted, &mut found);
            return if given_up.is_empty() { Ok(found) } else { Err(OverBudget) };
        }
        self.scratch.find_in_whole(Text::new(text), wanted, &mut found)?;
        if !found.given_up.is_empty() {
            return Err(OverBudget);
        }
        Ok(starting_on(&lines, found))
    }
}

fn starting_on(lines: &[Span], found: Found) -> Found {
    let groups_each = found.groups.len().checked_div(found.spans.len()).unwrap_or(0);
    let mut kept = Found::default();
    for (index, span) in found.spans.iter().enumerate() {
        let line = lines.get(lines.partition_point(|line| line.end < span.start));
        if line.is_some_and(|line| line.start <= span.start) {
            kept.spans.push(span.clone());
            kept.groups.extend_from_slice(&found.groups[index * groups_each..][..groups_each]);
        }
    }
    kept
}

/// A text under construction, in which the template is spelled as the line that it goes into.
struct NewText<'t> {
    old: &'t [u8],
    bytes: Vec<u8>,
    /// Where each line of the old text ends, after its LF. It is worked out on first use.
    line_ends: Option<Vec<usize>>,
    legacy: Option<Legacy>,
    lacks_a_character: bool,
}

impl<'t> NewText<'t> {
    fn new(old: &'t [u8], legacy: Option<Legacy>) -> Self {
        Self { old, bytes: Vec::with_capacity(old.len()), line_ends: None, legacy, lacks_a_character: false }
    }

    /// Whether the line at an offset ends in CRLF. A last line without an end goes by the one before it.
    fn has_crlf(&mut self, at: usize) -> bool {
        let ends = self
            .line_ends
            .get_or_insert_with(|| memchr::memchr_iter(b'\n', self.old).map(|lf| lf + 1).collect());
        let end = ends.get(ends.partition_point(|&end| end <= at)).or(ends.last());
        end.is_some_and(|&end| self.old[..end].ends_with(b"\r\n"))
    }
}

impl Spliced for NewText<'_> {
    fn copy(&mut self, old: &[u8]) {
        self.bytes.extend_from_slice(old);
    }

    fn insert(&mut self, text: &[u8], at: usize) {
        let mut spelled = text.to_vec();
        if !text.is_ascii()
            && self.legacy.as_ref().is_some_and(|legacy| legacy.holds(at))
            && let Ok(text) = str::from_utf8(text)
        {
            match Charset::Web(WINDOWS_1252).encode(text) {
                Some(bytes) => spelled = bytes,
                None => self.lacks_a_character = true,
            }
        }
        let needs_cr = text.contains(&b'\n') && self.has_crlf(at);
        for byte in spelled {
            if byte == b'\n' && needs_cr && self.bytes.last() != Some(&b'\r') {
                self.bytes.push(b'\r');
            }
            self.bytes.push(byte);
        }
    }
}

/// The parts of a text that are in Windows-1252.
enum Legacy {
    /// No line shows UTF-8 and some show the code page, so the lines of ASCII are in that too.
    All,
    Lines(Vec<Span>),
}

impl Legacy {
    fn new(text: &[u8]) -> Self {
        let mut lines = Vec::new();
        if simdutf8::basic::from_utf8(text).is_ok() {
            return Self::Lines(lines);
        }
        let mut has_utf8 = false;
        let mut start = 0;
        for line in text.split(|&byte| byte == b'\n') {
            if is_legacy_line(line) {
                lines.push(start..start + line.len());
            } else {
                has_utf8 |= !line.is_ascii();
            }
            start += line.len() + 1;
        }
        if has_utf8 { Self::Lines(lines) } else { Self::All }
    }

    fn holds(&self, at: usize) -> bool {
        match self {
            Self::All => true,
            Self::Lines(lines) => {
                lines.get(lines.partition_point(|line| line.end < at)).is_some_and(|line| line.start <= at)
            }
        }
    }
}
