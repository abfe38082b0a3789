//! Code with holes as a matcher.

use crate::automata::{OverBudget, Span};
use crate::code::{Pattern, Searcher};
use crate::matcher::config::{Config, Engine};
use crate::matcher::error::Error;
use crate::matcher::plan::{Language, Plan, Traits};
use crate::matcher::required::{Case, Required};
use crate::matcher::source_file::SourceFile;
use crate::matcher::spans::{Finder, Found, Wanted};
use crate::scan::Text;

use crate::syntax::{CharSet, Encoding, Look, is_foreign_to_windows_1252};
use std::sync::Arc;

pub struct Shape {
    traits: Traits,
    pattern: Arc<Pattern>,
}

impl Shape {
    pub fn new(pattern: Arc<Pattern>, config: &Config) -> Result<Self, Error> {
        if config.engine != Engine::Auto {
            return Err(Error::WrongEngine("--code has an engine of its own, so it takes no --engine"));
        }
        let mut config = *config;
        config.options.multiline = true;
        config.options.ignore_case |= config.smart_case && !pattern.names_capital();
        let groups = pattern.names().iter().cloned().map(Some).collect();
        // To the lexer all bytes beyond ASCII are alike.
        let reads_high_bytes = pattern.required_tokens().iter().flatten().any(|token| !token.is_ascii());
        Ok(Self { traits: Traits { config, groups, reads_high_bytes }, pattern })
    }
}

impl Language for Shape {
    fn traits(&self) -> &Traits {
        &self.traits
    }

    fn plan(&self) -> Plan<'_> {
        Plan::AcrossLines { prefilter: None, language: self }
    }

    fn finder(&self) -> Box<dyn Finder + '_> {
        let Config { options, budget, .. } = self.traits.config;
        let searcher = Searcher::new(&self.pattern, budget);
        Box::new(ShapeFinder {
            searcher: if options.ignore_case { searcher.ignoring_case() } else { searcher },
            names: self.traits.groups.len(),
            edges: options.edge_assertions(),
            encoding: options.encoding,
            file: SourceFile::default(),
        })
    }

    fn required_text(&self) -> Required {
        let case = if self.traits.config.options.ignore_case { Case::Folded } else { Case::Exact };
        let all_of =
            |tokens: Vec<&[u8]>| Required::all(tokens.iter().map(|token| Required::text(token, case)));
        Required::any(self.pattern.required_tokens().into_iter().map(all_of))
    }

    fn can_give_up(&self) -> bool {
        true
    }

    fn needs_code_page(&self) -> bool {
        let tokens = self.pattern.required_tokens().concat().concat();
        let is_foreign = |(_, c)| c >= 0x80 && is_foreign_to_windows_1252(&CharSet::single(c));
        self.traits.config.encoding() == Encoding::Utf8 && Encoding::Utf8.chars(&tokens).any(is_foreign)
    }

    fn engine_name(&self) -> Option<&'static str> {
        Some("recursive descent over tokens")
    }

    fn describe_engine(&self, _: &str) -> String {
        format!(
            "Cut each file that holds all the grammar's terminals into tokens, and pair its brackets. Run the \
             grammar by recursive descent from each token that may start a match, for at most {} steps each.",
            self.traits.config.budget
        )
    }
}

struct ShapeFinder<'m> {
    searcher: Searcher<'m>,
    names: usize,
    /// What `-w` or `-x` asks of a match's two ends.
    edges: Option<(Look, Look)>,
    encoding: Encoding,
    file: SourceFile,
}

impl ShapeFinder<'_> {
    fn fits_edges(&self, text: &[u8], span: &Span) -> bool {
        let holds_at = |look: &Look, at| {
            look.holds(self.encoding.char_before(text, at).0, self.encoding.char_at(text, at).0)
        };
        self.edges.iter().all(|(before, after)| holds_at(before, span.start) && holds_at(after, span.end))
    }
}

impl Finder for ShapeFinder<'_> {
    fn begin_file(&mut self, file: &SourceFile) {
        self.file = file.clone();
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
        let language = self.file.language;
        if !self.searcher.may_match(text, language) {
            return Ok(());
        }
        let matches = self.file.matches(text, || self.searcher.find(text, language))?;
        for (index, span) in matches.spans.iter().enumerate().filter(|(_, span)| self.fits_edges(text, span))
        {
            found.spans.push(span.clone());
            if wanted == Wanted::Groups {
                found.groups.extend_from_slice(&matches.holes[index * self.names..][..self.names]);
            }
        }
        found.given_up.extend(&matches.given_up);
        Ok(())
    }
}
