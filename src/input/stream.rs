//! An input that is read: a small file, a pipe, or what a decoder makes of either.
//!
//! Each block is read into the buffer of the thread that will search it. A read seldom ends at a
//! line's end, so what follows the cut is carried over to the next block's buffer.

use super::block::{Block, CHUNK};
use super::buffer::Buffer;
use super::compression::{Reader, SIGNATURE_LEN};
use super::cuts::Cuts;
use super::encoding::{CodePage, Conversion, lone_cr};
use super::mapped::Mapped;
use super::patient::Patient;
use crate::matcher::{Cut, CutFinder};
use crate::os::{Kind, has_input_within, widen_pipe};
use std::fs::File;
use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::time::{Duration, Instant};

const READ_BLOCK: usize = 4 * CHUNK;

/// Roughly what it costs to carry a byte of history from one block to the next.
const CARRYING_NANOS: u64 = 1;

const SECTOR: usize = 512;

/// What a pipe holds, unless it has been widened.
const PIPE_CAPACITY: usize = 64 << 10;

/// How an input gives its bytes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Flow {
    /// The first read gives all that fits, so no second one need look for the end. That saves a
    /// system call on most files. POSIX does not promise it, but the local file systems of Linux stop
    /// short only at the end or at a sector that they cannot read, and no others have this flow.
    Stored,
    /// A read may give less.
    Piecemeal,
    /// A read may also wait for long, so each is passed on as soon as it holds a line.
    Live,
}

impl From<Kind> for Flow {
    fn from(kind: Kind) -> Self {
        if matches!(kind, Kind::Pipe | Kind::Device) { Self::Live } else { Self::Piecemeal }
    }
}

enum Input {
    File(File),
    Decoded(Reader),
}

pub struct Stream {
    input: Input,
    flow: Flow,
    /// The next block's history, and then the start of its first line.
    carried: Vec<u8>,
    /// How much of `carried` is history.
    history_len: usize,
    /// How much of the buffer is in use.
    filled: usize,
    /// How the input has ended, once it has.
    end: Option<io::Result<()>>,
    /// Each block is looked at, until one shows a legacy code page.
    watches_for_code_page: bool,
}

impl Stream {
    pub fn new(file: File, flow: Flow) -> Self {
        Self::of(Input::File(file), flow)
    }

    /// What a program writes.
    pub fn of_output(reader: Reader) -> Self {
        Self::of(Input::Decoded(reader), Flow::Piecemeal)
    }

    fn of(input: Input, flow: Flow) -> Self {
        Self {
            input,
            flow,
            carried: Vec::new(),
            history_len: 0,
            filled: 0,
            end: None,
            watches_for_code_page: false,
        }
    }

    /// Takes over a file in the middle, after the lines of `history`.
    pub fn resuming(file: File, history: Vec<u8>) -> Self {
        Self { history_len: history.len(), carried: history, ..Self::new(file, Flow::Piecemeal) }
    }

    pub fn is_live(&self) -> bool {
        self.flow == Flow::Live
    }

    /// Reads enough to tell the format by. A whole line is enough too, as the next may be long in coming.
    pub fn read_head(&mut self, buffer: &mut Buffer, terminator: u8) {
        self.end = buffer.make_room(READ_BLOCK, 0).err().map(Err);
        self.filled = 0;
        while self.end.is_none() && self.filled < SIGNATURE_LEN && !self.head(buffer).contains(&terminator) {
            self.read(buffer);
        }
    }

