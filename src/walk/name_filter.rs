//! GNU grep's `--include` and `--exclude`: shell wildcards, in which `*` also matches `/`.

use crate::syntax::{CharSet, Encoding, wildcard_bracket};

#[derive(Default)]
pub struct NameFilter {
    /// Each with whether it includes.
    rules: Vec<(Vec<Token>, bool)>,
    encoding: Encoding,
}

enum Token {
    Star,
    One(CharSet),
}

impl NameFilter {
    pub fn new<'w>(rules: impl IntoIterator<Item = (&'w [u8], bool)>, encoding: Encoding) -> Self {
        Self {
            rules: rules
                .into_iter()
                .map(|(wildcard, includes)| (tokens(wildcard, encoding), includes))
                .collect(),
            encoding,
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.rules.is_empty()
    }

    /// The last rule that matches decides. If none does, the first rule's opposite.
    pub(super) fn admits(&self, name: &[u8]) -> bool {
        self.decide(|tokens| self.matches(tokens, name))
    }

    /// For an operand, a rule may match the whole path or any tail of it that follows a slash.
    pub(super) fn admits_operand(&self, path: &[u8]) -> bool {
        let tails = || std::iter::once(0).chain(memchr::memchr_iter(b'/', path).map(|slash| slash + 1));
        self.decide(|tokens| tails().any(|start| self.matches(tokens, &path[start..])))
    }

    fn decide(&self, matches: impl Fn(&[Token]) -> bool) -> bool {
        match self.rules.iter().rfind(|rule| matches(&rule.0)) {
            Some(rule) => rule.1,
            None => self.rules.first().is_none_or(|rule| !rule.1),
        }
    }

    /// Only the last star ever needs to take more, so this is at worst quadratic.
    fn matches(&self, tokens: &[Token], name: &[u8]) -> bool {
        let mut token = 0;
        let mut at = 0;
        // The last star, and where its match would end if it took one more character.
        let mut retry = None;
        loop {
            let (c, len) = self.encoding.char_at(name, at);
            match (tokens.get(token), retry) {
                (None, _) if len == 0 => return true,
                (Some(Token::Star), _) => {
                    retry = (len > 0).then_some((token, at + len));
                    token += 1;
                }
                (Some(Token::One(set)), _) if set.contains(c) => {
                    token += 1;
                    at += len;
                }
                (_, Some(star)) => (token, at) = star,
                (_, None) => return false,
            }
        }
    }
}

fn tokens(wildcard: &[u8], encoding: Encoding) -> Vec<Token> {
    let mut tokens = Vec::new();
    let mut at = 0;
    while at < wildcard.len() {
        let escape = usize::from(wildcard[at] == b'\\' && at + 1 < wildcard.len());
        let (c, len) = encoding.char_at(wildcard, at + escape);
        let (token, len) = match wildcard[at] {
            b'*' => (Token::Star, 1),
            b'?' => (Token::One(CharSet::everything()), 1),
            b'[' if let Some((set, len)) = wildcard_bracket(&wildcard[at..], encoding) => {
                (Token::One(set), len)
            }
            _ => (Token::One(CharSet::single(c)), escape + len),
        };
        tokens.push(token);
        at += len;
    }
    tokens
}
