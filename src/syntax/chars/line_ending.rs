//! Where a line ends.

/// How a text is cut into lines.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LineEnding {
    Lf,
    /// LF, together with a CR before it.
    CrLf,
    Nul,
}

impl LineEnding {
    #[inline]
    pub fn terminator(self) -> u8 {
        if self == Self::Nul { 0 } else { b'\n' }
    }

    /// The line that starts at `start` and has its terminator, or the block's end, at `end`.
    #[inline]
    pub fn content(self, block: &[u8], start: usize, end: usize) -> &[u8] {
        match &block[start..end] {
            [line @ .., b'\r'] if self == Self::CrLf && end < block.len() => line,
            line => line,
        }
    }
}
