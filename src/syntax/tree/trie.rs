//! Alternatives that start alike, joined. The language stays the same.

use super::ast::Ast;
use crate::syntax::chars::CharSet;
use foldhash::HashMap;

/// Bounds how much deeper [`share_prefixes`] makes a tree.
const DEEPEST_TRIE: usize = 24;

/// Turns `abc|abd` into `ab(c|d)`, so that a long list costs each state of the DFA a few NFA states
/// and not one for each branch. The priorities are lost.
pub fn share_prefixes(ast: &Ast) -> Ast {
    match ast {
        Ast::Alternate(branches) => trie(branches.iter().map(Ast::parts).collect(), 0),
        _ => ast.map(share_prefixes),
    }
}

fn trie(branches: Vec<&[Ast]>, depth: usize) -> Ast {
    let mut groups: Vec<Vec<&[Ast]>> = Vec::new();
    let mut by_first: HashMap<Option<&Ast>, usize> = HashMap::default();
    for branch in branches {
        let can_share = depth < DEEPEST_TRIE && branch.first().is_none_or(is_small);
        let group =
            if can_share { *by_first.entry(branch.first()).or_insert(groups.len()) } else { groups.len() };
        groups.resize_with(groups.len().max(group + 1), Vec::new);
        groups[group].push(branch);
    }
    let join = |group: Vec<&[Ast]>| {
        let agree = |index: &usize| {
            group.iter().all(|branch| {
                branch.get(*index).is_some_and(|part| is_small(part) && *part == group[0][*index])
            })
        };
        let shared =
            if group.len() == 1 { group[0].len() } else { (0..group[0].len()).take_while(agree).count() };
        let mut parts: Vec<Ast> = group[0][..shared].iter().map(share_prefixes).collect();
        if group.iter().any(|branch| branch.len() > shared) {
            parts.push(trie(group.iter().map(|branch| &branch[shared..]).collect(), depth + 1));
        }
        Ast::concat(parts)
    };
    Ast::alternate(groups.into_iter().map(join).collect())
}

/// As [`share_prefixes`], for alternations of at least `fewest` branches, and with the priorities kept.
pub fn share_prefixes_in_order(ast: &Ast, fewest: usize) -> Ast {
    match ast {
        Ast::Alternate(branches) if branches.len() >= fewest => {
            ordered_trie(branches.iter().map(Ast::parts).collect(), 0)
        }
        // It is read backward, so its branches start at their other end.
        Ast::Around { ahead: false, .. } => ast.clone(),
        _ => ast.map(|child| share_prefixes_in_order(child, fewest)),
    }
}

/// A branch may move up to join an earlier one that starts with the same leaf, but only past branches
/// that cannot match where it does.
fn ordered_trie(branches: Vec<&[Ast]>, depth: usize) -> Ast {
    let mut groups: Vec<Vec<&[Ast]>> = Vec::new();
    // The groups that may still be joined. No two of them start with the same character.
    let mut open: HashMap<&Ast, usize> = HashMap::default();
    let mut taken = CharSet::nothing();
    for branch in branches {
        if let Some(&group) = branch.first().and_then(|first| open.get(first)) {
            groups[group].push(branch);
            continue;
        }
        let first_chars = branch.first().and_then(Ast::as_set).filter(|_| depth < DEEPEST_TRIE);
        if first_chars.as_ref().is_none_or(|set| taken.overlaps(set)) {
            open.clear();
            taken = CharSet::nothing();
        }
        if let Some(set) = first_chars {
            open.insert(&branch[0], groups.len());
            taken = taken.union(&set);
        }
        groups.push(vec![branch]);
    }
    let join = |group: Vec<&[Ast]>| match *group {
        [alone] => Ast::concat(alone.to_vec()),
        _ => {
            let rests = group.iter().map(|branch| &branch[1..]).collect();
            Ast::concat(vec![group[0][0].clone(), ordered_trie(rests, depth + 1)])
        }
    };
    Ast::alternate(groups.into_iter().map(join).collect())
}

/// A leaf or a repeated leaf. Only these are shared, so no large tree is compared or nested deeper.
fn is_small(ast: &Ast) -> bool {
    ast.children().len() <= 1 && ast.children().iter().all(|child| child.children().is_empty())
}
