//! Finds *factors*: short sequences of characters, one of which every match contains.
//!
//! Each position in a concatenation offers the set of prefixes that start there. The set that is
//! likely to be rarest in ordinary text wins.

use crate::syntax::{Ast, Char};
use foldhash::{HashMap, HashSet};

const LONGEST: usize = 32;

/// The most bytes that a factor can take in a text.
pub const LONGEST_FACTOR: usize = LONGEST * char::MAX.len_utf8();

/// The most prefixes that one position may offer.
const WIDEST: usize = 64;

/// The most positions that are tried in one concatenation.
const MOST_POSITIONS: usize = 16;

/// A deeper tree gets no factors, since the search for them takes much stack for each level.
const DEEPEST: usize = 200;

/// Factors that are expected at more positions than this are not worth a scan.
const COMMONEST: f64 = 0.1;

/// A factor that more alternatives than this have is taken to be at least this common.
const MOST_SHARERS: usize = 8;
const SHARED_RATE: f64 = 1e-4;

/// Leaves that each read one character.
pub type Factor<'a> = Vec<&'a Ast>;

pub struct Factors<'a> {
    pub all: Vec<Factor<'a>>,
    /// Each factor is a match.
    pub is_exact: bool,
}

/// What is wanted of the factors of many alternatives.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Aim {
    Few,
    /// What many alternatives share is likely to be what all the text's lines share.
    Distinct,
}

/// Uses only the leaves that `admits` accepts. The tree is regular and has no groups.
pub fn factors<'a>(ast: &'a Ast, admits: &impl Fn(&Ast) -> bool, aim: Aim) -> Option<Factors<'a>> {
    if is_deeper_than(DEEPEST, ast) {
        return None;
    }
    let rarest = rarest(choices(ast, admits, aim), Factors::rate);
    rarest.filter(|factors| factors.all.len() > WIDEST || factors.rate() < COMMONEST)
}

fn is_deeper_than(levels: usize, ast: &Ast) -> bool {
    levels == 0 || ast.children().iter().any(|child| is_deeper_than(levels - 1, child))
}

fn rarest<'a>(choices: Vec<Factors<'a>>, rate: impl Fn(&Factors<'a>) -> f64) -> Option<Factors<'a>> {
    let rated = choices.into_iter().map(|factors| (rate(&factors), factors));
    rated.min_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1)
}

/// The rarest factors of each branch, together.
fn union<'a>(branches: &'a [Ast], admits: &impl Fn(&Ast) -> bool, aim: Aim) -> Option<Factors<'a>> {
    let shared = if aim == Aim::Distinct { shared_factors(branches, admits) } else { HashSet::default() };
    let rate = |factors: &Factors<'a>| {
        let is_shared = factors.all.iter().any(|factor| shared.contains(factor));
        factors.rate() + if is_shared { SHARED_RATE } else { 0.0 }
    };
    let mut union = Factors { all: Vec::new(), is_exact: true };
    let mut seen = HashSet::default();
    // Past this many, they go to a table that drops the duplicates itself.
    let mut is_new = |factor: &Factor<'a>| seen.len() > 4 * WIDEST || seen.insert(factor.clone());
    for branch in branches {
        let factors = rarest(choices(branch, admits, aim), rate)?;
        union.all.extend(factors.all.into_iter().filter(&mut is_new));
        union.is_exact &= factors.is_exact;
    }
    Some(union)
}

/// The factors that many of a sample of the branches offer.
fn shared_factors<'a>(branches: &'a [Ast], admits: &impl Fn(&Ast) -> bool) -> HashSet<Factor<'a>> {
    let mut offers: HashMap<Factor, usize> = HashMap::default();
    if branches.len() > MOST_SHARERS {
        // With `Aim::Few`, nested alternatives are not asked twice, which would take exponential time.
        let sample = branches.iter().step_by(branches.len() / 256 + 1);
        for factors in sample.flat_map(|branch| choices(branch, admits, Aim::Few)) {
            factors.all.into_iter().for_each(|factor| *offers.entry(factor).or_default() += 1);
        }
    }
    offers.into_iter().filter(|(_, count)| *count > MOST_SHARERS).map(|(factor, _)| factor).collect()
}

