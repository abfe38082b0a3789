//! The syntax tree that every notation is read into.

use super::control::{Control, Verb};
use crate::syntax::chars::{Char, CharSet, Folding};

/// The largest count in `{m,n}`.
pub const MAX_REPEAT: u32 = 32_767;

/// The deepest nesting in a pattern or grammar. It bounds every recursion on a tree.
pub const MAX_NESTING: usize = 1_000;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Ast {
    Empty,
    Char(Char),
    Class(CharSet),
    Look(Look),
    Concat(Vec<Ast>),
    /// Earlier branches have priority, where priorities count.
    Alternate(Vec<Ast>),
    Repeat {
        sub: Box<Ast>,
        min: u32,
        max: Option<u32>,
        greedy: bool,
    },
    /// A capture group, numbered from 1.
    Group {
        index: u32,
        sub: Box<Ast>,
    },
    Backref {
        group: u32,
        folding: Folding,
    },
    /// Lookahead or lookbehind. Inner ones have a lower `id` than those around them.
    Around {
        id: u32,
        ahead: bool,
        negated: bool,
        sub: Box<Ast>,
    },
    Atomic(Box<Ast>),
    /// `\K`: the reported match starts here.
    KeepOut,
    Control(Box<ControlNode>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ControlNode {
    pub operator: Control,
    pub operands: Vec<Ast>,
}

/// An assertion about the two characters next to a position.
///
/// `^`, `$`, `\b` and a lookaround of one character are all of this one form: each side is in
/// `set` or not, and the end of the text is not.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Look {
    pub set: CharSet,
    pub sides: Sides,
}

/// A truth table. Bit `2 * behind + ahead` says whether the assertion holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Sides(u8);

impl Sides {
    pub const BEHIND: Self = Self(0b1100);
    pub const NOT_BEHIND: Self = Self(0b0011);
    pub const AHEAD: Self = Self(0b1010);
    pub const NOT_AHEAD: Self = Self(0b0101);
    pub const DIFFER: Self = Self(0b0110);
    pub const AGREE: Self = Self(0b1001);
    pub const ONLY_AHEAD: Self = Self(0b0010);
    pub const ONLY_BEHIND: Self = Self(0b0100);

    #[inline]
    pub fn allow(self, behind: bool, ahead: bool) -> bool {
        self.0 >> (2 * u8::from(behind) + u8::from(ahead)) & 1 == 1
    }

    /// Whether the assertion holds, if the character ahead is enough to tell.
    pub fn given_ahead(self, ahead: bool) -> Option<bool> {
        let holds = self.allow(false, ahead);
        (holds == self.allow(true, ahead)).then_some(holds)
    }

    pub fn read_behind(self) -> bool {
        self.0 >> 2 != self.0 & 0b11
    }

    /// The same assertion for a text that is read from its end.
    pub fn mirrored(self) -> Self {
        Self(self.0 & 0b1001 | (self.0 & 0b0010) << 1 | (self.0 & 0b0100) >> 1)
    }
}

impl Look {
    pub fn new(set: CharSet, sides: Sides) -> Self {
        Self { set, sides }
    }

    #[inline]
    pub fn holds(&self, behind: Char, ahead: Char) -> bool {
        self.sides.allow(self.set.contains(behind), self.set.contains(ahead))
    }
}

impl Ast {
    /// Matches no string at all.
    pub fn never() -> Self {
        Self::Class(CharSet::nothing())
    }

    pub fn is_never(&self) -> bool {
        matches!(self, Self::Class(set) if set.is_empty())
    }

    pub fn control(operator: Control, operands: Vec<Self>) -> Self {
        Self::Control(Box::new(ControlNode { operator, operands }))
    }

    pub fn as_control(&self) -> Option<&Control> {
        if let Self::Control(node) = self { Some(&node.operator) } else { None }
    }

    pub fn class(set: CharSet) -> Self {
        match *set.ranges() {
            [(from, to)] if from == to => Self::Char(from),
            _ => Self::Class(set),
        }
    }

    /// Joins parts in sequence, flattened.
    pub fn concat(mut parts: Vec<Self>) -> Self {
        if parts.len() > 1 && !parts.iter().any(|part| matches!(part, Self::Empty | Self::Concat(_))) {
            parts.shrink_to_fit();
            return Self::Concat(parts);
        }
        let mut flat = Vec::with_capacity(parts.len());
        for part in parts {
            match part {
                Self::Empty => {}
                Self::Concat(inner) => flat.extend(inner),
                other => flat.push(other),
            }
        }
        if flat.len() > 1 { Self::Concat(flat) } else { flat.pop().unwrap_or(Self::Empty) }
    }

    /// Joins branches as alternatives, flattened.
    pub fn alternate(branches: Vec<Self>) -> Self {
        let mut flat = Vec::with_capacity(branches.len());
        for branch in branches {
            match branch {
                Self::Alternate(inner) => flat.extend(inner),
                other => flat.push(other),
            }
        }
        if flat.len() > 1 { Self::Alternate(flat) } else { flat.pop().unwrap_or_else(Self::never) }
    }

    /// A greedy repeat.
    pub fn repeat(self, min: u32, max: Option<u32>) -> Self {
        match (self, min, max) {
            (Self::Empty, ..) | (_, _, Some(0)) => Self::Empty,
            (sub, 1, Some(1)) => sub,
            (sub, ..) => Self::Repeat { sub: Box::new(sub), min, max, greedy: true },
        }
    }

    /// The characters that this node matches, if it matches exactly one at a time.
    pub fn as_set(&self) -> Option<CharSet> {
        match self {
            Self::Char(c) => Some(CharSet::single(*c)),
            Self::Class(set) => Some(set.clone()),
            _ => None,
        }
    }

    /// This node as a sequence of parts.
    pub fn parts(&self) -> &[Self] {
        match self {
            Self::Empty => &[],
            Self::Concat(parts) => parts,
            one => std::slice::from_ref(one),
        }
    }

    pub fn children(&self) -> &[Self] {
        match self {
            Self::Concat(all) | Self::Alternate(all) => all,
            Self::Repeat { sub, .. }
            | Self::Group { sub, .. }
            | Self::Around { sub, .. }
            | Self::Atomic(sub) => std::slice::from_ref(sub),
            Self::Control(node) => &node.operands,
            _ => &[],
        }
    }

    /// This node and all below it, each parent before its children.
    pub fn nodes(&self) -> impl Iterator<Item = &Self> {
        let mut stack = vec![std::slice::from_ref(self).iter()];
        std::iter::from_fn(move || {
            loop {
                let Some(node) = stack.last_mut()?.next() else {
                    stack.pop();
                    continue;
                };
                if let children @ [_, ..] = node.children() {
                    stack.push(children.iter());
                }
                return Some(node);
            }
        })
    }

    /// A copy with `change` applied to each child.
    pub fn map(&self, mut change: impl FnMut(&Self) -> Self) -> Self {
        let mut boxed = |sub: &Self| Box::new(change(sub));
        match *self {
            Self::Concat(ref parts) => Self::concat(parts.iter().map(change).collect()),
            Self::Alternate(ref branches) => Self::alternate(branches.iter().map(change).collect()),
            Self::Repeat { ref sub, min, max, greedy } => Self::Repeat { sub: boxed(sub), min, max, greedy },
            Self::Group { index, ref sub } => Self::Group { index, sub: boxed(sub) },
            Self::Around { id, ahead, negated, ref sub } => {
                Self::Around { id, ahead, negated, sub: boxed(sub) }
            }
            Self::Atomic(ref sub) => Self::Atomic(boxed(sub)),
            Self::Control(ref node) => {
                Self::control(node.operator.clone(), node.operands.iter().map(change).collect())
            }
            ref leaf => leaf.clone(),
        }
    }

    /// The fewest characters that a match can have.
    pub fn min_len(&self) -> usize {
        match self {
            Self::Char(_) | Self::Class(_) => 1,
            Self::Concat(parts) => parts.iter().map(Self::min_len).fold(0, usize::saturating_add),
            Self::Alternate(branches) => branches.iter().map(Self::min_len).min().unwrap_or(0),
            Self::Repeat { sub, min, .. } => sub.min_len().saturating_mul(*min as usize),
            Self::Group { sub, .. } | Self::Atomic(sub) => sub.min_len(),
            Self::Control(node)
                if node.operator.reads_its_operand() && !self.has_verb(|verb| *verb == Verb::Accept) =>
            {
                node.operands[0].min_len()
            }
            Self::Empty
            | Self::Look(_)
            | Self::Backref { .. }
            | Self::Around { .. }
            | Self::KeepOut
            | Self::Control(_) => 0,
        }
    }

    /// The most characters that a match can have, saturating.
    pub fn max_len(&self) -> usize {
        match self {
            Self::Char(_) | Self::Class(_) => 1,
            Self::Concat(parts) => parts.iter().map(Self::max_len).fold(0, usize::saturating_add),
            Self::Alternate(branches) => branches.iter().map(Self::max_len).max().unwrap_or(0),
            Self::Repeat { sub, max, .. } => {
                sub.max_len().saturating_mul(max.map_or(usize::MAX, |max| max as usize))
            }
            Self::Group { sub, .. } | Self::Atomic(sub) => sub.max_len(),
            Self::Control(node) if node.operator.reads_its_operand() => node.operands[0].max_len(),
            Self::Control(node) if matches!(node.operator, Control::Call(_)) => usize::MAX,
            Self::Backref { .. } => usize::MAX,
            Self::Empty | Self::Look(_) | Self::Around { .. } | Self::KeepOut | Self::Control(_) => 0,
        }
    }

    pub fn has_verb(&self, test: impl Fn(&Verb) -> bool) -> bool {
        self.nodes().any(|node| matches!(node.as_control(), Some(Control::Verb(verb)) if test(verb)))
    }

    /// Whether no finite automaton can run this tree.
    pub fn needs_backtracking(&self) -> bool {
        self.nodes().any(|node| matches!(node, Self::Backref { .. } | Self::Atomic(_) | Self::Control(_)))
    }

    /// What people call each thing in this tree that no finite automaton can run.
    pub fn irregular_features(&self) -> Vec<&'static str> {
        let mut features = Vec::new();
        for node in self.nodes() {
            let feature = match node {
                Self::Backref { .. } => Some("a backreference"),
                Self::Atomic(_) => Some("an atomic group or a possessive repeat"),
                _ => node.as_control().and_then(Control::feature),
            };
            features.extend(feature.filter(|feature| !features.contains(feature)));
        }
        features
    }
}
