//! A long list of plain strings. It needs no syntax tree and no automaton.

use super::rewritten::Rewritten;
use super::sieve::{Sieve, Verdicts, line_end, lines};
use super::{Case, Required};
use super::{Config, Engine, Finder, Found, Language, Traits, Wanted};
use crate::automata::{OverBudget, Span};
use crate::scan::{Dictionary, Text};
use crate::syntax::{Encoding, Extent, Look, Syntax, plain_string};
use foldhash::fast::FixedState;
use hashbrown::HashTable;
use std::borrow::Cow;
use std::collections::VecDeque;
use std::hash::BuildHasher;

/// A shorter list gets the filters of an ordinary pattern.
const SHORTEST: usize = if cfg!(test) { 4 } else { 49 };

/// With a longer string than this, each state of a DFA could be as large as the string.
const LONGEST_FOR_DFA: usize = 256;

pub struct List {
    traits: Traits,
    len: usize,
    index: Index,
}

enum Index {
    /// With the assertions that must hold before and after a string.
    Substrings(Dictionary, Option<(Look, Look)>),
    /// Spans in the bytes, for `-x`.
    Lines(HashTable<Span>, Vec<u8>),
}

impl List {
    /// Returns nothing unless the patterns are many or long, and all of them plain text.
    pub fn from_patterns(patterns: &[impl AsRef<[u8]>], config: &Config) -> Option<Self> {
        let (syntax, is_utf8) = (config.options.syntax, config.encoding() == Encoding::Utf8);
        let is_long =
            |pattern: &[u8]| pattern.len() > LONGEST_FOR_DFA && config.options.extent != Extent::Line;
        let is_large = patterns.len() >= SHORTEST || patterns.iter().map(AsRef::as_ref).any(is_long);
        if !is_large || config.engine != Engine::Auto || syntax == Syntax::Perl {
            return None;
        }
        let (mut names_capital, mut names_cr) = (false, false);
        let mut strings: Vec<Cow<[u8]>> = Vec::with_capacity(patterns.len());
        for pattern in patterns {
            let string = plain_string(pattern.as_ref(), syntax)?;
            let is_text = !is_utf8 || str::from_utf8(&string).is_ok();
            if string.is_empty() || !is_text || string.iter().any(|&byte| byte == b'\n' || byte == 0) {
                return None;
            }
            names_cr |= string.contains(&b'\r');
            names_capital |=
                config.smart_case && String::from_utf8_lossy(&string).chars().any(char::is_uppercase);
            strings.push(string);
        }
        Some(Self::new(&strings, config.given(names_capital, names_cr)))
    }

    /// No string is empty, and none holds a line's ending.
    pub fn new(strings: &[impl AsRef<[u8]>], mut config: Config) -> Self {
        config.options.multiline = false;
        let options = config.options;
        let mut folded = Rewritten::default();
        let mut strings: Vec<&[u8]> = strings.iter().map(AsRef::as_ref).collect();
        if options.ignore_case {
            folded.fold(&strings.join(&b'\n'), options.encoding);
            strings = folded.text.split(|&byte| byte == b'\n').collect();
        }
        let index = if options.extent == Extent::Line {
            let (mut table, bytes, mut start) =
                (HashTable::with_capacity(strings.len()), strings.concat(), 0);
            for string in &strings {
                let is_same = |span: &Span| bytes[span.clone()] == **string;
                table
                    .entry(hash(string), is_same, |span| hash(&bytes[span.clone()]))
                    .or_insert(start..start + string.len());
                start += string.len();
            }
            Index::Lines(table, bytes)
        } else {
            let fences = options.fences();
            let blocks = |byte: u8| fences.as_ref().is_some_and(|fences| fences.0.set.contains(byte.into()));
            Index::Substrings(Dictionary::new(&strings, blocks, config.isa), fences)
        };
        let reads_high_bytes = options.ignore_case
            || options.extent == Extent::Word
            || !strings.iter().all(|string| string.is_ascii());
        let traits = Traits { config, groups: Vec::new(), reads_high_bytes, engine_name: "string table" };
        Self { traits, len: strings.len(), index }
    }

