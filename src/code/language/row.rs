//! The parts of a language's row.

#[derive(Debug)]
pub struct Language {
    /// What a sentence calls it.
    pub name: &'static str,
    /// The names that `--lang` takes for it.
    pub types: &'static [&'static str],
    /// The endings of its files' names, each from a dot on, and whole names.
    pub files: &'static [&'static str],
    /// Comments are tried before strings, and each list in order, so a longer opening goes first.
    pub comments: &'static [Comment],
    pub strings: &'static [Quote],
    /// A file is text up to this mark, if it has one.
    pub code_starts_at: Option<&'static str>,

    /// The words that name nothing, beyond `if`, `else`, `for`, `while` and `return`.
    pub keywords: &'static [&'static str],
    /// What a name may start with, beyond letters, `_` and `$`.
    pub name_starts: &'static str,
    /// What a name may end with, as in Ruby's `empty?`.
    pub name_ends: &'static str,
    /// The operators that select a member.
    pub members: &'static [&'static str],
    /// The operators that follow an operand.
    pub postfixes: &'static [&'static str],
    /// Infix operators that C lacks, or that bind otherwise than there.
    pub infixes: &'static [(&'static str, Level)],
    /// What opens and what closes a closure's parameters, whose commas separate no arguments.
    pub parameters: Option<(&'static str, &'static str)>,

    /// As in C: conditions stand in parentheses, `(T)x` is a cast, and `&` binds looser than `==`.
    pub follows_c: bool,
    /// As in `int f(void)`.
    pub types_precede_names: bool,
    /// As in `class C { f(a) {…} }`, where only the body shows that `f(a)` is no call.
    pub has_bare_methods: bool,
    /// A line that starts with `#` is a statement of its own.
    pub has_directives: bool,
    /// As in `1'000'000`.
    pub has_quotes_in_numbers: bool,
    /// As in `Map<K, V>`.
    pub has_generics: bool,
    /// As in `a, b = b, a`.
    pub has_bare_tuples: bool,
    /// `$_GET` is a variable, and so no hole.
    pub has_dollar_variables: bool,
    pub lines_end_statements: bool,
    pub indents_blocks: bool,
}

impl Language {
    pub fn is_keyword(&self, word: &[u8]) -> bool {
        matches!(word, b"if" | b"else" | b"for" | b"while" | b"return")
            || self.keywords.iter().any(|keyword| keyword.as_bytes() == word)
    }
}

/// How tightly an operator binds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Level(u8);

impl Level {
    /// Of a word such as `return`, which takes all that follows.
    pub const STATEMENT: Self = Self(0);
    pub const ASSIGNMENT: Self = Self(1);
    pub const TUPLE: Self = Self(2);
    pub const CONDITIONAL: Self = Self(3);
    pub const RANGE: Self = Self(4);
    pub const OR: Self = Self(5);
    pub const AND: Self = Self(6);
    pub const NOT: Self = Self(7);
    /// C's `|`. Its `^` and `&` take the next two levels.
    pub const LOOSE_BITS: Self = Self(8);
    pub const EQUALITY: Self = Self(11);
    pub const ORDER: Self = Self(12);
    /// The same three operators in most later languages.
    pub const TIGHT_BITS: Self = Self(13);
    pub const SHIFT: Self = Self(16);
    pub const SUM: Self = Self(17);
    pub const PRODUCT: Self = Self(18);
    pub const POWER: Self = Self(19);
    pub const CAST: Self = Self(20);
    pub const PREFIX: Self = Self(21);

    pub fn tighter(self) -> Self {
        Self(self.0 + 1)
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Comment {
    /// To the end of the line.
    Line(&'static str),
    /// The same, and on after a backslash there.
    ContinuedLine(&'static str),
    /// The same, but only at the start of a word: the shell's `#`.
    LineAtWord(&'static str),
    /// The same, unless the second text follows the first: PHP's `#`, but not `#[`.
    LineUnless(&'static str, &'static str),
    Block(&'static str, &'static str),
    NestedBlock(&'static str, &'static str),
    /// Both marks start a line: Ruby's `=begin` and `=end`.
    BlockOfLines(&'static str, &'static str),
    /// This, and then Lua's `[==[ … ]==]`.
    LongBracket(&'static str),
}

impl Comment {
    pub fn opening(self) -> &'static str {
        match self {
            Self::Line(open)
            | Self::ContinuedLine(open)
            | Self::LineAtWord(open)
            | Self::LineUnless(open, _)
            | Self::Block(open, _)
            | Self::NestedBlock(open, _)
            | Self::BlockOfLines(open, _)
            | Self::LongBracket(open) => open,
        }
    }
}

/// One kind of string, character or regex literal.
#[derive(Clone, Copy, Debug)]
pub struct Quote {
    /// The words that may stand before it, in either case. `""` lets it stand alone.
    pub prefixes: &'static [&'static str],
    pub open: &'static str,
    pub delimiter: Delimiter,
    pub escape: Escape,
    pub lines: Lines,
    /// What opens code inside it. The bracket in this text says what closes the code. A lone `{` is
    /// a format string's: `{{` is text, and so is what follows a `:`.
    pub interpolation: Option<&'static str>,
}

/// How a literal's end is found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Delimiter {
    Fixed(&'static str),
    /// This mark, or else the end of the file: the markup after PHP's `?>`.
    FixedOrEnd(&'static str),
    /// One character or escape between single quotes. Any other `'` is a lifetime's or a label's.
    Character,
    /// `##"…"##`, with any number of `#`.
    Hashes,
    /// Three or more `"`, and as many again.
    Quotes,
    /// C++'s `"tag(…)tag"`.
    Tagged,
    /// Lua's `[==[…]==]`.
    LongBracket,
    /// SQL's `$tag$…$tag$`.
    Dollars,
    /// `/…/flags`, where an operand is expected.
    Regex,
    /// Ruby's `%w(…)`, where an operand is expected.
    Percent,
    /// `<<TAG`. The text runs from the next line to one that starts with the tag.
    HereDocument,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Escape {
    Backslash,
    /// The closing quote, written twice.
    Doubled,
    None,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lines {
    One,
    Many,
}

impl Quote {
    /// On one line, with backslash escapes, and closed as it is opened.
    pub const fn new(open: &'static str) -> Self {
        Self {
            prefixes: &[""],
            open,
            delimiter: Delimiter::Fixed(open),
            escape: Escape::Backslash,
            lines: Lines::One,
            interpolation: None,
        }
    }

    /// On any number of lines, without escapes.
    pub const fn raw(open: &'static str) -> Self {
        Self { escape: Escape::None, ..Self::new(open).multiline() }
    }

    pub const fn multiline(self) -> Self {
        Self { lines: Lines::Many, ..self }
    }

    pub const fn after(self, prefixes: &'static [&'static str]) -> Self {
        Self { prefixes, ..self }
    }

    pub const fn until(self, delimiter: Delimiter) -> Self {
        Self { delimiter, ..self }
    }

    pub const fn doubling(self) -> Self {
        Self { escape: Escape::Doubled, ..self }
    }

    pub const fn with_code(self, opening: &'static str) -> Self {
        Self { interpolation: Some(opening), ..self }
    }
}
