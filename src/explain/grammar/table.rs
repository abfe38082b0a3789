//! The CYK table, drawn as a triangle that stands on the line.
//!
//! The cell in row n above a character lists the variables that derive the n characters from there
//! on. The variables are those of `--explain=cnf`.

use super::listing::Listing;
use crate::automata::{Budget, OverBudget};
use crate::explain::quote::push_visible;
use crate::grammar::{Cfg, Cyk, Grammar};
use crate::syntax::{Char, Encoding};
use serde_json::json;

/// What a cell costs to hold, beyond the names in it.
const CELL_STEPS: u64 = 64;

const COLUMN_GAP: usize = 2;

pub struct Triangle {
    cyk: Cyk,
    names: Vec<String>,
    encoding: Encoding,
}

impl Triangle {
    pub fn new(cnf: &Cfg, grammar: &Grammar) -> Self {
        let names = Listing::new(cnf, grammar).names;
        let options = grammar.options();
        Self { cyk: Cyk::from_chomsky(cnf, options), names, encoding: options.encoding }
    }

    /// The names in each cell: by length from 1 up, then by start.
    fn rows(&self, line: &[u8], budget: &mut Budget) -> Result<Vec<Vec<Vec<&str>>>, OverBudget> {
        let n = self.encoding.chars(line).count();
        budget.spend((n as u64).saturating_pow(2).saturating_mul(CELL_STEPS / 2))?;
        let word: Vec<Char> = self.encoding.chars(line).map(|(_, c)| c).collect();
        let table = self.cyk.table(&word, budget)?;
        let mut cell = |from, to| {
            let variables = (0..self.names.len()).filter(|&variable| table.derives(variable, from, to));
            let names: Vec<&str> = variables.map(|variable| self.names[variable].as_str()).collect();
            budget
                .spend(names.iter().map(|name| (size_of::<&str>() + name.len()) as u64).sum())
                .map(|()| names)
        };
        (1..=n).map(|len| (0..=n - len).map(|from| cell(from, from + len)).collect()).collect()
    }

    pub fn json(&self, line: &[u8], budget: &mut Budget) -> Result<String, OverBudget> {
        let rows: Vec<String> = self.rows(line, budget)?.iter().map(|row| json!(row).to_string()).collect();
        Ok(format!("[{}]", rows.join(",")))
    }

    pub fn text(&self, line: &[u8], budget: &mut Budget) -> Result<String, OverBudget> {
        let cells = self.rows(line, budget)?;
        // Row 0 is the line itself, so that row n is that of length n.
        let mut rows: Vec<Vec<String>> = vec![self.characters(line)];
        let spell = |names: Vec<&str>| if names.is_empty() { "·".into() } else { names.join(",") };
        for row in cells {
            rows.push(row.into_iter().map(spell).collect());
        }

        let widest =
            |column: usize| rows.iter().filter_map(|row| Some(row.get(column)?.chars().count())).max();
        let widths: Vec<usize> = (0..).map_while(widest).map(|width| width + COLUMN_GAP).collect();
        let total: usize = widths.iter().sum();
        budget.spend((total * rows.len()) as u64)?;

        let margin = rows[0].len().to_string().len();
        let mut out = String::new();
        for (len, row) in rows.iter().enumerate().skip(1).rev() {
            out += &format!("{len:margin$} │ {}\n", in_columns(row, &widths));
        }
        out += &format!("{:margin$} └{}\n", "", "─".repeat(total));
        Ok(out + &format!("{:margin$}   {}", "", in_columns(&rows[0], &widths)))
    }

    fn characters(&self, line: &[u8]) -> Vec<String> {
        let shown = |(_, c)| {
            let mut shown = String::new();
            push_visible(c, self.encoding, &mut shown);
            shown.replace(' ', "␣")
        };
        self.encoding.chars(line).map(shown).collect()
    }
}

fn in_columns(row: &[String], widths: &[usize]) -> String {
    let padded = |(cell, width): (&String, &usize)| cell.clone() + &" ".repeat(width - cell.chars().count());
    row.iter().zip(widths).map(padded).collect::<String>().trim_end().to_owned()
}
