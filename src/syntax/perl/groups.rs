//! All that opens with `(` or `(?`: groups, lookarounds, conditions, calls and callouts.

use super::lower::{self, Lookaround};
use super::parser::{Atom, Parser};
use super::references::{Target, read_name};
use crate::syntax::error::{Error, ErrorKind};
use crate::syntax::tree::{Ast, Condition, Control};

/// The version of PCRE2 that `(?(VERSION>=…)…)` sees.
const VERSION: (u32, u32) = (10, 46);

/// An assertion that is a condition is written twice, so nesting them doubles the tree at each level.
const LARGEST_CONDITION: usize = 100_000;

const LOOKAROUNDS: [(Lookaround, [&str; 3]); 4] = [
    (Lookaround::AHEAD, ["?=", "*pla:", "*positive_lookahead:"]),
    (Lookaround::NOT_AHEAD, ["?!", "*nla:", "*negative_lookahead:"]),
    (Lookaround::BEHIND, ["?<=", "*plb:", "*positive_lookbehind:"]),
    (Lookaround::NOT_BEHIND, ["?<!", "*nlb:", "*negative_lookbehind:"]),
];

/// What stands between the first parentheses of `(?(…)yes|no)`.
enum Question {
    Assertion(Lookaround, Ast),
    Test(Condition),
    Known(bool),
    Define,
}

impl Parser<'_, '_> {
    /// Reads from just after the parenthesis at `start`.
    pub fn parenthesized(&mut self, start: usize) -> Result<Atom, Error> {
        Ok(Atom::Repeatable(if let Some(lookaround) = self.eat_lookaround() {
            lookaround.of(self.assertion_body(start)?)
        } else if self.reader.eat_any(&["?*", "*napla:", "*non_atomic_positive_lookahead:"]) {
            Ast::control(Control::Ahead, vec![self.assertion_body(start)?])
        } else if self.reader.eat_any(&["?<*", "*naplb:", "*non_atomic_positive_lookbehind:"]) {
            lower::stepping_back(&self.assertion_body(start)?)
        } else if self.reader.eat_any(&["?>", "*atomic:"]) {
            lower::atomic(self.body(start)?)
        } else if self.reader.eat("?") {
            return self.after_question_mark(start);
        } else if !self.reader.sees("*)") && self.reader.eat("*") {
            return self.starred(start);
        } else if self.flags.no_capture {
            self.body(start)?
        } else {
            self.capture(None, start)?
        }))
    }

    fn after_question_mark(&mut self, start: usize) -> Result<Atom, Error> {
        let named_forms = [("<", ">"), ("P<", ">"), ("'", "'")];
        Ok(Atom::Repeatable(
            if let Some((_, close)) = named_forms.into_iter().find(|(open, _)| self.reader.eat(open)) {
                let offset = self.reader.at;
                let name = read_name(self.reader, close)?;
                self.capture(Some((name, offset)), start)?
            } else if self.reader.eat("|") {
                self.branch_reset(start)?
            } else if self.reader.eat("(") {
                self.conditional(start)?
            } else if self.reader.eat("[") {
                Ast::class(self.extended_class(start)?)
            } else if self.reader.eat("C") {
                self.skip_callout(start)?;
                return Ok(Atom::Single(Ast::Empty));
            } else if self.reader.eat("P=") {
                let name = read_name(self.reader, ")")?;
                self.backreference(Target::Name(name), start)?
            } else if self.reader.eat_any(&["&", "P>"]) {
                let name = read_name(self.reader, ")")?;
                self.call(Target::Name(name), start)?
            } else if self.reader.eat("R") {
                if !self.reader.eat(")") {
                    let message = "(?R (recursive pattern call) must be followed by a closing parenthesis";
                    return self.refuse(message, start);
                }
                self.call(Target::Number(0), start)?
            } else if let Some(number) = self.groups.read_number(self.reader) {
                self.close(start)?;
                self.call(Target::Number(number), start)?
            } else {
                return self.with_flags(start);
            },
        ))
    }

