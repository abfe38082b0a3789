//! Trees for constructs that look irregular and often are not.

use crate::syntax::tree::{Ast, Condition, Control, Look, Sides};

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Lookaround {
    pub ahead: bool,
    pub negated: bool,
}

impl Lookaround {
    pub const AHEAD: Self = Self { ahead: true, negated: false };
    pub const NOT_AHEAD: Self = Self { ahead: true, negated: true };
    pub const BEHIND: Self = Self { ahead: false, negated: false };
    pub const NOT_BEHIND: Self = Self { ahead: false, negated: true };

    /// Its id is given later, by [`number_lookarounds`].
    pub fn of(self, sub: Ast) -> Ast {
        let Self { ahead, negated } = self;
        if let Some(set) = sub.as_set() {
            let sides = if negated { Sides::NOT_AHEAD } else { Sides::AHEAD };
            return Ast::Look(Look::new(set, if ahead { sides } else { sides.mirrored() }));
        }
        Ast::Around { id: 0, ahead, negated, sub: Box::new(sub) }
    }

    /// `(?(?=sub)yes|no)` is `(?=sub)yes|(?!sub)no`.
    pub fn conditional(self, sub: Ast, yes: Ast, no: Ast) -> Ast {
        let fails = Self { negated: true, ..self }.of(sub.clone());
        // A verb in a condition acts only inside it, as it does in a negative assertion.
        let confinement = if sub.has_verb(|_| true) { Self::NOT_AHEAD.of(fails.clone()) } else { Ast::Empty };
        let holds = Ast::concat(vec![confinement, Self { negated: false, ..self }.of(sub)]);
        if self.negated { either(fails, yes, holds, no) } else { either(holds, yes, fails, no) }
    }
}

pub fn test(condition: Condition) -> Ast {
    Ast::control(Control::Test { condition, wanted: true }, Vec::new())
}

pub fn test_against(condition: Condition) -> Ast {
    Ast::control(Control::Test { condition, wanted: false }, Vec::new())
}

pub fn conditional(condition: Condition, yes: Ast, no: Ast) -> Ast {
    either(test(condition.clone()), yes, test_against(condition), no)
}

fn either(if_yes: Ast, yes: Ast, if_no: Ast, no: Ast) -> Ast {
    Ast::alternate(vec![Ast::concat(vec![if_yes, yes]), Ast::concat(vec![if_no, no])])
}

/// `(?>…)`, without the backtracker where the tree has no choice to forget or repeats one character.
pub fn atomic(ast: Ast) -> Ast {
    if let Ast::Repeat { sub, min, max, greedy: true } = &ast
        && let Some(set) = sub.as_set()
    {
        let stopped_early = Ast::concat(vec![ast.clone(), Ast::Look(Look::new(set, Sides::NOT_AHEAD))]);
        return match *max {
            None => stopped_early,
            Some(max) if max == *min => ast,
            Some(max) => Ast::alternate(vec![sub.clone().repeat(max, Some(max)), stopped_early]),
        };
    }
    let ast = in_runs(ast);
    let has_choice =
        ast.nodes().any(|node| matches!(node, Ast::Alternate(_) | Ast::Repeat { .. } | Ast::Control(_)));
    if has_choice { Ast::Atomic(Box::new(ast)) } else { ast }
}

/// In an atomic group, `(?:[^"]|x)*` matches as `(?:[^"]++|x)*` does, which leaves a choice for each run
/// and not for each character.
fn in_runs(mut ast: Ast) -> Ast {
    if let Ast::Repeat { sub, min: 0 | 1, max: None, greedy: true } = &mut ast
        && let Ast::Alternate(branches) = &mut **sub
        && matches!(branches[0], Ast::Class(_))
    {
        branches[0] = atomic(branches[0].clone().repeat(1, None));
    }
    ast
}

/// `\X`, after table 1c of Unicode's annex 29. Each part takes all that it can, so nothing is given back.
pub const GRAPHEME_CLUSTER: &str = r"(?x) \r\n | \r(?!\n) | [\n\p{gcb=Control}]
    | \p{gcb=Prepend}++ (?![^\r\n\p{gcb=Control}])
    | \p{gcb=Prepend}*+
      (?: \p{gcb=L}*+ (?: [\p{gcb=V}\p{gcb=LV}] \p{gcb=V}*+ | \p{gcb=LVT} ) \p{gcb=T}*+
        | \p{gcb=L}++ (?![\p{gcb=V}\p{gcb=LV}\p{gcb=LVT}])
        | \p{gcb=T}++
        | \p{gcb=RI} \p{gcb=RI}?+
        | \p{ExtPict} (?: \p{gcb=Extend}*+ \x{200D} \p{ExtPict} )* (?! \p{gcb=Extend}*+ \x{200D} \p{ExtPict} )
        | [^\r\n\p{gcb=Control}\p{gcb=L}\p{gcb=V}\p{gcb=T}\p{gcb=LV}\p{gcb=LVT}\p{gcb=RI}\p{ExtPict}\p{gcb=Prepend}]
      )
      [\p{gcb=Extend}\x{200D}\p{gcb=SpacingMark}]*+";

/// Automata read a lookbehind backward, and PCRE2 steps back and reads it forward. This gives the
/// second way to those in which a later part of the pattern could tell.
pub fn read_lookbehinds_forward(ast: &Ast, is_referenced: &impl Fn(u32) -> bool) -> Ast {
    let ast = ast.map(|child| read_lookbehinds_forward(child, is_referenced));
    let Ast::Around { ahead: false, negated, ref sub, .. } = ast else { return ast };
    let has_control = sub.nodes().any(|node| matches!(node, Ast::Control(_)));
    let order_matters = sub.nodes().any(|node| match node {
        Ast::Group { index, .. } => is_referenced(*index),
        _ => matches!(node, Ast::Atomic(_)),
    });
    // PCRE2 refuses an unbounded one, and stepping back from every position would be slow.
    let is_unbounded = sub.nodes().any(|node| matches!(node, Ast::Repeat { max: None, .. }));
    if has_control || (order_matters && !is_unbounded) {
        Lookaround { ahead: true, negated }.of(stepping_back(sub))
    } else {
        ast
    }
}

/// A lookbehind that can be backtracked into. Each alternative steps back by its own length.
pub fn stepping_back(sub: &Ast) -> Ast {
    let behind = |branch: &Ast| Ast::control(Control::Behind, vec![branch.clone()]);
    if let Ast::Alternate(_) = sub { sub.map(behind) } else { behind(sub) }
}

/// Gives each lookaround the next id, inner ones first.
pub fn number_lookarounds(ast: &Ast, next_id: &mut u32) -> Ast {
    let mut ast = ast.map(|child| number_lookarounds(child, next_id));
    if let Ast::Around { id, .. } = &mut ast {
        *id = *next_id;
        *next_id += 1;
    }
    ast
}
