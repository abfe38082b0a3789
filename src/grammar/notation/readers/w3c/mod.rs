//! The EBNF of the XML, XPath and SPARQL recommendations.
//!
//! ```text
//! rule = ("[" number "]")? name "::=" choice
//! term = item ("-" item)*
//! item = (name | 'text' | "#x" digits | "[" class "]" | "(" choice ")") ("*" | "+" | "?")*
//! ```
//!
//! Where rules have numbers, the headings and the [`prose`] between them are passed over.
//!
//! XML spells its white space out. XPath and SPARQL let it stand between any two terminals, and set
//! apart the rules that make up one terminal. That is not part of the notation, so it is told from
//! how they do so: by a heading, by `/* ws: explicit */`, or by names in capitals.

mod prose;

use super::ebnf::name_before_minus as name;
use super::operators::{self, Dialect};
use crate::grammar::error::Error;
use crate::grammar::expr::Expr;
use crate::grammar::notation::draft::{Definition, Name, NameKind, Odds};
use crate::grammar::notation::kind::Notation;
use crate::grammar::notation::reader::Reader;
use crate::syntax::Char;
use prose::{HEADINGS, has_rule};

/// The words that open a constraint, which is a note in brackets.
const CONSTRAINTS: [&str; 3] = ["wfc:", "vc:", "nsc:"];

#[derive(Default)]
struct W3c {
    is_numbered: bool,
    /// Outside the recommendations, some write this notation with `=` or an arrow.
    signs: &'static [&'static str],
    /// Whether some rule says `ws: explicit`.
    marks_explicit: bool,
    /// Of the rule being read.
    notes: Notes,
}

/// The signs that a rule is one terminal.
#[derive(Clone, Copy, Default)]
struct Notes {
    is_explicit: bool,
    /// It has a class, a `#x` or a difference.
    is_of_characters: bool,
}

pub fn parse(reader: &mut Reader) -> Result<(), Error> {
    let signs: &[&str] = if reader.text.contains("::=") { &["::="] } else { &["=", ":=", "->", "→"] };
    let mut w3c = W3c { signs, ..W3c::default() };
    w3c.is_numbered = reader.looking_at(|reader| w3c.find_numbered_rule(reader));
    let mut rules: Vec<(Definition, Notes)> = Vec::new();
    let mut heading_at = None;
    loop {
        w3c.skip_blanks(reader);
        if reader.rest().is_empty() {
            break;
        } else if reader.eat_any(&HEADINGS) {
            heading_at = Some(rules.len());
        } else if reader.eat("@pass") {
            let skip = operators::body(&mut w3c, reader)?;
            reader.define_skip(skip);
        } else if w3c.is_numbered && !reader.looking_at(|reader| w3c.left_side(reader).is_some()) {
            prose::skip(reader, |reader| w3c.left_side(reader).is_some());
        } else if !reader.eat(";") {
            let name = w3c.left_side(reader).or_else(|| reader.no_name());
            let name = name.ok_or_else(|| reader.expected("a rule, such as Name ::= 'text'"))?;
            w3c.notes = Notes::default();
            if operators::is_only_described(&mut w3c, reader) {
                continue;
            }
            let body = operators::body(&mut w3c, reader)?;
            rules.push((reader.definition(name, body), w3c.notes));
        }
    }
    reader.draft.borrows_names |= w3c.is_numbered;

    let has_pass = !reader.draft.skips.is_empty();
    let is_spaced = has_pass
        || heading_at.is_some()
        || w3c.marks_explicit
        || rules.iter().any(|(rule, _)| rule.name.spelling == "ExprWhitespace")
        || w3c.is_numbered && keeps_white_space_to_terminals(reader, &rules);
    if is_spaced && !has_pass {
        reader.skip_white_space();
        reader.draft.padding = reader.draft.skips.first().map(|(blank, _)| blank.clone());
    }
    let mut definitions = Vec::new();
    for (index, (definition, notes)) in rules.into_iter().enumerate() {
        let is_terminal = match heading_at {
            Some(heading) => index >= heading,
            None => notes.is_of_characters || is_in_capitals(&definition.name),
        };
        let is_token = is_spaced && (is_terminal || notes.is_explicit);
        definitions.push(Definition { is_token, ..definition });
    }
    if w3c.is_numbered {
        // An appendix repeats the rules of the chapters.
        reader.draft.add_replacing(definitions);
    } else {
        reader.draft.definitions.append(&mut definitions);
    }
    Ok(())
}

