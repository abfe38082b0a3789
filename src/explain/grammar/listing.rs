//! Productions as text that kgrep reads back: in the textbook's notation if the grammar came in it
//! and still fits it, else in EBNF.

use crate::explain::quote::{printable, quoted};
use crate::explain::{Form, write_ere};
use crate::grammar::{Cfg, Grammar, Notation, Symbol, is_plain_in_textbook};
use crate::syntax::{Ast, Char, CharSet, Encoding};
use foldhash::{HashMap, HashSet};
use serde_json::{Value, json};

/// How the symbols of one [`Cfg`] are spelled.
pub struct Listing {
    pub names: Vec<String>,
    terminals: HashMap<CharSet, String>,
    is_textbook: bool,
}

impl Listing {
    pub fn new(cfg: &Cfg, grammar: &Grammar) -> Self {
        let symbols = cfg.each().flat_map(|(_, side)| side);
        let sets: HashSet<&CharSet> = symbols.filter_map(Symbol::terminal).collect();
        if grammar.written().notation == Notation::Textbook
            && let Some(listing) = Self::in_textbook(cfg, grammar, &sets)
        {
            return listing;
        }
        Self::in_ebnf(cfg, &sets, grammar.options().encoding)
    }

    /// Fails if the capitals run out, or a terminal would need quotes.
    fn in_textbook(cfg: &Cfg, grammar: &Grammar, sets: &HashSet<&CharSet>) -> Option<Self> {
        let encoding = grammar.options().encoding;
        let terminals = sets.iter().map(|&set| Some((set.clone(), bare(set, encoding)?.into())));
        // A letter that the author used for a rule now gone would mislead.
        let is_free = |letter: &String| grammar.written().rules.iter().all(|rule| rule.name != *letter);
        let is_capital = |name: &str| name.strip_prefix(char::is_uppercase) == Some("");
        let names = names(cfg, is_capital, ('A'..='Z').rev().map(String::from).filter(is_free))?;
        let listing = Self { names, terminals: terminals.collect::<Option<_>>()?, is_textbook: true };
        // The terminals e, p and s in a row would be read back as ε.
        let is_plain = |side: &[Symbol]| side.is_empty() || is_plain_in_textbook(&listing.side(side));
        cfg.each().all(|(_, side)| is_plain(side)).then_some(listing)
    }

    fn in_ebnf(cfg: &Cfg, sets: &HashSet<&CharSet>, encoding: Encoding) -> Self {
        let is_visible = |name: &str| name.chars().all(|c| printable(c.into(), Encoding::Utf8).is_some());
        let names = names(cfg, is_visible, (1..).map(|number| format!("X{number}")));
        Self {
            names: names.into_iter().flatten().map(bracketed_if_odd).collect(),
            terminals: sets.iter().map(|&set| (set.clone(), delimited(set, encoding))).collect(),
            is_textbook: false,
        }
    }

    pub fn symbol(&self, symbol: &Symbol) -> &str {
        match symbol {
            Symbol::Terminal(set) => &self.terminals[set],
            Symbol::Variable(variable) => &self.names[*variable],
        }
    }

    /// Symbols in a row, or `ε` for none.
    pub fn join(&self, symbols: &[&str]) -> String {
        if symbols.is_empty() { "ε".into() } else { symbols.join(if self.is_textbook { "" } else { " " }) }
    }

    fn side(&self, side: &[Symbol]) -> String {
        self.join(&Vec::from_iter(side.iter().map(|symbol| self.symbol(symbol))))
    }

    pub fn write(&self, cfg: &Cfg, form: Form) -> String {
        if form == Form::Json {
            return self.json(cfg);
        }
        let width = self.names.iter().map(|name| name.chars().count()).max().unwrap_or(0).min(24);
        let mut out = String::new();
        for (name, sides) in self.names.iter().zip(&cfg.productions) {
            // No notation has a rule without alternatives, but this one derives nothing either.
            let sides = if sides.is_empty() {
                vec![self.join(&[name, name])]
            } else {
                sides.iter().map(|side| self.side(side)).collect()
            };
            out += &match self.is_textbook {
                true => format!("{name} -> {}\n", sides.join(" | ")),
                false => format!("{name:width$} = {} ;\n", sides.join(" | ")),
            };
        }
        out
    }

    fn json(&self, cfg: &Cfg) -> String {
        let tagged = |symbol: &Symbol| match symbol {
            Symbol::Terminal(_) => json!({ "terminal": self.symbol(symbol) }),
            Symbol::Variable(_) => json!({ "variable": self.symbol(symbol) }),
        };
        let rule = |(left, side): (usize, &[Symbol])| {
            json!({ "left": self.names[left], "right": Value::from_iter(side.iter().map(tagged)) })
                .to_string()
        };
        let start = json!(self.names[cfg.start]);
        let rules = cfg.each().map(rule).collect::<Vec<_>>();
        format!("{{\"start\":{start},\"rules\":[{}]}}\n", rules.join(","))
    }
}

/// Each variable's own name if it is `usable` and not taken, else the next free one of `fresh`.
fn names(
    cfg: &Cfg,
    usable: impl Fn(&str) -> bool,
    fresh: impl Iterator<Item = String>,
) -> Option<Vec<String>> {
    let mut taken = HashSet::default();
    let own = cfg.names.iter().map(|name| name.as_ref().filter(|&name| usable(name) && taken.insert(name)));
    let own: Vec<Option<&String>> = own.collect();
    let mut fresh = fresh.filter(|name| !taken.contains(name));
    own.into_iter().map(|name| name.cloned().or_else(|| fresh.next())).collect()
}

fn bracketed_if_odd(name: String) -> String {
    let is_plain = name.starts_with(char::is_alphabetic)
        && name.chars().all(|c| c.is_alphanumeric() || "_-".contains(c));
    if is_plain { name } else { format!("<{name}>") }
}

fn only_member(set: &CharSet) -> Option<Char> {
    set.chars().next().filter(|_| set.len() == 1)
}

/// The terminal in the textbook's notation, if it can mean nothing else there.
fn bare(set: &CharSet, encoding: Encoding) -> Option<char> {
    let c = printable(only_member(set)?, encoding)?;
    (!c.is_uppercase() && !c.is_whitespace() && !"|\"'[εϵλ".contains(c)).then_some(c)
}

/// The terminal in EBNF.
fn delimited(set: &CharSet, encoding: Encoding) -> String {
    if let Some(c) = only_member(set).filter(|&c| CharSet::valid(encoding).contains(c)) {
        let mut bytes = Vec::new();
        encoding.push(c, &mut bytes);
        return quoted(bytes, encoding);
    }
    let ere = |set: CharSet| write_ere(&Ast::class(set), encoding);
    match ere(set.clone()) {
        whole if whole.contains('/') && set.contains('/'.into()) => {
            format!(r"/\/|{}/", ere(set.minus(&CharSet::single('/'.into()))))
        }
        whole => format!("/{whole}/"),
    }
}
