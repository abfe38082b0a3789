//! The help, the manual page and the completions, which clap makes from the table of options.

use super::pages::{Page, page};
use super::table::{self, Named, Opt, Takes};
use super::values::VIEWS;
use crate::cli::args::{Conventions, Generated, Manual};
use clap::builder::Resettable;
use clap::{Arg, ArgAction, Command, ValueHint};
use std::io::Write;

/// The options that have a line of their own in the help.
fn command(page: &Page) -> Command {
    let command = Command::new(page.name)
        .version(env!("CARGO_PKG_VERSION"))
        .about(page.about)
        .override_usage(page.usage)
        .help_template(page.opening.replace("{examples}", page.examples) + "\n\n{all-args}{after-help}")
        .disable_help_flag(true)
        .disable_version_flag(true)
        .arg(Arg::new("PATTERN").help("What to search for, unless an option such as -e or -f says"))
        .arg(
            Arg::new("PATH")
                .num_args(0..)
                .value_hint(ValueHint::AnyPath)
                .help("Files and folders; - is standard input"),
        );
    let options = page.vocabulary.table.iter().flat_map(|group| {
        let documented = group.options.iter().filter(|option| !option.help().is_empty());
        documented.map(|option| {
            let letter = option.letters().next().map(char::from);
            argument(option, option.names().next()).short(letter).help_heading(group.heading)
        })
    });
    command.args(options)
}

/// The long options that the help only lists: a table's own that have no help, and borrowed ones.
fn others(page: &Page) -> impl Iterator<Item = Named> {
    let undocumented = table::options(page.vocabulary.table).filter(|option| option.help().is_empty());
    let own = undocumented.flat_map(|option| option.names().map(move |name| Named { option, name }));
    own.chain(page.vocabulary.borrowed())
}

fn whole_command(page: &Page) -> Command {
    command(page).args(
        others(page).map(|other| argument(other.option, Some(other.name)).help_heading("Other options")),
    )
}

fn argument(option: &Opt, long: Option<&'static str>) -> Arg {
    let arg = Arg::new(long.unwrap_or(option.spellings[0]))
        .long(Resettable::from(long.map(Into::into)))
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
    let page = page(manual);
    let command = command(page).mut_args(|arg| match arg.get_value_names() {
        Some([name]) if name == "WHICH" => {
            let words: Vec<String> =
                arg.get_possible_values().iter().map(|word| word.get_name().into()).collect();
            let help = format!("{}:\n{}", arg.get_help().cloned().unwrap_or_default(), words.join(", "));
            arg.help(help).hide_possible_values(true)
        }
        _ => arg,
    });
    // Where most of the others have help elsewhere, their negations go without saying.
    let is_listed = |other: &Named| page.vocabulary.lender.is_empty() || !other.option.help().is_empty();
    let listed = wrapped(others(page).filter(is_listed).map(|other| format!("--{}", other.name)));
    let ending = format!("{}{listed}\n\n{}", page.others, page.details);
    let ending = Some(ending.trim().to_owned()).filter(|ending| !ending.is_empty());
    command.after_help(Resettable::from(ending.map(Into::into))).render_help().to_string().into()
}

/// Indented lines of words, each after a line break.
fn wrapped(words: impl Iterator<Item = String>) -> String {
    const WIDTH: usize = 100;
    let mut text = String::new();
    let mut column = WIDTH;
    for word in words {
        if column + 1 + word.len() > WIDTH {
            text += "\n ";
            column = 1;
        }
        text += &format!(" {word}");
        column += 1 + word.len();
    }
    text
}

/// What clients look for before they pass `-P`.
pub const PERL_VERSION: &str = "PCRE2's syntax is available, on kgrep's own engines\n";

pub fn features(conventions: &Conventions) -> Vec<u8> {
    [&version(conventions), &b"\nfeatures:+pcre2\n\n"[..], PERL_VERSION.as_bytes()].concat()
}

pub fn version(conventions: &Conventions) -> Vec<u8> {
    let [before, after] = conventions.version;
    format!("{before}{}{after}\n", env!("CARGO_PKG_VERSION")).into()
}

pub fn generate(what: Generated, manual: Manual) -> Vec<u8> {
    // GNU grep's own manual and completions are the ones for that name.
    let page = page(if manual == Manual::Grep { Manual::Kgrep } else { manual });
    let mut text = Vec::new();
    match what {
        Generated::Completions(shell) => {
            clap_complete::generate(shell, &mut whole_command(page), page.name, &mut text)
        }
        Generated::Manual => write_manual(page, &mut text).expect("writing to memory succeeds"),
    }
    text
}

fn write_manual(page: &Page, out: &mut Vec<u8>) -> std::io::Result<()> {
    let description = format!("{}.\n\n{}", page.about, page.details);
    let manual = clap_mangen::Man::new(whole_command(page).long_about(description));
    manual.render_title(out)?;
    manual.render_name_section(out)?;
    manual.render_synopsis_section(out)?;
    manual.render_description_section(out)?;
    manual.render_options_section(out)?;
    let examples = page.examples.replace('\\', r"\e").replace('-', r"\-").replace('\'', r"\(aq");
    write!(out, ".SH EXAMPLES\n.nf\n{examples}\n.fi\n.SH ENVIRONMENT\n")?;
    page.environment.iter().try_for_each(|(name, meaning)| write!(out, ".TP\n.B {name}\n{meaning}\n"))
}

/// The option that a mistyped one is most like.
pub fn similar_option(mistyped: &str) -> Option<String> {
    let error = whole_command(page(Manual::Kgrep)).try_get_matches_from(["kgrep", mistyped]).err()?;
    error.get(clap::error::ContextKind::SuggestedArg).map(ToString::to_string)
}
