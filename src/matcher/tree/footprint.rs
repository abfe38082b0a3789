//! Regular trees whose matches cover all the text that a pattern's matches depend on.
//!
//! If a text is cut where no match of such a *footprint* lies, the pattern has the same matches in the
//! parts as in the whole.

use super::superset::{is_regular, superset};
use crate::syntax::{Ast, Char, Encoding};

const LF: Char = b'\n' as Char;

/// For cuts after an LF. There is none if the pattern could tell such a cut from the end of a line.
pub fn footprint_across_lines(ast: &Ast, encoding: Encoding) -> Option<Ast> {
    // Behind a cut lies `EDGE`, which is in no set, where the whole text has an LF. So an assertion sees
    // no difference unless its set holds LF. An atomic group that is cut short may choose otherwise.
    let sees_cuts = |node: &Ast| match node {
        Ast::Look(look) => look.set.contains(LF),
        Ast::Atomic(sub) => may_read_lf(sub),
        _ => matches!(node, Ast::Control(_)),
    };
    if ast.nodes().any(sees_cuts) {
        return None;
    }
    let inlined = inline_arounds(ast, may_read_lf)?;
    Some(if is_regular(&inlined) { inlined } else { superset(&inlined, encoding) })
}

/// For cuts between any two characters. No match may even touch one, so assertions count for nothing.
pub fn footprint_within_line(ast: &Ast, encoding: Encoding) -> Option<Ast> {
    // A budget is for a whole line, so what may run out of it is not cut.
    if ast.needs_backtracking() {
        return None;
    }
    let footprint = without_assertions(&superset(&inline_arounds(ast, |_| true)?, encoding));
    (footprint.min_len() > 0).then_some(footprint)
}

pub fn without_assertions(ast: &Ast) -> Ast {
    if matches!(ast, Ast::Look(_)) { Ast::Empty } else { ast.map(without_assertions) }
}

/// Makes the body of each lookaround that `matters` a part of the match: `(?<!a)b(?!c)d` becomes `a?b(c|d)`.
/// That can be done only for those at the top of the tree, and for a lookbehind only at the start.
fn inline_arounds(ast: &Ast, matters: fn(&Ast) -> bool) -> Option<Ast> {
    let has_one = |ast: &Ast| ast.nodes().any(|node| matches!(node, Ast::Around { sub, .. } if matters(sub)));
    // The parts that follow, from the last to the nearest.
    let mut rest: Vec<Ast> = Vec::new();
    for (index, part) in ast.parts().iter().enumerate().rev() {
        match part {
            _ if !has_one(part) => rest.push(part.clone()),
            Ast::Around { sub, .. } if has_one(sub) => return None,
            Ast::Around { ahead: true, sub, .. } => {
                let following = Ast::concat(rest.drain(..).rev().collect());
                rest.push(Ast::alternate(vec![(**sub).clone(), following]));
            }
            Ast::Around { ahead: false, sub, .. } if index == 0 => {
                rest.push((**sub).clone().repeat(0, Some(1)))
            }
            _ => return None,
        }
    }
    Some(Ast::concat(rest.into_iter().rev().collect()))
}

fn may_read_lf(ast: &Ast) -> bool {
    ast.nodes()
        .any(|node| matches!(node, Ast::Backref { .. }) || node.as_set().is_some_and(|set| set.contains(LF)))
}
