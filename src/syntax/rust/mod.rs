//! The syntax of Rust's `regex` crate, with ripgrep's rules for lines, words and case.
//!
//! `regex-syntax` reads the text, and [`lower`] turns its tree into ours. As in ripgrep, a list is
//! read as the one pattern `(?:a)|(?:b)`, and that is what a message shows.

mod lower;

use super::chars::{Encoding, LineEnding};
use super::error::{Error, ErrorKind};
use super::options::{Extent, Options};
use super::pattern::Pattern;
use lower::Lowering;
use regex_syntax::ast::{self, ClassSetItem, Visitor};
use regex_syntax::hir::translate::TranslatorBuilder;
use regex_syntax::hir::{Class, Hir, HirKind, Look};
use std::convert::Infallible;

const OPEN: &str = "(?:";
const CLOSE: &str = ")";
const BETWEEN: &str = "|";

pub fn parse(patterns: &[impl AsRef<[u8]>], options: &Options, ending: LineEnding) -> Result<Pattern, Error> {
    let (hir, survey) = read(patterns, options, ending)?;
    let hir = with_edges(hir, options, ending);

    let terminators: &[u8] = match ending {
        LineEnding::Lf => b"\n",
        LineEnding::CrLf => b"\r\n",
        LineEnding::Nul => b"\0",
    };
    let refuse = |kind| Err(Error { kind, index: 0, offset: 0 });
    if options.refuses_nul && spells_only(&hir, b"\0").is_some() {
        return refuse(ErrorKind::NulInText);
    }
    if !options.multiline
        && let Some(byte) = spells_only(&hir, terminators)
    {
        return refuse(ErrorKind::TerminatorInLine(byte));
    }

    // Where the pattern can match a part of a character, all of it is spelled in bytes.
    let encoding = if hir.properties().is_utf8() { options.encoding } else { Encoding::Bytes };
    // Read line by line, a text would not show the CR of a CRLF.
    let needs_cr = || ending == LineEnding::CrLf && spells_only(&hir, b"\r").is_some();
    let multiline = options.multiline && (meets_terminator(&hir, ending) || needs_cr());
    Ok(Pattern {
        ast: Lowering { encoding, ending, multiline }.tree(&hir),
        shown: None,
        groups: survey.groups,
        options: Options { encoding, multiline, ..*options },
        names_cr: multiline,
        names_capital: survey.has_capital || !survey.has_literal,
        names_foreign_char: false,
        sets_with_cr: Vec::new(),
    })
}

fn read(
    patterns: &[impl AsRef<[u8]>],
    options: &Options,
    ending: LineEnding,
) -> Result<(Hir, Survey), Error> {
    if patterns.is_empty() {
        return Ok((Hir::fail(), Survey::default()));
    }
    let mut joined = String::new();
    for (index, pattern) in patterns.iter().enumerate() {
        let pattern = str::from_utf8(pattern.as_ref()).map_err(|error| Error {
            kind: ErrorKind::NotUtf8,
            index,
            offset: error.valid_up_to(),
        })?;
        joined.extend([if index > 0 { BETWEEN } else { "" }, OPEN, pattern, CLOSE]);
    }
    let error = |cause: String, report: String, span: &ast::Span| {
        let (index, offset) = locate(patterns, span.start.offset);
        Error { kind: ErrorKind::Rust { cause, report }, index, offset }
    };
    let ast = ast::parse::Parser::new()
        .parse(&joined)
        .map_err(|fault| error(fault.kind().to_string(), fault.to_string(), fault.span()))?;
    let hir = TranslatorBuilder::new()
        .utf8(false)
        .unicode(options.encoding == Encoding::Utf8)
        .case_insensitive(options.ignore_case)
        .multi_line(true)
        .dot_matches_new_line(options.dot_matches_lf)
        .crlf(ending == LineEnding::CrLf)
        .build()
        .translate(&joined, &ast)
        .map_err(|fault| error(fault.kind().to_string(), fault.to_string(), fault.span()))?;
    let Ok(survey) = ast::visit(&ast, Survey::default());
    Ok((hir, survey))
}

