//! Rewrites a regular tree into a simpler one that selects the same lines.

use crate::syntax::{Ast, CharSet};

/// Drops groups, joins alternatives of one character, and trims the ends: a line holds a match of
/// `x*ab+` just when it holds one of `ab`.
pub fn simplify(ast: &Ast) -> Ast {
    trim(trim(plain(ast), End::Start), End::Finish)
}

fn plain(ast: &Ast) -> Ast {
    match ast {
        Ast::Group { sub, .. } => plain(sub),
        Ast::KeepOut => Ast::Empty,
        Ast::Repeat { sub, min, max, .. } => plain(sub).repeat(*min, *max),
        Ast::Alternate(branches) => {
            let (sets, mut rest): (Vec<_>, Vec<_>) =
                branches.iter().map(plain).partition(|branch| matches!(branch, Ast::Char(_) | Ast::Class(_)));
            if !sets.is_empty() {
                let ranges = sets.iter().filter_map(Ast::as_set).flat_map(|set| set.ranges().to_vec());
                rest.push(Ast::class(CharSet::new(ranges)));
            }
            Ast::alternate(rest)
        }
        _ => ast.map(plain),
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum End {
    Start,
    Finish,
}

fn trim(ast: Ast, end: End) -> Ast {
    match ast {
        Ast::Repeat { sub, min: 1, .. } => trim(*sub, end),
        Ast::Repeat { sub, min, .. } => sub.repeat(min, Some(min)),
        Ast::Alternate(branches) => {
            let branches: Vec<Ast> = branches.into_iter().map(|branch| trim(branch, end)).collect();
            if branches.contains(&Ast::Empty) { Ast::Empty } else { Ast::alternate(branches) }
        }
        Ast::Concat(mut parts) => {
            let last = parts.len() - 1;
            for index in (0..=last).map(|index| if end == End::Start { index } else { last - index }) {
                parts[index] = trim(std::mem::replace(&mut parts[index], Ast::Empty), end);
                if parts[index] != Ast::Empty {
                    break;
                }
            }
            Ast::concat(parts)
        }
        leaf => leaf,
    }
}
