//! Views of a grammar, and of the lines that it selects.
//!
//! The normal forms, [`pda`], [`examples`], [`pump`] and [`table`] read the plain productions that
//! `--engine=cyk` runs on. Trees and counts are of the rules as their author wrote them, so they
//! come from a [`Forest`].

mod examples;
mod greibach;
mod listing;
mod pda;
mod productions;
mod pump;
mod table;
#[cfg(test)]
mod tests;
mod tree;

pub use pump::ContextFreePump;

use super::quote::{unicode, visible};
use super::{Error, Form};
use crate::automata::{Budget, OverBudget, Span};
use crate::grammar::forest::{Binary, Costs, Forest, Keep, TooBig, count_parses};
use crate::grammar::{Earley, Grammar};
use crate::syntax::Encoding;
use listing::Listing;
use productions::{Shape, productions};
use serde_json::Value;
use std::sync::{Mutex, PoisonError};
use table::Triangle;
use tree::Tree;

/// For the lazy DFA that finds the match to parse.
const CACHE_LIMIT: usize = 1 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GrammarView {
    Clean,
    Cnf,
    Gnf,
    Pda,
    Examples,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LineView {
    Table,
    Tree,
    Count,
    Likely,
}

pub fn grammar_view(grammar: &Grammar, view: GrammarView, form: Form) -> Result<String, Error> {
    let shape = match (view, form) {
        (GrammarView::Clean, Form::Dot) => return Err(Error::NoPicture("clean")),
        (GrammarView::Cnf, Form::Dot) => return Err(Error::NoPicture("cnf")),
        (GrammarView::Gnf, Form::Dot) => return Err(Error::NoPicture("gnf")),
        (GrammarView::Examples, Form::Dot) => return Err(Error::NoPicture("examples")),
        (GrammarView::Examples, _) => return examples::view(grammar, form),
        (GrammarView::Pda, _) => Shape::Plain,
        (GrammarView::Clean, _) => Shape::Clean,
        (GrammarView::Cnf, _) => Shape::Chomsky,
        (GrammarView::Gnf, _) => Shape::Greibach,
    };
    let cfg = productions(grammar, shape)?;
    let listing = Listing::new(&cfg, grammar);
    Ok(if view == GrammarView::Pda { pda::view(&cfg, &listing, form) } else { listing.write(&cfg, form) })
}

/// Explains one line at a time, from any thread.
pub struct LineExplainer {
    method: Method,
    form: Form,
    encoding: Encoding,
}

enum Method {
    Table(Triangle),
    Tree(Parser),
    Count(Parser),
    Likely(Parser),
}

impl LineExplainer {
    pub fn new(grammar: &Grammar, view: LineView, form: Form) -> Result<Self, Error> {
        let method = match (view, form) {
            (LineView::Table, Form::Dot) => return Err(Error::NoPicture("table")),
            (LineView::Count, Form::Dot) => return Err(Error::NoPicture("count")),
            (LineView::Table, _) => {
                Method::Table(Triangle::new(&productions(grammar, Shape::Chomsky)?, grammar))
            }
            (LineView::Tree, _) => Method::Tree(Parser::new(grammar, Costs::Size)?),
            (LineView::Count, _) => Method::Count(Parser::new(grammar, Costs::Size)?),
            (LineView::Likely, _) => Method::Likely(Parser::new(grammar, Costs::Improbability)?),
        };
        Ok(Self { method, form, encoding: grammar.options().encoding })
    }

    /// Appends the view of a line. A table is of the whole line; trees and counts are of its first
    /// match, which with `-x` is the same. As text, each view opens with the line itself.
    pub fn explain(&self, line: &[u8], budget: &mut Budget, out: &mut Vec<u8>) -> Result<(), OverBudget> {
        let shown = visible(line, self.encoding);
        let text = Value::from(unicode(line, self.encoding));
        let view = match (&self.method, self.form) {
            (Method::Table(triangle), Form::Json) => {
                format!(r#"{{"line":{text},"table":{}}}"#, triangle.json(line, budget)?)
            }
            (Method::Table(triangle), _) => format!("{shown}\n{}", triangle.text(line, budget)?),
            (Method::Count(parser), form) => {
                let count = parser.count(line, budget)?;
                match form {
                    Form::Json => format!(r#"{{"line":{text},"count":"{count}"}}"#),
                    _ => format!("{count}:{shown}"),
                }
            }
            (Method::Tree(parser), form) => match (parser.best_tree(line, budget)?, form) {
                (tree, Form::Text) => format!("{shown}\n{}", tree.text(budget)?),
                (tree, Form::Dot) => tree.dot(&shown),
                (tree, Form::Json) => format!(r#"{{"line":{text},"tree":{}}}"#, tree.json()),
            },
            (Method::Likely(parser), form) => {
                let tree = parser.best_tree(line, budget)?;
                let probability = probability(-tree.cost);
                // Negating a cost of zero would print `-0.0`.
                let log = Value::from(0.0 - tree.cost);
                match form {
                    Form::Text => format!("{probability}:{shown}\n{}", tree.text(budget)?),
                    Form::Dot => tree.dot(&format!("{shown}\nprobability {probability}")),
                    Form::Json => format!(
                        r#"{{"line":{text},"probability":{probability},"log_probability":{log},"tree":{}}}"#,
                        tree.json()
                    ),
                }
            }
        };
        out.extend_from_slice(view.as_bytes());
        out.push(b'\n');
        Ok(())
    }
}

struct Parser {
    rules: Binary,
    earley: Mutex<Earley>,
}

impl Parser {
    fn new(grammar: &Grammar, costs: Costs) -> Result<Self, Error> {
        if grammar.sensitive().is_some() {
            return Err(Error::CONTEXT_SENSITIVE);
        }
        let earley = Mutex::new(Earley::new(grammar, CACHE_LIMIT));
        let rules = Binary::new(grammar, costs).map_err(|TooBig| Error::GRAMMAR_TOO_BIG)?;
        Ok(Self { rules, earley })
    }

    /// The first match that `-o` would print, or else an empty one.
    fn first_match(&self, line: &[u8], budget: &mut Budget) -> Result<Option<Span>, OverBudget> {
        let mut spans = Vec::new();
        self.earley.lock().unwrap_or_else(PoisonError::into_inner).spans(line, budget, &mut spans)?;
        Ok(spans.iter().find(|span| !span.is_empty()).or(spans.first()).cloned())
    }

    fn parse(&self, line: &[u8], keep: Keep, budget: &mut Budget) -> Result<Option<Forest>, OverBudget> {
        let Some(span) = self.first_match(line, budget)? else { return Ok(None) };
        Forest::new(&self.rules, line, span, keep, budget)
    }

    fn count(&self, line: &[u8], budget: &mut Budget) -> Result<String, OverBudget> {
        let Some(forest) = self.parse(line, Keep::All, budget)? else { return Ok("0".into()) };
        Ok(count_parses(&forest, budget)?.map_or("inf".into(), |count| count.to_string()))
    }

    fn best_tree<'p>(&'p self, line: &'p [u8], budget: &mut Budget) -> Result<Tree<'p>, OverBudget> {
        Ok(Tree::new(self.parse(line, Keep::Best, budget)?.as_ref(), &self.rules, line))
    }
}

/// Six digits of a probability, from its logarithm: it may be far too small for a float.
fn probability(ln: f64) -> String {
    let log10 = ln / std::f64::consts::LN_10;
    let rounded = |value: f64| format!("{value:.5e}").parse().unwrap_or(value);
    if log10 >= -4.0 || log10.is_infinite() {
        return rounded(libm::exp(ln)).to_string();
    }
    let exponent = log10.floor();
    match rounded(libm::exp10(log10 - exponent)) {
        10.0 => format!("1e{}", exponent + 1.0),
        mantissa => format!("{mantissa}e{exponent}"),
    }
}
