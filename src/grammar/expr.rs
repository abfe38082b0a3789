//! The right side of a rule: a regular expression over characters and rules.
//!
//! The constructors keep an expression flat, and keep the empty language out of everything but the
//! root, so `is_never` needs no search.

use super::horn::Clauses;
use crate::syntax::{Ast, CharSet, Look};

/// An index into a grammar's rules.
pub type RuleId = usize;

#[derive(Clone, Debug, PartialEq)]
pub enum Expr {
    Chars(CharSet),
    Look(Look),
    Rule(RuleId),
    Sequence(Vec<Expr>),
    Choice(Vec<Expr>),
    Repeat {
        sub: Box<Expr>,
        min: u32,
        max: Option<u32>,
    },
    /// One terminal as the user wrote it: a leaf of a parse tree, which `%skip` does not enter.
    Token(Box<Expr>),
    /// The probability of the alternative that this ends. It matches the empty string.
    Weight(f64),
}

impl Expr {
    pub const EMPTY: Self = Self::Sequence(Vec::new());
    pub const NEVER: Self = Self::Choice(Vec::new());

    pub fn is_empty(&self) -> bool {
        matches!(self, Self::Sequence(parts) if parts.is_empty())
    }

    pub fn is_never(&self) -> bool {
        matches!(self, Self::Choice(branches) if branches.is_empty())
    }

    pub fn chars(set: CharSet) -> Self {
        if set.is_empty() { Self::NEVER } else { Self::Chars(set) }
    }

    pub fn token(self) -> Self {
        if self.is_empty() || self.is_never() { self } else { Self::Token(Box::new(self)) }
    }

    pub fn sequence(parts: impl IntoIterator<Item = Self>) -> Self {
        let mut flat = Vec::new();
        for part in parts {
            match part {
                Self::Sequence(inner) => flat.extend(inner),
                _ if part.is_never() => return Self::NEVER,
                _ => flat.push(part),
            }
        }
        if flat.len() == 1 { flat.remove(0) } else { Self::Sequence(flat) }
    }

    pub fn choice(branches: impl IntoIterator<Item = Self>) -> Self {
        let mut flat = Vec::new();
        for branch in branches {
            match branch {
                Self::Choice(inner) => flat.extend(inner),
                _ => flat.push(branch),
            }
        }
        if flat.len() == 1 { flat.remove(0) } else { Self::Choice(flat) }
    }

    pub fn repeat(self, min: u32, max: Option<u32>) -> Self {
        match (min, max) {
            (_, Some(0)) => Self::EMPTY,
            (0, _) if self.is_never() => Self::EMPTY,
            (1, Some(1)) => self,
            _ if self.is_empty() || self.is_never() => self,
            _ => Self::Repeat { sub: Box::new(self), min, max },
        }
    }

    pub fn star(self) -> Self {
        self.repeat(0, None)
    }

    pub fn optional(self) -> Self {
        self.repeat(0, Some(1))
    }

    /// This expression as a list of alternatives.
    pub fn branches(&self) -> &[Self] {
        if let Self::Choice(branches) = self { branches } else { std::slice::from_ref(self) }
    }

    /// This expression as a list of parts in sequence.
    pub fn parts(&self) -> &[Self] {
        if let Self::Sequence(parts) = self { parts } else { std::slice::from_ref(self) }
    }

    pub fn children(&self) -> &[Self] {
        match self {
            Self::Sequence(all) | Self::Choice(all) => all,
            Self::Repeat { sub, .. } | Self::Token(sub) => std::slice::from_ref(sub),
            _ => &[],
        }
    }

    /// This node and all below it, from left to right.
    pub fn nodes(&self) -> impl Iterator<Item = &Self> {
        let mut stack = vec![self];
        std::iter::from_fn(move || stack.pop().inspect(|node| stack.extend(node.children().iter().rev())))
    }

    /// The rules that this names, once for each mention.
    pub fn rules(&self) -> impl Iterator<Item = RuleId> {
        self.nodes().filter_map(|node| if let Self::Rule(rule) = *node { Some(rule) } else { None })
    }

    /// A copy with `change` applied to each child.
    pub fn map(&self, mut change: impl FnMut(&Self) -> Self) -> Self {
        let mut children = Vec::with_capacity(self.children().len());
        for child in self.children() {
            children.push(change(child));
        }
        self.with_children(children)
    }

    /// Kept out of line so that a deep recursion through [`map`](Self::map) takes little stack.
    #[inline(never)]
    fn with_children(&self, children: Vec<Self>) -> Self {
        match *self {
            Self::Sequence(_) => Self::sequence(children),
            Self::Choice(_) => Self::choice(children),
            Self::Repeat { min, max, .. } => Self::sequence(children).repeat(min, max),
            Self::Token(_) => Self::sequence(children).token(),
            _ => self.clone(),
        }
    }

