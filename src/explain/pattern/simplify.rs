//! The regular operators, each with the identities that keep an expression short.

use crate::syntax::{Ast, MAX_REPEAT};

/// Any expression as a repeat: `x` is `x{1,1}`.
fn as_repeat(ast: &Ast) -> (&Ast, u32, Option<u32>) {
    match ast {
        Ast::Repeat { sub, min, max, .. } => (sub, *min, *max),
        once => (once, 1, Some(1)),
    }
}

/// `(x?)*` and `(x+)*` are `x*`.
pub fn star(ast: Ast) -> Ast {
    match ast {
        Ast::Repeat { sub, min: 0 | 1, .. } => sub.repeat(0, None),
        other => other.repeat(0, None),
    }
}

/// `(x+)?` is `x*`.
fn optional(ast: Ast) -> Ast {
    match ast {
        Ast::Repeat { sub, min: 0 | 1, max, .. } => sub.repeat(0, max),
        other => other.repeat(0, Some(1)),
    }
}

/// Neighbouring repeats of one thing add up: `xx*` is `x+`, and `xy(xy)*` is `(xy)+`.
pub fn sequence<'a>(parts: impl IntoIterator<Item = &'a Ast>) -> Ast {
    let mut joined: Vec<Ast> = Vec::new();
    for part in parts {
        let (sub, mut min, mut max) = as_repeat(part);
        loop {
            let (len, more_min, more_max) = match joined.last().map(as_repeat) {
                Some((last, min, max)) if last == sub => (1, min, max),
                _ if joined.ends_with(sub.parts()) => (sub.parts().len(), 1, Some(1)),
                _ => break,
            };
            let sum = (min + more_min, max.zip(more_max).map(|(a, b)| a + b));
            if sum.1.unwrap_or(sum.0) > MAX_REPEAT {
                break;
            }
            (min, max) = sum;
            joined.truncate(joined.len() - len);
        }
        joined.push(sub.clone().repeat(min, max));
    }
    Ast::concat(joined)
}

pub fn either(left: Ast, right: Ast) -> Ast {
    let mut branches = Vec::new();
    let mut has_empty = false;
    let mut pending = vec![right, left];
    while let Some(ast) = pending.pop() {
        match ast {
            Ast::Empty => has_empty = true,
            Ast::Repeat { sub, min: 0, max: Some(1), .. } => pending.extend([*sub, Ast::Empty]),
            Ast::Alternate(inner) if branches.is_empty() => branches = inner,
            Ast::Alternate(inner) => pending.extend(inner.into_iter().rev()),
            new => match branches.iter().enumerate().find_map(|(at, old)| Some((at, merged(old, &new)?))) {
                Some((at, both)) => branches[at] = both,
                None => branches.push(new),
            },
        }
    }
    let all = if branches.is_empty() { Ast::Empty } else { Ast::alternate(branches) };
    if has_empty { optional(all) } else { all }
}

/// Two branches as one: `a|b` is `[ab]`, `x|x{2,3}` is `x{1,3}`, and `xyz|xwz` is `x(y|w)z`.
fn merged(left: &Ast, right: &Ast) -> Option<Ast> {
    if let (Some(left), Some(right)) = (left.as_set(), right.as_set()) {
        return Some(Ast::class(left.union(&right)));
    }
    let (sub, min_a, max_a) = as_repeat(left);
    let (other, min_b, max_b) = as_repeat(right);
    let reaches = |max: Option<u32>, min| max.is_none_or(|max| max + 1 >= min);
    if sub == other && reaches(max_a, min_b) && reaches(max_b, min_a) {
        return Some(sub.clone().repeat(min_a.min(min_b), max_a.zip(max_b).map(|(a, b)| a.max(b))));
    }
    let left = left.parts();
    let right = right.parts();
    let head = left.iter().zip(right).take_while(|(a, b)| a == b).count();
    let tail = left[head..].iter().rev().zip(right[head..].iter().rev()).take_while(|(a, b)| a == b).count();
    (head + tail > 0).then(|| {
        let middle = |parts: &[Ast]| Ast::concat(parts[head..parts.len() - tail].to_vec());
        let choice = either(middle(left), middle(right));
        sequence(left[..head].iter().chain(choice.parts()).chain(&left[left.len() - tail..]))
    })
}
