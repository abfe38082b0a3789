//! The output format of the views that take the place of each selected line.

use super::explain::{form, pump};
use super::query::Query;
use crate::automata::{Budget, LineEnding, OverBudget};
use crate::cli::args::{Args, View};
use crate::cli::failure::Failure;
use crate::explain::{Form, LineExplainer, Pump};
use crate::input::Decoding;
use crate::matcher::{Matcher, Wanted};
use crate::print::Style;
use crate::search::{Event, FileInfo, Format, Output, Summary};
use std::borrow::Cow;

pub struct LineViews {
    method: Method,
    /// For the name and the number before a view, which only text has.
    style: Option<Style>,
    has_numbers: bool,
    ending: LineEnding,
    reads_1252: bool,
    budget: u64,
}

enum Method {
    Parse(Box<LineExplainer>),
    PumpMatch(Pump),
    /// With `-v`, `--and` or `--not` the language is that of whole lines.
    PumpLine(Pump),
}

impl LineViews {
    /// The view is one of lines, which has been refused without a grammar, or else `pump`.
    pub fn new(args: &Args, query: &Query, matcher: &Matcher, style: Style) -> Result<Self, Failure> {
        let method = match (args.view, &query.grammar) {
            (Some(View::Line(view)), Some(grammar)) => {
                Method::Parse(LineExplainer::new(grammar, view, form(args)?)?.into())
            }
            _ if args.invert || !args.conditions.is_empty() => Method::PumpLine(pump(args, query)?),
            _ => Method::PumpMatch(pump(args, query)?),
        };
        Ok(Self {
            method,
            style: (form(args)? == Form::Text).then_some(style),
            has_numbers: args.line_numbers == Some(true),
            ending: matcher.ending(),
            reads_1252: query.config.guesses_legacy,
            budget: args.budget(),
        })
    }

    pub fn wanted(&self) -> Option<Wanted> {
        matches!(self.method, Method::PumpMatch(_)).then_some(Wanted::Spans)
    }

    fn as_searched<'t>(&self, text: &'t [u8]) -> Cow<'t, [u8]> {
        match self.reads_1252.then(|| Decoding::line_as_utf8(text)) {
            Some(Cow::Owned(converted)) => converted.into_bytes().into(),
            _ => text.into(),
        }
    }
}

impl Format for LineViews {
    /// In JSON each line's object has the pumping length instead.
    fn preamble(&self) -> Vec<u8> {
        match (&self.method, &self.style) {
            (Method::PumpMatch(pump) | Method::PumpLine(pump), Some(_)) => pump.describe().into(),
            _ => Vec::new(),
        }
    }

    fn line(&self, file: &FileInfo, event: &Event, out: &mut Output) -> Result<(), OverBudget> {
        let line = self.as_searched(self.ending.content(event.whole, 0, event.text.len()));
        let budget = &mut Budget::new(self.budget);
        let mut view = Vec::new();
        match &self.method {
            Method::Parse(explainer) => explainer.explain(&line, budget, &mut view)?,
            Method::PumpLine(pump) => view = pump.explain(&line, &line, budget)?.into(),
            Method::PumpMatch(pump) => {
                let first = event.matches.iter().find(|span| !span.is_empty()).cloned().unwrap_or_default();
                view = pump.explain(&line, &self.as_searched(&event.whole[first]), budget)?.into();
            }
        }
        if let Some(style) = &self.style {
            style.prefix(file, self.has_numbers.then_some(event.number), &mut out.bytes);
        }
        out.bytes.append(&mut view);
        Ok(())
    }

    fn end(&self, _: &FileInfo, _: &Summary, _: &mut Output) {}
}
