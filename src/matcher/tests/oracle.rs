//! What a tree means, by its definition. It shares nothing with the automata.

use super::{Answers, Config, lines};
use crate::automata::Preference;
use crate::syntax::{Ast, Char, EDGE};
use std::collections::HashMap;
use std::rc::Rc;

/// The matches of a tree that has no backreference.
pub fn answers(ast: &Ast, config: &Config, text: &[u8]) -> Answers {
    let mut answers = Answers::default();
    for line in lines(text, config.ending) {
        let content = config.ending.content(text, line.start, line.end);
        let (mut offsets, chars): (Vec<usize>, Vec<Char>) = config.encoding().chars(content).unzip();
        offsets.push(content.len());
        let mut oracle = Oracle { line: &chars, known: HashMap::new() };
        let mut start = 0;
        let mut last_end = None;
        while start <= chars.len() {
            let ends = oracle.ends(ast, start);
            let end = match config.preference() {
                Preference::First => ends.first().copied(),
                Preference::Longest => ends.iter().copied().max(),
            };
            if let Some(end) = end.filter(|&end| last_end.replace(end) != Some(end)) {
                answers.spans.push(line.start + offsets[start]..line.start + offsets[end]);
            }
            start = end.unwrap_or(0).max(start + 1);
        }
        answers.selected.extend(last_end.map(|_| line.end));
    }
    answers
}

/// Where matches end, each once, in the order that Perl would find them.
type Ends = Rc<[usize]>;

struct Oracle<'l> {
    line: &'l [Char],
    /// By node, rounds of it that are done, and start.
    known: HashMap<(*const Ast, u32, usize), Ends>,
}

impl Oracle<'_> {
    fn ends(&mut self, ast: &Ast, at: usize) -> Ends {
        let char_at = |at: usize| self.line.get(at).copied().unwrap_or(EDGE);
        let only_if = |holds: bool, end: usize| holds.then_some(end).into_iter().collect();
        match ast {
            Ast::Empty => only_if(true, at),
            Ast::Char(c) => only_if(char_at(at) == *c, at + 1),
            Ast::Class(set) => only_if(set.contains(char_at(at)), at + 1),
            Ast::Look(look) => only_if(look.holds(char_at(at.wrapping_sub(1)), char_at(at)), at),
            Ast::Group { sub, .. } => self.ends(sub, at),
            _ => self.ends_after_rounds(ast, 0, at),
        }
    }

    fn ends_after_rounds(&mut self, ast: &Ast, done: u32, at: usize) -> Ends {
        let key = (std::ptr::from_ref(ast), done, at);
        if !self.known.contains_key(&key) {
            let ends = self.work_out(ast, done, at);
            self.known.insert(key, self.distinct(ends).into());
        }
        self.known[&key].clone()
    }

    fn work_out(&mut self, ast: &Ast, done: u32, at: usize) -> Vec<usize> {
        match *ast {
            Ast::Concat(ref parts) => parts.iter().fold(vec![at], |starts, part| {
                let ends = starts.into_iter().flat_map(|start| self.ends(part, start).to_vec()).collect();
                self.distinct(ends)
            }),
            Ast::Alternate(ref branches) => {
                branches.iter().flat_map(|branch| self.ends(branch, at).to_vec()).collect()
            }
            Ast::Repeat { max, .. } if max == Some(done) => vec![at],
            Ast::Repeat { ref sub, min, max, greedy } => {
                let mut ends = Vec::new();
                for &end in self.ends(sub, at).iter() {
                    match max {
                        // Perl ends a loop after a round that read nothing.
                        None if end == at && done + 1 >= min => ends.push(end),
                        None => ends.extend(self.ends_after_rounds(ast, min.min(done + 1), end).iter()),
                        Some(_) => ends.extend(self.ends_after_rounds(ast, done + 1, end).iter()),
                    }
                }
                if done >= min {
                    ends.insert(if greedy { ends.len() } else { 0 }, at);
                }
                ends
            }
            Ast::Around { ahead, negated, ref sub, .. } => {
                let is_there = match ahead {
                    true => !self.ends(sub, at).is_empty(),
                    false => (0..=at).any(|start| self.ends(sub, start).contains(&at)),
                };
                Vec::from_iter((is_there != negated).then_some(at))
            }
            _ => unreachable!("the others depend on the path"),
        }
    }

    fn distinct(&self, mut ends: Vec<usize>) -> Vec<usize> {
        let mut is_seen = vec![false; self.line.len() + 1];
        ends.retain(|&end| !std::mem::replace(&mut is_seen[end], true));
        ends
    }
}
