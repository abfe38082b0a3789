//! The CR of a CRLF, for a pattern that names CR in only some of its parts.
//!
//! Such a pattern reads lines that end at LF, so that it can see the CR. But `foo$` is to mean the
//! same in `foo$|\r` as it does alone. So the other parts are rewritten to stop before that CR.

use super::chars::{Char, CharSet};
use super::options::Options;
use super::tree::{Ast, Look, Sides};

const CR: Char = b'\r' as Char;
const LF: Char = b'\n' as Char;

/// `sets_with_cr` are the sets by which the pattern names CR.
pub fn hide_final_cr(ast: &Ast, sets_with_cr: &[CharSet], options: &Options) -> Ast {
    let hider = Hider { sets_with_cr, options };
    hider.hide(&hider.guard_empty_matches(&free_first_id(ast)))
}

/// The lookahead that is added may lie inside any other, so it needs the lowest id.
fn free_first_id(ast: &Ast) -> Ast {
    let mut changed = ast.map(free_first_id);
    if let Ast::Around { id, .. } = &mut changed {
        *id += 1;
    }
    changed
}

struct Hider<'a> {
    sets_with_cr: &'a [CharSet],
    options: &'a Options,
}

impl Hider<'_> {
    fn hide(&self, ast: &Ast) -> Ast {
        match ast {
            // `(?<!\r)$` is about the CR as a whole, and so is `.\r`.
            _ if self.always_names_cr(ast) => ast.clone(),
            Ast::Char(_) | Ast::Class(_)
                if self.options.multiline && ast.as_set().is_some_and(|set| set.contains(LF)) =>
            {
                Ast::alternate(vec![Ast::concat(vec![Ast::Char(CR), Ast::Char(LF)]), ast.clone()])
            }
            Ast::Class(set) if set.contains(CR) => {
                let inner_cr = Ast::concat(vec![Ast::Char(CR), self.line_goes_on()]);
                Ast::alternate(vec![Ast::class(set.minus(&CharSet::single(CR))), inner_cr])
            }
            // `$`, or another assertion that only the CR would keep from holding.
            Ast::Look(look) if look.sides == Sides::NOT_AHEAD && look.set.contains(CR) => {
                let sub = Box::new(Ast::concat(vec![Ast::Char(CR), Ast::Look(self.options.line_end())]));
                Ast::alternate(vec![ast.clone(), Ast::Around { id: 0, ahead: true, negated: false, sub }])
            }
            _ => ast.map(|child| self.hide(child)),
        }
    }

    /// Keeps each alternative that does not name CR from matching the empty string after that CR.
    fn guard_empty_matches(&self, ast: &Ast) -> Ast {
        let is_assertion = |part: &Ast| matches!(part, Ast::Look(_));
        match ast {
            _ if ast.min_len() > 0 => ast.clone(),
            _ if !ast.nodes().any(|node| self.names_cr(node)) => {
                let not_after_cr = Ast::Look(Look::new(CharSet::single(CR), Sides::NOT_BEHIND));
                Ast::concat(vec![Ast::alternate(vec![not_after_cr, self.line_goes_on()]), ast.clone()])
            }
            Ast::Alternate(_) | Ast::Group { .. } => ast.map(|child| self.guard_empty_matches(child)),
            // The alternatives may stand between the assertions of `-w`.
            Ast::Concat(parts) if parts.iter().filter(|part| !is_assertion(part)).count() == 1 => {
                ast.map(|part| if is_assertion(part) { part.clone() } else { self.guard_empty_matches(part) })
            }
            _ => ast.clone(),
        }
    }

    fn line_goes_on(&self) -> Ast {
        Ast::Look(Look::new(self.options.line_end().set, Sides::AHEAD))
    }

    fn names_cr(&self, leaf: &Ast) -> bool {
        match leaf {
            Ast::Char(c) => *c == CR,
            Ast::Class(set) | Ast::Look(Look { set, .. }) => self.sets_with_cr.contains(set),
            _ => false,
        }
    }

    /// Whether each way through the tree passes something that names CR.
    fn always_names_cr(&self, ast: &Ast) -> bool {
        match ast {
            Ast::Alternate(branches) => branches.iter().all(|branch| self.always_names_cr(branch)),
            _ => self.names_cr(ast) || ast.children().iter().any(|child| self.always_names_cr(child)),
        }
    }
}
