//! The rules as written, with at most two symbols to a right side.
//!
//! Groups, repeats and the tails of sequences get symbols of their own, which a tree does not show.
//! Nothing is removed or merged, so the derivations here and in the author's rules correspond one
//! to one. A terminal is a leaf: it counts once however its pattern matches.

use crate::automata::{Detail, Direction, Nfa};
use crate::grammar::expr::{Expr, postorder};
use crate::grammar::horn::Clauses;
use crate::grammar::language::Grammar;
use crate::grammar::normal::{self, Cfg, MAX_SYMBOLS};
use crate::grammar::notation::Rule;
use crate::syntax::{Ast, Encoding};
use foldhash::HashMap;
use std::collections::hash_map::Entry;
use std::sync::OnceLock;

/// The rules would take more than [`MAX_SYMBOLS`] symbols.
#[derive(Clone, Copy, Debug)]
pub struct TooBig;

pub type SymbolId = u32;

/// What the best parse has least of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Costs {
    /// Productions.
    Size,
    /// The negated logarithm of its probability. Alternatives without a probability share equally
    /// what the others leave.
    Improbability,
}

pub enum Symbol {
    Variable {
        label: Label,
        productions: Vec<Production>,
    },
    Terminal(Box<Pattern>),
    /// What `%skip` allows before a terminal.
    Gap(Box<Pattern>),
}

pub struct Pattern {
    pub nfa: Nfa,
    first_bytes: [bool; 256],
    may_be_empty: bool,
}

pub enum Label {
    Hidden,
    Rule(String),
    /// A tree shows its text, not its insides.
    BuiltIn(String),
}

pub struct Production {
    pub first: Option<SymbolId>,
    pub second: Option<SymbolId>,
    pub cost: f64,
}

pub struct Binary {
    /// The rules come first, under their own numbers.
    pub symbols: Vec<Symbol>,
    pub start: SymbolId,
    pub encoding: Encoding,
    /// What [`Self::may_precede`] has worked out, for each byte and then for the end.
    predecessors: Vec<OnceLock<Vec<bool>>>,
}

impl Binary {
    pub fn new(grammar: &Grammar, costs: Costs) -> Result<Self, TooBig> {
        let written = grammar.written();
        let rules = &written.rules[..];
        let mut builder = Builder::new(rules, costs, grammar.options().encoding);
        for Rule { name, is_token, .. } in rules {
            let label = if *is_token { Label::BuiltIn(name.clone()) } else { Label::Rule(name.clone()) };
            builder.add(Symbol::Variable { label, productions: Vec::new() })?;
        }
        if let Some(gap) = &written.gap {
            let pattern = builder.pattern(gap)?;
            builder.gap = Some(builder.add(Symbol::Gap(pattern))?);
        }
        for rule in postorder(written.start, rules.len(), |rule| &rules[rule].body) {
            builder.in_token = rules[rule].is_token;
            builder.define(rule as SymbolId, &rules[rule].body)?;
        }
        Ok(builder.finish(written.start as SymbolId))
    }

    /// The productions of a Chomsky normal form, in place of the rules as written.
    pub fn from_chomsky(cnf: &Cfg, encoding: Encoding) -> Result<Self, TooBig> {
        let mut builder = Builder::new(&[], Costs::Size, encoding);
        for _ in &cnf.names {
            builder.hidden()?;
        }
        let mut terminals = HashMap::default();
        for (variable, side) in cnf.each() {
            let mut ids = Vec::new();
            for symbol in side {
                ids.push(match symbol {
                    normal::Symbol::Variable(named) => *named as SymbolId,
                    normal::Symbol::Terminal(set) => match terminals.entry(set) {
                        Entry::Occupied(known) => *known.get(),
                        Entry::Vacant(new) => *new.insert(builder.terminal(&Expr::Chars(set.clone()))?),
                    },
                });
            }
            builder.produce(variable as SymbolId, &ids, 1.0);
        }
        Ok(builder.finish(cnf.start as SymbolId))
    }

