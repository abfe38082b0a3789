//! Reads archives that were joined end to end as one text, and loses nothing to a fault.
//!
//! The libraries' own readers return an error in place of what the same call has decoded, which
//! may be all of a small file. So their decoders are driven from here, a step at a time.

use std::io::{self, BufRead, BufReader, ErrorKind, Read};

/// A decoder for one member of an archive.
pub trait Codec: Sized {
    const NAME: &str;

    fn new() -> io::Result<Self>;

    /// Decodes some of `input`. With no input it hands over what it has held back.
    fn step(&mut self, input: &[u8], output: &mut [u8]) -> Step;
}

pub struct Step {
    pub consumed: usize,
    /// These bytes count, even before an error.
    pub produced: usize,
    pub outcome: Result<Member, String>,
}

#[derive(PartialEq, Eq)]
pub enum Member {
    GoesOn,
    Ends,
}

pub struct Members<C> {
    input: BufReader<Box<dyn Read + Send>>,
    /// There is none between two members.
    codec: Option<C>,
    /// Waits until the bytes before it have been taken.
    fault: Option<io::Error>,
}

impl<C: Codec> Members<C> {
    pub fn new(reader: Box<dyn Read + Send>) -> Self {
        Self { input: BufReader::with_capacity(64 << 10, reader), codec: None, fault: None }
    }

    /// Skips the zeros with which tapes and disk images pad a file. Returns whether more follows.
    fn has_another_member(&mut self) -> io::Result<bool> {
        loop {
            let input = self.input.fill_buf()?;
            match input.iter().take_while(|&&byte| byte == 0).count() {
                0 => return Ok(!input.is_empty()),
                zeros => self.input.consume(zeros),
            }
        }
    }
}

impl<C: Codec> Read for Members<C> {
    fn read(&mut self, output: &mut [u8]) -> io::Result<usize> {
        loop {
            if let Some(fault) = self.fault.take() {
                return Err(fault);
            }
            if output.is_empty() || (self.codec.is_none() && !self.has_another_member()?) {
                return Ok(0);
            }
            let codec = match &mut self.codec {
                Some(codec) => codec,
                none => none.insert(C::new()?),
            };
            // A read may wait or fail, so the codec first gets to give all that it can without one.
            let Step { consumed, produced, outcome } = codec.step(self.input.buffer(), output);
            self.input.consume(consumed);
            match outcome {
                Ok(Member::Ends) => self.codec = None,
                Ok(Member::GoesOn) if consumed > 0 || produced > 0 => {}
                Ok(Member::GoesOn)
                    if self.input.buffer().is_empty() && !self.input.fill_buf()?.is_empty() => {}
                Ok(Member::GoesOn) => {
                    let message = format!("the {} data is cut short", C::NAME);
                    self.fault = Some(io::Error::new(ErrorKind::UnexpectedEof, message));
                }
                Err(cause) => {
                    let message = format!("the {} data is damaged: {cause}", C::NAME);
                    self.fault = Some(io::Error::new(ErrorKind::InvalidData, message));
                }
            }
            if produced > 0 {
                return Ok(produced);
            }
        }
    }
}