    /// What has been read, before the first block is cut.
    pub fn head<'b>(&self, buffer: &'b Buffer) -> &'b [u8] {
        &buffer[..self.filled]
    }

    /// Drops the first bytes of the head.
    pub fn skip(&mut self, buffer: &mut Buffer, len: usize) {
        buffer.copy_within(len..self.filled, 0);
        self.filled -= len;
    }

    /// Puts a decoder before the input, and before what has been read after the history. That must
    /// then be read again.
    pub fn decode_with(&mut self, buffer: &Buffer, decoder: impl FnOnce(Reader) -> Reader) {
        let unsearched = Cursor::new(buffer[self.history_len..self.filled].to_vec());
        let input = std::mem::replace(&mut self.input, Input::Decoded(Box::new(io::empty())));
        let rest: Reader = match (self.end.take(), input) {
            (Some(end), _) => Box::new(Ended(end)),
            (None, Input::File(file)) => Box::new(Patient(file)),
            (None, Input::Decoded(reader)) => reader,
        };
        self.input = Input::Decoded(decoder(Box::new(unsearched.chain(rest))));
        self.filled = self.history_len;
    }

    /// Whether the text has CRs and no LF. A file is looked through to its end. What cannot be read
    /// twice is judged by one buffer.
    pub fn has_cr_lines(&mut self, buffer: &mut Buffer) -> bool {
        // Without an LF there would be no line to pass on, so this waits no longer than a search would.
        while self.end.is_none() && self.filled < buffer.len() && !lone_cr::rules_out(self.head(buffer)) {
            self.read(buffer);
        }
        if !lone_cr::is_evident(self.head(buffer)) {
            return false;
        }
        match &mut self.input {
            Input::File(file) if self.flow != Flow::Live && self.end.is_none() => {
                let rules_out = rest_rules_out_cr_lines(file);
                !rules_out.unwrap_or_else(|error| {
                    self.end = Some(Err(error));
                    false
                })
            }
            _ => true,
        }
    }

    pub fn watch_for_code_page(&mut self) {
        self.watches_for_code_page = true;
    }

    /// The same text as a mapping, if it is a large file that needs no decoder.
    pub fn try_mapping(&mut self, buffer: &Buffer) -> Option<Mapped> {
        // A mapping is not watched. So its head must have shown that the file is UTF-8.
        let is_utf8 = |head: &[u8]| !head.is_ascii() && CodePage::guess(whole_lines(head)).is_none();
        let may_map = self.flow != Flow::Live
            && self.end.is_none()
            && (!self.watches_for_code_page || is_utf8(self.head(buffer)));
        match &mut self.input {
            Input::File(file) if may_map => Mapped::new(file, self.filled),
            _ => None,
        }
    }

    /// Starts the next block in `buffer`, with what was carried over and what one more read gives.
    pub fn refill(&mut self, buffer: &mut Buffer) {
        self.filled = 0;
        // The history is copied for each block, so a block should be no shorter than that.
        let least_space = self.history_len.max(READ_BLOCK / 2);
        match buffer.make_room(READ_BLOCK.max(self.carried.len() + least_space), 0) {
            Ok(()) => {
                self.filled = self.carried.len();
                buffer[..self.filled].copy_from_slice(&self.carried);
                self.read(buffer);
                if self.history_len > READ_BLOCK {
                    self.read_to_repay_history(buffer);
                }
            }
            Err(error) => {
                self.history_len = 0;
                self.end = Some(Err(error));
            }
        }
    }

    /// Reads on from a live input, for about as long as it takes to carry the history over once more.
    fn read_to_repay_history(&mut self, buffer: &mut [u8]) {
        let deadline = Instant::now() + Duration::from_nanos(CARRYING_NANOS * self.history_len as u64);
        while let Input::File(pipe) = &self.input
            && self.end.is_none()
            && self.filled < buffer.len()
            && has_input_within(pipe, deadline.saturating_duration_since(Instant::now()))
        {
            self.read(buffer);
        }
    }

    /// Makes a block of the whole lines in the buffer, and keeps what the next one needs.
    pub fn cut(&mut self, buffer: &mut Buffer, cuts: &Cuts, finder: &mut CutFinder, offset: u64) -> Block {
        let start = self.history_len;
        let mut cut = self.read_to_a_cut(buffer, cuts, finder);
        let guess = self.watches_for_code_page.then(|| CodePage::guess(&buffer[start..cut.at])).flatten();
        if let Some(code_page) = guess {
            self.watches_for_code_page = false;
            if code_page.needs_decoding() {
                self.decode_with(buffer, |reader| code_page.reader(reader));
                cut = self.read_to_a_cut(buffer, cuts, finder);
            }
        }
        let Cut { at: end, is_barren } = cut;
        let is_last = self.end.is_some();
        if !is_last {
            let history_start = cuts.history_start(&buffer[..end]);
            self.carried.clear();
            self.carried.extend_from_slice(&buffer[history_start..self.filled]);
            self.history_len = end - history_start;
        }
        let error = self.end.as_mut().and_then(|end| std::mem::replace(end, Ok(())).err());
        Block { is_barren, is_last, guess, error, ..Block::new(None, 0, start..end, offset) }
    }

    /// Reads on, into a larger buffer if need be, until there is a cut or the input ends.
    fn read_to_a_cut(&mut self, buffer: &mut Buffer, cuts: &Cuts, finder: &mut CutFinder) -> Cut {
        let mut tried = 0;
        while self.end.is_none() {
            if let Some(cut) = cuts.last(finder, &buffer[self.history_len..self.filled], &mut tried) {
                return Cut { at: self.history_len + cut.at, ..cut };
            }
            match buffer.make_room(buffer.len().max(self.filled + 1), self.filled) {
                Ok(()) => self.read(buffer),
                Err(error) => {
                    // A part of a line must not be searched as if it were the whole.
                    self.filled = self.history_len;
                    self.end = Some(Err(error));
                }
            }
        }
        Cut::at(self.filled)
    }

    /// Fills the buffer, or with a live input reads what has come.
    fn read(&mut self, buffer: &mut [u8]) {
        while self.end.is_none() && self.filled < buffer.len() {
            let flow = self.flow;
            if flow == Flow::Stored {
                self.flow = Flow::Piecemeal;
            }
            let space = &mut buffer[self.filled..];
            match self.read_once(space) {
                Ok(0) => self.end = Some(Ok(())),
                Ok(len) => {
                    self.filled += len;
                    // An error too cuts a read short, but only between two sectors.
                    let is_short = len < space.len() && !len.is_multiple_of(SECTOR);
                    match flow {
                        Flow::Live => return,
                        Flow::Stored if is_short => self.end = Some(Ok(())),
                        _ => {}
                    }
                }
                Err(error) => self.end = Some(Err(error)),
            }
        }
    }

    fn read_once(&mut self, space: &mut [u8]) -> io::Result<usize> {
        match &mut self.input {
            Input::Decoded(reader) => reader.read(space),
            Input::File(file) => {
                let len = Patient(&*file).read(space)?;
                // The pipe was full, so its writer has had to wait.
                if self.flow == Flow::Live && len == PIPE_CAPACITY {
                    widen_pipe(file);
                }
                Ok(len)
            }
        }
    }

    /// Reads what is left of a pipe, and drops it.
    pub fn drain(self) {
        if let Self { input: Input::File(file), flow: Flow::Live, end: None, .. } = self {
            // The search has its answer. This only spares the writer a signal.
            _ = io::copy(&mut Patient(file), &mut io::sink());
        }
    }
}

fn whole_lines(text: &[u8]) -> &[u8] {
    memchr::memrchr(b'\n', text).map_or(text, |last| &text[..last])
}

/// Reads ahead, and leaves the file where it was.
fn rest_rules_out_cr_lines(file: &mut File) -> io::Result<bool> {
    let position = file.stream_position()?;
    let mut piece = vec![0; CHUNK];
    let rules_out = loop {
        // The search will meet the same error, and report it after the lines before it.
        match file.read(&mut piece) {
            Ok(0) | Err(_) => break false,
            Ok(len) if lone_cr::rules_out(&piece[..len]) => break true,
            Ok(_) => {}
        }
    };
    file.seek(SeekFrom::Start(position))?;
    Ok(rules_out)
}

/// A reader that has nothing left but, perhaps, its error.
struct Ended(io::Result<()>);

impl Read for Ended {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        std::mem::replace(&mut self.0, Ok(())).map(|()| 0)
    }
}
