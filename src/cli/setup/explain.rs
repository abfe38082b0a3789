//! `--explain` and `--compare`: picks the view, and gives it what the search would use.

use super::operands::operands;
use super::patterns::Patterns;
use super::query::Query;
use crate::cli::args::{Args, Polarity, View};
use crate::cli::failure::{Exit, Failure};
use crate::explain::{self, Form, GrammarView, PatternView, Pump, Subject};
use crate::matcher::Config;
use crate::syntax::Ast;
use crate::walk::Operand;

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
        (_, Some(other), _) => {
            let own = language(args, query, None)?;
            let other = language(args, query, Some(other))?;
            let (is_equal, text) = explain::compare(&own, &other, form(args)?)?;
            return Ok(Some((text, if is_equal { Exit::Yes } else { Exit::No })));
        }
        (None, ..) if args.dot => return refuse("--dot draws a view: add --explain"),
        (None, ..) | (Some(View::Line(_)), _, Some(_)) => return Ok(None),
        (Some(View::Plan), ..) => plan(args, query)?,
        (Some(View::Pump), _, None) => return pumping_length(args, query),
        (Some(View::Pattern(view)), ..) => of_pattern(view)?,
        (Some(View::Examples), _, None) => of_pattern(PatternView::Examples)?,
        (Some(_), _, None) => return refuse("this view is of a grammar: give --rule or --grammar"),
        (Some(_), ..) if args.invert || !args.conditions.is_empty() => {
            return refuse(
                "this view shows the grammar's own language, so it does not go with -v, --and or --not",
            );
        }
        (Some(View::Pump), ..) => return pumping_length(args, query),
        (Some(View::Examples), _, Some(grammar)) => {
            explain::grammar_view(grammar, GrammarView::Examples, form(args)?)?
        }
        (Some(View::Grammar(view)), _, Some(grammar)) => explain::grammar_view(grammar, view, form(args)?)?,
    };
    Ok(Some((text, Exit::Yes)))
}

/// With lines to cut, `pump` needs a search instead. It never takes this folder for its input.
fn pumping_length(args: &Args, query: &Query) -> Result<Option<(String, Exit)>, Failure> {
    if operands(args)? != [Operand::Here] {
        return Ok(None);
    }
    Ok(Some((pump(args, query)?.describe(), Exit::Yes)))
}

pub fn pump(args: &Args, query: &Query) -> Result<Pump, Failure> {
    Ok(match &query.grammar {
        Some(grammar) => Pump::of_grammar(grammar, form(args)?),
        None => Pump::of_pattern(&language(args, query, None)?, form(args)?),
    }?)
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
        _ => explain::write_ere(&parse(&query.patterns, query)?.0, query.config.options.encoding),
    };
    Ok(explain::plan(&reading, &steps, form(args)?)?)
}

/// The tree of some patterns, and the options as they apply to it.
fn parse(patterns: &Patterns, query: &Query) -> Result<(Ast, Config), Failure> {
    let parsed = query.config.parse(&patterns.all());
    let (pattern, config) = parsed.map_err(|error| patterns.failure(error, &query.config))?;
    Ok((pattern.ast, config))
}

/// The lines that the command selects, or would with `other` as its pattern.
fn language(args: &Args, query: &Query, other: Option<&[u8]>) -> Result<explain::Query, Failure> {
    let parse_argument = |argument| parse(&Patterns::of_argument(argument, &query.config), query);
    let as_subject = |(ast, config)| (Subject::Pattern(ast), config);
    let (subject, config) = match (other, &query.grammar) {
        (Some(other), _) => parse_argument(other).map(as_subject)?,
        (None, Some(grammar)) => (Subject::of_grammar(grammar)?, query.config),
        (None, None) => parse(&query.patterns, query).map(as_subject)?,
    };
    let conditions = |polarity: Polarity| {
        let conditions = args.conditions.iter().filter(|condition| condition.polarity == polarity);
        conditions.map(|condition| Ok(parse_argument(&condition.pattern)?.0)).collect::<Result<_, Failure>>()
    };
    Ok(explain::Query {
        subject,
        and: conditions(Polarity::MustMatch)?,
        not: conditions(Polarity::MustNotMatch)?,
        invert: args.invert,
        options: config.options,
        terminator: config.ending.terminator(),
    })
}
