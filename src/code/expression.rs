//! The grammar of expressions that most languages share, over tokens.
//!
//! ```text
//! expression = operand (infix operand)*
//! operand    = prefix* chain
//! chain      = primary (member name | "(" … ")" | "[" … "]" | postfix)*
//! primary    = "::"? name | number | string | "(" … ")" | "[" … "]" | "{" … "}" | "<" … ">"
//! ```
//!
//! A position is the index of a token. A function named `…_end` reads from a position, and returns
//! the one just after what it has read. Patterns are read by the same functions as files.

use super::language::{Language, Level};
use super::lexer::{Bracket, Gap, Kind, Token};

/// How many tokens a look for the end of some head may pass, so that it takes constant time.
const LONGEST_HEAD: usize = 64;

#[derive(Clone, Copy)]
pub struct Code<'c> {
    pub source: &'c [u8],
    pub tokens: &'c [Token],
    pub language: &'static Language,
}

/// Whether a value goes on after a comma that no bracket holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Commas {
    End,
    MakeTuples,
}

impl<'c> Code<'c> {
    pub fn kind(&self, at: usize) -> Option<Kind> {
        self.tokens.get(at).map(|token| token.kind)
    }

    /// Empty past either end. So `at.wrapping_sub(1)` is a safe way to look back.
    #[inline]
    pub fn text(&self, at: usize) -> &'c [u8] {
        self.tokens.get(at).map_or(&[], |token| &self.source[token.span()])
    }

    fn is_one_of(&self, at: usize, texts: &[&str]) -> bool {
        let text = self.text(at);
        texts.iter().any(|known| known.as_bytes() == text)
    }

    /// The position after one token, or after the whole group that it opens.
    #[inline]
    pub fn after(&self, at: usize) -> usize {
        let token = &self.tokens[at];
        if let Kind::Open(_) = token.kind { token.partner as usize + 1 } else { at + 1 }
    }

    /// The start of the token or the whole group that ends just before `at`.
    pub fn before(&self, at: usize) -> Option<usize> {
        let token = &self.tokens[at.checked_sub(1)?];
        Some(if let Kind::Close(_) = token.kind { token.partner as usize } else { at - 1 })
    }

    pub fn is_member(&self, at: usize) -> bool {
        self.kind(at) == Some(Kind::Operator) && self.is_one_of(at, self.language.members)
    }

    /// After a member operator any word is a name, as in `promise.catch`.
    pub fn is_keyword(&self, at: usize) -> bool {
        self.kind(at) == Some(Kind::Word)
            && self.language.is_keyword(self.text(at))
            && !self.is_member(at.wrapping_sub(1))
    }

    pub fn is_name(&self, at: usize) -> bool {
        self.kind(at) == Some(Kind::Word) && !self.is_keyword(at)
    }

    /// Whether `at` opens the parentheses of `if (…)`, which are no operand.
    pub fn opens_condition(&self, at: usize) -> bool {
        let before = at.wrapping_sub(1);
        self.language.follows_c
            && self.kind(at) == Some(Kind::Open(Bracket::Round))
            && self.is_one_of(before, &["if", "while", "for", "switch", "catch", "foreach", "elseif"])
            && self.is_keyword(before)
    }

    /// Whether `at` opens a cast: parentheses that stand first, and that an operand follows.
    fn opens_cast(&self, at: usize) -> bool {
        if !self.language.follows_c || self.kind(at) != Some(Kind::Open(Bracket::Round)) {
            return false;
        }
        let next = self.after(at);
        let is_pointer = self.text(next - 2) == b"*";
        let is_before_operand =
            self.is_name(next) || matches!(self.kind(next), Some(Kind::Number | Kind::String));
        let is_call = self.is_name(at.wrapping_sub(1)) || self.text(at.wrapping_sub(1)) == b"sizeof";
        self.language.types_precede_names
            && (is_pointer || is_before_operand)
            && !is_call
            && !self.opens_condition(at)
    }

    /// Whether an operand may end just before `at`.
    pub fn follows_operand(&self, at: usize) -> bool {
        let last = at.wrapping_sub(1);
        match self.kind(last) {
            Some(Kind::Word) => !self.is_keyword(last),
            Some(Kind::Number | Kind::String) => true,
            // More often it ends a block.
            Some(Kind::Close(Bracket::Curly)) => false,
            Some(Kind::Close(_)) => {
                let open = self.tokens[last].partner as usize;
                !self.opens_condition(open) && !self.opens_cast(open)
            }
            Some(Kind::Operator) => self.is_postfix(last),
            _ => false,
        }
    }

    fn is_postfix(&self, at: usize) -> bool {
        let last = at.wrapping_sub(1);
        let is_after_operand = self.is_name(last)
            || matches!(self.kind(last), Some(Kind::Close(_)))
            || self.is_one_of(last, self.language.postfixes);
        self.is_one_of(at, self.language.postfixes) && self.tokens[at].gap == Gap::None && is_after_operand
    }

    /// Whether a statement ends before `at` without a `;`.
    #[inline]
    pub fn breaks_before(&self, at: usize) -> bool {
        match self.tokens.get(at) {
            None | Some(Token { gap: Gap::Break, .. }) => true,
            Some(Token { gap: Gap::Line, in_list: false, .. }) if self.language.lines_end_statements => {
                !self.line_goes_on(at)
            }
            Some(_) => false,
        }
    }

    /// An operator at the end of a line or at the start of the next joins the two.
    fn line_goes_on(&self, at: usize) -> bool {
        if self.language.indents_blocks {
            return false;
        }
        let last = at - 1;
        let is_unfinished = match self.tokens[last].kind {
            Kind::Operator => !self.is_postfix(last),
            Kind::Separator => self.text(last) == b",",
            _ => false,
        };
        let may_start_statement = self.is_one_of(at, &["*", "&", "!", "++", "--", "@", "#", "<-"]);
        is_unfinished || (self.tokens[at].kind == Kind::Operator && !may_start_statement)
    }

    /// The level of the prefix operator or cast at `at`, if it can be one.
    pub fn prefix(&self, at: usize) -> Option<Level> {
        match (self.kind(at)?, self.text(at)) {
            (Kind::Operator, b"!" | b"~" | b"-" | b"+" | b"*" | b"&" | b"&&" | b"++" | b"--" | b"<-") => {
                Some(Level::PREFIX)
            }
            (Kind::Open(Bracket::Round), _) if self.opens_cast(at) => Some(Level::PREFIX),
            (Kind::Word, word) => {
                let level = match word {
                    b"sizeof" | b"typeof" | b"await" | b"co_await" | b"delete" | b"void" => Level::PREFIX,
                    b"mut" if self.text(at.wrapping_sub(1)) == b"&" => Level::PREFIX,
                    b"not" => Level::NOT,
                    b"return" | b"throw" | b"raise" | b"yield" => Level::STATEMENT,
                    _ => return None,
                };
                self.is_keyword(at).then_some(level)
            }
            _ => None,
        }
    }

    /// The level of the infix operator at `at`, given that an operand ends there, and its own end.
    pub fn infix(&self, at: usize) -> Option<(Level, usize)> {
        if self.breaks_before(at) {
            return None;
        }
        let level = match self.tokens[at].kind {
            Kind::Operator if self.is_postfix(at) || self.closes_parameters(at) => return None,
            Kind::Operator => self.level_of_symbol(self.text(at))?,
            Kind::Separator if self.joins_tuple(at) => Level::TUPLE,
            Kind::Word if self.is_keyword(at) => match (self.text(at), self.text(at + 1)) {
                (b"is", b"not") | (b"not", b"in") => return Some((Level::EQUALITY, at + 2)),
                (b"is" | b"in" | b"instanceof", _) => Level::EQUALITY,
                (b"or", _) => Level::OR,
                (b"and", _) => Level::AND,
                // Python's `as` names a value, and casts nothing.
                (b"as", _) if self.language.has_generics => Level::CAST,
                _ => return None,
            },
            _ => return None,
        };
        Some((level, at + 1))
    }

    fn level_of_symbol(&self, symbol: &[u8]) -> Option<Level> {
        if let Some(&(_, level)) = self.language.infixes.iter().find(|(own, _)| own.as_bytes() == symbol) {
            return Some(level);
        }
        let bits = if self.language.follows_c { Level::LOOSE_BITS } else { Level::TIGHT_BITS };
        Some(match symbol {
            b"*" | b"/" | b"%" => Level::PRODUCT,
            b"+" | b"-" => Level::SUM,
            b"<<" | b">>" => Level::SHIFT,
            b"<" | b">" | b"<=" | b">=" | b"<=>" => Level::ORDER,
            b"==" | b"!=" | b"===" | b"!==" => Level::EQUALITY,
            b"|" => bits,
            b"^" => bits.tighter(),
            b"&" => bits.tighter().tighter(),
            b"&&" => Level::AND,
            b"||" => Level::OR,
            b"?" => Level::CONDITIONAL,
            [.., b'='] => Level::ASSIGNMENT,
            _ => return None,
        })
    }

    fn joins_tuple(&self, at: usize) -> bool {
        self.language.has_bare_tuples && self.text(at) == b"," && !self.tokens[at].in_list
    }

    /// The level of the operator that has the operand at `at` on its right.
    pub fn level_on_the_left(&self, at: usize) -> Option<Level> {
        let operator = self.before(at).filter(|_| !self.breaks_before(at))?;
        if self.text(operator) == b"not" && self.text(operator.wrapping_sub(1)) == b"is" {
            return Some(Level::EQUALITY);
        }
        let is_infix = self.follows_operand(operator) && !self.breaks_before(operator);
        if is_infix || self.text(operator) == b"in" {
            self.infix(operator).map(|(level, _)| level)
        } else {
            self.prefix(operator)
        }
    }

    pub fn primary_end(&self, at: usize) -> Option<usize> {
        match self.kind(at)? {
            Kind::Word if self.is_keyword(at) => self.keyword_expression_end(at),
            Kind::Word | Kind::Number | Kind::String => Some(at + 1),
            // Only as the type that starts a path, as in Rust's `<[u8; 4]>::try_from`.
            Kind::Open(Bracket::Angle) => Some(self.after(at)).filter(|&end| self.text(end) == b"::"),
            Kind::Open(_) if self.opens_condition(at) => None,
            Kind::Open(_) => Some(self.after(at)),
            Kind::Operator if self.is_root_of_path(at) => Some(at + 2),
            _ => None,
        }
    }

    /// Whether `at` is the first `::` of `::std::swap`.
    fn is_root_of_path(&self, at: usize) -> bool {
        if self.text(at) != b"::" || !self.is_member(at) || self.kind(at + 1) != Some(Kind::Word) {
            return false;
        }
        let last = at.wrapping_sub(1);
        // A keyword may start a path, and a `>` may end a type that was taken for comparisons.
        let may_end_scope = self.kind(last) == Some(Kind::Word) || self.text(last).ends_with(b">");
        let is_attached = may_end_scope && self.tokens[at].gap == Gap::None;
        !is_attached && !self.follows_operand(at)
    }

    /// `new T`, or an expression that ends in a block, such as `match x {…}`.
    fn keyword_expression_end(&self, at: usize) -> Option<usize> {
        match self.text(at) {
            b"new" if self.is_name(at + 1) => Some(at + 2),
            b"match" | b"unsafe" | b"async" | b"function" | b"func" | b"when" => {
                self.find_ahead(at + 1, |at| self.text(at) == b"{").map(|block| self.after(block))
            }
            _ => None,
        }
    }

    /// The first position nearby, in the same group and statement, that is `wanted`.
    fn find_ahead(&self, mut at: usize, wanted: impl Fn(usize) -> bool) -> Option<usize> {
        for _ in 0..LONGEST_HEAD {
            if self.breaks_before(at) || self.text(at) == b";" || self.ends_group(at) {
                break;
            }
            if wanted(at) {
                return Some(at);
            }
            at = self.after(at);
        }
        None
    }

    /// Whether no balanced text can go on through `at`.
    pub fn ends_group(&self, at: usize) -> bool {
        matches!(self.kind(at), None | Some(Kind::Close(_) | Kind::Unpaired))
    }

    /// One more link of a chain that has reached `at`: a member, a call, an index or a postfix.
    pub fn link_end(&self, at: usize) -> Option<usize> {
        if self.breaks_before(at) {
            return None;
        }
        let is_link = match self.tokens[at].kind {
            Kind::Operator if self.is_root_of_path(at) => false,
            Kind::Operator if self.is_member(at) => {
                let is_selector = matches!(self.kind(at + 1)?, Kind::Word | Kind::Number | Kind::Open(_));
                return is_selector.then(|| self.after(at + 1));
            }
            Kind::Operator => self.is_postfix(at),
            Kind::Open(Bracket::Round | Bracket::Square) => true,
            Kind::Open(Bracket::Angle) => self.tokens[at].gap == Gap::None,
            Kind::Open(Bracket::Curly) => self.is_block_in_chain(at),
            // Strings side by side are one, and a template may have a tag.
            Kind::String | Kind::Open(Bracket::String) => {
                matches!(self.tokens[at - 1].kind, Kind::String | Kind::Close(Bracket::String))
                    || self.text(at).starts_with(b"`")
            }
            _ => false,
        };
        is_link.then(|| self.after(at))
    }

    /// In `if x {…}` the block is no part of `x`. It is where the chain goes on after it, as after
    /// a struct's fields or a trailing closure.
    fn is_block_in_chain(&self, at: usize) -> bool {
        let may_take_block = self.language.lines_end_statements || self.is_type_name(at - 1);
        self.text(at - 1) == b"!" || (may_take_block && self.is_member(self.after(at)))
    }

    fn is_type_name(&self, at: usize) -> bool {
        self.text(at).first().is_some_and(u8::is_ascii_uppercase) || self.text(at) == b">"
    }

    /// A whole operand. It may start with those prefix operators that bind at least as `loosest`.
    pub fn operand_end(&self, mut at: usize, loosest: Level) -> Option<usize> {
        while self.prefix(at).is_some_and(|level| level >= loosest) {
            at = self.after(at);
            if self.breaks_before(at) {
                return None;
            }
        }
        at = self.primary_end(at)?;
        while let Some(end) = self.link_end(at) {
            at = end;
        }
        Some(at)
    }

    /// A whole argument or value, whatever it holds. It ends before `stop` too.
    pub fn value_end(&self, start: usize, stop: Option<&[u8]>, commas: Commas) -> Option<usize> {
        let mut at = start;
        let mut has_keyword = false;
        while !self.ends_group(at) {
            let is_tuple =
                commas == Commas::MakeTuples && self.joins_tuple(at) && !self.breaks_before(at + 1);
            if self.tokens[at].kind == Kind::Separator && !is_tuple {
                break;
            }
            if at > start && (self.is_stop(at, stop) || self.breaks_before(at)) {
                break;
            }
            // Python's comprehension is one value only from its very start.
            let starts_group = matches!(self.kind(start.wrapping_sub(1)), Some(Kind::Open(_)));
            if self.language.indents_blocks
                && self.tokens[at].in_list
                && !starts_group
                && self.text(at) == b"for"
            {
                break;
            }
            // In a list only a separator ends a value. Among statements a block may.
            if at > start && !self.tokens[at].in_list {
                has_keyword |= self.is_keyword(at - 1);
                if self.is_after_last_block(at) || (stop.is_none() && !has_keyword && self.opens_body(at)) {
                    break;
                }
            }
            at = self.parameters_end(at).unwrap_or_else(|| self.after(at));
        }
        (at > start).then_some(at)
    }

    fn is_stop(&self, at: usize, stop: Option<&[u8]>) -> bool {
        // The first braces of `if let Point { x, y } = p {` hold a pattern.
        let holds_fields = || self.text(at) == b"{" && self.is_one_of(self.after(at), &["=", "in"]);
        stop == Some(self.text(at)) && !holds_fields()
    }

    /// Whether a block ends before `at`, and nothing carries its statement on.
    fn is_after_last_block(&self, at: usize) -> bool {
        let carries_on = self.tokens[at].kind == Kind::Operator
            || self.tokens[at].gap == Gap::None && matches!(self.tokens[at].kind, Kind::Open(_))
            || self.is_one_of(at, &["else", "catch", "finally", "as", "in", "of", "from"]);
        self.tokens[at - 1].kind == Kind::Close(Bracket::Curly)
            && !self.language.indents_blocks
            && !carries_on
    }

    /// Whether `at` starts the body of a statement, as in Rust's `if let a = b {` or Python's `if a:`.
    fn opens_body(&self, at: usize) -> bool {
        if self.language.indents_blocks {
            return self.text(at) == b":";
        }
        let has_bare_conditions = !self.language.follows_c && !self.language.lines_end_statements;
        let is_after_value =
            self.follows_operand(at) && !self.is_type_name(at - 1) && self.text(at - 1) != b"!";
        has_bare_conditions && self.text(at) == b"{" && is_after_value
    }

    /// The parameters of a closure, such as `|a, b|` or `lambda a, b:`.
    fn parameters_end(&self, at: usize) -> Option<usize> {
        let (open, close) = self.language.parameters?;
        if self.text(at) != open.as_bytes() || (open == close && self.follows_operand(at)) {
            return None;
        }
        self.find_ahead(at + 1, |at| self.text(at) == close.as_bytes()).map(|close| close + 1)
    }

    /// Whether `at` is the second bar of `|a, b|`: the bar before it follows no operand.
    fn closes_parameters(&self, at: usize) -> bool {
        if self.text(at) != b"|" || self.language.parameters != Some(("|", "|")) {
            return false;
        }
        let mut earlier = std::iter::successors(self.before(at), |&at| self.before(at)).take(LONGEST_HEAD);
        let mark = earlier.find(|&at| self.is_one_of(at, &["|", ";", "=", "=>", "{"]));
        mark.is_some_and(|bar| {
            self.text(bar) == b"|" && !self.follows_operand(bar) && self.text(bar.wrapping_sub(1)) != b"}"
        })
    }

    /// One statement, with its `;`.
    pub fn statement_end(&self, start: usize, stop: Option<&[u8]>) -> Option<usize> {
        if self.kind(start)? == Kind::Open(Bracket::Curly) {
            return Some(self.after(start));
        }
        let end = self.value_end(start, stop, Commas::MakeTuples)?;
        Some(end + usize::from(self.text(end) == b";"))
    }

    /// The end of the indented block that `at` is in or starts, given where its head starts.
    pub fn block_end(&self, head: usize, mut at: usize) -> usize {
        let head_indent = self.indent(head);
        let is_dedented = |at| self.breaks_before(at) && self.indent(at) <= head_indent;
        while !self.ends_group(at) && !is_dedented(at) {
            at = self.after(at);
        }
        at
    }

    /// Whether two statements have the same indent.
    pub fn are_in_line(&self, first: usize, second: usize) -> bool {
        second < self.tokens.len() && self.indent(first) == self.indent(second)
    }

    /// The blanks that start the line of the statement at `at`.
    fn indent(&self, at: usize) -> usize {
        // `async def` has the indent of `async`.
        let first = (at.saturating_sub(LONGEST_HEAD)..=at).rfind(|&at| self.breaks_before(at)).unwrap_or(at);
        let before = &self.source[..self.tokens[first].start as usize];
        before.iter().rev().take_while(|&&byte| byte == b' ' || byte == b'\t').count()
    }

    /// Whether the name at `at` is being defined, as in `def f(` or `static int *f(`.
    pub fn is_defined_at(&self, at: usize) -> bool {
        let last = at.wrapping_sub(1);
        if self.is_keyword(last) {
            return self.is_one_of(last, &["def", "fn", "fun", "func", "function", "class", "struct"]);
        }
        if self.language.has_bare_methods && self.text(at + 1) == b"(" {
            let body = self.after(at + 1);
            return self.text(body) == b"{" && self.text(last) != b"extends";
        }
        // C++ has no keyword `new`: see its row.
        let is_type_part =
            |at| self.is_name(at) && !self.is_one_of(at, &["new", "delete"]) || self.text(at) == b"*";
        let mut first = at;
        let mut has_star = false;
        while self.tokens[first].gap < Gap::Line {
            first -= 1;
            if !is_type_part(first) || at - first > LONGEST_HEAD {
                return false;
            }
            has_star |= self.text(first) == b"*";
        }
        // A line that starts `a * f(` may also be the rest of a product.
        let starts_statement = self.breaks_before(first) || self.is_one_of(first - 1, &[";", "}"]);
        self.language.types_precede_names
            && first < at
            && self.is_name(first)
            && (starts_statement || !has_star)
    }

    /// Whether the operand at `at` is the type in `name: T = value`.
    pub fn is_annotation(&self, at: usize) -> bool {
        let name = at.wrapping_sub(2);
        let before = at.wrapping_sub(3);
        self.text(at.wrapping_sub(1)) == b":"
            && self.tokens[at].gap < Gap::Line
            && self.is_name(name)
            && (self.breaks_before(name)
                || self.is_one_of(before, &["let", "mut", "const", "static", "var", "val", "(", ","]))
    }
}
