//! The patterns of a command line, with the file and line that each comes from.

use super::option_file;
use crate::cli::args::{Args, PatternSource};
use crate::cli::failure::Failure;
use crate::input::Decoding;
use crate::matcher::{self, Config};
use crate::print::visible_path;
use crate::syntax::{self, Encoding, ErrorKind, Syntax};
use std::path::PathBuf;

#[derive(Clone, Default)]
pub struct Patterns {
    lists: Vec<List>,
}

#[derive(Clone)]
struct List {
    /// Each pattern is ended by LF.
    text: Vec<u8>,
    file: Option<PathBuf>,
    /// It is one pattern, in which any other LF is a character like the rest.
    is_single: bool,
}

impl Patterns {
    pub fn read(args: &Args, config: &Config) -> Result<Self, Failure> {
        let read = |source: &PatternSource| match source {
            PatternSource::Text(text) => Ok(List {
                is_single: args.conventions.keeps_patterns_whole,
                ..List::of_argument(text, config)
            }),
            PatternSource::File(path) => List::of_file(path.clone(), args, config),
        };
        let mut lists: Vec<List> = args.patterns.iter().map(read).collect::<Result<_, _>>()?;
        if escapes_fixed_strings(args) {
            lists.iter_mut().for_each(List::escape);
        }
        Ok(Self { lists })
    }

    /// The patterns of an argument such as `--and`'s, one on each line.
    pub fn of_argument(argument: &[u8], config: &Config) -> Self {
        Self { lists: vec![List::of_argument(argument, config)] }
    }

    pub fn all(&self) -> Vec<&[u8]> {
        self.iter().collect()
    }

    pub fn iter(&self) -> impl Iterator<Item = &[u8]> {
        self.lists.iter().flat_map(List::patterns)
    }

    pub fn is_empty(&self) -> bool {
        self.lists.iter().all(|list| list.text.is_empty())
    }

    pub fn are_all_empty_strings(&self) -> bool {
        self.iter().all(<[u8]>::is_empty)
    }

    pub fn are_utf8(&self) -> bool {
        self.lists.iter().all(|list| simdutf8::basic::from_utf8(&list.text).is_ok())
    }

    /// The place of a file's first empty line, if the file also has a pattern that is not empty.
    pub fn empty_line_among_others(&self) -> Option<String> {
        let has_others =
            |list: &&List| list.file.is_some() && list.patterns().any(|pattern| !pattern.is_empty());
        let mut lists = self.lists.iter().filter(has_others);
        lists.find_map(|list| Some(list.place(list.patterns().position(<[u8]>::is_empty)?)))
    }

    /// Words an error in these patterns, with the file and line of the one at fault.
    pub fn failure(&self, error: matcher::Error, config: &Config) -> Failure {
        let matcher::Error::Syntax(error, pattern) = error else {
            return Failure::Message(error.to_string());
        };
        if config.options.syntax == Syntax::Rust {
            return Failure::Message(error.kind.ripgrep_message());
        }
        let mut each =
            self.lists.iter().flat_map(|list| list.patterns().enumerate().map(move |found| (list, found)));
        if config.options.extra_escapes {
            let place = each.nth(error.index).map(|(list, (index, _))| list.place(index)).unwrap_or_default();
            let (before, after) = pattern.split_at(error.offset.min(pattern.len()));
            return Failure::At(format!("{place}{}", error.kind), [before.into(), after.into()]);
        }
        if config.options.syntax == Syntax::Perl {
            return Failure::Message(error.kind.pcre2_message());
        }
        // GNU grep complains of every bad pattern. For two kinds of mistake it names no place.
        let complain = |(list, (index, pattern)): (&List, (usize, &[u8]))| {
            let kind = syntax::parse(&[pattern], &config.options).err()?.kind;
            let has_place = !matches!(kind, ErrorKind::ClassOutsideBracket | ErrorKind::TooDeep);
            let place = if has_place { list.place(index) } else { String::new() };
            Some(place + &kind.gnu_message().map_or_else(|| kind.to_string(), Into::into))
        };
        Failure::Messages(each.skip(error.index).filter_map(complain).collect())
    }
}

impl List {
    fn of_argument(argument: &[u8], config: &Config) -> Self {
        let mut text = as_text_is_read(argument.into(), config);
        text.push(b'\n');
        Self { text, file: None, is_single: false }
    }

    fn of_file(path: PathBuf, args: &Args, config: &Config) -> Result<Self, Failure> {
        let mut text = option_file::read(&path)?;
        if args.conventions.tidies_lists && config.options.encoding == Encoding::Utf8 {
            text = as_text_is_read(Decoding::GUESS.apply(text), config);
        }
        if args.conventions.lists_may_have_crlf || (args.conventions.tidies_lists && args.strips_cr) {
            text = option_file::with_lf_endings(text);
        }
        if text.last().is_some_and(|&last| last != b'\n') {
            text.push(b'\n');
        }
        Ok(Self { text, file: Some(path), is_single: false })
    }

    fn patterns(&self) -> impl Iterator<Item = &[u8]> {
        let mut next = 0;
        memchr::memchr_iter(b'\n', &self.text)
            .filter(|&end| !self.is_single || end + 1 == self.text.len())
            .map(move |end| &self.text[std::mem::replace(&mut next, end + 1)..end])
    }

    /// Makes each string a pattern of Rust's syntax that matches just that string.
    fn escape(&mut self) {
        let backslash = |byte: u8| regex_syntax::is_meta_character(byte.into()).then_some(b'\\');
        self.text = self.text.iter().flat_map(|&byte| backslash(byte).into_iter().chain([byte])).collect();
    }

    /// What a message about one of these patterns begins with.
    fn place(&self, index: usize) -> String {
        self.file.as_ref().map(|file| format!("{}:{}: ", visible_path(file), index + 1)).unwrap_or_default()
    }
}

/// Where Rust's syntax is the default, its rules hold for `-F` too: the first string that matches wins.
pub fn escapes_fixed_strings(args: &Args) -> bool {
    args.syntax() == Syntax::Fixed && args.default_syntax == Syntax::Rust
}

/// A line that is not UTF-8 means in a pattern or a grammar what it means in a file.
pub fn as_text_is_read(text: Vec<u8>, config: &Config) -> Vec<u8> {
    if !config.guesses_legacy || simdutf8::basic::from_utf8(&text).is_ok() {
        return text;
    }
    text.split_inclusive(|&byte| byte == b'\n').map(Decoding::line_as_utf8).collect::<String>().into()
}
