//! What a reader builds, against the definition, on seeded inputs and all short strings.

use crate::grammar::forest::{Binary, Costs, Forest, Keep};
use crate::grammar::notation::kind::Notation;
use crate::grammar::random::{Alternatives, Features, Part, Random, Sample, all_strings};
use crate::grammar::tests::{accepted, budget, told};
use std::collections::HashSet;

/// A sample in one notation. Each must have `()` for groups and a way to repeat.
struct Speller(Notation);

impl Speller {
    fn grammar(&self, sample: &Sample, prefix: &str) -> String {
        let (sign, end) = match self.0 {
            Notation::Iso => ("=", ";"),
            Notation::Abnf => ("=", ""),
            _ => ("::=", ""),
        };
        let rule = |(rule, body)| format!("{prefix}{rule} {sign} {}{end}\n", self.choice(body, prefix));
        sample.rules.iter().enumerate().map(rule).collect()
    }

    fn choice(&self, alternatives: &Alternatives, prefix: &str) -> String {
        let sequence = |parts: &Vec<Part>| self.sequence(parts.iter().map(|part| self.part(part, prefix)));
        let bar = if self.0 == Notation::Abnf { " / " } else { " | " };
        Vec::from_iter(alternatives.iter().map(sequence)).join(bar)
    }

    fn sequence(&self, parts: impl Iterator<Item = String>) -> String {
        let joined = Vec::from_iter(parts).join(if self.0 == Notation::Iso { ", " } else { " " });
        if joined.is_empty() { "\"\"".into() } else { joined }
    }

    fn part(&self, part: &Part, prefix: &str) -> String {
        match (part, self.0) {
            (Part::Text("a"), Notation::W3c) => "#x61".into(),
            (Part::Text("b"), Notation::W3c | Notation::Gbnf) => "[b-c]".into(),
            (Part::Text(text), _) => format!("{text:?}"),
            (Part::Rule(rule), _) => format!("{prefix}{rule}"),
            (Part::Group(inner), _) => format!("({})", self.choice(inner, prefix)),
            (Part::Repeat(sub, min, max), _) => {
                self.repeat(&format!("({})", self.part(sub, prefix)), *min, *max)
            }
            (Part::WordEdge, _) => unreachable!("these notations have no assertions"),
        }
    }

    fn repeat(&self, one: &str, min: usize, max: Option<usize>) -> String {
        let most = max.map_or(String::new(), |max| max.to_string());
        match (self.0, max) {
            (Notation::Abnf, _) => format!("{min}*{most}{one}"),
            (Notation::Gbnf, _) => format!("{one}{{{min},{most}}}"),
            (Notation::Iso, None) => format!("{min} * {one}, {{{one}}}"),
            (Notation::Iso, Some(max)) => format!("{min} * {one}, {} * [{one}]", max - min),
            (_, None) => format!("{} {one}*", one.repeat(min)),
            (_, Some(max)) => format!("{} {}", one.repeat(min), format!("{one}?").repeat(max - min)),
        }
    }
}

fn sample(random: &mut Random) -> Sample {
    let operators = random.below(2) == 0;
    Sample::new(random, Features { operators, ..Features::default() })
}

#[test]
fn each_notation_reads_a_random_grammar_as_the_same_language() {
    let lines = all_strings(b"ab", 4);
    for seed in 0..100 {
        let sample = sample(&mut Random::with_seed(seed));
        let expected: Vec<bool> = lines.iter().map(|line| sample.derives(line)).collect();
        for notation in [Notation::Abnf, Notation::W3c, Notation::Iso, Notation::Gbnf] {
            let text = Speller(notation).grammar(&sample, "r");
            // The forest's parser runs the rules just as the reader has left them.
            let rules = Binary::new(&told(notation, &text).unwrap(), Costs::Size).unwrap();
            let parses = |line: &Vec<u8>| {
                Forest::new(&rules, line, 0..line.len(), Keep::Best, &mut budget()).unwrap().is_some()
            };
            assert_eq!(Vec::from_iter(lines.iter().map(parses)), expected, "{text}");
        }
    }
}

