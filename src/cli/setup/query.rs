//! What is to be matched: the patterns or the grammar, and how text is to be read.

use super::option_file;
use super::patterns::{Patterns, as_text_is_read, escapes_fixed_strings};
use crate::automata::LineEnding;
use crate::cli::args::{Action, Args, Case, Characters, PatternSource, Polarity, RegexEngine, TextEncoding};
use crate::cli::console::warn;
use crate::cli::failure::Failure;
use crate::code;
use crate::grammar::{Grammar, Source};
use crate::input::Decoding;
use crate::matcher::{self, Config, DEFAULT_CACHE, Matcher, Routes};
use crate::os;
use crate::print::{Report, visible};
use crate::search::Binary;
use crate::syntax::{Encoding, Extent, Options, Syntax};
use std::path::PathBuf;
use std::sync::Arc;

#[derive(Clone)]
pub struct Query {
    pub config: Config,
    /// With a grammar there are no patterns.
    pub grammar: Option<Arc<Grammar>>,
    /// Nor are there with code.
    pub code: Option<Arc<code::Pattern>>,
    pub patterns: Patterns,
}

impl Query {
    /// Takes the pattern from the operands, if no option gives one.
    pub fn read(args: &mut Args) -> Result<Self, Failure> {
        let mut config = Config { routes: pinned_routes()?, ..config(args) };
        let code = super::code::read(args)?;
        let has_grammar = args.grammar.is_some() || !args.rules.is_empty();
        if has_grammar && !args.patterns.is_empty() {
            return Err("a grammar takes the place of the pattern: add patterns with --and or --not".into());
        }
        if !has_grammar && code.is_none() && args.patterns.is_empty() && args.action == Action::Search {
            if args.operands.is_empty() {
                return Err(Failure::Usage(None));
            }
            let pattern = args.operands.remove(0).into_encoded_bytes();
            args.patterns.push(PatternSource::Text(pattern));
        }
        let grammar = has_grammar.then(|| read_grammar(args, &config).map(Arc::new)).transpose()?;
        let patterns = Patterns::read(args, &config)?;
        let is_undecided = args.regex_engine == RegexEngine::Either && args.syntax() != Syntax::Fixed;
        if is_undecided && config.parse(&patterns.all()).is_err() {
            args.regex_engine = RegexEngine::Perl;
            config = Config { routes: config.routes, ..self::config(args) };
        }
        Ok(Self { config, grammar, code, patterns })
    }

    pub fn compile(&self, args: &Args) -> Result<Matcher, Failure> {
        let config = &self.config;
        let patterns = self.patterns.all();
        let are_several = || patterns.iter().any(|pattern| *pattern != patterns[0]);
        let main = match &self.grammar {
            _ if let Some(pattern) = &self.code => Matcher::from_code(pattern.clone(), args.language, config),
            Some(grammar)
                if grammar.sensitive().is_some() && args.replace.as_deref().is_some_and(names_a_rule) =>
            {
                return Err(
                    "--replace: a context-sensitive derivation is no tree, so only $0 has a text".into()
                );
            }
            Some(grammar)
                if grammar.sensitive().is_none()
                    && args.replace.as_ref().is_some_and(|text| text.contains(&b'$')) =>
            {
                Matcher::capturing_rules(grammar.clone(), config)
            }
            Some(grammar) => Matcher::from_grammar(grammar.clone(), config),
            None if args.conventions.has_gnu_syntax
                && config.options.syntax == Syntax::Perl
                && are_several() =>
            {
                return Err("the -P option only supports a single pattern".into());
            }
            None => Matcher::new(&patterns, config),
        };
        let mut matcher = main.map_err(|error| self.patterns.failure(error, config))?;
        if let Some(within) = args.within {
            matcher = matcher.within(within, args.language);
        }
        for condition in &args.conditions {
            let patterns = Patterns::of_argument(&condition.pattern, config);
            let polarity = match condition.polarity {
                Polarity::MustMatch => matcher::Polarity::Positive,
                _ => matcher::Polarity::Negative,
            };
            matcher
                .add_condition(&patterns.all(), polarity, config)
                .map_err(|error| patterns.failure(error, config))?;
        }
        Ok(matcher)
    }

