//! What opens with `(*` and is not a lookaround: backtracking verbs, script runs and scans of a group.

use super::lower;
use super::parser::{Atom, Parser};
use super::references::{Target, read_name};
use crate::syntax::error::{Error, ErrorKind};
use crate::syntax::tree::{Ast, Condition, Control, Verb};

impl Parser<'_, '_> {
    /// Reads from just after the `(*` at `start`.
    pub fn starred(&mut self, start: usize) -> Result<Atom, Error> {
        let (operator, body) = if self.reader.eat_any(&["sr:", "script_run:"]) {
            (Control::ScriptRun, self.body(start)?)
        } else if self.reader.eat_any(&["asr:", "atomic_script_run:"]) {
            (Control::ScriptRun, lower::atomic(self.body(start)?))
        } else if self.reader.eat_any(&["scs:(", "scan_substring:("]) {
            (Control::ScanGroup(self.list_of_groups(start)?), self.assertion_body(start)?)
        } else {
            return self.verb(start);
        };
        Ok(Atom::Repeatable(Ast::control(operator, vec![body])))
    }

    /// Reads `1,'name',-2)`.
    fn list_of_groups(&mut self, start: usize) -> Result<Vec<u32>, Error> {
        let mut groups = Vec::new();
        loop {
            let quote = [("<", ">"), ("'", "'")].into_iter().find(|(open, _)| self.reader.eat(open));
            let target = match quote {
                Some((_, close)) => Target::Name(read_name(self.reader, close)?),
                None => Target::Number(
                    self.groups
                        .read_number(self.reader)
                        .ok_or_else(|| self.reader.error(ErrorKind::BadBackref, start))?,
                ),
            };
            groups.extend(self.resolve_captures(target, start)?);
            if !self.reader.eat(",") {
                return self.close(start).map(|()| groups);
            }
        }
    }

    /// `(*ACCEPT)` leaves out the rest of the pattern, but not the test at its end.
    fn accept(&self) -> Ast {
        let mut test = if self.open_lookarounds == 0 { self.final_test() } else { Ast::Empty };
        if test != Ast::Empty {
            test = lower::conditional(Condition::InAnyCall, Ast::Empty, test);
        }
        Ast::concat(vec![test, Ast::control(Control::Verb(Verb::Accept), Vec::new())])
    }

    /// A mark that no `(*SKIP:name)` looks for does nothing, and need not cost the pattern its linear time.
    fn is_mark_idle(&mut self) -> bool {
        self.groups.has_references = true;
        self.all_groups.as_ref().is_some_and(|all| !all.has_skips_to_marks)
    }

    fn verb(&mut self, start: usize) -> Result<Atom, Error> {
        let malformed = ErrorKind::Perl("(*VERB) not recognized or malformed");
        let Some(text) = self.reader.until(")") else { return self.fail(malformed, start) };
        let mut halves = text.splitn(2, |&byte| byte == b':');
        let word = halves.next().unwrap_or_default();
        // A name on most verbs is only reported to the program around PCRE2.
        let name = halves.next().unwrap_or_default();
        let verb = match word {
            b"F" | b"FAIL" => return Ok(Atom::Repeatable(Ast::never())),
            b"ACCEPT" => return Ok(Atom::Repeatable(self.accept())),
            b"" | b"MARK" if name.is_empty() => {
                return self.refuse("(*MARK) must have an argument", start);
            }
            b"" | b"MARK" if self.is_mark_idle() => return Ok(Atom::Single(Ast::Empty)),
            b"" | b"MARK" => Verb::Mark(name.into()),
            b"SKIP" if name.is_empty() => Verb::Skip,
            b"SKIP" => Verb::SkipTo(name.into()),
            b"COMMIT" => Verb::Commit,
            b"PRUNE" => Verb::Prune,
            b"THEN" => Verb::Then,
            _ => return self.fail(malformed, start),
        };
        self.groups.has_skips_to_marks |= matches!(verb, Verb::SkipTo(_));
        self.thens += usize::from(verb == Verb::Then);
        Ok(Atom::Single(Ast::control(Control::Verb(verb), Vec::new())))
    }
}
