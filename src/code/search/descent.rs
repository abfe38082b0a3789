//! Runs a pattern's rule from one start, by recursive descent with backtracking.
//!
//! Tokens are matched in a loop. A hole tries each end that its shape allows, shortest first, and
//! recurs for the rest of the rule. Only `$$$` has many ends that lead far, so its outcomes are
//! remembered, which keeps the work for a file near linear unless a name is used twice.

use crate::automata::{Budget, OverBudget, Span};
use crate::code::expression::{Code, Commas};
use crate::code::language::Level;
use crate::code::lexer::Kind;
use crate::code::pattern::{Hole, Rule, Shape, Symbol, is_trailing_comma};
use crate::code::regions::trimmed;
use crate::syntax::{Encoding, fold_char};
use std::borrow::Cow;
use std::ops::Range;

/// What passing one token costs, in steps of the budget.
const TOKEN_STEPS: u64 = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Case {
    Exact,
    Ignored,
}

impl Case {
    #[inline]
    pub fn equal(self, left: &[u8], right: &[u8]) -> bool {
        match self {
            // Most tokens differ in length or at once, which is quicker to see than to call `memcmp`.
            Self::Exact => left.len() == right.len() && left.first() == right.first() && left == right,
            Self::Ignored if left.is_ascii() && right.is_ascii() => left.eq_ignore_ascii_case(right),
            Self::Ignored => self.fold(left) == self.fold(right),
        }
    }

    /// Texts that are equal are the same once folded.
    pub fn fold(self, text: &[u8]) -> Cow<'_, [u8]> {
        match self {
            Self::Exact => text.into(),
            Self::Ignored if text.is_ascii() => text.to_ascii_lowercase().into(),
            Self::Ignored => {
                let mut folded = Vec::with_capacity(text.len());
                for (_, c) in Encoding::Utf8.chars(text) {
                    Encoding::Utf8.push(fold_char(c, Encoding::Utf8), &mut folded);
                }
                folded.make_ascii_lowercase();
                folded.into()
            }
        }
    }
}

pub struct Match {
    pub span: Span,
    pub holes: Vec<Option<Span>>,
}

/// The position at which the rule's match ends, if it has one.
type Outcome = Result<Option<usize>, OverBudget>;

/// Where a `$$$` that has reached some position ends.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Memo {
    Unknown,
    Nowhere,
    At(u32),
}

/// The tokens that a name stands for.
#[derive(Clone)]
struct Binding {
    tokens: Range<usize>,
    shape: Shape,
}

pub struct Descent<'d> {
    rule: &'d Rule,
    code: Code<'d>,
    case: Case,
    start: usize,
    budget: Budget,
    bindings: Vec<Option<Binding>>,
    found: Vec<Match>,
    /// For each symbol that is a `$$$`, an entry for each position, once one is worth keeping.
    memos: Vec<Vec<Memo>>,
    /// How many tokens a `$$$` must pass for that.
    worth_remembering: usize,
}

impl<'d> Descent<'d> {
    pub fn new(rule: &'d Rule, code: Code<'d>, case: Case, names: usize, worth_remembering: usize) -> Self {
        Self {
            rule,
            code,
            case,
            start: 0,
            budget: Budget::new(0),
            bindings: vec![None; names],
            found: Vec::new(),
            memos: vec![Vec::new(); rule.symbols.len()],
            worth_remembering,
        }
    }

    /// The matches that start at one token, shortest first.
    pub fn matches_from(&mut self, start: usize, budget: u64) -> Result<Vec<Match>, OverBudget> {
        self.start = start;
        self.budget = Budget::new(budget);
        self.found.clear();
        if let Some(end) = self.symbols_from(0, start)? {
            self.record(end);
        }
        Ok(std::mem::take(&mut self.found))
    }

    fn pay(&mut self, tokens: usize) -> Result<(), OverBudget> {
        self.budget.spend(TOKEN_STEPS * tokens as u64)
    }

