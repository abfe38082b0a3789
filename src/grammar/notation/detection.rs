//! Telling the notation from the text.
//!
//! A file's name or the look of its lines may settle it. Otherwise the notations are attempted in
//! turn, EBNF first, and the first that reads the whole text and finds all its names is chosen. The
//! same text can be valid in two, so a reader notes its [doubts](Doubt), which are then weighed.

use super::attempt::{Attempt, Input, Progress};
use super::draft::{Doubt, Odds, Text};
use super::kind::Notation;
use super::link::Written;
use super::{foreign, readers};
use crate::grammar::error::Error;
use crate::grammar::expr::Expr;

/// ABNF's core rules, which a grammar in any other notation would have to define.
const CORE_RULES: [&str; 16] = [
    "ALPHA", "BIT", "CHAR", "CR", "CRLF", "CTL", "DIGIT", "DQUOTE", "HEXDIG", "HTAB", "LF", "LWSP", "OCTET",
    "SP", "VCHAR", "WSP",
];

pub fn read(input: &Input) -> Result<Written, Error> {
    let extension = input.file.as_ref().map(Text::extension).unwrap_or_default();
    let by_name = format!("the file's name ends in .{extension}");
    let chosen = |notation, reason: &str| input.attempt(notation).result.map(|it| because(it, reason));
    if extension == "abnf" {
        return chosen(Notation::Abnf, &by_name);
    }
    if input.file.as_ref().is_some_and(readers::is_rfc) {
        return chosen(Notation::Abnf, "the file is an RFC");
    }
    if is_strict_textbook(input) {
        return chosen(
            Notation::Textbook,
            "each left side is one capital and an arrow, and nothing is quoted",
        );
    }

    let ebnf = input.attempt(Notation::Ebnf);
    let named = match extension.as_str() {
        "gbnf" => Some(input.attempt(Notation::Gbnf)),
        "cfg" | "pcfg" | "fcfg" => Some(input.attempt(Notation::Nltk)),
        _ => None,
    };
    // A file of a parser generator may be valid EBNF too, but then it has none of that tool's marks.
    if (ebnf.result.is_err() || !ebnf.doubts.is_empty())
        && let Some(refusal) = input.file.as_ref().and_then(foreign::by_name)
    {
        return Err(refusal);
    }
    match (named, &ebnf.result) {
        (Some(Attempt { result: Ok(nltk), notation: Notation::Nltk, .. }), Ok(_)) if !is_of_words(&nltk) => {
            weigh_doubts(input, ebnf).map(with_warning_of_nltk)
        }
        (Some(Attempt { result: Ok(written), .. }), _) => Ok(because(written, &by_name)),
        // Without any terminal, `S ::= (S) S | ε` would be valid EBNF for the empty string.
        (_, Ok(written)) if !has_terminals(written) && may_be_textbook(input) => {
            chosen(Notation::Textbook, marks(Notation::Textbook)).or_else(|_| weigh_doubts(input, ebnf))
        }
        (_, Ok(written)) if looks_like_nltk(input, written) => {
            weigh_doubts(input, ebnf).map(with_warning_of_nltk)
        }
        (_, Ok(_)) => weigh_doubts(input, ebnf),
        (Some(Attempt { result: Err(error), notation: Notation::Gbnf, .. }), Err(_)) => Err(error),
        (named, Err(_)) => try_the_others(input, ebnf, named),
    }
}

fn because(written: Written, reason: &str) -> Written {
    Written { reason: reason.into(), ..written }
}

fn is_strict_textbook(input: &Input) -> bool {
    match &input.file {
        Some(file) => readers::fits_textbook_strictly(file),
        None => {
            let mut definitions = input.rules.iter().filter(|rule| input.defines(rule)).peekable();
            definitions.peek().is_some()
                && definitions.all(readers::fits_textbook_strictly)
                && input.rules.iter().all(|rule| input.defines(rule) || !readers::fits_textbook(rule))
        }
    }
}

