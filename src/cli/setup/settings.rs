//! How a search reads its files, and how much it must find out about each.

use super::files;
use super::query::Query;
use crate::automata::LineEnding;
use crate::cli::args::{Args, TextEncoding};
use crate::cli::console::Console;
use crate::cli::failure::Failure;
use crate::input::{Decoding, Detection};
use crate::matcher::Matcher;
use crate::os::Kind;
use crate::search::{Binary, Goal, IndexUse, Settings};
use crate::syntax::Encoding;

pub fn settings(
    args: &Args,
    query: &Query,
    matcher: &Matcher,
    goal: Goal,
    console: &Console,
) -> Result<Settings, Failure> {
    let encoding = query.config.options.encoding;
    let shows_lines = matches!(goal, Goal::Lines(_));
    // As in GNU grep, output may go to an input only if it cannot feed the search for ever.
    let may_feed_itself = shows_lines && args.max_count.is_none_or(|most| most > 1);
    let output = console.status.filter(|status| status.kind == Kind::File && may_feed_itself);
    // Only a pattern that is not UTF-8 has matches that are not.
    let may_show_invalid = shows_lines && !(args.only_matching && query.patterns.are_utf8());
    Ok(Settings {
        goal,
        invert: args.invert,
        max_count: args.max_count,
        context: args.context().filter(|_| shows_lines && args.view.is_none()),
        // JSON can carry any bytes, so it has nothing to hide.
        binary: args.binary.unwrap_or(if args.json { Binary::Note } else { Binary::Hide }),
        binary_in_code: args.binary.unwrap_or(Binary::Skip),
        hides_invalid_lines: args.conventions.hides_invalid_lines
            && encoding == Encoding::Utf8
            && may_show_invalid,
        drains_stdin: args.conventions.drains_stdin
            && !args.quiet
            && (args.list.is_none() || console.is_discarded()),
        wants_len: args.initial_tab,
        decoding: decoding(args, query, matcher),
        walk: files::walk_options(args, encoding, output.and_then(|status| status.identity))?,
        threads: args.threads,
        index: (args.conventions.uses_index && !args.no_index).then(|| IndexUse {
            needs_totals: args.stats || args.json || console.talks_to_a_person(),
            output_changed: output.map(|_| console.last_change()),
        }),
    })
}

pub fn decoding(args: &Args, query: &Query, matcher: &Matcher) -> Decoding {
    let guesses = query.config.guesses_legacy && !args.null_data;
    Decoding {
        decompresses: args.search_zip,
        detection: if guesses { Detection::Content } else { Detection::None },
        charset: if let TextEncoding::Named(named) = args.encoding { Some(named) } else { None },
        // A pattern that names CR has turned this off too, and can find such a file.
        cr_ends_lines: matcher.ending() == LineEnding::CrLf,
        guesses_code_page: guesses && matcher.needs_code_page(),
    }
}
