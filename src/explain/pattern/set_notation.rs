//! A set of characters, as a person would write it.
//!
//! The set is written as a bracket and as a negated one, each time naming the classes that it
//! holds, and the shorter wins. A POSIX bracket has no escapes, so an ERE that must read back lists
//! the characters that need one as alternatives beside it.

use crate::explain::quote::push_visible;
use crate::syntax::{Char, CharSet, Encoding, INVALID_BYTES, Options, parse};
use std::sync::OnceLock;

/// A class that holds another comes first.
const ESCAPES: [&str; 6] = [r"\D", r"\S", r"\W", r"\w", r"\s", r"\d"];
const POSIX_CLASSES: [&str; 10] =
    ["print", "graph", "alnum", "alpha", "upper", "lower", "punct", "space", "blank", "cntrl"];

type Named = (String, CharSet);

/// The escapes and then the POSIX classes, with the members that the parser gives them.
fn named(encoding: Encoding) -> &'static [Named] {
    static TABLES: [OnceLock<Vec<Named>>; 2] = [const { OnceLock::new() }; 2];
    TABLES[encoding as usize].get_or_init(|| {
        let members = |text: &str| {
            let pattern = parse(&[text], &Options { encoding, ..Options::default() });
            pattern.expect("a class's name parses").ast.as_set().expect("a class is a set")
        };
        let escapes = ESCAPES.map(|name| (name.to_owned(), members(name)));
        let classes = POSIX_CLASSES.map(|name| (format!("[:{name}:]"), members(&format!("[[:{name}:]]"))));
        escapes.into_iter().chain(classes).collect()
    })
}

/// For people, and as Perl writes it: `[\w.]`, `[^\t]`, and for most of a large class `(?!x)[\w.]`.
pub fn write_set(set: &CharSet, encoding: Encoding) -> String {
    /// A bracket of more bytes is no longer read at a glance.
    const LONG: usize = 60;
    let whole = perl_set(set, encoding);
    if whole.len() <= LONG {
        return whole;
    }
    let with_exceptions = named(encoding).iter().map(|(_, class)| {
        format!("(?!{}){}", perl_set(&class.minus(set), encoding), perl_set(&class.union(set), encoding))
    });
    with_exceptions.filter(|written| 2 * written.len() < whole.len()).min_by_key(String::len).unwrap_or(whole)
}

fn perl_set(set: &CharSet, encoding: Encoding) -> String {
    without_bracket(set, encoding).unwrap_or_else(|| {
        let bracket = |open: &str, members: &CharSet| {
            let (names, rest) = take_named(members, named(encoding));
            let mut out = format!("{open}{}", names.concat());
            push_ranges(&rest, &mut out, |c, out| push_escaped(c, r"\[]^-", encoding, out));
            out + "]"
        };
        std::cmp::min_by_key(bracket("[", set), bracket("[^", &set.complement(encoding)), String::len)
    })
}

/// For kgrep to read back: one atom of an ERE.
pub fn ere_set(set: &CharSet, encoding: Encoding) -> String {
    if set.is_empty() {
        return "(.^)".into();
    }
    if let Some(short) = without_bracket(set, encoding) {
        return short;
    }
    let (escapes, classes) = named(encoding).split_at(ESCAPES.len());
    let (_, controls) = &classes[POSIX_CLASSES.len() - 1];
    let ways = [
        Some(by_members(set, &[], encoding)),
        Some(by_members(set, escapes, encoding)),
        by_complement(set, &CharSet::nothing(), encoding),
        by_complement(set, controls, encoding),
    ];
    let atom = |branches: Vec<String>| match &branches[..] {
        [one] => one.clone(),
        _ => format!("({})", branches.join("|")),
    };
    ways.into_iter().flatten().map(atom).min_by_key(String::len).unwrap_or_default()
}

/// Alternatives that add up to `set`: some of `escapes`, a bracket, and what no bracket can hold.
fn by_members(set: &CharSet, escapes: &[Named], encoding: Encoding) -> Vec<String> {
    let (mut branches, members) = take_named(set, escapes);
    let (names, rest) = take_named(&members, &named(encoding)[ESCAPES.len()..]);
    let raw = rest.minus(&needing_escape(encoding));
    if names.is_empty() && raw.len() <= 1 {
        branches.extend(literals(&rest, encoding));
    } else {
        branches.push(posix_bracket("[", &names, &raw));
        branches.extend(literals(&rest.minus(&raw), encoding));
    }
    branches
}

