//! ISO 14977, and the variants that people write in its place.
//!
//! ```text
//! rule    = name ("=" | "::=" | ":=") choice (";" | ".")?
//! term    = factor ("-" factor?)* ","?
//! factor  = (count "*")? primary ("*" | "+" | "?")?
//! primary = name | "text" (".." "text")? | "?" words "?" | "(" choice ")" | "[" choice "]" | "{" choice "}"
//! ```
//!
//! The standard lets a name be several words, and Wirth's variant leaves out the commas. So a row of
//! words is cut into the longest names that have a rule, which a first pass over the text collects.

mod special;

use super::operators::{self, Dialect};
use super::{ebnf, gbnf};
use crate::grammar::error::Error;
use crate::grammar::expr::Expr;
use crate::grammar::notation::draft::{Draft, Name, NameKind, Text};
use crate::grammar::notation::reader::Reader;
use crate::syntax::{CharSet, ErrorKind};
use foldhash::HashMap;

/// The most words in a name.
const LONGEST_NAME: usize = 12;

const ELLIPSES: [&str; 3] = ["...", "..", "…"];

/// Each opening quote, as typed or as typeset, with its closing one.
const QUOTES: [(&str, &str); 6] = [("\"", "\""), ("'", "'"), ("`", "`"), ("“", "”"), ("‘", "’"), ("’", "’")];

struct Iso {
    /// The spelling of each name that has a rule, by its letters without the gaps.
    names: HashMap<String, String>,
    /// The names whose rule is only a comment.
    described: Vec<String>,
    has_escapes: bool,
}

pub fn parse(reader: &mut Reader) -> Result<(), Error> {
    let mut iso =
        Iso { names: HashMap::default(), described: Vec::new(), has_escapes: has_escapes(reader.text) };
    let mut first_pass = Draft::default();
    for &text in &reader.draft.texts {
        // A mistake in this text is met again below, and one in another is that text's own affair.
        _ = iso.rules(&mut Reader::new(text, &reader.options, &mut first_pass));
    }
    let spellings = first_pass.definitions.into_iter().map(|definition| definition.name.spelling);
    iso.names = spellings
        .chain(iso.described.drain(..))
        .rev()
        .map(|spelling| (spelling.replace(' ', ""), spelling))
        .collect();
    iso.rules(reader)
}

/// The standard has no escapes, but many authors assume them. They do if they write `"\n"` or the
/// like, and never `"\"`.
fn has_escapes(text: &Text) -> bool {
    let is_escape = |bytes: &[u8]| match *bytes {
        [open @ (b'"' | b'\''), b'\\', b'n' | b't' | b'r' | b'\\' | b'"' | b'\'', close] => open == close,
        _ => false,
    };
    let is_lone_backslash = |bytes: &[u8]| match *bytes {
        [open @ (b'"' | b'\''), b'\\', close, after] => open == close && after != close,
        _ => false,
    };
    text.bytes.windows(4).any(is_escape) && !text.bytes.windows(4).any(is_lone_backslash)
}

impl Iso {
    fn rules(&mut self, reader: &mut Reader) -> Result<(), Error> {
        self.skip_blanks(reader);
        while !reader.rest().is_empty() {
            let name = self.left_side(reader).or_else(|| reader.no_name());
            let name = name.ok_or_else(|| reader.expected("a rule, such as name = \"a\", \"b\" ;"))?;
            if operators::is_only_described(self, reader) {
                self.described.push(name.spelling);
            } else {
                self.right_side(reader, name)?;
            }
            reader.eat_any(&[";", "."]);
            self.skip_blanks(reader);
        }
        Ok(())
    }

