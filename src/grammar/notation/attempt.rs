//! Reading a file and the rules of the command line in one notation.
//!
//! The notation is the file's, or without a file that of the rules. Unless the user has named it, a
//! rule may still be in EBNF, so that the same `--rule` works beside a file in any notation.

use super::draft::{Doubt, Draft, NameKind, Odds, Text};
use super::kind::Notation;
use super::link::{BUILT_IN_NAMES, Written, link};
use super::reader::Reader;
use super::readers;
use crate::grammar::error::Error;
use crate::syntax::Options;

pub struct Input {
    pub file: Option<Text>,
    pub rules: Vec<Text>,
    /// Whether the user has named the notation.
    pub is_told: bool,
    pub options: Options,
}

pub struct Attempt {
    pub notation: Notation,
    pub result: Result<Written, Error>,
    pub progress: Progress,
    pub doubts: Vec<Doubt>,
}

/// How far an attempt got. Later is greater.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Progress {
    /// To this offset in the file.
    InFile(usize),
    /// To this offset in that rule.
    InRule(usize, usize),
    /// Through all the text.
    Parsed,
}

impl Input {
    /// The texts whose notation is in question.
    pub fn main_texts(&self) -> &[Text] {
        self.file.as_ref().map_or(&self.rules, std::slice::from_ref)
    }

    pub fn attempt(&self, notation: Notation) -> Attempt {
        let mut draft = Draft { texts: self.file.iter().chain(&self.rules).collect(), ..Draft::default() };
        let (result, progress) = match self.parse(notation, &mut draft) {
            Err((error, progress)) => (Err(error), progress),
            Ok(()) if draft.definitions.is_empty() => (Err(self.without_rules()), Progress::InFile(0)),
            Ok(()) => (link(&draft, notation, &self.options), Progress::Parsed),
        };
        Attempt { notation, result, progress, doubts: draft.doubts }
    }

    fn without_rules(&self) -> Error {
        let nothing = Text::new("--rule", b"");
        self.main_texts().first().unwrap_or(&nothing).error(0, "the grammar has no rules")
    }

    fn parse<'t>(&'t self, notation: Notation, draft: &mut Draft<'t>) -> Result<(), (Error, Progress)> {
        if let Some(file) = &self.file {
            let parsed = readers::parse(notation, &mut self.reader(file, draft));
            parsed.map_err(|error| (error, Progress::InFile(draft.progress)))?;
        }
        let in_file = draft.definitions.len();
        let doubts_of_file = draft.doubts.len();
        let notations = self.notations_of_rules(notation);
        for (index, (rule, own)) in self.rules.iter().zip(notations).enumerate() {
            draft.progress = 0;
            let parsed = self.parse_rule(rule, own, in_file, draft);
            parsed.map_err(|error| (error, Progress::InRule(index, draft.progress)))?;
        }
        if self.file.is_some() && draft.definitions.len() > in_file {
            // The first rule of the command line is the start, whatever the file says.
            draft.definitions.rotate_left(in_file);
            draft.start = None;
            draft.doubts.truncate(doubts_of_file);
            draft.doubts.retain(|doubt| (doubt.other, doubt.odds) != (Notation::Gbnf, Odds::Possible));
        }
        Ok(())
    }

    fn reader<'d, 't>(&self, text: &'t Text, draft: &'d mut Draft<'t>) -> Reader<'d, 't> {
        let mut reader = Reader::new(text, &self.options, draft);
        reader.is_told = self.is_told;
        reader
    }

    /// The first `in_file` definitions of the draft are the file's.
    fn parse_rule<'t>(
        &self,
        rule: &'t Text,
        notation: Notation,
        in_file: usize,
        draft: &mut Draft<'t>,
    ) -> Result<(), Error> {
        // A name of the file picks the start, even one that EBNF cannot spell, such as `E'`.
        let spelling = String::from_utf8_lossy(rule.bytes.trim_ascii()).into_owned();
        let is_name = draft.definitions[..in_file].iter().any(|known| known.name.spelling == spelling);
        let mut reader = self.reader(rule, draft);
        if is_name {
            let start = reader.mention(reader.name(spelling, NameKind::Exact, 0));
            reader.define(reader.name(String::new(), NameKind::Exact, 0), start);
            return Ok(());
        }
        reader.allows_expression = true;
        readers::parse(notation, &mut reader)
    }

    fn notations_of_rules(&self, main: Notation) -> Vec<Notation> {
        let has_file = self.file.is_some();
        // One rule says too little to go by, so all must fit the textbook's notation for any to be in it.
        let all_textbook = self.rules.iter().all(|rule| !self.defines(rule) || readers::fits_textbook(rule));
        let notation = |rule: &Text| match main {
            Notation::Pda if has_file => Notation::Ebnf,
            _ if self.is_told => main,
            // Beside a textbook's file, `pair -> S S` is EBNF.
            Notation::Textbook
                if has_file && !readers::fits_textbook_strictly(rule) && self.is_whole_in_ebnf(rule) =>
            {
                Notation::Ebnf
            }
            Notation::Textbook if all_textbook && readers::fits_textbook(rule) => main,
            Notation::Textbook => Notation::Ebnf,
            _ if has_file && self.as_ebnf(rule).is_some() => Notation::Ebnf,
            // Alone, an expression such as `"a" ["b"]` does not show that its brackets are classes.
            Notation::W3c | Notation::Gbnf if !has_file && !self.defines(rule) && !rule.contains("::=") => {
                Notation::Ebnf
            }
            _ => main,
        };
        self.rules.iter().map(notation).collect()
    }

    /// Whether a rule has a left side.
    pub fn defines(&self, rule: &Text) -> bool {
        readers::has_left_side(&mut Reader::new(rule, &self.options, &mut Draft::default()))
    }

    /// A rule by itself, if it is EBNF and nothing points to another notation.
    fn as_ebnf<'t>(&self, rule: &'t Text) -> Option<Draft<'t>> {
        let mut draft = Draft::default();
        let mut reader = self.reader(rule, &mut draft);
        reader.allows_expression = true;
        readers::parse(Notation::Ebnf, &mut reader).ok()?;
        draft.doubts.iter().all(|doubt| doubt.odds == Odds::Possible).then_some(draft)
    }

    /// Whether, besides, each of its names has a rule.
    fn is_whole_in_ebnf(&self, rule: &Text) -> bool {
        let is_known = |name: &str| {
            BUILT_IN_NAMES.contains(&name)
                || self.file.iter().chain(&self.rules).any(|text| text.defines(name))
        };
        self.as_ebnf(rule).is_some_and(|draft| draft.mentions.iter().all(|name| is_known(&name.spelling)))
    }
}