/// Sets of factors, any of which would do.
fn choices<'a>(ast: &'a Ast, admits: &impl Fn(&Ast) -> bool, aim: Aim) -> Vec<Factors<'a>> {
    if let Ast::Alternate(branches) = ast {
        return union(branches, admits, aim).into_iter().collect();
    }
    let parts = ast.parts();
    // A factor that starts right after a plain character would be better with that character.
    let is_plain = |part: &Ast| matches!(part, Ast::Char(_) | Ast::Class(_)) && admits(part);
    let positions = (0..parts.len()).filter(|&position| position == 0 || !is_plain(&parts[position - 1]));
    let from_positions =
        positions.take(MOST_POSITIONS).filter_map(|position| prefixes_from(parts, position, admits));
    let from_inside = parts.iter().flat_map(|part| match part {
        Ast::Alternate(_) => choices(part, admits, aim),
        Ast::Repeat { sub, min: 1.., .. } => choices(sub, admits, aim),
        _ => Vec::new(),
    });
    from_positions.chain(from_inside.map(|factors| Factors { is_exact: false, ..factors })).collect()
}

/// How the matches of `parts[position..]` start, unless one of them may start with anything.
fn prefixes_from<'a>(
    parts: &'a [Ast],
    position: usize,
    admits: &impl Fn(&Ast) -> bool,
) -> Option<Factors<'a>> {
    let mut prefixes = Prefixes { open: vec![Vec::new()], closed: Vec::new(), is_exact: position == 0 };
    parts[position..].iter().for_each(|part| prefixes.extend(part, admits));
    let is_exact = prefixes.is_exact && prefixes.closed.is_empty();
    prefixes.close();
    let has_empty = prefixes.closed.iter().any(Vec::is_empty);
    (!has_empty).then_some(Factors { all: prefixes.closed, is_exact })
}

#[derive(Clone)]
struct Prefixes<'a> {
    /// These spell out all that has been read, so they can grow.
    open: Vec<Factor<'a>>,
    closed: Vec<Factor<'a>>,
    /// No assertion has been passed over.
    is_exact: bool,
}

impl<'a> Prefixes<'a> {
    fn close(&mut self) {
        self.closed.append(&mut self.open);
    }

    fn extend(&mut self, ast: &'a Ast, admits: &impl Fn(&Ast) -> bool) {
        match ast {
            _ if self.open.is_empty() => {}
            Ast::Empty => {}
            Ast::Look(_) => self.is_exact = false,
            Ast::Char(_) | Ast::Class(_)
                if admits(ast) && self.open.iter().all(|prefix| prefix.len() < LONGEST) =>
            {
                self.open.iter_mut().for_each(|prefix| prefix.push(ast));
            }
            Ast::Concat(parts) => parts.iter().for_each(|part| self.extend(part, admits)),
            Ast::Alternate(branches) => self.branch(branches.iter(), admits),
            Ast::Repeat { sub, min: 0, max: Some(1), .. } => {
                self.branch([&**sub, &Ast::Empty].into_iter(), admits)
            }
            Ast::Repeat { sub, min, max, .. } => {
                let is_short = sub.min_len() > 0 && (*min as usize) <= LONGEST;
                let rounds = if is_short { *min } else { (*min).min(1) };
                (0..rounds).for_each(|_| self.extend(sub, admits));
                if !is_short || *max != Some(*min) {
                    self.close();
                }
            }
            _ => self.close(),
        }
    }

    fn branch(&mut self, branches: impl Iterator<Item = &'a Ast>, admits: &impl Fn(&Ast) -> bool) {
        let mut union = Self { open: Vec::new(), closed: self.closed.clone(), is_exact: self.is_exact };
        for branch in branches {
            let mut taken = Self { open: self.open.clone(), closed: Vec::new(), is_exact: true };
            taken.extend(branch, admits);
            union.open.extend(taken.open);
            union.closed.extend(taken.closed);
            union.is_exact &= taken.is_exact;
            if union.open.len() + union.closed.len() > WIDEST {
                return self.close();
            }
        }
        *self = union;
    }
}

impl Factors<'_> {
    /// A guess at the share of positions where one of them starts. Each counts for something, so
    /// that among rare sets the smaller wins.
    fn rate(&self) -> f64 {
        let of_leaf = |leaf: &&Ast| match leaf {
            Ast::Class(set) => set.chars().take(64).map(frequency).sum::<f64>().min(1.0),
            Ast::Char(c) => frequency(*c),
            _ => 1.0,
        };
        self.all.iter().map(|factor| factor.iter().map(of_leaf).product::<f64>() + 1e-7).sum()
    }
}

/// Roughly how common a character is in code and prose, allowing for the habits of its neighbours.
fn frequency(c: Char) -> f64 {
    match u8::try_from(c) {
        Ok(b' ') => 0.2,
        Ok(b'e' | b't' | b'a' | b'o' | b'i' | b'n' | b's' | b'r') => 0.08,
        Ok(b'a'..=b'z' | b'0'..=b'9' | b'_' | b'.' | b',' | b'\t') => 0.03,
        _ => 0.01,
    }
}
