//! The help, the manual page and the completions, which clap makes from the table of options.

use super::kgrep;
use super::table::{Opt, Takes};
use super::values::VIEWS;
use crate::cli::args::{Conventions, Generated, Manual};
use clap::builder::Resettable;
use clap::{Arg, ArgAction, Command, ValueHint};
use std::io::Write;

const ABOUT: &str = "Search files for lines that match a regular expression or a context-free grammar";

const EXAMPLES: &str = r#"  kgrep -w parse                           search this folder, as code
  kgrep -i 'timeout|refused' app.log       search a file, in any case
  kgrep -t rust unsafe --not SAFETY src    Rust lines with one word but not the other
  kgrep -oP 'user=\K\w+' app.log           cut a field out
  kgrep -o --rule '"malloc" parens' src    each call, however its parentheses nest
  kgrep --explain '\w+@\w+\.com'           how a search would run"#;

const DETAILS: &str = "\
A folder is searched as code: without what is ignored, hidden or binary. With no PATH, kgrep reads
standard input if that is a pipe or a file, and otherwise the current folder.

The views of --explain are plan and examples; for a pattern, nfa, dfa, min, regex and backtracking;
for a grammar, clean, cnf, gnf and pda; and for each line that it selects, table, tree, count and
likely.

The exit status is 0 if a line was selected, 1 if none was, and 2 after an error.

Limits: a repeat count is at most 32,767, nesting at most 1,000 deep, and a pattern at most 20
million states once its repeats are written out. A backreference or a grammar gets --budget steps on
each line, by default 500 million. A line must fit in memory, and so must a stretch that
--multiline cannot cut. Otherwise files, pipes and folders may be of any size.";

const ENVIRONMENT: [(&str, &str); 5] = [
    ("LC_ALL", "If it is C or POSIX, a character is a byte. As grep, LC_CTYPE and LANG count too."),
    ("GREP_COLORS", "The colours, as for GNU grep."),
    ("NO_COLOR", "If it is not empty, a terminal gets no colour."),
    ("TERM", "If it is dumb, a terminal gets no colour and no progress line."),
    ("POSIXLY_CORRECT", "If it is set, options end at the first operand."),
];

fn command() -> Command {
    let command = Command::new("kgrep")
        .version(env!("CARGO_PKG_VERSION"))
        .about(ABOUT)
        .override_usage("kgrep [OPTIONS] PATTERN [PATH]...\n       kgrep [OPTIONS] --rule TEXT [PATH]...")
        .help_template(format!(
            "{{about}}\n\n{{usage-heading}} {{usage}}\n\nExamples:\n{EXAMPLES}\n\n{{all-args}}{{after-help}}"
        ))
        .after_help(DETAILS)
        .disable_help_flag(true)
        .disable_version_flag(true)
        .arg(Arg::new("PATTERN").help("What to search for, unless -e, -f, --rule or --grammar says"))
        .arg(
            Arg::new("PATH")
                .num_args(0..)
                .value_hint(ValueHint::AnyPath)
                .help("Files and folders; - is standard input"),
        );
    let options = kgrep::TABLE.iter().flat_map(|group| {
        let documented = group.options.iter().filter(|option| !option.help().is_empty());
        documented.map(|option| argument(option).help_heading(group.heading))
    });
    command.args(options)
}

fn argument(option: &Opt) -> Arg {
    let long = option.names().next();
    let arg = Arg::new(long.unwrap_or(option.spellings[0]))
        .long(Resettable::from(long.map(Into::into)))
        .short(option.letters().next().map(char::from))
        .help(option.help());
    let (arg, name) = match option.takes {
        Takes::Nothing => return arg.action(ArgAction::SetTrue),
        Takes::Value(name) => (arg.action(ArgAction::Append), name),
        Takes::OptionalValue { name, .. } => (arg.num_args(0..=1).require_equals(true), name),
    };
    match name {
        "FILE" => arg.value_name(name).value_hint(ValueHint::FilePath),
        "VIEW" => arg
            .value_name(name)
            .value_parser(VIEWS.iter().map(|view| view.0).collect::<Vec<_>>())
            .hide_possible_values(true),
        _ if name.contains('|') => {
            let words: Vec<&str> = name.split('|').collect();
            arg.value_name("WHICH").value_parser(words)
        }
        _ => arg.value_name(name).value_hint(ValueHint::Other),
    }
}

pub fn help(manual: Manual) -> Vec<u8> {
    // The words that an option takes go on a line of their own, as clap would make one long line.
    let mut command = command().mut_args(|arg| match arg.get_value_names() {
        Some([name]) if name == "WHICH" => {
            let words: Vec<String> =
                arg.get_possible_values().iter().map(|word| word.get_name().into()).collect();
            let help = format!("{}:\n{}", arg.get_help().cloned().unwrap_or_default(), words.join(", "));
            arg.help(help).hide_possible_values(true)
        }
        _ => arg,
    });
    if manual == Manual::Grep {
        let usage = "grep [OPTION]... PATTERNS [FILE]...";
        let about = "This is kgrep, behaving as GNU grep. Its own options work too.";
        command = command
            .override_usage(usage)
            .after_help(None)
            .help_template(format!("Usage: {usage}\n{about}\n\n{{all-args}}"));
    }
    command.render_help().to_string().into()
}

pub fn version(conventions: &Conventions) -> Vec<u8> {
    let [before, after] = conventions.version;
    format!("{before}{}{after}\n", env!("CARGO_PKG_VERSION")).into()
}

pub fn generate(what: Generated) -> Vec<u8> {
    let mut text = Vec::new();
    match what {
        Generated::Completions(shell) => clap_complete::generate(shell, &mut command(), "kgrep", &mut text),
        Generated::Manual => write_manual(&mut text).expect("writing to memory succeeds"),
    }
    text
}

fn write_manual(out: &mut Vec<u8>) -> std::io::Result<()> {
    let description = format!("{ABOUT}.\n\n{DETAILS}");
    let page = clap_mangen::Man::new(command().long_about(description));
    page.render_title(out)?;
    page.render_name_section(out)?;
    page.render_synopsis_section(out)?;
    page.render_description_section(out)?;
    page.render_options_section(out)?;
    let examples = EXAMPLES.replace('\\', r"\e").replace('-', r"\-").replace('\'', r"\(aq");
    write!(out, ".SH EXAMPLES\n.nf\n{examples}\n.fi\n.SH ENVIRONMENT\n")?;
    ENVIRONMENT.iter().try_for_each(|(name, meaning)| write!(out, ".TP\n.B {name}\n{meaning}\n"))
}

/// The option that a mistyped one is most like.
pub fn similar_option(mistyped: &str) -> Option<String> {
    let error = command().try_get_matches_from(["kgrep", mistyped]).err()?;
    error.get(clap::error::ContextKind::SuggestedArg).map(ToString::to_string)
}
