//! Translates a regular tree into a program for bit [`Streams`].
//!
//! Streams can repeat only a single class without bound. Any other loop, and any part that is too
//! long, becomes a run of all the characters in it, which makes the program a filter.

use crate::automata::{Direction, LineEnding};
use crate::matcher::config::Config;
use crate::matcher::lines::{BoxedSelector, LineMatches, Selector};
use crate::scan::{Class, Program, Step, Streams, Text};
use crate::syntax::{Ast, Char, CharSet, Encoding, INVALID_BYTES};

/// A longer program would be no faster than the DFA.
const MOST_STEPS: usize = 200;

pub struct StreamFilter {
    pub program: Program,
    /// The program matches just what the tree does, on ASCII.
    pub is_exact: bool,
}

struct TooLong;

impl StreamFilter {
    /// The tree is regular and has no groups.
    pub fn new(ast: &Ast, direction: Direction, config: &Config) -> Option<Self> {
        if counts_invalid_bytes(ast) {
            return None;
        }
        let is_in_lines = !config.options.multiline;
        let program = Program {
            is_backward: direction == Direction::Backward,
            is_utf8: config.encoding() == Encoding::Utf8,
            terminator: is_in_lines.then_some(config.ending.terminator()),
            crlf: is_in_lines && config.ending == LineEnding::CrLf,
            ..Program::default()
        };
        let mut filter = Self { program, is_exact: true };
        for part in filter.in_order(ast.parts()) {
            let steps_before = filter.program.steps.len();
            if filter.emit(part).is_ok() {
                continue;
            }
            filter.program.steps.truncate(steps_before);
            filter.approximate(part, 1, Some(1));
            if filter.program.steps.len() >= MOST_STEPS {
                // One more step stands for all the parts that are left.
                filter.approximate(&Ast::Class(CharSet::everything()), 0, None);
                break;
            }
        }
        Some(filter)
    }

    pub fn selector(&self, config: &Config) -> BoxedSelector<'_> {
        Box::new(StreamSelector { streams: Streams::new(&self.program, config.isa), is_exact: self.is_exact })
    }

    fn in_order<'a>(&self, parts: &'a [Ast]) -> impl Iterator<Item = &'a Ast> + use<'a> {
        let is_backward = self.program.is_backward;
        (0..parts.len()).map(move |index| &parts[if is_backward { parts.len() - 1 - index } else { index }])
    }

    fn push(&mut self, step: Step) -> Result<(), TooLong> {
        self.program.steps.push(step);
        if self.program.steps.len() > MOST_STEPS { Err(TooLong) } else { Ok(()) }
    }

    fn class(&mut self, set: &CharSet) -> usize {
        let class = Class::new(|byte| set.contains(byte.into()), set.meets(0x80, Char::from(char::MAX)));
        let classes = &mut self.program.classes;
        classes.iter().position(|known| *known == class).unwrap_or_else(|| {
            classes.push(class);
            classes.len() - 1
        })
    }

    fn run(&mut self, set: &CharSet, min: usize, max: Option<usize>) -> Result<(), TooLong> {
        let class = self.class(set);
        self.push(Step::Run { class, min, max })
    }

    fn emit(&mut self, ast: &Ast) -> Result<(), TooLong> {
        match ast {
            Ast::Char(c) => self.run(&CharSet::single(*c), 1, Some(1)),
            Ast::Class(set) => self.run(set, 1, Some(1)),
            Ast::Look(look) => {
                let holds = std::array::from_fn(|entry| look.sides.allow(entry >= 2, entry % 2 == 1));
                let class = self.class(&look.set);
                self.push(Step::Look { class, holds })
            }
            Ast::Alternate(branches) => self.choice(branches),
            &Ast::Repeat { ref sub, min, max, .. } => {
                if let Some(set) = sub.as_set() {
                    return self.run(&set, min as usize, max.map(|max| max as usize));
                }
                (0..min).try_for_each(|_| self.emit(sub))?;
                let optional = [(**sub).clone(), Ast::Empty];
                match max {
                    Some(max) => (min..max).try_for_each(|_| self.choice(&optional)),
                    None => {
                        self.approximate(sub, 0, None);
                        Ok(())
                    }
                }
            }
            _ => self.in_order(ast.children()).try_for_each(|part| self.emit(part)),
        }
    }

    fn choice(&mut self, branches: &[Ast]) -> Result<(), TooLong> {
        for (index, branch) in branches.iter().enumerate() {
            self.push(if index == 0 { Step::Open } else { Step::Or })?;
            self.emit(branch)?;
        }
        self.push(Step::Close)
    }

    /// Emits a run of the characters in `ast`, in place of `min` to `max` copies of it.
    fn approximate(&mut self, ast: &Ast, min: usize, max: Option<usize>) {
        let class = self.class(&chars_read(ast));
        let min = (min * ast.min_len()).min(64);
        let max = max.filter(|_| ast.as_set().is_some());
        self.program.steps.push(Step::Run { class, min, max });
        self.is_exact = false;
    }
}

/// Squeezing UTF-8 may drop an invalid byte. That is harmless only in a loop such as `.*`, where it
/// need not be counted.
fn counts_invalid_bytes(ast: &Ast) -> bool {
    match ast {
        Ast::Char(c) => INVALID_BYTES.contains(c),
        Ast::Class(set) => set.has_invalid_bytes(),
        Ast::Repeat { sub, min: 0, max: None, .. } if sub.children().is_empty() => false,
        _ => ast.children().iter().any(counts_invalid_bytes),
    }
}

/// The ASCII characters that a tree reads. U+0080 stands for all others, as streams cannot tell them apart.
fn chars_read(ast: &Ast) -> CharSet {
    let mut is_read = [false; 0x81];
    for node in ast.nodes() {
        let ranges = match node {
            Ast::Char(c) => &[(*c, *c)],
            Ast::Class(set) => set.ranges(),
            _ => continue,
        };
        for &(from, to) in ranges {
            is_read[from.min(0x80) as usize..=to.min(0x80) as usize].fill(true);
            if to >= 0x80 {
                break;
            }
        }
    }
    CharSet::new((0..=0x80).filter(|&c| is_read[c as usize]).map(|c| (c, c)))
}

struct StreamSelector<'m> {
    streams: Streams<'m>,
    is_exact: bool,
}

impl Selector for StreamSelector<'_> {
    fn select(&mut self, text: Text, lines: &mut LineMatches) {
        self.streams.select(text, &mut lines.matched, &mut lines.undecided);
        if !self.is_exact {
            lines.demote();
        }
    }
}
