//! `--within`: the matches of another matcher that lie in code, in comments or in strings.
//!
//! That matcher goes first, with all its filters, so only a file with a match is lexed.

use crate::automata::{CacheStats, OverBudget, Span};
use crate::code::{Lexed, Within};
use crate::matcher::lines::{BoxedSelector, LineMatches};
use crate::matcher::plan::{Language, Plan, Traits};
use crate::matcher::required::Required;
use crate::matcher::source_file::SourceFile;
use crate::matcher::spans::{Finder, Found, Wanted};
use crate::scan::Text;

pub struct Confined {
    traits: Traits,
    inner: Box<dyn Language>,
    within: Within,
}

impl Confined {
    pub fn new(inner: Box<dyn Language>, within: Within) -> Self {
        let mut traits = inner.traits().clone();
        traits.config.options.multiline = true;
        Self { traits, inner, within }
    }
}

impl Language for Confined {
    fn traits(&self) -> &Traits {
        &self.traits
    }

    fn plan(&self) -> Plan<'_> {
        Plan::AcrossLines { prefilter: None, language: self }
    }

    fn finder(&self) -> Box<dyn Finder + '_> {
        let config = self.inner.traits().config;
        Box::new(ConfinedFinder {
            language: self,
            selector: self.inner.plan().selector(&config),
            finder: self.inner.finder(),
            lines: LineMatches::default(),
            all: Found::default(),
            lexed: Lexed::default(),
            file: SourceFile::default(),
        })
    }

    fn required_text(&self) -> Required {
        self.inner.required_text()
    }

    fn can_give_up(&self) -> bool {
        self.inner.can_give_up()
    }

    fn needs_code_page(&self) -> bool {
        self.inner.needs_code_page()
    }

    fn engine_name(&self) -> Option<&'static str> {
        self.inner.plan().last_engine_run()
    }

    fn describe_engine(&self, _: &str) -> String {
        let place = match self.within {
            Within::Code => "code",
            Within::Comments => "comments",
            Within::Strings => "strings",
        };
        let steps = self.inner.plan().describe().join(" ");
        format!("{steps} Then lex each file that has a match, and keep the matches that lie in {place}.")
    }
}

struct ConfinedFinder<'m> {
    language: &'m Confined,
    selector: BoxedSelector<'m>,
    finder: Box<dyn Finder + 'm>,
    lines: LineMatches,
    /// The inner matcher's matches, wherever they lie.
    all: Found,
    lexed: Lexed,
    file: SourceFile,
}

impl ConfinedFinder<'_> {
    fn find_all(&mut self, text: &[u8], wanted: Wanted) -> Result<(), OverBudget> {
        let config = self.language.inner.traits().config;
        let whole = Text::new(text);
        self.all.clear();
        self.lines.clear();
        self.selector.select(whole, &mut self.lines);
        if self.lines.is_empty() {
            return Ok(());
        }
        self.finder.prepare(whole);
        if config.options.multiline {
            return self.finder.find(text, 0..text.len(), wanted, &mut self.all);
        }
        self.all.given_up.extend(&self.lines.undecided);
        for &end in &self.lines.matched {
            // The text has already lost the CR of each CRLF.
            let start =
                memchr::memrchr(config.ending.terminator(), &text[..end]).map_or(0, |before| before + 1);
            let spans_before = self.all.spans.len();
            let groups_before = self.all.groups.len();
            if let Err(OverBudget) = self.finder.find(text, start..end, wanted, &mut self.all) {
                self.all.spans.truncate(spans_before);
                self.all.groups.truncate(groups_before);
                self.all.given_up.push(end);
            }
        }
        self.all.given_up.sort_unstable();
        Ok(())
    }
}

impl Finder for ConfinedFinder<'_> {
    fn begin_file(&mut self, file: &SourceFile) {
        self.file = file.clone();
        self.selector.begin_file(file);
        self.finder.begin_file(file);
    }

    fn prepare(&mut self, _: Text) {}

    fn find(
        &mut self,
        text: &[u8],
        whole: Span,
        wanted: Wanted,
        found: &mut Found,
    ) -> Result<(), OverBudget> {
        debug_assert_eq!(whole, 0..text.len());
        // The first match may lie elsewhere, so all are needed.
        let wanted = if wanted == Wanted::Groups { Wanted::Groups } else { Wanted::Spans };
        self.find_all(text, wanted)?;
        found.given_up.append(&mut self.all.given_up);
        if self.all.spans.is_empty() {
            return Ok(());
        }
        self.lexed.read(text, self.file.language)?;
        let groups_each = if wanted == Wanted::Groups { self.language.traits.groups.len() } else { 0 };
        for (index, span) in self.all.spans.iter().enumerate() {
            if self.lexed.lies(self.language.within, text, span.clone()) {
                found.spans.push(span.clone());
                found.groups.extend_from_slice(&self.all.groups[index * groups_each..][..groups_each]);
            }
        }
        Ok(())
    }

    fn cache_stats(&self) -> CacheStats {
        self.selector.cache_stats() + self.finder.cache_stats()
    }
}
