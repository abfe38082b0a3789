//! Finds any of many plain strings by hashing. That needs no syntax tree and no automaton.

use crate::automata::{Preference, Span};
use crate::matcher::config::Config;
use crate::matcher::lines::{BoxedSelector, LineMatches, Selector, line_end, lines};
use crate::matcher::rewritten::Rewritten;
use crate::scan::{Dictionary, Text};
use crate::syntax::{Extent, Look};
use foldhash::fast::FixedState;
use hashbrown::HashTable;
use std::hash::BuildHasher;

pub struct StringTable {
    config: Config,
    count: usize,
    longest: usize,
    store: Store,
}

enum Store {
    Substrings {
        dictionary: Dictionary,
        /// For `-w`: the assertions that must hold before and after a string.
        edges: Option<(Look, Look)>,
    },
    /// For `-x`. Each entry is a span in the bytes.
    Lines { table: HashTable<Span>, bytes: Vec<u8> },
}

impl StringTable {
    /// No string is empty, and none holds a line's ending.
    pub fn new(strings: &[impl AsRef<[u8]>], config: &Config) -> Self {
        let options = config.options;
        let mut folded = Rewritten::default();
        let mut strings: Vec<&[u8]> = strings.iter().map(AsRef::as_ref).collect();
        if options.ignore_case {
            folded.fold(&strings.join(&b'\n'), options.encoding);
            strings = folded.text.split(|&byte| byte == b'\n').collect();
        }
        let store = if options.extent == Extent::Line {
            Store::of_lines(&strings)
        } else {
            let edges = options.edge_assertions();
            let joins_words =
                |byte: u8| edges.as_ref().is_some_and(|(before, _)| before.set.contains(byte.into()));
            Store::Substrings { dictionary: Dictionary::new(&strings, joins_words, config.isa), edges }
        };
        let longest = strings.iter().map(|string| string.len()).max().unwrap_or(0);
        Self { config: *config, count: strings.len(), longest, store }
    }

    /// The most bytes that a match and the character after it can take in a text.
    pub fn reach(&self) -> usize {
        // One folded byte may stand for a whole character.
        let growth = if self.config.options.ignore_case { char::MAX.len_utf8() } else { 1 };
        growth * self.longest + char::MAX.len_utf8()
    }

    pub fn count(&self) -> usize {
        self.count
    }

    /// Each string once, folded if case is ignored.
    pub fn strings(&self) -> Box<dyn Iterator<Item = &[u8]> + '_> {
        match &self.store {
            Store::Substrings { dictionary, .. } => Box::new(dictionary.words()),
            Store::Lines { table, bytes } => Box::new(table.iter().map(|span| &bytes[span.clone()])),
        }
    }

    pub fn selector(&self) -> BoxedSelector<'_> {
        Box::new(TableSelector { table: self, folded: Rewritten::default() })
    }

    /// Returns the text to [scan](Self::scan). If case is ignored, that is a folded copy. Otherwise
    /// `folded` stays empty, and so maps each offset to itself.
    pub fn as_compared<'t>(&self, text: &'t [u8], folded: &'t mut Rewritten) -> (&'t [u8], &'t Rewritten) {
        if !self.config.options.ignore_case {
            return (text, folded);
        }
        folded.fold(text, self.config.encoding());
        (&folded.text, folded)
    }

    /// Calls `found` with each match in whole lines. It returns where to go on from.
    pub fn scan(&self, text: &[u8], preference: Preference, mut found: impl FnMut(Span) -> usize) {
        let Config { ending, options, .. } = self.config;
        match &self.store {
            Store::Lines { table, bytes } => {
                for Span { start, end } in lines(text, ending) {
                    let line = ending.content(text, start, end);
                    if table.find(hash(line), |span| bytes[span.clone()] == *line).is_some() {
                        found(start..start + line.len());
                    }
                }
            }
            Store::Substrings { dictionary, edges } => {
                let holds = |look: &Look, at| {
                    look.holds(options.encoding.char_before(text, at).0, options.encoding.char_at(text, at).0)
                };
                dictionary.scan(text, |start| {
                    let rest = &text[start..];
                    let len = match edges {
                        None => best_word(dictionary, rest, preference, |_| true),
                        Some((before, _)) if !holds(before, start) => None,
                        Some((_, after)) => {
                            best_word(dictionary, rest, preference, |len| holds(after, start + len))
                        }
                    };
                    len.map_or(start + 1, |len| found(start..start + len))
                });
            }
        }
    }
}

#[inline]
fn best_word(
    dictionary: &Dictionary,
    text: &[u8],
    preference: Preference,
    fits: impl Fn(usize) -> bool,
) -> Option<usize> {
    match preference {
        Preference::Longest => dictionary.longest(text, fits),
        Preference::First => dictionary.first_listed(text, fits),
    }
}

impl Store {
    fn of_lines(strings: &[&[u8]]) -> Self {
        let bytes = strings.concat();
        let mut table = HashTable::with_capacity(strings.len());
        let mut start = 0;
        for string in strings {
            let is_same = |span: &Span| bytes[span.clone()] == **string;
            let rehash = |span: &Span| hash(&bytes[span.clone()]);
            table.entry(hash(string), is_same, rehash).or_insert(start..start + string.len());
            start += string.len();
        }
        Self::Lines { table, bytes }
    }
}

fn hash(string: &[u8]) -> u64 {
    FixedState::default().hash_one(string)
}

struct TableSelector<'m> {
    table: &'m StringTable,
    folded: Rewritten,
}

impl Selector for TableSelector<'_> {
    fn select(&mut self, text: Text, lines: &mut LineMatches) {
        let (text, folded) = self.table.as_compared(text.bytes, &mut self.folded);
        // Any match selects its line, and the longest is the quickest to find.
        self.table.scan(text, Preference::Longest, |span| {
            let end = line_end(text, span.end, self.table.config.ending);
            lines.matched.push(end);
            end + 1
        });
        lines.map(folded.to_source());
    }
}