    /// Matches the rule from its symbol `index` on, at the position `at`.
    fn symbols_from(&mut self, mut index: usize, mut at: usize) -> Outcome {
        let code = self.code;
        loop {
            self.pay(1)?;
            let (text, kind) = match self.rule.symbols.get(index) {
                None => return Ok((at > self.start && self.may_end(at)).then_some(at)),
                Some(Symbol::Hole(hole)) => return self.hole(index, *hole, at),
                Some(Symbol::Token { text, kind }) => (&**text, *kind),
            };
            if text == b","
                && let Some(end) = self.without_comma_and_list(index, at)?
            {
                return Ok(Some(end));
            }
            // A last comma is free. So is a block's last semicolon, unless a `$$$` is there to take it.
            let follows_list =
                || self.rule.hole(index.wrapping_sub(1)).is_some_and(|hole| hole.shape == Shape::Any);
            let is_last_semicolon = code.text(at) == b";" && code.text(at + 1) == b"}" && !follows_list();
            if matches!(kind, Kind::Close(_)) && (is_trailing_comma(code, at) || is_last_semicolon) {
                at += 1;
            }
            if !self.case.equal(text, code.text(at)) || code.tokens[at].kind == Kind::Unpaired {
                return Ok(None);
            }
            index += 1;
            at += 1;
        }
    }

    /// `f($A, $$$REST)` matches `f(x)`: an empty list takes the comma at `index` with it.
    fn without_comma_and_list(&mut self, index: usize, at: usize) -> Outcome {
        let ends_item = matches!(
            self.rule.symbols.get(index + 2),
            Some(Symbol::Token { kind: Kind::Close(_) | Kind::Separator, .. })
        );
        match self.rule.hole(index + 1) {
            Some(hole) if hole.shape == Shape::Any && ends_item => {
                self.bind_and_go_on(hole, at..at, index + 2)
            }
            _ => Ok(None),
        }
    }

    /// Whether the match would leave its last operand to an operator that binds less tightly.
    fn may_end(&self, at: usize) -> bool {
        let last_shape = self.rule.hole(self.rule.symbols.len() - 1).map(|hole| hole.shape);
        let is_whole_already =
            matches!(last_shape, Some(Shape::Value(_) | Shape::Statement | Shape::Any | Shape::Indented));
        let Some(level) = self.rule.tail_level.filter(|_| !is_whole_already) else { return true };
        // A comma makes a tuple only in some places, which the pattern cannot have meant.
        let binds_tighter = |(next, _)| next > level && next != Level::TUPLE;
        self.code.link_end(at).is_none() && !self.code.infix(at).is_some_and(binds_tighter)
    }

    fn hole(&mut self, index: usize, hole: Hole, at: usize) -> Outcome {
        let code = self.code;
        let stop = self.rule.token(index + 1);
        let only_end = match hole.shape {
            Shape::Chain => {
                return self.each_end(index, hole, at, code.primary_end(at), |end| code.link_end(end));
            }
            Shape::Expression(loosest) => return self.expression(index, hole, at, loosest),
            Shape::Target => {
                let next = |end| match code.infix(end)? {
                    (Level::TUPLE, next) => code.operand_end(next, Level::PREFIX),
                    _ => None,
                };
                return self.each_end(index, hole, at, code.operand_end(at, Level::PREFIX), next);
            }
            Shape::Any => return self.any(index, hole, at),
            Shape::Indented => return self.indented(index, hole, at),
            Shape::Name => matches!(code.kind(at), Some(Kind::Word | Kind::Number)).then_some(at + 1),
            // A bare `return` does not take the next line for its value.
            Shape::Value(_) if code.breaks_before(at) && code.prefix(at.wrapping_sub(1)).is_some() => None,
            Shape::Value(commas) => code.value_end(at, stop, commas),
            Shape::Statement => code.statement_end(at, stop),
        };
        match only_end {
            Some(end) => self.bind_and_go_on(hole, at..end, index + 1),
            None => Ok(None),
        }
    }

