//! Context-sensitive grammars: a left side may be any string, and no rule shrinks.
//!
//! A derivation of a word then never passes through a longer form, so there are finitely many forms to
//! try, and [`search`] tries them. There may be exponentially many, so two [`filters`] come first.

mod filters;
mod production;
mod search;
#[cfg(test)]
mod tests;

use super::error::Error;
use super::expr::{Expr, RuleId};
use super::notation::{Rewrite, Written};
use crate::automata::{Budget, OverBudget, Span};
use crate::syntax::{Char, CharSet, Look, Options};
use filters::{Neighbours, Weights};
use production::{MAX_SYMBOLS, Production, Symbol};
use search::Derivations;

#[derive(Debug)]
pub struct Sensitive {
    /// Each terminal's symbol and its characters, which are several under `-i`.
    terminals: Vec<(Symbol, CharSet)>,
    start: Symbol,
    has_empty: bool,
    neighbours: Neighbours,
    weights: Weights,
    derivations: Derivations,
    options: Options,
}

/// Numbers for the terminals and variables, in order of appearance.
#[derive(Default)]
struct Symbols(Vec<Expr>);

impl Symbols {
    fn of_rule(&mut self, rule: RuleId) -> Result<Symbol, String> {
        self.number(&Expr::Rule(rule))
    }

    fn number(&mut self, leaf: &Expr) -> Result<Symbol, String> {
        let known = self.0.iter().position(|known| known == leaf);
        if known.is_none() && self.0.len() == MAX_SYMBOLS {
            return Err(format!(
                "a context-sensitive grammar may have at most {MAX_SYMBOLS} different symbols"
            ));
        }
        self.0.extend(known.is_none().then(|| leaf.clone()));
        Ok(known.unwrap_or(self.0.len() - 1) as Symbol)
    }

    fn row(&mut self, expr: &Expr) -> Result<Vec<Symbol>, String> {
        let mut row = Vec::new();
        for part in expr.parts() {
            match part {
                Expr::Weight(_) => {}
                Expr::Rule(_) | Expr::Chars(_) => row.push(self.number(part)?),
                // Of a letter's canonical forms, the composed one is first.
                Expr::Token(text) => row.extend(self.row(&text.branches()[0])?),
                _ => return Err("a context-sensitive grammar has only plain rules, without operators".into()),
            }
        }
        Ok(row)
    }
}

impl Sensitive {
    pub fn new(written: &Written, options: &Options) -> Result<Self, Error> {
        let mut symbols = Symbols::default();
        let start = symbols.of_rule(written.start).map_err(|message| written.error(message))?;
        let start_recurs =
            written.rewrites.iter().flat_map(|rule| rule.right.rules()).any(|rule| rule == written.start);
        let mut productions = Vec::new();
        let mut has_empty = false;
        for Rewrite { left, right, place } in &written.rewrites {
            let blame = |message: String| Error { message, ..place.clone() };
            let left = symbols.row(left).map_err(blame)?;
            for branch in right.branches() {
                let right = symbols.row(branch).map_err(blame)?;
                if right.is_empty() && left == [start] && !start_recurs {
                    has_empty = true;
                } else if right.len() < left.len() {
                    return Err(blame(
                        "this rule shrinks: where a left side is longer than one variable, no right side may be \
                         shorter than its left, except ε for a start that no right side names"
                            .into(),
                    ));
                } else {
                    productions.push(Production { left: left.clone(), right });
                }
            }
        }
        let as_terminal = |(symbol, leaf): (Symbol, &Expr)| match leaf {
            Expr::Chars(set) => Some((symbol, set.clone())),
            _ => None,
        };
        let terminals: Vec<_> = (0..).zip(&symbols.0).filter_map(as_terminal).collect();
        let is_terminal: Vec<bool> = symbols.0.iter().map(|leaf| matches!(leaf, Expr::Chars(_))).collect();
        Ok(Self {
            terminals,
            start,
            has_empty,
            neighbours: Neighbours::new(&[start], &productions, is_terminal.len()).0,
            weights: Weights::new(&productions, is_terminal.len()),
            derivations: Derivations::new(productions, is_terminal),
            options: *options,
        })
    }

    /// A regular superset: any run of terminals, of which the first and the last can stand there.
    pub fn superset(&self) -> Expr {
        let any_of = |wanted: &dyn Fn(Symbol) -> bool| {
            let sets = self.terminals.iter().filter(|(symbol, _)| wanted(*symbol));
            Expr::chars(CharSet::new(sets.flat_map(|(_, set)| set.ranges()).copied()))
        };
        let first = any_of(&|symbol| self.neighbours.may_open(symbol));
        let last = any_of(&|symbol| self.neighbours.may_close(symbol));
        let alone = any_of(&|symbol| self.neighbours.may_open(symbol) && self.neighbours.may_close(symbol));
        let longer = Expr::sequence([first, any_of(&|_| true).star(), last]);
        Expr::choice([longer, alone].into_iter().chain(self.has_empty.then_some(Expr::EMPTY)))
    }