/// A negated bracket that leaves out `also_excluded` too, and then the members that it lacks.
fn by_complement(set: &CharSet, also_excluded: &CharSet, encoding: Encoding) -> Option<Vec<String>> {
    let excluded = set.complement(encoding).union(also_excluded);
    let (names, rest) = take_named(&excluded, &named(encoding)[ESCAPES.len()..]);
    let is_writable = rest.minus(&needing_escape(encoding)) == rest && !(names.is_empty() && rest.is_empty());
    let lacking = set.minus(&CharSet::valid(encoding).minus(also_excluded));
    is_writable.then(|| [vec![posix_bracket("[^", &names, &rest)], literals(&lacking, encoding)].concat())
}

/// Control characters other than tab, and bytes that are no character.
fn needing_escape(encoding: Encoding) -> CharSet {
    let high = if encoding == Encoding::Bytes { (0x80, 0xFF) } else { INVALID_BYTES.into_inner() };
    CharSet::new([(0, 0x08), (0x0A, 0x1F), (0x7F, 0x9F), high])
}

fn literals(set: &CharSet, encoding: Encoding) -> Vec<String> {
    set.chars().map(|c| literal(c, encoding)).collect()
}

pub fn literal(c: Char, encoding: Encoding) -> String {
    let mut out = String::new();
    push_escaped(c, r"\.[()|*+?{^$", encoding, &mut out);
    out
}

fn without_bracket(set: &CharSet, encoding: Encoding) -> Option<String> {
    match *set.ranges() {
        [(from, to)] if from == to => Some(literal(from, encoding)),
        _ if set.complement(encoding).is_empty() => Some(".".into()),
        _ => {
            named(encoding)[..ESCAPES.len()].iter().find(|class| class.1 == *set).map(|class| class.0.clone())
        }
    }
}

/// The names of the classes in `set` that save more than they cost, and the members left over.
fn take_named(set: &CharSet, classes: &[Named]) -> (Vec<String>, CharSet) {
    let mut names = Vec::new();
    let mut rest = set.clone();
    let outside = set.inverse();
    for (name, members) in classes {
        if !members.ranges().iter().any(|&(from, to)| outside.meets(from, to)) {
            let smaller = rest.minus(members);
            if 3 * smaller.ranges().len() + name.len() < 3 * rest.ranges().len() {
                names.push(name.clone());
                rest = smaller;
            }
        }
    }
    (names, rest)
}

/// Only its place makes `]`, `^` or `-` literal. Inside a range they need no care.
fn posix_bracket(open: &str, names: &[String], members: &CharSet) -> String {
    let ends_a_range = |c: char| {
        let c = Char::from(c);
        members.contains(c) && !(members.contains(c - 1) && members.contains(c + 1))
    };
    let close = members.contains(']'.into());
    let caret = members.contains('^'.into());
    let dash = ends_a_range('-');
    let placed = [(']', close), ('^', caret), ('-', dash)].into_iter().filter(|special| special.1);
    let plain = members.minus(&CharSet::new(placed.map(|(c, _)| (c.into(), c.into()))));
    let mut body = String::from(if close { "]" } else { "" }) + &names.concat();
    push_ranges(&plain, &mut body, |c, out| out.extend(char::from_u32(c)));
    body += match (caret, dash) {
        (true, true) if body.is_empty() => "-^",
        (true, true) => "^-",
        (true, false) => "^",
        (false, true) => "-",
        (false, false) => "",
    };
    format!("{open}{body}]")
}

fn push_ranges(set: &CharSet, out: &mut String, push: impl Fn(Char, &mut String)) {
    for &(from, to) in set.ranges() {
        push(from, out);
        if to > from + 1 {
            out.push('-');
        }
        if to > from {
            push(to, out);
        }
    }
}

fn push_escaped(c: Char, special: &str, encoding: Encoding, out: &mut String) {
    if char::from_u32(c).is_some_and(|c| special.contains(c)) {
        out.push('\\');
    }
    push_visible(c, encoding, out);
}
