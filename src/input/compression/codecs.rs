//! The libraries' decoders, each in the shape of a [`Codec`].

use super::members::{Codec, Member, Step};
use std::io;
use zstd::stream::raw::{DParameter, Operation};

/// How many bytes a decoder has taken and given so far. It counts them even when it fails.
struct Totals {
    taken: u64,
    given: u64,
}

impl Totals {
    /// The step that has led from `self` to `later`. `status` means the end if it equals `end`.
    fn step_to<S: PartialEq>(self, later: Self, status: Result<S, impl ToString>, end: S) -> Step {
        let member = |status| if status == end { Member::Ends } else { Member::GoesOn };
        Step {
            consumed: (later.taken - self.taken) as usize,
            produced: (later.given - self.given) as usize,
            outcome: status.map(member).map_err(|error| error.to_string()),
        }
    }
}

/// The three libraries spell this alike, but share no trait.
macro_rules! totals {
    ($decoder:expr) => {
        Totals { taken: $decoder.total_in(), given: $decoder.total_out() }
    };
}

pub struct Gzip(flate2::Decompress);

impl Codec for Gzip {
    const NAME: &str = "gzip";

    fn new() -> io::Result<Self> {
        const WINDOW_BITS: u8 = 15;
        Ok(Self(flate2::Decompress::new_gzip(WINDOW_BITS)))
    }

    fn step(&mut self, input: &[u8], output: &mut [u8]) -> Step {
        let before = totals!(self.0);
        let status = self.0.decompress(input, output, flate2::FlushDecompress::None);
        before.step_to(totals!(self.0), status, flate2::Status::StreamEnd)
    }
}

pub struct Bzip2(bzip2::Decompress);

impl Codec for Bzip2 {
    const NAME: &str = "bzip2";

    fn new() -> io::Result<Self> {
        let saves_memory = false;
        Ok(Self(bzip2::Decompress::new(saves_memory)))
    }

    fn step(&mut self, input: &[u8], output: &mut [u8]) -> Step {
        let before = totals!(self.0);
        let status = self.0.decompress(input, output);
        before.step_to(totals!(self.0), status, bzip2::Status::StreamEnd)
    }
}

pub struct Xz(liblzma::stream::Stream);

impl Codec for Xz {
    const NAME: &str = "xz";

    fn new() -> io::Result<Self> {
        Ok(Self(liblzma::stream::Stream::new_auto_decoder(u64::MAX, 0)?))
    }

    fn step(&mut self, input: &[u8], output: &mut [u8]) -> Step {
        let before = totals!(self.0);
        let status = self.0.process(input, output, liblzma::stream::Action::Run);
        before.step_to(totals!(self.0), status, liblzma::stream::Status::StreamEnd)
    }
}

/// This decoder does not say what it has written when it fails. So no call may both hand over one
/// block and start on the next.
pub struct Zstd {
    decoder: zstd::stream::raw::Decoder<'static>,
    /// How much input is sure not to reach past the block at hand.
    safe_len: usize,
    /// The last call filled its output, so more of that block may be waiting.
    may_hold_back: bool,
}

impl Codec for Zstd {
    const NAME: &str = "zstd";

    fn new() -> io::Result<Self> {
        let mut decoder = zstd::stream::raw::Decoder::new()?;
        // By default the decoder refuses what `zstd --long` writes.
        decoder.set_parameter(DParameter::WindowLogMax(31.min(usize::BITS - 2)))?;
        Ok(Self { decoder, safe_len: 1, may_hold_back: false })
    }

    fn step(&mut self, input: &[u8], output: &mut [u8]) -> Step {
        /// The decoder asks for the next block's header along with each block.
        const BLOCK_HEADER_LEN: usize = 3;
        let was_holding_back = self.may_hold_back;
        let len = if was_holding_back { 0 } else { self.safe_len.min(input.len()) };
        let status = match self.decoder.run_on_buffers(&input[..len], output) {
            Ok(status) => status,
            Err(error) => return Step { consumed: 0, produced: 0, outcome: Err(error.to_string()) },
        };
        self.safe_len = status.remaining.saturating_sub(BLOCK_HEADER_LEN).max(1);
        self.may_hold_back = status.bytes_written == output.len();
        let member = if status.remaining == 0 { Member::Ends } else { Member::GoesOn };
        if was_holding_back && status.bytes_written == 0 && member == Member::GoesOn {
            return self.step(input, output);
        }
        Step { consumed: status.bytes_read, produced: status.bytes_written, outcome: Ok(member) }
    }
}
