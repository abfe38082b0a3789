//! Random grammars for tests, each with an oracle that follows the definition of a derivation and
//! shares nothing with the engines, not even the parser.

use super::language::Grammar;
use crate::automata::Span;
use crate::syntax::{Extent, Options};
use std::collections::BTreeSet;

pub struct Random(fastrand::Rng);

impl Random {
    pub fn with_seed(seed: u64) -> Self {
        Self(fastrand::Rng::with_seed(seed))
    }

    pub fn below(&mut self, limit: usize) -> usize {
        self.0.usize(..limit)
    }

    pub fn text(&mut self, letters: &[u8], longest: usize) -> Vec<u8> {
        (0..self.below(longest + 1)).map(|_| letters[self.below(letters.len())]).collect()
    }
}

/// Every string of `letters` up to a length, shortest first.
pub fn all_strings(letters: &[u8], longest: usize) -> Vec<Vec<u8>> {
    let mut strings = vec![Vec::new()];
    let mut next = 0;
    while strings[next].len() < longest {
        let stem = strings[next].clone();
        strings.extend(letters.iter().map(|&letter| [&stem[..], &[letter]].concat()));
        next += 1;
    }
    strings
}

/// What a random grammar may hold beyond plain productions over `a` and `b`.
#[derive(Clone, Copy, Default)]
pub struct Features {
    pub operators: bool,
    pub assertions: bool,
    pub skip: bool,
}

pub enum Part {
    Text(&'static str),
    WordEdge,
    Rule(usize),
    Group(Alternatives),
    Repeat(Box<Part>, usize, Option<usize>),
}

pub type Alternatives = Vec<Vec<Part>>;

pub struct Sample {
    pub rules: Vec<Alternatives>,
    /// Whether `-` may stand between terminals.
    skip: bool,
}

/// A position in a derivation: the offset, and whether a terminal has been read.
type Point = (usize, bool);

impl Sample {
    pub fn new(random: &mut Random, features: Features) -> Self {
        let count = 1 + random.below(4);
        Self {
            rules: (0..count).map(|_| alternatives(random, count, features)).collect(),
            skip: features.skip,
        }
    }

    pub fn text(&self) -> String {
        let rules =
            self.rules.iter().enumerate().map(|(rule, body)| format!("r{rule} = {} ;\n", show_all(body)));
        rules.chain(self.skip.then(|| "%skip /-/".into())).collect()
    }

    pub fn grammar(&self, extent: Extent) -> Grammar {
        Grammar::read(None, &[self.text()], None, &Options { extent, ..Options::default() }).unwrap()
    }

    /// For each offset, the ends of the strings of the language that start there.
    pub fn ends(&self, line: &[u8]) -> Vec<BTreeSet<usize>> {
        let points = || (0..=line.len()).flat_map(|at| [(at, false), (at, true)]);
        let known = vec![vec![BTreeSet::new(); 2 * line.len() + 2]; self.rules.len()];
        let mut oracle = Oracle { line, skip: self.skip, known };
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for (from, rule) in
                points().rev().flat_map(|from| (0..self.rules.len()).map(move |rule| (from, rule)))
            {
                let found = oracle.after_any(&self.rules[rule], from);
                let known = &mut oracle.known[rule][2 * from.0 + usize::from(from.1)];
                has_grown |= found != *known;
                *known = found;
            }
        }
        oracle.known[0].iter().step_by(2).map(|ends| ends.iter().map(|end| end.0).collect()).collect()
    }

    pub fn derives(&self, line: &[u8]) -> bool {
        self.ends(line)[0].contains(&line.len())
    }

    pub fn spans(&self, line: &[u8], extent: Extent) -> Vec<Span> {
        let fits = |from: usize, to: usize| match extent {
            Extent::Anywhere => true,
            Extent::Word => !is_letter(line, from.wrapping_sub(1)) && !is_letter(line, to),
            Extent::Line => from == 0 && to == line.len(),
        };
        let mut spans: Vec<Span> = Vec::new();
        for (from, ends) in self.ends(line).into_iter().enumerate() {
            if spans.last().is_none_or(|last| last.end <= from) {
                spans.extend(ends.into_iter().rfind(|&to| fits(from, to)).map(|to| from..to));
            }
        }
        spans
    }
}

