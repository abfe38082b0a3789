//! Reads arguments as `getopt_long` does, since scripts depend on its every habit: options after
//! operands, bundles, abbreviations, `-NUM`, and the last of two options winning.
//! ripgrep's parser differs in only a few [`Habits`].

use super::abbreviations::{self, Unresolved};
use super::table::{Named, Opt, Takes};
use super::vocabulary::{Habits, Vocabulary};
use super::{help, values};
use crate::cli::args::Args;
use crate::cli::failure::Failure;
use crate::print::visible;
use std::ffi::OsString;

pub fn read(arguments: &[OsString], vocabulary: Vocabulary, args: &mut Args) -> Result<(), Failure> {
    let mut reader = Reader { rest: arguments.iter(), vocabulary, args };
    while let Some(argument) = reader.rest.next() {
        match argument.as_encoded_bytes() {
            b"--" => break,
            [b'-', b'-', long @ ..] => reader.long_option(long)?,
            [b'-', letters @ ..] if !letters.is_empty() => reader.bundle(letters)?,
            _ => {
                reader.args.operands.push(argument.clone());
                if reader.args.operands.len() == 1
                    && vocabulary.habits == Habits::Getopt
                    && std::env::var_os("POSIXLY_CORRECT").is_some()
                {
                    break;
                }
            }
        }
    }
    reader.args.operands.extend(reader.rest.cloned());
    Ok(())
}

struct Reader<'a> {
    rest: std::slice::Iter<'a, OsString>,
    vocabulary: Vocabulary,
    args: &'a mut Args,
}

impl<'a> Reader<'a> {
    fn next_argument(&mut self) -> Option<&'a [u8]> {
        self.rest.next().map(|argument| argument.as_encoded_bytes())
    }

    /// Reads `name` or `name=value`, which has followed two dashes.
    fn long_option(&mut self, text: &'a [u8]) -> Result<(), Failure> {
        let mut parts = text.splitn(2, |&byte| byte == b'=');
        let typed = String::from_utf8_lossy(parts.next().unwrap_or_default());
        let attached = parts.next();
        let Named { option, name } = self
            .vocabulary
            .by_name(&typed)
            .map_err(|unresolved| self.bad_name(&visible(text), unresolved))?;
        let complaint = |what: &str| misuse(format!("option '--{name}' {what}"));
        let value = match (option.takes, attached) {
            (Takes::Nothing, None) => b"",
            (Takes::Nothing, Some(_)) => return Err(complaint("doesn't allow an argument")),
            (_, Some(value)) => value,
            (Takes::Value(_), None) => {
                self.next_argument().ok_or_else(|| complaint("requires an argument"))?
            }
            (Takes::OptionalValue { default, .. }, None) => default.as_bytes(),
        };
        self.apply(option, value)
    }

    fn bad_name(&self, typed: &str, unresolved: Unresolved) -> Failure {
        misuse(match unresolved {
            Unresolved::Unknown => {
                let typed = format!("--{typed}");
                let similar = self.args.conventions.gives_advice.then(|| help::similar_option(&typed));
                let tip = similar.flatten().map(|similar| format!("; did you mean '{similar}'?"));
                format!("unrecognized option '{typed}'{}", tip.unwrap_or_default())
            }
            Unresolved::Ambiguous(names) => {
                format!("option '--{typed}' is ambiguous; possibilities: '--{}'", names.join("' '--"))
            }
        })
    }

    /// Reads the letters that have followed one dash. One that takes a value takes the rest of them.
    fn bundle(&mut self, mut letters: &'a [u8]) -> Result<(), Failure> {
        while let [letter, rest @ ..] = letters {
            let digits = letters.iter().take_while(|byte| byte.is_ascii_digit()).count();
            if digits > 0 && self.vocabulary.habits == Habits::Getopt {
                self.args.context = Some(values::context_length(&letters[..digits])?);
                letters = &letters[digits..];
                continue;
            }
            let complaint = |what: &str| misuse(format!("{what} -- '{}'", visible(&[*letter])));
            let option = self.vocabulary.by_letter(*letter).ok_or_else(|| complaint("invalid option"))?;
            if let Takes::Value(_) = option.takes {
                let value = match rest {
                    [] => self.next_argument(),
                    [b'=', value @ ..] if self.vocabulary.habits == Habits::Ripgrep => Some(value),
                    value => Some(value),
                };
                return self.apply(option, value.ok_or_else(|| complaint("option requires an argument"))?);
            }
            self.apply(option, b"")?;
            letters = rest;
        }
        Ok(())
    }

    /// GNU's options keep GNU's messages. Any other is named before the cause.
    fn apply(&mut self, option: &Opt, value: &[u8]) -> Result<(), Failure> {
        (option.apply)(self.args, value).map_err(|cause| match option.names().next() {
            Some(name) if self.vocabulary.habits == Habits::Ripgrep || !abbreviations::is_gnu(name) => {
                Failure::Message(format!("--{name}: {cause}"))
            }
            _ => Failure::Message(cause),
        })
    }
}

fn misuse(message: String) -> Failure {
    Failure::Usage(Some(message))
}
