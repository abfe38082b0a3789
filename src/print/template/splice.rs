//! Replaces matches that may lie inside each other.
//!
//! Whatever a template copies from a match has the matches inside it replaced in turn. Matches come by
//! start, the outer first, so those inside one all come after it. Nesting has no limit, so the work
//! waits on a stack and not in recursion.

use crate::automata::{Budget, OverBudget, Span};
use crate::syntax::replacement::Piece;

/// Where the parts of a new text go.
pub trait Spliced {
    /// Takes a part of the old text.
    fn copy(&mut self, old: &[u8]);

    /// Takes a part of the template, for the match at this offset.
    fn insert(&mut self, text: &[u8], at: usize);
}

pub struct Splicer<'s> {
    pub(super) pieces: &'s [Piece],
    pub(super) text: &'s [u8],
    pub(super) matches: &'s [Span],
    /// Those of each match in turn, from group 1 on. There are none if the template needs none.
    pub(super) groups: &'s [Option<Span>],
}

enum Task<'s> {
    /// Copy this part of the text, and replace the matches in it whose index is at least so high.
    Copy(Span, usize),
    Insert(&'s [u8], usize),
}

impl<'s> Splicer<'s> {
    /// Writes what replaces one match. A template that copies a group twice doubles the text at each
    /// level, so what the matches inside this one add is paid for.
    pub fn replace(
        &self,
        index: usize,
        budget: &mut Budget,
        out: &mut impl Spliced,
    ) -> Result<(), OverBudget> {
        /// What a task costs beyond the bytes that it writes.
        const TASK_STEPS: u64 = 8;
        let mut stack = Vec::new();
        self.push_pieces(index, &mut stack);
        // The tasks below this height are the outer match's own.
        let mut own_tasks = stack.len();
        while let Some(task) = stack.pop() {
            let is_inner = stack.len() >= own_tasks;
            own_tasks = own_tasks.min(stack.len());
            let written = match task {
                Task::Insert(text, at) => {
                    out.insert(text, at);
                    text.len()
                }
                Task::Copy(part, first) => {
                    let inner = self.first_inside(&part, first, budget)?;
                    let end = inner.map_or(part.end, |inner| self.matches[inner].start);
                    out.copy(&self.text[part.start..end]);
                    if let Some(inner) = inner {
                        stack.push(Task::Copy(self.matches[inner].end..part.end, inner + 1));
                        self.push_pieces(inner, &mut stack);
                    }
                    end - part.start
                }
            };
            if is_inner {
                budget.spend(TASK_STEPS + written as u64)?;
            }
        }
        Ok(())
    }

    /// The first match from the index `first` on that lies in `part`, and is not empty.
    fn first_inside(
        &self,
        part: &Span,
        first: usize,
        budget: &mut Budget,
    ) -> Result<Option<usize>, OverBudget> {
        let later = &self.matches[first..];
        let mut index = first + later.partition_point(|span| span.start < part.start);
        while let Some(span) = self.matches.get(index).filter(|span| span.start < part.end) {
            if span.end <= part.end && !span.is_empty() {
                return Ok(Some(index));
            }
            budget.spend(1)?;
            index += 1;
        }
        Ok(None)
    }

    /// Queues the template's pieces for one match, so that the first is on top.
    fn push_pieces(&self, index: usize, stack: &mut Vec<Task<'s>>) {
        let whole = &self.matches[index];
        let groups_each = self.groups.len() / self.matches.len();
        let group = |number: usize| match number {
            0 => Some(whole.clone()),
            _ => self.groups[index * groups_each + number - 1].clone(),
        };
        let bottom = stack.len();
        let mut owes_comma = false;
        for piece in self.pieces {
            match *piece {
                Piece::Text(ref text) => {
                    let without_comma =
                        text.strip_prefix(b",").filter(|_| owes_comma).map(<[u8]>::trim_ascii_start);
                    stack.push(Task::Insert(without_comma.unwrap_or(text), whole.start));
                    owes_comma = false;
                }
                // `g($A, $$$REST)` must not give `g(x, )`, nor `g($$$REST, $A)` give `g(, x)`.
                Piece::List(number) if group(number).is_none_or(|span| span.is_empty()) => {
                    owes_comma = true;
                    if let Some(Task::Insert(before, _)) = stack[bottom..].last_mut()
                        && let Some(shorter) = before.trim_ascii_end().strip_suffix(b",")
                    {
                        *before = shorter;
                        owes_comma = false;
                    }
                }
                Piece::Group(number) | Piece::List(number) => {
                    // A pattern's group may lie outside its match, in a lookahead. Nothing nests there.
                    let first_inside =
                        |span: &Span| if span.end <= whole.end { index + 1 } else { self.matches.len() };
                    stack.extend(group(number).map(|span| Task::Copy(span.clone(), first_inside(&span))));
                }
            }
        }
        stack[bottom..].reverse();
    }
}

/// The indices of the matches that no earlier one overlaps.
pub fn outermost(matches: &[Span]) -> impl Iterator<Item = usize> {
    let mut covered = 0;
    (0..matches.len()).filter(move |&index| {
        let is_free = matches[index].start >= covered;
        if is_free {
            covered = matches[index].end;
        }
        is_free
    })
}