    fn expression(&mut self, index: usize, hole: Hole, at: usize, loosest: Level) -> Outcome {
        let code = self.code;
        let next = |end| {
            let (_, next) = code.infix(end).filter(|&(level, _)| level >= loosest)?;
            code.operand_end(next, loosest)
        };
        let first = code.operand_end(at, loosest);
        if index + 1 < self.rule.symbols.len() {
            return self.each_end(index, hole, at, first, next);
        }
        // Nothing after it in the pattern says where it ends, so it takes all that it can.
        match std::iter::successors(first, |&end| next(end)).last() {
            Some(end) => self.bind_and_go_on(hole, at..end, index + 1),
            None => Ok(None),
        }
    }

    /// Tries `first` as the hole's end, and then each `next` one.
    fn each_end(
        &mut self,
        index: usize,
        hole: Hole,
        at: usize,
        first: Option<usize>,
        next: impl Fn(usize) -> Option<usize>,
    ) -> Outcome {
        for end in std::iter::successors(first, |&end| next(end)) {
            match self.bind_and_go_on(hole, at..end, index + 1)? {
                // `$X.f()` matches `a.f().f()` twice from one start.
                Some(match_end) if index == 0 => self.record(match_end),
                Some(match_end) => return Ok(Some(match_end)),
                None => {}
            }
        }
        Ok(None)
    }

    fn indented(&mut self, index: usize, hole: Hole, at: usize) -> Outcome {
        let limit = self.code.block_end(self.start, at);
        if index + 1 == self.rule.symbols.len() {
            return self.bind_and_go_on(hole, at..limit, index + 1);
        }
        let mut end = at;
        loop {
            // What follows the block in the pattern, such as `else`, starts a line.
            if (end == at || self.code.breaks_before(end))
                && self.is_at_own_depth(index + 1, end, limit)
                && let Some(match_end) = self.bind_and_go_on(hole, at..end, index + 1)?
            {
                return Ok(Some(match_end));
            }
            if end >= limit {
                return Ok(None);
            }
            self.pay(1)?;
            end = self.code.after(end);
        }
    }

    /// The `else` of a statement is the one in line with its head: not one inside its block, nor one
    /// of an outer statement.
    fn is_at_own_depth(&self, index: usize, at: usize, block_end: usize) -> bool {
        let is_clause = matches!(self.rule.token(index), Some(b"else" | b"elif" | b"except" | b"finally"));
        !is_clause || (at == block_end && self.code.are_in_line(self.start, at))
    }

    fn any(&mut self, index: usize, hole: Hole, at: usize) -> Outcome {
        let code = self.code;
        if index + 1 == self.rule.symbols.len() {
            return self.bind_and_go_on(hole, at..self.last_any_end(index, at), index + 1);
        }
        // `f($$$, x)` matches `f(x)`: an empty list at the start takes the comma after it.
        if self.rule.token(index + 1) == Some(b",")
            && matches!(code.kind(at.wrapping_sub(1)), Some(Kind::Open(_)))
            && let Some(end) = self.bind_and_go_on(hole, at..at, index + 2)?
        {
            return Ok(Some(end));
        }

        let mut end = at;
        let mut tried = 0;
        let outcome = loop {
            let memo = self.memos[index].get(end).copied().unwrap_or(Memo::Unknown);
            match memo {
                Memo::Nowhere => break (memo, None),
                Memo::At(known) => break (memo, self.bind_and_go_on(hole, at..known as usize, index + 1)?),
                Memo::Unknown => {}
            }
            if let Some(match_end) = self.bind_and_go_on(hole, at..end, index + 1)? {
                break (Memo::At(end as u32), Some(match_end));
            }
            if code.ends_group(end) {
                break (Memo::Nowhere, None);
            }
            end = code.after(end);
            tried += 1;
        };
        if tried >= self.worth_remembering {
            self.remember(index, at..end, outcome.0);
        }
        Ok(outcome.1)
    }

