//! Rules as a notation's reader leaves them, before their names are looked up.

use super::kind::Notation;
use crate::grammar::error::Error;
use crate::grammar::expr::Expr;
use foldhash::HashMap;

/// A file or a rule, with each CRLF made LF.
pub struct Text {
    pub name: String,
    pub bytes: Vec<u8>,
}

impl Text {
    pub fn new(name: &str, bytes: &[u8]) -> Self {
        let kept = (0..bytes.len()).filter(|&at| !bytes[at..].starts_with(b"\r\n"));
        let bytes = kept.map(|at| bytes[at]).collect();
        Self { name: name.to_owned(), bytes }
    }

    pub fn error(&self, offset: usize, message: impl Into<String>) -> Error {
        Error::new(&self.name, &self.bytes, offset, message)
    }

    pub fn contains(&self, part: &str) -> bool {
        memchr::memmem::find(&self.bytes, part.as_bytes()).is_some()
    }

    /// As far as it is UTF-8.
    pub fn part(&self, range: std::ops::Range<usize>) -> &str {
        self.bytes[range].utf8_chunks().next().map_or("", |chunk| chunk.valid())
    }

    /// Whether a line seems to open a rule for this name.
    pub fn defines(&self, name: &str) -> bool {
        let opens_rule = |line: &[u8]| {
            let after_name =
                line.trim_ascii_start().strip_prefix(name.as_bytes()).map(<[u8]>::trim_ascii_start);
            after_name.is_some_and(|rest| {
                ["=", "::=", "->", "→"].iter().any(|sign| rest.starts_with(sign.as_bytes()))
            })
        };
        !name.is_empty() && self.bytes.split(|&byte| byte == b'\n').any(opens_rule)
    }

    /// The lines that are not blank, trimmed.
    pub fn lines(&self) -> Vec<String> {
        let text = String::from_utf8_lossy(&self.bytes);
        text.lines().map(str::trim).filter(|line| !line.is_empty()).map(str::to_owned).collect()
    }

    /// In lower case, and empty if there is none.
    pub fn extension(&self) -> String {
        self.name.rsplit_once('.').map_or(String::new(), |(_, extension)| extension.to_ascii_lowercase())
    }
}

/// Here `Expr::Rule` is an index into `mentions`.
#[derive(Default)]
pub struct Draft<'t> {
    /// All the texts that make up the grammar, for a reader that must look ahead for names.
    pub texts: Vec<&'t Text>,
    pub definitions: Vec<Definition<'t>>,
    /// The rules whose left side is longer than one variable.
    pub long_rules: Vec<LongRule<'t>>,
    pub mentions: Vec<Name<'t>>,
    pub differences: Vec<Difference>,
    /// What may stand between two terminals, any number of times.
    pub skips: Vec<(Expr, Spelled)>,
    /// Something to skip must stand there.
    pub needs_gaps: bool,
    /// A blank that may also stand around a whole text, as the line end after a document does.
    pub padding: Option<Expr>,
    /// The file's own choice of a start, if it is not the first rule.
    pub start: Option<Expr>,
    /// A standard may name rules of another. That is a mistake only if the search needs them.
    pub borrows_names: bool,
    pub doubts: Vec<Doubt>,
    pub warnings: Vec<Error>,
    /// The end of the last symbol that was read. Of two failed readings, the better got further.
    pub progress: usize,
}

impl<'t> Draft<'t> {
    /// Adds rules of which a later one replaces an earlier of its name, and takes its place.
    pub fn add_replacing(&mut self, definitions: Vec<Definition<'t>>) {
        let mut places: HashMap<String, usize> = HashMap::default();
        for definition in definitions {
            let place = *places.entry(definition.name.spelling.clone()).or_insert(self.definitions.len());
            match self.definitions.get_mut(place) {
                Some(earlier) => *earlier = definition,
                None => self.definitions.push(definition),
            }
        }
    }
}

pub struct Definition<'t> {
    /// The spelling is empty for an expression without a left side.
    pub name: Name<'t>,
    pub body: Expr,
    pub spelled: Spelled,
    /// Nothing is skipped inside it.
    pub is_token: bool,
}

pub struct LongRule<'t> {
    pub left: Expr,
    /// Its name is that of a variable on the left, and points at the rule.
    pub definition: Definition<'t>,
}

/// The strings of `left` that are not in `right`.
pub struct Difference {
    pub left: Expr,
    pub right: Expr,
}

#[derive(Clone)]
pub struct Name<'t> {
    pub spelling: String,
    pub kind: NameKind,
    pub text: &'t Text,
    pub offset: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum NameKind {
    Exact,
    /// ABNF ignores the case of a name.
    Caseless,
    /// The left side of ABNF's `=/`, which may add to a core rule.
    Incremental,
    /// Words for people, which are a mistake only if they name no rule and the search needs them.
    Prose,
    /// No name, but the place of a minus sign, with an index into [`Draft::differences`].
    Difference(usize),
}

impl Name<'_> {
    pub fn error(&self, message: impl Into<String>) -> Error {
        self.text.error(self.offset, message)
    }
}

/// A place that another notation reads otherwise.
#[derive(Clone)]
pub struct Doubt {
    /// Its message says how the place was read here.
    pub place: Error,
    pub other: Notation,
    pub odds: Odds,
}

/// How likely it is that the other notation is meant. It is chosen only if it reads the whole text.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Odds {
    /// Nobody means this reading. If the other fails, there is a warning.
    Certain,
    /// The other does not succeed by chance, so it is chosen without a word.
    IfItReads,
    /// The other is chosen, with a warning. If it fails, there is one too.
    Likely,
    /// This reading stays, with a warning.
    Possible,
}

/// Which notable characters a rule spells out.
#[derive(Clone, Copy, Default)]
pub struct Spelled {
    pub cr: bool,
    pub capital: bool,
}

impl std::ops::BitOrAssign for Spelled {
    fn bitor_assign(&mut self, other: Self) {
        self.cr |= other.cr;
        self.capital |= other.capital;
    }
}
