//! Two things that hold of every form that a start derives, and are cheap to check.

use super::production::{Production, Symbol};

/// Which symbols can stand next to each other, and at the edges. The forms that keep to this are a
/// regular superset of those that are derived.
#[derive(Debug)]
pub struct Neighbours {
    /// A row and a column for each symbol, and then for the edge.
    pairs: Vec<bool>,
    width: usize,
}

impl Neighbours {
    /// Of all that `productions` make of `form`. Also returns the steps that it took.
    pub fn new(form: &[Symbol], productions: &[Production], symbols: usize) -> (Self, u64) {
        let width = symbols + 1;
        let mut neighbours = Self { pairs: vec![false; width * width], width };
        let edge = [neighbours.edge()];
        neighbours.add_inner(&[&edge, form, &edge].concat());
        let mut steps = (width * width) as u64;
        loop {
            steps += (productions.len() * width) as u64;
            let growth = productions.iter().map(|production| neighbours.apply(production));
            if growth.sum::<usize>() == 0 {
                return (neighbours, steps);
            }
        }
    }

    /// Adds the pairs that a production makes, if its left side can occur. Returns how many are new.
    fn apply(&mut self, Production { left, right }: &Production) -> usize {
        let all = 0..=self.edge();
        let before: Vec<Symbol> = all.clone().filter(|&symbol| self.allow(symbol, left[0])).collect();
        let after: Vec<Symbol> = all.filter(|&symbol| self.allow(left[left.len() - 1], symbol)).collect();
        if before.is_empty() || after.is_empty() || !left.windows(2).all(|pair| self.allow(pair[0], pair[1]))
        {
            return 0;
        }
        let opened: usize = before.into_iter().map(|symbol| self.add_inner(&[symbol, right[0]])).sum();
        let closed: usize =
            after.into_iter().map(|symbol| self.add_inner(&[right[right.len() - 1], symbol])).sum();
        opened + self.add_inner(right) + closed
    }

    fn add_inner(&mut self, row: &[Symbol]) -> usize {
        let places = row.windows(2).map(|pair| usize::from(pair[0]) * self.width + usize::from(pair[1]));
        places.filter(|&place| !std::mem::replace(&mut self.pairs[place], true)).count()
    }

    /// What stands before the first symbol of a form and after the last.
    pub fn edge(&self) -> Symbol {
        (self.width - 1) as Symbol
    }

    pub fn allow(&self, first: Symbol, second: Symbol) -> bool {
        self.pairs[usize::from(first) * self.width + usize::from(second)]
    }

    pub fn may_open(&self, symbol: Symbol) -> bool {
        self.allow(self.edge(), symbol)
    }

    pub fn may_close(&self, symbol: Symbol) -> bool {
        self.allow(symbol, self.edge())
    }

    /// The form is not empty.
    pub fn admit(&self, form: &[Symbol]) -> bool {
        self.may_open(form[0])
            && self.may_close(form[form.len() - 1])
            && form.windows(2).all(|pair| self.allow(pair[0], pair[1]))
    }
}

/// A weight for each symbol such that both sides of every production weigh the same, modulo a prime.
/// Every derived form then weighs what the start does: this is a place invariant of a Petri net. It
/// rejects a word with the wrong counts of letters, such as one more 0 than 1, without any search.
#[derive(Debug)]
pub struct Weights(Vec<u64>);

const PRIME: u64 = (1 << 31) - 1;

impl Weights {
    /// Solves the equations by Gauss–Jordan elimination.
    pub fn new(productions: &[Production], symbols: usize) -> Self {
        // Each equation has 1 in its own column, and 0 in those of the others.
        let mut equations: Vec<(usize, Vec<u64>)> = Vec::new();
        for Production { left, right } in productions {
            let mut row = vec![0; symbols];
            left.iter().for_each(|&symbol| row[usize::from(symbol)] += 1);
            right.iter().for_each(|&symbol| row[usize::from(symbol)] += PRIME - 1);
            row.iter_mut().for_each(|value| *value %= PRIME);
            equations.iter().for_each(|(column, equation)| cancel(&mut row, *column, equation));
            let Some(column) = row.iter().position(|&value| value != 0) else { continue };
            // By Fermat's little theorem, this is the inverse.
            let inverse = power(row[column], PRIME - 2);
            row.iter_mut().for_each(|value| *value = *value * inverse % PRIME);
            equations.iter_mut().for_each(|(_, equation)| cancel(equation, column, &row));
            equations.push((column, row));
        }
        // Any values will do for the free symbols. Scattered ones let few wrong words weigh the same.
        let mut weights: Vec<u64> =
            (1..=symbols as u64).map(|symbol| power(48_271, symbol * symbol + 7)).collect();
        equations.iter().for_each(|&(column, _)| weights[column] = 0);
        for (column, equation) in &equations {
            let others: u64 =
                equation.iter().zip(&weights).map(|(factor, weight)| factor * weight % PRIME).sum();
            weights[*column] = (PRIME - others % PRIME) % PRIME;
        }
        Self(weights)
    }

    pub fn add(&self, weight: u64, symbol: Symbol) -> u64 {
        (weight + self.0[usize::from(symbol)]) % PRIME
    }
}

/// Makes a column of `row` zero, by an equation that has 1 there.
fn cancel(row: &mut [u64], column: usize, equation: &[u64]) {
    let factor = PRIME - row[column];
    row.iter_mut().zip(equation).for_each(|(value, other)| *value = (*value + factor * other) % PRIME);
}

fn power(base: u64, exponent: u64) -> u64 {
    (0..u64::BITS).rev().fold(1, |result, bit| {
        let square = result * result % PRIME;
        if exponent >> bit & 1 == 1 { square * base % PRIME } else { square }
    })
}
