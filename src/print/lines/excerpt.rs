//! Which parts of a long line `--excerpt` keeps.

use crate::automata::{Direction, Span};
use crate::syntax::Encoding;

/// The ranges within `reach` characters of a match, ascending and apart. A line without a match
/// keeps twice that from its start.
pub fn windows(text: &[u8], matches: &[Span], reach: usize, encoding: Encoding) -> Vec<Span> {
    let walk = |direction: Direction, mut at: usize, count: usize, limit: usize| {
        for _ in 0..count {
            if at == limit {
                break;
            }
            at = direction.read(encoding, text, at).1;
        }
        at
    };
    let mut windows: Vec<Span> = Vec::new();
    for (index, span) in matches.iter().enumerate() {
        // A walk stops where the next takes over, so each character is read at most twice.
        let last_end = windows.last().map_or(0, |last| last.end);
        let next_start = matches.get(index + 1).map_or(text.len(), |next| next.start);
        let start = walk(Direction::Backward, span.start, reach, last_end);
        let end = walk(Direction::Forward, span.end, reach, next_start);
        match windows.last_mut() {
            Some(last) if start <= last.end => last.end = end,
            _ => windows.push(start..end),
        }
    }
    if windows.is_empty() {
        windows.push(0..walk(Direction::Forward, 0, reach.saturating_mul(2), text.len()));
    }
    windows
}