    fn right_side<'t>(&mut self, reader: &mut Reader<'_, 't>, name: Name<'t>) -> Result<(), Error> {
        self.skip_blanks(reader);
        // That is ABNF's `=/`, or a pattern of EBNF.
        if reader.sees("/") {
            return Err(reader.expected("a name or \"text\""));
        }
        let body = operators::body(self, reader)?;
        reader.define(name, body);
        Ok(())
    }

    fn left_side<'t>(&mut self, reader: &mut Reader<'_, 't>) -> Option<Name<'t>> {
        reader.attempt(|reader| {
            let start = reader.at;
            let mut words = vec![word(reader)?];
            reader.skip_spaces();
            while words.len() < LONGEST_NAME
                && let Some(next) = later_word(reader)
            {
                words.push(next);
                reader.skip_spaces();
            }
            self.skip_blanks(reader);
            let spelling = self.names.get(&words.concat()).cloned().unwrap_or_else(|| words.join(" "));
            reader.eat_any(&["=", "::=", ":="]).then(|| reader.name(spelling, NameKind::Exact, start))
        })
    }

    /// Reads the longest name that has a rule, or else the whole row of words, to complain about.
    fn name<'t>(&mut self, reader: &mut Reader<'_, 't>) -> Option<Name<'t>> {
        let start = reader.at;
        let mut words = vec![word(reader)?];
        let mut longest = None;
        loop {
            if let Some(spelling) = self.names.get(&words.concat()) {
                longest = Some((spelling.clone(), reader.at));
            }
            let next = reader.attempt(|reader| {
                reader.take_while(char::is_whitespace);
                (words.len() < LONGEST_NAME && !self.at_rule_end(reader)).then(|| later_word(reader))?
            });
            let Some(next) = next else { break };
            words.push(next);
        }
        // By the standard, `letter-vowel` is a difference.
        let before_dash = words[0].split_once('-').and_then(|(first, _)| self.names.get(first));
        let before_dash =
            before_dash.filter(|first| reader.text.bytes[start..].starts_with(first.as_bytes()));
        let (spelling, end) = longest
            .or(before_dash.map(|first| (first.clone(), start + first.len())))
            .unwrap_or((words.join(" "), reader.at));
        reader.at = end;
        Some(reader.name(spelling, NameKind::Exact, start))
    }

    fn factor(&mut self, reader: &mut Reader) -> Result<Expr, Error> {
        let count = self.count(reader)?;
        let primary = self.primary(reader)?;
        let (min, max) = postfix(reader);
        self.skip_blanks(reader);
        Ok(primary.repeat(min, max).repeat(count, Some(count)))
    }

    /// Reads `3 *`, or gives 1.
    fn count(&mut self, reader: &mut Reader) -> Result<u32, Error> {
        let start = reader.at;
        let Some(count) = reader.number(10) else { return Ok(1) };
        self.skip_blanks(reader);
        if !reader.eat("*") {
            return Err(reader.error(start, "a number is a count, as in 3 * x: quote it for the digits"));
        }
        self.skip_blanks(reader);
        reader.check_counts(count, Some(count), start).map(|()| count)
    }

    fn primary(&mut self, reader: &mut Reader) -> Result<Expr, Error> {
        const BRACKETS: &[(&str, &str)] = &[("[", "]"), ("(/", "/)"), ("{", "}"), ("(:", ":)"), ("(", ")")];
        let Some(&(open, close)) = BRACKETS.iter().find(|(open, _)| reader.sees(open)) else {
            return self.atom(reader);
        };
        let inner = operators::group(self, reader, open, close)?;
        Ok(match open {
            "(" => inner,
            "[" | "(/" => inner.optional(),
            _ if self.eat_empty_exception(reader) => inner.repeat(1, None),
            _ => inner.star(),
        })
    }

    /// Reads a minus sign that nothing follows. It takes away the empty string: `{x}-` is one x or more.
    fn eat_empty_exception(&mut self, reader: &mut Reader) -> bool {
        let found = reader.attempt(|reader| {
            self.skip_blanks(reader);
            let has_sign = reader.eat("-");
            (has_sign && (operators::at_sequence_end(self, reader) || reader.sees(","))).then_some(())
        });
        found.is_some()
    }

    // Out of line, so that its locals are not on the stack once for each level of nesting.
    #[inline(never)]
    fn atom(&mut self, reader: &mut Reader) -> Result<Expr, Error> {
        let start = reader.at;
        if let Some(name) = self.name(reader) {
            return Ok(reader.mention(name));
        }
        if reader.eat("ε") {
            return Ok(Expr::EMPTY);
        }
        if reader.eat_enclosed("?", "?") {
            return Ok(special::sequence(reader, start));
        }
        let text = self.quoted(reader)?.ok_or_else(|| reader.expected("a name or \"text\""))?;
        let terminal = self.range_from(reader, &text, start)?.unwrap_or(text);
        Ok(reader.token(terminal))
    }

    fn quoted(&self, reader: &mut Reader) -> Result<Option<Expr>, Error> {
        let start = reader.at;
        let Some((open, close)) = QUOTES.into_iter().find(|(open, _)| reader.eat(open)) else {
            return Ok(None);
        };
        if !self.has_escapes || !matches!(open, "\"" | "'") {
            let chars = reader.until_quote(close, start)?;
            return Ok(Some(reader.text(&chars)));
        }
        let text = gbnf::quoted(reader, start)?;
        if reader.since(start).contains('\\') {
            reader.warn(
                start,
                r#"this is read as an escape, though ISO 14977 has none: write "\" for a backslash"#,
            );
        }
        Ok(Some(text))
    }

    /// Reads the dash in `"0"-"9"`. To take one character from another would make no sense.
    fn eat_dash_of_range(&mut self, reader: &mut Reader, first: &Expr) -> bool {
        let dash = reader.attempt(|reader| {
            self.skip_blanks(reader);
            reader.eat("-").then(|| self.skip_blanks(reader))?;
            let is_other_character = |reader: &mut Reader| {
                matches!(self.quoted(reader), Ok(Some(last @ Expr::Chars(_))) if last != *first)
            };
            (matches!(first, Expr::Chars(_)) && reader.looking_at(is_other_character)).then_some(())
        });
        dash.is_some()
    }

    /// Reads the rest of `"a" .. "z"` or of `"a" | ... | "z"`, if it follows.
    fn range_from(&mut self, reader: &mut Reader, first: &Expr, start: usize) -> Result<Option<Expr>, Error> {
        let ellipsis = reader.attempt(|reader| {
            let mut skip_bar = |reader: &mut Reader| {
                self.skip_blanks(reader);
                reader.eat("|");
                self.skip_blanks(reader);
            };
            skip_bar(reader);
            reader.eat_any(&ELLIPSES).then(|| skip_bar(reader))
        });
        if ellipsis.is_none() && !self.eat_dash_of_range(reader, first) {
            return Ok(None);
        }
        // Under -i each end is a set of cases, whose last members are of the same case.
        let end = |expr: &Expr| {
            if let Expr::Chars(set) = expr {
                set.chars().filter(|&c| c < 0x80).last().or(set.chars().last())
            } else {
                None
            }
        };
        match (end(first), self.quoted(reader)?.as_ref().and_then(end)) {
            (Some(from), Some(to)) if from <= to => {
                let range = CharSet::new([(from, to)]).intersection(&CharSet::valid(reader.options.encoding));
                Ok(Some(reader.class(range)))
            }
            (Some(_), Some(_)) => Err(reader.error(start, ErrorKind::BadRange)),
            _ => Err(reader.error(start, "a range needs one quoted character at each end")),
        }
    }
}

