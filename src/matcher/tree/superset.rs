//! Regular conditions that a line must meet to match a pattern that is not regular.

use crate::syntax::{Ast, CharSet, Control, Encoding, Folding, Verb};

/// A reference to a larger group stands for any text.
const LARGEST_COPY: usize = 100;

/// The most nodes that [`by_first_char`] may make.
const LARGEST_EXPANSION: usize = 4_000;

/// Whether a line must match a condition, or must not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Polarity {
    Positive,
    Negative,
}

pub fn is_regular(ast: &Ast) -> bool {
    !ast.nodes().any(|node| {
        matches!(node, Ast::Around { .. } | Ast::Backref { .. } | Ast::Atomic(_) | Ast::Control(_))
    })
}

/// A line matches `(?<=a)b(?=c)` just when it matches `abc`.
pub fn inline_outer_arounds(ast: &Ast) -> Ast {
    let mut parts = ast.parts().to_vec();
    // Inlined, a lookaround could be backtracked into, which a reference to its groups would notice.
    let has_groups = |sub: &Ast| sub.nodes().any(|node| matches!(node, Ast::Group { .. }));
    if let Some(Ast::Around { ahead: false, negated: false, sub, .. }) = parts.first()
        && !sub.needs_backtracking()
        && !(has_groups(sub) && ast.needs_backtracking())
    {
        parts[0] = (**sub).clone();
    }
    inline_final_lookahead(&Ast::concat(parts))
}

/// A match of `b(?=c)` starts just where one of `bc` does.
pub fn inline_final_lookahead(ast: &Ast) -> Ast {
    match ast.parts() {
        [before @ .., Ast::Around { ahead: true, negated: false, sub, .. }] => {
            Ast::concat(before.iter().chain([&**sub]).cloned().collect())
        }
        _ => ast.clone(),
    }
}

/// A line matches `^(?=a)(?!b)c` just when it matches `^a` and `^c`, and not `^b`. Returns those
/// trees, if all of them are regular.
pub fn as_conjunction(ast: &Ast, line_start: &Ast) -> Option<Vec<(Ast, Polarity)>> {
    let anchors = ast.parts().iter().take_while(|part| *part == line_start).count();
    if anchors == 0 {
        return None;
    }
    let anchored = |parts: &[Ast]| Ast::concat([std::slice::from_ref(line_start), parts].concat());
    let mut rest = &ast.parts()[anchors..];
    let mut trees = Vec::new();
    while let [Ast::Around { ahead: true, negated, sub, .. }, after @ ..] = rest {
        trees.push((anchored(sub.parts()), if *negated { Polarity::Negative } else { Polarity::Positive }));
        rest = after;
    }
    trees.push((anchored(rest), Polarity::Positive));
    // What must match comes first, as it usually leaves fewer lines. A bare `^` comes last.
    trees.sort_by_key(|(tree, polarity)| (tree.min_len() == 0, *polarity == Polarity::Negative));
    trees.iter().all(|(tree, _)| is_regular(tree)).then_some(trees)
}

/// Regular trees that every line with a match of `ast` matches too.
pub fn necessary_conditions(ast: &Ast, encoding: Encoding) -> Vec<Ast> {
    let lookaround_bodies = ast.parts().iter().filter_map(|part| match part {
        Ast::Around { negated: false, sub, .. } => Some(Loosener::new(ast).loosen(sub)),
        _ => None,
    });
    let whole = by_first_char(ast, encoding).unwrap_or_else(|| superset(ast, encoding));
    lookaround_bodies.chain([whole]).filter(|condition| condition.min_len() > 0).collect()
}

/// A regular tree that matches wherever `ast` does.
pub fn superset(ast: &Ast, _: Encoding) -> Ast {
    Loosener::new(ast).loosen(ast)
}

/// As [`superset`], with calls written out `levels` deep.
pub fn close_superset(ast: &Ast, levels: usize) -> Ast {
    Loosener { levels, ..Loosener::new(ast) }.loosen(ast)
}

#[derive(Clone, Copy)]
struct Loosener<'a> {
    root: &'a Ast,
    may_accept: bool,
    routines: &'a [Ast],
    /// How many more calls may be written out. A deeper one stands for any text.
    levels: usize,
}

impl<'a> Loosener<'a> {
    fn new(root: &'a Ast) -> Self {
        Self { root, may_accept: accepts(root), routines: &[], levels: 0 }
    }

