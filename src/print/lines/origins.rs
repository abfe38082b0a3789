//! Where the lines of a rewritten text came from, so that they keep their numbers.

use crate::automata::Span;
use crate::search::Event;
use memchr::memchr_iter;

/// A line of an event, by its index there and the offset of its start.
#[derive(Clone, Copy)]
pub struct Origin {
    pub line: usize,
    pub offset: usize,
}

/// Returns the origin of each line of `text`, which is the event with `replacements` in place of its
/// matches. The lines of a replacement stand for those of its match in turn, and any more for the last.
pub fn origins(event: &Event, text: &[u8], replacements: &[Span], terminator: u8) -> Vec<Origin> {
    let count = |text: &[u8]| memchr_iter(terminator, text).count();
    // The index of the event's line in which each of the text's lines starts.
    let mut lines = vec![0];
    let mut line = 0;
    let mut copied_to = 0;
    for (span, replacement) in event.matches.iter().zip(replacements) {
        let copied = count(&text[copied_to..replacement.start]);
        lines.extend(line + 1..=line + copied);
        line += copied;

        let last = line + count(&event.whole[span.clone()]);
        let new_text = &text[replacement.clone()];
        lines.extend((1..=count(new_text)).map(|further| last.min(line + further)));
        if let ([.., final_byte], Some(next)) = (new_text, lines.last_mut())
            && *final_byte == terminator
        {
            // That line starts with what follows the match.
            *next = last;
        }
        line = last;
        copied_to = replacement.end;
    }
    lines.extend(line + 1..=line + count(&text[copied_to..]));

    let starts: Vec<usize> =
        std::iter::once(0).chain(memchr_iter(terminator, event.whole).map(|end| end + 1)).collect();
    lines.into_iter().map(|line| Origin { line, offset: starts[line] }).collect()
}
