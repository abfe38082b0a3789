//! Plain productions, and the steps to Chomsky normal form.
//!
//! Long rules are split before ε rules are removed. In the other order a rule with k nullable
//! symbols would become 2ᵏ rules; in this one the result is at most quadratic.

use super::expr::Expr;
use super::horn::Clauses;
use super::language::Grammar;
use crate::syntax::CharSet;
use foldhash::{HashMap, HashSet};
use std::fmt;

/// The most symbols that the productions of a normal form may hold.
pub const MAX_SYMBOLS: usize = 2_000_000;

/// A rule with more nullable symbols than this is split before its ε rules are removed.
const MOST_NULLABLE: usize = 3;

pub type Variable = usize;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Symbol {
    /// Any one of these characters.
    Terminal(CharSet),
    Variable(Variable),
}

impl Symbol {
    pub fn terminal(&self) -> Option<&CharSet> {
        if let Self::Terminal(set) = self { Some(set) } else { None }
    }

    pub fn variable(&self) -> Option<Variable> {
        if let Self::Variable(variable) = *self { Some(variable) } else { None }
    }
}

/// Why a grammar has no normal form.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NoNormalForm {
    TooBig,
    Assertion,
    ContextSensitive,
}

impl fmt::Display for NoNormalForm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::TooBig => write!(f, "the normal form is too large: the limit is {MAX_SYMBOLS} symbols"),
            Self::Assertion => {
                f.write_str(r"a grammar with an assertion, such as ^ or \b, has no normal form")
            }
            Self::ContextSensitive => f.write_str("a context-sensitive grammar has no normal form"),
        }
    }
}

/// A context-free grammar as the textbook defines it.
#[derive(Clone, Debug)]
pub struct Cfg {
    /// The right sides of each variable.
    pub productions: Vec<Vec<Vec<Symbol>>>,
    /// The name of each variable that is one of the grammar's own rules.
    pub names: Vec<Option<String>>,
    pub start: Variable,
    /// How many more symbols this step may write.
    room: usize,
}

impl Cfg {
    /// Gives each group and each repetition a variable of its own.
    pub fn new(grammar: &Grammar) -> Result<Self, NoNormalForm> {
        if grammar.sensitive().is_some() {
            return Err(NoNormalForm::ContextSensitive);
        }
        let name = |rule: usize| grammar.written.rules.get(rule).map(|rule| rule.name.clone());
        let names: Vec<_> = (0..grammar.bodies.len()).map(name).collect();
        let productions = vec![Vec::new(); names.len()];
        let mut cfg = Self { productions, names, start: grammar.start, room: MAX_SYMBOLS };
        for rule in super::expr::postorder(grammar.start, grammar.bodies.len(), |rule| &grammar.bodies[rule])
        {
            cfg.define(rule, &grammar.bodies[rule])?;
        }
        Ok(cfg.without_useless())
    }

    fn define(&mut self, variable: Variable, expr: &Expr) -> Result<(), NoNormalForm> {
        for branch in expr.branches() {
            let mut side = Vec::new();
            self.flatten(branch, &mut side)?;
            self.add(variable, side)?;
        }
        Ok(())
    }

    fn flatten(&mut self, expr: &Expr, side: &mut Vec<Symbol>) -> Result<(), NoNormalForm> {
        match *expr {
            Expr::Chars(ref set) => side.push(Symbol::Terminal(set.clone())),
            Expr::Look(_) => return Err(NoNormalForm::Assertion),
            Expr::Rule(rule) => side.push(Symbol::Variable(rule)),
            Expr::Choice(_) => {
                let group = self.fresh();
                self.define(group, expr)?;
                side.push(Symbol::Variable(group));
            }
            Expr::Repeat { ref sub, min, max } => {
                let mut one = Vec::new();
                self.flatten(sub, &mut one)?;
                (0..min).for_each(|_| side.extend_from_slice(&one));
                side.extend(self.up_to(&one, max.map(|max| max - min))?);
            }
            _ => expr.children().iter().try_for_each(|part| self.flatten(part, side))?,
        }
        Ok(())
    }

