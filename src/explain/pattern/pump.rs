//! The pumping lemma for regular languages.
//!
//! A DFA with p states has been in one of them twice once it has read p characters. What it read in
//! between can be left out or repeated.

use super::automaton::{Dfa, Letters, hopcroft};
use super::query::Query;
use crate::explain::Error;
use crate::explain::cut::{Cut, NoCut};
use foldhash::HashMap;

pub struct RegularPump {
    dfa: Dfa,
    letters: Letters,
}

impl RegularPump {
    pub fn new(query: &Query) -> Result<Self, Error> {
        let (dfa, letters) = query.language()?;
        Ok(Self { dfa: hopcroft::minimize(&dfa), letters })
    }

    /// No string of the language passes the dead state, so that one does not count.
    pub fn states(&self) -> usize {
        self.dfa.live().into_iter().filter(|&is_live| is_live).count()
    }

    /// Cuts a string into x, y and z around the first loop of its run.
    pub fn cut<'s>(&self, string: &'s [u8]) -> Result<Cut<'s>, NoCut> {
        let mut entered_at = HashMap::default();
        let mut first_loop = None;
        let mut visit = |state: usize, offset: usize| {
            if first_loop.is_none() {
                first_loop = entered_at.insert(state, offset).map(|earlier| [earlier, offset]);
            }
        };
        let mut state = 0;
        for (offset, c) in self.letters.encoding.chars(string) {
            visit(state, offset);
            let letter = self.letters.classes.iter().position(|class| class.contains(c));
            state = self.dfa.row(state)[letter.ok_or(NoCut::NotInLanguage)?];
        }
        visit(state, string.len());
        if !self.dfa.accepting[state] {
            return Err(NoCut::NotInLanguage);
        }
        first_loop.map(|offsets| Cut::new(string, &offsets)).ok_or(NoCut::TooShort)
    }
}