    /// A `$$$` that ends the pattern takes the rest of its statement, or after one, of its block.
    fn last_any_end(&self, index: usize, at: usize) -> usize {
        let code = self.code;
        if !matches!(self.rule.token(index.wrapping_sub(1)), Some(b";" | b"}" | b",")) {
            let value = code.value_end(at, None, Commas::MakeTuples).filter(|_| !code.breaks_before(at));
            return value.unwrap_or(at);
        }
        let mut end = at;
        while !code.ends_group(end) {
            end = code.after(end);
        }
        end
    }

    /// Notes the outcome for each position that a `$$$` has passed. It holds for any other start only
    /// if the rest of the rule looks back neither at a name nor at the start's indentation.
    fn remember(&mut self, index: usize, passed: Range<usize>, memo: Memo) {
        let mut rest = (index..self.rule.symbols.len()).filter_map(|index| self.rule.hole(index));
        if rest.any(|hole| hole.repeats || hole.shape == Shape::Indented) {
            return;
        }
        self.memos[index].resize(self.code.tokens.len() + 1, Memo::Unknown);
        let mut at = passed.start;
        while at < passed.end {
            self.memos[index][at] = memo;
            at = self.code.after(at);
        }
    }

    /// Lets a hole stand for `tokens`, and matches the rule from `index` on after them.
    fn bind_and_go_on(&mut self, hole: Hole, tokens: Range<usize>, index: usize) -> Outcome {
        let end = tokens.end;
        match hole.name {
            Some(name) if hole.repeats && !self.is_bound_to_same(name, tokens.clone())? => return Ok(None),
            Some(name) if !hole.repeats => self.bindings[name] = Some(Binding { tokens, shape: hole.shape }),
            _ => {}
        }
        self.symbols_from(index, end)
    }

    fn is_bound_to_same(&mut self, name: usize, tokens: Range<usize>) -> Result<bool, OverBudget> {
        let earlier = self.bindings[name].clone().expect("a name's first hole has been passed").tokens;
        if earlier.len() != tokens.len() {
            return Ok(false);
        }
        for (left, right) in earlier.zip(tokens) {
            self.pay(1)?;
            if !self.case.equal(self.code.text(left), self.code.text(right)) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn record(&mut self, end: usize) {
        let span = self.bytes(self.start..end);
        if self.found.last().is_some_and(|last| last.span.end >= span.end) {
            return;
        }
        let text_of = |binding: &Binding| match binding.shape {
            Shape::Any | Shape::Indented => self.bytes_with_comments(binding.tokens.clone(), &span),
            _ => self.bytes(binding.tokens.clone()),
        };
        let holes = self.bindings.iter().map(|binding| binding.as_ref().map(text_of)).collect();
        self.found.push(Match { span, holes });
    }

    /// The bytes of one token or more.
    fn bytes(&self, tokens: Range<usize>) -> Span {
        self.code.tokens[tokens.start].start as usize..self.code.tokens[tokens.end - 1].end as usize
    }

    /// The bytes of any number of tokens, with the comments around them that lie in the match. A
    /// rewrite that moves a block must not lose those.
    fn bytes_with_comments(&self, tokens: Range<usize>, whole: &Span) -> Span {
        let Code { source, tokens: all, .. } = self.code;
        let from = all.get(tokens.start.wrapping_sub(1)).map_or(0, |before| before.end as usize);
        let to = all.get(tokens.end).map_or(source.len(), |after| after.start as usize);
        let room = from.clamp(whole.start, whole.end)..to.clamp(whole.start, whole.end);
        if source[room.clone()].trim_ascii().is_empty() {
            return room.start..room.start;
        }
        let mut span = trimmed(source, room.clone());
        // A comment at the end keeps its line break, or it would swallow what follows it.
        let ends_in_comment = tokens.is_empty() || span.end > self.bytes(tokens).end;
        if ends_in_comment && let Some(len) = memchr::memchr(b'\n', &source[span.end..room.end]) {
            span.end += len + 1;
        }
        span
    }
}