    fn loosen(self, ast: &'a Ast) -> Ast {
        match ast {
            // Whatever comes after `(*ACCEPT)` may be missing. The other verbs only rule out matches.
            Ast::Concat(parts) if self.may_accept && accepts(ast) => {
                let certain = parts.iter().position(accepts).map_or(parts.len(), |first| first + 1);
                let loosen = |(index, part)| self.loosen(part).repeat(u32::from(index < certain), Some(1));
                Ast::concat(parts.iter().enumerate().map(loosen).collect())
            }
            Ast::Repeat { sub, max, .. } if self.may_accept && accepts(sub) => {
                self.loosen(sub).repeat(0, *max)
            }
            Ast::Control(node) => match node.operator {
                Control::Program { .. } => {
                    Self { routines: &node.operands[1..], ..self }.loosen(&node.operands[0])
                }
                Control::Call(_) if self.levels == 0 => anything(),
                Control::Call(routine) => {
                    Self { levels: self.levels - 1, ..self }.loosen(&self.routines[routine])
                }
                Control::Branch | Control::ScriptRun => self.loosen(&node.operands[0]),
                _ => Ast::Empty,
            },
            Ast::Around { .. } | Ast::KeepOut => Ast::Empty,
            Ast::Atomic(sub) | Ast::Group { sub, .. } => self.loosen(sub),
            Ast::Backref { group, folding } => match only_group(self.root, *group) {
                Some(sub) if sub.nodes().nth(LARGEST_COPY).is_some() || accepts(sub) => anything(),
                Some(sub) => in_all_cases(&strings_of(sub), *folding),
                None => anything(),
            },
            _ => ast.map(|child| self.loosen(child)),
        }
    }
}

/// A regular tree for the strings that a group can hold, in any surroundings.
fn strings_of(ast: &Ast) -> Ast {
    match ast {
        Ast::Around { .. } | Ast::KeepOut | Ast::Look(_) => Ast::Empty,
        Ast::Atomic(sub) | Ast::Group { sub, .. } => strings_of(sub),
        Ast::Backref { .. } | Ast::Control(_) => anything(),
        _ => ast.map(strings_of),
    }
}

fn accepts(ast: &Ast) -> bool {
    ast.has_verb(|verb| *verb == Verb::Accept)
}

fn in_all_cases(ast: &Ast, folding: Folding) -> Ast {
    match ast.as_set() {
        Some(set) => Ast::class(folding.closure(&set)),
        None => ast.map(|child| in_all_cases(child, folding)),
    }
}

pub fn anything() -> Ast {
    Ast::Class(CharSet::everything()).repeat(0, None)
}

/// The body of a group, unless several groups have this number.
fn only_group(root: &Ast, group: u32) -> Option<&Ast> {
    let mut bodies = root.nodes().filter_map(|node| match node {
        Ast::Group { index, sub } if *index == group => Some(&**sub),
        _ => None,
    });
    bodies.next().filter(|_| bodies.next().is_none())
}

/// A tighter superset, in which a group and its references agree on their first character:
/// `([ab]+) \1` becomes `a[ab]* a[ab]*|b[ab]* b[ab]*`.
fn by_first_char(ast: &Ast, encoding: Encoding) -> Option<Ast> {
    let (group, folding) = ast.nodes().find_map(|node| match *node {
        Ast::Backref { group, folding } => Some((group, folding)),
        _ => None,
    })?;
    let is_referenced = |part: &Ast| matches!(part, Ast::Group { index, .. } if *index == group);
    let position = ast.parts().iter().position(is_referenced)?;
    let (first_chars, after_first) = split_first_char(only_group(ast, group)?)?;

    // Each ASCII character gets a branch, which its other cases may share. All the rest share one.
    let mut cells = Vec::new();
    let mut left = first_chars;
    while let Some(&(c @ ..0x80, _)) = left.ranges().first() {
        let alike = folding.closure(&CharSet::single(c));
        cells.push(left.intersection(&alike));
        left = left.minus(&alike);
    }
    cells.extend((!left.is_empty()).then_some(left));
    if cells.len() * superset(ast, encoding).nodes().count() > LARGEST_EXPANSION {
        return None;
    }

    let branch = |cell| {
        let body = Ast::concat(vec![Ast::class(cell), after_first.clone()]);
        let mut parts = ast.parts().to_vec();
        parts[position] = Ast::Group { index: group, sub: Box::new(body) };
        superset(&Ast::concat(parts), encoding)
    };
    Some(Ast::alternate(cells.into_iter().map(branch).collect()))
}

/// The class that a tree starts with, and the tree for all after that one character.
fn split_first_char(ast: &Ast) -> Option<(CharSet, Ast)> {
    let (first, rest) = ast.parts().split_first()?;
    let (class, other_rounds) = match first {
        Ast::Repeat { sub, min: min @ 1.., max, .. } => {
            (sub.as_set()?, (**sub).clone().repeat(min - 1, max.map(|max| max - 1)))
        }
        one => (one.as_set()?, Ast::Empty),
    };
    Some((class, Ast::concat(std::iter::once(other_rounds).chain(rest.iter().cloned()).collect())))
}
