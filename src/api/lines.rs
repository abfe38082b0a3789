//! The matching lines of a reader. They are selected a block at a time, as the program selects them.

use super::Error;
use super::compiled::Compiled;
use crate::automata::OverBudget;
use crate::matcher::LineMatches;
use crate::scan::Text;
use memchr::{memchr_iter, memrchr};
use std::collections::VecDeque;
use std::io::{self, Read};

/// The least room that a read gets.
const READ_SIZE: usize = 64 << 10;

/// Its number, and its bytes without the LF.
pub type Line = (u64, Vec<u8>);

pub fn matching_lines(
    compiled: Result<Compiled, Error>,
    reader: impl Read,
) -> impl Iterator<Item = io::Result<Line>> {
    let (lines, refusal) = match compiled {
        Ok(compiled) => (Some(Lines::new(compiled, reader)), None),
        Err(error) => (None, Some(Err(io::Error::new(io::ErrorKind::InvalidInput, error)))),
    };
    refusal.into_iter().chain(lines.into_iter().flatten())
}

struct Lines<R> {
    compiled: Compiled,
    /// There is none once it has ended or failed.
    reader: Option<R>,
    /// Between reads its first `held` bytes are the start of a line.
    buffer: Vec<u8>,
    held: usize,
    /// The number of the buffer's first line.
    number: u64,
    ready: VecDeque<io::Result<Line>>,
}

impl<R: Read> Lines<R> {
    fn new(compiled: Compiled, reader: R) -> Self {
        Self {
            compiled,
            reader: Some(reader),
            buffer: Vec::new(),
            held: 0,
            number: 1,
            ready: VecDeque::new(),
        }
    }

    /// Reads once, so that a live pipe is answered as it comes. Returns nothing after the reader's end.
    fn read_and_select(&mut self) -> Option<()> {
        let reader = self.reader.as_mut()?;
        if self.buffer.len() < self.held + READ_SIZE {
            self.buffer.resize(2 * self.held + READ_SIZE, 0);
        }
        match reader.read(&mut self.buffer[self.held..]) {
            Ok(0) => {
                self.reader = None;
                self.select(self.held);
            }
            Ok(len) => {
                let new = self.held..self.held + len;
                self.held = new.end;
                if let Some(last_end) = memrchr(b'\n', &self.buffer[new.clone()]) {
                    self.select(new.start + last_end + 1);
                }
            }
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => {
                self.reader = None;
                self.ready.push_back(Err(error));
            }
        }
        Some(())
    }

    /// Takes the whole lines in the first `len` bytes out of the buffer.
    fn select(&mut self, len: usize) {
        let block = &self.buffer[..len];
        let mut lines = LineMatches::default();
        self.compiled.with_scratch(|scratch, _| scratch.select(Text::new(block), &mut lines));
        let mut ends = [&lines.matched[..], &lines.undecided].concat();
        ends.sort_unstable();

        let mut counted = 0;
        for end in ends {
            self.number += memchr_iter(b'\n', &block[counted..end]).count() as u64;
            counted = end;
            let start = memrchr(b'\n', &block[..end]).map_or(0, |before| before + 1);
            self.ready.push_back(match lines.undecided.binary_search(&end) {
                Ok(_) => Err(io::Error::other(Error::of_search(OverBudget).on_line(self.number))),
                Err(_) => Ok((self.number, block[start..end].to_vec())),
            });
        }
        self.number += memchr_iter(b'\n', &block[counted..]).count() as u64;
        self.buffer.copy_within(len..self.held, 0);
        self.held -= len;
    }
}

impl<R: Read> Iterator for Lines<R> {
    type Item = io::Result<Line>;

    fn next(&mut self) -> Option<Self::Item> {
        while self.ready.is_empty() {
            self.read_and_select()?;
        }
        self.ready.pop_front()
    }
}