    /// A copy with each mention of a rule replaced.
    pub fn substitute(&self, replacement: &impl Fn(RuleId) -> Self) -> Self {
        match *self {
            Self::Rule(rule) => replacement(rule),
            _ => self.map(|child| child.substitute(replacement)),
        }
    }

    /// The same language, without tokens and weights.
    pub fn bare(&self) -> Self {
        match self {
            Self::Token(sub) => sub.bare(),
            Self::Weight(_) => Self::EMPTY,
            _ => self.map(Self::bare),
        }
    }

    /// The number of nodes once counted repeats are written out, given that of each rule.
    pub fn size(&self, of_rule: &impl Fn(RuleId) -> usize) -> usize {
        let inner = self.children().iter().map(|child| child.size(of_rule)).fold(1, usize::saturating_add);
        match *self {
            Self::Rule(rule) => of_rule(rule),
            Self::Repeat { min, max, .. } => inner.saturating_mul(max.unwrap_or(min).max(1) as usize),
            _ => inner,
        }
    }

    /// The height of the tree, given that of each rule.
    pub fn height(&self, of_rule: &impl Fn(RuleId) -> usize) -> usize {
        match *self {
            Self::Rule(rule) => of_rule(rule),
            _ => self
                .children()
                .iter()
                .map(|child| child.height(of_rule))
                .fold(0, usize::max)
                .saturating_add(1),
        }
    }

    /// Converts a pattern, unless it is not regular.
    pub fn from_ast(ast: &Ast) -> Option<Self> {
        let all = |asts: &[Ast]| asts.iter().map(Self::from_ast).collect::<Option<Vec<_>>>();
        Some(match ast {
            Ast::Empty => Self::EMPTY,
            Ast::Char(_) | Ast::Class(_) => Self::chars(ast.as_set()?),
            Ast::Look(look) => Self::Look(look.clone()),
            Ast::Concat(parts) => Self::sequence(all(parts)?),
            Ast::Alternate(branches) => Self::choice(all(branches)?),
            Ast::Repeat { sub, min, max, .. } => Self::from_ast(sub)?.repeat(*min, *max),
            Ast::Group { sub, .. } => Self::from_ast(sub)?,
            Ast::Backref { .. } | Ast::Around { .. } | Ast::Atomic(_) | Ast::KeepOut | Ast::Control(_) => {
                return None;
            }
        })
    }

    /// Converts to a pattern, given one for each rule.
    pub fn to_ast(&self, of_rule: &impl Fn(RuleId) -> Ast) -> Ast {
        let all = |exprs: &[Self]| exprs.iter().map(|expr| expr.to_ast(of_rule)).collect();
        match self {
            Self::Chars(set) => Ast::class(set.clone()),
            Self::Look(look) => Ast::Look(look.clone()),
            Self::Rule(rule) => of_rule(*rule),
            Self::Sequence(parts) => Ast::concat(all(parts)),
            Self::Choice(branches) => Ast::alternate(all(branches)),
            Self::Repeat { sub, min, max } => sub.to_ast(of_rule).repeat(*min, *max),
            Self::Token(sub) => sub.to_ast(of_rule),
            Self::Weight(_) => Ast::Empty,
        }
    }
}

/// For each rule, whether it has a derivation in which no node is `banned`.
pub fn derivable(bodies: &[Expr], banned: impl Fn(&Expr) -> bool) -> Vec<bool> {
    let mut clauses = Clauses::new(bodies.len());
    let mut goals: Vec<(usize, &Expr)> = bodies.iter().enumerate().collect();
    while let Some((goal, expr)) = goals.pop() {
        match expr {
            _ if banned(expr) => {}
            Expr::Rule(rule) => clauses.add(goal, [*rule]),
            Expr::Choice(branches) => goals.extend(branches.iter().map(|branch| (goal, branch))),
            Expr::Repeat { min: 0, .. } => clauses.add(goal, []),
            _ => {
                let first = goals.len();
                goals.extend(expr.children().iter().map(|child| (clauses.variable(), child)));
                clauses.add(goal, goals[first..].iter().map(|subgoal| subgoal.0));
            }
        }
    }
    let mut truths = clauses.solve();
    truths.truncate(bodies.len());
    truths
}

/// The rules that `start` reaches, each after those that it names unless they lead back to it.
pub fn postorder<'e>(start: RuleId, count: usize, body: impl Fn(RuleId) -> &'e Expr) -> Vec<RuleId> {
    let mut order = Vec::new();
    let mut seen = vec![false; count];
    seen[start] = true;
    let mut path = vec![(start, body(start).rules())];
    while let Some((rule, named)) = path.last_mut() {
        match named.find(|&next| !std::mem::replace(&mut seen[next], true)) {
            Some(next) => path.push((next, body(next).rules())),
            None => {
                order.push(*rule);
                path.pop();
            }
        }
    }
    order
}
