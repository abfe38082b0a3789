//! Reads a replacement, such as that of `--replace`, into pieces: text, and references to the parts of a match.

pub enum Piece {
    Text(Vec<u8>),
    /// Group 0 is the whole match.
    Group(usize),
    /// A group that is written `$$$NAME`. If it is empty, so is a comma beside it.
    List(usize),
}

/// What the groups of a match are.
#[derive(Clone, Copy)]
pub enum Groups<'g> {
    /// A pattern's, which have numbers and may have names.
    Numbered,
    /// A grammar's rules.
    Rules,
    /// The holes of this code.
    Holes(&'g [u8]),
}

/// A mistake in a template.
#[derive(Debug)]
pub struct Mistake {
    pub offset: usize,
    pub message: String,
}

/// `names` has an entry for each group from 1 on.
pub fn parse(text: &[u8], names: &[Option<String>], groups: Groups) -> Result<Vec<Piece>, Mistake> {
    let mut pieces = Vec::new();
    let mut literal = Vec::new();
    let mut at = 0;
    while let Some(len) = memchr::memchr(b'$', &text[at..]) {
        literal.extend_from_slice(&text[at..at + len]);
        at += len;
        let mistake = |message| Mistake { offset: at, message };
        let (piece, len) = after_dollar(&text[at..], names, groups).map_err(mistake)?;
        match piece {
            Piece::Text(text) => literal.extend(text),
            group => pieces.extend([Piece::Text(std::mem::take(&mut literal)), group]),
        }
        at += len;
    }
    literal.extend_from_slice(&text[at..]);
    pieces.push(Piece::Text(literal));
    Ok(pieces)
}

/// Reads one piece from a text that starts with `$`, and returns its length too.
fn after_dollar(text: &[u8], names: &[Option<String>], groups: Groups) -> Result<(Piece, usize), String> {
    let run_from = |start: usize, test: fn(&u8) -> bool| {
        &text[start..start + text[start..].iter().take_while(|byte| test(byte)).count()]
    };
    let is_in_name = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_';
    let number = |name| group_number(&String::from_utf8_lossy(name), names, groups);
    match (text, groups) {
        ([_, b'$', b'$', ..], Groups::Holes(_)) => match run_from(3, is_in_name) {
            [] => Err("$$$ needs a name, here and in the pattern, such as $$$REST".into()),
            name => Ok((Piece::List(number(name)?), 3 + name.len())),
        },
        ([_, b'$', ..], _) => Ok((Piece::Text(b"$".into()), 2)),
        ([_, b'{', ..], _) => {
            let close = memchr::memchr(b'}', text).ok_or("this ${ is never closed")?;
            Ok((Piece::Group(number(&text[2..close])?), close + 1))
        }
        ([_, b'0'..=b'9', ..], _) => {
            let digits = run_from(1, u8::is_ascii_digit);
            Ok((Piece::Group(number(digits)?), 1 + digits.len()))
        }
        ([_, first, ..], _) if is_in_name(first) => {
            let name = run_from(1, is_in_name);
            let word = &text[..1 + name.len()];
            match (number(name), groups) {
                // PHP's `$this` is code in the pattern, and so it is here.
                (Err(_), Groups::Holes(code)) if is_code_in(word, code) => {
                    Ok((Piece::Text(word.into()), word.len()))
                }
                (number, _) => Ok((Piece::Group(number?), word.len())),
            }
        }
        _ => Ok((Piece::Text(b"$".into()), 1)),
    }
}

fn is_code_in(word: &[u8], code: &[u8]) -> bool {
    let mut words = code.split(|&byte| !(byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'$'));
    word.iter().any(u8::is_ascii_lowercase) && words.any(|known| known == word)
}

pub fn group_number(reference: &str, names: &[Option<String>], groups: Groups) -> Result<usize, String> {
    let (highest, lack) = match groups {
        Groups::Numbered => (names.len(), "the pattern has no group"),
        Groups::Rules => (0, "the grammar uses no rule named"),
        Groups::Holes(_) => (0, "the pattern has no hole named"),
    };
    let by_number = reference.parse().ok().filter(|&number| number <= highest);
    let by_name = || Some(names.iter().position(|name| name.as_deref() == Some(reference))? + 1);
    by_number.or_else(by_name).ok_or_else(|| format!("{lack} {reference}; write $$ for a dollar sign"))
}
