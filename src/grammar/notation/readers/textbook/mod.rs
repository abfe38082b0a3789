//! Grammars as a textbook prints them, `S -> ε | SS | (S)`, and as people then type them.
//!
//! Nothing is quoted, so any character can be a terminal, and each of people's [`habits`] is read
//! only where the terminals would make no sense. A text is rid of its [`typography`] and cut into
//! [`outline`]s of rules. What is left are symbols, of which [`naming`] picks the variables.

mod habits;
mod looks;
mod naming;
mod outline;
mod typography;

pub use habits::is_plain_in_textbook;
pub use looks::{fits_textbook, fits_textbook_strictly, has_textbook_rules};
pub use naming::is_typed_textbook;
pub use typography::tidied;

pub(super) use habits::{means_empty, note};
pub(super) use looks::arrow;

use crate::grammar::error::Error;
use crate::grammar::expr::Expr;
use crate::grammar::notation::draft::{LongRule, Name, NameKind};
use crate::grammar::notation::reader::Reader;
use naming::{LONGEST_NAME, Naming, Style};
use outline::Outline;
use std::ops::Range;

pub fn parse(reader: &mut Reader) -> Result<(), Error> {
    let outlines = outline::outlines(reader)?;
    let naming = Naming::new(&reader.draft.texts);
    let textbook = Textbook { naming, bars: bars(reader, &outlines) };
    outlines.into_iter().try_for_each(|outline| textbook.rule(reader, outline))
}

/// What separates alternatives. Some books have a slash for that, which elsewhere is a terminal. It is
/// none if ε stands alone beside it, or if the language would then hold one string at most.
fn bars(reader: &mut Reader, outlines: &[Outline]) -> &'static [&'static str] {
    let texts = &reader.draft.texts;
    if reader.text.contains("|") {
        return &["|"];
    }
    let has_bar = |bar: &&str| texts.iter().any(|text| text.contains(bar));
    let mut pieces = outlines.iter().flat_map(|outline| &outline.pieces);
    let first_slash = pieces.find_map(|piece| Some(piece.start + reader.text.part(piece.clone()).find('/')?));
    let Some(slash) = first_slash.filter(|_| !habits::BARS.iter().chain(&["|"]).any(has_bar)) else {
        return &habits::BARS;
    };
    let rules = looks::rules(texts);
    let has_empty =
        |right: &str| right.contains('/') && right.split('/').any(|it| habits::means_empty(it.trim()));
    let left_sides: foldhash::HashSet<&String> = rules.iter().map(|(left, _)| left).collect();
    let has_no_choice = left_sides.len() == rules.len() && outlines.iter().all(|it| it.pieces.len() == 1);
    let recurs = rules.iter().any(|(left, right)| right.contains(left.as_str()));
    if rules.iter().any(|(_, right)| has_empty(right)) {
        &["/"]
    } else if has_no_choice && (recurs || left_sides.iter().any(|left| left.len() > 1)) && !reader.is_told {
        reader.warn(slash, "this is read as |: give --notation textbook for a terminal");
        &["/"]
    } else {
        if has_no_choice {
            reader
                .warn(slash, "this is read as a terminal: write | for a choice, or give --notation textbook");
        }
        &[]
    }
}

struct Textbook {
    naming: Naming,
    bars: &'static [&'static str],
}

impl Textbook {
    fn rule(&self, reader: &mut Reader, outline: Outline) -> Result<(), Error> {
        let alternatives: Vec<Range<usize>> =
            outline.pieces.into_iter().flat_map(|piece| self.alternatives(reader, piece)).collect();
        let text = reader.text;
        let spelling = |index: usize| alternatives.get(index).map_or("", |it| text.part(it.clone()).trim());
        let mut branches = Vec::new();
        for (index, alternative) in alternatives.iter().enumerate() {
            if let Some(chars) =
                habits::range(spelling(index.wrapping_sub(1)), spelling(index), spelling(index + 1))
            {
                branches.extend(chars.into_iter().map(|c| reader.text(&[c.into()]).token()));
                continue;
            }
            if alternatives.len() > 1 {
                doubt_word_for_empty(reader, spelling(index), alternative.clone());
            }
            branches.push(reader.within(alternative.clone(), |reader| self.alternative(reader))?);
        }
        let body = Expr::choice(branches);
        match outline.left {
            Some(left) => reader.within(left, |reader| self.define(reader, body)),
            None => reader.define(reader.name(String::new(), NameKind::Exact, 0), body),
        }
        Ok(())
    }

    /// Reads a left side, and gives it its rule.
    fn define(&self, reader: &mut Reader, body: Expr) {
        let start = reader.at;
        if let Some(name) =
            reader.attempt(|reader| self.variable(reader).filter(|_| reader.rest().is_empty()))
        {
            return reader.define(name, body);
        }
        let mut left = Vec::new();
        while let Some(symbol) = self.symbol(reader) {
            // A variable that stands only in long left sides has no rule of its own, yet is defined.
            if let Expr::Rule(mention) = symbol {
                let name = reader.draft.mentions[mention].clone();
                let spelled = std::mem::take(&mut reader.spelled);
                reader.define(name, Expr::NEVER);
                reader.spelled = spelled;
            }
            left.push(symbol);
        }
        let definition = reader.definition(reader.name(reader.since(start), NameKind::Exact, start), body);
        reader.draft.long_rules.push(LongRule { left: Expr::sequence(left), definition });
    }

