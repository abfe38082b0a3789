//! Reading from a pipe that someone else has made non-blocking.

use std::io::{self, ErrorKind, Read};
use std::time::Duration;

/// Waits where its reader would say "try again". Decoders sit above this, as not all can resume.
pub struct Patient<R>(pub R);

impl<R: Read> Read for Patient<R> {
    fn read(&mut self, space: &mut [u8]) -> io::Result<usize> {
        loop {
            match self.0.read(space) {
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) if error.kind() == ErrorKind::WouldBlock => {
                    std::thread::sleep(Duration::from_millis(1))
                }
                outcome => return outcome,
            }
        }
    }
}
