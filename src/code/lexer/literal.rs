//! Where a comment or a literal ends.

use crate::automata::Span;
use crate::code::language::{Comment, Delimiter, Escape, Lines, Quote};
use memchr::{memchr, memmem};
use std::borrow::Cow;

/// The search for a closing mark has failed, at this offset.
pub struct Unclosed(pub usize);

pub fn line_end(text: &[u8], at: usize) -> usize {
    memchr(b'\n', &text[at..]).map_or(text.len(), |len| at + len)
}

fn run_len(text: &[u8], wanted: impl Fn(u8) -> bool) -> usize {
    text.iter().take_while(|&&byte| wanted(byte)).count()
}

fn is_tag_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

/// The offset just after the next `mark`.
fn end_of_next(text: &[u8], from: usize, mark: &[u8]) -> Result<usize, Unclosed> {
    memmem::find(&text[from..], mark).map(|len| from + len + mark.len()).ok_or(Unclosed(text.len()))
}

/// The end of a comment of this kind, if one starts at `at`.
pub fn comment_end(comment: Comment, text: &[u8], at: usize) -> Option<Result<usize, Unclosed>> {
    let after = text[at..].strip_prefix(comment.opening().as_bytes())?;
    let inside = text.len() - after.len();
    let before = text[..at].last().copied().unwrap_or(b'\n');
    Some(match comment {
        Comment::LineAtWord(_) if !before.is_ascii_whitespace() && !b";&|(".contains(&before) => return None,
        Comment::LineUnless(_, exception) if after.starts_with(exception.as_bytes()) => return None,
        Comment::Line(_) | Comment::LineAtWord(_) | Comment::LineUnless(..) => Ok(line_end(text, inside)),
        Comment::ContinuedLine(_) => Ok(continued_line_end(text, inside)),
        Comment::Block(_, close) => end_of_next(text, inside, close.as_bytes()),
        Comment::NestedBlock(open, close) => nested_end(text, inside, open.as_bytes(), close.as_bytes()),
        Comment::BlockOfLines(..) if before != b'\n' => return None,
        Comment::BlockOfLines(_, close) => {
            end_of_next(text, inside, format!("\n{close}").as_bytes()).map(|end| line_end(text, end))
        }
        Comment::LongBracket(_) => end_of_next(text, inside, &long_bracket_close(after)?),
    })
}

fn continued_line_end(text: &[u8], from: usize) -> usize {
    let mut end = line_end(text, from);
    while end < text.len() && matches!(text[..end], [.., b'\\'] | [.., b'\\', b'\r']) {
        end = line_end(text, end + 1);
    }
    end
}

fn nested_end(text: &[u8], mut at: usize, open: &[u8], close: &[u8]) -> Result<usize, Unclosed> {
    let mut depth = 1;
    while depth > 0 {
        at += memchr::memchr2(open[0], close[0], &text[at..]).ok_or(Unclosed(text.len()))?;
        if text[at..].starts_with(close) {
            depth -= 1;
            at += close.len();
        } else if text[at..].starts_with(open) {
            depth += 1;
            at += open.len();
        } else {
            at += 1;
        }
    }
    Ok(at)
}

/// `]==]`, if `text` starts with `[==[`.
fn long_bracket_close(text: &[u8]) -> Option<Vec<u8>> {
    let after = text.strip_prefix(b"[")?;
    let level = run_len(after, |byte| byte == b'=');
    (after.get(level) == Some(&b'[')).then(|| [b"]", &after[..level], b"]"].concat())
}

/// What the opening of a literal turns out to be.
pub enum Opening {
    /// A literal with no code inside, which ends here.
    Whole(Result<usize, Unclosed>),
    /// The text of a string starts here.
    Body(usize, Body),
    /// The tag of a here-document, which ends here.
    Tag(usize, HereDocument),
}