/// From an offset in the joined patterns to a pattern's index and an offset in that.
fn locate(patterns: &[impl AsRef<[u8]>], mut offset: usize) -> (usize, usize) {
    let mut index = 0;
    loop {
        let len = patterns[index].as_ref().len();
        let joined_len = OPEN.len() + len + CLOSE.len() + BETWEEN.len();
        if offset < joined_len || index + 1 == patterns.len() {
            return (index, offset.saturating_sub(OPEN.len()).min(len));
        }
        offset -= joined_len;
        index += 1;
    }
}

fn with_edges(hir: Hir, options: &Options, ending: LineEnding) -> Hir {
    let (before, after) = match options.extent {
        Extent::Anywhere => return hir,
        Extent::Word if options.encoding == Encoding::Utf8 => {
            (Look::WordStartHalfUnicode, Look::WordEndHalfUnicode)
        }
        Extent::Word => (Look::WordStartHalfAscii, Look::WordEndHalfAscii),
        Extent::Line if ending == LineEnding::CrLf => (Look::StartCRLF, Look::EndCRLF),
        Extent::Line => (Look::StartLF, Look::EndLF),
    };
    Hir::concat(vec![Hir::look(before), hir, Hir::look(after)])
}

/// One of some ASCII `bytes`, if a literal holds it or a class has no other members.
fn spells_only(hir: &Hir, bytes: &[u8]) -> Option<u8> {
    let only = |members: &mut dyn Iterator<Item = u32>| {
        let mut listed = members.map(|member| bytes.iter().copied().find(|&byte| u32::from(byte) == member));
        listed.try_fold(None, |least: Option<u8>, byte| byte.map(|byte| least.or(Some(byte))))?
    };
    match hir.kind() {
        HirKind::Literal(literal) => bytes.iter().copied().find(|byte| literal.0.contains(byte)),
        HirKind::Class(Class::Unicode(class)) => {
            only(&mut class.iter().flat_map(|range| range.start().into()..=range.end().into()))
        }
        HirKind::Class(Class::Bytes(class)) => {
            only(&mut class.iter().flat_map(|range| range.start().into()..=range.end().into()))
        }
        other => other.subs().iter().find_map(|sub| spells_only(sub, bytes)),
    }
}

/// Whether the pattern can read a line's terminator, or has an anchor, which ripgrep counts the same.
/// If not, it searches line by line even when matches may cross lines, and its output shows that.
fn meets_terminator(hir: &Hir, ending: LineEnding) -> bool {
    let terminator = ending.terminator();
    match hir.kind() {
        HirKind::Literal(literal) => literal.0.contains(&terminator),
        HirKind::Class(Class::Unicode(class)) => {
            class.iter().any(|range| (range.start()..=range.end()).contains(&terminator.into()))
        }
        HirKind::Class(Class::Bytes(class)) => {
            class.iter().any(|range| (range.start()..=range.end()).contains(&terminator))
        }
        HirKind::Look(_) => ending != LineEnding::Nul && hir.properties().look_set().contains_anchor(),
        other => other.subs().iter().any(|sub| meets_terminator(sub, ending)),
    }
}

/// What only the text of a pattern tells, and not its meaning.
#[derive(Default)]
struct Survey {
    groups: Vec<Option<String>>,
    has_literal: bool,
    has_capital: bool,
}

impl Survey {
    fn note(&mut self, literal: &ast::Literal) {
        self.has_literal = true;
        self.has_capital |= literal.c.is_uppercase();
    }
}

impl Visitor for Survey {
    type Output = Self;
    type Err = Infallible;

    fn finish(self) -> Result<Self, Infallible> {
        Ok(self)
    }

    fn visit_pre(&mut self, node: &ast::Ast) -> Result<(), Infallible> {
        match node {
            ast::Ast::Literal(literal) => self.note(literal),
            ast::Ast::Group(group) => match &group.kind {
                ast::GroupKind::CaptureIndex(_) => self.groups.push(None),
                ast::GroupKind::CaptureName { name, .. } => self.groups.push(Some(name.name.clone())),
                ast::GroupKind::NonCapturing(_) => {}
            },
            _ => {}
        }
        Ok(())
    }

    fn visit_class_set_item_pre(&mut self, item: &ClassSetItem) -> Result<(), Infallible> {
        match item {
            ClassSetItem::Literal(literal) => self.note(literal),
            ClassSetItem::Range(range) => {
                [&range.start, &range.end].into_iter().for_each(|end| self.note(end))
            }
            _ => {}
        }
        Ok(())
    }
}