    /// A variable for at most `most` copies of `one`. Each bound has its own, `Tₙ → one Tₙ₋₁ | ε`,
    /// and no bound is `T → one T | ε`.
    fn up_to(&mut self, one: &[Symbol], most: Option<u32>) -> Result<Option<Symbol>, NoNormalForm> {
        let mut fewer = None;
        for _ in 0..most.unwrap_or(1) {
            let tail = self.fresh();
            let rest = if most.is_none() { Some(Symbol::Variable(tail)) } else { fewer };
            self.add(tail, one.iter().cloned().chain(rest).collect())?;
            self.add(tail, Vec::new())?;
            fewer = Some(Symbol::Variable(tail));
        }
        Ok(fewer)
    }

    /// Adds a variable without productions.
    pub fn fresh(&mut self) -> Variable {
        self.productions.push(Vec::new());
        self.names.push(None);
        self.names.len() - 1
    }

    pub fn add(&mut self, variable: Variable, side: Vec<Symbol>) -> Result<(), NoNormalForm> {
        self.spend(side.len() + 1)?;
        self.productions[variable].push(side);
        Ok(())
    }

    fn spend(&mut self, symbols: usize) -> Result<(), NoNormalForm> {
        self.room = self.room.checked_sub(symbols).ok_or(NoNormalForm::TooBig)?;
        Ok(())
    }

    /// The same variables, without productions.
    pub fn blank(&self) -> Self {
        let productions = vec![Vec::new(); self.names.len()];
        Self { productions, names: self.names.clone(), start: self.start, room: MAX_SYMBOLS }
    }

    /// Each production, as its left and right side.
    pub fn each(&self) -> impl Iterator<Item = (Variable, &[Symbol])> {
        let variables = self.productions.iter().enumerate();
        variables.flat_map(|(variable, sides)| sides.iter().map(move |side| (variable, &side[..])))
    }

    /// Which variables derive a string of terminals by the productions that are `allowed`.
    fn deriving(&self, allowed: impl Fn(&[Symbol]) -> bool) -> Vec<bool> {
        let mut clauses = Clauses::new(self.names.len());
        for (variable, side) in self.each().filter(|(_, side)| allowed(side)) {
            clauses.add(variable, side.iter().filter_map(Symbol::variable));
        }
        clauses.solve()
    }

    fn nullable(&self) -> Vec<bool> {
        self.deriving(|side| side.iter().all(|symbol| symbol.variable().is_some()))
    }

    /// Drops repeated productions, and variables that no derivation uses. The others are numbered
    /// in order of appearance, from the start.
    pub fn without_useless(&self) -> Self {
        let productive = self.deriving(|_| true);
        let mut order = vec![self.start];
        let mut numbers = HashMap::from_iter([(self.start, 0)]);
        let mut productions = Vec::new();
        while let Some(&variable) = order.get(productions.len()) {
            let mut seen = HashSet::default();
            let sides = self.productions[variable].iter().filter(|&side| {
                side.iter().filter_map(Symbol::variable).all(|used| productive[used]) && seen.insert(side)
            });
            let mut renumber = |symbol: &Symbol| match *symbol {
                Symbol::Terminal(_) => symbol.clone(),
                Symbol::Variable(used) => Symbol::Variable(*numbers.entry(used).or_insert_with(|| {
                    order.push(used);
                    order.len() - 1
                })),
            };
            productions.push(sides.map(|side| side.iter().map(&mut renumber).collect()).collect());
        }
        let names = order.iter().map(|&variable| self.names[variable].clone()).collect();
        Self { productions, names, start: 0, room: MAX_SYMBOLS }
    }

    /// Splits `A → X Y Z` into `A → X B` and `B → Y Z`, for each right side that `is_long`.
    fn split(&self, is_long: impl Fn(&[Symbol]) -> bool) -> Result<Self, NoNormalForm> {
        let mut split = self.blank();
        let mut pairs = HashMap::default();
        for (variable, side) in self.each() {
            let mut side = side.to_vec();
            let is_long = is_long(&side);
            while is_long && side.len() > 2 {
                let pair = side.split_off(side.len() - 2);
                side.push(split.standing_for(pair, &mut pairs)?);
            }
            split.add(variable, side)?;
        }
        Ok(split)
    }