fn is_in_capitals(name: &Name) -> bool {
    !name.spelling.is_empty() && !name.spelling.contains(char::is_lowercase)
}

/// Whether `WS` is defined and named only by rules in capitals, though there are others, as in SPARQL.
fn keeps_white_space_to_terminals(reader: &Reader, rules: &[(Definition, Notes)]) -> bool {
    let definitions = || rules.iter().map(|(definition, _)| definition);
    let mut others = definitions().filter(|definition| !is_in_capitals(&definition.name)).peekable();
    definitions().any(|definition| definition.name.spelling == "WS")
        && others.peek().is_some()
        && others
            .flat_map(|other| other.body.rules())
            .all(|mention| reader.draft.mentions[mention].spelling != "WS")
}

impl W3c {
    fn left_side<'t>(&self, reader: &mut Reader<'_, 't>) -> Option<Name<'t>> {
        reader.attempt(|reader| {
            if reader.sees("[") {
                self.rule_number(reader)?;
            }
            let name = name(reader)?;
            reader.take_while(char::is_whitespace);
            reader.eat_any(self.signs).then_some(name)
        })
    }

    /// Whether some line opens with a number in brackets, a name and the defining sign.
    fn find_numbered_rule(&self, reader: &mut Reader) -> bool {
        // The first rule's number may have a line to itself, as when a table is pasted cell by cell.
        let mut numbered = Self { is_numbered: true, signs: self.signs, ..Self::default() };
        numbered.skip_blanks(reader);
        while !reader.rest().is_empty() {
            let has_number = reader.sees("[");
            if numbered.left_side(reader).is_some() {
                return has_number;
            }
            reader.skip_line();
            numbered.skip_blanks(reader);
        }
        false
    }

    /// Reads `[4a]`. Where rules have no numbers, the class `[01]` may end one, so a number must open
    /// the line that its name is in.
    fn rule_number(&self, reader: &mut Reader) -> Option<()> {
        let opens_line = reader.is_at_line_start();
        reader.eat("[");
        reader.number(10)?;
        reader.take_while(|c| c.is_ascii_alphanumeric());
        reader.eat("]").then_some(())?;
        reader.take_while(|c| c.is_whitespace() && (c != '\n' || self.is_numbered && opens_line));
        (opens_line || self.is_numbered).then_some(())
    }

    fn item(&mut self, reader: &mut Reader) -> Result<Expr, Error> {
        let atom =
            if reader.sees("(") { operators::group(self, reader, "(", ")") } else { self.atom(reader) }?;
        operators::repeats(self, reader, atom)
    }

    /// Applies each `- item` that follows.
    fn differences(&mut self, reader: &mut Reader, mut term: Expr) -> Result<Expr, Error> {
        while reader.sees("-") {
            let sign = reader.at;
            reader.eat("-");
            self.skip_blanks(reader);
            self.notes.is_of_characters = true;
            let excluded = self.item(reader)?;
            term = reader.difference(term, excluded, sign);
        }
        Ok(term)
    }

    // Out of line, so that its locals are not on the stack once for each level of nesting.
    #[inline(never)]
    fn atom(&mut self, reader: &mut Reader) -> Result<Expr, Error> {
        let start = reader.at;
        if let Some(name) = name(reader).map(|name| self.of_namespaces(name)).or_else(|| link(reader)) {
            return Ok(reader.mention(name));
        }
        if reader.eat("ε") {
            return Ok(Expr::EMPTY);
        }
        if let Some(quote) = ["'", "\""].into_iter().find(|quote| reader.eat(quote)) {
            let chars = reader.until_quote(quote, start)?;
            if chars.len() == 2 {
                self.doubt_escapes(reader, start, Odds::Likely);
            }
            let text = reader.text(&chars);
            return Ok(reader.token(text));
        }
        self.notes.is_of_characters = true;
        if let Some(c) = numbered(reader) {
            let character = reader.numbered(c, start)?;
            Ok(reader.token(character))
        } else if reader.sees("[") {
            self.class(reader)
        } else {
            Err(reader.expected("a name, 'text', #x20 or [class]"))
        }
    }