#[test]
fn nltk_reads_a_random_grammar_with_a_space_between_its_terminals() {
    let words = all_strings(b"ab", 4);
    let spaced = |word: &Vec<u8>| Vec::from_iter(word.chunks(1)).join(&b' ');
    let lines: Vec<Vec<u8>> = words.iter().map(spaced).chain([b"ab".into(), b" a".into()]).collect();
    for seed in 0..100 {
        let sample = Sample::new(&mut Random::with_seed(seed), Features::default());
        let text = sample.text().replace(" = ", " -> ").replace(';', "").replace("\"ab\"", "'a' 'b'");
        let expected: Vec<bool> = words.iter().map(|word| sample.derives(word)).chain([false; 2]).collect();
        assert_eq!(accepted(told(Notation::Nltk, &text), &lines), expected, "{text}");
    }
}

#[test]
fn a_difference_has_the_strings_of_its_left_side_that_its_right_side_lacks() {
    let lines = all_strings(b"ab", 5);
    let speller = Speller(Notation::W3c);
    let mut random = Random::with_seed(1);
    let mut compared = 0;
    for _ in 0..400 {
        let left = sample(&mut random);
        let right = sample(&mut random);
        let text = format!("s ::= l0 - r0\n{}{}", speller.grammar(&left, "l"), speller.grammar(&right, "r"));
        match told(Notation::W3c, &text) {
            Err(error) => {
                assert!(error.message.contains("not regular") || error.message.contains("too big"), "{error}")
            }
            grammar => {
                let expected: Vec<bool> =
                    lines.iter().map(|line| left.derives(line) && !right.derives(line)).collect();
                assert_eq!(accepted(grammar, &lines), expected, "{text}");
                compared += 1;
            }
        }
    }
    assert!(compared > 80, "{compared}");
}

struct Move {
    from: usize,
    read: &'static str,
    pop: &'static str,
    push: &'static str,
    to: usize,
}

/// State 0 starts, with Z on the stack. Without an accepting state, an empty stack accepts.
fn runs(moves: &[Move], accepting: Option<usize>, line: &[u8]) -> bool {
    let mut pending = vec![(0, line, "Z".to_owned())];
    let mut seen = HashSet::new();
    while let Some((state, rest, stack)) = pending.pop() {
        if rest.is_empty() && accepting.map_or(stack.is_empty(), |accepting| state == accepting) {
            return true;
        }
        for step in moves.iter().filter(|step| step.from == state) {
            let Some(rest) = rest.strip_prefix(step.read.as_bytes()) else { continue };
            let Some(below) = stack.strip_prefix(step.pop) else { continue };
            let next = (step.to, rest, format!("{}{below}", step.push));
            if seen.insert(next.clone()) {
                pending.push(next);
            }
        }
    }
    false
}

#[test]
fn the_grammar_of_an_automaton_derives_what_the_automaton_accepts() {
    let lines = all_strings(b"ab", 4);
    let mut telling = 0;
    for seed in 0..300 {
        let random = &mut Random::with_seed(seed);
        let step = |random: &mut Random| Move {
            from: random.below(3),
            read: ["a", "b", "a", "b", ""][random.below(5)],
            pop: ["", "A", "Z"][random.below(3)],
            push: ["", "", "A", "AZ", "AA"][random.below(5)],
            to: random.below(3),
        };
        let mut moves: Vec<Move> = (0..7).map(|_| step(random)).collect();
        moves.push(Move { read: "a", pop: "", push: "A", from: 0, ..step(random) });
        // So that there are only finitely many runs, no loop pushes without reading.
        let is_onward =
            |step: &Move| step.from < step.to || step.from == step.to && step.push.len() <= step.pop.len();
        moves.retain(|step| !step.read.is_empty() || is_onward(step));
        let accepting = (seed % 2 == 0).then(|| random.below(3));

        let or_empty = |symbols: &'static str| if symbols.is_empty() { "ε" } else { symbols };
        let acceptance = accepting.map_or("by empty stack".into(), |state| state.to_string());
        let mut text = format!("start 0\nstack Z\naccept {acceptance}\n");
        for &Move { from, read, pop, push, to } in &moves {
            text += &format!("{from} -> {to}  {}, {} -> {}\n", or_empty(read), or_empty(pop), or_empty(push));
        }
        let expected: Vec<bool> = lines.iter().map(|line| runs(&moves, accepting, line)).collect();
        assert_eq!(accepted(told(Notation::Pda, &text), &lines), expected, "{text}");
        telling += usize::from(expected.contains(&true) && expected.contains(&false));
    }
    assert!(telling > 100, "{telling}");
}