    /// The symbols that may end before a byte, or at the end of the match: the FOLLOW sets, read
    /// the other way. Without them a right-recursive list would end anew after every item.
    pub fn may_precede(&self, ahead: Option<u8>) -> &[bool] {
        self.predecessors[ahead.map_or(256, usize::from)].get_or_init(|| self.solve_follow(ahead))
    }

    fn solve_follow(&self, ahead: Option<u8>) -> Vec<bool> {
        // Three facts for each symbol: it may end before `ahead`, start with it, or be empty.
        let count = self.symbols.len();
        let ends = |id: SymbolId| id as usize;
        let starts = |id: SymbolId| count + id as usize;
        let nullable = |id: SymbolId| 2 * count + id as usize;
        let mut clauses = Clauses::new(3 * count);
        if ahead.is_none() {
            clauses.add(ends(self.start), []);
        }
        for (id, symbol) in (0..).zip(&self.symbols) {
            match symbol {
                Symbol::Terminal(pattern) | Symbol::Gap(pattern) => {
                    if ahead.is_some_and(|byte| pattern.first_bytes[usize::from(byte)]) {
                        clauses.add(starts(id), []);
                    }
                    if pattern.may_be_empty {
                        clauses.add(nullable(id), []);
                    }
                }
                Symbol::Variable { productions, .. } => {
                    for &Production { first, second, .. } in productions {
                        clauses.add(nullable(id), first.into_iter().chain(second).map(nullable));
                        let Some(first) = first else { continue };
                        clauses.add(starts(id), [starts(first)]);
                        clauses.add(ends(second.unwrap_or(first)), [ends(id)]);
                        let Some(second) = second else { continue };
                        clauses.add(starts(id), [nullable(first), starts(second)]);
                        clauses.add(ends(first), [starts(second)]);
                        clauses.add(ends(first), [nullable(second), ends(id)]);
                    }
                }
            }
        }
        clauses.solve()[..count].to_vec()
    }
}

struct Builder<'g> {
    symbols: Vec<Symbol>,
    /// How many more symbols may be added. A terminal counts for each node of its pattern.
    room: usize,
    rules: &'g [Rule],
    costs: Costs,
    encoding: Encoding,
    gap: Option<SymbolId>,
    in_token: bool,
}

impl<'g> Builder<'g> {
    fn new(rules: &'g [Rule], costs: Costs, encoding: Encoding) -> Self {
        Self { symbols: Vec::new(), room: MAX_SYMBOLS, rules, costs, encoding, gap: None, in_token: false }
    }

    fn finish(self, start: SymbolId) -> Binary {
        let predecessors = vec![OnceLock::new(); 257];
        Binary { symbols: self.symbols, start, encoding: self.encoding, predecessors }
    }

    fn spend(&mut self, symbols: usize) -> Result<(), TooBig> {
        self.room = self.room.checked_sub(symbols).ok_or(TooBig)?;
        Ok(())
    }

    fn add(&mut self, symbol: Symbol) -> Result<SymbolId, TooBig> {
        self.spend(1)?;
        self.symbols.push(symbol);
        Ok(self.symbols.len() as SymbolId - 1)
    }

    fn pattern(&mut self, expr: &Expr) -> Result<Box<Pattern>, TooBig> {
        self.spend(expr.size(&|_| 1))?;
        let ast = expr.to_ast(&|_| Ast::never());
        let nfa = Nfa::new(&ast, self.encoding, Direction::Forward, Detail::Language).map_err(|_| TooBig)?;
        Ok(Box::new(Pattern { first_bytes: nfa.first_bytes(), may_be_empty: ast.min_len() == 0, nfa }))
    }

    fn terminal(&mut self, expr: &Expr) -> Result<SymbolId, TooBig> {
        let pattern = self.pattern(expr)?;
        self.add(Symbol::Terminal(pattern))
    }

