//! Cuts a text into tokens, comments and strings, in one pass and in linear time.
//!
//! Any text lexes. A quote or a bracket without a partner is a token of its own, and lexing goes on
//! right after it.
//!
//! A string with code inside is a pair of brackets: `` `a ${x} b` `` is the opening `` `a ${ ``, the
//! word `x` and the closing `` } b` ``. So its code is searched like any other, and a hole passes
//! the whole string in one step.

mod brackets;
mod literal;
mod token;

pub use token::{Bracket, Gap, Kind, Region, RegionKind, Token};

use super::language::{Delimiter, Language, Quote};
use crate::automata::{OverBudget, Span};
use brackets::{Brackets, Follows, type_arguments_len};
use literal::{Body, HereDocument, Opening, Stop, Unclosed};

/// Searches for a closing mark that fail may read the text this many times over, in all. After that
/// an unclosed literal takes all that was searched, so that nothing is searched twice.
const REREADINGS: usize = 16;

/// Letters, digits, `_`, `$` and all beyond ASCII.
static IS_WORD_BYTE: [bool; 256] = {
    let mut table = [true; 256];
    let mut byte = 0u8;
    while byte < 0x80 {
        table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'$';
        byte += 1;
    }
    table
};

pub fn is_word_byte(byte: u8) -> bool {
    IS_WORD_BYTE[usize::from(byte)]
}

/// The tokens of a text, and the regions of it that are not code. Both ascend.
#[derive(Default)]
pub struct Lexed {
    pub(super) tokens: Vec<Token>,
    pub(super) regions: Vec<Region>,
}

impl Lexed {
    /// Replaces what it holds. Offsets have 32 bits, so a text of 4 GiB is refused.
    pub fn read(&mut self, text: &[u8], language: &Language) -> Result<(), OverBudget> {
        u32::try_from(text.len()).map_err(|_| OverBudget)?;
        self.tokens.clear();
        self.regions.clear();
        Lexer::new(text, language, self).run();
        Ok(())
    }
}

struct Lexer<'l> {
    text: &'l [u8],
    language: &'l Language,
    tokens: &'l mut Vec<Token>,
    regions: &'l mut Vec<Region>,
    /// Whether each byte may open a comment or a literal.
    may_open: [bool; 256],
    at: usize,
    /// What the next token will have.
    gap: Gap,
    in_list: bool,
    in_directive: bool,
    brackets: Brackets,
    /// The `<` tokens that are open, and the offset by which all of them close.
    angles: Vec<usize>,
    angles_end: usize,
    /// The strings whose code is being lexed, each with the index of its opening token.
    interrupted: Vec<(usize, Body)>,
    /// Those whose tags stand on this line.
    here_documents: Vec<HereDocument>,
    rereading_left: usize,
}

impl<'l> Lexer<'l> {
    fn new(text: &'l [u8], language: &'l Language, lexed: &'l mut Lexed) -> Self {
        let mut may_open = [false; 256];
        let comments = language.comments.iter().map(|comment| comment.opening());
        for opening in comments.chain(language.strings.iter().map(|quote| quote.open)) {
            may_open[usize::from(opening.as_bytes()[0])] = true;
        }
        Self {
            text,
            language,
            tokens: &mut lexed.tokens,
            regions: &mut lexed.regions,
            may_open,
            at: 0,
            gap: Gap::Break,
            in_list: false,
            in_directive: false,
            brackets: Brackets::default(),
            angles: Vec::new(),
            angles_end: 0,
            interrupted: Vec::new(),
            here_documents: Vec::new(),
            rereading_left: text.len().saturating_mul(REREADINGS),
        }
    }

    fn run(mut self) {
        if let Some(mark) = self.language.code_starts_at
            && let Some(start @ 1..) = memchr::memmem::find(self.text, mark.as_bytes())
        {
            self.push_text(Kind::String, start);
        }
        while let Some(&byte) = self.text.get(self.at) {
            match byte {
                b' ' | b'\t' | b'\r' | b'\x0C' => {
                    self.gap = self.gap.max(Gap::Space);
                    self.at = self.run_end(self.at + 1, |byte| byte == b' ' || byte == b'\t');
                }
                b'\n' => self.line_break(),
                _ if self.may_open[usize::from(byte)] && (self.comment() || self.literal(self.at)) => {}
                b'0'..=b'9' => self.number(),
                _ if is_word_byte(byte) => self.word(),
                _ => self.punctuation(byte),
            }
        }
        self.brackets.finish(self.tokens);
        for index in self.angles {
            self.tokens[index].kind = Kind::Operator;
        }
    }

    #[inline]
    fn run_end(&self, from: usize, wanted: impl Fn(u8) -> bool) -> usize {
        self.text[from..].iter().position(|&byte| !wanted(byte)).map_or(self.text.len(), |len| from + len)
    }