    /// XPath 1.0 takes two rules from Namespaces in XML by their bare names.
    fn of_namespaces<'t>(&self, name: Name<'t>) -> Name<'t> {
        let is_borrowed = self.is_numbered && ["NCName", "QName"].contains(&name.spelling.as_str());
        if is_borrowed && !has_rule(name.text, &name.spelling) {
            return Name { spelling: format!("NT-{}", name.spelling), ..name };
        }
        name
    }

    fn class(&self, reader: &mut Reader) -> Result<Expr, Error> {
        let start = reader.at;
        let class = reader.bracket_class(|reader| Ok(member(reader)))?;
        self.doubt_escapes(reader, start, Odds::Certain);
        let reading = "this is read as a class of characters, not as an option";
        match reader.since(start).trim_matches(['[', ']', ' ']).as_bytes() {
            [b'"', .., b'"'] | [b'\'', _, .., b'\''] | [b'<', _, .., b'>'] => {
                reader.doubt(start, reading, Notation::Iso, Odds::Certain);
            }
            [b'^', ..] => {}
            word @ [_, _, _, ..] if has_rule(reader.text, &String::from_utf8_lossy(word)) => {
                reader.doubt(start, reading, Notation::Iso, Odds::Certain);
            }
            _ => reader.doubt(start, reading, Notation::Iso, Odds::IfItReads),
        }
        Ok(class)
    }

    /// This notation has no escapes, so `\n` in the terminal that has just been read may be GBNF's.
    fn doubt_escapes(&self, reader: &mut Reader, start: usize, odds: Odds) {
        let terminal = reader.since(start);
        let has_escape =
            [r"\n", r"\t", r"\r", r"\d", r"\s", r"\w"].iter().any(|escape| terminal.contains(escape));
        if has_escape && !self.is_numbered && !reader.text.contains("#x") {
            reader.doubt(start, "this backslash is read as itself", Notation::Gbnf, odds);
        }
    }
}

impl Dialect for W3c {
    fn skip_blanks(&mut self, reader: &mut Reader) {
        loop {
            reader.take_while(char::is_whitespace);
            let start = reader.at;
            let is_hash_comment = reader.sees("#") && !reader.looking_at(|reader| numbered(reader).is_some());
            if reader.eat_enclosed("/*", "*/") || reader.eat_enclosed("(*", "*)") {
                if reader.since(start).replace(char::is_whitespace, "").contains("ws:explicit") {
                    self.notes.is_explicit = true;
                    self.marks_explicit = true;
                }
            } else if is_hash_comment || reader.sees("//") {
                reader.skip_line();
            } else if !(reader.looking_at(opens_constraint) && reader.eat_enclosed("[", "]")) {
                return;
            }
        }
    }

    fn at_rule_end(&mut self, reader: &mut Reader) -> bool {
        HEADINGS.iter().chain(&[";", "@pass"]).any(|mark| reader.sees(mark))
            || reader.looking_at(|reader| self.left_side(reader).is_some())
            || self.is_numbered && prose::starts_here(reader)
    }

    fn term(&mut self, reader: &mut Reader) -> Result<Expr, Error> {
        let item = self.item(reader)?;
        self.differences(reader, item)
    }
}

/// Reads one character of a class. Some put spaces around the dash in `[#x20 - #x7E]`.
fn member(reader: &mut Reader) -> Option<Char> {
    if reader.sees(" #x") && reader.text.bytes[..reader.at].ends_with(b" -") {
        reader.eat(" ");
    }
    let Some(c) = numbered(reader) else { return reader.next_in_line() };
    if reader.sees(" - #x") {
        reader.eat(" ");
    }
    Some(c)
}

fn opens_constraint(reader: &mut Reader) -> bool {
    if !reader.eat("[") {
        return false;
    }
    reader.skip_spaces();
    let word = reader.take_while(|c| c.is_ascii_alphabetic() || c == ':');
    CONSTRAINTS.contains(&word.to_ascii_lowercase().as_str()) && !reader.sees("]")
}

/// Reads `#xB7`.
fn numbered(reader: &mut Reader) -> Option<Char> {
    reader.attempt(|reader| reader.eat("#x").then(|| reader.number(16))?)
}

/// Reads a link to another recommendation's rule, and the superscript that a paste leaves after it:
/// `[http://www.w3.org/TR/REC-xml#NT-Char]XML`. Some of those rules are built in.
fn link<'t>(reader: &mut Reader<'_, 't>) -> Option<Name<'t>> {
    let start = reader.at;
    if !(reader.sees("[http://") || reader.sees("[https://")) || !reader.eat_enclosed("[", "]") {
        return None;
    }
    let address = reader.since(start);
    let anchor = address.trim_end_matches(']').rsplit('#').next()?.to_owned();
    reader.attempt(|reader| {
        reader.skip_spaces();
        reader
            .eat_any(&["XML", "Names"])
            .then_some(())
            .filter(|()| !reader.peek().is_some_and(char::is_alphanumeric))
    });
    Some(reader.name(anchor, NameKind::Prose, start))
}