    /// `(?i:…)`, or `(?i)` for the rest of the group around it.
    fn with_flags(&mut self, start: usize) -> Result<Atom, Error> {
        if self.reader.rest().iter().find(|&&byte| byte == b':' || byte == b')') != Some(&b':') {
            self.flags.read(self.reader, start)?;
            self.close(start)?;
            return Ok(Atom::Single(Ast::Empty));
        }
        self.with_own_flags(|parser| {
            parser.flags.read(parser.reader, start)?;
            parser.reader.eat(":");
            parser.body(start).map(Atom::Repeatable)
        })
    }

    fn eat_lookaround(&mut self) -> Option<Lookaround> {
        LOOKAROUNDS
            .into_iter()
            .find(|(_, spellings)| self.reader.eat_any(spellings))
            .map(|(lookaround, _)| lookaround)
    }

    pub fn close(&mut self, start: usize) -> Result<(), Error> {
        if self.reader.eat(")") { Ok(()) } else { self.fail(ErrorKind::UnclosedGroup, start) }
    }

    /// Calls `read` for the inside of the group that opened at `start`, and reads its closing parenthesis.
    fn inside<T>(
        &mut self,
        start: usize,
        read: impl FnOnce(&mut Self) -> Result<T, Error>,
    ) -> Result<T, Error> {
        self.reader.descend(start)?;
        let inside = self.with_own_flags(read)?;
        self.reader.ascend();
        self.close(start).map(|()| inside)
    }

    pub fn body(&mut self, start: usize) -> Result<Ast, Error> {
        self.inside(start, Self::alternation)
    }

    pub fn assertion_body(&mut self, start: usize) -> Result<Ast, Error> {
        self.open_lookarounds += 1;
        let body = self.body(start)?;
        self.open_lookarounds -= 1;
        Ok(body)
    }

    /// A name comes with its offset.
    fn capture(&mut self, name: Option<(&str, usize)>, start: usize) -> Result<Ast, Error> {
        let is_first_of_its_number = self.groups.last == self.groups.count;
        let number = self.groups.open();
        if let Some((name, offset)) = name {
            let is_named_otherwise =
                |(other, numbers): (&String, &Vec<u32>)| other != name && numbers.contains(&number);
            if !is_first_of_its_number && self.groups.by_name.iter().any(is_named_otherwise) {
                return self
                    .refuse("different names for subpatterns of the same number are not allowed", offset);
            }
            let namesakes = self.groups.by_name.entry(name.into()).or_default();
            if !namesakes.contains(&number) {
                namesakes.push(number);
                if namesakes.len() > 1 && !self.flags.duplicate_names {
                    return self.fail(ErrorKind::DuplicateGroupName, offset);
                }
            }
        }
        let index = self.reader.earlier_groups + number;
        let body = self.body(start)?;
        if is_first_of_its_number && self.all_groups.as_ref().is_some_and(|all| all.has_calls) {
            self.groups.bodies.insert(index, body.clone());
        }
        Ok(Ast::Group { index, sub: Box::new(body) })
    }

    /// In `(?|…)`, each alternative numbers its groups from the same start.
    fn branch_reset(&mut self, start: usize) -> Result<Ast, Error> {
        let before = self.groups.last;
        let mut highest = before;
        let reset =
            |parser: &mut Self| highest = highest.max(std::mem::replace(&mut parser.groups.last, before));
        let ast = self.inside(start, |parser| parser.alternation_with(reset))?;
        self.groups.last = self.groups.last.max(highest);
        Ok(ast)
    }

    /// Reads from just after `(?(`.
    fn conditional(&mut self, start: usize) -> Result<Ast, Error> {
        let (question, yes, no) = self.inside(start, |parser| {
            let question = parser.question(start)?;
            let yes = parser.branch()?;
            let has_no = !matches!(question, Question::Define) && parser.reader.eat("|");
            let no = if has_no { parser.branch()? } else { Ast::Empty };
            if parser.reader.sees("|") {
                let message = match question {
                    Question::Define => "DEFINE subpattern contains more than one branch",
                    _ => "conditional subpattern contains more than two branches",
                };
                return parser.refuse(message, parser.reader.at);
            }
            Ok((question, yes, no))
        })?;
        Ok(match question {
            Question::Assertion(_, sub) if sub.nodes().nth(LARGEST_CONDITION).is_some() => {
                return self.refuse("this condition is too large: the limit is 100000 items", start);
            }
            Question::Assertion(lookaround, sub) => lookaround.conditional(sub, yes, no),
            Question::Test(condition) => lower::conditional(condition, yes, no),
            Question::Known(true) => yes,
            Question::Known(false) | Question::Define => no,
        })
    }