    /// Adds the token from here to `end`, and returns its index.
    #[inline]
    fn push(&mut self, kind: Kind, end: usize) -> usize {
        let Self { at, gap, in_list, .. } = *self;
        self.tokens.push(Token { start: at as u32, end: end as u32, partner: 0, kind, gap, in_list });
        self.at = end;
        self.gap = Gap::None;
        self.tokens.len() - 1
    }

    /// Adds a token that is the text of a string.
    fn push_text(&mut self, kind: Kind, end: usize) -> usize {
        self.regions.push(Region { span: self.at..end, kind: RegionKind::String });
        self.push(kind, end)
    }

    fn last_text(&self) -> &[u8] {
        self.tokens.last().map_or(&[], |token| &self.text[token.span()])
    }

    fn line_break(&mut self) {
        self.at += 1;
        self.gap = self.gap.max(if self.in_directive { Gap::Break } else { Gap::Line });
        self.in_directive = false;
        // Each ends before a line break of its own, which brings on the next.
        if !self.here_documents.is_empty() {
            self.here_document();
        }
    }

    fn here_document(&mut self) {
        let document = self.here_documents.remove(0);
        if self.rereading_left == 0 {
            return self.here_documents.clear();
        }
        match document.body(self.text, self.at) {
            Ok(body) => self.string(self.at, body),
            // Then its `<<` was a shift after all.
            Err(Unclosed(end)) => self.rereading_left = self.rereading_left.saturating_sub(end - self.at),
        }
    }

    #[inline]
    fn word(&mut self) {
        /// As in `u8R"(…)"`.
        const LONGEST_PREFIX: usize = 3;
        let mut end = self.run_end(self.at + 1, is_word_byte);
        let next = self.text.get(end).copied().unwrap_or(b' ');
        if self.may_open[usize::from(next)] && end - self.at <= LONGEST_PREFIX && self.literal(end) {
            return;
        }
        if self.language.name_ends.bytes().any(|mark| mark == next) && self.text.get(end + 1) != Some(&b'=') {
            end += 1;
        }
        self.push(Kind::Word, end);
    }

