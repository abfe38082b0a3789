//! `--explain` and `--compare`: picks the view, and gives it what the search would use.

use super::patterns::Patterns;
use super::query::Query;
use crate::automata::{Budget, LineEnding, OverBudget};
use crate::cli::args::{Args, Polarity, View};
use crate::cli::failure::{Exit, Failure};
use crate::explain::{self, Form, GrammarView, LineExplainer, LineView, PatternView};
use crate::matcher::Matcher;
use crate::print::Style;
use crate::search::{Event, FileInfo, Format, Output, Summary};

/// A longer list is not spelled out in a plan.
const MOST_SPELLED: usize = 20;

pub(super) fn form(args: &Args) -> Result<Form, Failure> {
    match (args.dot, args.json) {
        (true, true) => Err("choose one of --dot and --json".into()),
        (true, _) => Ok(Form::Dot),
        (_, true) => Ok(Form::Json),
        _ => Ok(Form::Text),
    }
}

/// The text and exit status of a view that needs no search, if one is asked for.
pub fn whole_view(args: &Args, query: &Query) -> Result<Option<(String, Exit)>, Failure> {
    let refuse = |message: &str| Err(message.into());
    let of_pattern =
        |view| Ok::<_, Failure>(explain::pattern_view(&language(args, query, None)?, view, form(args)?)?);
    let text = match (args.view, &args.compare, &query.grammar) {
        (Some(_), Some(_), _) => return refuse("choose one of --explain and --compare"),
        (_, Some(_), Some(_)) => {
            return refuse("--compare takes patterns: whether two grammars agree is undecidable");
        }
        (_, Some(other), _) => {
            let own = language(args, query, None)?;
            let other = language(args, query, Some(other))?;
            let (is_equal, text) = explain::compare(&own, &other, form(args)?)?;
            return Ok(Some((text, if is_equal { Exit::Yes } else { Exit::No })));
        }
        (None, ..) if args.dot => return refuse("--dot draws a view: add --explain"),
        (None, ..) | (Some(View::Line(_)), _, Some(_)) => return Ok(None),
        (Some(View::Plan), ..) => plan(args, query)?,
        (Some(View::Examples), _, None) => of_pattern(PatternView::Examples)?,
        (Some(View::Pattern(view)), _, None) => of_pattern(view)?,
        (Some(View::Pattern(_)), ..) => {
            return refuse("this view is of a pattern; a grammar has clean, cnf, gnf and pda");
        }
        (Some(_), _, None) => return refuse("this view is of a grammar: give --rule or --grammar"),
        (Some(_), ..) if args.invert || !args.conditions.is_empty() => {
            return refuse(
                "this view shows the grammar's own language, so it does not go with -v, --and or --not",
            );
        }
        (Some(View::Examples), _, Some(grammar)) => {
            explain::grammar_view(grammar, GrammarView::Examples, form(args)?)?
        }
        (Some(View::Grammar(view)), _, Some(grammar)) => explain::grammar_view(grammar, view, form(args)?)?,
    };
    Ok(Some((text, Exit::Yes)))
}

fn plan(args: &Args, query: &Query) -> Result<String, Failure> {
    let matcher = query.compile(args)?;
    let mut steps = matcher.describe_plan();
    if args.conventions.uses_index && !args.no_index && !args.invert {
        steps.insert(0, crate::index::describe_question(&matcher.required_text()));
    }
    steps.extend(args.invert.then(|| "Select the other lines.".into()));
    let reading = match (&query.grammar, query.patterns.all().len()) {
        (Some(grammar), _) => grammar.describe().trim_end().replace('\n', " "),
        (_, count) if count > MOST_SPELLED => format!("any of {count} patterns"),
        _ => explain::write_ere(&language(args, query, None)?.pattern, query.config.options.encoding),
    };
    Ok(explain::plan(&reading, &steps, form(args)?)?)
}

/// The lines that the command selects, or would with `other` as its pattern.
fn language(args: &Args, query: &Query, other: Option<&[u8]>) -> Result<explain::Query, Failure> {
    let parse = |patterns: &Patterns| {
        query.config.parse(&patterns.all()).map_err(|error| patterns.failure(error, &query.config))
    };
    let parse_argument = |argument| parse(&Patterns::of_argument(argument, &query.config));
    let (pattern, config) = other.map_or_else(|| parse(&query.patterns), parse_argument)?;
    let conditions = |polarity: Polarity| {
        let conditions = args.conditions.iter().filter(|condition| condition.polarity == polarity);
        conditions
            .map(|condition| Ok(parse_argument(&condition.pattern)?.0.ast))
            .collect::<Result<_, Failure>>()
    };
    Ok(explain::Query {
        pattern: pattern.ast,
        and: conditions(Polarity::MustMatch)?,
        not: conditions(Polarity::MustNotMatch)?,
        invert: args.invert,
        options: config.options,
        terminator: config.ending.terminator(),
    })
}

/// Prints a view of each selected line in place of the line.
pub struct LineViews {
    explainer: LineExplainer,
    /// For the name and the number before a view, which only text has.
    style: Option<Style>,
    has_numbers: bool,
    ending: LineEnding,
    budget: u64,
}

impl LineViews {
    pub fn new(
        args: &Args,
        query: &Query,
        matcher: &Matcher,
        view: LineView,
        style: Style,
    ) -> Result<Self, Failure> {
        let grammar = query.grammar.as_ref().expect("a view of lines has been refused without a grammar");
        Ok(Self {
            explainer: LineExplainer::new(grammar, view, form(args)?)?,
            style: (form(args)? == Form::Text).then_some(style),
            has_numbers: args.line_numbers == Some(true),
            ending: matcher.ending(),
            budget: args.budget(),
        })
    }
}

impl Format for LineViews {
    fn line(&self, file: &FileInfo, event: &Event, out: &mut Output) -> Result<(), OverBudget> {
        let mut view = Vec::new();
        self.explainer.explain(
            self.ending.content(event.whole, 0, event.text.len()),
            &mut Budget::new(self.budget),
            &mut view,
        )?;
        if let Some(style) = &self.style {
            style.prefix(file, self.has_numbers.then_some(event.number), &mut out.bytes);
        }
        out.bytes.append(&mut view);
        Ok(())
    }

    fn end(&self, _: &FileInfo, _: &Summary, _: &mut Output) {}
}