    fn question(&mut self, start: usize) -> Result<Question, Error> {
        if matches!(self.reader.peek(), Some(b'?' | b'*')) {
            return self.assertion_as_question(start);
        }
        if self.reader.eat("DEFINE)") {
            return Ok(Question::Define);
        }
        if self.reader.sees("VERSION=") || self.reader.sees("VERSION>=") {
            return self.version(start).map(Question::Known);
        }
        if self.reader.eat("R&") {
            let name = read_name(self.reader, ")")?;
            return Ok(Question::Test(Condition::InCallTo(self.resolve(Target::Name(name), start)?)));
        }
        let target = match [("<", ">)"), ("'", "')")].into_iter().find(|(open, _)| self.reader.eat(open)) {
            Some((_, close)) => Target::Name(read_name(self.reader, close)?),
            None => match self.groups.read_target(self.reader, ")")? {
                Target::Name(name) if self.asks_about_calls(name) => return self.call_question(name, start),
                target => target,
            },
        };
        Ok(Question::Test(Condition::IsSet(self.resolve_captures(target, start)?)))
    }

    /// `R` and `R1` do, unless a group has that name.
    fn asks_about_calls(&self, name: &str) -> bool {
        name.strip_prefix('R').is_some_and(|digits| digits.bytes().all(|byte| byte.is_ascii_digit()))
            && self.all_groups.as_ref().is_some_and(|all| !all.by_name.contains_key(name))
    }

    fn call_question(&mut self, name: &str, start: usize) -> Result<Question, Error> {
        Ok(Question::Test(match name[1..].trim_start_matches('0') {
            "" => Condition::InAnyCall,
            digits => {
                Condition::InCallTo(self.resolve(Target::Number(digits.parse().unwrap_or(u32::MAX)), start)?)
            }
        }))
    }

    fn assertion_as_question(&mut self, start: usize) -> Result<Question, Error> {
        // Comments and a callout may stand before the assertion.
        self.reader.at -= 1;
        self.skip_filler()?;
        if self.reader.eat("(?C") {
            self.skip_callout(start)?;
            self.skip_filler()?;
        }
        let open = self.reader.at;
        match self.reader.eat("(").then(|| self.eat_lookaround()).flatten() {
            Some(lookaround) => Ok(Question::Assertion(lookaround, self.assertion_body(open)?)),
            None => self.refuse("atomic assertion expected after (?( or (?(?C)", open),
        }
    }

    fn version(&mut self, start: usize) -> Result<bool, Error> {
        let reader = &mut *self.reader;
        let is_exact = !reader.eat("VERSION>=") && reader.eat("VERSION=");
        let major = reader.number(10, usize::MAX);
        // 10.4 is 10.40.
        let minor = match reader.eat(".") {
            true => reader.number(10, 1).map(|tens| 10 * tens + reader.number(10, 1).unwrap_or(0)),
            false => Some(0),
        };
        match major.zip(minor) {
            Some(asked) if reader.eat(")") => Ok(if is_exact { VERSION == asked } else { VERSION >= asked }),
            _ => self.refuse("syntax error or number too big in (?(VERSION condition", start),
        }
    }

    /// A callout is for the program around PCRE2, and no grep heeds one. Reads from just after `(?C`.
    fn skip_callout(&mut self, start: usize) -> Result<(), Error> {
        let delimiters = [
            ("{", "}"),
            ("`", "`"),
            ("'", "'"),
            ("\"", "\""),
            ("^", "^"),
            ("%", "%"),
            ("#", "#"),
            ("$", "$"),
        ];
        if let Some((_, close)) = delimiters.into_iter().find(|(open, _)| self.reader.eat(open)) {
            // A delimiter that is doubled belongs to the text.
            while self.reader.until(close).is_some() && self.reader.eat(close) {}
        } else if self.reader.number(10, usize::MAX) > Some(255) {
            return self.refuse("number after (?C is greater than 255", start);
        }
        if self.reader.eat(")") { Ok(()) } else { self.refuse("closing parenthesis for (?C expected", start) }
    }
}