    fn number(&mut self) {
        let is_hex = matches!(self.text[self.at..], [b'0', b'x' | b'X', ..]);
        // In Rust's `pair.0.1` each digit is a member.
        let is_member = self.gap == Gap::None && self.last_text() == b".";
        let mut end = self.at;
        loop {
            end = self.run_end(end + 1, is_word_byte);
            let goes_on = match self.text[end - 1..] {
                [_, b'.', b'0'..=b'9', ..] => !is_member,
                // `1.` is a number, but not in `1..2` or `1.max(2)`.
                [b'0'..=b'9', b'.', next, ..] => !is_member && next != b'.' && !is_word_byte(next),
                [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => !is_hex,
                [_, b'\'', digit, ..] => self.language.has_quotes_in_numbers && digit.is_ascii_hexdigit(),
                _ => false,
            };
            if !goes_on {
                break;
            }
        }
        self.push(Kind::Number, end);
    }

    /// Passes a comment, if one starts here.
    fn comment(&mut self) -> bool {
        for &comment in self.language.comments {
            match literal::comment_end(comment, self.text, self.at) {
                None => continue,
                Some(Err(unclosed)) => self.give_up(self.at + comment.opening().len(), unclosed),
                Some(Ok(end)) => {
                    let span: Span = self.at..end;
                    let has_break = memchr::memchr(b'\n', &self.text[span.clone()]).is_some();
                    self.gap = self.gap.max(if has_break { Gap::Line } else { Gap::Space });
                    self.regions.push(Region { span, kind: RegionKind::Comment });
                    self.at = end;
                }
            }
            return true;
        }
        false
    }

    /// Reads a literal, if one opens at `quote_at` with what stands from here to there as its prefix.
    fn literal(&mut self, quote_at: usize) -> bool {
        let prefix = &self.text[self.at..quote_at];
        for quote in self.language.strings {
            let fits = quote.open.as_bytes()[0] == self.text[quote_at]
                && quote.prefixes.iter().any(|allowed| allowed.as_bytes().eq_ignore_ascii_case(prefix));
            if !fits || !self.has_room_for(quote) {
                continue;
            }
            match literal::opening(quote, self.text, quote_at) {
                None => continue,
                Some(Opening::Whole(Ok(end))) => _ = self.push_text(Kind::String, end),
                // A slash that opens no regex divides.
                Some(Opening::Whole(Err(Unclosed(end)))) if self.may_reread(end) => continue,
                Some(Opening::Whole(Err(Unclosed(end)))) => _ = self.push(Kind::Unpaired, end),
                Some(Opening::Body(inside, body)) => self.string(inside, body),
                Some(Opening::Tag(end, document)) => {
                    /// No real line has more, and the bound keeps their queue cheap.
                    const MOST_ON_A_LINE: usize = 16;
                    if self.here_documents.len() < MOST_ON_A_LINE {
                        self.here_documents.push(document);
                    }
                    self.push(Kind::String, end);
                }
            }
            return true;
        }
        false
    }

    /// `/` and `%` are operators after an operand, and open a literal only where one is expected.
    fn has_room_for(&self, quote: &Quote) -> bool {
        if !matches!(quote.delimiter, Delimiter::Regex | Delimiter::Percent) {
            return true;
        }
        let Some(last) = self.tokens.last() else { return true };
        match last.kind {
            Kind::Word if self.language.is_keyword(self.last_text()) => true,
            // Ruby calls without parentheses: `split /,/` has a blank before the slash and none after.
            Kind::Word if !self.language.follows_c => {
                self.gap != Gap::None && !matches!(self.text.get(self.at + 1), Some(b' ' | b'='))
            }
            Kind::Close(Bracket::Round) if self.closes_condition(last) => true,
            Kind::Close(Bracket::Curly) => self.gap >= Gap::Line,
            Kind::Word | Kind::Number | Kind::String | Kind::Close(_) => {
                self.gap >= Gap::Line && !self.language.follows_c
            }
            // `</` closes an element of JSX.
            Kind::Operator => !matches!(self.last_text(), b"++" | b"--" | b"<"),
            Kind::Separator | Kind::Open(_) | Kind::Unpaired => true,
        }
    }

    fn closes_condition(&self, close: &Token) -> bool {
        let before =
            (close.partner as usize).checked_sub(1).map(|index| &self.text[self.tokens[index].span()]);
        matches!(before, Some(b"if" | b"while" | b"for"))
    }

    /// Pays for going back from `end` to here, if there is enough left.
    fn may_reread(&mut self, end: usize) -> bool {
        self.rereading_left = self.rereading_left.saturating_sub(end - self.at);
        self.rereading_left > 0
    }

    /// Makes a token of the opening mark that ends at `mark_end`, since nothing closes it.
    fn give_up(&mut self, mark_end: usize, Unclosed(searched_to): Unclosed) {
        let end = if self.may_reread(searched_to) { mark_end } else { searched_to };
        self.push(Kind::Unpaired, end);
    }

    /// Reads a string that starts here, from `inside` on, to its end or its first piece of code.
    fn string(&mut self, inside: usize, mut body: Body) {
        match body.read(self.text, inside) {
            Ok(Stop::Closed(end)) => _ = self.push_text(Kind::String, end),
            Ok(Stop::Code(end, bracket)) => {
                let open = self.push_text(Kind::Open(Bracket::String), end);
                self.enter_code(open, bracket, body);
            }
            Err(unclosed) => self.give_up(inside, unclosed),
        }
    }

    fn enter_code(&mut self, open: usize, bracket: u8, body: Body) {
        self.brackets.open(if bracket == b'(' { Bracket::Round } else { Bracket::Curly }, open);
        self.interrupted.push((open, body));
        self.in_list = true;
    }

    /// Goes on with the string that the token `open` began, from the mark here that ends its code.
    fn resume_string(&mut self, open: usize) {
        // Any that were begun since have lost their bracket.
        while self.interrupted.pop_if(|(later, _)| *later > open).is_some() {}
        let (_, mut body) = self.interrupted.pop().expect("a string that is open has been put aside");
        match body.read(self.text, self.at + 1) {
            Ok(Stop::Closed(end)) => {
                let close = self.push_text(Kind::Close(Bracket::String), end);
                self.pair(open, close);
            }
            Ok(Stop::Code(end, bracket)) => {
                self.push_text(Kind::Separator, end);
                self.enter_code(open, bracket, body);
            }
            Err(unclosed) => {
                self.tokens[open].kind = Kind::Unpaired;
                self.in_list = self.tokens[open].in_list;
                self.give_up(self.at + 1, unclosed);
            }
        }
    }

    fn pair(&mut self, open: usize, close: usize) {
        self.tokens[open].partner = close as u32;
        self.tokens[close].partner = open as u32;
        self.in_list = self.tokens[open].in_list;
    }

    #[inline]
    fn punctuation(&mut self, byte: u8) {
        match byte {
            b',' | b';' => _ = self.push(Kind::Separator, self.at + 1),
            b'(' => self.open(Bracket::Round),
            b'[' => self.open(Bracket::Square),
            b'{' => self.open(Bracket::Curly),
            b')' => self.close(Bracket::Round),
            b']' => self.close(Bracket::Square),
            b'}' => self.close(Bracket::Curly),
            _ => self.operator(byte),
        }
    }

    fn open(&mut self, bracket: Bracket) {
        let index = self.push(Kind::Open(bracket), self.at + 1);
        self.brackets.open(bracket, index);
        self.in_list = bracket != Bracket::Curly || self.language.indents_blocks;
    }

    fn close(&mut self, bracket: Bracket) {
        match self.brackets.close(bracket, self.tokens) {
            None => _ = self.push(Kind::Unpaired, self.at + 1),
            Some(open) if self.tokens[open].kind == Kind::Open(Bracket::String) => self.resume_string(open),
            Some(open) => {
                let close = self.push(Kind::Close(bracket), self.at + 1);
                self.pair(open, close);
            }
        }
    }

    fn operator(&mut self, byte: u8) {
        let rest = &self.text[self.at..];
        match rest {
            [b'\\', b'\n', ..] | [b'\\', b'\r', b'\n', ..] => {
                self.gap = self.gap.max(Gap::Space);
                self.at = literal::line_end(self.text, self.at) + 1;
            }
            // The shell's `\'` and `\(` open nothing.
            [b'\\', next, ..] if next.is_ascii_punctuation() => _ = self.push(Kind::Operator, self.at + 2),
            [b'.', b'0'..=b'9', ..] if !self.follows_operand() => self.number(),
            [b':', ..] if self.is_in_format_field() => self.close(Bracket::Curly),
            [b'<', ..] if self.opens_type_arguments() => {
                let open = self.push(Kind::Open(Bracket::Angle), self.at + 1);
                self.angles.push(open);
            }
            [b'>', ..]
                if self.at < self.angles_end
                    && let Some(open) = self.angles.pop() =>
            {
                let close = self.push(Kind::Close(Bracket::Angle), self.at + 1);
                self.pair(open, close);
            }
            [_, next, ..] if is_word_byte(*next) && self.language.name_starts.as_bytes().contains(&byte) => {
                self.word()
            }
            _ => {
                self.in_directive |= byte == b'#' && self.language.has_directives && self.gap >= Gap::Line;
                self.push(Kind::Operator, self.at + operator_len(rest, self.language));
            }
        }
    }

    /// Then `.5` is a member, and no number.
    fn follows_operand(&self) -> bool {
        match self.tokens.last().map(|last| last.kind) {
            Some(Kind::Word) => !self.language.is_keyword(self.last_text()),
            Some(Kind::Number | Kind::Close(_)) => true,
            _ => self.gap == Gap::None && self.last_text() == b"?" && !self.language.follows_c,
        }
    }

    /// Whether the nearest bracket is the `{` of a format string, where a `:` ends the code.
    fn is_in_format_field(&self) -> bool {
        let is_innermost = |open: usize| self.brackets.innermost() == Some(open);
        self.interrupted.last().is_some_and(|(open, body)| body.is_format_string() && is_innermost(*open))
    }

    fn opens_type_arguments(&mut self) -> bool {
        if !self.language.has_generics {
            return false;
        }
        if self.at < self.angles_end {
            return true;
        }
        // The last list may have lost a `>` to an operator.
        for open in self.angles.drain(..) {
            self.tokens[open].kind = Kind::Operator;
        }
        let follows = match self.last_text() {
            _ if self.gap != Gap::None => Follows::Other,
            b"::" | b"." => Follows::MemberOperator,
            _ if self.tokens.last().is_some_and(|last| last.kind == Kind::Word) => Follows::Name,
            _ => Follows::Other,
        };
        let Some(len) = type_arguments_len(&self.text[self.at..], follows) else { return false };
        self.angles_end = self.at + len;
        true
    }
}

/// The length of the longest operator that opens `text`.
fn operator_len(text: &[u8], language: &Language) -> usize {
    let common = match text {
        [_, next, ..] if !next.is_ascii_punctuation() => return 1,
        [b'<', b'<', b'=', ..] | [b'>', b'>', b'=', ..] | [b'=' | b'!', b'=', b'=', ..] => 3,
        [b'.', b'.', b'.', ..] | [b'<', b'=', b'>', ..] => 3,
        [
            b'=' | b'!' | b'<' | b'>' | b'+' | b'-' | b'*' | b'/' | b'%' | b'&' | b'|' | b'^' | b':',
            b'=',
            ..,
        ] => 2,
        [b'-' | b'=', b'>', ..] => 2,
        [first @ (b'+' | b'-' | b'&' | b'|' | b'<' | b'>' | b':' | b'.'), second, ..] if first == second => 2,
        _ => 1,
    };
    let own = language.members.iter().chain(language.infixes.iter().map(|(infix, _)| infix));
    own.filter(|operator| text.starts_with(operator.as_bytes()))
        .map(|operator| operator.len())
        .fold(common, usize::max)
}
