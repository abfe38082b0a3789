//! Makes a reader of a function that rewrites text a piece at a time.

use crate::input::compression::Reader;
use std::io::{self, Read};

const PIECE: usize = 64 << 10;

pub trait Conversion: Send + Sized + 'static {
    /// How much of the input's start can be converted without seeing what follows. The first
    /// `seen` bytes were there last time, and were not enough.
    fn complete_len(&self, input: &[u8], seen: usize) -> usize;

    fn convert(&self, input: &[u8], output: &mut Vec<u8>);

    fn whole(&self, input: &[u8]) -> Vec<u8> {
        let mut output = Vec::with_capacity(input.len());
        self.convert(input, &mut output);
        output
    }

    fn reader(self, reader: Reader) -> Reader {
        Box::new(Converting {
            conversion: self,
            reader,
            input: Vec::new(),
            output: io::Cursor::default(),
            end: None,
        })
    }
}

struct Converting<C> {
    conversion: C,
    reader: Reader,
    /// Read, and not yet converted.
    input: Vec<u8>,
    output: io::Cursor<Vec<u8>>,
    /// How the reader has ended. That is told once all before it has been taken.
    end: Option<io::Result<()>>,
}

impl<C: Conversion> Converting<C> {
    fn convert_a_piece(&mut self) {
        let seen = self.input.len();
        self.input.resize(seen + PIECE, 0);
        let outcome = self.reader.read(&mut self.input[seen..]);
        self.input.truncate(seen + outcome.as_ref().map_or(0, |&len| len));
        let len = if self.input.len() > seen {
            self.conversion.complete_len(&self.input, seen)
        } else {
            self.end = Some(outcome.map(drop));
            seen
        };
        self.output.set_position(0);
        self.output.get_mut().clear();
        self.conversion.convert(&self.input[..len], self.output.get_mut());
        self.input.drain(..len);
    }
}

impl<C: Conversion> Read for Converting<C> {
    fn read(&mut self, space: &mut [u8]) -> io::Result<usize> {
        loop {
            let len = self.output.read(space)?;
            match &mut self.end {
                _ if len > 0 || space.is_empty() => return Ok(len),
                Some(end) => return std::mem::replace(end, Ok(())).map(|()| 0),
                None => self.convert_a_piece(),
            }
        }
    }
}