fn is_letter(line: &[u8], at: usize) -> bool {
    line.get(at).is_some_and(u8::is_ascii_alphabetic)
}

fn alternatives(random: &mut Random, rules: usize, features: Features) -> Alternatives {
    let sequence = |random: &mut Random| {
        (0..[0, 1, 1, 2, 2, 3, 3, 4][random.below(8)]).map(|_| part(random, rules, features)).collect()
    };
    (0..1 + random.below(4)).map(|_| sequence(random)).collect()
}

fn part(random: &mut Random, rules: usize, features: Features) -> Part {
    match random.below(16) {
        0 if features.operators => {
            Part::Group(alternatives(random, rules, Features { operators: false, ..features }))
        }
        1..=3 if features.operators => {
            let (min, max) = [(0, None), (1, None), (0, Some(1)), (2, Some(3)), (2, None)][random.below(5)];
            Part::Repeat(Box::new(part(random, rules, features)), min, max)
        }
        4 if features.assertions => Part::WordEdge,
        0..=8 => Part::Text(["a", "b", "a", "b", "ab"][random.below(5)]),
        _ => Part::Rule(random.below(rules)),
    }
}

fn show_all(alternatives: &Alternatives) -> String {
    let sequence = |parts: &Vec<Part>| parts.iter().map(show).collect::<Vec<_>>().join(" ");
    alternatives.iter().map(sequence).collect::<Vec<_>>().join(" | ")
}

fn show(part: &Part) -> String {
    match part {
        Part::Text(text) => format!("{text:?}"),
        Part::WordEdge => r"/\b/".into(),
        Part::Rule(rule) => format!("r{rule}"),
        Part::Group(inner) => format!("({})", show_all(inner)),
        Part::Repeat(sub, min, max) => {
            format!("{}{{{min},{}}}", show(sub), max.map_or("".into(), |max| max.to_string()))
        }
    }
}

struct Oracle<'l> {
    line: &'l [u8],
    skip: bool,
    /// For each rule and each point, the points that the rule is known to lead to.
    known: Vec<Vec<BTreeSet<Point>>>,
}

impl Oracle<'_> {
    fn after_any(&self, alternatives: &Alternatives, from: Point) -> BTreeSet<Point> {
        let after_all =
            |parts: &Vec<Part>| parts.iter().fold([from].into(), |points, part| self.step(&points, part));
        alternatives.iter().flat_map(after_all).collect()
    }

    fn step(&self, points: &BTreeSet<Point>, part: &Part) -> BTreeSet<Point> {
        points.iter().flat_map(|&from| self.after(part, from)).collect()
    }

    fn after(&self, part: &Part, (at, has_begun): Point) -> BTreeSet<Point> {
        let line = self.line;
        let gap = line[at..].iter().take_while(|&&byte| self.skip && has_begun && byte == b'-').count();
        let starts = at..=at + gap;
        match *part {
            Part::Text(text) => starts
                .filter(|&at| line[at..].starts_with(text.as_bytes()))
                .map(|at| (at + text.len(), true))
                .collect(),
            Part::WordEdge => starts
                .filter(|&at| is_letter(line, at.wrapping_sub(1)) != is_letter(line, at))
                .map(|at| (at, true))
                .collect(),
            Part::Rule(rule) => self.known[rule][2 * at + usize::from(has_begun)].clone(),
            Part::Group(ref inner) => self.after_any(inner, (at, has_begun)),
            Part::Repeat(ref sub, min, max) => {
                let mut fresh = (0..min).fold([(at, has_begun)].into(), |points, _| self.step(&points, sub));
                let mut all = fresh.clone();
                for _ in min..max.unwrap_or(usize::MAX) {
                    fresh = &self.step(&fresh, sub) - &all;
                    if fresh.is_empty() {
                        break;
                    }
                    all.extend(&fresh);
                }
                all
            }
        }
    }
}
