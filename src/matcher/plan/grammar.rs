//! A grammar as a matcher. Regular languages close in on it from both sides, so that few lines
//! need a parse.

use super::language::{Language, Plan, Traits};
use super::pattern::Pattern;
use super::regular::Regular;
use super::sensitive::ContextSensitive;
use crate::automata::{Budget, Preference};
use crate::grammar::{Cyk, Earley, Expr, Grammar};
use crate::matcher::config::{Config, Engine};
use crate::matcher::error::Error;
use crate::matcher::lines::{BoxedSelector, EachLine};
use crate::matcher::required::Required;
use crate::matcher::spans::{Finder, GrammarFinder, Parser};
use crate::syntax::{Ast, Encoding, is_foreign_to_windows_1252};
use std::sync::{Arc, OnceLock};

pub fn compile_grammar(grammar: Arc<Grammar>, config: &Config) -> Result<Box<dyn Language>, Error> {
    // A grammar's alternatives have no order, and its case was settled when it was read.
    let options = *grammar.options();
    let mut config = Config { options, preference: Some(Preference::Longest), smart_case: false, ..*config };
    if grammar.names_cr() {
        config.keep_cr_in_lines();
    }
    if let Some(rules) = grammar.sensitive() {
        return Ok(Box::new(ContextSensitive::new(
            &grammar,
            rules.clone(),
            config,
            needs_code_page(&grammar),
        )?));
    }
    if config.engine != Engine::Cyk
        && let Some(ast) = grammar.regular()
    {
        match as_pattern(ast, config) {
            Ok(mut pattern) => {
                pattern.needs_code_page = needs_code_page(&grammar);
                return Ok(Box::new(pattern));
            }
            // What is too big as a pattern can still be parsed.
            Err(_) if config.engine == Engine::Auto => {}
            Err(error) => return Err(error),
        }
    }

    // Here and below, a bound that is too big is only a prefilter lost.
    let coarse_superset = match config.engine {
        Engine::Auto => Regular::new(&options.with_edges(grammar.coarse_superset()), config).ok(),
        Engine::Cyk => {
            Cyk::new(&grammar).map_err(|error| Error::TooBig(error.to_string()))?;
            None
        }
        _ => {
            return Err(Error::WrongEngine(
                "this grammar is recursive, so only --engine=auto or cyk can run it",
            ));
        }
    };
    let traits = Traits { config, groups: Vec::new(), reads_high_bytes: true };
    Ok(Box::new(ContextFree { traits, grammar, coarse_superset, bounds: OnceLock::new() }))
}

fn as_pattern(ast: Ast, config: Config) -> Result<Pattern, Error> {
    Pattern::new(config.options.with_edges(ast), Vec::new(), config)
}

fn needs_code_page(grammar: &Grammar) -> bool {
    let mut nodes = grammar.written().rules.iter().flat_map(|rule| rule.body.nodes());
    grammar.options().encoding == Encoding::Utf8
        && nodes.any(|node| matches!(node, Expr::Chars(set) if is_foreign_to_windows_1252(set)))
}

struct ContextFree {
    traits: Traits,
    grammar: Arc<Grammar>,
    /// It is small, and has the literals that every match has.
    coarse_superset: Option<Regular>,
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
        self.bounds.get_or_init(|| match config.engine {
            Engine::Auto => Bounds {
                subset: self.grammar.subset().and_then(|ast| as_pattern(ast, config).ok()),
                superset: as_pattern(self.grammar.superset(), config).ok(),
            },
            _ => Bounds::default(),
        })
    }

    fn parser(&self) -> Parser {
        match self.traits.config.engine {
            Engine::Cyk => Parser::Cyk(Box::new(Cyk::new(&self.grammar).expect("it has been built once"))),
            _ => Parser::Earley(Box::new(Earley::new(&self.grammar, self.traits.config.cache_limit))),
        }
    }
}

impl Language for ContextFree {
    fn traits(&self) -> &Traits {
        &self.traits
    }

    fn plan(&self) -> Plan<'_> {
        if self.traits.config.options.multiline {
            return Plan::AcrossLines { prefilter: self.coarse_superset.as_ref(), language: self };
        }
        let Bounds { subset, superset } = self.bounds();
        let mut plan = Plan::Engine(self)
            .between(subset.as_ref().map(Pattern::plan), superset.as_ref().map(Pattern::plan));
        if let Some(coarse) = &self.coarse_superset {
            plan = Plan::all([
                Plan::Regular(coarse).titled("Keep the lines that match a coarse regular superset"),
                plan,
            ]);
        }
        plan
    }

    fn finder(&self) -> Box<dyn Finder + '_> {
        let bounds = match self.bounds() {
            Bounds { subset: Some(subset), superset: Some(superset) } => {
                Some([subset.finder(), superset.finder()])
            }
            _ => None,
        };
        Box::new(GrammarFinder::new(self.parser(), bounds, self.traits.config.budget))
    }

    fn required_text(&self) -> Required {
        self.coarse_superset.as_ref().map_or(Required::Anything, Regular::text_let_through)
    }

    fn can_give_up(&self) -> bool {
        true
    }

    fn engine_name(&self) -> Option<&'static str> {
        Some(if self.traits.config.engine == Engine::Cyk { "CYK" } else { "Earley" })
    }

    fn describe_engine(&self, lines: &str) -> String {
        let Config { engine, budget, .. } = self.traits.config;
        let algorithm = if engine == Engine::Cyk { "CYK" } else { "Earley's algorithm" };
        format!("Parse {lines} by {algorithm}, for at most {budget} steps each.")
    }

    fn needs_code_page(&self) -> bool {
        needs_code_page(&self.grammar)
    }

    fn engine(&self) -> BoxedSelector<'_> {
        let Config { ending, budget, .. } = self.traits.config;
        let mut parser = self.parser();
        Box::new(EachLine {
            is_match: move |line: &[u8]| parser.is_match(line, &mut Budget::new(budget)),
            ending,
        })
    }
}
