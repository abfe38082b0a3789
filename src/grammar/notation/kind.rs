//! The list of notations, and what each is called.

/// The way in which a grammar is written.
///
/// ```
/// let bits = kgrep::GrammarBuilder::new("root ::= [01]+").notation(kgrep::Notation::Gbnf).build()?;
/// assert!(bits.is_match("0110")?);
/// # Ok::<(), kgrep::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notation {
    /// Named rules, quoted text and regular operators: `list = "[" (item ("," item)*)? "]" ;`.
    Ebnf,
    /// Capitals are variables and all else is a terminal: `S -> ε | SS | (S)`.
    Textbook,
    /// The notation of Internet standards, RFC 5234 and RFC 7405: `pair = key "=" 1*DIGIT`.
    Abnf,
    /// That of the XML, XPath and SPARQL recommendations: `[4] Name ::= [a-z#xB7]+ - 'xml'`.
    W3c,
    /// ISO 14977 and its variants: `number = [ "-" ], digit, { digit } ;`.
    Iso,
    /// That of llama.cpp: `root ::= [01]+ ("," [01]+)*`.
    Gbnf,
    /// That of NLTK, whose terminals are words: `NP -> Det N [0.6] | 'I' [0.4]`.
    Nltk,
    /// A pushdown automaton, a transition on each line: `p -> q  a, X -> YX`.
    Pda,
}

impl Notation {
    /// What a sentence calls it.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Ebnf => "EBNF",
            Self::Textbook => "textbook",
            Self::Abnf => "ABNF",
            Self::W3c => "W3C",
            Self::Iso => "ISO",
            Self::Gbnf => "GBNF",
            Self::Nltk => "NLTK",
            Self::Pda => "PDA",
        }
    }

    /// The option that asks for it.
    pub(super) fn option(self) -> String {
        format!("--notation {}", self.name().to_ascii_lowercase())
    }
}
