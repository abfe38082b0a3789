//! What a search may ask of an index, so that its output stays just as it would be without one.

use super::events::{FileInfo, Summary};
use super::output::Output;
use super::settings::{Binary, Goal, IndexUse, Settings};
use super::shared::Search;
use crate::index::{Census, Demand, Question};
use crate::input::{Decoding, UTF_8_MARK};
use crate::matcher::{Matcher, Required};
use crate::walk::Folders;

/// The text without which a file has no line to show.
fn required_text(settings: &Settings, matcher: &Matcher) -> Required {
    // Every field is named, so that a new one cannot be added without a thought for the index.
    let Settings {
        goal,
        invert,
        decoding,
        shows_all_lines,
        preprocessor,
        selects_in_last_context: _,
        stops_after_first_run: _,
        nuls: _,
        max_count: _,
        context: _,
        binary: _,
        binary_in_code: _,
        hides_invalid_lines: _,
        drains_stdin: _,
        wants_len: _,
        walk: _,
        threads: _,
        index: _,
    } = settings;
    // An index vouches only for UTF-8 that is no archive, which every guess leaves as it is.
    let Decoding { charset, unpacking: _, detection: _, cr_ends_lines: _, guesses_code_page: _ } = decoding;

    let needs_every_file =
        *invert || *goal == Goal::Name || charset.is_some() || *shows_all_lines || preprocessor.is_some();
    if needs_every_file { Required::Anything } else { matcher.required_text() }
}

impl<'a> Search<'a> {
    pub(super) fn question(self, index: IndexUse) -> Question<'a> {
        let Self { settings, matcher, .. } = self;
        let is_code = settings.walk.folders == Folders::Code;
        let binary = if is_code { settings.binary_in_code } else { settings.binary };
        // A search that ends at its first match must not have counted the files after that.
        let counts_in_order = index.needs_totals && settings.goal == Goal::AnyAtAll;
        let found = FileInfo { is_found: true, is_code, ..FileInfo::default() };
        let demand = if counts_in_order || self.speaks_of_unmatched_files(found) {
            Demand::EachFile
        } else if index.needs_totals {
            Demand::Totals
        } else {
            Demand::Nothing
        };
        Question {
            required: Box::new(move || required_text(settings, matcher)),
            demand,
            skips_binary: binary == Binary::Skip
                && settings.preprocessor.is_none()
                && matcher.ending().terminator() != 0,
            output_changed: index.output_changed,
        }
    }

    /// Tries the format on such a file, which cannot be wrong as a claim could.
    fn speaks_of_unmatched_files(self, file: FileInfo) -> bool {
        let mut output = Output::default();
        self.format.end(&file, &Summary::default(), &mut output);
        !output.is_empty() || self.settings.goal == Goal::Name
    }

    /// How many bytes a search counts in these files.
    pub(super) fn bytes_searched(self, files: Census) -> u64 {
        let mark_len = self.settings.decoding.form_of(UTF_8_MARK).mark.len() as u64;
        files.bytes.saturating_sub(files.marks.saturating_mul(mark_len))
    }
}