/// Every node of the user's own rules.
fn own_nodes(written: &Written) -> impl Iterator<Item = &Expr> {
    written.rules.iter().filter(|rule| !rule.is_built_in).flat_map(|rule| rule.body.nodes())
}

fn has_terminals(written: &Written) -> bool {
    own_nodes(written).any(|node| match node {
        Expr::Rule(rule) => written.rules[*rule].is_built_in,
        other => matches!(other, Expr::Token(_)),
    })
}

fn terminals(written: &Written) -> impl Iterator<Item = &[Expr]> {
    own_nodes(written).filter_map(|node| if let Expr::Token(text) = node { Some(text.parts()) } else { None })
}

/// Whether some terminal is longer than a character, and none spells out the space between words.
fn is_of_words(written: &Written) -> bool {
    let is_space = |expr: &Expr| matches!(expr, Expr::Chars(set) if set.contains(' '.into()));
    let is_spaced = |text: &[Expr]| [text.first(), text.last()].into_iter().flatten().any(is_space);
    terminals(written).any(|text| text.len() > 1) && !terminals(written).any(is_spaced)
}

/// Whether rules that EBNF reads are those of a linguist: arrows, a start called S, and words.
fn looks_like_nltk(input: &Input, ebnf: &Written) -> bool {
    let is_letter = |expr: &Expr| matches!(expr, Expr::Chars(set) if set.chars().filter_map(char::from_u32).all(char::is_alphabetic));
    let is_word = |text: &&[Expr]| text.len() > 1 && text.iter().all(is_letter);
    ebnf.rules[ebnf.start].name == "S"
        && 2 * terminals(ebnf).filter(is_word).count() >= terminals(ebnf).count()
        && is_of_words(ebnf)
        && input.attempt(Notation::Nltk).result.is_ok()
}

fn with_warning_of_nltk(mut written: Written) -> Written {
    let warning = "the terminals are read with nothing between them: \
                   give --notation nltk for words with spaces, or --notation ebnf to keep this";
    written.warnings.push(written.error(warning.into()));
    written
}

/// Keeps a reading that has succeeded, or gives it up for one that its doubts point to.
fn weigh_doubts(input: &Input, attempt: Attempt) -> Result<Written, Error> {
    let Attempt { notation, result, mut doubts, .. } = attempt;
    let reason = if notation == Notation::Ebnf { "it has no marks of another" } else { marks(notation) };
    let mut written = because(result?, reason);
    doubts.sort_by_key(|doubt| doubt.odds);
    for Doubt { place, other, odds } in doubts {
        let mut warn = |advice: String| {
            written.warnings.push(Error { message: format!("{}: {advice}", place.message), ..place.clone() });
        };
        match (odds, input.attempt(other).result) {
            (Odds::Possible, Ok(_)) => {
                warn(format!(
                    "give {} for the other reading, or {} to keep this",
                    other.option(),
                    notation.option()
                ));
            }
            (Odds::Certain | Odds::Likely, Err(_)) => {
                warn(format!("give {} to see why the other reading fails", other.option()));
            }
            (_, Err(_)) => {}
            (_, Ok(mut instead)) => {
                if odds == Odds::Likely {
                    let message = format!(
                        "this is read as {}, and is valid {} too: give {} for that, or {} to keep this",
                        other.name(),
                        notation.name(),
                        notation.option(),
                        other.option()
                    );
                    instead.warnings.push(Error { message, ..place });
                }
                return Ok(because(instead, marks(other)));
            }
        }
    }
    Ok(written)
}

fn marks(notation: Notation) -> &'static str {
    match notation {
        Notation::W3c => "it has rule numbers, classes, #x, /* */ or the - operator",
        Notation::Iso => "it has commas, [options], {repeats}, (* *) or closing full stops",
        Notation::Abnf => "it has /, 1*, %x, [options], ; comments or core rules",
        Notation::Gbnf => "it has ::= with classes, and a root or backslash escapes",
        Notation::Nltk => "it has %start",
        _ => "its rules have arrows, and nothing is quoted",
    }
}

