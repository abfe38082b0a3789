//! All that is settled before a search begins.

use super::error::Error;
use super::routes::Routes;
use crate::automata::{Budget, LineEnding, Preference};
use crate::scan::Isa;
use crate::syntax::{self, Encoding, Options, Syntax};

/// Enough for some tens of thousands of states, which few patterns ever build.
pub const DEFAULT_CACHE: usize = 8 << 20;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Engine {
    /// Prefilters first, then whichever engine is fastest.
    #[default]
    Auto,
    Dfa,
    Nfa,
    Backtrack,
    Cyk,
}

#[derive(Clone, Copy, Debug)]
pub struct Config {
    pub options: Options,
    /// Which match wins among those that start first. `None` leaves it to the custom of the syntax.
    pub preference: Option<Preference>,
    /// Ignores case unless a capital letter is spelled out.
    pub smart_case: bool,
    /// `CrLf` gives way to `Lf` for a pattern that names CR.
    pub ending: LineEnding,
    /// Reads a line that is not UTF-8 as Windows-1252.
    pub guesses_legacy: bool,
    pub engine: Engine,
    pub cache_limit: usize,
    pub budget: u64,
    pub isa: Isa,
    pub routes: Routes,
    pub tuning: &'static Tuning,
}

/// The sizes at which one method gives way to another. They change no answer, so tests also run
/// with small ones, where short texts reach every path.
#[derive(Debug)]
pub struct Tuning {
    /// No shortcut is built until this many bytes have come, so that a tiny search starts fast.
    pub warm_up_bytes: usize,
    /// The bytes that a route gets on trial, and that a slow route gets at a time.
    pub trial_bytes: usize,
    /// The faster route runs this many times as long as a trial of the other would take.
    pub trial_spacing: f32,
    /// Choosing probes again costs about as much as this many false candidates for each literal.
    pub false_candidates_borne: usize,
    /// Past this many bytes, text is filtered before it is checked to be UTF-8.
    pub utf8_checked_whole: usize,
    /// A shorter list of strings is compiled as an ordinary pattern.
    pub shortest_list: usize,
    /// The steps that trying each start may take for each byte, before one pass does the rest.
    pub steps_per_byte: u64,
    /// In a shorter text, bit streams are not used to find where matches start.
    pub shortest_for_streams: usize,
    /// In a shorter text, no literal is looked for before the bit streams run.
    pub shortest_for_windows: usize,
    /// Such literals are looked for this many at a time.
    pub literals_in_a_batch: usize,
    /// Trying one start costs as much as taking a byte through this many steps of the streams.
    pub stream_steps_for_a_start: usize,
    /// The starts of matches are worked out for at most about this many bytes at a time.
    pub longest_window: usize,
    /// The matches of a long line are handed over this many at a time.
    pub matches_in_a_batch: usize,
    /// A search that may stop at its first match begins with this many bytes.
    pub first_stretch: usize,
}

impl Tuning {
    pub const SHIPPED: Self = Self {
        warm_up_bytes: 2 << 10,
        trial_bytes: 16 << 10,
        trial_spacing: 40.0,
        false_candidates_borne: 1_000,
        utf8_checked_whole: 512 << 10,
        shortest_list: 49,
        steps_per_byte: 24,
        shortest_for_streams: 128,
        shortest_for_windows: 4 << 10,
        literals_in_a_batch: 64,
        stream_steps_for_a_start: 60,
        longest_window: 64 << 10,
        matches_in_a_batch: 1 << 10,
        first_stretch: 120,
    };
}

impl Default for Config {
    fn default() -> Self {
        Self {
            options: Options::default(),
            preference: None,
            smart_case: false,
            ending: LineEnding::Lf,
            guesses_legacy: false,
            engine: Engine::Auto,
            cache_limit: DEFAULT_CACHE,
            budget: Budget::DEFAULT_STEPS,
            isa: Isa::best(),
            routes: Routes::Timed,
            tuning: &Tuning::SHIPPED,
        }
    }
}

impl Config {
    /// Parses patterns, and returns the configuration that they make of this one.
    pub fn parse(&self, patterns: &[impl AsRef<[u8]>]) -> Result<(syntax::Pattern, Self), Error> {
        let parse = |options: &Options| {
            syntax::parse_for_lines(patterns, options, self.ending).map_err(|error| {
                let pattern = patterns[error.index].as_ref().to_vec();
                Error::Syntax(error, pattern)
            })
        };
        let mut pattern = parse(&self.options)?;
        if self.smart_case && !self.options.ignore_case && !pattern.names_capital {
            pattern = parse(&Options { ignore_case: true, ..self.options })?;
        }
        let mut config = Self { options: pattern.options, ..*self };
        if pattern.names_cr {
            config.keep_cr_in_lines();
        }
        Ok((pattern, config))
    }

    /// Makes the CR of a CRLF the last character of its line, for a pattern that names CR.
    pub(super) fn keep_cr_in_lines(&mut self) {
        if self.ending == LineEnding::CrLf {
            self.ending = LineEnding::Lf;
        }
    }

    pub(super) fn preference(&self) -> Preference {
        self.preference.unwrap_or(match self.options.syntax {
            Syntax::Basic | Syntax::Extended | Syntax::Fixed => Preference::Longest,
            Syntax::Perl | Syntax::Rust => Preference::First,
        })
    }

    pub(super) fn encoding(&self) -> Encoding {
        self.options.encoding
    }
}