/// Reads the opening of a literal of this kind, if one starts at `at`.
pub fn opening(quote: &Quote, text: &[u8], at: usize) -> Option<Opening> {
    let rest = &text[at..];
    let after = rest.strip_prefix(quote.open.as_bytes())?;
    let body = |len: usize, close: Vec<u8>| Opening::Body(at + len, Body::new(quote, close.into()));
    Some(match quote.delimiter {
        Delimiter::Fixed(close) => {
            Opening::Body(at + quote.open.len(), Body::new(quote, close.as_bytes().into()))
        }
        Delimiter::FixedOrEnd(close) => {
            let end = end_of_next(text, at + quote.open.len(), close.as_bytes());
            Opening::Whole(end.or(Ok(text.len())))
        }
        Delimiter::Character => Opening::Whole(Ok(at + character_len(rest)?)),
        Delimiter::Regex => Opening::Whole(regex_end(text, at)),
        Delimiter::Hashes => {
            // Rust allows no more, and the bound keeps a long run of them linear.
            let hashes = run_len(&rest[..rest.len().min(255)], |byte| byte == b'#');
            (rest.get(hashes) == Some(&b'"')).then(|| body(hashes + 1, [b"\"", &rest[..hashes]].concat()))?
        }
        Delimiter::Quotes => {
            let quotes = run_len(rest, |byte| byte == b'"');
            body(quotes, rest[..quotes].to_vec())
        }
        Delimiter::Tagged => {
            /// As the standard has it.
            const LONGEST_TAG: usize = 16;
            let len = after.iter().take(LONGEST_TAG + 1).position(|&byte| byte == b'(')?;
            body(len + 2, [b")", &after[..len], b"\""].concat())
        }
        Delimiter::LongBracket => {
            let close = long_bracket_close(rest)?;
            body(close.len(), close)
        }
        Delimiter::Dollars => {
            let len = run_len(after, is_tag_byte) + 2;
            // Three dollars are a hole.
            let is_tag = rest.get(len - 1) == Some(&b'$') && !rest.starts_with(b"$$$");
            is_tag.then(|| body(len, rest[..len].to_vec()))?
        }
        Delimiter::Percent => {
            let (len, body) = percent_literal(quote, after)?;
            Opening::Body(at + 1 + len, body)
        }
        Delimiter::HereDocument if text[..at].ends_with(b"<") => return None,
        Delimiter::HereDocument => here_document(quote, text, at + quote.open.len())?,
    })
}

/// The length of `'a'` or `'\u{e9}'`.
fn character_len(text: &[u8]) -> Option<usize> {
    const LONGEST: usize = r"'\u{10FFFF}'".len();
    match text {
        [_, b'\\', _, rest @ ..] => {
            rest.iter().take(LONGEST).position(|&byte| byte == b'\'').map(|len| len + 4)
        }
        [_, b'\'' | b'\n', ..] => None,
        [_, _, rest @ ..] => {
            let continuations = run_len(&rest[..rest.len().min(3)], |byte| byte & 0xC0 == 0x80);
            (rest.get(continuations) == Some(&b'\'')).then_some(continuations + 3)
        }
        _ => None,
    }
}

fn regex_end(text: &[u8], start: usize) -> Result<usize, Unclosed> {
    let mut at = start + 1;
    let mut in_class = false;
    loop {
        match text.get(at) {
            None | Some(b'\n') => return Err(Unclosed(at.min(text.len()))),
            Some(b'/') if !in_class => break,
            Some(b'\\') => at += 1,
            Some(b'[') => in_class = true,
            Some(b']') => in_class = false,
            Some(_) => {}
        }
        at += 1;
    }
    let flags = run_len(&text[at + 1..], |byte| byte.is_ascii_lowercase());
    Ok(at + 1 + flags)
}

/// Reads `w(` or `{`, from just after a `%`.
fn percent_literal(quote: &Quote, text: &[u8]) -> Option<(usize, Body)> {
    let letter = text.first().filter(|letter| b"qQwWiIrsx".contains(letter));
    let len = usize::from(letter.is_some()) + 1;
    let open = *text.get(len - 1)?;
    let close = match open {
        b'(' => b')',
        b'[' => b']',
        b'{' => b'}',
        b'<' => b'>',
        b'|' | b'!' | b'/' | b'"' | b'\'' => open,
        _ => return None,
    };
    let mut body = Body::new(quote, vec![close].into());
    body.nests_at = (close != open).then_some(open);
    if letter.is_some_and(|letter| b"qwis".contains(letter)) {
        body.interpolation = None;
    }
    Some((len, body))
}

pub struct HereDocument {
    tag: Span,
    body: Body,
}

/// Reads `EOF`, `-EOF`, `~EOF` or `'EOF'`, from just after the `<<`.
fn here_document(quote: &Quote, text: &[u8], from: usize) -> Option<Opening> {
    let mut at = from + usize::from(matches!(text.get(from), Some(b'-' | b'~')));
    let blanks = run_len(&text[at..], |byte| byte == b' ');
    at += blanks;
    let mark = text.get(at).copied().filter(|mark| b"'\"\\".contains(mark));
    at += usize::from(mark.is_some());
    let tag = at..at + run_len(&text[at..], is_tag_byte);
    // After a blank it is more likely a shift, as in `list << item`.
    let first = *text[tag.clone()].first()?;
    if first.is_ascii_digit() || (blanks > 0 && !first.is_ascii_uppercase()) {
        return None;
    }
    let end = match mark {
        Some(b'\\') | None => tag.end,
        Some(_) if text.get(tag.end).copied() == mark => tag.end + 1,
        Some(_) => return None,
    };
    let mut body = Body::new(quote, Cow::Borrowed(b""));
    if matches!(mark, Some(b'\'' | b'\\')) {
        body.interpolation = None;
    }
    Some(Opening::Tag(end, HereDocument { tag, body }))
}

