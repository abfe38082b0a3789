//! How a search reads its files, and how much it must find out about each.

use super::files;
use super::query::Query;
use crate::automata::LineEnding;
use crate::cli::args::{Args, Case, Glob, TextEncoding};
use crate::cli::console::Console;
use crate::cli::failure::Failure;
use crate::input::{Decoding, Detection, Unpacking};
use crate::matcher::Matcher;
use crate::os::Kind;
use crate::search::{Binary, Context, Goal, IndexUse, NulRules, Preprocessor, Settings};
use crate::syntax::Encoding;
use std::path::Path;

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
    let context = context(args).filter(|_| shows_lines && args.view.is_none());
    Ok(Settings {
        goal,
        invert: args.invert,
        max_count: args.max_count,
        context,
        shows_all_lines: args.passthru && context.is_some(),
        selects_in_last_context: args.conventions.selects_in_last_context
            && context.is_some()
            && !args.passthru,
        stops_after_first_run: args.stop_on_nonmatch,
        nuls: nul_rules(args, matcher),
        preprocessor: preprocessor(args)?,
        binary: binary(args, Binary::Hide),
        binary_in_code: binary(args, Binary::Skip),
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
            needs_totals: args.stats
                || args.debug
                || args.json
                || args.succeeds_by_files_without()
                || console.talks_to_a_person(),
            output_changed: output.map(|_| console.last_change()),
        }),
    })
}

fn binary(args: &Args, default: Binary) -> Binary {
    // JSON can carry any bytes, so it has nothing to hide, unless a message could say that it has.
    let may_hide = !args.json || (args.binary.is_some() && !args.conventions.binary.is_noted_in_output);
    match args.binary.unwrap_or(default) {
        Binary::Hide if !may_hide => Binary::Note,
        other => other,
    }
}

fn context(args: &Args) -> Option<Context> {
    let context = args.context()?;
    // The line that ends the run is the last to be read.
    Some(if args.stop_on_nonmatch { Context { after: context.after.min(1), ..context } } else { context })
}

fn nul_rules(args: &Args, matcher: &Matcher) -> NulRules {
    /// ripgrep maps this many files into memory, if all are named, and a map is not looked through.
    const MOST_TRUSTED: usize = 10;
    let conventions = args.conventions.binary;
    let names_few_files = || {
        (1..=MOST_TRUSTED).contains(&args.operands.len())
            && args.operands.iter().all(|path| Path::new(path).is_file())
    };
    let is_trusting = || matcher.is_multiline() || args.mmap.unwrap_or_else(names_few_files);
    NulRules {
        chunk_len: conventions.chunk_len,
        checks_only_selected_lines: conventions.trusts_named_files && is_trusting(),
        keeps_earlier_lines: conventions.counts_earlier_lines,
    }
}

fn preprocessor(args: &Args) -> Result<Option<Preprocessor>, String> {
    let Some(program) = args.preprocessor.clone() else { return Ok(None) };
    let globs: Vec<Glob> = args
        .preprocessor_globs
        .iter()
        .map(|text| Glob { text: text.clone(), case: Case::Sensitive })
        .collect();
    let globs = files::compile_globs(&globs).map_err(|cause| format!("--pre-glob: {cause}"))?;
    Ok(Some(Preprocessor { program, globs }))
}

pub fn decoding(args: &Args, query: &Query, matcher: &Matcher) -> Decoding {
    let guesses = query.config.guesses_legacy && !args.null_data;
    Decoding {
        unpacking: if args.search_zip { args.conventions.unpacking } else { Unpacking::Never },
        detection: match args.conventions.detection {
            Detection::Content if guesses => Detection::Content,
            Detection::Marks if args.encoding != TextEncoding::Bytes => Detection::Marks,
            _ => Detection::None,
        },
        charset: if let TextEncoding::Named(named) = args.encoding { Some(named) } else { None },
        // A pattern that names CR has turned this off too, and can find such a file.
        guesses_code_page: guesses && matcher.needs_code_page(),
        cr_ends_lines: args.conventions.guesses_encodings && matcher.ending() == LineEnding::CrLf,
    }
}