    /// Whether GNU grep would see that no line can be selected, and so read and print nothing.
    pub fn selects_nothing(&self, args: &Args) -> bool {
        let names_other_files = args.list == Some(Report::NameUnlessSelected) && !args.quiet;
        if args.action != Action::Search || names_other_files {
            return false;
        }
        let is_as_in_gnu = args.conventions.takes_gnu_shortcuts
            && self.grammar.is_none()
            && self.code.is_none()
            && args.conditions.is_empty();
        let matches_no_line = self.patterns.is_empty();
        let matches_every_line = !matches_no_line
            && self.config.options.extent == Extent::Anywhere
            && self.patterns.are_all_empty_strings();
        let is_hopeless = if args.invert { matches_every_line } else { matches_no_line };
        args.max_count == Some(0) || (is_as_in_gnu && is_hopeless)
    }
}

fn names_a_rule(template: &[u8]) -> bool {
    template.windows(3).any(|bytes| matches!(bytes, [b'$', b'{', first] if first.is_ascii_alphabetic()))
}

fn read_grammar(args: &Args, config: &Config) -> Result<Grammar, Failure> {
    let source = |path: &PathBuf| {
        let text = Decoding::GUESS.apply(option_file::read(path)?);
        Ok::<_, String>(Source { name: path.display().to_string(), text: as_text_is_read(text, config) })
    };
    let file = args.grammar.as_ref().map(source).transpose()?;
    let read = |ignore_case| {
        let options = Options { syntax: Syntax::Extended, ignore_case, ..config.options };
        Grammar::read(file.as_ref(), &args.rules, args.notation, &options)
    };
    let mut grammar = read(config.options.ignore_case)?;
    if config.smart_case && !grammar.names_capital() {
        grammar = read(true)?;
    }
    for doubt in grammar.warnings() {
        warn(args, &visible(doubt.to_string().as_bytes()));
    }
    if grammar.is_empty() {
        warn(args, "the grammar's language is empty: its start derives no string");
    }
    Ok(grammar)
}

fn encoding(args: &Args) -> Encoding {
    let is_utf8 = match args.encoding {
        _ if args.no_unicode => false,
        _ if args.conventions.characters == Characters::AlwaysUtf8 => true,
        TextEncoding::Auto if args.conventions.characters == Characters::ByLocale => os::locale_is_utf8(),
        TextEncoding::Auto => {
            std::env::var_os("LC_ALL").is_none_or(|locale| locale != "C" && locale != "POSIX")
        }
        given => given != TextEncoding::Bytes,
    };
    if is_utf8 { Encoding::Utf8 } else { Encoding::Bytes }
}

fn extent(args: &Args) -> Extent {
    if args.whole_lines {
        Extent::Line
    } else if args.words {
        Extent::Word
    } else {
        Extent::Anywhere
    }
}

fn line_ending(args: &Args) -> LineEnding {
    if args.null_data {
        LineEnding::Nul
    } else if args.strips_cr {
        LineEnding::CrLf
    } else {
        LineEnding::Lf
    }
}

/// `KGREP_ROUTE` takes the choice of prefilters from the clock, so that a fault can be repeated.
fn pinned_routes() -> Result<Routes, String> {
    let routes = std::env::var_os("KGREP_ROUTE").unwrap_or_default();
    routes.to_string_lossy().parse().map_err(|cause| format!("KGREP_ROUTE: {cause}"))
}

fn config(args: &Args) -> Config {
    let encoding = encoding(args);
    let options = Options {
        syntax: if escapes_fixed_strings(args) { Syntax::Rust } else { args.syntax() },
        encoding,
        extent: extent(args),
        ignore_case: args.case == Case::Ignored,
        multiline: args.multiline
            && (!args.null_data || args.syntax() == Syntax::Rust || args.default_syntax == Syntax::Rust),
        dot_matches_lf: args.multiline && args.dot_all,
        refuses_nul: args.syntax() == Syntax::Rust && args.binary != Some(Binary::Text) && !args.null_data,
        perl_implies_ucp_and_crlf: args.default_syntax == Syntax::Rust,
        equates_forms: args.conventions.guesses_encodings,
        ..Options::default()
    };
    Config {
        options: if args.conventions.has_gnu_syntax { options.as_in_gnu_grep() } else { options },
        smart_case: args.case == Case::Smart,
        ending: line_ending(args),
        guesses_legacy: args.conventions.guesses_encodings
            && args.encoding == TextEncoding::Auto
            && encoding == Encoding::Utf8,
        engine: args.engine,
        cache_limit: args.dfa_cache.unwrap_or(DEFAULT_CACHE),
        budget: args.budget(),
        ..Config::default()
    }
}