impl HereDocument {
    /// Its text, which starts with the line at `line`.
    pub fn body(&self, text: &[u8], mut line: usize) -> Result<Body, Unclosed> {
        let tag = &text[self.tag.clone()];
        while line < text.len() {
            let end = line_end(text, line);
            // PHP goes on with the statement right after the tag.
            if let Some(after) = text[line..end].trim_ascii_start().strip_prefix(tag)
                && after.trim_ascii().first().is_none_or(|byte| b";,)".contains(byte))
            {
                return Ok(Body { known_end: Some(end - after.len()), ..self.body.clone() });
            }
            line = end + 1;
        }
        Err(Unclosed(text.len()))
    }
}

/// The inside of a string that is being read. It is put aside while code in it is lexed.
#[derive(Clone)]
pub struct Body {
    close: Cow<'static, [u8]>,
    escape: Escape,
    lines: Lines,
    interpolation: Option<&'static str>,
    /// Where a here-document ends. It has no closing mark.
    known_end: Option<usize>,
    /// A bracket that nests inside it, and how many are open.
    nests_at: Option<u8>,
    depth: usize,
}

/// Why the text of a string stops, and the offset just after it.
pub enum Stop {
    Closed(usize),
    /// With the bracket that opens the code.
    Code(usize, u8),
}

impl Body {
    fn new(quote: &Quote, close: Cow<'static, [u8]>) -> Self {
        let Quote { escape, lines, interpolation, .. } = *quote;
        Self { close, escape, lines, interpolation, known_end: None, nests_at: None, depth: 0 }
    }

    pub fn is_format_string(&self) -> bool {
        self.interpolation == Some("{")
    }

    pub fn read(&mut self, text: &[u8], mut at: usize) -> Result<Stop, Unclosed> {
        // Most bytes are none of these three, and need no closer look.
        let closing = self.close.first().copied();
        let opening = self.interpolation.map(|opening| opening.as_bytes()[0]);
        let nesting = self.nests_at;
        let is_notable =
            |byte| byte == b'\\' || byte == b'\n' || [closing, opening, nesting].contains(&Some(byte));

        let limit = match self.known_end {
            Some(end) => end.max(at),
            None if closing.is_none() => return Ok(Stop::Closed(at)),
            None => text.len(),
        };
        while let Some(len) = text[at.min(limit)..limit].iter().position(|&byte| is_notable(byte)) {
            at += len;
            let rest = &text[at..limit];
            if self.is_format_string() && rest.starts_with(b"{{") {
                at += 2;
            } else if let Some(stop) = self.code_at(rest, at) {
                return Ok(stop);
            } else if rest[0] == b'\\' && self.escape == Escape::Backslash {
                at += self.escape_len(rest);
            } else if rest[0] == b'\n' && self.lines == Lines::One {
                return Err(Unclosed(at));
            } else if closing.is_none() || !rest.starts_with(&self.close) {
                self.depth += usize::from(Some(rest[0]) == nesting);
                at += 1;
            } else if self.escape == Escape::Doubled && rest.get(1) == Some(&rest[0]) {
                at += 2;
            } else if self.depth > 0 {
                self.depth -= 1;
                at += 1;
            } else {
                return Ok(Stop::Closed(at + self.close.len()));
            }
        }
        if self.known_end.is_some() { Ok(Stop::Closed(limit)) } else { Err(Unclosed(limit)) }
    }

    fn code_at(&self, rest: &[u8], at: usize) -> Option<Stop> {
        let opening = self.interpolation.filter(|opening| rest.starts_with(opening.as_bytes()))?;
        let bracket = opening.find(['{', '('])?;
        Some(Stop::Code(at + bracket + 1, rest[bracket]))
    }

    fn escape_len(&self, rest: &[u8]) -> usize {
        match rest {
            [_, b'\r', b'\n', ..] => 3,
            // In a format string only doubling escapes a brace.
            [_, b'{', ..] if self.is_format_string() => 1,
            _ => 2,
        }
    }
}
