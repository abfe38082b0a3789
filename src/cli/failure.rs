//! How a run ends: its exit status, and what cuts it short.

use crate::print::visible;
use crate::{grammar, os};
use std::io;

/// A caret line shows this many characters on each side of a mistake.
const REACH: usize = 60;

/// The exit status: the answer to "is a line selected?", or to whatever else was asked.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Exit {
    Yes = 0,
    No = 1,
    Error = 2,
}

pub enum Failure {
    Message(String),
    Messages(Vec<String>),
    /// A mistake in the arguments.
    Usage(Option<String>),
    /// A message, and the text before and from the place that it points at.
    At(String, [Vec<u8>; 2]),
    Write(io::Error),
}

impl From<String> for Failure {
    fn from(message: String) -> Self {
        Self::Message(message)
    }
}

impl From<&str> for Failure {
    fn from(message: &str) -> Self {
        Self::Message(message.into())
    }
}

impl From<grammar::Error> for Failure {
    fn from(error: grammar::Error) -> Self {
        let line = &error.line_text;
        let offset = line.char_indices().nth(error.column - 1).map_or(line.len(), |(offset, _)| offset);
        let (before, after) = line.split_at(offset);
        Self::At(visible(error.to_string().as_bytes()), [before.into(), after.into()])
    }
}

impl From<crate::explain::Error> for Failure {
    fn from(error: crate::explain::Error) -> Self {
        Self::Message(error.to_string())
    }
}

impl Failure {
    /// For a mistake in the arguments that stands in a file.
    pub fn within(self, file: &str) -> Self {
        match self {
            Self::Message(message) | Self::Usage(Some(message)) => {
                Self::Message(format!("{file}: {message}"))
            }
            other => other,
        }
    }

    /// The lines for standard error.
    pub fn describe(self, program: &str) -> String {
        let line = |message: &str| format!("{program}: {message}\n");
        let usage = format!(
            "Usage: {program} [OPTION]... PATTERNS [FILE]...\nTry '{program} --help' for more information.\n"
        );
        match self {
            Self::Message(message) => line(&message),
            Self::Messages(messages) => messages.iter().map(|message| line(message)).collect(),
            Self::Usage(message) => message.as_deref().map(line).unwrap_or_default() + &usage,
            Self::At(message, parts) => line(&message) + &caret(parts),
            Self::Write(error) => line(&format!("write error: {}", os::describe(&error))),
        }
    }
}

/// Two lines: the text around a mistake, and a caret under it.
fn caret(parts: [Vec<u8>; 2]) -> String {
    // A tab becomes one space, so that the caret's column can be counted.
    let [before, after] = parts.map(|part| visible(&part).replace(r"\x09", " ").chars().collect::<Vec<_>>());
    let ellipsis = |side: &[char]| if side.len() > REACH { "…" } else { "" };
    let kept_before = String::from_iter(&before[before.len().saturating_sub(REACH)..]);
    let kept_after = String::from_iter(after.iter().take(REACH));
    let lead = ellipsis(&before).to_owned() + &kept_before;
    let rest = kept_after + ellipsis(&after);
    format!("    {lead}{rest}\n    {}^\n", " ".repeat(lead.chars().count()))
}
