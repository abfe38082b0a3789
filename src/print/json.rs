//! ripgrep's JSON Lines format, so that its clients work unchanged.

use super::nested::{Nested, Nesting};
use super::template::Template;
use crate::automata::{OverBudget, Span};
use crate::matcher::Wanted;
use crate::search::{Event, FileInfo, Format, Gap, Output, Summary, Totals};
use base64::Engine;
use serde_json::json;
use std::time::Duration;

pub struct Json {
    pub replacement: Option<Template>,
    pub has_numbers: bool,
    pub nesting: Option<Nesting>,
}

/// The figures of a `summary` message, and in this order of an `end` message.
const STATS: [&str; 6] =
    ["searches", "searches_with_match", "bytes_searched", "bytes_printed", "matched_lines", "matches"];

impl Json {
    /// What the search must find in a line, for this to print it.
    pub fn wanted(&self) -> Wanted {
        if self.nesting.is_some() || self.replacement.as_ref().is_some_and(Template::needs_groups) {
            Wanted::Groups
        } else {
            Wanted::Spans
        }
    }

    /// Writes the matches of code, each with a field that ripgrep does not have: its holes.
    fn nested_submatches(
        &self,
        event: &Event,
        nesting: &Nesting,
        out: &mut Vec<u8>,
    ) -> Result<(), OverBudget> {
        let mut nested = Nested::new(event, nesting);
        let mut copy = Vec::new();
        let mut replacement = Vec::new();
        let template = self.replacement.as_ref().map(|template| (template, template.spelling_in_utf8(event)));
        for index in 0..nested.matches.len() {
            nested.pay_for(index)?;
            if let Some((template, spelling)) = template {
                replacement.clear();
                nested.replace(template, index, spelling, &mut replacement)?;
            }
            let span = &nested.matches[index];
            out.extend((index > 0).then_some(b','));
            data(br#"{"match":"#, steady(&event.whole[span.clone()], &mut copy), out);
            if template.is_some() {
                data(br#","replacement":"#, &replacement, out);
            }
            place(span, out);
            out.extend_from_slice(br#","holes":{"#);
            let holes = nesting
                .names
                .iter()
                .zip(nested.holes(index))
                .filter_map(|(name, hole)| Some((name, hole.as_ref()?)));
            for (rank, (name, hole)) in holes.enumerate() {
                out.extend((rank > 0).then_some(b','));
                // A name has only capitals, digits and `_`, which need no escape.
                data(
                    format!(r#""{name}":{{"value":"#).as_bytes(),
                    steady(&event.whole[hole.clone()], &mut copy),
                    out,
                );
                place(hole, out);
                out.push(b'}');
            }
            out.extend_from_slice(b"}}");
        }
        Ok(())
    }

    /// The message that ends the output.
    pub fn summary(totals: &Totals, elapsed: Duration) -> Vec<u8> {
        let counters = [
            &totals.files,
            &totals.files_selected,
            &totals.bytes,
            &totals.bytes_printed,
            &totals.lines_selected,
            &totals.matches,
        ];
        // In this message alone, ripgrep's keys are in alphabetical order.
        let elapsed =
            json!({"human": for_people(elapsed), "nanos": elapsed.subsec_nanos(), "secs": elapsed.as_secs()});
        let mut stats = json!({"elapsed": elapsed});
        for (name, counter) in STATS.into_iter().zip(counters) {
            stats[name] = counter.get().into();
        }
        format!("{}\n", json!({"data": {"elapsed_total": elapsed, "stats": stats}, "type": "summary"})).into()
    }
}

impl Format for Json {
    fn line(&self, file: &FileInfo, event: &Event, out: &mut Output) -> Result<(), OverBudget> {
        let out = &mut out.bytes;
        let mut copy = Vec::new();
        if event.gap == Gap::File {
            open("begin", file, out);
            out.extend_from_slice(b"}}\n");
        }
        open(if event.is_selected { "match" } else { "context" }, file, out);
        data(br#","lines":"#, steady(event.whole, &mut copy), out);
        if self.has_numbers {
            number(br#","line_number":"#, event.number, out);
        } else {
            out.extend_from_slice(br#","line_number":null"#);
        }
        number(br#","absolute_offset":"#, event.offset - file.mark_len, out);
        out.extend_from_slice(br#","submatches":["#);
        if let Some(nesting) = &self.nesting {
            // The message is closed even if some of its matches are given up.
            let outcome = self.nested_submatches(event, nesting, out);
            out.extend_from_slice(b"]}}\n");
            return outcome;
        }
        for (index, span) in event.matches.iter().enumerate() {
            out.extend((index > 0).then_some(b','));
            data(br#"{"match":"#, steady(&event.whole[span.clone()], &mut copy), out);
            if let Some(template) = &self.replacement {
                let mut replacement = Vec::new();
                template.expand(event, index, template.spelling_in_utf8(event), &mut replacement);
                data(br#","replacement":"#, &replacement, out);
            }
            place(span, out);
            out.push(b'}');
        }
        out.extend_from_slice(b"]}}\n");
        Ok(())
    }

    fn end(&self, file: &FileInfo, summary: &Summary, out: &mut Output) {
        if summary.has_events {
            let Summary { bytes, bytes_printed, lines_selected, matches, .. } = *summary;
            let stats = stats(
                summary.elapsed,
                [1, lines_selected.min(1), bytes, bytes_printed, lines_selected, matches],
            );
            let binary_offset = json!(summary.binary_offset);
            open("end", file, &mut out.bytes);
            out.bytes.extend_from_slice(
                format!(",\"binary_offset\":{binary_offset},\"stats\":{stats}}}}}\n").as_bytes(),
            );
        }
    }
}

fn open(kind: &str, file: &FileInfo, out: &mut Vec<u8>) {
    out.extend_from_slice(br#"{"type":""#);
    out.extend_from_slice(kind.as_bytes());
    data(br#"","data":{"path":"#, file.path.as_os_str().as_encoded_bytes(), out);
}

/// A mapped file may change at any time, and a `str` must stay what it was checked to be.
fn steady<'c>(bytes: &[u8], copy: &'c mut Vec<u8>) -> &'c [u8] {
    copy.clear();
    copy.extend_from_slice(bytes);
    copy
}

/// Bytes are text if they are UTF-8, and otherwise base64.
fn data(key: &[u8], bytes: &[u8], out: &mut Vec<u8>) {
    out.extend_from_slice(key);
    let (key, text): (&[u8], _) = match simdutf8::basic::from_utf8(bytes) {
        Ok(text) => (br#"{"text":"#, text),
        Err(_) => (br#"{"bytes":"#, &*base64::prelude::BASE64_STANDARD.encode(bytes)),
    };
    out.extend_from_slice(key);
    serde_json::to_writer(&mut *out, text).expect("writing to memory succeeds");
    out.push(b'}');
}

fn place(span: &Span, out: &mut Vec<u8>) {
    number(br#","start":"#, span.start as u64, out);
    number(br#","end":"#, span.end as u64, out);
}

fn number(key: &[u8], number: u64, out: &mut Vec<u8>) {
    out.extend_from_slice(key);
    out.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
}

fn for_people(time: Duration) -> String {
    format!("{:.6}s", time.as_secs_f64())
}

fn stats(elapsed: Duration, figures: [u64; 6]) -> String {
    let secs = elapsed.as_secs();
    let nanos = elapsed.subsec_nanos();
    let human = for_people(elapsed);
    let figures: String =
        STATS.iter().zip(figures).map(|(name, figure)| format!(r#","{name}":{figure}"#)).collect();
    format!(r#"{{"elapsed":{{"secs":{secs},"nanos":{nanos},"human":"{human}"}}{figures}}}"#)
}