impl Dialect for Iso {
    const BARS: &[&str] = &["|", "/", "!"];
    const CLOSERS: &[&str] = &[")", "]", "}", "/)", ":)"];

    fn skip_blanks(&mut self, reader: &mut Reader) {
        loop {
            reader.take_while(char::is_whitespace);
            if reader.sees("//") || reader.sees("#") && !reader.sees("#x") {
                reader.skip_line();
            } else if !eat_nested_comment(reader) && !reader.eat_enclosed("/*", "*/") {
                return;
            }
        }
    }

    fn at_rule_end(&mut self, reader: &mut Reader) -> bool {
        reader.sees(";")
            || reader.sees(".")
            || reader.is_at_line_start() && reader.looking_at(|reader| self.left_side(reader).is_some())
    }

    fn term(&mut self, reader: &mut Reader) -> Result<Expr, Error> {
        let mut term = self.factor(reader)?;
        while reader.sees("-") {
            let sign = reader.at;
            let excluded = if self.eat_empty_exception(reader) {
                Expr::EMPTY
            } else {
                reader.eat("-");
                self.skip_blanks(reader);
                self.factor(reader)?
            };
            term = reader.difference(term, excluded, sign);
        }
        reader.eat(",");
        Ok(term)
    }
}

/// A word of a name, or a whole name in angle brackets.
fn word(reader: &mut Reader) -> Option<String> {
    ebnf::name_before_minus(reader).map(|name| name.spelling)
}

/// After the first, a word may be a number, as in `ISO 646 character`. A count is not one.
fn later_word(reader: &mut Reader) -> Option<String> {
    if reader.sees("<") {
        return None;
    }
    word(reader).or_else(|| {
        reader.attempt(|reader| {
            let digits = reader.take_while(|c| c.is_ascii_digit());
            let is_count = reader.rest().trim_ascii_start().starts_with(b"*");
            (!digits.is_empty() && !is_count).then_some(digits)
        })
    })
}

/// Reads a `*`, `+` or `?` that touches what it follows, and gives its counts.
fn postfix(reader: &mut Reader) -> (u32, Option<u32>) {
    match () {
        () if reader.eat("*") => (0, None),
        () if reader.eat("+") => (1, None),
        () if reader.eat("?") => (0, Some(1)),
        () => (1, Some(1)),
    }
}

/// Passes `(* … *)`, in which others may nest.
fn eat_nested_comment(reader: &mut Reader) -> bool {
    let closed = reader.attempt(|reader| {
        reader.eat("(*").then_some(())?;
        let mut depth = 1;
        while depth > 0 {
            match reader.rest() {
                [] => return None,
                _ if reader.eat("*)") => depth -= 1,
                _ if reader.eat("(*") => depth += 1,
                _ => reader.at += 1,
            }
        }
        Some(())
    });
    // A comment that only mentions `(*` ends at the first `*)`.
    closed.is_some() || reader.eat_enclosed("(*", "*)")
}