    fn alternatives(&self, reader: &mut Reader, piece: Range<usize>) -> Vec<Range<usize>> {
        reader.within(piece.clone(), |reader| {
            let mut alternatives = Vec::new();
            let mut start = reader.at;
            while !reader.rest().is_empty() {
                let end = reader.at;
                if reader.eat_any(self.bars) {
                    alternatives.push(start..end);
                    start = reader.at;
                } else {
                    reader.at += 1;
                }
            }
            alternatives.push(start..piece.end);
            alternatives
        })
    }

    /// Reads all that is left.
    fn alternative(&self, reader: &mut Reader) -> Result<Expr, Error> {
        let mut parts = Vec::new();
        reader.skip_spaces();
        if self.eat_word_for_empty(reader) {
            parts.push(Expr::EMPTY);
        }
        loop {
            reader.skip_spaces();
            // Anywhere but after the last symbol, `[1]` is three terminals.
            if !parts.is_empty() && reader.looking_at(is_final_probability) {
                parts.extend(reader.probability()?);
            } else if let Some(symbol) = self.symbol(reader) {
                parts.push(symbol);
            } else {
                return Ok(Expr::sequence(parts));
            }
        }
    }

    /// Reads `epsilon` or the like, if no other symbol follows.
    fn eat_word_for_empty(&self, reader: &mut Reader) -> bool {
        let word = reader.attempt(|reader| {
            let word = reader.take_while(|c| !c.is_whitespace() && c != '[');
            reader.skip_spaces();
            let is_alone = reader.rest().is_empty() || reader.looking_at(is_final_probability);
            (is_alone && habits::means_empty(&word) && !self.is_of_variables(&word)).then_some(word)
        });
        word.is_some()
    }

    /// Whether a word such as `EPS` or `<empty>` can be meant as it stands.
    fn is_of_variables(&self, word: &str) -> bool {
        let mut capitals = word.matches(char::is_uppercase).peekable();
        self.naming.defines(word) || capitals.peek().is_some() && capitals.all(|it| self.naming.defines(it))
    }

    fn symbol(&self, reader: &mut Reader) -> Option<Expr> {
        reader.skip_spaces();
        if let Some(name) = self.variable(reader) {
            return Some(reader.mention(name));
        }
        if reader.eat_any(&habits::EPSILONS) {
            return Some(Expr::EMPTY);
        }
        if let Some(advice) = self.doubt_terminal(reader) {
            reader.warn(reader.at, advice);
        }
        let c = reader.next_in_line()?;
        let terminal = reader.text(&[c]);
        Some(reader.token(terminal))
    }

    /// What to say if the terminal that comes next may be meant otherwise.
    fn doubt_terminal(&self, reader: &Reader) -> Option<&'static str> {
        match reader.rest() {
            [b'[', b'0'..=b'9' | b'a'..=b'z', b'-', b'0'..=b'9' | b'a'..=b'z', ..] => Some(
                "this is read as terminals: write /[a-z]/ in EBNF for a class, or give --notation textbook",
            ),
            [b'a'..=b'z', b'a'..=b'z', b'a'..=b'z', ..] if self.naming.style != Style::Capitals => Some(
                "a word that has no rule is read as its letters, and spaces mean nothing: \
                 quote the terminals, or give --notation textbook to keep this",
            ),
            _ if reader.peek().is_some_and(|c| habits::TYPESET_SIGNS.contains(&c)) => {
                Some("this sign is not the keyboard's: type it anew, or give --notation textbook to keep it")
            }
            _ => None,
        }
    }

    fn variable<'t>(&self, reader: &mut Reader<'_, 't>) -> Option<Name<'t>> {
        let start = reader.at;
        let ahead = reader.text.part(start..start + reader.rest().len().min(LONGEST_NAME));
        let before = start.checked_sub(1).map(|at| char::from(reader.text.bytes[at])).filter(char::is_ascii);
        let spelling = self.naming.variable(before, ahead)?;
        reader.at += spelling.len();
        Some(reader.name(spelling.trim_matches(['<', '>', '⟨', '⟩']).into(), NameKind::Exact, start))
    }
}

fn is_final_probability(reader: &mut Reader) -> bool {
    let is_probability = reader.probability() != Ok(None);
    reader.skip_spaces();
    is_probability && reader.rest().is_empty()
}

/// Warns of an `e` or a `null` that stands where ε might, if nothing else speaks for the terminals.
fn doubt_word_for_empty(reader: &mut Reader, word: &str, place: Range<usize>) {
    let mentions = |part: &str| {
        let rules = looks::rules(&reader.draft.texts);
        rules.iter().map(|(_, right)| right.matches(part).count()).sum::<usize>()
    };
    // Its neighbours in the alphabet, in JSON or in arithmetic show it to be a terminal, as does ε itself.
    let has_company = || ["d", "true", "+", "ε", "λ"].into_iter().any(|other| mentions(other) > 0);
    let is_only_one = || reader.text.part(place.end..reader.text.bytes.len()).matches(word).next().is_none();
    if habits::DOUBTFUL_WORDS.contains(&word) && is_only_one() && mentions(word) == 1 && !has_company() {
        let start = place.end - reader.text.part(place).trim_start().len();
        reader.warn(
            start,
            "this is read as a terminal: write ε for the empty string, or give --notation textbook",
        );
    }
}
