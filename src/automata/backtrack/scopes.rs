//! How each [`Control`] begins, and how each kind of scope ends.

use super::path::{Path, Scope, Step, UNSET, Undo};
use super::script_run::is_script_run;
use crate::automata::budget::{Budget, OverBudget};
use crate::automata::nfa::{ControlState, Nfa, State, StateId};
use crate::syntax::{Condition, Control, Verb};

#[inline]
pub fn begin_control(
    path: &mut Path,
    text: &[u8],
    state: StateId,
    at: usize,
    budget: &mut Budget,
) -> Result<Step, OverBudget> {
    let nfa = path.nfa;
    let State::Control { index, next_if_empty: next, .. } = nfa.state(state) else {
        unreachable!("it is called for one")
    };
    let control = &nfa.controls[index as usize];
    Ok(match &control.operator {
        Control::Test { condition, wanted } => (holds(path, condition, at) == *wanted).then_some((next, at)),
        Control::Verb(Verb::Accept) => accept(path, at, budget)?,
        Control::Verb(_) => {
            path.stack.push(Undo::Verb { state, at });
            Some((next, at))
        }
        Control::Call(routine) => {
            if path.recurses_in_place(state, at) {
                return Err(OverBudget);
            }
            let routine = &nfa.routines[*routine];
            budget.spend(routine.captures.len() as u64)?;
            path.enter(state, at);
            // These entries undo nothing. They keep the values for when the call returns.
            routine.captures.iter().for_each(|&group| path.set_capture(group, path.captures[group as usize]));
            Some((routine.entry, at))
        }
        Control::Behind => {
            path.enter(state, at);
            step_back(path, text, control, at, budget)?
        }
        Control::ScanGroup(groups) => {
            let span = groups.iter().find_map(|&group| path.captures[group as usize].span());
            span.map(|span| {
                path.enter(state, at);
                path.set_limit(span.end);
                (control.body, span.start)
            })
        }
        Control::Program { .. } | Control::Branch | Control::Ahead | Control::ScriptRun => {
            path.enter(state, at);
            Some((control.body, at))
        }
    })
}

fn holds(path: &Path, condition: &Condition, at: usize) -> bool {
    let nfa = path.nfa;
    let innermost_call = || {
        path.scopes().find_map(|(_, scope)| match nfa.operator(scope.opener) {
            Some(Control::Call(routine)) => Some(nfa.routines[*routine].group),
            _ => None,
        })
    };
    match condition {
        Condition::IsSet(groups) => {
            groups.iter().any(|&group| path.captures[group as usize].span().is_some())
        }
        Condition::InAnyCall => innermost_call().is_some(),
        Condition::InCallTo(groups) => innermost_call().is_some_and(|group| groups.contains(&group)),
        Condition::AtSearchStart => at == path.search_start,
        Condition::IsEmpty => {
            at == if path.captures[0].opened == UNSET { path.start } else { path.captures[0].opened }
        }
    }
}

/// Leaves the scopes that are only a part of the innermost call or assertion, or of the pattern.
/// No failure comes back into a call or assertion that has ended so.
fn accept(path: &mut Path, at: usize, budget: &mut Budget) -> Result<Step, OverBudget> {
    let nfa = path.nfa;
    let is_a_part = |scope: &Scope| {
        matches!(nfa.state(scope.opener), State::Atomic { .. })
            || nfa.operator(scope.opener).is_some_and(Control::reads_its_operand)
    };
    loop {
        let innermost = path.scopes().next();
        match innermost {
            Some((_, scope)) if is_a_part(&scope) => path.exit(&scope),
            // A lookbehind may yet have to start elsewhere, to end in the right place.
            Some((index, scope)) if nfa.operator(scope.opener) != Some(&Control::Behind) => {
                path.drop_choices(index + 1, budget)?;
                break;
            }
            _ => break,
        }
    }
    Ok(Some((Nfa::MATCH, at)))
}

/// Leaves a choice for each start that a lookbehind can have, the furthest on top.
fn step_back(
    path: &mut Path,
    text: &[u8],
    control: &ControlState,
    mut at: usize,
    budget: &mut Budget,
) -> Result<Step, OverBudget> {
    for distance in 0..=*control.lengths.end() {
        budget.spend(1)?;
        if control.lengths.contains(&distance) {
            path.stack.push(Undo::Try { state: control.body, at });
        }
        if at == 0 {
            break;
        }
        at -= path.nfa.encoding.char_before(text, at).1;
    }
    Ok(None)
}

/// The sub-automaton of the innermost scope has matched up to `at`.
#[inline]
pub fn end_scope(path: &mut Path, text: &[u8], at: usize, budget: &mut Budget) -> Result<Step, OverBudget> {
    let nfa = path.nfa;
    let (index, scope) = path.scopes().next().expect("there is a scope");
    let (next, next_if_empty, end) = match nfa.state(scope.opener) {
        State::Around { negated: true, .. } => {
            path.unwind(index);
            return Ok(None);
        }
        State::Around { next, .. } => {
            path.exit_for_good(&scope, budget)?;
            (next, next, scope.at)
        }
        State::Atomic { next, next_if_empty, .. } => {
            path.exit_for_good(&scope, budget)?;
            (next, next_if_empty, at)
        }
        State::Control { index: control, next, next_if_empty } => {
            let operator = &nfa.controls[control as usize].operator;
            let Some(end) = end_control(path, text, operator, (index, &scope), at, budget)? else {
                return Ok(None);
            };
            path.exit(&scope);
            (next, next_if_empty, end)
        }
        _ => unreachable!("no other state opens a scope"),
    };
    Ok(Some((if end == scope.at { next_if_empty } else { next }, end)))
}

/// Returns the offset to go on from, unless the control rejects this way through its operand.
#[inline]
fn end_control(
    path: &mut Path,
    text: &[u8],
    operator: &Control,
    (index, scope): (usize, &Scope),
    at: usize,
    budget: &mut Budget,
) -> Result<Option<usize>, OverBudget> {
    Ok(match operator {
        Control::Call(routine) => {
            for saved in index + 1..=index + path.nfa.routines[*routine].captures.len() {
                let Undo::Restore { group, capture } = path.stack[saved] else {
                    unreachable!("the call has put it there")
                };
                if path.captures[group as usize] != capture {
                    path.set_capture(group, capture);
                }
            }
            Some(at)
        }
        Control::Ahead => Some(scope.at),
        Control::Behind => (at == scope.at).then_some(at),
        Control::ScanGroup(_) => {
            let Undo::RestoreLimit(limit) = path.stack[index + 1] else {
                unreachable!("the scan has put it there")
            };
            path.set_limit(limit);
            Some(scope.at)
        }
        Control::ScriptRun => {
            budget.spend((at - scope.at) as u64)?;
            is_script_run(path.nfa.encoding.chars(&text[scope.at..at]).map(|(_, c)| c)).then_some(at)
        }
        _ => Some(at),
    })
}