    pub fn search(&self) -> ListSearch<'_> {
        ListSearch { list: self, folded: Rewritten::default(), matches: VecDeque::new() }
    }

    /// Calls `found` with each match in whole lines. It returns where to go on from.
    fn scan(&self, text: &[u8], mut found: impl FnMut(Span) -> usize) {
        let Config { ending, options, .. } = self.traits.config;
        match &self.index {
            Index::Lines(table, bytes) => {
                for Span { start, end } in lines(text, ending) {
                    let line = ending.content(text, start, end);
                    if table.find(hash(line), |span| bytes[span.clone()] == *line).is_some() {
                        found(start..start + line.len());
                    }
                }
            }
            Index::Substrings(dictionary, fences) => {
                let holds = |look: &Look, at| {
                    look.holds(options.encoding.char_before(text, at).0, options.encoding.char_at(text, at).0)
                };
                dictionary.scan(text, |start| {
                    let len = match fences {
                        None => dictionary.longest(&text[start..], |_| true),
                        Some((before, _)) if !holds(before, start) => None,
                        Some((_, after)) => {
                            dictionary.longest(&text[start..], |len| holds(after, start + len))
                        }
                    };
                    len.map_or(start + 1, |len| found(start..start + len))
                });
            }
        }
    }
}

fn hash(string: &[u8]) -> u64 {
    FixedState::default().hash_one(string)
}

impl Language for List {
    fn traits(&self) -> &Traits {
        &self.traits
    }

    fn sieve(&self) -> Option<Box<dyn Sieve + '_>> {
        Some(Box::new(self.search()))
    }

    fn finder(&self) -> Box<dyn Finder + '_> {
        Box::new(self.search())
    }

    fn required_text(&self) -> Required {
        let case = if self.traits.config.options.ignore_case { Case::Folded } else { Case::Exact };
        let text = |string: &[u8]| Required::text(string, case);
        match &self.index {
            Index::Lines(table, bytes) => Required::any(table.iter().map(|span| text(&bytes[span.clone()]))),
            Index::Substrings(dictionary, _) => Required::any(dictionary.words().map(text)),
        }
    }

    fn plan(&self) -> Vec<String> {
        let folding = self.traits.config.options.ignore_case.then(|| "Put the text in one case.".to_string());
        let search = match self.index {
            Index::Lines(..) => format!("Look each line up in a hash table of {} strings.", self.len),
            Index::Substrings(..) => {
                format!("Look for any of {} strings, by hashing. That needs no DFA.", self.len)
            }
        };
        folding.into_iter().chain([search]).collect()
    }
}

pub struct ListSearch<'m> {
    list: &'m List,
    /// Stays empty, and maps each offset to itself, unless case is ignored.
    folded: Rewritten,
    /// Those of the prepared text that have not been asked for yet.
    matches: VecDeque<Span>,
}

impl ListSearch<'_> {
    fn fold(&mut self, text: &[u8]) -> bool {
        let options = self.list.traits.config.options;
        if options.ignore_case {
            self.folded.fold(text, options.encoding);
        }
        options.ignore_case
    }
}

impl Sieve for ListSearch<'_> {
    fn select(&mut self, text: Text, verdicts: &mut Verdicts) {
        let text = if self.fold(text.bytes) { &self.folded.text } else { text.bytes };
        self.list.scan(text, |span| {
            let end = line_end(text, span.end, self.list.traits.config.ending);
            verdicts.matched.push(end);
            end + 1
        });
        verdicts.map(self.folded.to_source());
    }
}

impl Finder for ListSearch<'_> {
    fn prepare(&mut self, text: Text) {
        let text = if self.fold(text.bytes) { &self.folded.text } else { text.bytes };
        let mut to_source = self.folded.to_source();
        self.matches.clear();
        self.list.scan(text, |span| {
            self.matches.push_back(to_source(span.start)..to_source(span.end));
            span.end
        });
    }

    fn find(&mut self, _: &[u8], line: Span, _: Wanted, found: &mut Found) -> Result<(), OverBudget> {
        while let Some(span) = self.matches.pop_front_if(|span| span.start < line.end) {
            found.spans.push(span);
        }
        Ok(())
    }
}
