//! A grammar as a matcher. Regular languages close in on it from both sides, so that few lines
//! need a parse.

use super::pattern::Pattern;
use super::regular::Regular;
use super::required::{Required, required_text};
use super::sieve::{self, EachLine, Either, Later, Sieve};
use super::{Config, Engine, Error, Finder, Found, Language, Traits, Wanted};
use crate::automata::{Budget, CacheStats, OverBudget, Span};
use crate::grammar::{Grammar, Recognizer, Textbook};
use crate::scan::Text;
use crate::syntax::Ast;
use std::sync::{Arc, OnceLock};

pub fn compile(grammar: Arc<Grammar>, config: &Config) -> Result<Box<dyn Language>, Error> {
    let options = *grammar.options();
    let config = Config { options, smart_case: false, ..*config }.given(true, grammar.names_cr());
    let regular = if config.engine == Engine::Cyk { None } else { grammar.regular() };
    let engine_name = match (regular.map(|ast| Pattern::new(options.fenced(ast), config)), config.engine) {
        (Some(Ok(pattern)), _) => return Ok(Box::new(pattern)),
        (_, Engine::Auto) => "CYK",
        (_, Engine::Cyk) => Textbook::new(&grammar)
            .map(|_| "textbook CYK")
            .map_err(|error| Error::TooBig(error.to_string()))?,
        _ => {
            return Err(Error::WrongEngine(
                "this grammar is recursive, so only --engine=auto or cyk can run it",
            ));
        }
    };
    let outline = Regular::new(&options.fenced(grammar.outline()), config)
        .ok()
        .filter(|_| config.engine == Engine::Auto);
    let traits = Traits { config, groups: Vec::new(), reads_high_bytes: true, engine_name };
    Ok(Box::new(ContextFree { traits, grammar, outline, bounds: OnceLock::new() }))
}

struct ContextFree {
    traits: Traits,
    grammar: Arc<Grammar>,
    /// A small superset, with the literals that every match has.
    outline: Option<Regular>,
    bounds: OnceLock<Bounds>,
}

/// A subset and a superset that differ only where nesting is deep.
#[derive(Default)]
struct Bounds {
    subset: Option<Pattern>,
    superset: Option<Pattern>,
}

impl ContextFree {
    fn bounds(&self) -> &Bounds {
        let config = self.traits.config;
        let compile = |ast: Ast| Pattern::new(config.options.fenced(ast), config).ok();
        self.bounds.get_or_init(|| match config.engine {
            Engine::Auto => Bounds {
                subset: self.grammar.subset().and_then(compile),
                superset: compile(self.grammar.superset()),
            },
            _ => Bounds::default(),
        })
    }
}

impl Language for ContextFree {
    fn traits(&self) -> &Traits {
        &self.traits
    }

    fn sieve(&self) -> Option<Box<dyn Sieve + '_>> {
        let Config { ending, options, budget, .. } = self.traits.config;
        let outline = self.outline.as_ref().map(Regular::sieve);
        if options.multiline {
            return outline;
        }
        let Bounds { subset, superset } = self.bounds();
        let mut parser = Parser::new(self);
        let parse = EachLine(move |line: &[u8]| parser.is_match(line, &mut Budget::new(budget)), ending);
        let mut decider =
            sieve::all(superset.iter().filter_map(Pattern::sieve).chain([Box::new(parse) as _]), ending);
        if let Some(subset) = subset.as_ref().and_then(Pattern::sieve) {
            decider = Box::new(Either(subset, Later::new(decider, ending)));
        }
        Some(sieve::all(outline.into_iter().chain([decider]), ending))
    }

    fn finder(&self) -> Box<dyn Finder + '_> {
        let Bounds { subset, superset } = self.bounds();
        let bounds = subset
            .as_ref()
            .zip(superset.as_ref())
            .map(|(subset, superset)| [subset, superset].map(|bound| (bound.finder(), Found::default())));
        Box::new(GrammarFinder {
            bounds,
            parser: Parser::new(self),
            budget: self.traits.config.budget,
            spans: Vec::new(),
        })
    }

    fn required_text(&self) -> Required {
        required_text(&self.grammar.outline(), self.traits.config.encoding())
    }

    fn plan(&self) -> Vec<String> {
        let mut steps: Vec<String> = self.outline.iter().flat_map(|outline| outline.filters(false)).collect();
        let Bounds { subset, superset } = self.bounds();
        steps.extend(
            subset.as_ref().map(|_| {
                "Accept the lines that match a regular subset of the grammar, on a lazy DFA.".into()
            }),
        );
        steps.extend(
            superset
                .as_ref()
                .map(|_| "Reject the lines that do not match a regular superset, on a lazy DFA.".into()),
        );
        let lines = if steps.is_empty() { "each line" } else { "the lines that are left" };
        steps.push(format!(
            "Parse {lines} by {}, for at most {} steps each.",
            self.traits.engine_name, self.traits.config.budget
        ));
        steps
    }
}

enum Parser {
    Tuned(Box<Recognizer>),
    Textbook(Box<Textbook>),
}

impl Parser {
    fn new(language: &ContextFree) -> Self {
        match language.traits.config.engine {
            Engine::Cyk => {
                Self::Textbook(Box::new(Textbook::new(&language.grammar).expect("it has been built once")))
            }
            _ => {
                Self::Tuned(Box::new(Recognizer::new(&language.grammar, language.traits.config.cache_limit)))
            }
        }
    }

    fn is_match(&mut self, line: &[u8], budget: &mut Budget) -> Result<bool, OverBudget> {
        match self {
            Self::Tuned(parser) => parser.is_match(line, budget),
            Self::Textbook(parser) => parser.is_match(line, budget),
        }
    }

    fn spans(&mut self, line: &[u8], budget: &mut Budget, spans: &mut Vec<Span>) -> Result<(), OverBudget> {
        match self {
            Self::Tuned(parser) => parser.spans(line, budget, spans),
            Self::Textbook(parser) => parser.spans(line, budget, spans),
        }
    }
}

struct GrammarFinder<'m> {
    bounds: Option<[(Box<dyn Finder + 'm>, Found); 2]>,
    parser: Parser,
    budget: u64,
    spans: Vec<Span>,
}

impl Finder for GrammarFinder<'_> {
    fn prepare(&mut self, text: Text) {
        self.bounds.iter_mut().flatten().for_each(|bound| bound.0.prepare(text));
    }

    fn find(&mut self, text: &[u8], line: Span, _: Wanted, found: &mut Found) -> Result<(), OverBudget> {
        if let Some(bounds) = &mut self.bounds {
            for (finder, found) in bounds.iter_mut() {
                found.clear();
                finder.find(text, line.clone(), Wanted::Spans, found)?;
            }
            // Whatever lies between two languages with the same matches has those matches too.
            if bounds[0].1.spans == bounds[1].1.spans {
                found.spans.append(&mut bounds[0].1.spans);
                return Ok(());
            }
        }
        self.spans.clear();
        self.parser.spans(&text[line.clone()], &mut Budget::new(self.budget), &mut self.spans)?;
        self.spans.dedup_by_key(|span| span.end);
        found.spans.extend(self.spans.iter().map(|span| line.start + span.start..line.start + span.end));
        Ok(())
    }

    fn cache_stats(&self) -> CacheStats {
        self.bounds
            .iter()
            .flatten()
            .map(|bound| bound.0.cache_stats())
            .fold(CacheStats::default(), std::ops::Add::add)
    }
}
