//! Seeded patterns, options and texts, over so few letters that near misses are common.

use super::{Config, SMALL, Tuning};
use crate::automata::LineEnding;
use crate::syntax::{Encoding, Extent, Options, Syntax};
use fastrand::Rng;

/// `k` has a case beyond ASCII, the Kelvin sign.
pub const LETTERS: &[&str] = &["a", "a", "a", "b", "b", "k", "A", " ", "1", "é", "я", "Я", "€"];
pub const CLASSES: &[&str] = &[".", "[ab]", "[^a]", "[a-k]", "[aя]", "[а-я]", r"\w", r"\W", r"\s", "[^ ]"];
pub const ASSERTIONS: &[&str] = &["^", "$", r"\b", r"\B"];
pub const GROUPS: &[&str] = &["(", "(?:"];
pub const REPEATS: &[&str] = &["*", "+", "?", "{2}", "{0,2}", "{2,}", "{1,7}", "{5}"];

/// What patterns are made of.
#[derive(Clone, Copy)]
pub struct Parts {
    pub leaves: &'static [&'static [&'static str]],
    pub groups: &'static [&'static str],
    pub repeats: &'static [&'static str],
}

pub const REGULAR: Parts = Parts {
    leaves: &[LETTERS, LETTERS, LETTERS, CLASSES, CLASSES, ASSERTIONS],
    groups: GROUPS,
    repeats: REPEATS,
};

pub fn pick<T: Copy>(random: &mut Rng, choices: &[T]) -> T {
    choices[random.usize(..choices.len())]
}

impl Parts {
    pub fn pattern(&self, random: &mut Rng, depth: usize) -> String {
        let branches = pick(random, &[1, 1, 1, 2, 3]);
        let branch = |_| (0..random.usize(1..5)).map(|_| self.piece(random, depth)).collect::<String>();
        (0..branches).map(branch).collect::<Vec<_>>().join("|")
    }

    fn piece(&self, random: &mut Rng, depth: usize) -> String {
        let leaves = pick(random, self.leaves);
        let atom = match depth > 0 && random.u8(..4) == 0 {
            true => format!("{}{})", pick(random, self.groups), self.pattern(random, depth - 1)),
            false => pick(random, leaves).into(),
        };
        let is_repeated = !ASSERTIONS.contains(&&*atom) && random.u8(..3) == 0;
        atom + if is_repeated { pick(random, self.repeats) } else { "" }
    }
}

pub fn config(random: &mut Rng, syntax: Syntax) -> Config {
    let options = Options {
        syntax,
        encoding: pick(random, &[Encoding::Utf8, Encoding::Utf8, Encoding::Utf8, Encoding::Bytes]),
        extent: pick(
            random,
            &[Extent::Anywhere, Extent::Anywhere, Extent::Anywhere, Extent::Word, Extent::Line],
        ),
        ignore_case: random.u8(..4) == 0,
        ..Options::default()
    };
    let ending = pick(random, &[LineEnding::Lf, LineEnding::CrLf, LineEnding::CrLf, LineEnding::Nul]);
    let tuning = pick(random, &[&SMALL, &SMALL, &Tuning::SHIPPED]);
    Config { options, ending, tuning, budget: 1_000_000, ..Config::default() }
}

/// About `len` bytes of lines: all ASCII, or with other letters, or with broken UTF-8 as well.
pub fn text(random: &mut Rng, ending: LineEnding, len: usize) -> Vec<u8> {
    let ascii = ["a", "a", "a", "b", "b", "k", "A", " ", " ", "1", "\r"].map(str::as_bytes);
    let others = ["é", "я", "Я", "€", "\u{212A}", "😀"].map(str::as_bytes);
    let broken: [&[u8]; 3] = [b"\xFF", b"\x80", b"\xE2\x82"];
    let all = [&ascii[..], &others, &broken].concat();
    let letters = &all[..pick(random, &[ascii.len(), ascii.len(), ascii.len() + others.len(), all.len()])];
    let mut text = Vec::new();
    let line_len = pick(random, &[3, 8, 8, 30, 100]);
    while text.len() < len {
        match random.usize(..line_len) {
            0 => text.push(ending.terminator()),
            _ => text.extend(pick(random, letters).repeat(pick(random, &[1, 1, 1, 1, 1, 1, 2, 5]))),
        }
    }
    text
}
