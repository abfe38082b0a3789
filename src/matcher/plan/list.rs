//! A long list of plain strings, which is looked up in a table and never parsed.

use super::language::{Language, Plan, Traits};
use crate::matcher::config::{Config, Engine};
use crate::matcher::filter::StringTable;
use crate::matcher::lines::BoxedSelector;
use crate::matcher::spans::{Finder, TableFinder};
use crate::matcher::{Case, Required};
use crate::syntax::{
    Char, CharSet, Encoding, Extent, LineEnding, Syntax, canonical_forms, is_foreign_to_windows_1252,
    pieces_between_bars, plain_string,
};
use std::borrow::Cow;

/// With a longer string than this, each state of a DFA could be as large as the string.
const LONGEST_FOR_DFA: usize = 256;

pub struct List {
    traits: Traits,
    table: StringTable,
}

impl List {
    /// Returns nothing unless the patterns or their alternatives are many or long, and all of them plain text.
    pub fn from_patterns(patterns: &[impl AsRef<[u8]>], config: &Config) -> Option<Self> {
        let is_long =
            |pattern: &[u8]| pattern.len() > LONGEST_FOR_DFA && config.options.extent != Extent::Line;
        let pieces = || {
            patterns.iter().flat_map(|pattern| pieces_between_bars(pattern.as_ref(), config.options.syntax))
        };
        let is_large = pieces().nth(config.tuning.shortest_list - 1).is_some() || pieces().any(is_long);
        // To Rust's syntax, `-x` also holds at an LF inside the text that is searched.
        let has_inner_anchors = config.options.syntax == Syntax::Rust
            && config.options.extent == Extent::Line
            && (config.options.multiline || config.ending == LineEnding::Nul);
        if !is_large || config.engine != Engine::Auto || has_inner_anchors {
            return None;
        }
        let as_string = |pattern| {
            plain_string(pattern, config.options.syntax).filter(|string| fits_table(string, config))
        };
        let mut strings: Vec<Cow<[u8]>> = pieces().map(as_string).collect::<Option<_>>()?;
        if config.options.uses_canonical_forms() {
            let forms =
                strings.iter().filter_map(|string| canonical_forms(str::from_utf8(string).ok()?)).flatten();
            let forms: Vec<Cow<[u8]>> = forms.map(|form| form.into_bytes().into()).collect();
            strings.extend(forms);
        }

        let mut config = *config;
        config.options.multiline = false;
        let has_capital =
            |string: &Cow<[u8]>| String::from_utf8_lossy(string).chars().any(char::is_uppercase);
        config.options.ignore_case |= config.smart_case && !strings.iter().any(has_capital);
        let reads_high_bytes = config.options.ignore_case
            || config.options.extent == Extent::Word
            || !strings.iter().all(|string| string.is_ascii());
        let table = StringTable::new(&strings, &config);
        Some(Self { traits: Traits { config, groups: Vec::new(), reads_high_bytes }, table })
    }
}

fn fits_table(string: &[u8], config: &Config) -> bool {
    // An invalid byte is a character of its own, and must not match a part of another.
    let is_text = config.encoding() == Encoding::Bytes || str::from_utf8(string).is_ok();
    let cr_ends_lines = config.ending == LineEnding::CrLf;
    let may_end_line = |&byte: &u8| byte == b'\n' || byte == 0 || (byte == b'\r' && cr_ends_lines);
    !string.is_empty() && is_text && !string.iter().any(may_end_line)
}

impl Language for List {
    fn traits(&self) -> &Traits {
        &self.traits
    }

    fn plan(&self) -> Plan<'_> {
        Plan::Engine(self)
    }

    fn finder(&self) -> Box<dyn Finder + '_> {
        Box::new(TableFinder::new(&self.table, &self.traits.config))
    }

    fn required_text(&self) -> Required {
        let case = if self.traits.config.options.ignore_case { Case::Folded } else { Case::Exact };
        Required::any(self.table.strings().map(|string| Required::text(string, case)))
    }

    fn can_give_up(&self) -> bool {
        false
    }

    fn engine_name(&self) -> Option<&'static str> {
        Some("string table")
    }

    fn describe_engine(&self, lines: &str) -> String {
        let options = self.traits.config.options;
        let count = self.table.count();
        let folding = if options.ignore_case { "Put the text in one case. " } else { "" };
        match options.extent {
            Extent::Line => format!("{folding}Look up {lines} in a hash table of {count} strings."),
            _ => format!("{folding}Look for any of {count} strings, by hashing. That needs no DFA."),
        }
    }

    fn needs_code_page(&self) -> bool {
        let is_foreign = |c: Char| c >= 0x80 && is_foreign_to_windows_1252(&CharSet::single(c));
        let has_foreign =
            |string: &[u8]| !string.is_ascii() && Encoding::Utf8.chars(string).any(|(_, c)| is_foreign(c));
        self.traits.config.encoding() == Encoding::Utf8
            && self.traits.reads_high_bytes
            && self.table.strings().any(has_foreign)
    }

    fn engine(&self) -> BoxedSelector<'_> {
        self.table.selector()
    }
}