/// EBNF has failed. If all else does, the mistake is that of the attempt that got furthest.
fn try_the_others(input: &Input, ebnf: Attempt, named: Option<Attempt>) -> Result<Written, Error> {
    let candidates = candidates(input, &ebnf);
    let mut best = named.filter(|named| named.progress >= ebnf.progress).unwrap_or(ebnf);
    for notation in candidates {
        let attempt = input.attempt(notation);
        if attempt.result.is_ok() {
            return weigh_doubts(input, attempt);
        }
        // Little else fits the textbook's notation, so its complaint is the one that helps.
        if attempt.progress > best.progress || notation == Notation::Textbook {
            best = attempt;
        }
    }
    if best.progress != Progress::Parsed
        && let Some(refusal) = input.main_texts().iter().find_map(foreign::by_looks)
    {
        return Err(refusal);
    }
    if best.progress != Progress::Parsed
        && let Some(text) = input.main_texts().iter().find(|text| readers::looks_like_pda(text))
    {
        return Err(text.error(0, "this looks like a pushdown automaton: give --notation pda"));
    }
    // A title above a textbook's rules stops every reader in the first line.
    if best.progress == Progress::InFile(0) && input.file.as_ref().is_some_and(readers::has_textbook_rules) {
        best = Some(input.attempt(Notation::Textbook)).filter(|it| it.result.is_err()).unwrap_or(best);
    }
    best.result.map_err(|error| match best.notation {
        Notation::Ebnf => error,
        other => Error { message: format!("{} (read in {} notation)", error.message, other.name()), ..error },
    })
}

/// Whether something like `[a-z]` is there, which no textbook means as five terminals.
fn has_class(text: &Text) -> bool {
    text.bytes.windows(4).any(|bytes| matches!(bytes, [b'[', from, b'-', _] if from.is_ascii_alphanumeric()))
}

/// The notations that are worth an attempt, in order.
fn candidates(input: &Input, ebnf: &Attempt) -> Vec<Notation> {
    let texts = input.main_texts();
    let has = |part: &str| texts.iter().any(|text| text.contains(part));
    let has_line = |wanted: fn(&str) -> bool| texts.iter().flat_map(Text::lines).any(|line| wanted(&line));
    let mut candidates = Vec::new();
    if ebnf.progress == Progress::Parsed && ebnf.doubts.is_empty() {
        // Only a name is missing. A more lenient notation must not pass over a slip of the pen.
        let lacks = |name: &&str| {
            ebnf.result.as_ref().is_err_and(|error| error.message.contains(&format!("\"{name}\"")))
        };
        candidates.extend(CORE_RULES.iter().any(lacks).then_some(Notation::Abnf));
    } else {
        let has_root =
            has_line(|line| line.strip_prefix("root").is_some_and(|rest| rest.trim().starts_with("::=")));
        candidates.extend((has_root && !has("#x")).then_some(Notation::Gbnf));
        candidates.extend(has("::=").then_some(Notation::W3c));
        // A semicolon ends a rule in one of these, and starts a comment in the other.
        let closes_rules = has_line(|line| line.ends_with(';') && !line.starts_with(';'));
        let pair = [Notation::Iso, Notation::Abnf];
        candidates.extend(if closes_rules { pair } else { [pair[1], pair[0]] });
        // Without `::=`, brackets are taken for a class only if they hold a range.
        candidates
            .extend((!has("::=") && (has("#x") || texts.iter().any(has_class))).then_some(Notation::W3c));
        candidates.extend((has("::=") && !has_root && !has("#x")).then_some(Notation::Gbnf));
        candidates.extend(
            has_line(|line| line.starts_with("%start") || line.starts_with("% start"))
                .then_some(Notation::Nltk),
        );
    }
    candidates.extend(may_be_textbook(input).then_some(Notation::Textbook));
    candidates
}

fn may_be_textbook(input: &Input) -> bool {
    let texts = input.main_texts();
    let is_definition =
        |text: &&Text| input.file.is_some() || input.defines(text) || readers::fits_textbook(text);
    readers::is_typed_textbook(&Vec::from_iter(texts.iter().filter(is_definition)))
        && !texts.iter().any(has_class)
}