    pub fn is_match(&self, line: &[u8], budget: &mut Budget) -> Result<bool, OverBudget> {
        let mut line = Line::new(self, line, budget)?;
        for from in 0..=line.symbols.len() {
            // The shortest is the cheapest to decide.
            for to in line.candidate_ends(from, budget)? {
                if line.is_word(from..to, budget)? {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// Appends the successive leftmost-longest matches, with an empty one where no longer one starts.
    pub fn spans(&self, line: &[u8], budget: &mut Budget, out: &mut Vec<Span>) -> Result<(), OverBudget> {
        let mut line = Line::new(self, line, budget)?;
        let mut from = 0;
        while from <= line.symbols.len() {
            let mut next = from + 1;
            for to in line.candidate_ends(from, budget)?.into_iter().rev() {
                if line.is_word(from..to, budget)? {
                    out.push(line.offsets[from]..line.offsets[to]);
                    next = next.max(to);
                    break;
                }
            }
            from = next;
        }
        Ok(())
    }

    /// The first strings of the language, by length and then by character.
    pub fn first_strings(&self, count: usize, budget: &mut Budget) -> Result<Vec<Vec<u8>>, OverBudget> {
        let mut strings: Vec<Vec<Char>> = self.has_empty.then(Vec::new).into_iter().collect();
        for word in self.derivations.shortest_words(self.start, count, budget)? {
            strings.append(&mut self.first_spellings(&word, count));
        }
        strings.sort_by(|one, other| (one.len(), one).cmp(&(other.len(), other)));
        let encode = |string: &Vec<Char>| {
            let mut bytes = Vec::new();
            string.iter().for_each(|&c| self.options.encoding.push(c, &mut bytes));
            bytes
        };
        Ok(strings.iter().take(count).map(encode).collect())
    }

    /// Under `-i` a word of terminals has many.
    fn first_spellings(&self, word: &[Symbol], count: usize) -> Vec<Vec<Char>> {
        let mut spellings = vec![Vec::new()];
        for (_, set) in word.iter().filter_map(|symbol| self.terminals.iter().find(|it| it.0 == *symbol)) {
            let longer =
                spellings.iter().flat_map(|stem| set.chars().map(move |c| [stem, &[c][..]].concat()));
            spellings = longer.take(count).collect();
        }
        spellings
    }
}

/// A line as the grammar's symbols. Positions count characters.
struct Line<'g, 'l> {
    grammar: &'g Sensitive,
    bytes: &'l [u8],
    /// Nothing for a character that is no terminal.
    symbols: Vec<Option<Symbol>>,
    /// One for each position.
    offsets: Vec<usize>,
    /// What `-w` or `-x` asks of a match's two ends.
    edges: Option<(Look, Look)>,
    /// The words that the search has rejected, since a line often repeats them.
    rejected: foldhash::HashSet<Vec<Symbol>>,
}

impl<'g, 'l> Line<'g, 'l> {
    fn new(grammar: &'g Sensitive, bytes: &'l [u8], budget: &mut Budget) -> Result<Self, OverBudget> {
        budget.spend(search::STEPS_PER_BYTE * (bytes.len() * size_of::<(usize, Option<Symbol>)>()) as u64)?;
        let symbol = |c| grammar.terminals.iter().find(|(_, set)| set.contains(c)).map(|&(symbol, _)| symbol);
        let chars = grammar.options.encoding.chars(bytes);
        let (mut offsets, symbols): (Vec<_>, Vec<_>) = chars.map(|(offset, c)| (offset, symbol(c))).unzip();
        offsets.push(bytes.len());
        let edges = grammar.options.edge_assertions();
        Ok(Self { grammar, bytes, symbols, offsets, edges, rejected: Default::default() })
    }

    fn holds(&self, look: &Look, position: usize) -> bool {
        let encoding = self.grammar.options.encoding;
        let offset = self.offsets[position];
        look.holds(encoding.char_before(self.bytes, offset).0, encoding.char_at(self.bytes, offset).0)
    }

    /// The ends, in order, of the parts from this position that pass the filters.
    fn candidate_ends(&self, from: usize, budget: &mut Budget) -> Result<Vec<usize>, OverBudget> {
        let Sensitive { neighbours, weights, start, has_empty, .. } = self.grammar;
        let mut ends = Vec::new();
        if self.edges.as_ref().is_some_and(|(before, _)| !self.holds(before, from)) {
            return Ok(ends);
        }
        ends.extend(has_empty.then_some(from));
        let mut previous = neighbours.edge();
        let mut weight = 0;
        for (to, symbol) in (from + 1..).zip(&self.symbols[from..]) {
            let Some(symbol) = symbol.filter(|&symbol| neighbours.allow(previous, symbol)) else { break };
            budget.spend(1)?;
            weight = weights.add(weight, symbol);
            if neighbours.may_close(symbol) && weight == weights.add(0, *start) {
                ends.push(to);
            }
            previous = symbol;
        }
        ends.retain(|&to| self.edges.as_ref().is_none_or(|(_, after)| self.holds(after, to)));
        Ok(ends)
    }

    /// Decides a candidate.
    fn is_word(&mut self, part: Span, budget: &mut Budget) -> Result<bool, OverBudget> {
        let Sensitive { derivations, start, neighbours, .. } = self.grammar;
        budget.spend(part.len() as u64)?;
        let word: Vec<Symbol> = self.symbols[part].iter().flatten().copied().collect();
        if self.rejected.contains(&word) {
            return Ok(false);
        }
        let is_derived = word.is_empty() || derivations.connect(*start, neighbours, &word, budget)?;
        self.rejected.extend((!is_derived).then_some(word));
        Ok(is_derived)
    }
}
