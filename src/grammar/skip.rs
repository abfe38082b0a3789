//! `%skip`, written out.
//!
//! A gap may stand *between* two terminals, so a match neither starts nor ends with one. To place
//! gaps, each rule is narrowed to its derivations with at least one terminal. Then `x y` becomes
//! `x gap y`, and a part that could have been empty becomes optional together with its gap.
//! A token, such as a built-in rule, counts as one terminal.

use super::expr::{Expr, RuleId, derivable};
use super::notation::Written;

/// Returns bare bodies for the same language, and their start. Rules keep their numbers.
pub fn write_out(written: &Written) -> (Vec<Expr>, RuleId) {
    let bodies = written.rules.iter().map(|rule| rule.body.bare()).collect();
    let Some(gap) = &written.gap else { return (bodies, written.start) };

    let own = written.rules.iter().map(|rule| if rule.is_token { Expr::NEVER } else { rule.body.clone() });
    let is_optional = derivable(&own.collect::<Vec<_>>(), |expr| matches!(expr, Expr::Token(_)));
    let mut spacer = Spacer { bodies, is_optional, gap: Expr::EMPTY };
    spacer.gap = spacer.share(gap.clone());
    for (id, rule) in written.rules.iter().enumerate() {
        spacer.bodies[id] = if rule.is_token {
            // It may name rules that are being narrowed.
            let whole = |named| Expr::Rule(named).repeat((!spacer.is_optional[named]).into(), Some(1));
            spacer.bodies[id].substitute(&whole)
        } else {
            spacer.space(&rule.body).nonempty
        };
    }
    let mut start = written.start;
    if spacer.is_optional[start] {
        spacer.bodies.push(Expr::Rule(start).optional());
        start = spacer.bodies.len() - 1;
    }
    (spacer.bodies, start)
}

struct Spacer {
    bodies: Vec<Expr>,
    /// Whether each rule has a derivation without any terminal.
    is_optional: Vec<bool>,
    gap: Expr,
}

struct Spaced {
    /// The derivations with at least one terminal, gaps included.
    nonempty: Expr,
    /// Whether there is also one without.
    is_optional: bool,
}

impl Spacer {
    /// Gives an expression a rule of its own, so that using it twice does not double its size.
    fn share(&mut self, expr: Expr) -> Expr {
        if expr.children().is_empty() {
            return expr;
        }
        self.bodies.push(expr);
        Expr::Rule(self.bodies.len() - 1)
    }

    fn after_gap(&self, expr: Expr) -> Expr {
        Expr::sequence([self.gap.clone(), expr])
    }

    fn space(&mut self, expr: &Expr) -> Spaced {
        let mut inner = Vec::new();
        if !matches!(expr, Expr::Token(_)) {
            for child in expr.children() {
                inner.push(self.space(child));
            }
        }
        self.combine(expr, inner)
    }

    /// Spaces a node whose children are done. Kept out of line, so that the recursion takes little stack.
    #[inline(never)]
    fn combine(&mut self, expr: &Expr, mut inner: Vec<Spaced>) -> Spaced {
        match *expr {
            Expr::Rule(rule) => Spaced { nonempty: expr.clone(), is_optional: self.is_optional[rule] },
            Expr::Token(_) | Expr::Chars(_) | Expr::Look(_) => {
                Spaced { nonempty: expr.bare(), is_optional: false }
            }
            Expr::Sequence(_) | Expr::Weight(_) => {
                let nothing = Spaced { nonempty: Expr::NEVER, is_optional: true };
                inner.into_iter().fold(nothing, |left, right| self.join(left, right))
            }
            Expr::Choice(_) => {
                let is_optional = inner.iter().any(|branch| branch.is_optional);
                Spaced {
                    nonempty: Expr::choice(inner.into_iter().map(|branch| branch.nonempty)),
                    is_optional,
                }
            }
            Expr::Repeat { min, max, .. } => {
                let Spaced { nonempty, is_optional } = inner.remove(0);
                let one = self.share(nonempty);
                let min = if is_optional { 0 } else { min };
                let more = self.after_gap(one.clone()).repeat(min.saturating_sub(1), max.map(|max| max - 1));
                Spaced { nonempty: Expr::sequence([one, more]), is_optional: min == 0 }
            }
        }
    }

    fn join(&mut self, left: Spaced, right: Spaced) -> Spaced {
        let is_optional = left.is_optional && right.is_optional;
        // How often `gap right` must follow the left part.
        let least = u32::from(!right.is_optional);
        let nonempty = if left.is_optional && left.nonempty.is_never() {
            // The left part is ε alone.
            right.nonempty
        } else if left.is_optional {
            // Without the left part, no gap stands before the right.
            let first = self.share(left.nonempty);
            let second = self.share(right.nonempty);
            Expr::choice([
                Expr::sequence([first, self.after_gap(second.clone()).repeat(least, Some(1))]),
                second,
            ])
        } else {
            Expr::sequence([left.nonempty, self.after_gap(right.nonempty).repeat(least, Some(1))])
        };
        Spaced { nonempty, is_optional }
    }
}
