//! The algorithm of Cocke, Younger and Kasami, as the textbook has it.
//!
//! In Chomsky normal form a variable derives one character by a rule `A → a`, or a longer string by
//! a rule `A → B C` and a place to split it. A table of which variables derive which substrings is
//! filled from the shortest up, in n³ steps. [`Earley`](super::Earley) is tested against it.

use super::language::Grammar;
use super::normal::{Cfg, NoNormalForm, Symbol, Variable};
use crate::automata::{Budget, OverBudget, Span};
use crate::syntax::{Char, CharSet, Look, Options};

#[derive(Clone, Debug)]
pub struct Cyk {
    /// The rules `A → a`.
    terminals: Vec<(Variable, CharSet)>,
    /// The rules `A → B C`.
    pairs: Vec<[Variable; 3]>,
    variables: usize,
    start: Variable,
    has_empty: bool,
    options: Options,
}

/// Which variables derive which substrings.
pub struct Table {
    cells: Vec<bool>,
    variables: usize,
}

impl Table {
    /// Whether `variable` derives the characters `from..to`, which are at least one.
    pub fn derives(&self, variable: Variable, from: usize, to: usize) -> bool {
        self.cells[self.index(variable, from, to)]
    }

    fn insert(&mut self, variable: Variable, from: usize, to: usize) {
        let index = self.index(variable, from, to);
        self.cells[index] = true;
    }

    fn index(&self, variable: Variable, from: usize, to: usize) -> usize {
        (to * (to - 1) / 2 + from) * self.variables + variable
    }
}

impl Cyk {
    pub fn new(grammar: &Grammar) -> Result<Self, NoNormalForm> {
        Ok(Self::from_chomsky(&Cfg::new(grammar)?.chomsky()?, grammar.options()))
    }

    pub fn from_chomsky(cnf: &Cfg, options: &Options) -> Self {
        let mut terminals = Vec::new();
        let mut pairs = Vec::new();
        let mut has_empty = false;
        for (a, side) in cnf.each() {
            match *side {
                [Symbol::Terminal(ref set)] => terminals.push((a, set.clone())),
                [Symbol::Variable(b), Symbol::Variable(c)] => pairs.push([a, b, c]),
                _ => has_empty = true,
            }
        }
        Self { terminals, pairs, variables: cnf.names.len(), start: cnf.start, has_empty, options: *options }
    }

    pub fn table(&self, word: &[Char], budget: &mut Budget) -> Result<Table, OverBudget> {
        let n = word.len();
        let mut table = self.blank_table(n, budget)?;
        for (at, &c) in word.iter().enumerate() {
            for (a, _) in self.terminals.iter().filter(|(_, set)| set.contains(c)) {
                table.insert(*a, at, at + 1);
            }
        }
        for len in 2..=n {
            for (from, to) in (0..).zip(len..=n) {
                for split in from + 1..to {
                    for &[a, b, c] in &self.pairs {
                        if table.derives(b, from, split) && table.derives(c, split, to) {
                            table.insert(a, from, to);
                        }
                    }
                }
            }
        }
        Ok(table)
    }

    /// The cost of a table is known beforehand, so all of it is paid before any memory is taken.
    fn blank_table(&self, len: usize, budget: &mut Budget) -> Result<Table, OverBudget> {
        let n = len as f64;
        let size = n * (n + 1.0) / 2.0 * self.variables as f64;
        let steps = n * self.terminals.len() as f64 + (n * n * n - n) / 6.0 * self.pairs.len().max(1) as f64;
        budget.spend((size + steps) as u64)?;
        let mut cells = Vec::new();
        cells.try_reserve_exact(size as usize).map_err(|_| OverBudget)?;
        cells.resize(size as usize, false);
        Ok(Table { cells, variables: self.variables })
    }

    pub fn is_match(&mut self, line: &[u8], budget: &mut Budget) -> Result<bool, OverBudget> {
        let mut spans = Vec::new();
        self.spans(line, budget, &mut spans)?;
        Ok(!spans.is_empty())
    }

    /// Appends the successive leftmost-longest matches, with an empty one where no longer one starts.
    pub fn spans(&mut self, line: &[u8], budget: &mut Budget, out: &mut Vec<Span>) -> Result<(), OverBudget> {
        let encoding = self.options.encoding;
        // Refuses a huge line before decoding it.
        budget.spend((line.len() as u64 / 8).saturating_pow(2))?;
        let (mut offsets, word): (Vec<usize>, Vec<Char>) = encoding.chars(line).unzip();
        offsets.push(line.len());
        let table = self.table(&word, budget)?;

        let derives =
            |from, to| if from == to { self.has_empty } else { table.derives(self.start, from, to) };
        let holds_at = |look: &Look, at: usize| {
            let (behind, _) = encoding.char_before(line, offsets[at]);
            let (ahead, _) = encoding.char_at(line, offsets[at]);
            look.holds(behind, ahead)
        };
        // What `-w` or `-x` asks of a match's two ends.
        let edges = self.options.edge_assertions();
        let fits =
            |from, to| edges.iter().all(|(before, after)| holds_at(before, from) && holds_at(after, to));

        let mut from = 0;
        while from <= word.len() {
            let longest = (from..=word.len()).rfind(|&to| derives(from, to) && fits(from, to));
            out.extend(longest.map(|to| offsets[from]..offsets[to]));
            from = longest.unwrap_or(0).max(from + 1);
        }
        Ok(())
    }
}
