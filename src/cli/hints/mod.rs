//! Why a search may have gone otherwise than its user meant. Only a terminal gets these.

mod pattern;
mod retry;

use super::args::{Action, Args};
use super::console::Console;
use super::setup::Query;
use crate::index::Freshness;
use crate::index::commands::claim_the_one_hint;
use crate::matcher::Matcher;
use crate::search::Totals;
use retry::Retried;
use std::time::Duration;

/// A search that is over.
pub struct Outcome<'a> {
    pub args: &'a Args,
    pub query: &'a Query,
    pub matcher: &'a Matcher,
    pub console: &'a Console<'a>,
    pub totals: &'a Totals,
}

impl Outcome<'_> {
    pub fn hint(&self, elapsed: Duration) -> Option<String> {
        self.about_the_result(elapsed).or_else(|| self.about_the_index(elapsed).map(Into::into))
    }

    fn about_the_index(&self, elapsed: Duration) -> Option<&'static str> {
        const SLOW: Duration = Duration::from_millis(300);
        const MANY_FILES: u64 = 10_000;
        let could_have_used_one = self.totals.freshness.get() == Some(&Freshness::None);
        let was_slow = elapsed >= SLOW && self.totals.files_read.get() >= MANY_FILES;
        (could_have_used_one && was_slow && claim_the_one_hint())
            .then_some("after `kgrep --index=watch` in this tree, most searches would read only a few files")
    }

    fn about_the_result(&self, elapsed: Duration) -> Option<String> {
        if self.totals.files_selected.get() > 0 {
            return self.empty_pattern().or_else(|| self.about_patterns(pattern::perl_habit));
        }
        if let Some(hint) =
            self.about_patterns(pattern::perl_habit).or_else(|| self.about_patterns(pattern::slip))
        {
            return Some(hint);
        }
        // Into a pipe, finding nothing is an ordinary result, and somebody waits for the end.
        let retries = self.console.is_terminal && self.args.action == Action::Search;
        let retried = if retries {
            retry::retry(self.args, self.query, self.matcher, self.console, elapsed)
        } else {
            Retried::Unsure
        };
        match retried {
            Retried::Found(hint) => Some(hint),
            _ if self.totals.files.get() == 0 => self.nothing_searched().map(Into::into),
            Retried::Unsure => self.about_patterns(pattern::pasted_code),
            Retried::InVain => None,
        }
    }

    fn empty_pattern(&self) -> Option<String> {
        let place = self.query.patterns.empty_line_among_others().filter(|_| !self.args.whole_lines)?;
        Some(format!("{place}an empty pattern matches every line"))
    }

    fn about_patterns(&self, hint: fn(&[u8], &Args) -> Option<&'static str>) -> Option<String> {
        /// A longer list was not typed by hand, and reading it through would be noticed.
        const MOST_READ: usize = 100;
        self.query
            .patterns
            .iter()
            .take(MOST_READ)
            .find_map(|pattern| hint(pattern, self.args))
            .map(Into::into)
    }

    fn nothing_searched(&self) -> Option<&'static str> {
        let args = self.args;
        if self.totals.ignored.get() > 0 {
            Some("nothing was searched, as all files are ignored or hidden; try --no-ignore, --hidden or -r")
        } else if !(args.globs.is_empty() && args.types.is_empty() && args.file_names.is_empty()) {
            Some(
                "nothing was searched, as the globs and types let no file through; --files lists what they do",
            )
        } else {
            None
        }
    }
}
