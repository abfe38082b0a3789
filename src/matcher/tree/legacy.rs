//! A superset that gives the same answer whether a line is read as UTF-8 or as Windows-1252.

use super::superset::{anything, superset};
use crate::syntax::{Ast, CharSet, Encoding, windows_1252_high_chars};

/// Matches each line, as it is, that `ast` matches once the line is converted to UTF-8.
pub fn legacy_superset(ast: &Ast, encoding: Encoding) -> Ast {
    loosen(&superset(ast, encoding), windows_1252_high_chars())
}

/// Drops the assertions, and lets any text stand where one of the `high` characters may.
fn loosen(ast: &Ast, high: &CharSet) -> Ast {
    match ast.as_set() {
        Some(set) if set.overlaps(high) => anything(),
        _ if matches!(ast, Ast::Look(_)) => Ast::Empty,
        _ => merge_gaps(ast.map(|child| loosen(child, high))),
    }
}

/// Makes one `.*` of a repeat or a run of them.
fn merge_gaps(ast: Ast) -> Ast {
    match ast {
        Ast::Repeat { sub, .. } if *sub == anything() => *sub,
        Ast::Concat(mut parts) => {
            parts.dedup_by(|next, kept| next == kept && *kept == anything());
            Ast::concat(parts)
        }
        other => other,
    }
}
