//! What a search may ask of an index, so that its output stays just as it would be without one.

use super::events::{FileInfo, Summary};
use super::output::Output;
use super::settings::{Binary, Goal, IndexUse, Settings};
use super::shared::Search;
use crate::index::{Census, Demand, Question};
use crate::input::{Decoding, UTF_8_MARK};
use crate::matcher::{Matcher, Required};
use crate::walk::Folders;

/// Which of an index's two claims hold for a search.
struct Claims {
    /// A text without the required text has no line to show.
    about_text: bool,
    /// A file with an early NUL has none.
    about_binary: bool,
}

fn claims(settings: &Settings, matcher: &Matcher) -> Claims {
    // Every field is named, so that a new one cannot be added without a thought for the index.
    let Settings {
        goal,
        invert,
        decoding,
        shows_all_lines,
        preprocessor,
        selects_in_last_context: _,
        stops_after_first_run: _,
        nuls,
        max_count: _,
        context: _,
        binary,
        binary_in_code,
        hides_invalid_lines: _,
        drains_stdin: _,
        wants_len: _,
        walk,
        threads: _,
        index: _,
    } = settings;
    // An index makes no claim about a file that could be unpacked, or taken for another encoding.
    let Decoding { charset, unpacking: _, detection: _, cr_ends_lines: _, guesses_code_page: _ } = decoding;

    let reads_files_as_they_are = *goal != Goal::Name && charset.is_none() && preprocessor.is_none();
    let binary = if walk.folders == Folders::Code { binary_in_code } else { binary };
    let stops_at_a_nul =
        *binary == Binary::Skip && matcher.ending().terminator() != 0 && !nuls.checks_only_selected_lines;
    Claims {
        about_text: reads_files_as_they_are && !invert && !shows_all_lines,
        about_binary: reads_files_as_they_are && stops_at_a_nul,
    }
}

impl<'a> Search<'a> {
    pub(super) fn question(self, index: IndexUse) -> Question<'a> {
        let Self { settings, matcher, .. } = self;
        let Claims { about_text, about_binary } = claims(settings, matcher);
        let is_code = settings.walk.folders == Folders::Code;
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
            required: Box::new(move || if about_text { matcher.required_text() } else { Required::Anything }),
            demand,
            skips_binary: about_binary,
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