    fn hidden(&mut self) -> Result<SymbolId, TooBig> {
        self.add(Symbol::Variable { label: Label::Hidden, productions: Vec::new() })
    }

    fn produce(&mut self, variable: SymbolId, side: &[SymbolId], probability: f64) {
        let cost = if self.costs == Costs::Size { 1.0 } else { libm::log(probability).abs() };
        if let Symbol::Variable { productions, .. } = &mut self.symbols[variable as usize] {
            productions.push(Production { first: side.first().copied(), second: side.get(1).copied(), cost });
        }
    }

    /// Adds a production of any length.
    fn produce_long(
        &mut self,
        variable: SymbolId,
        mut side: Vec<SymbolId>,
        probability: f64,
    ) -> Result<(), TooBig> {
        while side.len() > 2 {
            let tail = self.hidden()?;
            self.produce(tail, &side.split_off(side.len() - 2), 1.0);
            side.push(tail);
        }
        self.produce(variable, &side, probability);
        Ok(())
    }

    fn define(&mut self, variable: SymbolId, expr: &Expr) -> Result<(), TooBig> {
        let stated: Vec<Option<f64>> = expr.branches().iter().map(stated_probability).collect();
        let left = (1.0 - stated.iter().flatten().sum::<f64>()).max(0.0);
        let unstated = stated.iter().filter(|it| it.is_none()).count();
        // A token stands for one terminal, so its insides make no parse less likely.
        let share = if self.in_token { 1.0 } else { left / unstated as f64 };
        for (branch, stated) in expr.branches().iter().zip(stated) {
            let mut side = Vec::new();
            for part in branch.parts().iter().filter(|part| !matches!(part, Expr::Weight(_))) {
                self.append(part, &mut side)?;
            }
            self.produce_long(variable, side, stated.unwrap_or(share))?;
        }
        Ok(())
    }

    fn append(&mut self, expr: &Expr, side: &mut Vec<SymbolId>) -> Result<(), TooBig> {
        let gap = self.gap.filter(|_| !self.in_token);
        match *expr {
            Expr::Rule(rule) => {
                side.extend(gap.filter(|_| self.rules[rule].is_token));
                side.push(rule as SymbolId);
            }
            Expr::Token(_) | Expr::Chars(_) | Expr::Look(_) => {
                side.extend(gap);
                side.push(self.terminal(expr)?);
            }
            Expr::Repeat { ref sub, min, max } => {
                let one = self.hidden()?;
                self.define(one, sub)?;
                side.extend(std::iter::repeat_n(one, min as usize));
                side.extend(self.up_to(one, max.map(|max| max - min))?);
            }
            Expr::Choice(_) | Expr::Sequence(_) | Expr::Weight(_) => {
                let group = self.hidden()?;
                self.define(group, expr)?;
                side.push(group);
            }
        }
        Ok(())
    }

    /// A symbol that derives each number of `one` up to `most` in exactly one way. It recurs on the
    /// left if there is no bound, which keeps the parser linear on a list.
    fn up_to(&mut self, one: SymbolId, most: Option<u32>) -> Result<Option<SymbolId>, TooBig> {
        let mut fewer = None;
        for _ in 0..most.unwrap_or(1) {
            let more = self.hidden()?;
            let side = if most.is_some() { [Some(one), fewer] } else { [Some(more), Some(one)] };
            self.produce(more, &[], 1.0);
            self.produce(more, &Vec::from_iter(side.into_iter().flatten()), 1.0);
            fewer = Some(more);
        }
        Ok(fewer)
    }
}

fn stated_probability(branch: &Expr) -> Option<f64> {
    let weights =
        branch.parts().iter().filter_map(|part| if let Expr::Weight(p) = *part { Some(p) } else { None });
    weights.reduce(|all, one| all * one)
}