    /// A variable whose only production is `side`. Equal sides share one.
    fn standing_for(
        &mut self,
        side: Vec<Symbol>,
        known: &mut HashMap<Vec<Symbol>, Variable>,
    ) -> Result<Symbol, NoNormalForm> {
        let variable = *known.entry(side.clone()).or_insert_with(|| self.fresh());
        if self.productions[variable].is_empty() {
            self.add(variable, side)?;
        }
        Ok(Symbol::Variable(variable))
    }

    /// Replaces each terminal by a variable, except in the first `kept(side)` places of a side.
    pub fn with_terminals_named(&self, kept: impl Fn(&[Symbol]) -> usize) -> Result<Self, NoNormalForm> {
        let mut named = self.blank();
        let mut known = HashMap::default();
        for (variable, side) in self.each() {
            let mut side = side.to_vec();
            let kept = kept(&side);
            for symbol in side.iter_mut().skip(kept).filter(|symbol| symbol.variable().is_none()) {
                *symbol = named.standing_for(vec![symbol.clone()], &mut known)?;
            }
            named.add(variable, side)?;
        }
        Ok(named)
    }

    /// Writes each production with every choice of its nullable symbols left out. If ε is in the
    /// language, it is left to a start that no right side names.
    fn without_epsilon(&self) -> Result<Self, NoNormalForm> {
        let nullable = self.nullable();
        let mut result = self.blank();
        for (variable, side) in self.each() {
            let mut variants = vec![Vec::new()];
            for symbol in side {
                let is_nullable = symbol.variable().is_some_and(|used| nullable[used]);
                let without = if is_nullable { variants.clone() } else { Vec::new() };
                variants.iter_mut().for_each(|variant| variant.push(symbol.clone()));
                variants.extend(without);
            }
            variants
                .into_iter()
                .filter(|side| !side.is_empty())
                .try_for_each(|side| result.add(variable, side))?;
        }
        if nullable[self.start] {
            if self.each().any(|(_, side)| side.contains(&Symbol::Variable(self.start))) {
                result.start = result.fresh();
                result.add(result.start, vec![Symbol::Variable(self.start)])?;
            }
            result.add(result.start, Vec::new())?;
        }
        Ok(result)
    }

    /// Gives each variable the other productions of all that it reaches by unit rules, `A → B`.
    fn without_units(&self) -> Result<Self, NoNormalForm> {
        let mut direct = self.blank();
        // A variable that only unit rules name is about to become useless.
        let named = self.each().filter(|(_, side)| side.len() > 1).flat_map(|(_, side)| side);
        let needed: HashSet<Variable> = named.filter_map(Symbol::variable).chain([self.start]).collect();
        for variable in needed {
            let mut seen = HashSet::from_iter([variable]);
            let mut sides: Vec<_> = self.productions[variable].iter().rev().collect();
            while let Some(side) = sides.pop() {
                match side[..] {
                    [Symbol::Variable(unit)] if seen.insert(unit) => {
                        direct.spend(self.productions[unit].len())?;
                        sides.extend(self.productions[unit].iter().rev());
                    }
                    [Symbol::Variable(_)] => {}
                    _ => direct.add(variable, side.clone())?,
                }
            }
        }
        Ok(direct)
    }

    /// The same language without useless symbols, ε rules and unit rules.
    pub fn clean(&self) -> Result<Self, NoNormalForm> {
        let nullable = self.nullable();
        let count_nullable =
            |side: &[Symbol]| side.iter().filter_map(Symbol::variable).filter(|&used| nullable[used]).count();
        let short = self.split(|side| count_nullable(side) > MOST_NULLABLE)?;
        Ok(short.without_epsilon()?.without_units()?.without_useless())
    }

    /// Chomsky normal form: each production is `A → B C` or `A → a`, or ε for the start.
    pub fn chomsky(&self) -> Result<Self, NoNormalForm> {
        let binary = self.split(|_| true)?.clean()?;
        // A terminal may stay only where it stands alone.
        binary.with_terminals_named(|side| if side.len() == 1 { 1 } else { 0 })
    }
}
